"""Growing a shift from one guess, neighbour by neighbour, as a subgraph matcher does.

A vertex next to one that moves has three fates. It goes to a neighbour of that one's image, or it
stays in place because all layers share it, or it has no image because it lies in the last layer.

    a0 - b0 - a1 - b1 - a2 - b2     a0 -> a1 forces b0 -> b1, and then a1 -> a2 and b1 -> b2.
         |         |         |      c0 could go to c1 or a2, and looks more like c1.
         c0        c1        c2     Nothing is left for a2: it is in the last layer.

Near the ends of a chain, looks can mislead. Those choices are made last, so that backtracking can
revise them without going through the middle again.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ptgl.algorithms.colour_refinement import Labelled, Signature, likeness
from ptgl.algorithms.discovery.budget import WorkBudget

_SLACK = 150  # The steps that may be lost to backtracking, beyond as many as have been made.
_LAST = -1
"""The image of a vertex in the last layer."""

# What the parts of the search cost, in the steps of `WorkBudget`.
_CHECK_STEPS_PER_VERTEX = 8
_OPTION_STEPS, _OPTION_STEPS_PER_LINK = 8, 3
_VERTICES_PER_CHECK_STEP = 16
"""A finished shift must be checked, which counts as one step back for so many vertices."""

_Stack = tuple[int, "_Stack"] | None
"""A linked list, so that backtracking returns to an earlier one for nothing."""


class _Choice(NamedTuple):
    vertex: int
    options: Iterator[int]
    pending: tuple[_Stack, _Stack, _Stack]
    """Vertices with several mapped neighbours, with one, and with no convincing image."""


class ShiftGrowth:
    """A depth-first search for a shift that keeps labels, links and the absence of links.

    A `straight` one does not go round the corner of a square, and so follows one axis of a mesh.
    """

    def __init__(
        self, graph: Labelled, signatures: list[Signature], straight: bool, budget: WorkBudget
    ) -> None:
        self.links, self.labels = graph.links, graph.labels
        self.signatures, self.straight, self.budget = signatures, straight, budget
        self.avoided_corner = False
        """Whether being straight has ruled anything out."""
        self.image: dict[int, int] = {}
        self.preimage: dict[int, int] = {}
        self.mapped_around: dict[int, int] = defaultdict(int)
        """How many neighbours of a vertex have an image."""
        self.images_around: dict[int, int] = defaultdict(int)

    def shifts(self, start: int, target: int) -> Iterator[dict[int, int]]:
        """Maps of the vertices that move. Whether they give equal layers is still to be checked."""
        trail = [_Choice(start, iter([target]), (None, None, None))]
        steps = deepest = 0
        while trail and steps <= 2 * deepest + _SLACK:
            vertex, options, (urgent, waiting, doubtful) = trail[-1]
            self._undo(vertex)
            if (choice := next(options, None)) is None:
                trail.pop()
                continue
            steps, deepest = steps + 1, max(deepest, len(trail))
            self._assign(vertex, choice)
            # A vertex with two mapped neighbours has few options, so mistakes show there first.
            for other in self.links[vertex] if choice not in (_LAST, vertex) else ():
                if other not in self.image:
                    if self.mapped_around[other] > 1:
                        urgent = other, urgent
                    else:
                        waiting = other, waiting
            if following := self._next_choice(urgent, waiting, doubtful):
                trail.append(following)
            else:
                steps += deepest // _VERTICES_PER_CHECK_STEP
                self.budget.spend(_CHECK_STEPS_PER_VERTEX * deepest)
                yield {v: image for v, image in self.image.items() if image not in (_LAST, v)}

    def _next_choice(self, urgent: _Stack, waiting: _Stack, doubtful: _Stack) -> _Choice | None:
        """The next vertex to map. One with several options and no convincing one is put off."""
        while True:
            may_wait = bool(urgent or waiting)
            if urgent:
                vertex, urgent = urgent
            elif waiting:
                vertex, waiting = waiting
            elif doubtful:
                vertex, doubtful = doubtful
            else:
                return None
            if vertex in self.image:
                continue
            options = self._options(vertex)
            if not may_wait or len(options) < 2 or self._convinces(vertex, options[0]):
                return _Choice(vertex, iter(options), (urgent, waiting, doubtful))
            doubtful = vertex, doubtful

    def _convinces(self, vertex: int, target: int) -> bool:
        return target != _LAST and self.signatures[vertex][0] == self.signatures[target][0]

    def _assign(self, vertex: int, choice: int) -> None:
        self.image[vertex] = choice
        if choice != _LAST:
            self.preimage[choice] = vertex
            self._count(vertex, choice, 1)

    def _undo(self, vertex: int) -> None:
        if (choice := self.image.pop(vertex, _LAST)) != _LAST:
            del self.preimage[choice]
            self._count(vertex, choice, -1)

    def _count(self, vertex: int, image: int, change: int) -> None:
        for other in self.links[vertex]:
            self.mapped_around[other] += change
        for other in self.links[image]:
            self.images_around[other] += change

    def _options(self, vertex: int) -> list[int]:
        """Where a vertex next to one that moves may go, the most likely first."""
        links, image = self.links, self.image
        mapped = [(v, link) for v, link in links[vertex].items() if image.get(v, _LAST) != _LAST]
        moving = [v for v, _ in mapped if image[v] != v]
        anchor = min(moving, key=lambda v: len(links[v]))
        own_steps = _OPTION_STEPS + _OPTION_STEPS_PER_LINK * len(links[vertex])
        self.budget.spend(own_steps + len(links[anchor]))
        fitting = [
            target
            for target in links[image[anchor]]
            if self.labels[target] == self.labels[vertex]
            and target not in self.preimage
            and self.images_around[target] == len(mapped)
            and all(links[target].get(image[v]) == link for v, link in mapped)
        ]
        options = [] if self._must_be_last(vertex) else [t for t in fitting if t != vertex]
        options = [target for target in options if self._may_follow(vertex, target)]
        # Where a vertex is joined to its image, as in a mesh, its neighbours tend to be so too.
        is_mesh = image[anchor] in links[anchor]
        signature = self.signatures[vertex]
        options.sort(
            key=lambda t: (
                is_mesh and t not in links[vertex],
                -likeness(signature, self.signatures[t]),
            )
        )
        if vertex in fitting:
            # What all layers share has nothing near it that looks the same.
            has_copy = options and self._convinces(vertex, options[0])
            options.insert(len(options) if has_copy else 0, vertex)
        # A neighbour of the last layer lies in the one before, so it moves into the last.
        if all(image.get(image[v], _LAST) == _LAST for v in moving):
            options.append(_LAST)
        return options

    def _must_be_last(self, vertex: int) -> bool:
        """Whether it comes after a vertex that lost a link on the way, or is next to the last."""
        if (before := self.preimage.get(vertex)) is None:
            return False
        around = self.links[before]
        return len(around) > len(self.links[vertex]) or any(
            self.image.get(other) == _LAST for other in around
        )

    def _may_follow(self, vertex: int, target: int) -> bool:
        before, after = self.preimage.get(vertex), self.image.get(target, _LAST)
        gain = len(self.links[target]) - len(self.links[vertex])
        # Only the first layer has fewer links than the next, and only the last than the previous.
        if before is not None and (gain > 0 or self._turns(before, vertex, target)):
            return False
        return after == _LAST or not (gain < 0 or self._turns(vertex, target, after))

    def _turns(self, first: int, second: int, third: int) -> bool:
        """Whether three successive vertices go back, or around the corner of a square."""
        links = self.links
        if first == third:
            return True
        if not self.straight or second not in links[first] or third not in links[second]:
            return False
        turns = any(
            corner != second
            and self.labels[corner] == self.labels[second]
            and links[first][corner] == links[second][third]
            and links[corner][third] == links[first][second]
            for corner in links[first].keys() & links[third].keys()
        )
        self.avoided_corner |= turns
        return turns
