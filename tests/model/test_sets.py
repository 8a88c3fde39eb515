from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import assume, given

import ptgl
from tests.oracle.expansion import edge_bag, expand
from tests.oracle.programs import programs
from tests.support import refusal


@given(programs(links=False))
def test_sets_give_the_graph_that_blocks_give(program):
    blocks = range(1, len(program.parents))
    sets = [{n for n, home in program.homes.items() if b in program.path(home)} for b in blocks]
    counts = [program.counts[program.indices[block]] for block in blocks]
    assume(len(set(map(frozenset, sets))) == len(sets))
    assume((set(program.homes), 1) not in zip(sets, counts, strict=True))
    graph = nx.MultiDiGraph() if program.directed else nx.MultiGraph()
    graph.add_nodes_from(program.homes)
    graph.add_weighted_edges_from(program.edges)
    built = ptgl.from_sets(graph, templates=sets[::-1], counts=counts[::-1])
    assert edge_bag(built.to_networkx()) == edge_bag(expand(program))
    assert ptgl.loads(built.to_ptg()).size().counts == built.size().counts


@pytest.mark.parametrize(
    ("sets", "counts", "code", "named"),
    [
        (["ab", "bc"], [2, 2], "duplicate-name", "{a, b} and {b, c}"),
        (["ab", "ab"], [2, 3], "duplicate-name", "{a, b}"),
        (["b", "c"], [2, 2], "skips-level", "`b -> c`"),
        (["x"], [2], "unknown-name", "`x`"),
        ([""], [2], "empty-block", "no node"),
        (["b"], [0], "bad-count", "{b}"),
        (["b"], [2, 3], "bad-count", "2 counts"),
    ],
)
def test_faults_are_named(sets, counts, code, named):
    error = refusal(ptgl.from_sets, nx.DiGraph(["ab", "bc", "cd"]), list(map(set, sets)), counts)
    assert error.code == code and named in error.message


def test_a_float_is_the_decimal_that_it_prints_as():
    graph = nx.Graph([(0, 1, {"capacity": 0.1})])
    assert ptgl.from_sets(graph, [{0, 1}, {1}], [1, 3]).maxflow(0, 1).value == Fraction(3, 10)
