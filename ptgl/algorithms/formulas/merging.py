"""One formula for all cases, and the least values from which it is exact.

Start with the formula of the highest case. Where a lower case disagrees, let its cuts join the
minimum, unless they would undercut a case that is right already:

    M from 9 to 10:  2          M from 1 to 8:  min(M, 2)          together:  min(2, M), from 1

A case that stays wrong must lie below the values from which the formula holds. With several
parameters, those are least in that no one of them can be lowered.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from math import ceil
from typing import NamedTuple

from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.agreement import MOST_PARTS, agree
from ptgl.algorithms.formulas.cases import Case, Cases
from ptgl.algorithms.formulas.region import Region, least
from ptgl.algorithms.formulas.segments import segments, valid_in
from ptgl.algorithms.formulas.trees import Tree
from ptgl.algorithms.formulas.validity import Validity
from ptgl.exact import INF, Rational

_MOST_SEEDS = 3
_MOST_WAYS = 64
"""A case's tree with more ways than this joins the minimum whole, or not at all."""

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
    """None if even the highest values, with two parameters in either order, have no one minimum."""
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
        self._patience = MOST_PARTS

    def candidates(self) -> Iterator[Tree]:
        """Formulas that are right in the highest case, and in more and more of the others."""
        top, *others = self.cases.solved
        for tree in self._seeds():
            yield tree
            right = [top]
            for case in others:
                if not self._fits(tree, case):
                    wider = self._widened(tree, case, right)
                    if wider is not tree:
                        yield (tree := wider)
                if self._fits(tree, case):
                    right.append(case)
            if len(right) == len(self.cases.solved):
                return

    def _seeds(self) -> Iterator[Tree]:
        """A few different formulas for the highest case.

        An alternative that loses there may be just right below it, or just wrong. And where that
        case is the one value N = 6, it may say N + 6 for what the next case rightly calls 12.
        """
        top, *others = self.cases.solved
        seen = set()
        below = (case.tree for case in others[:_MOST_SEEDS] if self._fits(case.tree, top))
        for tree in chain([trees.rebuilt(top.tree, top.region), top.tree], below):
            if trees.shape(tree) not in seen:
                seen.add(trees.shape(tree))
                yield tree

    def _fits(self, tree: Tree, case: Case, part: Region | None = None) -> bool | None:
        verdict = agree(tree, case.tree, part or case.region, self.validity, self._patience)
        if verdict is None:  # Comparisons that stay open come in series, and each costs the most.
            self._patience = max(self._patience // 4, 3)
        return verdict

    def _widened(self, tree: Tree, case: Case, right: list[Case]) -> Tree:
        """The minimum of a tree and those of a case's cuts that spoil no case that is right."""
        cuts = trees.multiplied_out(case.tree) if case.tree.ways <= _MOST_WAYS else [case.tree]
        for cut in cuts:
            wider = trees.minimum([tree, cut], self.hull)
            if trees.shape(wider) != trees.shape(tree) and all(self._fits(wider, c) for c in right):
                tree = wider
        return tree

    def lowest(self, tree: Tree, known: _Lows | None = None) -> Merged | None:
        """The least values from which a tree is exact, starting from any that are `known`."""
        doubtful = [case for case in self.cases.solved if not self._fits(tree, case)]

        def holds(lows: _Lows) -> bool | None:
            """As `agree` answers, for all valid points from these values on."""
            if known and all(lows[name] >= low for name, low in known.items()):
                return True
            is_proved = not any(self.validity.above(lows, r) for r in self.cases.unsolved)
            for case in doubtful:
                part = self.validity.above(lows, case.region)
                verdict = self._fits(tree, case, part) if part else True
                if verdict is False:
                    return False
                is_proved &= verdict is True
            return True if is_proved else None

        start = known or next(filter(holds, self._starts()), None)
        if start is None:
            return None
        lows, in_doubt = {**self.hull.lows, **{n: start[n] for n in self.validity.whole}}, False
        for name in sorted(self.validity.whole):

            def suffices(low: int, name: str = name) -> bool:
                return bool(holds({**lows, name: low}))

            floor = int(self.hull.lows[name])
            low = least(floor, int(lows[name]), suffices)
            lows[name] = lows[name] if low is None else low
            in_doubt |= lows[name] > floor and holds({**lows, name: lows[name] - 1}) is None
        # Go up again to the first values that are valid.
        parts = (self.validity.above(lows, region) for region in self.regions)
        return Merged(tree, hull([part for part in parts if part]), in_doubt)

    def _starts(self) -> Iterator[_Lows]:
        """Ever higher corners within the highest case, until they are beyond every other's."""
        top: Region | None = self.regions[0]
        ends = [end for r in self.regions for end in (*r.lows.values(), *r.highs.values())]
        step = 1
        while top and step <= 4 * ceil(max(ends) + 1):
            yield {**self.hull.lows, **{name: top.lows[name] for name in self.validity.whole}}
            raised = dict(top.lows)
            for name in self.validity.whole:
                raised[name] += step
                raised[name] = min(raised[name], top.highs.get(name, raised[name]))
            top, step = self.validity.above(raised, top), 2 * step

    def without_losers(self, merged: Merged) -> Tree:
        tree, region = trees.rebuilt(merged.tree, merged.region), merged.region
        if len(region.lows) > 1 or not self.validity.whole:
            return tree
        ((name, low),) = region.lows.items()
        next_valid = valid_in(self.regions, self.validity)
        found = segments(tree, name, int(low), region.highs.get(name, INF), next_valid)
        return trees.keeping(tree, {leaf for s in found for leaf in s.leaves or ()}, region)
