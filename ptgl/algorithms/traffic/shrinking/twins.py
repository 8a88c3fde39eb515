"""Twins: vertices with the same neighbours, such as the leaves of a pod or the spines of a plane.

Exchanging two twins is a symmetry that a flat file does not declare. It is used like any other:
the first twin is pinned and stands for all, and the rest become one vertex. So the 1,152 edge
switches of a written-out fat tree with k = 48 need 48 searches, one for each pod.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.algorithms.traffic.symmetry.pinning import Pinning
from ptgl.exact import Rational


def equal_groups(items: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    """The groups of two or more items that have the same key."""
    groups = defaultdict[Hashable, list[int]](list)
    for item in items:
        progress.step()
        groups[key(item)].append(item)
    return [group for group in groups.values() if len(group) > 1]


def merged_places(order: int, groups: Iterable[Sequence[int]], pinned: Container[int]) -> list[int]:
    """For each vertex, the one that it merges into. The first of a group stays apart if pinned."""
    places = list(range(order))
    for group in groups:
        rest = group[1:] if group[0] in pinned else group
        for vertex in rest:
            places[vertex] = rest[0]
    return places


class MergedFold:
    """A pinned fold with its twins merged, for questions that need no orbits.

    A class stands for its twins under its own number, and those others drop out.
    """

    def __init__(
        self, pinning: Pinning, members: Iterable[int], arcs: Iterable[tuple[int, int, int]]
    ) -> None:
        """An arc has a tail, a head and a weight. Twins have equal weights to each neighbour."""
        after, before = ([Counter[int]() for _ in pinning.sizes] for _ in range(2))
        for tail, head, weight in arcs:
            after[tail][head] += weight
            before[head][tail] += weight
        selected, pinned = set(members), pinning.pinned

        def surroundings(c: int) -> Hashable:
            role = c in selected, c in pinned, pinning.relays[c]
            return role, frozenset(after[c].items()), frozenset(before[c].items())

        singles = (number for number, size in enumerate(pinning.sizes) if size == 1)
        groups = equal_groups(singles, surroundings)
        self.places = merged_places(len(after), groups, pinned)
        """For each class, the one that stands for it."""
        self.sizes = Counter[int]()
        for place, size in zip(self.places, pinning.sizes, strict=True):
            self.sizes[place] += size
        self.pinned = dict(pinned)
        """As in `Pinning`."""
        for first, *others in groups:
            if first in pinned:
                self.pinned[first] += sum(map(self.pinned.pop, others))


def parallel_orbits(graph: ClassGraph) -> list[list[int]]:
    """The groups of orbits whose arcs run side by side. Finite and infinite ones are not mixed."""
    if len(set(zip(graph.tails, graph.heads, strict=True))) == len(graph.tails):
        return []
    arcs = list(zip(graph.tails, graph.heads, graph.counts, strict=True))
    members = graph.arcs_by_orbit()

    def ends(orbit: int) -> Hashable:
        return graph.capacities[orbit] is None, *sorted(arcs[arc] for arc in members[orbit])

    return equal_groups(range(len(members)), ends)


class _OrbitAtVertex(NamedTuple):
    """An orbit whose arcs all have one vertex at an end. Those of twins differ in `number` only."""

    arcs: tuple[tuple[bool, int, int], ...]
    """For each: whether it leaves the vertex, its other end, and its number of edges."""
    capacity: Rational
    """0 if it is infinite."""
    number: int


class Twins:
    """The `groups` of vertices that can be exchanged without a change to the graph or the demands.

    Those exchanges carry orbits onto each other, and each list in `alike` has some that they do.
    """

    def __init__(self, graph: ClassGraph, matrix: DemandMatrix) -> None:
        self._graph = graph
        self._leaving, self._entering = graph.arcs_by_tail(), graph.arcs_by_head()
        self._roles = defaultdict[int, list[tuple[int, int]]](list)
        """For each vertex, the sides of exchanges that it is on, and its amounts there."""
        sides = (side for exchange in matrix.exchanges for side in exchange)
        for number, side in enumerate(sides):
            for vertex, amount in side.items():
                self._roles[vertex].append((number, amount))
        singled_out = {vertex for pair in matrix.pairs for vertex in pair}
        vertices = (vertex for vertex in range(graph.order) if vertex not in singled_out)

        self.groups: list[list[int]] = []
        self.alike: list[Sequence[int]] = []
        if candidates := equal_groups(vertices, self._surroundings):
            members = graph.arcs_by_orbit()
            for group in candidates:
                self._confirm(group, members)

    def _surroundings(self, vertex: int) -> Hashable:
        graph = self._graph
        after = frozenset(map(graph.heads.__getitem__, self._leaving[vertex]))
        before = frozenset(map(graph.tails.__getitem__, self._entering[vertex]))
        return graph.sizes[vertex], graph.relays[vertex], tuple(self._roles[vertex]), after, before

    def _confirm(self, candidates: Sequence[int], members: Sequence[Sequence[int]]) -> None:
        """Keep those of some vertices with the same neighbours whose orbits match one for one.

        `members` has the arcs of each orbit.
        """
        described = {v: found for v in candidates if (found := self._orbits_at(v, members))}

        def description(vertex: int) -> Hashable:
            return tuple((orbit.arcs, orbit.capacity) for orbit in described[vertex])

        for group in equal_groups(described, description):
            self.groups.append(group)
            numbers = ([orbit.number for orbit in described[vertex]] for vertex in group)
            self.alike += zip(*numbers, strict=True)

    def _orbits_at(self, vertex: int, members: Sequence[Sequence[int]]) -> list[_OrbitAtVertex]:
        """The orbits at a vertex, sorted; or none, if one of them also has arcs elsewhere."""
        graph, arcs = self._graph, defaultdict[int, list[tuple[bool, int, int]]](list)
        for arc in self._leaving[vertex]:
            arcs[graph.orbits[arc]].append((True, graph.heads[arc], graph.counts[arc]))
        for arc in self._entering[vertex]:
            arcs[graph.orbits[arc]].append((False, graph.tails[arc], graph.counts[arc]))
        if any(len(here) < len(members[orbit]) for orbit, here in arcs.items()):
            return []
        return sorted(
            _OrbitAtVertex(tuple(sorted(here)), graph.capacities[orbit] or 0, orbit)
            for orbit, here in arcs.items()
        )
