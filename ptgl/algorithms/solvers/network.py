"""What the solvers take and give: a network with whole capacities, and a flow in it."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple, cast

from ptgl import progress
from ptgl.algorithms.traversal import adjacency
from ptgl.exact import Weight
from ptgl.model.columns import Column, is_whole


class Network(NamedTuple):
    """Vertices 0 to `order`, and edges with parallels and loops allowed."""

    order: int
    tails: Column
    heads: Column
    capacities: Column
    directed: bool

    @classmethod
    def scaled(
        cls, order: int, tails: Column, heads: Column, weights: Sequence[Weight], directed: bool
    ) -> tuple[Network, int]:
        """A network, and the factor that made its weights whole."""
        capacities, factor = whole_multiples(weights)
        return cls(order, tails, heads, capacities, directed), factor

    def arcs(self) -> tuple[list[list[int]], list[int], list[int]]:
        """The residual graph of no flow: the arcs out of each vertex, their heads and capacities.

        Edge `e` gives the arc `2*e` along it and `2*e + 1` against it. The two differ in the last
        bit only, so `arc ^ 1` is the reverse of an arc, and `heads[arc ^ 1]` is its tail.
        """
        count = 2 * len(self.tails)
        tails, heads, residual = [0] * count, [0] * count, [0] * count
        tails[::2] = heads[1::2] = self.tails
        heads[::2] = tails[1::2] = self.heads
        residual[::2] = self.capacities
        if not self.directed:
            residual[1::2] = self.capacities
        return adjacency(self.order, tails, range(count), directed=True), heads, residual


class Residual(NamedTuple):
    flows: Column
    """The flow on each edge; negative if it runs against an undirected one."""
    source_side: set[int]
    """The vertices that more flow could reach: the minimum cut nearest the source."""


def whole_multiples(weights: Sequence[Weight]) -> tuple[Column, int]:
    """The weights times the least factor that makes them whole, and that factor.

    Infinity becomes more than all finite weights together: 1/2, 2/3, inf give 3, 4, 8 and 6.
    """
    if is_whole(weights):
        return cast(Column, weights), 1
    factor = lcm(*{w.denominator for w in progress.paced(weights) if not isinstance(w, float)})
    whole = [
        None if isinstance(weight, float) else weight.numerator * (factor // weight.denominator)
        for weight in progress.paced(weights)
    ]
    infinite = sum(filter(None, whole)) + 1
    return [infinite if weight is None else weight for weight in whole], factor
