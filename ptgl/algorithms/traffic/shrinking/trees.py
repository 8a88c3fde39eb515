"""Trees that hang off the rest of a graph. Their traffic has no choice of path.

A vertex with a single neighbour lies on nobody else's path, and all that it sends or receives
crosses the edge to that neighbour. So that edge's load is known, the vertex can be *stripped*, and
its neighbour sends and receives in its place. The neighbour may then be stripped in turn. With
3, 2 and 1 hosts under the leaves a, b and c of one root, each sending 1 to every other:

    stripped     load each way
    a host       1 * 5
    a, b, c      3 * 3,  2 * 4,  1 * 5         and the root alone is left
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.graph import ClassGraph


class _Stem(NamedTuple):
    """How a stripped vertex hung off its parent. A direction that has no arc has no orbit."""

    parent: int
    up: int | None
    down: int | None


class Trees:
    """`roots` has, for each vertex, the one that is left in its place, which may be itself."""

    def __init__(self, graph: ClassGraph, matrix: DemandMatrix) -> None:
        self._graph, self._matrix = graph, matrix
        self._stems: dict[int, _Stem] = {}
        """In the order of stripping, so a vertex comes before its parent."""
        self._strip()
        self.roots = list(range(graph.order))
        for vertex, stem in reversed(self._stems.items()):
            self.roots[vertex] = self.roots[stem.parent]

    def __bool__(self) -> bool:
        return bool(self._stems)

    def loads(self) -> dict[int, int]:
        """What each orbit of the trees carries, in the units of the demands."""
        stems, loads = self._stems, defaultdict[int | None, int](int)
        ranks = {vertex: rank for rank, vertex in enumerate(stems)}
        for senders, receivers in self._matrix.exchanges:
            for vertex, leaving, entering in self._crossing(senders, receivers, ranks):
                loads[stems[vertex].up] += leaving
                loads[stems[vertex].down] += entering
        last = len(ranks)
        for (tail, head), amount in progress.paced(self._matrix.pairs.items()):
            # The end that was stripped first climbs, until they meet or both are at a root.
            while tail != head and (tail in ranks or head in ranks):
                if ranks.get(tail, last) < ranks.get(head, last):
                    tail, orbit, _ = stems[tail]
                else:
                    head, _, orbit = stems[head]
                loads[orbit] += amount
        orbits = (orbit for stem in stems.values() for orbit in (stem.up, stem.down))
        return {orbit: loads[orbit] for orbit in orbits if orbit is not None}

    def _crossing(
        self, senders: Mapping[int, int], receivers: Mapping[int, int], ranks: Mapping[int, int]
    ) -> Iterator[tuple[int, int, int]]:
        """Each stripped vertex, with how much of one exchange leaves and enters its subtree."""
        all_sent, all_received = sum(senders.values()), sum(receivers.values())
        sent, received = defaultdict(int, senders), defaultdict(int, receivers)
        queued = {vertex for vertex in (*senders, *receivers) if vertex in ranks}
        queue = [(ranks[vertex], vertex) for vertex in queued]
        heapify(queue)
        while queue:
            progress.step()
            _, vertex = heappop(queue)
            out, into = sent[vertex], received[vertex]
            yield vertex, out * (all_received - into), into * (all_sent - out)
            parent = self._stems[vertex].parent
            sent[parent] += out
            received[parent] += into
            if parent in ranks and parent not in queued:
                queued.add(parent)
                heappush(queue, (ranks[parent], parent))

    def _strip(self) -> None:
        """Find the stems. An orbit's arcs go together or not at all, so that its load is known."""
        graph = self._graph
        neighbours: list[set[int]] = [set() for _ in graph.sizes]
        for tail, head in zip(progress.paced(graph.tails), graph.heads, strict=True):
            neighbours[tail].add(head)
            neighbours[head].add(tail)
        queue = [vertex for vertex, around in enumerate(neighbours) if len(around) == 1]
        if not queue:
            return
        ends = list(zip(graph.tails, graph.heads, strict=True))
        orbit_of, parallel = dict(zip(ends, graph.orbits, strict=True)), Counter(ends)
        in_orbit = Counter(graph.orbits)
        sends, receives = set(self._matrix.sent()), set(self._matrix.received())
        waiting = defaultdict[tuple[int | None, int | None], dict[int, _Stem]](dict)
        """By their two orbits, the vertices that can go as soon as no other arcs share those."""
        for vertex in queue:
            progress.step()
            if len(neighbours[vertex]) != 1:
                continue
            (parent,) = neighbours[vertex]
            up, down = orbit_of.get((vertex, parent)), orbit_of.get((parent, vertex))
            is_cut_off = (up is None and vertex in sends) or (down is None and vertex in receives)
            has_choice = parallel[vertex, parent] > 1 or parallel[parent, vertex] > 1
            # Of two vertices that have only each other, the second stays.
            is_last = len(neighbours[parent]) == 1 and (
                parent in waiting[up, down] or parent in waiting[down, up]
            )
            if is_cut_off or has_choice or is_last or not graph.relays[parent]:
                continue
            waiting[up, down][vertex] = _Stem(parent, up, down)
            arcs = len(waiting[up, down]) * (2 if up == down else 1)
            if any(orbit is not None and in_orbit[orbit] != arcs for orbit in (up, down)):
                continue
            for child, stem in waiting.pop((up, down)).items():
                self._stems[child] = stem
                neighbours[stem.parent].remove(child)
                for side in (sends, receives):
                    if child in side:
                        side.add(stem.parent)
                if len(neighbours[stem.parent]) == 1:
                    queue.append(stem.parent)
