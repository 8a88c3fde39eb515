"""The best routing as a linear program: the maximum concurrent flow, with capacities on orbits.

Each *commodity* is what one pinned sender sends. At rate r, find a flow for each that delivers its
demands, so that for every orbit

    r * (the sum over the commodities of share * flow on the orbit's arcs)  <=  capacity.

The dual puts a *price* on each orbit. Whatever the routing, a commodity pays at least the cost of
its cheapest paths, and all together can pay no more than the capacities are worth. So any prices
give an upper bound on r, as any routing gives a lower one, and at the optimum the two meet.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.graph import ClassGraph, NoPathError
from ptgl.algorithms.traversal import adjacency, distances
from ptgl.exact import Rational

_VERTICES_PER_CHECK = 4096


class ArcGraph:
    """Arcs between the vertices 0 to `order`. Only a source and the `relays` send anything on."""

    def __init__(self, relays: Sequence[bool], arcs: Iterable[tuple[int, int, int]]) -> None:
        """An arc is given as its tail, its head and its orbit."""
        self.order, self.relays = len(relays), relays
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.orbits: list[int] = []
        self.leaving: list[list[tuple[int, int, int]]] = [[] for _ in relays]
        """For each vertex: the head, the orbit and the number of each arc out of it."""
        for number, (tail, head, orbit) in enumerate(arcs):
            self.tails.append(tail)
            self.heads.append(head)
            self.orbits.append(orbit)
            self.leaving[tail].append((head, orbit, number))
        self.successors = adjacency(self.order, self.tails, self.heads, directed=True)


class Commodity(NamedTuple):
    """At rate 1, `share * demands[v]` goes from the source to each other vertex v."""

    graph: ArcGraph
    source: int
    demands: Mapping[int, int]
    share: Fraction


class Problem(NamedTuple):
    commodities: Sequence[Commodity]
    capacities: Sequence[Rational | None]
    """For each orbit; None is infinite."""

    @property
    def variables(self) -> int:
        return sum(len(commodity.graph.tails) for commodity in self.commodities)

    @property
    def couplings(self) -> int:
        """The constraints that remain when each commodity is a mix of trees: see `Master`."""
        return len(self.commodities) + sum(capacity is not None for capacity in self.capacities)


class ArcFlow(NamedTuple):
    """`amounts[arc] / scale` on each arc delivers a commodity's demands, without its share."""

    amounts: Mapping[int, int]
    scale: int = 1


class Solution(NamedTuple):
    """What a solver proposes. The prices are whole numbers, since only their ratios matter."""

    flows: Iterable[ArcFlow]
    prices: Sequence[int]


def linear_program(graph: ClassGraph, matrix: DemandMatrix) -> Problem:
    """The problem with one commodity for each sender, in the order of the matrix's rows."""
    arcs = ArcGraph(
        graph.relays, zip(progress.paced(graph.tails), graph.heads, graph.orbits, strict=True)
    )
    commodities = [
        Commodity(arcs, u, row, factor * matrix.unit) for u, factor, row in matrix.rows()
    ]
    return Problem(commodities, graph.capacities)


def hops_from_source(commodity: Commodity) -> dict[int, int]:
    """The fewest arcs to each vertex that can be reached. Every demand must be among them."""
    graph, source = commodity.graph, commodity.source
    found = distances(
        [source], lambda v: graph.successors[v] if graph.relays[v] or v == source else ()
    )
    if missed := commodity.demands.keys() - found.keys():
        raise NoPathError(source, min(missed))
    return found


def cheapest_tree(commodity: Commodity, lengths: Sequence[int]) -> dict[int, int]:
    """The amounts on the arcs if every demand takes a shortest path, given each orbit's length."""
    graph, source = commodity.graph, commodity.source
    leaving, relays = graph.leaving, graph.relays
    progress.check()

    # Dijkstra's search, in which `arrival` is the last arc of the best path so far.
    distance: list[int | None] = [None] * graph.order
    arrival, settled = [-1] * graph.order, []
    distance[source], queue = 0, [(0, source)]
    while queue:
        so_far, here = heappop(queue)
        if so_far != distance[here]:
            continue
        settled.append(here)
        if not len(settled) % _VERTICES_PER_CHECK:
            progress.check()
        if relays[here] or here == source:
            for there, orbit, arc in leaving[here]:
                known, further = distance[there], so_far + lengths[orbit]
                if known is None or further < known:
                    distance[there], arrival[there] = further, arc
                    heappush(queue, (further, there))

    passing = [0] * graph.order
    for vertex, demand in commodity.demands.items():
        if distance[vertex] is None:
            raise NoPathError(source, vertex)
        passing[vertex] = demand
    # From the leaves inwards, each vertex asks its parent for all that it needs and passes on.
    amounts = {}
    for vertex in reversed(settled[1:]):
        if passing[vertex]:
            amounts[arrival[vertex]] = passing[vertex]
            passing[graph.tails[arrival[vertex]]] += passing[vertex]
    return amounts


def by_orbit(graph: ArcGraph, amounts: Mapping[int, int]) -> dict[int, int]:
    """The sum on each orbit of some amounts on arcs."""
    loads: dict[int, int] = {}
    for arc, amount in amounts.items():
        orbit = graph.orbits[arc]
        loads[orbit] = loads.get(orbit, 0) + amount
    return loads
