"""A range of the values of one index, and sets of boxes that are made of such ranges."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import Generic, NamedTuple, TypeVar

from ptgl import progress

_Item = TypeVar("_Item")


class Interval(NamedTuple):
    """The values from `start` up to, but not including, `stop`."""

    start: int
    stop: int

    @property
    def size(self) -> int:
        return self.stop - self.start

    def within(self, other: Interval) -> Interval:
        """The values that the two have in common. With none, its size is 0 or less."""
        return Interval(max(self.start, other.start), min(self.stop, other.stop))

    def overlap(self, other: Interval) -> int:
        """How many values the two have in common."""
        return max(0, min(self.stop, other.stop) - max(self.start, other.start))


Ranges = tuple[Interval, ...]
"""A box: one interval on each of some axes."""


def volume(box: Ranges) -> int:
    return prod([stop - start for start, stop in box])


def hull(boxes: Iterable[Ranges]) -> Ranges:
    """The smallest box that holds some boxes."""
    return tuple(
        Interval(min(own.start for own in axis), max(own.stop for own in axis))
        for axis in zip(*boxes, strict=True)
    )


def clipped(boxes: Iterable[Ranges], axis: int, bounds: Interval) -> list[Ranges]:
    """The parts of some boxes that lie within some bounds on one axis."""
    parts = []
    for box in boxes:
        own = box[axis].within(bounds)
        if own.start < own.stop:
            parts.append((*box[:axis], own, *box[axis + 1 :]))
    return parts


class IntervalIndex(Generic[_Item]):
    """Finds the items whose intervals overlap a given one, without looking at all of them.

    Intervals of about the same size are sorted by their starts. Those that can overlap the given
    one start within it, or less than their size before it.
    """

    def __init__(self, items: Iterable[tuple[Interval, _Item]]) -> None:
        by_size: dict[int, list[tuple[Interval, _Item]]] = defaultdict(list)
        for pair in sorted(items, key=lambda pair: pair[0]):
            by_size[pair[0].size.bit_length()].append(pair)
        self._groups = [
            (max(own.size for own, _ in pairs), [own.start for own, _ in pairs], pairs)
            for pairs in by_size.values()
        ]

    def overlapping(self, wanted: Interval) -> Iterator[_Item]:
        for longest, starts, pairs in self._groups:
            first = bisect_right(starts, wanted.start - longest)
            for position in reversed(range(first, bisect_left(starts, wanted.stop))):
                if pairs[position][0].stop > wanted.start:
                    yield pairs[position][1]


class BoxIndex(Generic[_Item]):
    """Finds the items whose boxes may overlap a given one, without looking at all of them."""

    def __init__(self, items: Iterable[tuple[Ranges, _Item]]) -> None:
        self._all = list(items)
        self._points: dict[Ranges, list[_Item]] = defaultdict(list)
        self._wide: list[tuple[Ranges, _Item]] = []
        for box, item in self._all:
            if volume(box) == 1:
                self._points[box].append(item)
            else:
                self._wide.append((box, item))
        self._extents = [own.stop for own in hull(box for box, _ in self._all)]
        self._indexes: dict[tuple[int, bool], IntervalIndex[_Item]] = {}

    def near(self, wanted: Ranges) -> Iterator[_Item]:
        """Every item that overlaps a box, and some that do so only on the box's narrowest axis."""
        is_point = volume(wanted) == 1
        if is_point:
            yield from self._points.get(wanted, ())
        boxes = self._wide if is_point else self._all
        if not boxes:
            return
        shares = list(map(Fraction, (own.size for own in wanted), self._extents))
        axis = shares.index(min(shares))
        if (axis, is_point) not in self._indexes:
            self._indexes[axis, is_point] = IntervalIndex((box[axis], item) for box, item in boxes)
        yield from self._indexes[axis, is_point].overlapping(wanted[axis])


def trimmed(boxes: Sequence[tuple[Hashable, Ranges]]) -> list[tuple[int, Ranges]]:
    """Boxes of several kinds, each less what later ones of its kind cover, as far as is cheap.

    A box is trimmed by those that differ from it on one axis only. That makes the 10,000 boxes
    `h[i:, 0]` disjoint, so that visiting all they hold does not take 50 million steps. Each part
    that is left comes with the position of its box, and the order is kept.
    """
    parts = [(position, box) for position, (_, box) in enumerate(boxes)][::-1]
    for axis in range(max((len(box) for _, box in parts), default=0)):
        if all(len(box) <= axis or box[axis].stop - box[axis].start == 1 for _, box in parts):
            continue
        covered: dict[Hashable, list[int]] = defaultdict(list)
        whole, parts = parts, []
        for position, box in progress.paced(whole):
            if len(box) <= axis:
                parts.append((position, box))
                continue
            before, after = box[:axis], box[axis + 1 :]
            gaps = _cover(covered[boxes[position][0], before, after], box[axis])
            parts += ((position, (*before, gap, *after)) for gap in gaps)
    return parts[::-1]


def _cover(bounds: list[int], interval: Interval) -> list[Interval]:
    """Add an interval to a union, and return its parts that are new.

    The union is the starts and the stops of its runs, in turn and in rising order.
    """
    low, high = bisect_left(bounds, interval.start), bisect_right(bounds, interval.stop)
    # At an even position in `bounds`, a value lies outside the runs.
    opening = [interval.start] if low % 2 == 0 else []
    closing = [interval.stop] if high % 2 == 0 else []
    edges = opening + bounds[low:high] + closing
    bounds[low:high] = opening + closing
    return [gap for gap in map(Interval, edges[::2], edges[1::2]) if gap.size]


def difference(wanted: Collection[Ranges], unwanted: Collection[Ranges]) -> Iterator[Ranges]:
    """Disjoint boxes that hold what is in some wanted box and in no unwanted one.

    A region is halved at the middle one of the bounds in it, until no box covers only a part of it.
    """
    if len(wanted) == 1 and not unwanted:
        yield from wanted
        return
    whole = hull(wanted)
    inside = set(unwanted)
    for axis, bounds in enumerate(whole):
        inside = set(clipped(inside, axis, bounds))
    pending = [(whole, set(wanted), inside)]
    while pending:
        progress.step()
        region, kept, dropped = pending.pop()
        if not kept or region in dropped:
            continue
        if region in kept:
            kept = {region}
            if not dropped:
                yield region
                continue
        for axis, (start, stop) in enumerate(region):
            bounds_inside = {end for box in kept | dropped for end in box[axis]} - {start, stop}
            if bounds_inside:
                middle = sorted(bounds_inside)[len(bounds_inside) // 2]
                for half in (Interval(middle, stop), Interval(start, middle)):
                    part = (*region[:axis], half, *region[axis + 1 :])
                    kept_there = set(clipped(kept, axis, half))
                    pending.append((part, kept_there, set(clipped(dropped, axis, half))))
                break
