"""The ways in which a tree could lie across the levels of nesting.

A *levelling* says of each edge of the tree whether it goes up, stays level, goes down, or goes down
into a fresh instance. That fixes the level of each coloured vertex, and so the palettes. If the
path x -> y -> z goes up and then stays level, x is alone on its level and needs one colour, while
y and z need two. Levellings that no vertex of the host could start are dropped as they are built.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ptgl import limits, progress
from ptgl.algorithms.patterns.colour_coding.host import Direction, Host

_MOST_LEVELLINGS = 20_000
_MOST_LOG_ODDS = 600  # Its exponential still fits a float.


@dataclass(frozen=True, eq=False)
class RootedTree:
    """A rooted tree. Subtrees that are alike are one object, and stand side by side."""

    allowed: frozenset[int]
    children: tuple[RootedTree, ...] = ()
    may_end: frozenset[int] = frozenset()
    """The vertices at which the tree may stop short of its children."""


@dataclass(frozen=True, eq=False)
class Levelling:
    """A direction for each edge of a tree's coloured part, and where that could start."""

    starts: frozenset[int]
    branches: tuple[tuple[Direction, Levelling | RootedTree], ...] = ()
    """A `FRESH` branch is a tree that is searched on its own; the others are coloured too."""

    def coloured(self, level: int = 0) -> Iterator[tuple[int, Levelling]]:
        """The coloured vertices, each with its level."""
        yield level, self
        for direction, branch in self.branches:
            if isinstance(branch, Levelling):
                yield from branch.coloured(level + direction)

    @cached_property
    def palettes(self) -> Counter[int]:
        """The number of colours for each level, counted from the root's."""
        return Counter(level for level, _ in self.coloured())

    def colourings(self, log_error: float) -> float:
        """How many are needed so that an occurrence is missed with probability e^log_error."""
        # A palette of n colours is colourful once in n^n / n! colourings.
        log_odds = sum(n * math.log(n) - math.lgamma(n + 1) for n in self.palettes.values())
        return max(1, -log_error * math.exp(min(log_odds, _MOST_LOG_ODDS))) if log_odds > 0 else 1


_Option = tuple[frozenset[int], Direction, Levelling | RootedTree]
"""A way to attach a child: the vertices that its parent could be, the edge, and what follows."""


class LevellingFinder:
    def __init__(self, host: Host) -> None:
        self.host = host
        self.found: dict[RootedTree, list[Levelling]] = {}

    def of(self, tree: RootedTree) -> list[Levelling]:
        if tree not in self.found:
            ends = tree.allowed & tree.may_end
            stopping_short = [Levelling(ends)] if ends else []
            self.found[tree] = stopping_short + self._with_all_children(tree)
        return self.found[tree]

    def starts(self, tree: RootedTree) -> frozenset[int]:
        """The vertices at which any levelling of a tree could start."""
        return frozenset[int]().union(*(levelling.starts for levelling in self.of(tree)))

    def _with_all_children(self, tree: RootedTree) -> list[Levelling]:
        """Add one child after another, in every way that leaves a vertex to start at."""
        # Each levelling so far, with the number of the option that its last child took.
        partial = [(Levelling(tree.allowed), 0)] if tree.allowed else []
        options: list[_Option] = []
        for at, child in enumerate(tree.children):
            # Children that are alike take their options in rising order, to avoid repeats.
            is_twin = at > 0 and child is tree.children[at - 1]
            options = options if is_twin else list(self._options(child))
            before, partial = partial, []
            for levelling, previous in before:
                for choice in range(previous if is_twin else 0, len(options)):
                    progress.step("guessing levels")
                    tails, direction, branch = options[choice]
                    branches = (*levelling.branches, (direction, branch))
                    longer = Levelling(levelling.starts & tails, branches)
                    if longer.starts and _has_enough_vertices(longer):
                        partial.append((longer, choice))
                if len(partial) > _MOST_LEVELLINGS:
                    hint = "colour coding would take hours; use the default method"
                    raise limits.exceeded("ways to guess the levels", _MOST_LEVELLINGS, hint)
        return [levelling for levelling, _ in partial]

    def _options(self, child: RootedTree) -> Iterator[_Option]:
        if tails := self.host.leading_into(self.starts(child), Direction.FRESH):
            yield tails, Direction.FRESH, child
        for levelling in self.of(child):
            for direction in (Direction.LEVEL, Direction.UP, Direction.DOWN):
                if tails := self.host.leading_into(levelling.starts, direction):
                    yield tails, direction, levelling


def _has_enough_vertices(levelling: Levelling) -> bool:
    """Whether each level could use as many different vertices as it has colours."""
    available: dict[int, set[int]] = defaultdict(set)
    for level, part in levelling.coloured():
        if len(available[level]) < levelling.palettes[level]:
            available[level] |= part.starts
    return all(len(available[level]) >= size for level, size in levelling.palettes.items())
