"""The order of the bounds on each index, and a template of numbers that has the same order.

A fold depends on the order of the selections' bounds, and not on how far apart they are. With
`up[:M]` and `down[8:]` in a block of 10, there are two orders:

    M <= 8      bounds     0    M      8    10           M > 8       0   8    M     10
                stand-ins  0  1000   2000  2002                      0   8  1008   2008

So the ordinary fold is made once for each, on *stand-in* numbers, and each stand-in maps back to
a polynomial. A *gap*, the distance between two neighbours, may shrink to 0 within a region.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.formulas.region import Region, SignVaries
from ptgl.algorithms.formulas.validity import Invalid
from ptgl.diagnostics import Span
from ptgl.exact import Rational
from ptgl.model.family import Family, FreeBox, refusal
from ptgl.model.folding.fold import Strand
from ptgl.model.intervals import Interval
from ptgl.model.polynomial import Polynomial
from ptgl.model.selection import Box, Selection

_GAP = 1_000  # The stand-in for a distance that depends on the parameters.
_ZERO, _ONE = Polynomial.of(0), Polynomial.of(1)

_Bounds = dict[Polynomial, Span | None]


class _Axis(NamedTuple):
    """The bounds of one index from 0 to its count, with their stand-ins."""

    values: list[Polynomial]
    numbers: list[int]
    stand_ins: dict[Polynomial, int]


class Ordering:
    """One order that holds throughout a region. Raises `SignVaries` if the region has several."""

    def __init__(self, family: Family, region: Region, pinned: bool = False) -> None:
        """`pinned` makes room for a fold that pins the first value of every index."""
        self.family, self.region = family, region
        self.gaps: dict[Polynomial, bool] = {}
        """Each gap that is not a number, and whether it is closed: 0 throughout the region."""
        self._sizes: dict[tuple[int, Interval], Polynomial] = {}
        self._axes: list[_Axis] = []
        alike: dict[tuple[Polynomial, ...], _Axis] = {}  # A split template has many such indices.
        for index, bounds in enumerate(progress.paced(_bounds(family, pinned), "ordering bounds")):
            _refuse_unfolding(family, index, bounds)
            key = (family.counts[index].value, *bounds)
            if key not in alike:
                alike[key] = self._axis(bounds, family.counts[index].value)
            self._axes.append(alike[key])
        pairs = zip(family.template.indices, self._axes, strict=True)
        indices = tuple(
            index if index.size == axis.numbers[-1] else index._replace(size=axis.numbers[-1])
            for index, axis in pairs
        )
        self.template = replace(family.template, indices=indices)
        self.selections: list[Selection] = [tuple(map(self._box, s)) for s in family.selections]

    def bound(self, index: int, number: int) -> Polynomial:
        """What a stand-in value of an index stands for."""
        values, numbers, _ = self._axes[index]
        at = bisect_right(numbers, number) - 1
        return values[at] + (number - numbers[at]) if number > numbers[at] else values[at]

    def size(self, index: int, interval: Interval) -> Polynomial:
        if interval.size == 1:  # Next to a closed gap, its ends might give the same less plainly.
            return _ONE
        if (index, interval) not in self._sizes:
            start, stop = (self.bound(index, end) for end in interval)
            self._sizes[index, interval] = stop - start
        return self._sizes[index, interval]

    def gap_at(self, index: int, number: int) -> Polynomial:
        """The gap that a stand-in value lies in."""
        values, numbers, _ = self._axes[index]
        at = bisect_right(numbers, number)
        return values[at] - values[at - 1]

    def box_size(self, box: Box) -> Polynomial:
        indices = self.template.node_indices(box.node)
        return _product(tuple(map(self.size, indices, box.intervals)))

    def factors(self, strand: Strand) -> tuple[Polynomial, ...]:
        """The choices that there are, index by index, for an edge of a strand."""
        template = self.template
        tail, head = (
            dict(zip(template.node_indices(node), intervals, strict=True))
            for node, intervals in (strand.tail, strand.head)
        )
        sizes = [self.size(index, ends) for index, ends in (head | tail).items() if ends.size > 1]
        relation = template.edge_columns.record(strand.edge).relation
        if relation and relation.step is None:  # The head takes any value but the tail's.
            index = relation.over
            sizes.append(self.size(index, head[index]) - int(head[index] == tail[index]))
        return tuple(sizes)

    def count(self, strand: Strand) -> Polynomial:
        """How many edges a strand of the stand-in template stands for."""
        return _product(self.factors(strand))

    def holds_at(self, point: Mapping[str, Rational]) -> bool:
        """Whether the bounds are in this order at a point, which may be outside the region."""
        widths = ((gap.at(point), closed) for gap, closed in self.gaps.items())
        return all(width == 0 if closed else width >= 0 for width, closed in widths)

    def _axis(self, bounds: _Bounds, count: Polynomial) -> _Axis:
        # Wherever the query is valid, 0 comes first and the count last. Numbers need no proof.
        inner = [value for value in bounds if value not in (_ZERO, count)]
        values = sorted((v for v in inner if not v.names), key=lambda value: value.at({}))
        for value in (v for v in inner if v.names):
            later = (at for at, v in enumerate(values) if self._precedes(value, v, bounds[value]))
            values.insert(next(later, len(values)), value)
        values = [_ZERO, *values, count]

        numbers = [0]
        for low, high in pairwise(values):
            gap = high - low
            if gap.names:
                self.gaps[gap] = self.region.proves(-gap)
                width = 0 if self.gaps[gap] else _GAP
            elif (width := int(gap.at({}))) != gap.at({}) or width < 0:
                raise Invalid.of("bad-index", "this is never a valid index", bounds[high])
            numbers.append(numbers[-1] + width)
        if not numbers[-1]:
            raise Invalid.of("bad-count", "this count is always below 1", bounds[count])
        return _Axis(values, numbers, dict(zip(values, numbers, strict=True)))

    def _precedes(self, first: Polynomial, second: Polynomial, span: Span | None) -> bool:
        if self.region.proves(first - second):
            return False
        if self.region.proves(second - first):
            return True
        raise SignVaries(second - first, span)

    def _box(self, box: FreeBox) -> Box:
        intervals = []
        indices = self.template.node_indices(box.node)
        for index, (start, stop) in zip(indices, box.intervals, strict=True):
            stand_ins = self._axes[index].stand_ins
            intervals.append(Interval(stand_ins[start.value], stand_ins[stop.value]))
            if intervals[-1].size < 1:
                raise Invalid.of("bad-index", "this range is always empty", stop.span)
        return Box(box.node, tuple(intervals))


def _bounds(family: Family, pinned: bool) -> list[_Bounds]:
    """For each index, its bounds and where they are written."""
    fixed: _Bounds = dict.fromkeys([_ZERO, _ONE] if pinned else [_ZERO])
    bounds = [{**fixed, count: span} for count, span in family.counts]
    for node, intervals in (box for selection in family.selections for box in selection):
        for index, ends in zip(family.template.node_indices(node), intervals, strict=True):
            for value, span in ends:
                bounds[index].setdefault(value, span)
    return bounds


def _refuse_unfolding(family: Family, index: int, bounds: _Bounds) -> None:
    """Refuse a free bound on a chain or a split ring, whose every value is a class of the fold."""
    template = family.template
    if index in template.chains or (index in template.rings and len(bounds) > 2):
        kind = "the chain" if index in template.chains else "the split ring"
        for value, span in bounds.items():
            if value.names:
                what = "the length of" if value == family.counts[index].value else "a position on"
                problem = f"{what} {kind} `{template.indices[index].name}` is free"
                raise refusal(problem, value.names, span)


@lru_cache(maxsize=1024)
def _product(sizes: tuple[Polynomial, ...]) -> Polynomial:
    return Polynomial.product(sizes)
