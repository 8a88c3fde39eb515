"""Where a tree can be rooted in a host: every levelling, with as many colourings as it needs.

A levelling with palettes of 3 and 2 colours is colourful with probability 3!/3^3 * 2!/2^2 = 1/9. To
miss it with probability 1e-6 at most takes 9 * ln(1e6), or 125 colourings. A branch that descends
into a fresh instance is a search of its own, whose roots are worked out once for all levellings.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from random import Random
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.patterns.colour_coding.host import Direction, Host
from ptgl.algorithms.patterns.colour_coding.levellings import Levelling, LevellingFinder, RootedTree
from ptgl.algorithms.patterns.colour_coding.tables import Batch, Occurrence, Subproblem
from ptgl.diagnostics import Error
from ptgl.exact import Rational

_WIDEST, _TABLE_BITS = 2**14, 2**31
"""The most colourings in one batch, and the most bits in all its tables."""
_SECONDS_PER_OPERATION, _SECONDS_PER_BIT = 5e-8, 3e-11  # Rough; they only decide on a refusal.
_HOUR = 3600
"""A search that would take longer is refused."""
_MOST_OPERATIONS = 10**40  # An estimate is cut off here, so that it fits a float.
_LIKELY, _VERY_LIKELY = -1, -2
"""Logarithms of the chance that one batch misses an occurrence: 37% and 14%."""


class Odds(NamedTuple):
    """How sure a no must be, and the seed of the colourings."""

    error: Rational
    seed: int | None = None


class TreeSearch:
    def __init__(self, host: Host, odds: Odds, chances: int) -> None:
        """`chances` is how many occurrences could each be missed; they share the error."""
        self.host, self.random = host, Random(odds.seed)
        error = Fraction(odds.error) / max(chances, 1)
        self.log_error = math.log(error.numerator) - math.log(error.denominator)
        self.levellings = LevellingFinder(host)
        self.found: dict[RootedTree, dict[int, Levelling]] = {}

    def roots(
        self, tree: RootedTree, starts: Iterable[int], one: bool = False
    ) -> dict[int, Levelling]:
        """The starts at which the tree occurs, or just `one` or more of them, and how it lies."""
        starts = set(starts)
        self._require_tolerable_time(tree, starts)
        return self._search(tree, starts, one)

    def occurrence(self, levelling: Levelling, vertex: int) -> Occurrence:
        """The occurrence that a search has proved, with branches in the order of the tree's."""
        part = Subproblem(self.host, levelling, [vertex], self._rooted_at)
        width = self._width(part, levelling.colourings(_LIKELY))
        batch = Batch(part, width, self.random)
        while not batch.found:
            batch = Batch(part, width, self.random)
        return self._with_fresh_branches(levelling, batch.occurrence_at(vertex))

    def _with_fresh_branches(self, levelling: Levelling, coloured: Occurrence) -> Occurrence:
        coloured_branches, branches = iter(coloured.branches), []
        for _, branch in levelling.branches:
            if isinstance(branch, Levelling):
                branches.append(self._with_fresh_branches(branch, next(coloured_branches)))
            else:
                found = self._rooted_at(branch)
                head = min(self.host.arcs[Direction.FRESH][coloured.vertex] & found.keys())
                branches.append(self.occurrence(found[head], head))
        return Occurrence(coloured.vertex, branches)

    def _rooted_at(self, tree: RootedTree) -> dict[int, Levelling]:
        if tree not in self.found:
            self.found[tree] = self._search(tree, self._fresh_heads(), one=False)
        return self.found[tree]

    def _fresh_heads(self) -> set[int]:
        return set[int]().union(*self.host.arcs[Direction.FRESH].values())

    def _search(self, tree: RootedTree, pending: set[int], one: bool) -> dict[int, Levelling]:
        found: dict[int, Levelling] = {}
        levellings = self.levellings.of(tree)
        for levelling in sorted(levellings, key=lambda each: each.colourings(_LIKELY)):
            left = math.ceil(levelling.colourings(self.log_error))
            wanted = levelling.colourings(_VERY_LIKELY)
            while left > 0 and not (one and found):
                part = Subproblem(self.host, levelling, pending, self._rooted_at)
                if not part.vertices:
                    break
                # A yes seldom takes more than the first batch, so that one is kept small.
                width = self._width(part, min(left, wanted))
                found |= dict.fromkeys(Batch(part, width, self.random).found, levelling)
                pending -= found.keys()
                left, wanted = left - width, left
        return found

    def _width(self, part: Subproblem, wanted: float) -> int:
        """The colourings in a batch: those wanted, as far as the tables have room."""
        entries = part.cost(part.levelling.palettes).entries
        return max(1, min(math.ceil(wanted), _WIDEST, _TABLE_BITS // max(entries, 1)))

    def _require_tolerable_time(self, tree: RootedTree, starts: set[int]) -> None:
        def possible_roots(branch: RootedTree) -> frozenset[int]:
            """Where a fresh branch might be rooted. Its own search joins those to estimate."""
            if branch not in trees:
                trees.append(branch)
            return self.levellings.starts(branch)

        trees, seconds = [tree], 0.0
        for current in trees:
            roots = starts if current is tree else self._fresh_heads()
            for levelling in self.levellings.of(current):
                progress.step("estimating")
                part = Subproblem(self.host, levelling, roots, possible_roots)
                colourings = levelling.colourings(self.log_error)
                batches = colourings / self._width(part, colourings)
                operations = min(part.cost(levelling.palettes).operations, _MOST_OPERATIONS)
                each = batches * _SECONDS_PER_OPERATION + colourings * _SECONDS_PER_BIT
                seconds += operations * each
        if seconds > _HOUR:
            is_countable = seconds < 10**9 * _HOUR
            hours = f"about {seconds / _HOUR:,.0f}" if is_countable else "more than a billion"
            message = f"colour coding would take {hours} hours to be sure of a no"
            raise Error.of("limit", message, hint="use the default method, or a smaller pattern")
