"""The ways in which a tree could lie across the levels, apart from those the terrain rules out."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ptgl import limits
from ptgl.algorithms.colour.terrain import Slope, Terrain
from ptgl.progress import Monitor

_MOST_GUESSES = 20_000


@dataclass(frozen=True, eq=False)
class Tree:
    """A rooted tree. Subtrees that are alike are one object, and stand side by side."""

    allowed: frozenset[int]
    children: tuple[Tree, ...] = ()
    may_end: frozenset[int] = frozenset()
    """The vertices at which the tree may stop short of its children."""


@dataclass(frozen=True, eq=False)
class Guess:
    """A slope for each edge of a tree's spine, and the vertices where that could start."""

    starts: frozenset[int]
    branches: tuple[tuple[Slope, Guess | Tree], ...] = ()
    """A `FRESH` branch is a tree that is searched on its own; the others go on with the spine."""

    def spine(self, level: int = 0) -> Iterator[tuple[int, Guess]]:
        yield level, self
        for slope, branch in self.branches:
            if isinstance(branch, Guess):
                yield from branch.spine(level + slope)

    @cached_property
    def palettes(self) -> Counter[int]:
        """The number of colours for each level, counted from the root's."""
        return Counter(level for level, _ in self.spine())

    def colourings(self, log_error: float) -> float:
        """How many are needed so that a given spine is missed with probability e^log_error."""
        log_odds = sum(n * math.log(n) - math.lgamma(n + 1) for n in self.palettes.values())
        return max(1, -log_error * math.exp(min(log_odds, 600))) if log_odds > 0 else 1


class Guesser:
    def __init__(self, terrain: Terrain, monitor: Monitor) -> None:
        self.terrain, self.monitor = terrain, monitor
        self.found: dict[Tree, list[Guess]] = {}

    def guesses(self, tree: Tree) -> list[Guess]:
        if tree not in self.found:
            partial = [(Guess(tree.allowed), 0)] if tree.allowed else []
            options: list[tuple[frozenset[int], Slope, Guess | Tree]] = []
            for at, child in enumerate(tree.children):
                is_twin = at > 0 and child is tree.children[at - 1]
                options = options if is_twin else list(self._options(child))
                partial = [
                    (Guess(starts, (*guess.branches, options[choice][1:])), choice)
                    for guess, previous in partial
                    for choice in range(previous if is_twin else 0, len(options))
                    if (starts := self._narrow(guess.starts, options[choice][0]))
                ]
                partial = [pair for pair in partial if _has_enough_vertices(pair[0])]
                if len(partial) > _MOST_GUESSES:
                    hint = "colour coding would take hours; use the default method"
                    raise limits.exceeded("ways to guess the levels", _MOST_GUESSES, hint)
            short = [Guess(tree.allowed & tree.may_end)] if tree.allowed & tree.may_end else []
            self.found[tree] = short + [guess for guess, _ in partial]
        return self.found[tree]

    def _narrow(self, starts: frozenset[int], tails: frozenset[int]) -> frozenset[int]:
        self.monitor.step("guessing levels")
        return starts & tails

    def _options(self, child: Tree) -> Iterator[tuple[frozenset[int], Slope, Guess | Tree]]:
        guesses = self.guesses(child)
        anywhere = frozenset[int]().union(*(guess.starts for guess in guesses))
        if tails := self.terrain.leading_into(anywhere, Slope.FRESH):
            yield tails, Slope.FRESH, child
        for guess in guesses:
            for slope in (Slope.LEVEL, Slope.UP, Slope.DOWN):
                if tails := self.terrain.leading_into(guess.starts, slope):
                    yield tails, slope, guess


def _has_enough_vertices(guess: Guess) -> bool:
    available: dict[int, set[int]] = defaultdict(set)
    for level, part in guess.spine():
        if len(available[level]) < guess.palettes[level]:
            available[level] |= part.starts
    return all(len(available[level]) >= size for level, size in guess.palettes.items())
