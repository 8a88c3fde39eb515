"""The global minimum cut of a plain graph, directed or not.

Vertex 0 is on one side. Take the other vertices in some order: the first that is on the other
side has all earlier ones against it. So the cut is the least flow from a growing set of sources to
the next vertex (Hao and Orlin's idea). On the path 0 -5- 1 -2- 2 -7- 3 the flows are 5 from {0}
to 1, then 2 from {0, 1} to 2, then 7 from {0, 1, 2} to 3, and the least is the cut.

Each flow starts from the one before and stops at the best cut so far. Taking next the vertex most
tightly attached to the sources keeps most searches local, and spares many altogether. The worst
case is n flows by shortest augmenting paths.
"""

from __future__ import annotations

from collections.abc import Collection
from heapq import heappop, heappush

from ptgl import progress
from ptgl.algorithms.solvers.network import Network

_TASK = "finding the cut"
_NO_ARC = -1


def min_cut(network: Network) -> set[int]:
    """A proper subset, not empty, with the least capacity leaving it. Needs two vertices."""
    # The best single vertex is a good first bound, and often the answer.
    leaving = [0] * network.order
    edges = zip(
        progress.paced(network.tails, _TASK), network.heads, network.capacities, strict=True
    )
    for tail, head, capacity in edges:
        if tail != head:
            leaving[tail] += capacity
            leaving[head] += 0 if network.directed else capacity
    best = min(leaving)
    side = {leaving.index(best)}
    best, far = _Sweep(network).run(range(network.order), best)
    if far:
        side = set(range(network.order)) - far
    if network.directed:  # Vertex 0 may be on the side that the arcs enter: turn them round.
        reverse = network._replace(tails=network.heads, heads=network.tails)
        _, far = _Sweep(reverse).run(range(network.order), best)
        side = far or side
    return side


def rooted_cut(network: Network, sinks: Collection[int], below: int) -> set[int]:
    """The far side of the least cut from vertex 0 to any of the sinks; empty if none is `below`.

    Of the sides that are as good for its sink, it is the smallest.
    """
    return _Sweep(network).run(sinks, below)[1]


class _Sweep:
    """The cuts that have vertex 0 on the side that the arcs leave."""

    def __init__(self, network: Network) -> None:
        self.out, self.heads, self.residual = network.arcs()
        self.capacities = self.residual.copy()
        self.is_source = [False] * network.order

    def run(self, sinks: Collection[int], best: int) -> tuple[int, set[int]]:
        """The least cut below `best` with a sink on its far side, and that side, or else none."""
        far: set[int] = set()
        attached = [0] * len(self.out)  # The capacity of the arcs from the sources to each vertex.
        waiting = {0, *sinks}
        queue = [(0, vertex) for vertex in sorted(waiting)]
        for _ in progress.paced(range(len(waiting)), _TASK):
            if best <= 0:
                break
            _, sink = heappop(queue)
            while sink not in waiting:  # It was queued again when it became more attached.
                _, sink = heappop(queue)
            waiting.remove(sink)
            if sink and attached[sink] < best:  # Else the direct arcs alone carry enough.
                value, reached = self._flow_to(sink, best)
                if value < best:
                    best, far = value, reached
            self.is_source[sink] = True
            for arc in self.out[sink]:
                head = self.heads[arc]
                if self.capacities[arc] and head in waiting:
                    attached[head] += self.capacities[arc]
                    heappush(queue, (-attached[head], head))
        return best, far

    def _flow_to(self, sink: int, enough: int) -> tuple[int, set[int]]:
        """Send flow until it is enough; if it cannot be, also return what reaches the sink.

        The search runs backwards from the sink, since sources are seldom far. It sends flow as it
        goes, which is why it is not one of `traversal`'s.
        """
        out, heads, residual, is_source = self.out, self.heads, self.residual, self.is_source
        value = 0
        while True:
            progress.check()
            onward, queue, before = {sink: _NO_ARC}, [sink], value
            horizon = len(out)  # The search takes no more vertices than this.
            for vertex in queue:
                for arc in out[vertex]:
                    inward = arc ^ 1
                    if not residual[inward]:
                        continue
                    tail = heads[arc]
                    if is_source[tail]:
                        value += self._push(inward, onward, enough - value)
                        if value == enough:
                            return value, set()
                    elif tail not in onward and len(queue) < horizon:
                        onward[tail] = inward
                        queue.append(tail)
                if value > before:  # Paths have filled, so the search tree is going stale.
                    horizon = min(horizon, 2 * len(queue))
            if value == before:
                return value, set(onward)

    def _push(self, arc: int, onward: dict[int, int], amount: int) -> int:
        """Send what fits, up to an amount, along an arc and on to the sink."""
        path = []
        while arc != _NO_ARC and amount:
            path.append(arc)
            amount = min(amount, self.residual[arc])
            arc = onward[self.heads[arc]]
        for arc in path:
            self.residual[arc] -= amount
            self.residual[arc ^ 1] += amount
        return amount
