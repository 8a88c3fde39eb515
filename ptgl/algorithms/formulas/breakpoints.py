"""Where a formula turns, for one parameter that only weights use and that may so be a fraction.

min(3x, 10) turns at 10/3, which no range of whole numbers shows. The sweep goes from root to root.
Just after the current one, each minimum has a winner. It can lose only where its difference to a
rival changes sign, so the nearest such root is the next stop.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.roots import Root, real_roots, root_bound
from ptgl.algorithms.formulas.trees import Leaf, Sum, Tree
from ptgl.model.polynomial import Polynomial


class Turn(NamedTuple):
    at: Root
    before: Polynomial
    after: Polynomial


def turns(tree: Tree, region: Region, conditions: list[Polynomial]) -> tuple[list[Turn], set[Leaf]]:
    """The turns that have valid values on both sides, and the leaves that ever win.

    The tree must be finite. Values are valid where none of the conditions is negative.
    """
    ((name, low),) = region.lows.items()
    end = Root.at(region.highs[name]) if name in region.highs else None
    sweep = _BreakpointSweep(name, Root.at(low))
    found: list[Turn] = []
    winners: set[Leaf] = set()
    before = None
    while True:
        progress.check()
        leaves = sweep.winner(tree)
        winners.update(leaves)
        are_broken = list(map(sweep.is_negative, conditions))  # Each must note its next root.
        after = None if any(are_broken) else _total(leaves)
        if before is not None and after is not None and before != after:
            found.append(Turn(sweep.here, before, after))
        if not sweep.advance() or (end and not sweep.here < end):
            return found, winners
        before = after


class _BreakpointSweep:
    """Answers for the values just after `here`, and notes how long its answers stay true."""

    def __init__(self, name: str, start: Root) -> None:
        self.name, self.here = name, start
        self._roots = cache(real_roots)
        self._stops: list[Root] = []

    def is_negative(self, polynomial: Polynomial) -> bool:
        """It has the sign that it has far above all roots, turned by each crossing ahead."""
        progress.step()
        ahead = [root for root in self._roots(polynomial) if root.crosses and self.here < root]
        self._stops += ahead[:1]
        ends_negative = polynomial.at({self.name: root_bound(polynomial)}) < 0
        return ends_negative != (len(ahead) % 2 == 1)

    def winner(self, tree: Tree) -> list[Leaf]:
        """The leaves that add up to the tree."""
        if isinstance(tree, Leaf):
            return [tree]
        parts = list(map(self.winner, tree.parts))
        if isinstance(tree, Sum):
            return [leaf for part in parts for leaf in part]
        noted, best = len(self._stops), parts[0]
        for part in parts[1:]:
            if self.is_negative(_total(part) - _total(best)):
                best = part
        del self._stops[noted:]  # Where two losers cross is of no interest.
        for part in parts:  # This notes where each could overtake the winner.
            self.is_negative(_total(part) - _total(best))
        return best

    def advance(self) -> bool:
        """Move on to where an answer may change, if there is such a place."""
        stops, self._stops = self._stops, []
        self.here = min(stops, default=self.here)
        return bool(stops)


def _total(leaves: list[Leaf]) -> Polynomial:
    return Polynomial.sum(leaf.value for leaf in leaves)
