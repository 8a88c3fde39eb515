"""Which nodes each vertex of a pattern could be an instance of, judged on the template alone.

A vertex's *domain* starts as the nodes with its attributes. A node stays in it while it has room
for the vertex's neighbours within their domains. For a star with 13 leaves, a switch with 12 hosts
leaves the centre's domain. The hosts then have no neighbour that could be the centre, and leave the
leaves' domains. Once a domain is empty the answer is no, with no search.
"""

from __future__ import annotations

from collections import Counter

from ptgl import progress
from ptgl.algorithms.patterns.adjacency import Adjacency
from ptgl.algorithms.patterns.lengths import only
from ptgl.algorithms.patterns.subgraphs.cycles import odd_cycle
from ptgl.algorithms.patterns.subgraphs.pattern import PatternGraph, label_of
from ptgl.algorithms.patterns.walks import Heading, Walks
from ptgl.model.selection import everything

Domain = frozenset[int]

_PARITY_WORK = 200_000
"""Nodes times edges. In a larger template, odd cycles are left to the search."""


def domains(adjacency: Adjacency, pattern: PatternGraph) -> list[Domain]:
    """The domain of each vertex. If any is empty, the pattern does not occur."""
    template = adjacency.template
    labels = [label_of(node) for node in template.nodes]
    by_label = {
        wanted: frozenset(node for node, label in enumerate(labels) if wanted <= label)
        for wanted in set(pattern.labels)
    }
    looped = {node for node in range(len(labels)) if node in adjacency.around(node, True)}
    found = [by_label[label] for label in pattern.labels]
    for vertex in pattern.loops:
        found[vertex] &= looped
    _narrow(adjacency, pattern, found)
    demands = _demands(Counter(found))
    too_few = any(sum(map(template.node_instances, nodes)) < needed for nodes, needed in demands)
    if too_few or _lacks_odd_cycle(adjacency, pattern, found):
        return [frozenset()] * len(found)
    return found


def _narrow(adjacency: Adjacency, pattern: PatternGraph, found: list[Domain]) -> None:
    """Take out nodes without room until nothing changes, or a domain is empty."""
    narrowed: dict[tuple[Domain, bool, frozenset[tuple[Domain, int]]], Domain] = {}
    pending = set(range(len(found)))
    while pending:
        vertex = pending.pop()
        progress.step("pruning")
        before = found[vertex]
        for forward in {True, not pattern.directed}:
            wanted = Counter(found[other] for other in pattern.around(vertex, forward))
            key = found[vertex], forward, frozenset(wanted.items())
            if key not in narrowed:  # Vertices that are alike ask the same.
                demands, nodes = _demands(wanted), progress.paced(found[vertex])
                narrowed[key] = frozenset(
                    n for n in nodes if _has_room(adjacency, n, forward, demands)
                )
            found[vertex] = narrowed[key]
        if not found[vertex]:
            return
        if len(found[vertex]) < len(before):
            pending |= pattern.neighbours(vertex)


def _demands(wanted: Counter[Domain]) -> list[tuple[Domain, int]]:
    """Sets of nodes, each with the number of vertices that must go into it (Hall's condition)."""
    sets = {*wanted, frozenset[int]().union(*wanted)} if wanted else set()
    return [(nodes, sum(n for domain, n in wanted.items() if domain <= nodes)) for nodes in sets]


def _has_room(
    adjacency: Adjacency, node: int, forward: bool, demands: list[tuple[Domain, int]]
) -> bool:
    """Whether an instance of a node can have as many neighbours in each set as are needed."""
    for nodes, needed in demands:
        for other in adjacency.around(node, forward):
            if other in nodes:
                needed -= adjacency.fan_out(node, other, forward)
                if needed <= 0:
                    break
        else:
            return False
    return True


def _lacks_odd_cycle(adjacency: Adjacency, pattern: PatternGraph, found: list[Domain]) -> bool:
    """Whether parity rules out an odd cycle of the pattern, however late a search would meet it."""
    cycle = odd_cycle(pattern)
    if not cycle or len(found[cycle[0]]) * len(adjacency.template.edges) > _PARITY_WORK:
        return False
    for node in found[cycle[0]]:
        instance = everything(adjacency.template, node).first
        walks = Walks(adjacency, node, Heading.EITHER, len(cycle))
        if walks.between(instance, instance) & only(len(cycle)):
            return False
    return True
