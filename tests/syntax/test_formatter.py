from hypothesis import given

import ptgl
from ptgl.api.formatting import format_source
from ptgl.diagnostics import Source, Span
from ptgl.syntax.grammar import CLOSING_BRACKETS, OPENING_BRACKETS
from ptgl.syntax.parser import parse
from ptgl.syntax.scanner import scan
from tests.editors.texts import TEXTS
from tests.oracle.programs import programs, randoms
from tests.support import ROOT, command, nested


def formatted(text):
    return format_source(Source("", text))


def without_spans(part):
    if not isinstance(part, tuple):
        return part
    return type(part).__name__, [without_spans(item) for item in part if not isinstance(item, Span)]


def scrambled(text, random):
    """The same tokens, with other spaces, line ends and comments wherever those may stand."""
    pieces, depth, previous = [], 0, ""
    for kind, word, _ in scan(Source("", text)):
        depth += (kind in OPENING_BRACKETS) - (kind in CLOSING_BRACKETS)
        remark = random.choice(["", "", f'# {len(pieces)} < "  '])
        if kind == "COMMENT" or (kind == "_END" and (depth or previous == "COMMA")):
            continue
        previous = kind
        if kind == "_END":
            word = random.choice([";", f"{remark}\n", f"\n\n\n{remark}\n"])
        elif kind == "LESS" and random.random() < 0.3:
            word = f"{remark}\n<"
        elif (depth or kind in ("COMMA", "ARROW", "DASHES", "LESS")) and random.random() < 0.15:
            word += f"{remark}\n"
        elif kind == "NAME" and word.startswith("v") and random.random() < 0.02:
            word += "_long" * 12
        pieces.append(word + random.choice([" ", " ", "  ", "\t"]))
    return "".join(pieces)


@given(programs(), randoms)
def test_meaning_and_comments_are_kept_and_a_second_pass_changes_nothing(program, random):
    text = scrambled(program.text + random.choice(list(TEXTS.values())), random)
    before, errors = parse(Source("", text))
    assert not errors
    once = formatted(text)
    after, errors = parse(Source("", once))
    assert not errors and without_spans(after.statements) == without_spans(before.statements)
    assert [c.text for c in after.comments] == [c.text.rstrip() for c in before.comments]
    assert formatted(once) == once


@given(programs(), randoms)
def test_there_is_one_layout(program, random):
    joined = program.text.replace("\n", random.choice([";", " ;\t", "\n "])).replace(" : ", ":")
    assert formatted(joined) == formatted(program.text)


def test_the_layout():
    text = (
        "\n\nparam  n=2**3+ -1 ; node a,b[ x = 'y' ,]#one\n\n\n\nrepeat n\n<# two\n\n"
        "repeat 2<node c>\nlink c->a,  # three\nb:1/2\n# four\n>\nmaxflow( c[ :, 0 : 1 ],a, )"
    ).replace("'", '"')
    assert formatted(text) == (
        'param n = 2^3 + -1\nnode a, b [x="y"]  #one\n\nrepeat n <  # two\n  repeat 2 < node c >\n'
        "  # three\n  link c -> a, b : 1/2\n  # four\n>\nmaxflow(c[:, 0:1], a)\n"
    )


def test_long_and_deep_programs():
    wide = formatted("node " + ", ".join(f"n{i}" for i in range(200)))
    assert max(map(len, wide.splitlines())) <= 100 and ptgl.loads(wide).size().value["nodes"] == 200
    assert ptgl.loads(formatted(nested(256))) == ptgl.loads(nested(256))


def test_the_examples_are_formatted():
    assert command("fmt", "--check", *(ROOT / "examples").rglob("*.ptg")).returncode == 0


def test_the_command_leaves_a_broken_file_alone(tmp_path):
    broken = {tmp_path / "a.ptg": "a  -> : 1", tmp_path / "b.ptg": "repeat 2 <  param n = 1 >"}
    good = tmp_path / "good.ptg"
    for path, text in (broken | {good: "undeclared->b"}).items():
        path.write_text(text)
    assert command("fmt", "--check", good).returncode == 1 and good.read_text() == "undeclared->b"
    done = command("fmt", *broken, good)
    assert done.returncode == 1 and done.stderr.count("error[syntax]") == 2
    assert {path: path.read_text() for path in broken} == broken
    assert good.read_text() == "undeclared -> b\n"
    assert command("fmt", "-", input="node a;node b").stdout == "node a\nnode b\n"
