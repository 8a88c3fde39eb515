"""One formula for all cases, and the least values from which it is exact.

Start with the formula of the highest case. Where a lower case disagrees, let its cuts join the
minimum, unless they would undercut a case that is right already:

    M from 9 to 10:  2          M from 1 to 8:  min(M, 2)          together:  min(2, M), from 1

A case that stays wrong must lie below the values from which the formula holds. With several
parameters, those are least in that no one of them can be lowered.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import chain
from math import ceil
from typing import NamedTuple

from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.agreement import MOST_PARTS, agree
from ptgl.algorithms.formulas.cases import Case, Cases
from ptgl.algorithms.formulas.region import Region, first_where
from ptgl.algorithms.formulas.segments import segments, valid_in
from ptgl.algorithms.formulas.trees import Tree
from ptgl.algorithms.formulas.validity import Validity
from ptgl.exact import INF, Rational

_CASES_TO_START_FROM = 3
"""The formulas of so many lower cases are tried for the highest case, too."""
_PARTS_DIVISOR, _FEWEST_PARTS = 4, 3
"""Comparisons that stay open come in series, and each costs the most. So after one, the next get
this many times fewer parts, down to so few."""
_HIGHEST_CORNER = 4
"""Corners are tried up to this multiple of the highest end of any case."""

_Lows = Mapping[str, Rational]


class Merged(NamedTuple):
    tree: Tree
    region: Region
    """The tree is exact at every valid point of this box, and perhaps at invalid ones."""
    may_hold_lower: bool
    """Whether a work limit, rather than a wrong value, keeps a low from going down."""


def hull(regions: list[Region]) -> Region:
    """The least box round some regions, with what all of them assume."""
    first, *others = regions
    lows = {name: min(region.lows[name] for region in regions) for name in first.lows}
    bounded = (name for name in first.highs if all(name in region.highs for region in others))
    highs = {name: max(region.highs[name] for region in regions) for name in bounded}
    shared = (fact for fact in first.assumed if all(region.proves(fact) for region in others))
    return Region(lows, highs, tuple(shared))


def merge(cases: Cases, validity: Validity) -> Merged | None:
    """The minimum that is exact from the lowest values on.

    There is none if even high values of two parameters need another form in each of their orders.
    """
    merger = _Merger(cases, validity)
    options = [merged for tree in merger.candidates() if (merged := merger.lowest(tree))]
    if not options:
        return None
    best = min(options, key=lambda merged: sum(merged.region.lows.values()))
    # What never wins can go. Lower down that may change the formula, and by luck make it right.
    while True:
        simpler = merger.without_losers(best)
        again = merger.lowest(simpler, best.region.lows)
        assert again, "it is right from those values on"
        if again.region.lows == best.region.lows:
            return again
        best = again


class _Merger:
    def __init__(self, cases: Cases, validity: Validity) -> None:
        self.cases, self.validity = cases, validity
        self.regions = [*(case.region for case in cases.solved), *cases.unsolved]
        self.hull = hull(self.regions)
        self._most_parts = MOST_PARTS

    def candidates(self) -> Iterator[Tree]:
        """Formulas that are right in the highest case, and in more and more of the others."""
        top, *others = self.cases.solved
        for tree in self._for_highest_case():
            yield tree
            agreeing = [top]
            for case in others:
                if not self._agrees(tree, case):
                    wider = self._widened(tree, case, agreeing)
                    if wider is not tree:
                        tree = wider
                        yield tree
                if self._agrees(tree, case):
                    agreeing.append(case)
            if len(agreeing) == len(self.cases.solved):
                return

    def _for_highest_case(self) -> Iterator[Tree]:
        """A few different formulas for the highest case.

        An alternative that loses there may be just right below it, or just wrong. And where that
        case is the one value N = 6, it may say N + 6 for what the next case rightly calls 12.
        """
        top, *others = self.cases.solved
        seen = set()
        lower = (case.tree for case in others[:_CASES_TO_START_FROM])
        borrowed = (tree for tree in lower if self._agrees(tree, top))
        for tree in chain([trees.simplified(top.tree, top.region), top.tree], borrowed):
            if trees.shape(tree) not in seen:
                seen.add(trees.shape(tree))
                yield tree

    def _agrees(self, tree: Tree, case: Case, part: Region | None = None) -> bool | None:
        verdict = agree(tree, case.tree, part or case.region, self.validity, self._most_parts)
        if verdict is None:
            self._most_parts = max(self._most_parts // _PARTS_DIVISOR, _FEWEST_PARTS)
        return verdict

    def _widened(self, tree: Tree, case: Case, agreeing: list[Case]) -> Tree:
        """The minimum of a tree and those of a case's cuts that keep the others in agreement."""
        is_small = case.tree.alternatives <= trees.FEW_ALTERNATIVES
        for cut in trees.multiplied_out(case.tree) if is_small else [case.tree]:
            wider = trees.minimum([tree, cut], self.hull)
            is_new = trees.shape(wider) != trees.shape(tree)
            if is_new and all(self._agrees(wider, other) for other in agreeing):
                tree = wider
        return tree

    def lowest(self, tree: Tree, known: _Lows | None = None) -> Merged | None:
        """The least values from which a tree is exact, starting from any that are `known`."""
        unproved = [case for case in self.cases.solved if not self._agrees(tree, case)]

        def holds_from(lows: _Lows) -> bool | None:
            if known and all(lows[name] >= low for name, low in known.items()):
                return True
            return self._agrees_from(lows, tree, unproved)

        start = known or next(filter(holds_from, self._corners()), None)
        if start is None:
            return None
        lows, may_hold_lower = self._with_whole(start), False

        def holds_with(name: str, low: int) -> bool | None:
            return holds_from({**lows, name: low})

        for name in sorted(self.validity.whole):
            floor = int(self.hull.lows[name])
            low = first_where(floor, int(lows[name]), partial(holds_with, name))
            if low is not None:
                lows[name] = low
            may_hold_lower |= lows[name] > floor and holds_with(name, int(lows[name]) - 1) is None
        # Go up again to the first values that are valid.
        parts = (self.validity.part_from(lows, region) for region in self.regions)
        return Merged(tree, hull([part for part in parts if part]), may_hold_lower)

    def _agrees_from(self, lows: _Lows, tree: Tree, cases: list[Case]) -> bool | None:
        """As `agree` answers, for all valid points of some cases from these values on."""
        is_proved = not any(self.validity.part_from(lows, r) for r in self.cases.unsolved)
        for case in cases:
            part = self.validity.part_from(lows, case.region)
            verdict = self._agrees(tree, case, part) if part else True
            if verdict is False:
                return False
            is_proved &= verdict is True
        return True if is_proved else None

    def _with_whole(self, lows: _Lows) -> dict[str, Rational]:
        """These values for the whole parameters, and the least valid ones for the others."""
        return {**self.hull.lows, **{name: lows[name] for name in self.validity.whole}}

    def _corners(self) -> Iterator[_Lows]:
        """Ever higher corners within the highest case, until they are beyond every other's."""
        top: Region | None = self.regions[0]
        ends = [end for r in self.regions for end in (*r.lows.values(), *r.highs.values())]
        step = 1
        while top and step <= _HIGHEST_CORNER * ceil(max(ends) + 1):
            yield self._with_whole(top.lows)
            raised = dict(top.lows)
            for name in self.validity.whole:
                raised[name] += step
                raised[name] = min(raised[name], top.highs.get(name, raised[name]))
            top, step = self.validity.part_from(raised, top), 2 * step

    def without_losers(self, merged: Merged) -> Tree:
        """The tree without the alternatives that never win in its region."""
        tree, region = trees.simplified(merged.tree, merged.region), merged.region
        if len(region.lows) > 1 or not self.validity.whole:
            return tree
        ((name, low),) = region.lows.items()
        next_valid = valid_in(self.regions, self.validity)
        found = segments(tree, name, int(low), region.highs.get(name, INF), next_valid)
        return trees.restricted_to(tree, {leaf for s in found for leaf in s.leaves or ()}, region)
