import codecs
import math
from fractions import Fraction
from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lark import Lark

import ptgl
from ptgl.api.loading.imports import Folder
from ptgl.api.loading.pipeline import compile_module, read_module
from ptgl.diagnostics import Source
from ptgl.progress import Monitor
from ptgl.syntax import ast
from ptgl.syntax.grammar import grammar_text
from ptgl.syntax.parser import parse
from ptgl.syntax.scanner import keywords, scan
from ptgl.units import UNITS
from tests.support import EXAMPLES, refusal

KEYWORDS = list(keywords())


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1_000 + 2.5 + 1e3 + .5 + 25e-1", Fraction(4011, 2)),
        ("0.1 + 0.2", Fraction(3, 10)),
        ("1/3*3", 1),
        ("-2^2", -4),
        ("2^3**2", 512),
        ("2^-2", Fraction(1, 4)),
        ("8/2/2 - 1 - 1", 0),
        ("1--2", 3),
        ("(inf)", math.inf),
        ("(1 +\n 2 # two\n)", 3),
        ("(-1)^(10^999)", 1),
        ("10^999", 10**999),
        ("+".join(["1"] * 20_000), 20_000),
        ("(" * 256 + "1" + ")" * 256, 1),
        ("- " * 5_000 + "1", 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_expressions(text, value):
    found = ptgl.loads(f"param x = {text}").params["x"]
    assert found == value and type(found) is type(value)


@pytest.mark.parametrize("word", KEYWORDS)
def test_no_word_is_reserved(word):
    graph = ptgl.loads(
        f"index {word} = 3\nnode x\nrepeat {word} < node {word} [{word}=1] >\n{word} -- x\n"
        f"{word}, x -- {word}\nlink {word} -- {word} with next {word} cyclic\n"
        f"pattern {word} < node {word} >\nmaxflow({word}, x)"
    )
    assert graph.run()[0].value == 6
    assert ptgl.loads(f"param {word} = 2; repeat {word} < node a >").size().value["nodes"] == 2


def test_the_grammar_has_the_units_that_the_checker_knows_and_no_others():
    pieces = [*" kKmMGTPEun"], ["", "i"], [*"bBs"], ["", "/s", "ps", "/S"]
    words = {"".join(word).strip() for word in product(*pieces)}
    is_unit = {word for word in words if next(scan(Source("", f"1 {word}"))).text == f"1 {word}"}
    assert is_unit == set(UNITS)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("50 GB/s", 400),
        ("17GB", 136),
        ("1e3\u00a0Mbps", 1),
        ("time*GB/s", Fraction(3, 2)),
        ("1 GB / s", 2),
        ("1 GB/ s", 2),
        ("1 GB/speed", 1),
        ("1 GB/s/s", 2),
        ("3 s/s", Fraction(3, 4)),
    ],
)
def test_a_unit_is_one_only_right_behind_a_number(text, value):
    graph = ptgl.loads(
        f"param time = 2; param s = 4; param GB = 3; param speed = 8; param x = {text}"
    )
    assert graph.params["x"] == ptgl.loads(graph.to_ptg()).params["x"] == value


@pytest.mark.parametrize(
    ("text", "code", "advice"),
    [
        ("a -> b : 400G", "bad-unit", "`Gb/s`"),
        ("a -> b : 25 gbit/s", "bad-unit", "`Gb/s`"),
        ("param t = 2 min", "bad-unit", "`ms`"),
        ("repeat 2k < node a >", "syntax", "`2*k`"),
        ("job j < allreduce(n GB) >", "syntax", "`size*1 GB`"),
        ("job j as x = 3 < >", "syntax", "`job llm on gpu as"),
        ("job j on a, b < >", "syntax", "`on [a, b]`"),
        ("job j on a", "syntax", "a job is written"),
        ("jbo j < >", "syntax", "`job`"),
        ("set a : 3", "syntax", "only edges have a weight"),
        ("set a -- b", "syntax", "`set a -- b : 200 [price=1]`"),
        ("remove 3 a -- b", "syntax", "`remove 3 of a -- b"),
        ("remove a -- b [seed=1]", "syntax", "`remove 3 of a -- b"),
        ("remove 5% of a", "syntax", "by its count"),
        ("remove 3 -- b", "syntax", '`"1"`'),
        ("remove rack-1", "syntax", '`"rack-1"`'),
    ],
)
def test_a_mistake_in_a_unit_a_job_or_a_change_says_what_to_write(text, code, advice):
    (error,) = parse(Source("", text))[1]
    assert error.code == code and advice in error.hint


@pytest.mark.parametrize("line", ["a -> b\n", "a -> b [x=1]\n"], ids=["plain", "parsed"])
def test_parsing_can_be_stopped(line):
    def stop_later(task, done, total):
        if done > 100:
            raise ptgl.Undecided.of("undecided", "stopped")

    with Monitor(listener=stop_later).active(), pytest.raises(ptgl.Undecided):
        parse(Source("", line * 200))


def test_where_a_statement_goes_on():
    graph = ptgl.loads(
        "node a, # first\n\n b [\n x=1,\n]\na ->\n b\n"
        "repeat 2 # twice\n\n< repeat 3\n< node c; c -> c>>;;\nmaxflow(\n a,\n b\n)"
    )
    assert graph.size().value == {"nodes": 8, "edges": 7}
    assert graph.run()[0].query == "maxflow(a, b)"


def test_names():
    graph = ptgl.loads('node नमस्ते, e\u0301, "e\u0301", "a\\tb", "#"\n"नमस्ते" -> \u00e9 -> "#"')
    assert list(graph.size().counts) == ["नमस्ते", "\u00e9", "e\u0301", "a\tb", "#"]


def test_parameters_follow_an_override():
    graph = ptgl.loads("repeat b < node v >; param a = 2; param b = a^2", a="1 + 2")
    assert graph.params == {"a": 3, "b": 9}
    assert graph.with_params(b="a + 1").with_params(a=5).params == {"a": 5, "b": 6}
    assert "did you mean `a`" in refusal(graph.with_params, A=1).hint
    assert refusal(graph.with_params, b=0.5).code == "bad-count"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "codec"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (b"", "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "cp1252"),
    ],
)
def test_encodings_and_line_ends(tmp_path, end, mark, codec):
    path = tmp_path / "file.ptg"
    path.write_bytes(mark + f"node\u00a0Œuf, b # note{end}{end}Œuf -> b{end}".encode(codec))
    graph = ptgl.load(path)
    assert [(row.tail, row.line) for row in graph.maxflow("Œuf", "b").cut] == [("Œuf", 3)]
    assert [d.code for d in graph.diagnostics] == ["encoding"] * (codec == "cp1252")


def test_spans_and_comments():
    tree, _ = parse(Source("", "# top\nrepeat 2 < node a # own\n a -> a : 1 + 2 >"))
    assert [comment.text for comment in tree.comments] == ["# top", "# own"]
    repeat, node, edge = ast.walk(tree.statements)
    assert (node.span.text, edge.span.text, edge.weight.span.text) == (
        "node a",
        "a -> a : 1 + 2",
        "1 + 2",
    )
    assert (repeat.span.line, repeat.body.span.column, repeat.span.text[-1]) == (2, 10, ">")


def test_the_grammar_stands_alone():
    parser = Lark(grammar_text(), parser="lalr", lexer="basic", start="program")
    for path in EXAMPLES:
        text = path.read_text("utf-8").replace(",\n", ",")
        assert len(parser.parse(text).children) == len(parse(Source("", text))[0].statements)


PIECES = [
    "a",
    "node",
    "repeat",
    "e5",
    "é",
    "->",
    "--",
    ":",
    "1",
    "2.5",
    "_",
    " ",
    "\t",
    ",",
    "<",
    "g {",
    "}",
    ">",
    ";",
    "# c",
    "(",
    "-",
]
lines = st.one_of(
    st.lists(st.sampled_from(PIECES), max_size=6).map("".join),
    st.builds(
        "{}{}{}{}".format,
        *map(
            st.sampled_from,
            (
                ["a", " link", "repeat ", '"x y"', "node a,", "node "],
                ["->", " -- ", ", ", ",\n"],
                ["b", "node "],
                [
                    "",
                    ":1",
                    " : 2.5 ",
                    ":1e3",
                    ":1_0",
                    " <",
                    ":4Gb/s",
                    ": 4 GB ",
                    ":4 G",
                    ":4 Gb/sx",
                ],
            ),
        ),
    ),
)


@given(st.lists(lines, max_size=8).map("\n".join))
def test_the_fast_path_changes_nothing(text):
    source = Source("", text)
    with patch("ptgl.syntax.blocks.read_plain_lines", lambda source, position, *_: position):
        without = parse(source)
    assert repr(parse(source)) == repr(without)


edge_lines = st.builds(
    "{} {} {}{}\n".format,
    *map(
        st.sampled_from,
        (
            ["a", "b"] * 9 + ['"1"', "c", "x"],
            ["->"] * 60 + ["--"],
            ["a", "b", '"a"'],
            [" : 3"] * 4 + ["", " : 0.5"],
        ),
    ),
)


@given(
    st.lists(edge_lines | edge_lines | st.just("a -> b [k=1]\n"), min_size=6, max_size=9)
    | st.lists(edge_lines, min_size=7, max_size=30)
    | st.lists(
        st.sampled_from(["a -> b : 3 GB/s\n"] * 9 + ["b -> a : 2 Mbps\n", "a -> a\n"]), min_size=9
    )
)
def test_runs_of_edges_change_nothing(lines):
    source = Source("", 'node a, b, "1"; repeat 2 < node c >\n' + "".join(lines))
    outcomes = []
    for in_runs in (False, True):
        module, errors = read_module(source, Folder(source, None), in_runs)
        _, program, found, _ = compile_module(module, {}, errors)
        outcomes.append(
            (program.model.written.edges, program.model.written.directed, program.model.unit, found)
        )
    assert outcomes[0] == outcomes[1]
