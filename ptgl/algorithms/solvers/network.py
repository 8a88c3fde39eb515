"""What the solvers take and give."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

from ptgl.exact import Weight


class Network(NamedTuple):
    """Vertices 0 to `order`, and edges with parallels and loops allowed."""

    order: int
    tails: Sequence[int]
    heads: Sequence[int]
    capacities: Sequence[int]
    directed: bool

    @classmethod
    def scaled(
        cls,
        order: int,
        tails: Sequence[int],
        heads: Sequence[int],
        weights: Sequence[Weight],
        directed: bool,
    ) -> tuple[Network, int]:
        """A network, and the factor that made its weights whole.

        An infinite weight becomes more than all finite ones together.
        """
        whole = [weight for weight in weights if type(weight) is int]
        if len(whole) == len(weights):
            return cls(order, tails, heads, whole, directed), 1
        factor = lcm(*{w.denominator for w in weights if not isinstance(w, float)})
        whole = [
            -1 if isinstance(w, float) else w.numerator * (factor // w.denominator) for w in weights
        ]
        infinite = sum(capacity for capacity in whole if capacity > 0) + 1
        return cls(order, tails, heads, [infinite if c < 0 else c for c in whole], directed), factor

    def arcs(self) -> tuple[list[list[int]], list[int], list[int]]:
        """The arcs out of each vertex, and each arc's head and capacity.

        Arc `2*e` runs along edge `e` and arc `2*e + 1` against it, so `arc ^ 1` is the reverse.
        """
        heads, spare = [0] * (2 * len(self.tails)), [0] * (2 * len(self.tails))
        heads[::2], heads[1::2], spare[::2] = self.heads, self.tails, self.capacities
        if not self.directed:
            spare[1::2] = self.capacities
        out: list[list[int]] = [[] for _ in range(self.order)]
        for arc, head in enumerate(heads):
            if head != heads[arc ^ 1]:
                out[head].append(arc ^ 1)
        return out, heads, spare


class Residual(NamedTuple):
    flows: list[int]
    """The flow on each edge; negative if it runs against an undirected one."""
    source_side: set[int]
    """The vertices that more flow could reach: the minimum cut nearest the source."""
