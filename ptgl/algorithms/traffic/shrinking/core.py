"""The core of a graph: what is left when trees are stripped, and twins and parallel edges merged.

One step makes room for another. Once the spines of a leaf-spine network are merged, its leaves
have one neighbour, and are stripped in turn. The steps are repeated until none of them applies.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ptgl import progress
from ptgl.algorithms.traffic.bounds import Routed, highest_rate, multiples
from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.algorithms.traffic.shrinking.trees import Trees
from ptgl.algorithms.traffic.shrinking.twins import Twins, merged_places, parallel_orbits
from ptgl.algorithms.traversal import components
from ptgl.exact import INF, Rational, simplest


class Core:
    """The smaller `graph` and its demands, `matrix`, and the way back to the *whole* graph.

    The rate of the whole is the lower of the core's and the `ceiling`, which is what the stripped
    trees allow. Among twins it is the senders that are pinned.
    """

    def __init__(self, graph: ClassGraph, matrix: DemandMatrix) -> None:
        self._whole, self._whole_matrix = graph, matrix
        self.graph, self.matrix = graph, matrix
        self._places = list(range(graph.order))
        """For each vertex of the whole, the one of the core that stands in its place."""
        self._parts = list(range(len(graph.capacities)))
        """For each orbit of the whole, the one of the core that it is part of, or ~k if it is
        part of the k-th that was stripped."""
        self._stripped_loads: list[Rational] = []
        self._stripped_capacities: list[Rational | None] = []
        while not self.matrix.is_empty:
            progress.step("shrinking")
            self._merge_parallel_edges()
            self._strip_trees()
            if not self._merge_twins():
                break
        self.ceiling = highest_rate(self._stripped_capacities, self._stripped_loads)

    def dimensions(self) -> list[int | None]:
        """For each orbit, the dimension of one of the orbits of the whole that it has."""
        of_part = dict(zip(self._parts, self._whole.dimensions, strict=False))
        return [of_part.get(orbit) for orbit in range(len(self.graph.capacities))]

    def pair_in_whole(self, sender: int, receiver: int) -> tuple[int, int]:
        """A sender and one of its receivers for which two vertices of the core stand."""
        ends = ({v for v, at in enumerate(self._places) if at == end} for end in (sender, receiver))
        return self._whole_matrix.pair_among(*ends)

    def loads_in_whole(self, loads: Sequence[Rational], by_edges: bool) -> list[Rational]:
        """The load of each orbit of the whole, given those of the core.

        Merged orbits share a load in proportion to their capacities. With `by_edges`, as in ECMP,
        or if they are infinite, it is in proportion to their numbers of edges.
        """
        graph = self._whole
        merged = _by_part(loads, self._stripped_loads)
        if len(merged) == len(self._parts):
            return list(map(merged.__getitem__, self._parts))
        shares: list[Rational] = [0] * len(self._parts)
        for orbit, count in zip(graph.orbits, graph.counts, strict=True):
            shares[orbit] += count
        if not by_edges:
            shares = [c or edges for c, edges in zip(graph.capacities, shares, strict=True)]
        sums: list[Rational] = [0] * len(merged)
        for part, share in zip(self._parts, shares, strict=True):
            sums[part] += share
        # Fractions are slow, so each different load is worked out once.
        kinds = list(zip(self._parts, shares, strict=True))
        made = {
            (part, share): simplest(Fraction(merged[part] * share, sums[part])) if share else 0
            for part, share in progress.paced(set(kinds))
        }
        return list(map(made.__getitem__, kinds))

    def routed_in_whole(self, routed: Routed) -> Routed:
        """The best routing of the whole, from one of the core."""
        lower, upper = min(routed.lower, self.ceiling), min(routed.upper, self.ceiling)
        if lower == INF:
            return Routed(INF, INF)
        if upper == self.ceiling:
            gains = _by_part([0] * len(routed.loads), self._gains_of_fullest_trees())
        else:
            gains = _by_part(routed.gains or (), [0] * len(self._stripped_loads))
        return replace(
            routed,
            lower=lower,
            upper=upper,
            loads=self.loads_in_whole(routed.loads, by_edges=False),
            gains=list(map(gains.__getitem__, self._parts)),
            even_out=(lambda: self.routed_in_whole(routed.evened())) if routed.even_out else None,
        )

    def _gains_of_fullest_trees(self) -> list[Rational]:
        """One price on all stripped orbits that are full at the ceiling: no routing avoids it."""
        kinds = list(zip(self._stripped_capacities, self._stripped_loads, strict=True))
        full = {(c, load) for c, load in set(kinds) if load and c == self.ceiling * load}
        prices = [int(kind in full) for kind in kinds]
        cost = sum(load for price, (_, load) in zip(prices, kinds, strict=True) if price)
        return multiples(prices, 1 / Fraction(cost))

    def _merge_parallel_edges(self) -> None:
        if groups := parallel_orbits(self.graph):
            places = range(self.graph.order)
            self._contract(places, places, alike=groups, stripped={})

    def _strip_trees(self) -> None:
        if trees := Trees(self.graph, self.matrix):
            self._contract(trees.roots, trees.roots, alike=(), stripped=trees.loads())

    def _merge_twins(self) -> bool:
        twins, order = Twins(self.graph, self.matrix), self.graph.order
        if twins.groups:
            places = merged_places(order, twins.groups, pinned=self.matrix.sent())
            firsts = merged_places(order, twins.groups, pinned=())  # These send for their groups.
            self._contract(places, firsts, twins.alike, stripped={})
        return bool(twins.groups)

    def _contract(
        self,
        places: Sequence[int],
        sends_from: Sequence[int],
        alike: Iterable[Sequence[int]],
        stripped: Mapping[int, int],
    ) -> None:
        """Merge each vertex into the one at its place, from which it then receives and sends.

        `sends_from` may name another vertex for what it sends. Each group of orbits in `alike`
        becomes one, and the `stripped` orbits, which are given with their loads, are dropped.
        """
        graph = self.graph
        kept = [vertex for vertex, place in enumerate(places) if vertex == place]
        numbers = dict(zip(kept, range(len(kept)), strict=True))
        vertices = [numbers[place] for place in places]
        sizes = [graph.sizes[vertex] for vertex in kept]
        if not stripped:  # Twins make a larger class, but a tree is no part of its root's.
            for vertex, place in enumerate(places):
                if vertex != place:
                    sizes[vertices[vertex]] += graph.sizes[vertex]
        orbits, capacities = self._merged_orbits(alike, stripped)

        counts = defaultdict[tuple[int, int, int], int](int)
        arcs = zip(
            progress.paced(graph.tails), graph.heads, graph.orbits, graph.counts, strict=True
        )
        for tail, head, orbit, count in arcs:
            if orbits[orbit] >= 0:
                counts[vertices[tail], vertices[head], orbits[orbit]] += count
        tails, heads, of_arcs = ([arc[field] for arc in counts] for field in range(3))
        relays = [graph.relays[vertex] for vertex in kept]
        self.graph = ClassGraph(
            sizes, relays, tails, heads, of_arcs, [*counts.values()], capacities
        )
        self.matrix = self.matrix.moved([numbers[place] for place in sends_from], vertices)
        self._places = list(map(vertices.__getitem__, self._places))
        self._parts = [part if part < 0 else orbits[part] for part in self._parts]

    def _merged_orbits(
        self, alike: Iterable[Sequence[int]], stripped: Mapping[int, int]
    ) -> tuple[list[int], list[Rational | None]]:
        """For each orbit, what it is now part of; and the capacities of those that remain."""
        before = self.graph.capacities
        parts = [0] * len(before)
        for number, orbit in enumerate(stripped, len(self._stripped_loads)):
            parts[orbit] = ~number
        self._stripped_capacities += map(before.__getitem__, stripped)
        self._stripped_loads += multiples(list(stripped.values()), self.matrix.unit)

        joined = _overlapping(alike)
        numbers: dict[int, int] = {}
        capacities: list[Rational | None] = []
        for orbit, capacity in enumerate(before):
            if orbit not in stripped:
                part = parts[orbit] = numbers.setdefault(joined.get(orbit, orbit), len(numbers))
                if part == len(capacities):
                    capacities.append(capacity)
                elif capacity:  # Then the others of the part are finite too.
                    capacities[part] = capacity + (capacities[part] or 0)
        return parts, capacities


def _by_part(of_core: Sequence[Rational], of_stripped: Sequence[Rational]) -> list[Rational]:
    """Values in one list, where a part finds its own: the k-th from the end has the position ~k."""
    return [*of_core, *reversed(of_stripped)]


def _overlapping(groups: Iterable[Sequence[int]]) -> dict[int, int]:
    """For each member of a group, one member that stands for all groups that overlaps connect."""
    around = defaultdict[int, list[int]](list)
    for first, *others in groups:
        around[first] += others
        for other in others:
            around[other].append(first)
    parts = components(around, around.__getitem__)
    return {member: part[0] for part in parts for member in part}
