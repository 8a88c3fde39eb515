"""The README and the docs say what the product does: their examples are run and compared."""

import doctest
import os
import re
import shutil
import subprocess

import pytest

import ptgl
from ptgl.backends.formats import FORMATS
from ptgl.queries.table import QUERIES
from ptgl.readers.catalogue import READERS
from ptgl.tools.commands.parser import build_parser
from ptgl.tools.repl.session import COMMANDS as REPL_COMMANDS
from tests.support import COMMAND, ENVIRONMENT, ROOT, example

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
COMMANDS = build_parser()._subparsers._group_actions[0].choices
UPDATE = os.environ.get("PTGL_UPDATE_MANUAL")
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def transcript(block, folder):
    """The block's commands, each with what it prints now."""
    prelude = f'ptgl() {{ {subprocess.list2cmdline(COMMAND)} "$@"; }}; exec 2>&1; '
    text = ""
    for line in re.findall(r"^\$ (.*)", block, re.MULTILINE):
        done = subprocess.run(
            ["bash", "-c", prelude + line],
            cwd=folder,
            env=ENVIRONMENT,
            capture_output=True,
            encoding="utf-8",
        )
        text += f"$ {line}\n{done.stdout}"
    return text


def with_rough_bounds(text):
    """The text with its proved bounds to two digits, since the last ones depend on the machine."""
    bounds = r"([\d.]+) to ([\d.]+)(?= \(proved bounds\))"
    return re.sub(bounds, lambda match: f"{float(match[1]):.2g} to {float(match[2]):.2g}", text)


@pages
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "docs").mkdir()
    monkeypatch.chdir(tmp_path)
    names = {}

    def run(match):
        language, title, content = match.groups()
        assert title or language != "ptg", "a program needs a title, so that a command can use it"
        if title:
            (tmp_path / title).write_text(content, "utf-8")
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(content, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names.update(test.globs)
        return (
            f"```console\n{transcript(content, tmp_path)}```" if language == "console" else match[0]
        )

    text = page.read_text("utf-8")
    current = BLOCK.sub(run, text)
    if UPDATE:
        page.write_text(current, "utf-8")
        for picture in tmp_path.rglob("*.svg"):
            if f"{picture.name})" in text:  # The page shows what its command draws.
                shutil.copy(picture, ROOT / "docs")
    assert UPDATE or with_rough_bounds(current) == with_rough_bounds(text)


def test_the_packages_docstring():
    assert doctest.testmod(ptgl) == (0, 3)


@pages
def test_links(page):
    for path, anchor in re.findall(
        r"\]\(([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))
    ):
        if "://" in path:
            continue
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", ["CONTRIBUTING.md", "docs/architecture.md", "docs/algorithms.md"])
def test_the_modules_that_a_page_names_are_there(page):
    folders = ("ptgl", "tests", "benchmarks", "editors/web/builder", "editors/web/src")
    paths = [f"{path.as_posix()}/" for folder in folders for path in (ROOT / folder).rglob("*")]
    named = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / page).read_text("utf-8"))
    missing = [name for name in named if not any(f"/{name.rstrip('/')}/" in path for path in paths)]
    assert named and missing == []


def diagnostic_codes():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "ptgl").rglob("*.py"))
    return set(
        re.findall(r'(?:\.of|Diagnostic|scope\.error|finding|_fault)\(\s*"([a-z-]+)",', source)
    )


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("queries", [f"| `{name}(" for name in QUERIES]),
        ("formats", [f"`{name}`" for name in FORMATS.keys() - {"ptg"}]),
        ("reading", [f"`{name}`" for name in READERS.keys() - {"ptg"}]),
        (
            "commands",
            [*(f"`ptgl {name}" for name in COMMANDS), *(f"`:{name}" for name in REPL_COMMANDS)],
        ),
        ("diagnostics", [f"`{code}`" for code in diagnostic_codes()]),
    ],
)
def test_nothing_is_left_out(page, words):
    text = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    assert [word for word in sorted(words) if word not in text] == []


def test_the_examples_in_the_query_table_work():
    star = "pattern star < node c; repeat 3 < node leaf; c -- leaf > >; node pdu [price=1]"
    star += "\njob llm on host < allreduce(1 GB) >"
    graph = ptgl.loads(example("datacenter").to_ptg() + star)
    assert all(graph.query(query.example).query == query.example for query in QUERIES.values())
