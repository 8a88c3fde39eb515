"""The graph that gets coloured: the template, with the blocks that are too small unrolled."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum

from ptgl import limits
from ptgl.model.template import Template

Spot = tuple[int, tuple[int | None, ...]]
"""A node and a position, with None on each index that has a value for every branch."""


class Slope(IntEnum):
    UP = -1
    LEVEL = 0
    DOWN = 1
    FRESH = 2
    """Down, into an instance that no other branch uses."""


class Terrain:
    """Vertices are numbers. `arcs[slope][vertex]` are those that an edge leads to."""

    def __init__(self) -> None:
        self.spots: list[Spot] = []
        self.arcs: dict[Slope, dict[int, set[int]]] = {slope: defaultdict(set) for slope in Slope}
        self._numbers: dict[Spot, int] = {}

    def vertex(self, spot: Spot) -> int:
        if spot not in self._numbers:
            if len(self.spots) == limits.FOLD_CLASSES:
                hint = "the default method does not unroll anything"
                raise limits.exceeded(
                    "nodes after unrolling small blocks", limits.FOLD_CLASSES, hint
                )
            self._numbers[spot] = len(self.spots)
            self.spots.append(spot)
        return self._numbers[spot]

    def leading_into(self, heads: frozenset[int], slope: Slope) -> frozenset[int]:
        return frozenset(
            v for v, onward in self.arcs[slope].items() if not heads.isdisjoint(onward)
        )


def unroll(
    template: Template,
    arcs: Iterable[tuple[int, int]],
    roots: list[int],
    branches: int,
    height: int,
) -> Terrain:
    """What a tree with so many branches can reach from one instance of each of the roots.

    Those instances are the first vertices. Only `height` levels below them are ever unrolled.
    """
    successors = defaultdict(set)
    for tail, head in arcs:
        successors[tail].add(head)

    def values(count: int) -> Iterable[int | None]:
        return range(count) if count < branches else [None]

    def steps(node: int, position: tuple[int | None, ...]) -> Iterator[tuple[Slope, Spot]]:
        for head in successors[node] - {node}:
            indices = template.node_indices(head)
            if len(indices) > len(position):
                for value in values(template.indices[indices[-1]].size):
                    yield Slope.FRESH if value is None else Slope.DOWN, (head, (*position, value))
            else:
                yield Slope(len(indices) - len(position)), (head, position[: len(indices)])

    terrain, done = Terrain(), 0
    for root in roots:
        terrain.vertex((root, tuple(next(iter(values(count))) for count in template.shape(root))))
    for _ in range(height):
        reached = len(terrain.spots)
        for vertex in range(done, reached):
            for slope, spot in steps(*terrain.spots[vertex]):
                terrain.arcs[slope][vertex].add(terrain.vertex(spot))
        done = reached
    return terrain


def without_copies(template: Template, avoided: int) -> Terrain:
    """One vertex for each node, and no arc at one of them.

    Paths that end in one instance cannot part into two instances of a block and meet again.
    """
    terrain = Terrain()
    for node in range(len(template.nodes)):
        terrain.vertex((node, ()))
    for tail, head, *_ in template.edges:
        if tail != head and avoided not in (tail, head):
            slope = Slope(len(template.node_indices(head)) - len(template.node_indices(tail)))
            terrain.arcs[slope][tail].add(head)
    return terrain
