"""The host graph, which gets coloured: the template, with the blocks that are too small unrolled.

For a tree with 3 leaves, `repeat 2 < node a; repeat 9 < node b > >` has the vertices `a[0]`,
`a[1]`, `b[0,None]` and `b[1,None]`. Branches compete for the two instances of `a`, but under each
there are enough of `b` for all.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum

from ptgl import limits, progress
from ptgl.algorithms import traversal
from ptgl.model.template import Template

Copy = tuple[int, tuple[int | None, ...]]
"""A node and a position, with None on each index that has a value for every branch."""


class Direction(IntEnum):
    """How an edge changes the level of nesting. Only `FRESH` is not the difference itself."""

    UP = -1
    LEVEL = 0
    DOWN = 1
    FRESH = 2
    """Down, into an instance that no other branch uses."""


class Host:
    """Vertices are numbers. `arcs[direction][vertex]` are those that an edge leads to."""

    def __init__(self) -> None:
        self.copies: list[Copy] = []
        self.arcs: dict[Direction, dict[int, set[int]]] = {
            direction: defaultdict(set) for direction in Direction
        }
        self._numbers: dict[Copy, int] = {}

    def vertex(self, copy: Copy) -> int:
        if copy not in self._numbers:
            if len(self.copies) == limits.FOLD_CLASSES:
                hint = "the default method does not unroll anything"
                what = "nodes after unrolling small blocks"
                raise limits.exceeded(what, limits.FOLD_CLASSES, hint)
            self._numbers[copy] = len(self.copies)
            self.copies.append(copy)
        return self._numbers[copy]

    def leading_into(self, heads: frozenset[int], direction: Direction) -> frozenset[int]:
        """The vertices that have an arc in one direction to any of some heads."""
        progress.check()
        return frozenset(
            v for v, onward in self.arcs[direction].items() if not heads.isdisjoint(onward)
        )


def unroll(
    template: Template,
    arcs: Iterable[tuple[int, int]],
    roots: list[int],
    branches: int,
    height: int,
) -> Host:
    """What a tree with so many branches can reach from one instance of each of the roots.

    Those instances are the first vertices. Only `height` levels below them are ever unrolled.
    """
    successors = defaultdict(set)
    for tail, head in arcs:
        successors[tail].add(head)

    def values(count: int) -> Iterable[int | None]:
        return range(count) if count < branches else [None]

    def steps(node: int, position: tuple[int | None, ...]) -> Iterator[tuple[Direction, Copy]]:
        for head in successors[node] - {node}:
            indices = template.node_indices(head)
            if len(indices) > len(position):
                for value in values(template.indices[indices[-1]].size):
                    direction = Direction.FRESH if value is None else Direction.DOWN
                    yield direction, (head, (*position, value))
            else:
                yield Direction(len(indices) - len(position)), (head, position[: len(indices)])

    def heads(vertex: int) -> Iterator[int]:
        """Also adds the arcs, so the search below builds the host as far as it goes."""
        for direction, copy in steps(*host.copies[vertex]):
            head = host.vertex(copy)
            host.arcs[direction][vertex].add(head)
            yield head

    host = Host()
    for root in progress.paced(roots, "unrolling"):
        host.vertex((root, tuple(next(iter(values(count))) for count in template.shape(root))))
    for depth, _ in enumerate(traversal.layers(range(len(roots)), heads)):
        if depth == height:
            break
    return host


def without_copies(template: Template, avoided: int) -> Host:
    """One vertex for each node, and no arc at one of them.

    Paths that end in one instance cannot part into two instances of a block and meet again.
    """
    host = Host()
    for node in range(len(template.nodes)):
        host.vertex((node, ()))
    for tail, head, *_ in progress.paced(template.edges, "reading the edges"):
        if tail != head and avoided not in (tail, head):
            descent = len(template.node_indices(head)) - len(template.node_indices(tail))
            host.arcs[Direction(descent)][tail].add(head)
    return host
