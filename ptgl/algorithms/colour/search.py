"""Where a tree can be rooted in a terrain: every guess, with as many colourings as it needs."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from random import Random
from typing import NamedTuple

from ptgl.algorithms.colour.guesses import Guess, Guesser, Tree
from ptgl.algorithms.colour.tables import Batch, Occurrence, Part
from ptgl.algorithms.colour.terrain import Slope, Terrain
from ptgl.diagnostics import Error
from ptgl.exact import Rational
from ptgl.progress import Monitor

_WIDEST = 2**14
_TABLE_BITS = 2**31
_SECONDS_PER_OPERATION, _SECONDS_PER_BIT = 5e-8, 3e-11  # Rough; they only decide on a refusal.
_LONGEST_SECONDS = 3600


class Odds(NamedTuple):
    """How sure a no must be, and the seed of the colourings."""

    error: Rational
    seed: int | None = None


class TreeSearch:
    def __init__(self, terrain: Terrain, odds: Odds, chances: int, monitor: Monitor) -> None:
        """`chances` is how many spines could each be missed; they share the error."""
        self.terrain, self.monitor, self.random = terrain, monitor, Random(odds.seed)
        error = Fraction(odds.error) / max(chances, 1)
        self.log_error = math.log(error.numerator) - math.log(error.denominator)
        self.guesser = Guesser(terrain, monitor)
        self.found: dict[Tree, dict[int, Guess]] = {}

    def roots(self, tree: Tree, starts: Iterable[int], one: bool = False) -> dict[int, Guess]:
        """The starts at which the tree occurs, or just `one` or more of them, and how it lies."""
        starts = set(starts)
        self._refuse_hours(tree, starts)
        return self._search(tree, starts, one)

    def occurrence(self, guess: Guess, vertex: int) -> Occurrence:
        """The occurrence that a search has proved, with branches in the order of the tree's."""
        part = Part(self.terrain, guess, [vertex], self._rooted_at)
        width = self._width(part, guess.colourings(-1))
        while not (batch := Batch(part, width, self.random, self.monitor)).found:
            pass
        return self._with_fresh_branches(guess, batch.spine_at(vertex))

    def _with_fresh_branches(self, guess: Guess, spine: Occurrence) -> Occurrence:
        on_spine, branches = iter(spine.branches), []
        for _, branch in guess.branches:
            if isinstance(branch, Guess):
                branches.append(self._with_fresh_branches(branch, next(on_spine)))
            else:
                found = self._rooted_at(branch)
                head = min(self.terrain.arcs[Slope.FRESH][spine.vertex] & found.keys())
                branches.append(self.occurrence(found[head], head))
        return Occurrence(spine.vertex, branches)

    def _rooted_at(self, tree: Tree) -> dict[int, Guess]:
        if tree not in self.found:
            self.found[tree] = self._search(tree, self._entrances(), one=False)
        return self.found[tree]

    def _entrances(self) -> set[int]:
        return set[int]().union(*self.terrain.arcs[Slope.FRESH].values())

    def _search(self, tree: Tree, pending: set[int], one: bool) -> dict[int, Guess]:
        found: dict[int, Guess] = {}
        for guess in sorted(self.guesser.guesses(tree), key=lambda g: g.colourings(-1)):
            left, wish = math.ceil(guess.colourings(self.log_error)), guess.colourings(-2)
            while left > 0 and not (one and found):
                part = Part(self.terrain, guess, pending, self._rooted_at)
                if not part.vertices:
                    break
                # A yes seldom takes more than the first batch, so that one is kept small.
                width = self._width(part, min(left, wish))
                found |= dict.fromkeys(Batch(part, width, self.random, self.monitor).found, guess)
                pending -= found.keys()
                left, wish = left - width, left
        return found

    def _width(self, part: Part, wish: float) -> int:
        _, entries, _ = part.cost(part.guess.palettes)
        return max(1, min(math.ceil(wish), _WIDEST, _TABLE_BITS // max(entries, 1)))

    def _refuse_hours(self, tree: Tree, starts: set[int]) -> None:
        def hoped(branch: Tree) -> set[int]:
            if branch not in trees:
                trees.append(branch)
            return set[int]().union(*(guess.starts for guess in self.guesser.guesses(branch)))

        trees, seconds = [tree], 0.0
        for current in trees:
            for guess in self.guesser.guesses(current):
                self.monitor.step("estimating")
                part = Part(
                    self.terrain, guess, starts if current is tree else self._entrances(), hoped
                )
                colourings = guess.colourings(self.log_error)
                batches = colourings / self._width(part, colourings)
                operations = min(part.cost(guess.palettes)[0], 10**40)
                seconds += operations * (
                    batches * _SECONDS_PER_OPERATION + colourings * _SECONDS_PER_BIT
                )
        if seconds > _LONGEST_SECONDS:
            hours = f"about {seconds / 3600:,.0f}" if seconds < 3.6e12 else "more than a billion"
            message = f"colour coding would take {hours} hours to be sure of a no"
            raise Error.of("limit", message, hint="use the default method, or a smaller pattern")
