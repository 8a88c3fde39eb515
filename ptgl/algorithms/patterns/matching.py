"""Subgraph matching by backtracking on the lazily expanded graph.

It is exact for any pattern and template. The time is exponential in the pattern at worst, and
does not depend on counts beyond the pattern's size.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ptgl.algorithms.patterns.domains import domains
from ptgl.algorithms.patterns.lazy import LazyGraph
from ptgl.algorithms.patterns.pattern import ROOT_VERTEX, Pattern
from ptgl.algorithms.patterns.plan import Step, make_plan
from ptgl.model.selection import Instance, Selection, everything
from ptgl.model.template import Template
from ptgl.progress import Monitor

Embedding = list[Instance]
"""The image of each vertex of a pattern."""


class Matcher:
    def __init__(self, template: Template, pattern: Pattern, monitor: Monitor) -> None:
        self.graph = LazyGraph(template)
        self.pattern = pattern
        self.monitor = monitor
        self.domains = domains(self.graph, pattern, monitor)
        self.images: dict[int, Instance] = {}

    def find(self, roots: Selection | None = None) -> Embedding | None:
        """An occurrence, with its root in a selection if one is given."""
        if roots is None:
            plan = make_plan(self.pattern, list(map(len, self.domains)), rooted=False)
            return self._search(plan, self._candidates(plan[0], len(plan)))
        starts = (
            instance
            for box in roots
            if box.node in self.domains[ROOT_VERTEX]
            for instance in self.graph.representatives(box, len(self.domains))
        )
        return self._search(self._rooted_plan, starts)

    def roots(self) -> list[int]:
        """The nodes with an instance at which the pattern can be rooted."""
        nodes = sorted(self.domains[ROOT_VERTEX])
        return [node for node in nodes if self.find((everything(self.graph.template, node),))]

    @cached_property
    def _rooted_plan(self) -> list[Step]:
        return make_plan(self.pattern, list(map(len, self.domains)), rooted=True)

    def _search(self, plan: list[Step], starts: Iterator[Instance]) -> Embedding | None:
        self.graph.clear()
        images = self.images
        images.clear()
        stack = [starts]
        while stack:
            step = plan[len(stack) - 1]
            if step.vertex in images:
                self.graph.release(images.pop(step.vertex))
            image = next(
                (candidate for candidate in stack[-1] if self._fits(step, candidate)), None
            )
            if image is None:
                stack.pop()
                continue
            self.graph.take(image)
            images[step.vertex] = image
            if len(stack) == len(plan):
                return [images[vertex] for vertex in range(len(plan))]
            stack.append(self._candidates(plan[len(stack)], len(plan) - len(stack)))
        return None

    def _candidates(self, step: Step, left: int) -> Iterator[Instance]:
        domain = self.domains[step.vertex]
        lowest = max((self.images[vertex].node for vertex in step.above), default=0)
        if not step.ties:
            for node in sorted(node for node in domain if node >= lowest):
                yield from self.graph.anywhere(node, left)
            return
        anchor, forward = self.images[step.ties[0][0]], step.ties[0][1]
        nodes = sorted(
            n for n in self.graph.around(anchor.node, forward) if n >= lowest and n in domain
        )
        for node in self.graph.with_room(anchor.node, nodes, forward, step.followers + 1):
            yield from self.graph.neighbours(anchor, node, forward, left)

    def _fits(self, step: Step, image: Instance) -> bool:
        self.monitor.step("searching")
        graph, images = self.graph, self.images
        return (
            all(graph.rank(images[vertex]) <= graph.rank(image) for vertex in step.above)
            and all(
                graph.adjacent(images[v], image) if forward else graph.adjacent(image, images[v])
                for v, forward in step.ties[1:]
            )
            and (step.vertex not in self.pattern.loops or graph.adjacent(image, image))
        )
