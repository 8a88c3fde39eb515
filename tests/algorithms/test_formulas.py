from fractions import Fraction
from itertools import combinations
from xml.etree import ElementTree

import pytest
import sympy

import ptgl
from tests.support import command, example, refusal


@pytest.mark.parametrize(
    ("name", "query", "text"),
    [
        (
            "datacenter",
            "maxflow(host, storage, free=[racks, hosts])",
            "min(8000, 300*racks, 25*hosts*racks)",
        ),
        ("datacenter", "maxflow(host, storage, free=[racks])", "min(8000, 300*racks)"),
        ("datacenter", "maxflow(host, core, free=[racks, hosts])", "25*racks*min(12, hosts)"),
        (
            "datacenter",
            "maxflow(host[1:], core, free=[racks, hosts])",
            "25*(racks - 1)*min(12, hosts)",
        ),
        ("datacenter", "mincut(free=[racks, hosts])", "25"),
        ("fat_tree", "maxflow(host[:k/2], host[k/2:], free=[k])", "k^3/8"),
        ("perceptron", "maxflow(input, output, free=[wide, narrow])", "min(narrow, wide)"),
    ],
)
def test_how_formulas_read(name, query, text):
    assert example(name).query(query).value == text


def test_ranges_and_their_bottlenecks():
    pieces = example("datacenter").maxflow("host", "storage", free="racks").to_json()["pieces"]
    row = {"tail": "tor", "head": "core", "weight": "300", "count": "racks", "line": "11"}
    assert pieces[0] == {"from": "1", "to": "26", "value": "300*racks", "cut": [row]}
    assert [pieces[1][key] for key in ("from", "to", "value")] == ["27", "inf", "8000"]


def bottlenecks(arrow):
    paths = (
        f"node m{i}; s {arrow} m{i} : {7 * i + 3}; m{i} {arrow} t : N + {i}*M" for i in range(20)
    )
    return "param N = 1; param M = 1; node s, t\n" + "\n".join(paths) + "\n"


@pytest.mark.parametrize("arrow", ["->", "--"])
@pytest.mark.parametrize(
    "more",
    [
        "",
        "node a, b; a -> s : 99*N; t -> b : N^2",
        "node a, b, c; a -> s, c : 99*N; t, c -> b : N^2; s -> c",
    ],
)
def test_independent_bottlenecks_stay_a_sum(arrow, more):
    graph = ptgl.loads(bottlenecks(arrow) + more.replace("->", arrow))
    ends = ("a", "b") if more else ("s", "t")
    result = graph.maxflow(*ends, free=["N", "M"])
    assert 20 <= result.value.count("min(") < 64
    for point in ({"N": 3, "M": 2}, {"N": 60, "M": 4}, {"N": 20, "M": 0}):
        assert result(**point) == graph.with_params(**point).maxflow(*ends).value
    assert len(graph.mincut(free=["N", "M"]).value) < 2000


def test_twenty_nested_parameters():
    params = "".join(f"param n{i} = 2\n" for i in range(20))
    blocks = "".join(
        f"repeat n{i} < node v{i + 1}; v{i} -> v{i + 1} : {40 - i}\n" for i in range(20)
    )
    result = ptgl.loads(f"{params}node v0\n{blocks}{'>' * 20}").maxflow(
        "v0", "v20", free=[f"n{i}" for i in range(20)]
    )
    assert result.value.startswith("n0*min(40, 39*n1, 38*n1*n2, ") and len(result.terms) == 20


def test_a_term_that_wins_only_between_whole_numbers_is_dropped():
    graph = ptgl.loads(
        "param N = 1; node a, b, c, d; repeat N < node x; a -> x -> b : 10 >\n"
        "b -> c : 5*N + 12; c -> d : 25"
    )
    assert graph.maxflow("a", "d", free="N").value == "min(25, 10*N)"


def test_a_parameter_that_the_program_limits():
    graph = ptgl.loads(
        "param M = 3; node c; repeat 100 < node h; c -- h : 2 >\nmaxflow(h[:M], h[M:], free=[M])"
    )
    (result,) = graph.run()
    assert [(p.first, p.last, p.value) for p in result.pieces] == [
        (1, 50, "2*M"),
        (51, 99, "2*(100 - M)"),
    ]
    assert refusal(result, M=100).code == "bad-query"
    assert graph.maxflow("h[:M]", "h[60:]", free="M").pieces[-1].last == 60


def test_the_default_values_play_no_part():
    graph = ptgl.loads("param N = 1; repeat N < node a >")
    assert graph.mincut(free="N").holds_from == {"N": 2}
    assert graph.maxflow("a[4]", "a[0]", free="N").holds_from == {"N": 5}


def test_sympy():
    racks, hosts = sympy.symbols("racks hosts")
    result = example("datacenter").maxflow("host", "storage", free=["racks", "hosts"])
    assert sympy.sympify(result) == sympy.Min(8000, 300 * racks, 25 * hosts * racks)
    assert example("tree").size(free="k").to_sympy()["edges"].subs("k", 2) == 30


RING = "index i = N; repeat i < node r >; link r -> r with next i"


@pytest.mark.parametrize(
    ("text", "query", "place", "name"),
    [
        ("repeat 2^N < node a >", "size(", "2^N", "N"),
        ("param d = 12/M; repeat d < node a >", "size(", "12/M", "M"),
        ("node a, b; a -> b : N^-1", "mincut(", "N^-1", "N"),
        (RING, "mincut(", "N", "N"),
        (RING + " cyclic", "maxflow(r[0], r[1], ", "N", "N"),
        ("repeat N + M < node a, b; a -> b >", "maxflow(a[N], b[M], ", "M", "M"),
    ],
)
def test_refusals_point_at_the_expression(text, query, place, name):
    error = refusal(ptgl.loads(f"param N = 4; param M = 2; {text}").query, query + "free=[N, M])")
    assert (error.code, error.span.text) == ("bad-query", place) and f"`{name}`" in error.hint


def test_a_whole_ring_and_a_size_need_no_fixed_length():
    assert ptgl.loads(f"param N = 4; {RING}").size(free="N").value["edges"] == "N - 1"
    ring = ptgl.loads(f"param N = 4; {RING} cyclic; node t; r -> t")
    assert ring.maxflow("r", "t", free="N").value == "N"


def test_too_many_pieces():
    pairs = list(combinations(range(12), 2))
    text = "".join(f"param w{a}_{b} = 1; n{a} -- n{b} : w{a}_{b}\n" for a, b in pairs)
    graph = ptgl.loads(text + "node " + ", ".join(f"n{i}" for i in range(12)))
    error = refusal(graph.maxflow, "n0", "n1", free=[f"w{a}_{b}" for a, b in pairs])
    assert error.code == "limit" and "fix `w" in error.hint


def test_the_plot_labels_each_range(tmp_path):
    asked = ["run", "examples/datacenter.ptg", "--plot", tmp_path / "flow.svg"]
    assert "nothing to plot" in command(*asked).stderr
    assert command(*asked, "-q", "maxflow(host, storage, free=[racks])").returncode == 0
    text = " ".join(ElementTree.parse(tmp_path / "flow.svg").getroot().itertext())
    assert "racks = 1 to 26: 300*racks tor -- core (line 11)" in text
    assert "racks = 27 and up: 8000" in text


@pytest.mark.parametrize(
    ("weights", "text"),
    [
        (["2*w", "w + 2.2", "5"], "min(5, w + 11/5, 2*w)"),
        (["2*w", "w + 3", "5"], "min(5, 2*w)"),
        (["w*w", "w"], "w*min(1, w)"),
        (["100*w", "100*(1 - w)", "30"], "min(30, 100 - 100*w, 100*w)"),
    ],
)
def test_a_parameter_in_weights_alone_may_be_a_fraction(weights, text):
    edges = "".join(f"node n{at + 1}; n{at} -> n{at + 1} : {w}\n" for at, w in enumerate(weights))
    graph = ptgl.loads(f"param w = 1; node n0\n{edges}")
    result = graph.maxflow("n0", f"n{len(weights)}", free="w")
    assert result.value == text
    for w in (Fraction(1, 2), Fraction(9, 10)):
        assert result(w=w) == graph.with_params(w=w).maxflow("n0", f"n{len(weights)}").value


def test_a_value_at_which_the_query_is_wrong_does_not_raise_holds_from():
    graph = ptgl.loads("param N = 4; node s; repeat N < node a; s -- a >")
    assert graph.maxflow("a[2]", "a[N - 3]", free="N").holds_from == {"N": 3}
    assert graph.maxflow("a[10]", "a[N/2]", free="N").holds_from == {"N": 12}
