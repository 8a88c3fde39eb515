"""Taking a graph with formulas on its arcs apart in series and in parallel.

This is what keeps k independent bottlenecks a sum of k minima instead of 2^k terms. Only a part
that comes apart no further goes to the lower envelope.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ptgl.algorithms import solvers
from ptgl.algorithms.formulas.envelope import lower_envelope
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.trees import ZERO, Leaf, Tree, minimum, total
from ptgl.algorithms.solvers.global_cut import min_cut
from ptgl.progress import Monitor

Arc = tuple[int, int, Tree]


def least_separation(
    arcs: Iterable[Arc], source: int, sink: int, region: Region, monitor: Monitor
) -> Tree:
    """The minimum cut between two vertices."""
    graph = _Graph((a for a in arcs if a[1] != source and a[0] != sink), region, monitor)
    graph.keep(graph.reach(source, graph.out) & graph.reach(sink, graph.into))
    for vertex in graph.thin_vertices({source, sink}):
        graph.bypass(vertex)
    parts = [graph.out[source].get(sink, ZERO)]
    for inside in graph.components({source, sink}):
        stages = list(graph.stages(inside, source, sink))
        if len(stages) > 1:
            in_series = (least_separation(*stage, region, monitor) for stage in stages)
            parts.append(minimum(in_series, region))
        elif stages:
            numbers = {vertex: number for number, vertex in enumerate([source, sink, *inside])}
            core = [(numbers[tail], numbers[head], term) for tail, head, term in stages[0][0]]
            parts.append(
                lower_envelope(
                    core,
                    len(numbers),
                    lambda n: solvers.max_flow(n, 0, 1).source_side,
                    region,
                    monitor,
                )
            )
    return total(parts)


def least_cut(arcs: Iterable[Arc], order: int, region: Region, monitor: Monitor) -> Tree:
    """The global minimum cut of a graph on the vertices from 0 to `order`."""
    graph, left = _Graph(arcs, region, monitor), set(range(order))
    options = []
    for vertex in graph.thin_vertices(set(), left):
        if len(left) > 1:  # Either the vertex is a side by itself, or it follows a neighbour.
            options += [total(graph.out[vertex].values()), total(graph.into[vertex].values())]
            left.remove(vertex)
            graph.bypass(vertex)
    if len(left) > 1:
        numbers = {vertex: number for number, vertex in enumerate(left)}
        core = [(numbers[tail], numbers[head], term) for tail, head, term in graph.arcs(left)]
        options.append(lower_envelope(core, len(left), min_cut, region, monitor))
    return minimum(options, region)


class _Graph:
    """Arcs with the same ends are one arc. An undirected edge is an arc each way."""

    def __init__(self, arcs: Iterable[Arc], region: Region, monitor: Monitor) -> None:
        self.region, self.monitor = region, monitor
        self.out: dict[int, dict[int, Tree]] = defaultdict(dict)
        self.into: dict[int, dict[int, Tree]] = defaultdict(dict)
        parallel = defaultdict(list)
        for tail, head, term in arcs:
            parallel[tail, head].append(term)
        for (tail, head), terms in parallel.items():
            self.add(tail, head, total(terms))

    def add(self, tail: int, head: int, term: Tree) -> None:
        if tail != head and not (isinstance(term, Leaf) and not term.value):
            merged = total([self.out[tail].get(head, ZERO), term])
            self.out[tail][head] = self.into[head][tail] = merged

    def remove(self, vertex: int) -> None:
        for head in self.out.pop(vertex, {}):
            del self.into[head][vertex]
        for tail in self.into.pop(vertex, {}):
            del self.out[tail][vertex]

    def keep(self, vertices: set[int]) -> None:
        for vertex in {*self.out, *self.into} - vertices:
            self.remove(vertex)

    def bypass(self, vertex: int) -> None:
        """Replace a vertex that has two neighbours at most by arcs between those."""
        self.monitor.step("reducing")
        for tail, first in self.into[vertex].items():
            for head, second in self.out[vertex].items():
                if tail != head:
                    self.add(tail, head, minimum([first, second], self.region))
        self.remove(vertex)

    def around(self, vertex: int) -> set[int]:
        return {*self.out[vertex], *self.into[vertex]}

    def thin_vertices(self, spared: set[int], among: Iterable[int] = ()) -> Iterator[int]:
        """Each vertex that has, or comes to have as others are bypassed, two neighbours at most."""
        pending, done = sorted({*self.out, *self.into, *among}), set(spared)
        while pending:
            vertex = pending.pop()
            if vertex not in done and max(len(self.out[vertex]), len(self.into[vertex])) < 3:
                around = self.around(vertex)
                if len(around) < 3:
                    done.add(vertex)
                    pending += around
                    yield vertex

    def arcs(self, among: set[int]) -> list[Arc]:
        return [
            (t, h, term) for t in sorted(among) for h, term in self.out[t].items() if h in among
        ]

    def reach(self, start: int, steps: dict[int, dict[int, Tree]]) -> set[int]:
        found, queue = {start}, [start]
        for vertex in queue:
            queue += steps[vertex].keys() - found
            found.update(steps[vertex])
        return found

    def components(self, without: set[int]) -> Iterator[set[int]]:
        left = {*self.out, *self.into} - without
        while left:
            queue = [min(left)]
            left.remove(queue[0])
            for vertex in queue:
                fresh = self.around(vertex) & left
                left -= fresh
                queue += fresh
            yield set(queue)

    def stages(
        self, inside: set[int], source: int, sink: int
    ) -> Iterator[tuple[list[Arc], int, int]]:
        """One component between source and sink, split at each vertex that all paths go through.

        Those vertices lie on any one path: they are where no detour from earlier on passes by.
        """

        def around(vertex: int) -> set[int]:
            return self.around(vertex) & inside if vertex in (source, sink) else self.around(vertex)

        onward, queue = {sink: sink}, [sink]
        for vertex in queue:
            fresh = around(vertex) - onward.keys()
            onward |= dict.fromkeys(fresh, vertex)
            queue += fresh
        if source not in onward:
            return
        path = [source]
        while path[-1] != sink:
            path.append(onward[path[-1]])
        place = {vertex: at for at, vertex in enumerate(path)}
        start, members, seen, furthest = source, set[int](), set(path), 0
        for at, (here, following) in enumerate(pairwise(path)):
            queue = [here]
            for vertex in queue:
                furthest = max(furthest, *(place.get(other, 0) for other in around(vertex)))
                queue += around(vertex) - seen
                seen.update(around(vertex))
            members.update(queue)
            if furthest == at + 1:
                arcs = self.arcs(members | {following})
                yield [arc for arc in arcs if arc[:2] != (source, sink)], start, following
                start, members = following, set()
