"""The published figures of the machines among the examples."""

import re
from collections import Counter

from tests.oracle.expansion import node_of
from tests.support import example


def cables(graph):
    """How many edges join each two kinds of node."""
    return Counter(tuple(sorted(map(node_of, edge))) for edge in graph.edges())


def test_frontier():
    frontier = example("frontier")
    assert frontier.size().counts == {"switch": 74 * 32, "host": 74 * 32 * 16}
    assert frontier.maxflow("host[0]", "switch[0]").value == 102_400
    assert frontier.maxflow("host[0]", "host[1:]").value == 58_400


def test_frontiers_groups_are_joined_by_four_links_each():
    graph = example("frontier", groups=9, endpoints=1).to_networkx()
    groups = (frozenset(re.findall(r"\[(\d+)", f"{tail} {head}")) for tail, head in graph.edges())
    between = Counter(pair for pair in groups if len(pair) == 2)
    assert len(between) == 9 * 8 // 2 and set(between.values()) == {4}


def test_superpod():
    superpod = example("superpod")
    graph = superpod.to_networkx()
    assert superpod.count("leaf").value == 32
    assert cables(graph)["host", "leaf"] == cables(graph)["leaf", "spine"] == 1024
    assert {graph.number_of_edges("leaf[3,7]", f"spine[{spine}]") for spine in range(16)} == {2}


def test_parallel_cables_are_shown_as_one_row():
    _, _, row = str(example("superpod").maxflow("leaf", "spine")).splitlines()
    assert row.split()[:5] == ["leaf", "--", "spine", "1024", "400"]


def test_alibaba_hpn():
    assert example("alibaba_hpn").size().value == {"nodes": 17_640, "edges": 60_480}
