"""Paths of bounded length that share only their ends (section 6.4 of the paper, for any graph)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ptgl.algorithms.patterns.guide import Guide
from ptgl.algorithms.patterns.lazy import LazyGraph
from ptgl.algorithms.patterns.pattern import too_large
from ptgl.model.selection import Instance
from ptgl.model.template import Template
from ptgl.progress import Monitor

Paths = list[list[Instance]]


class Demand(NamedTuple):
    """So many paths, of exactly or at most so many edges."""

    paths: int
    length: int
    exact: bool


def direct_edges(template: Template, source: Instance, target: Instance, demand: Demand) -> int:
    """How many of the paths can be single edges. Each parallel edge is a path."""
    if demand.exact and demand.length > 1:
        return 0
    found = 0
    for edge in template.edges:
        found += template.connects(edge, *source, *target)
        if not template.directed and not template.is_clique(edge):
            found += template.connects(edge, *target, *source)
    return min(found, demand.paths)


class _Frame(NamedTuple):
    done: Paths
    path: list[Instance]
    options: Iterator[Instance]
    """The ways to go on with the path."""
    starts: int
    finishes: int
    """Like `starts` for the source: how many of the target's neighbours are free, at most."""


class PathFinder:
    """Builds the paths one after another, with their first inner instances in rising order."""

    def __init__(self, template: Template, demand: Demand, limit: int, monitor: Monitor) -> None:
        self.graph, self.limit, self.monitor = LazyGraph(template), limit, monitor
        self.demand = demand._replace(length=min(demand.length, template.node_total))
        self.longest = min(self.demand.length, limit)
        self.most_inner = min(demand.paths * self.longest, limit)

    def find(self, source: Instance, target: Instance) -> Paths | None:
        template, demand = self.graph.template, self.demand
        direct = [[source, target]] * direct_edges(template, source, target, demand)
        wanted = demand.paths - len(direct)
        if not wanted:
            return direct
        least_inner = wanted * (demand.length - 1 if demand.exact else 1)
        if demand.length == 1 or least_inner > template.node_total - 2:
            return None
        if (
            min(self.graph.degree(source.node, True), self.graph.degree(target.node, False))
            < wanted
        ):
            return None
        guide = Guide(self.graph, target, source, self.longest)
        lengths = self._lengths(0) & ~3
        possible = guide.lengths(source) & lengths and guide.admits(wanted, lengths)
        if possible and least_inner + 2 > self.limit:
            raise too_large(self.limit)
        found = self._search(guide, source, target, wanted) if possible else None
        # Only lengths up to the limit were tried, but more would not help a flow that fell short.
        settled = not (possible or demand.exact) and guide.spans_all_classes(self.longest)
        if found is None and self.longest < demand.length and not settled:
            raise too_large(self.limit)
        return found and direct + found

    def sources(self, target: Instance) -> list[int]:
        """The nodes with an instance that has the paths to a target."""
        guide = Guide(self.graph, target, None, self.longest)
        lengths = self._lengths(0) if self.longest == self.demand.length else -1
        found = []
        for node in range(len(self.graph.template.nodes)):
            self.monitor.step("searching")
            self.graph.clear()
            self.graph.take(target)
            starts = list(self.graph.anywhere(node, self.most_inner + 1))
            if any(
                (guide.lengths(s) & lengths or lengths < 0) and self.find(s, target) for s in starts
            ):
                found.append(node)
        return found

    def _lengths(self, done: int) -> int:
        """As bits: how many more edges a path may have after so many."""
        return 1 << self.longest - done if self.demand.exact else (2 << self.longest - done) - 1

    def _search(
        self, guide: Guide, source: Instance, target: Instance, wanted: int
    ) -> Paths | None:
        graph = self.graph
        graph.clear()
        graph.take(source)
        graph.take(target)
        stack = [_Frame([], [source], self._onward(guide, [], [source], wanted), *guide.gates())]
        placed: list[Instance] = []
        while stack:
            self.monitor.step("searching")
            done, path, options, starts, finishes = stack[-1]
            if len(placed) == len(stack):
                graph.release(placed.pop())
            instance = next(options, None)
            if instance is None:
                stack.pop()
                continue
            graph.take(instance)
            placed.append(instance)
            path = [*path, instance]
            if self._lengths(len(path) - 1) & 2 and graph.adjacent(instance, target):
                done, path = [*done, [*path, target]], [source]
            left = wanted - len(done)
            if not left:
                return done
            is_start, is_finish = guide.is_gate(instance)
            starts, finishes = starts - is_start, finishes - is_finish
            if starts >= left - (len(path) > 1) and finishes >= left:
                onward = self._onward(guide, done, path, left)
                stack.append(_Frame(done, path, onward, starts, finishes))
        return None

    def _onward(
        self, guide: Guide, done: Paths, path: list[Instance], wanted: int
    ) -> Iterator[Instance]:
        graph, here = self.graph, path[-1]
        if len(path) >= self.longest:
            return iter(())
        lengths, left = self._lengths(len(path)), wanted * (self.longest - 1) - len(path) + 1
        nodes = sorted(graph.around(here.node, True))
        if len(path) == 1:
            nodes = graph.with_room(here.node, nodes, True, wanted)
        options = [
            instance
            for node in nodes
            for instance in graph.neighbours(here, node, True, min(left, self.most_inner))
            if guide.lengths(instance) & lengths
        ]
        if len(path) == 1:
            later = (o for o in options if not done or graph.rank(o) >= graph.rank(done[-1][1]))
            return iter(sorted(later, key=graph.rank))
        if not self.demand.exact:  # A path with a shortcut is never needed.
            options = [o for o in options if not any(graph.adjacent(p, o) for p in path[:-1])]
        return iter(sorted(options, key=lambda o: guide.lengths(o) & -guide.lengths(o)))
