"""The traffic along one dimension alone, whose rate is an upper bound on that of the whole.

Let all edges but those of one dimension have no limit. Whatever they connect then shrinks to one
vertex, and a torus becomes a single ring whose edges are whole layers of cables:

    0 - 1 - 2 - 3 - (0)
    |   |   |   |           becomes        a = b = c = d = (a)
    4 - 5 - 6 - 7 - (4)

That graph is small enough for the linear program. Its prices are a bound on the whole, and are the
best ones wherever the other dimensions have the room to spread the traffic over each layer.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.algorithms.traversal import adjacency, components
from ptgl.exact import Rational, common_measure

_LEAST_SHRINKING = 2  # A projection that has more than half of the vertices is not worth solving.


class Projection(NamedTuple):
    graph: ClassGraph
    matrix: DemandMatrix
    orbits: Sequence[int | None]
    """For each orbit of the whole, its number here, if it is left."""

    def whole_prices(self, gains: Sequence[Rational]) -> tuple[list[int], Fraction]:
        """A whole price for each orbit of the whole, and what all demands pay at least at those."""
        unit = common_measure(gains)
        prices = [0 if orbit is None else int(gains[orbit] / unit) for orbit in self.orbits]
        return prices, 1 / unit


def projections(
    graph: ClassGraph, matrix: DemandMatrix, dimensions: Sequence[int | None]
) -> Iterator[Projection]:
    """Those that are small and have any traffic, given the dimension of each orbit."""
    for dimension in sorted({own for own in dimensions if own is not None}):
        places = _places(graph, [own != dimension for own in dimensions])
        order = max(places) + 1
        if order * _LEAST_SHRINKING > graph.order:
            continue
        moved = matrix.moved(places, places)
        if not moved.is_empty:
            yield _projection(graph, moved, places, order)


def _places(graph: ClassGraph, is_free: Sequence[bool]) -> list[int]:
    """For each vertex, the number of its component in the graph of the free orbits."""
    free = [arc for arc, orbit in enumerate(graph.orbits) if is_free[orbit]]
    tails, heads = [graph.tails[arc] for arc in free], [graph.heads[arc] for arc in free]
    around = adjacency(graph.order, tails, heads, directed=False)
    places = [0] * graph.order
    for number, part in enumerate(components(range(graph.order), around.__getitem__)):
        for vertex in part:
            places[vertex] = number
    return places


def _projection(
    graph: ClassGraph, matrix: DemandMatrix, places: Sequence[int], order: int
) -> Projection:
    numbers: dict[int, int] = {}
    arcs: dict[tuple[int, int, int], None] = {}
    for tail, head, orbit in zip(graph.tails, graph.heads, graph.orbits, strict=True):
        if places[tail] != places[head]:
            arcs[places[tail], places[head], numbers.setdefault(orbit, len(numbers))] = None
    tails, heads, orbits = zip(*arcs, strict=True)
    capacities = [graph.capacities[orbit] for orbit in numbers]
    sizes, relays, counts = [1] * order, [True] * order, [1] * len(arcs)
    small = ClassGraph(sizes, relays, tails, heads, orbits, counts, capacities)
    return Projection(small, matrix, list(map(numbers.get, range(len(graph.capacities)))))
