"""Which nodes each vertex of a pattern could be an instance of, judged on the template alone."""

from __future__ import annotations

from collections import Counter

from ptgl.algorithms.patterns.lazy import LazyGraph
from ptgl.algorithms.patterns.pattern import Pattern, label_of
from ptgl.progress import Monitor

Domain = frozenset[int]


def domains(graph: LazyGraph, pattern: Pattern, monitor: Monitor) -> list[Domain]:
    """A node stays in a domain while it has room for the vertex's neighbours, given theirs."""
    template = graph.template
    labels = [label_of(node) for node in template.nodes]
    by_label = {
        wanted: frozenset(node for node, label in enumerate(labels) if wanted <= label)
        for wanted in set(pattern.labels)
    }
    looped = {node for node in range(len(labels)) if node in graph.around(node, True)}
    found = [by_label[label] for label in pattern.labels]
    for vertex in pattern.loops:
        found[vertex] &= looped

    narrowed: dict[tuple[Domain, bool, frozenset[tuple[Domain, int]]], Domain] = {}
    pending = set(range(len(found)))
    while pending:
        vertex = pending.pop()
        monitor.step("pruning")
        before = found[vertex]
        for forward in {True, not pattern.directed}:
            wanted = Counter(found[other] for other in pattern.around(vertex, forward))
            key = found[vertex], forward, frozenset(wanted.items())
            if key not in narrowed:  # Vertices that are alike ask the same.
                demands = _demands(wanted)
                narrowed[key] = frozenset(
                    n for n in key[0] if _has_room(graph, n, forward, demands)
                )
            found[vertex] = narrowed[key]
        if not found[vertex]:
            break
        if len(found[vertex]) < len(before):
            pending |= pattern.successors[vertex] | pattern.predecessors[vertex]
    demands = _demands(Counter(found))
    if any(sum(map(template.node_instances, nodes)) < needed for nodes, needed in demands):
        return [frozenset()] * len(found)
    return found


def _demands(wanted: Counter[Domain]) -> list[tuple[Domain, int]]:
    """Sets of nodes, each with the number of vertices that must go into it (Hall's condition)."""
    sets = {*wanted, frozenset[int]().union(*wanted)} if wanted else set()
    return [(nodes, sum(n for domain, n in wanted.items() if domain <= nodes)) for nodes in sets]


def _has_room(
    graph: LazyGraph, node: int, forward: bool, demands: list[tuple[Domain, int]]
) -> bool:
    for nodes, needed in demands:
        for other in graph.around(node, forward):
            if other in nodes:
                needed -= graph.fan(node, other, forward)
                if needed <= 0:
                    break
        else:
            return False
    return True
