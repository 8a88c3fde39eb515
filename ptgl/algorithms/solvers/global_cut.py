"""The global minimum cut of a plain graph, directed or not.

Vertex 0 is on one side. Take the other vertices in some order: the first that is on the other
side has all earlier ones against it. So the cut is the least flow from a growing set of sources to
the next vertex (Hao and Orlin's idea). Each flow starts from the one before and stops at the best
cut so far. Taking next the vertex most tightly attached to the sources keeps most searches local,
and spares many altogether. The worst case is n flows by shortest augmenting paths.
"""

from __future__ import annotations

from heapq import heappop, heappush

from ptgl.algorithms.solvers.network import Network


def min_cut(network: Network) -> set[int]:
    """A proper subset, not empty, with the least capacity leaving it. Needs two vertices."""
    leaving = [0] * network.order
    for tail, head, capacity in zip(*network[1:4], strict=True):
        if tail != head:
            leaving[tail] += capacity
            leaving[head] += 0 if network.directed else capacity
    best = min(leaving)
    side = {leaving.index(best)}
    best, far = _Sweep(network).run(best)
    if far:
        side = set(range(network.order)) - far
    if network.directed:
        _, far = _Sweep(network._replace(tails=network.heads, heads=network.tails)).run(best)
        side = far or side
    return side


class _Sweep:
    """The cuts that have vertex 0 on the side that the arcs leave."""

    def __init__(self, network: Network) -> None:
        self.out, self.heads, self.spare = network.arcs()
        self.capacities = self.spare.copy()
        self.is_source = [False] * network.order

    def run(self, best: int) -> tuple[int, set[int]]:
        """The least cut below `best` and its far side, or else `best` and nothing."""
        far: set[int] = set()
        attached = [0] * len(self.out)
        queue = [(0, vertex) for vertex in range(len(self.out))]
        while queue and best:
            _, sink = heappop(queue)
            if self.is_source[sink]:
                continue
            if sink and attached[sink] < best:
                value, reached = self._flow_to(sink, best)
                if value < best:
                    best, far = value, reached
            self.is_source[sink] = True
            for arc in self.out[sink]:
                head = self.heads[arc]
                if self.capacities[arc] and not self.is_source[head]:
                    attached[head] += self.capacities[arc]
                    heappush(queue, (-attached[head], head))
        return best, far

    def _flow_to(self, sink: int, enough: int) -> tuple[int, set[int]]:
        """Send flow until it is enough; if it cannot be, also return what reaches the sink."""
        out, heads, spare, is_source = self.out, self.heads, self.spare, self.is_source
        value = 0
        while True:
            onward, queue, before = {sink: -1}, [sink], value
            horizon = len(out)
            for vertex in queue:
                for arc in out[vertex]:
                    if not spare[arc ^ 1]:
                        continue
                    tail = heads[arc]
                    if is_source[tail]:
                        value += self._push(arc ^ 1, onward, enough - value)
                        if value == enough:
                            return value, set()
                    elif tail not in onward and len(queue) < horizon:
                        onward[tail] = arc ^ 1
                        queue.append(tail)
                if value > before:  # Paths have filled, so the search tree is going stale.
                    horizon = min(horizon, 2 * len(queue))
            if value == before:
                return value, set(onward)

    def _push(self, arc: int, onward: dict[int, int], amount: int) -> int:
        """Send what fits, up to an amount, along an arc and on to the sink."""
        path = []
        while arc >= 0 and amount:
            path.append(arc)
            amount = min(amount, self.spare[arc])
            arc = onward[self.heads[arc]]
        for arc in path:
            self.spare[arc] -= amount
            self.spare[arc ^ 1] += amount
        return amount
