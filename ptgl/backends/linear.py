"""Rows whose numbers are linear in their position, written in bulk.

A port or an id is a sum such as `1 + 16*rack + slot`. A format therefore says only what one row
is, as a function from a position to pieces of text and whole numbers. That function is called at
one corner of a box and one step along each axis, which gives each number's coefficients:

    position     row                      so the numbers are
    (0, 0)       "h", 0, " on port ", 1
    (1, 0)       "h", 16, " on port ", 1    16*rack + slot
    (0, 1)       "h", 1, " on port ", 2     1 + slot

`stamping` copies the text, and fills in the numbers that count along one axis. The others are left
as `%d`, and are filled from ranges, some thousands of rows at a time.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, repeat
from math import prod
from typing import NamedTuple

from ptgl.backends.stamping import marker, stamp
from ptgl.model.expansion import Axis, Run
from ptgl.model.intervals import Interval

Position = tuple[int, ...]
Row = Sequence[str | int]
RowAt = Callable[[Position], Row]

_WORTH_STAMPING = 12
"""Fewer rows than this are quicker to write one by one."""
_MOST_MARKERS = 32
_CHARACTERS_AT_ONCE = 2**16


def row_text(row: Row) -> str:
    return "".join(map(str, row))


class RowBox(NamedTuple):
    """A row for each position in a box, in order, with the last axis running fastest."""

    box: Sequence[Interval]
    row: RowAt
    is_linear: bool = True
    """Whether all rows have the same text, and numbers that are linear in the position."""

    @property
    def size(self) -> int:
        return prod([stop - start for start, stop in self.box])

    def chunks(self, start: int, stop: int) -> Iterable[bytes]:
        """A range of the rows, in pieces of bounded size."""
        if not self.box:
            return [row_text(self.row(())).encode()]
        if self.is_linear and stop - start >= _WORTH_STAMPING:
            return self._stamped(start, stop)
        return self._one_by_one(start, stop)

    def _one_by_one(self, start: int, stop: int) -> Iterator[bytes]:
        texts, length = [], 0
        for number in range(start, stop):
            texts.append(row_text(self.row(_position(self.box, number))))
            length += len(texts[-1])
            if length > _CHARACTERS_AT_ONCE:
                yield "".join(texts).encode()
                texts, length = [], 0
        yield "".join(texts).encode()

    def _stamped(self, start: int, stop: int) -> Iterator[bytes]:
        corner = tuple(interval.start for interval in self.box)
        moving = [axis for axis, interval in enumerate(self.box) if interval.size > 1]
        shape = [self.box[axis].size for axis in moving]
        moved = [self.row((*corner[:a], corner[a] + 1, *corner[a + 1 :])) for a in moving]

        texts: list[str] = []
        slots: dict[_Counter, int] = {}
        sums: list[Iterator[int]] = []
        for place, item in enumerate(self.row(corner)):
            steps = [] if isinstance(item, str) else [int(row[place]) - item for row in moved]
            counts_along_one_axis = [step for step in steps if step] == [1]
            if isinstance(item, str) or not any(steps):
                texts.append(str(item).replace("%", "%%"))
            elif counts_along_one_axis and len(slots) < _MOST_MARKERS:
                texts.append(marker(slots.setdefault(_Counter(steps.index(1), item), len(slots))))
            else:
                texts.append("%d")
                sums.append(_values(item, steps, shape, start))

        row = "".join(texts)
        axes = [_axis(size, number, slots) for number, size in enumerate(shape)]
        values = sums[0] if len(sums) == 1 else chain.from_iterable(zip(*sums, strict=False))
        signs_in_a_row = row.count("%")
        for piece in stamp(row, axes, start, stop):
            if signs_in_a_row:
                rows = piece.count(b"%") // signs_in_a_row
                piece %= tuple(islice(values, rows * len(sums)))
            yield piece


class _Counter(NamedTuple):
    """A number that goes up by one with each step along an axis."""

    axis: int
    first: int


def _position(box: Sequence[Interval], number: int) -> Position:
    """The position with this number in a box, which may be too large for `itertools.product`."""
    values = []
    for first, end in reversed(box):
        number, step = divmod(number, end - first)
        values.append(first + step)
    return tuple(reversed(values))


def _axis(size: int, number: int, slots: dict[_Counter, int]) -> Axis:
    firsts = {slot: first for (axis, first), slot in slots.items() if axis == number}
    return Axis(size, tuple(firsts), partial(_counting, list(firsts.values())))


def _counting(firsts: list[int], start: int, stop: int) -> list[Run]:
    return [[range(first + start, first + stop) for first in firsts]]


def _values(first: int, steps: list[int], shape: list[int], start: int) -> Iterator[int]:
    """`first + steps . position` for the positions in a grid, from the `start`-th on."""
    if not shape:
        return iter([first])
    step, size = steps[-1], shape[-1]
    outer_start, skipped = divmod(start, size)
    bases = _values(first, steps[:-1], shape[:-1], outer_start)

    def run(base: int, low: int) -> Iterable[int]:
        if step:
            return range(base + low * step, base + size * step, step)
        return repeat(base, min(size - low, sys.maxsize))

    return chain.from_iterable(map(run, bases, chain([skipped], repeat(0))))
