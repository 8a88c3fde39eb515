"""Good cuts of a written-out graph, by METIS if it is installed and by local search.

The local search is Fiduccia and Mattheyses's. A pass moves each vertex at most once, always the
one that lowers the cut most, or raises it least, from the side that has too many members. It then
goes back to the best state that it has seen. Going on through worse states is what gets it out of
a local minimum.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from importlib.util import find_spec
from itertools import accumulate

from ptgl import progress
from ptgl.algorithms.bisection.switch_graph import Bipartition, SwitchGraph
from ptgl.algorithms.traversal import distances

_ARC_VISITS = 2_000_000
"""The starts together have about this many arcs, so a small graph gets many and a large one few."""
_FEWEST_STARTS, _MOST_STARTS = 2, 200
_PATIENCE = 200
"""A pass ends after this many moves that have found nothing better."""
_METIS_BITS = 20  # It adds weights up in 32 bits on some platforms.


def partitions(graph: SwitchGraph, start: Sequence[bool]) -> Iterator[Bipartition]:
    """Balanced partitions, from a given start and from seeded random ones."""
    size = graph.order + sum(map(len, graph.arcs))
    count = max(_FEWEST_STARTS, min(_MOST_STARTS, _ARC_VISITS // size, graph.order))
    starts = _metis_starts(graph) if find_spec("pymetis") else _grown_starts(graph)
    search, inside = _LocalSearch(graph), list(start)
    for done in range(count):
        progress.report("looking for cuts", done, count)
        for side in [inside, [not is_inside for is_inside in inside]][: 1 + graph.directed]:
            if found := graph.balanced(search.improved(side)):
                yield found
        inside = next(starts)


def _metis_starts(graph: SwitchGraph) -> Iterator[list[bool]]:
    import pymetis

    def fitted(values: Sequence[int]) -> list[int]:
        """The values in proportion and rounded up, so that their sum is short."""
        shift = max(0, sum(values).bit_length() - _METIS_BITS)
        return [-(-value >> shift) for value in values]

    rows = list(enumerate(graph.arcs))
    both_ways = fitted(
        [w + graph.arcs[head][tail] for tail, arcs in rows for head, w in arcs.items()]
    )
    adjacency = pymetis.CSRAdjacency(
        list(accumulate(map(len, graph.arcs), initial=0)),
        [head for arcs in graph.arcs for head in arcs],
    )
    masses = fitted(graph.masses)
    # METIS prints a complaint if one vertex leaves it nothing to balance.
    if not both_ways or 2 * max(masses) > sum(masses):
        yield from _grown_starts(graph)
    for seed in range(_MOST_STARTS):
        options = pymetis.Options(seed=seed)
        _, parts = pymetis.part_graph(
            2, adjacency, vweights=masses, eweights=both_ways, options=options
        )
        yield list(map(bool, parts))


def _grown_starts(graph: SwitchGraph) -> Iterator[list[bool]]:
    """The vertices nearest to a random one, as far as they have half of the members."""
    draw = random.Random(0)
    while True:
        inside, mass = [False] * graph.order, 0
        for vertex in distances([draw.randrange(graph.order)], graph.arcs.__getitem__):
            if mass < graph.smaller_half:
                inside[vertex] = True
                mass += graph.masses[vertex]
        yield inside


class _LocalSearch:
    def __init__(self, graph: SwitchGraph) -> None:
        self._graph = graph
        # Each member too many costs what moving a pendant does, if most members are pendants.
        self._penalty = 1 + sum(sum(arcs.values()) for arcs in graph.arcs)
        cheaper = 0
        for price, size in graph.pendants_by_price.items():
            cheaper += size
            if cheaper > graph.smaller_half:
                self._penalty = price
                break

    def improved(self, start: Sequence[bool]) -> list[bool]:
        inside = list(start)
        while self._pass(inside):
            progress.check()
        return inside

    def _cost_of_moving(self, vertex: int, inside: Sequence[bool]) -> int:
        """By how much the cut grows if a vertex changes sides."""
        arcs = self._graph.arcs
        if_inside = sum(weight for other, weight in arcs[vertex].items() if not inside[other])
        if_outside = sum(arcs[other][vertex] for other in arcs[vertex] if inside[other])
        return if_outside - if_inside if inside[vertex] else if_inside - if_outside

    def _pass(self, inside: list[bool]) -> bool:
        """Change the sides to the best that one pass finds, and say whether that is better."""
        arcs, masses = self._graph.arcs, self._graph.masses
        costs = [self._cost_of_moving(vertex, inside) for vertex in range(len(inside))]
        # Vertices wait by their sides. Those without members, which may always move, are apart.
        queues: dict[bool | None, list[tuple[int, int]]] = {False: [], True: [], None: []}
        queue_of = [
            queues[side if mass else None] for side, mass in zip(inside, masses, strict=True)
        ]
        for vertex, cost in enumerate(costs):
            queue_of[vertex].append((cost, vertex))
        for queue in queues.values():
            heapify(queue)

        mass = sum(mass for mass, is_inside in zip(masses, inside, strict=True) if is_inside)
        moved: dict[int, None] = {}
        change, best, kept = 0, self._penalty * self._graph.excess(mass), 0
        while len(moved) - kept < _PATIENCE:
            heavier = (
                [mass > self._graph.larger_half] if self._graph.excess(mass) else [False, True]
            )
            allowed = [queues[side] for side in (*heavier, None)]
            for queue in allowed:  # An entry is out of date once its vertex's cost has changed.
                while queue and (queue[0][1] in moved or queue[0][0] != costs[queue[0][1]]):
                    heappop(queue)
            if not any(allowed):
                break
            cost, vertex = min(queue[0] for queue in allowed if queue)
            moved[vertex] = None
            inside[vertex] = not inside[vertex]
            mass += masses[vertex] if inside[vertex] else -masses[vertex]
            change += cost
            for other, weight in arcs[vertex].items():
                if other not in moved:
                    both_ways = weight + arcs[other][vertex]
                    costs[other] += both_ways if inside[other] == inside[vertex] else -both_ways
                    heappush(queue_of[other], (costs[other], other))
            if (score := change + self._penalty * self._graph.excess(mass)) < best:
                best, kept = score, len(moved)
        for vertex in list(moved)[kept:]:
            inside[vertex] = not inside[vertex]
        return kept > 0
