"""With one free parameter: the ranges of whole numbers in which one cut is the least.

They come from the cases and not from the merged formula, so they cover every valid value, and each
has a cut that was found for its own order of the bounds. Neighbours with the same cut are joined:

    case 1 to 8     1 to 2: up[:M] -> core     3 to 8: core -> down[8:]
    case 9 to 10                               9 to 10: core -> down[8:]     so 3 to 10
"""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, floor
from typing import NamedTuple

from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.cases import Case
from ptgl.algorithms.formulas.cuts import EdgeSet, edge_sets
from ptgl.algorithms.formulas.ordering import Ordering
from ptgl.algorithms.formulas.region import lower_end
from ptgl.algorithms.formulas.roots import whole_ranges
from ptgl.algorithms.formulas.segments import NextValid, segments, valid_in, valid_values
from ptgl.algorithms.formulas.validity import Validity
from ptgl.exact import INF, Rational, Weight
from ptgl.model.polynomial import Polynomial


class Bottleneck(NamedTuple):
    """A cut and its weight, which is None if that is infinite."""

    value: Polynomial | None
    edges: list[EdgeSet]


class CutRange(NamedTuple):
    """The whole values from `first` to `last`, for which one cut is the least."""

    first: int
    last: Weight
    bottleneck: Bottleneck
    ordering: Ordering


def cut_ranges(cases: list[Case], validity: Validity) -> list[CutRange]:
    """The ranges in rising order, for the cases of the one free parameter."""
    (name,) = validity.free
    cases = [part for case in cases for part in _whole_parts(case, validity)]
    next_valid = valid_in([case.region for case in cases], validity)
    found: list[CutRange] = []
    for region, tree, ordering in sorted(cases, key=lambda case: case.region.lows[name]):
        low, high = int(region.lows[name]), region.highs.get(name, INF)
        for segment in segments(tree, name, low, high, next_valid):
            edges = edge_sets(trees.leaf_sum(segment.leaves)) if segment.leaves else []
            bottleneck = Bottleneck(segment.value, edges)
            piece = CutRange(segment.first, segment.last, bottleneck, ordering)
            # Past a hole, such as where the sources meet the sinks, a new piece begins anyway.
            while found and validity.next_whole(name, int(found[-1].last) + 1) == piece.first:
                found[-1] = found[-1]._replace(last=piece.first - 1)
                if _is_least_throughout(piece, found[-1], name, next_valid):
                    piece = piece._replace(first=found.pop().first)
                elif _is_least_throughout(found[-1], piece, name, next_valid):
                    piece = found.pop()._replace(last=piece.last)
                else:
                    break
            found.append(piece)
    return [_without_empty_rows(piece, name, next_valid) for piece in found]


def _whole_parts(case: Case, validity: Validity) -> Iterator[Case]:
    """A case as ranges of whole numbers, without the holes where a weight is negative."""
    ((name, low),) = case.region.lows.items()
    high = case.region.highs.get(name)
    ranges: list[tuple[int, Rational | None]] = [(ceil(low), None if high is None else floor(high))]
    if not validity.whole:  # The range of a whole parameter has no holes.
        for fact in case.region.assumed:
            ranges = [
                (first, lower_end(last, top))
                for bottom, top in ranges
                for first, last in whole_ranges(fact, bottom)
            ]
    for first, last in ranges:
        if last is None or first <= last:
            yield case._replace(region=case.region.with_range(name, first, last))


def _is_least_throughout(
    piece: CutRange, other: CutRange, name: str, next_valid: NextValid
) -> bool:
    """Whether one cut is also a least cut throughout the range of another."""
    if piece.bottleneck == other.bottleneck:
        return True
    values = valid_values(other.first, other.last, 2, next_valid)
    mine, theirs = piece.bottleneck.value, other.bottleneck.value
    if len(values) > 1 or mine is None or theirs is None:
        return False
    # At a value where two bounds meet, a cut for either order is a cut. It must cut something,
    # though, or one of its sides may have become empty.
    point = {name: values[0]}
    counts = [edges.size.at(point) for edges in piece.bottleneck.edges]
    is_cut = piece.ordering.holds_at(point) and (any(counts) or not other.bottleneck.edges)
    return is_cut and mine.at(point) == theirs.at(point)


def _without_empty_rows(piece: CutRange, name: str, next_valid: NextValid) -> CutRange:
    value, edges = piece.bottleneck
    # A polynomial that is 0 at more values than its degree is 0 everywhere.
    degree = max((e.size.degree for e in edges), default=0)
    values = valid_values(piece.first, piece.last, degree + 1, next_valid)
    present = [e for e in edges if any(e.size.at({name: n}) for n in values)]
    return piece._replace(bottleneck=Bottleneck(value, present))
