"""The exhaustive search for a pattern: backtracking on the lazily expanded graph.

The pattern's vertices are placed in the order of a plan, each on a free neighbour of an earlier
one's image. For a triangle a, b, c in a clique of a million `v[i]`, a goes to `v[0]`, b to `v[1]`
and c to `v[2]`, where the edge back to a is checked. Had that failed, no other value would have
been tried, since the lazy graph offers one for all that are alike.

On a cycle of the pattern, an image must also have a walk of the right length from where the cycle
will close. Of those that have, the farthest is tried first: a cycle that lingers near its start
tends to wall that in.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from itertools import islice
from random import Random

from ptgl import progress
from ptgl.algorithms.patterns.adjacency import Adjacency
from ptgl.algorithms.patterns.attempts import Attempt
from ptgl.algorithms.patterns.lazy import LazyGraph
from ptgl.algorithms.patterns.lengths import Lengths, only, shortest
from ptgl.algorithms.patterns.subgraphs.cycles import ClosingPath, closing_paths
from ptgl.algorithms.patterns.subgraphs.domains import Domain
from ptgl.algorithms.patterns.subgraphs.pattern import PatternGraph
from ptgl.algorithms.patterns.subgraphs.plan import PlannedVertex
from ptgl.algorithms.patterns.walks import Heading, Walks
from ptgl.model.selection import Instance, Selection

Embedding = list[Instance]
"""The image of each vertex of a pattern."""

_EDGES_PER_TRY = 8
"""Working out the walks takes a pass over the template, in which so many edges cost as much as
trying one candidate. That is put off until the tries have cost as much."""
_WALKS_KEPT = 64
_SORTED_AT_ONCE = 32
"""A hub may have millions of candidates, so they are put in order a batch at a time."""


class PlacingTask:
    """What all searches with one plan share."""

    def __init__(
        self,
        adjacency: Adjacency,
        pattern: PatternGraph,
        domains: list[Domain],
        plan: list[PlannedVertex],
    ) -> None:
        self.adjacency, self.pattern, self.domains, self.plan = adjacency, pattern, domains, plan
        self._closing_paths: dict[int, list[ClosingPath]] = {}
        self._walks: dict[tuple[int, Heading, frozenset[int]], Walks] = {}

    def closing_paths(self, vertex: int, placed: Container[int]) -> list[ClosingPath]:
        if vertex not in self._closing_paths:
            self._closing_paths[vertex] = list(closing_paths(self.pattern, vertex, placed))
        return self._closing_paths[vertex]

    def walks(self, node: int, heading: Heading, length: int, avoided: frozenset[int]) -> Walks:
        key = node, heading, avoided
        if key not in self._walks or self._walks[key].longest < length:
            if len(self._walks) >= _WALKS_KEPT:
                self._walks.clear()
            self._walks[key] = Walks(self.adjacency, node, heading, length, avoided)
        return self._walks[key]


class Placer:
    def __init__(self, task: PlacingTask, random: Random | None = None) -> None:
        """With `random`, candidates are tried in a random order."""
        self._task, self._random = task, random
        connected = all(step.anchors for step in task.plan[1:])
        self._graph = LazyGraph(task.adjacency, len(task.plan), sliding=True, connected=connected)
        self._images: dict[int, Instance] = {}
        self._tries = 0
        """The candidates that were tried since the first vertex was last moved."""

    def run(self, roots: Selection | None) -> Attempt[Embedding]:
        """`roots` is where the plan's first vertex must go, if that matters."""
        graph, images, plan = self._graph, self._images, self._task.plan
        starts = self._candidates(plan[0])
        if roots is not None:
            starts = (instance for box in roots for instance in graph.roots_in(box))
        # For each placed vertex and the next, the candidates that are left.
        stack: list[Iterator[Instance]] = [(at for at in starts if self._fits(plan[0], at))]
        while stack:
            yield
            vertex = plan[len(stack) - 1].vertex
            if vertex in images:
                graph.release(images.pop(vertex))
            if len(stack) == 1:
                self._tries = 0
            image = next(stack[-1], None)
            if image is None:
                stack.pop()
                continue
            graph.take(image)
            images[vertex] = image
            if len(stack) == len(plan):
                return [graph.at_true_position(images[vertex]) for vertex in range(len(plan))]
            stack.append(self._options(plan[len(stack)]))
        return None

    def _options(self, step: PlannedVertex) -> Iterator[Instance]:
        """The candidates that fit, the most promising first."""
        fitting = (image for image in self._candidates(step) if self._fits(step, image))
        for first in fitting:
            is_worth_it = self._tries * _EDGES_PER_TRY >= len(self._task.adjacency.template.edges)
            cycles = self._task.closing_paths(step.vertex, self._images) if is_worth_it else []
            if not cycles and not self._random:
                yield first
                continue
            distances = {}
            for image in (first, *islice(fitting, _SORTED_AT_ONCE)):
                walks = [self._lengths(cycle, image) for cycle in cycles]
                if all(found & only(c.length) for found, c in zip(walks, cycles, strict=True)):
                    distances[image] = sum(map(shortest, walks))
            if self._random:
                yield from self._random.sample(list(distances), len(distances))
            else:
                yield from sorted(distances, key=distances.__getitem__, reverse=True)

    def _lengths(self, cycle: ClosingPath, image: Instance) -> Lengths:
        start = self._images[cycle.start]
        walks = self._task.walks(start.node, cycle.heading, cycle.length, self._graph.full_hubs())
        return walks.between(start, image)

    def _candidates(self, step: PlannedVertex) -> Iterator[Instance]:
        graph, images, around = self._graph, self._images, self._task.adjacency.around
        domain, left = self._task.domains[step.vertex], len(self._task.plan) - len(images)
        lowest = max((images[vertex].node for vertex in step.ranked_after), default=0)
        if not step.anchors:
            for node in sorted(node for node in domain if node >= lowest):
                yield from graph.anywhere(node, left)
            return
        first, forward = step.anchors[0]
        nodes = [n for n in around(images[first].node, forward) if n >= lowest and n in domain]
        for anchor, leads_here in {(images[vertex].node, way) for vertex, way in step.anchors[1:]}:
            nodes = [node for node in nodes if node in around(anchor, leads_here)]
        for node in graph.with_room(images[first].node, sorted(nodes), forward, step.followers + 1):
            yield from graph.neighbours(images[first], node, forward, left)

    def _fits(self, step: PlannedVertex, image: Instance) -> bool:
        progress.step("searching")
        self._tries += 1
        rank, adjacent, images = self._graph.rank, self._task.adjacency.adjacent, self._images
        return (
            all(rank(images[vertex]) <= rank(image) for vertex in step.ranked_after)
            and all(
                adjacent(images[vertex], image) if forward else adjacent(image, images[vertex])
                for vertex, forward in step.anchors[1:]
            )
            and (step.vertex not in self._task.pattern.loops or adjacent(image, image))
        )
