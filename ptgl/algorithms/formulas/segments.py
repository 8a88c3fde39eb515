"""With one free parameter: the ranges of whole numbers in which a tree is one polynomial.

Sweep upwards. At the current value, each minimum has a winner, which stays one until its difference
to a rival turns negative. For min(8000, 300*racks) from 1, the winner is 300*racks and
8000 - 300*racks is first negative at 27. So the segments are 1 to 26, and 27 and up.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.algorithms.formulas.region import Region, too_many_pieces
from ptgl.algorithms.formulas.roots import first_negative
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Sum, Tree
from ptgl.algorithms.formulas.validity import Validity
from ptgl.exact import INF, Weight
from ptgl.model.polynomial import Polynomial

NextValid = Callable[[int], int | None]
"""The least valid value from a given one on."""


class Segment(NamedTuple):
    first: int
    last: Weight
    """Inclusive, and infinite if there is no end."""
    leaves: list[Leaf] | None
    """The leaves that add up to the tree here; None if it is infinite."""

    @property
    def value(self) -> Polynomial | None:
        return None if self.leaves is None else Polynomial.sum(leaf.value for leaf in self.leaves)


def valid_values(first: int, last: Weight, most: int, next_valid: NextValid) -> list[int]:
    """The first few valid values in a range."""
    found: list[int] = []
    value = next_valid(first)
    while value is not None and value <= last and len(found) < most:
        found.append(value)
        value = next_valid(value + 1)
    return found


def valid_in(regions: list[Region], validity: Validity) -> NextValid:
    """The valid values of some regions: all in their ranges at which each count is whole."""
    (name,) = validity.free

    def next_valid(start: int) -> int | None:
        firsts = []
        for region in regions:
            first = validity.next_whole(name, max(start, int(region.lows[name])))
            if first is not None and first <= region.highs.get(name, INF):
                firsts.append(first)
        return min(firsts, default=None)

    return next_valid


def segments(tree: Tree, name: str, low: int, high: Weight, next_valid: NextValid) -> list[Segment]:
    """The segments from `low` to `high`, in rising order.

    Each starts at a valid value, so a cut that wins only where k/2 is no count gets none.
    """
    found: list[Segment] = []
    start = next_valid(low)
    while start is not None and start <= high:
        progress.check()
        segment = _winner(tree, name, start)
        if not found or found[-1].leaves != segment.leaves:
            if found:
                found[-1] = found[-1]._replace(last=start - 1)
            found.append(segment._replace(last=high))
        if len(found) > limits.FORMULA_TERMS:
            raise too_many_pieces([name])
        start = next_valid(segment.last + 1) if isinstance(segment.last, int) else None
    return found


def _winner(tree: Tree, name: str, start: int) -> Segment:
    """The cut that is least at a value, and how long it is sure to stay so."""
    if isinstance(tree, Leaf):
        return Segment(start, INF, [tree])
    if tree is INFINITE:
        return Segment(start, INF, None)
    parts = [_winner(part, name, start) for part in tree.parts]
    steady = min(part.last for part in parts)  # Up to here, each part is one polynomial.
    if isinstance(tree, Sum):
        return Segment(start, steady, [leaf for part in parts for leaf in part.leaves or ()])
    values = [Polynomial.sum(leaf.value for leaf in part.leaves or ()) for part in parts]
    least = min(value.at({name: start}) for value in values)
    tied = []
    for part, value in zip(parts, values, strict=True):
        if value.at({name: start}) == least:
            losses = (first_negative(rival - value, start) for rival in values)
            last = min((loss - 1 for loss in losses if loss is not None), default=INF)
            tied.append(part._replace(last=last))
    best = max(tied, key=lambda segment: segment.last)  # Of several, the one that lasts longest.
    return best._replace(last=min(best.last, steady))
