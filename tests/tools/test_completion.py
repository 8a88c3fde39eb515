import pytest

from ptgl.diagnostics import Source
from ptgl.syntax.parser import parse
from ptgl.tools.editing.completion import complete, complete_at
from ptgl.tools.editing.scopes import Scopes, Symbol

SCOPES = Scopes()
(TOP, _) = SCOPES.of(parse(Source("", "component c(x, y = 2, z = 3) < >"))[0])
KNOWN = [
    Symbol("node", "a b"),
    Symbol("parameter", "n"),
    Symbol("index", "i"),
    Symbol("pattern", "p"),
    Symbol("import", "networks"),
    TOP.values["c"],
]
NODES = ['"a b"']


def offered(before, **options):
    return {s.text: s.kind for s in complete(before, KNOWN, SCOPES, **options)[1]}


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("x -> ", NODES),
        ("x ->\n  ", NODES),
        ("x -> y : 2*", ["n"]),
        ("x -> y [k=", ["n"]),
        ("node x; repeat ", ["n", "i"]),
        ("node x, ", []),
        ("link x -> y ", ["with"]),
        ("link x[:2] -> y[0] ", ["with"]),
        ("link x[:2] -> ", NODES),
        ("link x[", ["n"]),
        ("link x -> y with ", ["other", "next"]),
        ("link x -> y with next ", ["i"]),
        ("link x -> y with next i c", ["cyclic"]),
        ("maxflow(x, [y, ", NODES),
        ("maxflow(x[0, ", ["n"]),
        ("maxflow(x, y, ", ["free=", "through="]),
        ("maxflow(x, y, free=[n], ", ["through="]),
        ("maxflow(x, y, free=[", ["n"]),
        ("maxflow(x,  # first\n  ", NODES),
        ("match(", ["p"]),
        ("match(p, root=", NODES),
        ("alltoall(x, within=[", ["i"]),
        ("alltoall(x, routing=", ['"optimal"', '"ecmp"']),
        ("worst(maxflow(x, ", NODES),
        ("# note ", []),
        ("import ", ["networks"]),
        ("use ", ["c"]),
        ("use -> ", NODES),
        ("use c(", ["x=", "y=", "z=", "n", "i", "c"]),
        ("use c(1, z=2, ", ["y=", "n", "i", "c"]),
        ("use c(1) ", ["as"]),
        ("for j ", ["in"]),
        ("for j in 0:", ["n"]),
        ("for j in [1, 2], k ", ["in"]),
        ("let m = len(", ["i"]),
        ("if (1 < ", ["not", "n"]),
        ("if (1 < n ", ["and", "or"]),
        ("if (n) < node x > ", ["else"]),
        ("if (n) < node x > else ", ["if"]),
        ("remove ", NODES),
        ("remove [x, ", NODES),
        ("remove x[0] -- ", NODES),
        ("require (1 < count(", NODES),
        ("remove 3 ", ["of"]),
        ("remove n*", ["n"]),
        ("remove 3 of ", NODES),
        ("remove 3 of x -- ", NODES),
        ("remove 3 of x -- y [", ["seed=", "n"]),
        ("set ", NODES),
        ("set [x, ", NODES),
        ("set x[0] -- ", NODES),
        ("set x -- y : ", ["n"]),
        ("set x [price=", ["n"]),
        ("set -> ", NODES),
        ("job ", []),
        ("job j ", ["on"]),
        ("job j on ", NODES),
        ("job j on [x, ", NODES),
        ("job j on x[", ["n"]),
        ("job j on x[0] ", ["as"]),
        ("job j on x as ", []),
        ("job j on x as a = ", ["n"]),
        ("job j on x as a = 2, ", []),
    ],
)
def test_what_is_offered(before, expected):
    assert [text for text, kind in offered(before).items() if kind != "function"] == expected


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("shift(", ["n", "m"]),
        ("shift(1, ", ["over=", "by="]),
        ("shift(1, by=", ["n", "m"]),
        ("alltoall(1, over=[", ["dp", "tp"]),
        ("for k in 2 < allreduce(1, over=", ["dp", "tp"]),
        ("send(1, ", ["x"]),
        ("send(1, x[", ["n", "m"]),
        ("shift(1) >; job k on x as ep = 1 < shift(1, over=", ["ep"]),
    ],
)
def test_what_is_offered_in_a_job(before, expected):
    text = f"param n = 1; node x; job j on x as dp = 1, tp = 1 < let m = 2; {before}"
    _, found = complete_at(parse(Source("", text))[0], len(text), Scopes())
    assert {s.text for s in found if s.kind != "function"} == set(expected)


def test_a_block_that_is_not_closed_holds_the_end_of_the_text():
    text = "repeat 2 < repeat 3 < node a >"
    tree, _ = parse(Source("", text))
    assert Scopes().at(tree, len(text)).owner is tree.statements[0]


def test_a_job_has_statements_of_its_own():
    assert {"allreduce", "demands", "for"} <= offered("", in_job=True).keys()
    assert "maxflow" not in offered("", in_job=True) and "allreduce" not in offered("")


def test_units_follow_a_number_and_a_file_takes_the_reading_options():
    assert offered("x -> y : 400 G")["Gb/s"] == "unit"
    assert complete("param s = 17G", [])[0] == "G"
    assert "read" in offered("use ") and "names=" in offered('use read("a.out", ')


def test_queries_are_numbers_only_where_answers_are():
    assert "floor" in offered("let x = ") and "count" not in offered("let x = ")
    assert "count" in offered("require (") and "count" not in offered("if (")
    assert "maxflow" in offered("worst(")
    assert "count" in offered('total("price")/', at_prompt=True)


def test_a_dotted_name_is_one_word():
    assert complete("link x -- net.sub.ro", [])[0] == "net.sub.ro"
    assert complete("x -> y : 2.5*n", [])[0] == "n"
    assert complete('total("price")/cou', [])[0] == "cou"
    assert complete('"x" -> "a b', [])[0] == '"a b'
