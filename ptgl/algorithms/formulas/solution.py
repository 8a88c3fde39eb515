"""A formula together with the least parameter values from which it is exact.

Below its proved region a fold changes shape. Each value just below is solved as a family of its
own, with that parameter fixed, and the region grows for as long as the two formulas agree.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.networks import Solved
from ptgl.algorithms.formulas.ordering import Invalid, Ordering, valid_region, whole_quantities
from ptgl.algorithms.formulas.pieces import Segment, split, without_losers
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Tree
from ptgl.diagnostics import Error, Undecided
from ptgl.exact import INF
from ptgl.model.family import Family
from ptgl.progress import Monitor

_MOST_FAMILIES = 100

_Fixed = frozenset[tuple[str, int]]


class Solution(NamedTuple):
    term: Tree
    region: Region
    ordering: Ordering
    pieces: list[Segment]
    """Empty unless one parameter is free and the value is finite."""


def solve(
    family: Family, method: Callable[[Family, Monitor], Solved], monitor: Monitor
) -> Solution:
    fault = next((q for q in whole_quantities(family) if not _may_be_whole(q.value.constant)), None)
    if fault:
        raise Error.of("bad-index", "an index must be a whole number", fault.span)
    term, proved, ordering = method(family, monitor)
    descent = _Descent(family, method, monitor)
    # Terms that lose in the proved region may be just right below it, or just wrong.
    candidates = [trees.rebuilt(term, proved), term]
    regions = [descent.widest(candidate, proved) for candidate in candidates]
    best = min((0, 1), key=lambda at: sum(regions[at].lows.values()))
    term, region = trees.rebuilt(candidates[best], regions[best]), regions[best]
    if len(family.free) != 1 or term is INFINITE:
        return Solution(term, region, ordering, [])
    (name,) = family.free
    ranges = (
        name,
        region.lows[name],
        region.highs.get(name, INF),
        lambda n: _is_whole(family, name, n),
    )
    term = without_losers(term, split(term, *ranges), region, name in _counting(family))
    return Solution(term, region, ordering, split(term, *ranges))


def _counting(family: Family) -> set[str]:
    """The parameters in counts and selections. The others, in weights alone, may be fractions."""
    return {name for quantity in whole_quantities(family) for name in quantity.value.names}


def _may_be_whole(value: object) -> bool:
    return value is None or isinstance(value, int)


def _is_whole(family: Family, name: str, value: int) -> bool:
    quantities = whole_quantities(family)
    return all(_may_be_whole(q.value.substitute({name: value}).constant) for q in quantities)


class _Descent:
    def __init__(
        self, family: Family, method: Callable[[Family, Monitor], Solved], monitor: Monitor
    ) -> None:
        self.family, self.method, self.monitor = family, method, monitor
        self.solved: dict[_Fixed, Solved | Error] = {}

    def widest(self, term: Tree, region: Region) -> Region:
        valid = valid_region(self.family)
        for name in sorted(_counting(self.family)):
            least = max(region.lows[name] - _MOST_FAMILIES, valid.lows[name])
            for value in reversed(range(least, region.lows[name])):
                lower = replace(region, lows={**region.lows, name: value})
                holds = self._holds(term, self.family, frozenset(), name, value, lower)
                if holds is False:
                    break
                region = lower if holds else region
        return region

    def _holds(
        self, term: Tree, family: Family, fixed: _Fixed, name: str, value: int, region: Region
    ) -> bool | None:
        """Whether a term is exact in the slice of a region where one more parameter is fixed.

        None if the family is valid nowhere in that slice.
        """
        family, fixed = family.fixing(name, value), fixed | {(name, value)}
        solved = self._solve(family, fixed)
        if isinstance(solved, Error):
            return None if isinstance(solved, Invalid) else False
        lows = {other: max(region.lows[other], solved.region.lows[other]) for other in family.free}
        common = Region(
            lows, {n: high for n, high in solved.region.highs.items() if high >= lows[n]}
        )
        here = trees.rebuilt(term, common, lambda leaf: Leaf(leaf.value.substitute(dict(fixed))))
        below = ((n, low) for n in family.free for low in range(region.lows[n], lows[n]))
        return _agree(here, solved.term, common, _counting(family)) and all(
            self._holds(term, family, fixed, other, low, region) is not False
            for other, low in below
        )

    def _solve(self, family: Family, fixed: _Fixed) -> Solved | Error:
        if not all(_may_be_whole(q.value.constant) for q in whole_quantities(family)):
            return Invalid()
        if fixed not in self.solved:
            if len(self.solved) >= _MOST_FAMILIES:
                return Error()
            try:
                self.solved[fixed] = self.method(family, self.monitor)
            except Undecided:
                raise
            except Error as error:
                self.solved[fixed] = error
        return self.solved[fixed]


def _agree(first: Tree, second: Tree, region: Region, counting: set[str]) -> bool:
    if INFINITE in (first, second) or len(region.lows) != 1 or not counting:
        return trees.are_equal(first, second, region)
    ((name, low),) = region.lows.items()
    high = region.highs.get(name, INF)
    ones, twos = (split(term, name, low, high, lambda _: True) for term in (first, second))
    for one in ones:
        for two in twos:
            start, stop = max(one.first, two.first), min(one.last, two.last)
            difference = one.value - two.value
            # A polynomial that is 0 at more points than its degree is 0 throughout.
            points = range(start, int(min(stop, start + difference.degree)) + 1)
            if any(difference.at({name: point}) for point in points):
                return False
    return True
