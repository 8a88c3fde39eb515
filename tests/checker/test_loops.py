"""Loops that run in batches, held against Python's, and the count that refuses large programs."""

import math
import random
from fractions import Fraction

import pytest

import ptgl
from ptgl import limits
from ptgl.api.graph import program_of
from ptgl.checker import elaboration
from ptgl.checker.loops import counting, running
from ptgl.diagnostics import Undecided
from ptgl.model import columns
from ptgl.progress import Monitor
from tests.checker.marks import assert_marked
from tests.support import diagnostics, refusal

FUNCTIONS = {"floor": math.floor, "ceil": math.ceil, "F": Fraction}
HEADERS = {
    "i in 7, j in i": [(i, j) for i in range(7) for j in range(i)],
    "i in -3:4, j in 9:i:-2": [(i, j) for i in range(-3, 4) for j in range(9, i, -2)],
    "i in 5, j in [i, 2, i*i]": [(i, j) for i in range(5) for j in (i, 2, i * i)],
    "i in 0:2:1/2, j in [i/3, 1]": [
        (Fraction(i, 2), j) for i in range(4) for j in (Fraction(i, 6), 1)
    ],
    "i in 4, j in i:3:2/3": [(i, Fraction(j, 3)) for i in range(4) for j in range(3 * i, 9, 2)],
    "i in 10^20:10^20 + 3, j in i:i + 3": [
        (10**20 + i, 10**20 + i + j) for i in range(3) for j in range(3)
    ],
}


ARITHMETIC = [
    *(f"({{0}} {sign} {{1}})" for sign in "+-*/%"),
    *("(-{0})", "({0}**2)", "abs({0})", "min({0}, {1})", "max({0}, {1}, 1)", "({0}/-4)"),
    *("F(floor({0}/{1}))", "F(ceil({0}*{2}/{1}))", "F(floor({0}))", "F(ceil({0}))"),
]
LOGIC = [
    *(f"F({{0}} {sign} {{1}})" for sign in ("<", "==", ">=", "< {2} <=", "and", "or")),
    "F(not {0})",
]


def expression(draws, depth, forms):
    """The same expression for ptgl and for Python, where `F` makes fractions."""
    if not depth:
        leaf = draws.choice("iijj0123")
        return leaf, f"F({leaf})"
    form = draws.choice(forms)
    ours, theirs = zip(
        *(expression(draws, draws.randrange(depth), forms) for _ in "012"), strict=True
    )
    return form.replace("F", "").format(*ours), form.format(*theirs)


@pytest.mark.parametrize(("batch", "with_numpy"), [(4, False), (1000, False), (1000, True)])
def test_a_loop_writes_what_pythons_would_in_the_same_order(monkeypatch, batch, with_numpy):
    monkeypatch.setattr(running, "_BATCH", batch)
    monkeypatch.setattr(counting, "_BATCH", batch)
    if with_numpy:
        pytest.importorskip("numpy")
        monkeypatch.setattr(columns, "WORTH_CALLING", 1)
    draws = random.Random(batch + with_numpy)
    for _ in range(80):
        header = draws.choice(list(HEADERS))
        test, if_python = expression(draws, 3, ARITHMETIC + LOGIC * 2)
        value, in_python = expression(draws, 3, ARITHMETIC)
        text = f"""node a; for {header} <
          a -> a : 0
          if ({test}) < let v = {value}; a -> a : 1 > else < let v = j >
          for k in 2 < a -> a : abs(v) + k >
        >"""
        expected = []
        try:
            for i, j in HEADERS[header]:
                names = FUNCTIONS | {"i": i, "j": j}
                holds = eval(if_python, names)
                v = eval(in_python, names) if holds else j
                expected += [0, *[1] * bool(holds), abs(v), abs(v) + 1]
        except ZeroDivisionError:
            assert {found.message[:16] for found in diagnostics(text)} == {"division by zero"}, text
            continue
        assert [edge.weight for edge in ptgl.loads(text).template.edges] == expected, text
        with monkeypatch.context() as lower:
            lower.setattr(limits, "TEMPLATE_EDGES", len(expected) - 1)
            assert refusal(ptgl.loads, text).code == "limit", text


def test_a_requirement_that_fails_in_a_late_round_hides_no_other_error():
    assert_marked(
        "param n = 3; repeat 2 < node a >\n"
        "for i in 5 < «unmet|require (i < n)»; link a[«bad-index|n - i»] -> a >"
    )


HALVES = "use h(lo, mid) as l; use h(mid, hi) as r"
RECURSIONS = [
    f"""component h(lo, hi) <
      node v; if (hi - lo > 1) < let mid = floor((lo + hi)/2); {HALVES} >
    >; use h(0, 37)""",
    f"""component h(lo, hi) <
      let mid = (2*lo + hi)/3; if (hi - lo < 100 ms) < node v > else < {HALVES} >
    >; use h(0, 1 s); use h(0, 2) as more""",
    """component t(part, n, i) <
      if (n) < use t(part, n - 1, i) as a; use t(n=n - 1, i=i, part=part) as b
      > else < use part(len(i)) >
    >
    component leaf(k, m = k + 1) < index j = m; if (len(j) > 3) < node u, v > else < node w > >
    index x = 3; index y = 2; use t(leaf, 3, x) as p; repeat 2 < use t(leaf, 2, y) as q >""",
]


@pytest.mark.parametrize("text", RECURSIONS)
@pytest.mark.parametrize("batch", [2, 1000])
def test_the_nodes_that_components_write_are_counted_beforehand(monkeypatch, text, batch):
    graph = ptgl.loads(text)
    nodes, module = len(graph.template.nodes), program_of(graph).text.module
    monkeypatch.setattr(counting, "_BATCH", batch)
    assert (
        counting.SizeCounter().count(module.tree.statements, program_of(graph).scope).nodes == nodes
    )
    monkeypatch.setattr(elaboration, "_WORTH_COUNTING", 0)
    monkeypatch.setattr(limits, "TEMPLATE_NODES", nodes)
    assert ptgl.loads(text) == graph


@pytest.mark.parametrize(
    "text",
    [
        "repeat 10^5 < node a >; for i in 10^5 < link a[i] -> a[0] : i >",
        "repeat 10^6 < node a >; remove 10^5 of a",
        "component c(n) < if (n) < use c(n - 1) as a; use c(n - 1) as b > >; use c(16)",
    ],
)
def test_loading_can_be_stopped(ticking, text):
    with pytest.raises(Undecided), Monitor(timeout=3).active():
        ptgl.loads(text)
