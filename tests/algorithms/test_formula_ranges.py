"""Where a formula holds: its cases, pieces, breakpoints and invalid values."""

import math
import pickle
from fractions import Fraction
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import ptgl
from ptgl import limits
from ptgl.api.outputs.formula_plot import plot_first
from tests.oracle import answers
from tests.oracle.families import value_of
from tests.support import refusal

SERIES = "param x = 1; node a, b, c; a -- b : 3*x; b -- c : 10"
CLIQUE = (
    "param N = 2; index i = N; repeat i < node a, b; a -> b : 3 >\nlink a -> b with other i : inf"
)
RELAY = (
    "param M = 2; param K = 3; param N = {}; node c; repeat N < node up, down; up -> c -> down >"
)
PAIRS = "param M = 2; param K = 3; param N = 10; repeat N < node a, b; a -> b : 3 >"


def ranges(result):
    return [
        (p.first, p.last, p.value, *(f"{row.tail} {row.head} {row.count}" for row in p.cut))
        for p in result.pieces
    ]


def test_each_order_of_the_bounds_has_its_own_cut():
    result = ptgl.loads(RELAY.format(10**9)).maxflow("up[:M]", "down[10^9 - 500:]", free="M")
    assert (result.value, result.holds_from) == ("min(500, M)", {"M": 1})
    assert ranges(result) == [
        (1, 500, "M", "up[:M] c M"),
        (501, 10**9, "500", "c down[999999500:] 500"),
    ]


@pytest.mark.parametrize(
    ("text", "query", "formula", "lows"),
    [
        (RELAY.format(9), "maxflow(up[:M], down[:5], free=[M])", "min(5, M)", [1]),
        (RELAY.format(9), "maxflow(up[:M], down[:K], free=[M, K])", "min(K, M)", [1, 1]),
        (RELAY.format(9), "maxflow(up[:M], up[M:], free=[M, N])", "0", [1, 2]),
        (RELAY.format(9), "maxflow(up[:M], down[M:], free=[M, N])", "min(M, N - M)", [1, 2]),
        (PAIRS, "maxflow(a[:M], b[5:], free=[M])", "3*M - 3*min(5, M)", [1]),
        (PAIRS, "maxflow(a[:M], b[1:], free=[M])", "3*(M - 1)", [1]),
        (PAIRS, "maxflow(a[:M], b[2:], free=[M])", "3*M - 3*min(2, M)", [1]),
        (PAIRS, "maxflow(a[:N/2], b[3:], free=[N])", "3*N/2 - 3*min(6, N)/2", [4]),
        (PAIRS, "maxflow(a[M], b[5:], free=[M])", "3*min(5, M) - 3*min(4, M)", [0]),
        (PAIRS, "maxflow(a[:M], b[K:], free=[M, K, N])", "3*M - 3*min(K, M)", [1, 0, 1]),
        (PAIRS, "maxflow(a[N - 1], b[0], free=[N])", "6 - 3*min(2, N)", [1]),
        (CLIQUE, "maxflow(a[0], b, free=[N])", "inf", [2]),
        # The highest case is N = 6 alone.
        (
            "param N = 4; param M = 2; index i = 6; node hub; repeat i < node a, b >\n"
            "b -- hub : M; a -- b : inf; link a -- b with other i",
            "maxflow(a[2], a[N - 1], free=[N, M])",
            "M + 10",
            [1, 0],
        ),
        (PAIRS, "count([a[:M], a[:5], b], free=[M])", "M + 15 - min(5, M)", [1]),
        (PAIRS, "count([a[:M], a[:K]], free=[M, K, N])", "K + M - min(K, M)", [1, 1, 1]),
        (
            "param N = 1; node a, b; a -> b : (N - 3)^2",
            "maxflow(a, b, free=[N])",
            "N^2 - 6*N + 9",
            [0],
        ),
        ("param N = 4; repeat N < node a >", "mincut(free=[N])", "0", [2]),
    ],
)
def test_the_formula_and_the_least_values_from_which_it_holds(text, query, formula, lows):
    result = ptgl.loads(text).query(query)
    assert (result.value, list(result.holds_from.values())) == (formula, lows)
    point = {name: low + 1 for name, low in result.holds_from.items()}
    assert float(sympy.sympify(result).subs(point)) == value_of(formula, point)


def test_pieces_cover_the_values_below_holds_from():
    result = ptgl.loads(CLIQUE).maxflow("a[0]", "b", free="N")
    assert ranges(result) == [(1, 1, "3", "a b 1"), (2, math.inf, "inf")]
    assert "the formula is for N >= 2" in str(result)
    assert refusal(result, N=1).code == "bad-query"


def test_a_count_that_falls_has_an_upper_end():
    result = ptgl.loads("param N = 1; repeat 9 - N^3 < node a >").size(free="N")
    assert result.value["nodes"] == "9 - N^3" and result(N=2)["nodes"] == 1
    assert result.to_json()["holds_to"] == {"N": "2"}
    holed = ptgl.loads("param N = 1; repeat (N - 3)^2 < node a >").size(free="N")
    assert [(p.first, p.last) for p in holed.pieces] == [(0, 2), (4, math.inf)]


@pytest.mark.parametrize(
    ("text", "query", "point", "code", "place"),
    [
        ("repeat N/2 < node a >", "size(", {"N": 7}, "bad-count", "N/2"),
        ("repeat (N - 3)^2 < node a >", "size(", {"N": 3}, "bad-count", "(N - 3)^2"),
        ("node a; a -- a : 9 - N", "size(", {"N": 10}, "bad-weight", "9 - N"),
        ("node a; a -- a : 9 - N", "count(a, ", {"N": 10}, "bad-weight", "9 - N"),
        ("node a, b; a -- b : N - 1/2", "mincut(", {"N": 0.25}, "bad-weight", "N - 1/2"),
        ("repeat N < node a >", "maxflow(a[N/2], a[0], ", {"N": 5}, "bad-index", "N/2"),
        ("repeat N < node a >", "maxflow(a[2], a[N - 3], ", {"N": 5}, "bad-query", None),
        ("repeat 2*N < node a >", "mincut(", {"N": 1.5}, "bad-query", None),
    ],
)
def test_a_call_where_the_program_is_not_valid(text, query, point, code, place):
    result = ptgl.loads(f"param N = 4; {text}").query(query + "free=[N])")
    for formula in (result, pickle.loads(pickle.dumps(result))):
        error = refusal(formula, **point)
        assert (error.code, error.span and error.span.text) == (code, place)


@pytest.mark.parametrize(
    ("counts", "first"),
    [
        (["N/2^20", "N/5^10"], 2**20 * 5**10),
        (["(N + 1)/4", "(N - 1)/6"], 7),
        (["N^2/18"], 6),
        (["N/2 - 3"], 8),
    ],
)
def test_the_first_value_at_which_all_counts_are_whole(counts, first):
    blocks = "".join(f"repeat {count} < node a{n} >\n" for n, count in enumerate(counts))
    assert ptgl.loads(f"param N = {first}\n{blocks}").size(free="N").holds_from == {"N": first}


def path(*weights):
    edges = "".join(f"node n{at + 1}; n{at} -> n{at + 1} : {w}\n" for at, w in enumerate(weights))
    return ptgl.loads(f"param x = 4; node n0\n{edges}").maxflow("n0", f"n{len(weights)}", free="x")


def test_a_breakpoint_is_exact():
    result = path("3*x", "10")
    assert result.to_json()["breakpoints"] == [{"at": "10/3", "before": "3*x", "after": "10"}]
    assert "turns from 3*x to 10 at x = 10/3" in str(result)
    assert [point.at for point in path("9*x^2", "1", "2 - x/3").breakpoints] == [Fraction(1, 3), 3]
    (point,) = path("x^2", "2", "x^4/2 + 1/10").breakpoints[-1:]
    assert point.at is None and point.between == (Fraction("1.414213"), Fraction("1.414214"))


@pytest.mark.parametrize(
    ("weights", "count"),
    [
        (["x^2", "2", "x^4/2"], 1),  # Three curves through one irrational point.
        (["(x^2 - 2)^2 + 1", "1"], 0),  # They touch and do not cross.
        (["(x - 1)*(x - 3)", "2 + x/9"], 2),  # Not valid from 1 to 3.
        (["x^2 - 4*x + 4", "x^2 - 4*x + 3", "5 - x"], 1),
        (["x", "2", "x^2 - 4*x + 3"], 2),  # x and 2 cross where nothing is valid.
    ],
)
def test_only_real_turns_are_breakpoints(weights, count):
    assert len(path(*weights).breakpoints) == count


@settings(max_examples=settings().max_examples // 4)
@given(st.lists(st.tuples(*[st.integers(-3, 6)] * 3), min_size=5, max_size=5))
def test_a_bridge_of_quadratic_weights_at_fractions(coefficients):
    ends = [("a", "b"), ("a", "c"), ("b", "c"), ("b", "d"), ("c", "d")]
    weights = [f"{p}*x^2 + {q}*x + {abs(r)}" for p, q, r in coefficients]
    edges = "".join(f"{u} -- {v} : {w}\n" for (u, v), w in zip(ends, weights, strict=True))
    result = ptgl.loads(f"param x = 0; node a, b, c, d\n{edges}").maxflow("a", "d", free="x")
    places = [point.between[0] if point.between else point.at for point in result.breakpoints]
    assert places == sorted(places)
    beside = [x + Fraction(side, 10**5) for x in places for side in (-1, 1)]
    for x in (*beside, *(Fraction(n, 3) for n in range(12))):
        graph = nx.MultiGraph()
        values = [value_of(weight, {"x": x}) for weight in weights]
        graph.add_weighted_edges_from((*pair, w) for pair, w in zip(ends, values, strict=True))
        if min(values) < 0:
            refusal(result, x=x)
            continue
        assert result(x=x) == answers.max_flow(graph, ["a"], ["d"])[0]
        assert x.denominator > 1 or any(p.first <= x <= p.last for p in result.pieces)
    for point, below, above in zip(result.breakpoints, beside[::2], beside[1::2], strict=True):
        assert (point.before(x=below), point.after(x=above)) == (result(x=below), result(x=above))


def test_through():
    graph = ptgl.loads("param N = 4; param M = 2; node s, t; repeat N < node m; s -> m -> t : 2 >")
    assert graph.query("maxflow(s, t, through=m[M:], free=[N, M])").value == "2*(N - M)"


def test_a_timeout_reaches_formulas():
    pairs = list(combinations(range(9), 2))
    text = "".join(f"param w{a}_{b} = 1; n{a} -- n{b} : w{a}_{b}\n" for a, b in pairs)
    graph = ptgl.loads(text + "node " + ", ".join(f"n{i}" for i in range(9)))
    free = ", ".join(graph.params)
    for query in ("mincut(", "maxflow(n0, n1, ", "size(", "count(n0, "):
        with pytest.raises(ptgl.Undecided):
            graph.query(f"{query}free=[{free}])", timeout=1e-9)


def test_an_answer_that_the_limit_on_cases_weakens_says_so(monkeypatch):
    text = "".join(f"param n{i} = 2; repeat n{i} < node a{i}; link a{i} -- s >\n" for i in range(3))
    graph = ptgl.loads(text + "node s")
    whole = graph.mincut(free=list(graph.params))
    assert set(whole.holds_from.values()) == {1} and "may_hold_lower" not in whole.to_json()
    monkeypatch.setattr(limits, "FORMULA_TERMS", 6)
    short = graph.mincut(free=list(graph.params))
    assert 2 in short.holds_from.values() and short.to_json()["may_hold_lower"] is True
    assert "may hold for lower values" in str(short)


def test_the_plot_marks_a_breakpoint_and_passes_over_invalid_and_infinite_values():
    def drawn(text, query):
        svg = plot_first([ptgl.loads(text).query(query)])
        return " ".join(ElementTree.fromstring(svg).itertext())

    assert "x = 10/3" in drawn(SERIES, "maxflow(a, c, free=[x])")
    assert "k/2" in drawn("param k = 2; node s; repeat k/2 < node a; s -- a >", "size(free=[k])")
    assert "N = 1: 3" in drawn(CLIQUE, "maxflow(a[0], b, free=[N])")


def test_the_cut_of_four_free_cliques():
    axes = "".join(f"param n{i} = 2; index i{i} = n{i}\n" for i in range(4))
    blocks = "".join(f"repeat i{i} < " for i in range(4)) + "node r >>>>"
    graph = ptgl.loads(axes + blocks + "".join(f"\nlink r -- r with other i{i}" for i in range(4)))
    result = graph.mincut(free=list(graph.params))
    assert result.value == "n0 + n1 + n2 + n3 - 4" and set(result.holds_from.values()) == {1}


@pytest.mark.parametrize(
    ("text", "query", "values"),
    [
        # With one copy there is nothing outside it to cut it off from.
        ("repeat N < node a, b; a -- b : 3 >", "mincut(", [3, 0, 0]),
        # No instance is linked to its own number.
        (CLIQUE.partition(";")[2].replace("inf", "1"), "maxflow(a, b, ", [3, 8, 15]),
    ],
)
def test_the_first_values(text, query, values):
    result = ptgl.loads(f"param N = 2; {text}").query(query + "free=[N])")
    for n, value in enumerate(values, 1):
        assert [p.value(N=n) for p in result.pieces if p.first <= n <= p.last] == [value]
