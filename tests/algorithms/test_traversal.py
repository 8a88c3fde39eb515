from itertools import pairwise
from random import Random

import networkx as nx
import pytest

from ptgl.algorithms import traversal


@pytest.mark.parametrize("seed", range(30))
def test_searches_agree_with_networkx(seed):
    random, directed = Random(seed), seed % 2 == 0
    tails, heads = ([random.randrange(12) for _ in range(14)] for _ in range(2))
    graph = nx.empty_graph(12, nx.MultiDiGraph if directed else nx.MultiGraph)
    graph.add_edges_from(zip(tails, heads, strict=True))
    around = traversal.adjacency(12, tails, heads, directed)
    steps = traversal.distances([0, 1], around.__getitem__)
    assert steps == nx.multi_source_dijkstra_path_length(graph, [0, 1])
    parents = traversal.search_tree([0, 1], around.__getitem__)
    for vertex in steps:
        path = traversal.path_to(parents, vertex)
        assert len(path) == steps[vertex] + 1
        assert all(graph.has_edge(*pair) for pair in pairwise(path))
    for here, pairs in enumerate(traversal.incidence(12, tails, heads, directed)):
        assert sorted(there for there, _ in pairs) == sorted(around[here])
        assert all({here, there} == {tails[edge], heads[edge]} for there, edge in pairs)
    if not directed:
        parts = traversal.components(range(12), around.__getitem__)
        assert list(map(set, parts)) == list(nx.connected_components(graph))
