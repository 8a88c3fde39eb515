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
from ptgl.algorithms.formulas.roots import whole_ranges
from ptgl.algorithms.formulas.segments import NextValid, Segment, segments, valid_in
from ptgl.algorithms.formulas.validity import Validity
from ptgl.exact import INF, Weight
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
    (name,) = validity.free
    cases = [part for case in cases for part in _whole_parts(case, validity)]
    next_valid = valid_in([case.region for case in cases], validity)
    found: list[CutRange] = []
    for region, tree, ordering in sorted(cases, key=lambda case: case.region.lows[name]):
        low, high = int(region.lows[name]), region.highs.get(name, INF)
        for segment in segments(tree, name, low, high, next_valid):
            edges = edge_sets(trees.add(segment.leaves)) if segment.leaves else []
            piece = CutRange(
                segment.first, segment.last, Bottleneck(segment.value, edges), ordering
            )
            # Past a hole, such as where the sources meet the sinks, a new piece begins anyway.
            while found and validity.next_whole(name, int(found[-1].last) + 1) == piece.first:
                found[-1] = found[-1]._replace(last=piece.first - 1)
                if _serves(piece, found[-1], name, next_valid):
                    piece = piece._replace(first=found.pop().first)
                elif _serves(found[-1], piece, name, next_valid):
                    piece = found.pop()._replace(last=piece.last)
                else:
                    break
            found.append(piece)
    return [_without_empty_rows(piece, name, next_valid) for piece in found]


def _whole_parts(case: Case, validity: Validity) -> Iterator[Case]:
    """A case as ranges of whole numbers, without the holes where a weight is negative."""
    ((name, low),) = case.region.lows.items()
    high = case.region.highs.get(name)
    ranges = [(ceil(low), None if high is None else floor(high))]
    for fact in case.region.assumed if not validity.whole else ():
        ranges = [
            (first, min((end for end in (last, top) if end is not None), default=None))
            for bottom, top in ranges
            for first, last in whole_ranges(fact, bottom)
        ]
    for first, last in ranges:
        if last is None or first <= last:
            yield case._replace(region=case.region.with_range(name, first, last))


def _serves(piece: CutRange, other: CutRange, name: str, next_valid: NextValid) -> bool:
    """Whether one cut is also a least cut throughout the range of another."""
    if piece.bottleneck == other.bottleneck:
        return True
    values = _samples(other, 2, next_valid)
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
    values = _samples(piece, 1 + max((e.size.degree for e in edges), default=0), next_valid)
    present = [e for e in edges if any(e.size.at({name: n}) for n in values)]
    return piece._replace(bottleneck=Bottleneck(value, present))


def _samples(piece: CutRange, count: int, next_valid: NextValid) -> list[int]:
    return Segment(piece.first, piece.last, None).samples(count, next_valid)
