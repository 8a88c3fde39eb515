"""What a pattern's cycles demand of the graph, long before a search comes to close them.

In a cycle a, b, c, d, e whose vertices are placed in that order, b's image needs a walk of 4 edges
back to a's. On an even torus there is none, so the search stops at b instead of trying every path
of 4 edges.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from itertools import count
from typing import NamedTuple

from ptgl.algorithms import traversal
from ptgl.algorithms.patterns.subgraphs.pattern import PatternGraph
from ptgl.algorithms.patterns.walks import Heading

_MOST_PATHS = 4
"""For each heading. More would cost time at every step, and seldom rule out more."""


class ClosingPath(NamedTuple):
    """A path in the pattern from a vertex that is placed, through some that are not."""

    start: int
    heading: Heading
    length: int


def closing_paths(
    pattern: PatternGraph, vertex: int, placed: Container[int]
) -> Iterator[ClosingPath]:
    """The shortest paths of three edges or more from placed vertices to the next one."""
    headings = list(Heading) if pattern.directed else [Heading.EITHER]
    for heading in headings:

        def towards_start(here: int, heading: Heading = heading) -> Iterator[int]:
            for forward in heading.value:
                around = pattern.around(here, not forward)
                # The search itself checks the edges from the vertex to placed ones.
                yield from (v for v in around if here != vertex or v not in placed)

        for length, layer in zip(count(), traversal.layers([vertex], towards_start)):
            if starts := [v for v in layer if v in placed]:
                if length > 2:
                    yield from (ClosingPath(v, heading, length) for v in starts[:_MOST_PATHS])
                break


def odd_cycle(pattern: PatternGraph) -> list[int]:
    """A short cycle of odd length, with directions ignored, or nothing if there is none."""
    cycles = []
    for part in traversal.components(range(len(pattern.names)), pattern.neighbours):
        parents = traversal.search_tree(part[:1], pattern.neighbours)
        depths = traversal.distances(part[:1], pattern.neighbours)
        for one in part:
            # An edge within a layer closes an odd cycle with the two paths up to where they meet.
            two = next((v for v in pattern.neighbours(one) if depths[v] == depths[one]), None)
            if two is not None:
                left, right = (traversal.path_to(parents, end) for end in (one, two))
                shared = sum(a == b for a, b in zip(left, right, strict=True))
                cycles.append(left[shared - 1 :] + right[shared:][::-1])
    return min(cycles, key=len, default=[])
