"""The network as the traffic engine sees it: classes of instances, and capacities on orbits.

A written-out graph has a vertex for each node and an orbit for each direction of an edge. With
symmetry it is far smaller. Pinning one of 8 leaves under 4 spines, with edges of weight 10, gives:

    vertex      size        arc                   edges    orbit
    leaf[0]       1         leaf[0]  -> spine       4       up       capacity 320
    leaf[1:]      7         leaf[1:] -> spine      28       up
    spine         4         spine -> leaf[0]        4       down     capacity 320
                            spine -> leaf[1:]      28       down
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ptgl.exact import Rational


class NoPathError(Exception):
    """Nothing leads from the vertex of a sender to that of one of its receivers."""

    def __init__(self, sender: int, receiver: int) -> None:
        super().__init__(sender, receiver)
        self.sender, self.receiver = sender, receiver


class ClassGraph(NamedTuple):
    """Vertices, arcs and orbits are each numbered from 0. An arc joins two different vertices."""

    sizes: Sequence[int]
    """For each vertex, the number of instances in its class."""
    relays: Sequence[bool]
    """For each vertex, whether it passes on the traffic of others."""
    tails: Sequence[int]
    heads: Sequence[int]
    orbits: Sequence[int]
    counts: Sequence[int]
    """For each arc, the number of edges that it stands for."""
    capacities: Sequence[Rational | None]
    """For each orbit, what all its arcs can carry together. It is above 0, or None for no limit."""
    dimensions: Sequence[int | None] = ()
    """If known: for each orbit, the index along which its edges run, as those of a ring do."""

    @property
    def order(self) -> int:
        return len(self.sizes)

    def reversed(self) -> ClassGraph:
        return self._replace(tails=self.heads, heads=self.tails)

    def is_reversible(self) -> bool:
        """Whether each arc has one in the other direction in its own orbit."""
        arcs = set(zip(self.tails, self.heads, self.orbits, strict=True))
        return arcs.issuperset(zip(self.heads, self.tails, self.orbits, strict=True))

    def arcs_by_orbit(self) -> list[list[int]]:
        return _grouped(self.orbits, len(self.capacities))

    def arcs_by_tail(self) -> list[list[int]]:
        return _grouped(self.tails, self.order)

    def arcs_by_head(self) -> list[list[int]]:
        return _grouped(self.heads, self.order)


def _grouped(owners: Sequence[int], groups: int) -> list[list[int]]:
    found: list[list[int]] = [[] for _ in range(groups)]
    for arc, owner in enumerate(owners):
        found[owner].append(arc)
    return found
