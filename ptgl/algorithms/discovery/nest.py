"""Pure nesting as a search finds it: a tree of repeated parts, each made of the graph's vertices.

The star with the hub 0 and the leaves 1, 2, 3 is a nest that owns 0 and repeats a nest that owns 1:

    Nest([0], [RepeatedNest(Nest([1], []), copies=[{1: 2}, {1: 3}])])
"""

from __future__ import annotations

from typing import NamedTuple

from ptgl.algorithms.discovery.layout import Layout, UnnamedIndex
from ptgl.model.selection import Instance


class Nest(NamedTuple):
    """One instance of a block: its own vertices, and the repeated parts inside it."""

    own: list[int]
    repeats: list[RepeatedNest]

    @property
    def size(self) -> int:
        """The number of nodes in its template."""
        return len(self.own) + sum(repeat.first.size for repeat in self.repeats)

    def layout(self) -> Layout:
        """Each repeat becomes an index, and each vertex of its first copy a node."""
        axes: list[UnnamedIndex] = []
        nodes: list[tuple[int, ...]] = []

        def place(nest: Nest, around: tuple[int, ...]) -> list[tuple[int, Instance]]:
            """Each vertex of a nest that lies in some indices, with its instance within it."""
            placed = [(vertex, Instance(node)) for node, vertex in enumerate(nest.own, len(nodes))]
            nodes.extend([around] * len(nest.own))
            for first, copies in nest.repeats:
                axes.append(UnnamedIndex(len(copies) + 1))
                within = place(first, (*around, len(axes) - 1))
                for value, copy in enumerate([{}, *copies]):
                    placed += [
                        (copy.get(v, v), Instance(node, (value, *at))) for v, (node, at) in within
                    ]
            return placed

        return Layout(axes, nodes, [instance for _, instance in sorted(place(self, ()))])


class RepeatedNest(NamedTuple):
    first: Nest
    copies: list[dict[int, int]]
    """For each further instance, where the vertices of the first lie in it."""
