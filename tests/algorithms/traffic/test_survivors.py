"""The largest group that can still reach each other, against the cliques of the expanded graph."""

import math
from collections import defaultdict
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import assume, given

import ptgl
from ptgl.algorithms.traffic.survivors import largest_group, surviving_traffic
from ptgl.model.names import box_text
from ptgl.queries.questions import bind
from ptgl.syntax.parser import parse_query
from tests.algorithms.traffic import networks
from tests.oracle import traffic
from tests.oracle.expansion import expand, node_of, selected
from tests.oracle.programs import programs, randoms

scattered = programs(weights=[0, 1, 1, 2], most=8, counts=(1, 2, 2, 3, 4)).filter(
    lambda program: 2 <= len(expand(program)) <= 24
)


def bound(text, query):
    return bind(ptgl.loads(text)._program, parse_query(query)).on_split()


def instances(graph, template, boxes):
    return {name for box in boxes for name in selected(graph, box_text(template, box))}


def paths(graph, members, through, weighted=True):
    usable = graph.copy()
    usable.remove_edges_from(
        [edge[:3] for edge in graph.edges(keys=True, data="weight") if weighted and not edge[3]]
    )
    return {
        pair for pair, hops in traffic.hops(usable, members, through).items() if hops < math.inf
    }


def groups(senders, receivers, joined):
    """The sets that nobody can join, in which each sender has a path to each other receiver."""

    def is_served(u, v):
        return u not in senders or v not in receivers or (u, v) in joined

    fits = nx.empty_graph(senders | receivers)
    fits.add_edges_from(p for p in combinations(fits, 2) if is_served(*p) and is_served(*p[::-1]))
    return map(set, nx.find_cliques(fits))


@given(scattered | networks.networks(), randoms)
def test_the_group_is_a_largest_in_which_all_have_paths(program, random):
    graph, text = expand(program), networks.some(random, program)
    members, weighted = selected(graph, text), random.random() < 0.5
    assume(len(members) > 1)
    relays, through = networks.relays(random, program, graph)
    query = bound(program.text, f"diameter({text}{f', through={relays}' * bool(relays)})")
    found = largest_group(query.template, query.members, query.through, weighted)

    kept, joined = (
        instances(graph, query.template, found.members),
        paths(graph, members, through, weighted),
    )
    assert kept <= members and found.left_out == len(members - kept)
    assert all((u, v) in joined for u in kept for v in kept - {u})
    assert len(kept) == max(map(len, groups(members, members, joined)))


@given(scattered | networks.networks(), randoms)
def test_each_team_keeps_the_most_that_can_send(program, random):
    graph = expand(program)
    ends = [networks.some(random, program) for _ in range(random.choice([1, 2]))]
    senders, receivers = selected(graph, ends[0]), selected(graph, ends[-1])
    common = set.intersection(*(set(program.axes(node_of(v))) for v in senders | receivers))
    within = [index for index in sorted(common) if index[0] != "_" and random.random() < 0.5]

    def team(instance):
        return tuple(networks.value_of(program, instance, index) for index in within)

    assume(traffic.demands(senders, receivers, team))
    relays, through = networks.relays(random, program, graph)
    options = [f"within=[{', '.join(within)}]"] * bool(within) + [f"through={relays}"] * bool(
        relays
    )
    query = bound(program.text, f"alltoall({', '.join(ends + options)})")
    found, left_out = surviving_traffic(query.template, query.traffic())

    sending, receiving = (instances(graph, query.template, end) for end in found[:2])
    joined, demands = (
        paths(graph, senders | receivers, through),
        traffic.demands(sending, receiving, team),
    )
    assert sending <= senders and receiving <= receivers
    assert all((u, v) in joined for u in demands for v in demands[u])
    assert left_out == len((senders | receivers) - sending - receiving)
    teams, most = defaultdict(set), 0
    for instance in senders | receivers:
        teams[team(instance)].add(instance)
    for members in teams.values():
        found = groups(senders & members, receivers & members, joined)
        useful = (len(g) for g in found if g & senders and g & receivers and len(g) > 1)
        most += max(useful, default=0) if members & senders else len(members)
    assert len(sending | receiving) == most


GRID = """
index x = 10^6; index y = 10^9
repeat x < node row; repeat y < node host > >
repeat y < node column >
link host -- row; link host -- column
"""
LEAF_SPINE = """
repeat 10^3 < node spine >
repeat 10^6 < node leaf; repeat 32 < node host; host -- leaf > >
link leaf -- spine
remove leaf[7]
"""


@pytest.mark.parametrize(
    ("text", "query", "left_out"),
    [
        (GRID, "diameter(host, through=[row, column])", 10**15 - 10**9),
        (LEAF_SPINE, "diameter(host)", 32),
        (LEAF_SPINE, "diameter(host, through=[leaf, spine])", 32),
        (LEAF_SPINE, "diameter(host, through=leaf)", 32 * (10**6 - 1)),
    ],
)
def test_nothing_is_expanded(text, query, left_out):
    query = bound(text, query)
    assert largest_group(query.template, query.members, query.through).left_out == left_out
