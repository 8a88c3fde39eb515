"""Each highlighter, run in its real engine, against what the parser makes of a text."""

import json
import os
import shutil
import subprocess
import zipfile

import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Keyword, Name, Number, String

from ptgl.diagnostics import Source
from ptgl.syntax import ast
from ptgl.syntax.parser import parse
from ptgl.syntax.scanner import keywords, scan
from tests.editors.texts import TEXTS, TRICKY
from tests.support import ROOT

VSCODE, VIM = ROOT / "editors/vscode", ROOT / "editors/vim"
VIM_SETUP = f"set encoding=utf-8 runtimepath^={VIM} | syntax on | filetype plugin indent on"
BRACKETS = "a->b>;if(a<b)<"
texts = pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)


def needs(available, reason):
    """CI installs every tool, so a missing one fails there instead of being skipped."""
    return pytest.mark.skipif(not available and not os.environ.get("CI"), reason=reason)


needs_node = needs(
    shutil.which("node") and (VSCODE / "node_modules").exists(),
    "needs Node.js, and `npm install` in editors/vscode",
)
needs_vim = needs(shutil.which("vim"), "needs Vim")


def expected(text):
    """A letter for each character: Keyword, Query or call, Number, String, Comment, or a dot."""
    tree, errors = parse(Source("", text))
    assert not errors
    names, pending = {}, [tree]
    for part in pending:
        if isinstance(part, ast.Name):
            names.setdefault(part.span.start, ".")
        elif isinstance(part, tuple):
            is_called = isinstance(part, ast.Query | ast.Call | ast.Use | ast.Component)
            names |= {part.name.span.start: "Q"} if is_called else {}
            pending += part
    letters = ["."] * len(text)
    for kind, word, (_, start, end) in scan(tree.span.source):
        letter = kind[0] if kind.startswith(("NUMBER", "STRING", "COMMENT")) else names.get(start)
        letters[start:end] = (letter or ("K" if word in keywords() else ".")) * len(word)
    return visible(text, letters)


def visible(text, letters):
    marked = (
        char if char.isspace() else letter for char, letter in zip(text, letters, strict=True)
    )
    return list(zip(text.split("\n"), "".join(marked).split("\n"), strict=True))


def letter(kind, table):
    return next((letter for prefix, letter in table.items() if kind.startswith(prefix)), ".")


def test_the_tricky_text_is_read_as_meant():
    lines = dict(expected(TRICKY))
    assert lines["node -- link, node -- size"] == ".... .. ..... .... .. ...."
    assert lines["pattern pattern < node repeat >"] == "KKKKKKK ....... . KKKK ...... ."


@texts
def test_pygments(text):
    table = {
        str(Keyword): "K",
        str(Name.Function): "Q",
        str(Number): "N",
        str(String): "S",
        str(Comment): "C",
    }
    tokens = get_lexer_by_name("ptg").get_tokens(text)
    assert visible(
        text, "".join(letter(str(kind), table) * len(word) for kind, word in tokens)
    ) == expected(text)


def test_pygments_keeps_a_broken_text_whole():
    text = 'repeat 3 {\n  node “a”, "b\n  // c\n'
    assert "".join(word for _, word in get_lexer_for_filename("a.ptg").get_tokens(text)) == text


@pytest.fixture(scope="module")
def textmate_scopes():
    """For each text, the scope of each character. One run of Node.js finds them all."""
    asked = [*TEXTS.values(), BRACKETS]
    done = subprocess.run(
        ["node", VSCODE / "test/scopes.js"],
        input=json.dumps(asked),
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    return {
        text: [scope for line in lines for scope in [*line, ""]][:-1]
        for text, lines in zip(asked, json.loads(done.stdout), strict=True)
    }


@needs_node
@texts
def test_textmate(text, textmate_scopes):
    table = {
        "keyword.operator": ".",
        "keyword": "K",
        "entity": "Q",
        "constant.numeric": "N",
        "string": "S",
        "comment": "C",
    }
    letters = [letter(scope, table) for scope in textmate_scopes[text]]
    assert visible(text, letters) == expected(text)


@needs_node
def test_vscode_pairs_the_bracket_and_no_arrow_or_comparison(textmate_scopes):
    manifest = json.loads((VSCODE / "package.json").read_text())
    unpaired = manifest["contributes"]["grammars"][0]["unbalancedBracketScopes"]
    scopes = textmate_scopes[BRACKETS]
    assert [scopes[at] in unpaired for at in (2, 4, 10, 13)] == [True, False, True, False]


@needs_node
def test_the_extension_builds(tmp_path):
    target = tmp_path / "ptgl.vsix"
    subprocess.run(
        ["npm", "run", "package", "--", "-o", target], cwd=VSCODE, capture_output=True, check=True
    )
    packed = set(zipfile.ZipFile(target).namelist())
    manifest = json.loads((VSCODE / "package.json").read_text())
    parts = manifest["contributes"]
    named = [
        manifest["main"],
        parts["languages"][0]["configuration"],
        parts["grammars"][0]["path"],
        parts["snippets"][0]["path"],
    ]
    assert {f"extension/{path[2:]}" for path in named} <= packed


def in_vim(tmp_path, text, command, setup=VIM_SETUP):
    """What a command leaves in the file `out`."""
    (tmp_path / "a.ptg").write_text(text, "utf-8")
    arguments = [
        "vim",
        "-Nes",
        "-u",
        "NONE",
        "-i",
        "NONE",
        "--cmd",
        setup,
        "-c",
        command,
        "-c",
        "qa!",
        "a.ptg",
    ]
    subprocess.run(arguments, cwd=tmp_path, stdin=subprocess.DEVNULL, check=True, timeout=60)
    return (tmp_path / "out").read_text("utf-8")


@needs_vim
@pytest.mark.parametrize("order", [1, -1], ids=["before", "after"])
def test_the_manuals_vim_lines_work_on_either_side_of_syntax_on(tmp_path, order):
    lines = (ROOT / "docs/editors.md").read_text().split("```vim\n")[1].partition("```")[0]
    lines = lines.replace("/path/to/ptgl", str(ROOT))
    (tmp_path / "vimrc").write_text("".join([lines, "syntax on\n"][::order]))
    command = "call writefile([synIDattr(synID(1, 1, 1), 'name')], 'out')"
    assert in_vim(tmp_path, "node a", command, setup="source vimrc") == "ptgKeyword\n"


@needs_vim
@texts
def test_vim_syntax(tmp_path, text):
    group = "synIDattr(synID(n + 1, byteidx(l, c) + 1, 1), 'name')"
    groups = f"map(getline(1, '$'), {{n, l -> map(range(strchars(l)), {{_, c -> {group}}})}})"
    lines = json.loads(in_vim(tmp_path, text, f"call writefile([json_encode({groups})], 'out')"))
    table = {
        "ptgInfinity": ".",
        "ptgIndex": ".",
        "ptgKeyword": "K",
        "ptgCyclic": "K",
        "ptgIn": "K",
        "ptgLogic": "K",
        "ptgCall": "Q",
        "ptgNumber": "N",
        "ptgString": "S",
        "ptgComment": "C",
    }
    assert visible(
        text, [letter(name, table) for line in lines for name in [*line, ""]]
    ) == expected(text)


@needs_vim
@pytest.mark.parametrize(
    "text",
    [*TEXTS.values(), "repeat 2 <\n  a ->\n      b,\n      c\n  node a\n>\n"],
    ids=[*TEXTS, "wrapped"],
)
def test_vim_indents_as_the_formatter_does(tmp_path, text):
    lines = [line for line in text.splitlines(keepends=True) if not line.startswith("#")]
    flush = "".join(line.lstrip(" ") for line in lines)
    assert in_vim(tmp_path, flush, "execute 'normal gg=G' | write out") == "".join(lines)
