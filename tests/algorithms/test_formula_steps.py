"""The steps of the method, each on input that makes it matter."""

import random
from itertools import permutations, product
from types import SimpleNamespace

import networkx as nx
import pytest

import ptgl
from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.agreement import agree
from ptgl.algorithms.formulas.cases import Case, Cases
from ptgl.algorithms.formulas.envelope import SymbolicArc, lower_envelope
from ptgl.algorithms.formulas.merging import merge
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.splicing import splice_cases
from ptgl.algorithms.formulas.validity import Validity
from ptgl.model.family import Family, Quantity
from ptgl.model.polynomial import Polynomial
from ptgl.model.template import Template
from tests.oracle import answers
from tests.oracle.families import value_of

N, M = Polynomial.symbol("N"), Polynomial.symbol("M")
WEIGHTS = ["1", "4", "9", "N", "3*N", "N^2/2", "(N - 3)^2", "(N - 5)^2", "4*(N - 1)^2"]


def least(*values):
    leaves = tuple(trees.Leaf(Polynomial.of(value)) for value in values)
    return trees.Minimum(leaves) if leaves[1:] else leaves[0]


def counting(*names):
    counts = [Quantity(Polynomial.symbol(name)) for name in names]
    return Validity(Family(Template((), ()), names, counts, []))


@pytest.mark.parametrize("seed", range(8))
def test_graphs_that_do_not_come_apart(seed):
    draw, nodes = random.Random(seed), "abcde"
    density = 0.7 if seed % 2 else 0.35
    edges = [
        (u, v, draw.choice(WEIGHTS)) for u, v in permutations(nodes, 2) if draw.random() < density
    ]
    edges += [(u, v, draw.choice(WEIGHTS)) for u, v in zip(nodes, "bcdea", strict=True)]
    lines = "".join(f"{u} -> {v} : {weight}\n" for u, v, weight in edges)
    graph = ptgl.loads(f"param N = 1; node {', '.join(nodes)}\n{lines}")
    flow, cut = graph.maxflow("a", "e", free="N"), graph.mincut(free="N")
    for n in (0, 1, 2, 3, 4, 5, 8, 30):
        plain = nx.MultiDiGraph()
        plain.add_weighted_edges_from((u, v, value_of(w, {"N": n})) for u, v, w in edges)
        assert flow(N=n) == answers.max_flow(plain, "a", "e")[0]
        assert cut(N=n) == answers.min_cut(plain)


def test_the_solver_sees_no_negative_capacity():
    def solve(network):
        assert min(network.capacities) >= 0
        return {0}

    square = (N - 3) * (N - 3)  # In powers of N, it has a negative coefficient.
    found = lower_envelope([SymbolicArc(0, 1, least(square))], 2, solve, Region({"N": 0}))
    assert found.value == square


def test_no_splice_where_a_case_leaves_the_order_open():
    box, ordering = Region({"N": 1, "M": 1}), SimpleNamespace(gaps={M - N: False})
    cases = [Case(box.assuming(a - b), least(a), ordering) for a, b in ((M, N), (N, M))]
    assert splice_cases(cases) and not splice_cases([*cases, Case(box, least(N), ordering)])


def test_pieces_of_a_minimum_over_a_long_sum():
    limits = [3, 5, 8, 12, 17, 23, 30]
    ways = "".join(f"node m{w}; hub -> m{w} : N; m{w} -> t : {w}\n" for w in limits)
    graph = ptgl.loads(f"param N = 1; node s, hub, t; s -> hub : 90\n{ways}")
    for piece in graph.maxflow("s", "t", free="N").pieces:
        for n in range(piece.first, min(piece.last, 40) + 1):
            assert piece.value(N=n) == min(90, sum(min(n, w) for w in limits))


def test_polynomials_that_agree_at_the_first_value_only():
    assert agree(least(N * N), least(N), Region({"N": 1}), counting("N")) is False


def test_what_is_neither_proved_nor_refuted_stays_open():
    squares, region = least(N * N, M * M), Region({"N": 1, "M": 1})
    assert agree(least(N * N, M * M, N * M), squares, region, counting("N", "M")) is None


def test_a_cut_that_would_spoil_a_higher_case_does_not_join():
    dips_later = N * N - N * 40 + 400
    high = Case(Region({"N": 10}), least(12), None)
    low = Case(Region({"N": 1}, {"N": 9}), least(dips_later, 12, N * 2), None)
    merged = merge(Cases([high, low], [], None), counting("N"))
    assert trees.shape(merged.tree) == trees.shape(least(12, N * 2))
    assert merged.region.lows == {"N": 1}


@pytest.mark.parametrize(
    "selection", ["[a[:K], a[:L], a[:M]]", "[a[:K], a[L:], b[:L], b[:M]]", "[a[:K], a[L:M]]"]
)
def test_a_spliced_count_is_right_in_every_order(selection):
    graph = ptgl.loads("param K = 1; param L = 1; param M = 2; repeat 4 < node a, b >")
    result = graph.count(selection, free=["K", "L", "M"])
    for values in product(*(range(low, 5) for low in result.holds_from.values())):
        point = dict(zip("KLM", values, strict=True))
        try:
            count = graph.with_params(**point).count(selection).value
        except ptgl.Error:
            continue
        assert result(**point) == count


CLIQUE = "param N = 2; index i = N; repeat i < node a, b; a -- b : {} >; link a -- {} with other i"


def test_a_cut_is_not_carried_to_where_its_side_is_empty():
    first, *_ = ptgl.loads(CLIQUE.format("2*(N - 1)", "a")).mincut(free="N").pieces
    assert first.first == 1 and [row.count(N=1) for row in first.cut] == [1]


def test_the_ends_of_a_row_differ_in_a_related_index():
    (piece,) = ptgl.loads(CLIQUE.format(0, "b")).maxflow("a[0]", "b[1:]", free="N").pieces
    assert [(row.tail, row.head, row.count) for row in piece.cut] == [("a[0]", "b[1:]", "N - 1")]
