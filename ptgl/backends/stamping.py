"""Many rows from one: a row is rendered once with markers, and the markers are filled in bulk.

A marker is half of a surrogate pair, which no user's text can contain and no escape touches. The
work is done on UTF-8 bytes held in a Latin-1 string, where searching and joining are fastest.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from math import prod

from ptgl.model.expansion import Axis

_CHUNK = 2**17


def marker(slot: int) -> str:
    return chr(0xD800 + slot)


def stamp(row: str, axes: list[Axis], start: int, stop: int) -> Iterator[bytes]:
    """A range of the instances of a row, in pieces of bounded size."""
    if not axes:
        yield row.encode()
        return
    row = _narrow(row)
    for axis in axes:
        if axis.size == 1:
            row = _fill(row, axis, 0, 1)
    axes = [axis for axis in axes if axis.size > 1]
    chunk, rows, outer = row, 1, axes.copy()
    while outer and len(chunk) * outer[-1].size <= _CHUNK and rows * outer[-1].size <= stop - start:
        rows *= outer[-1].size
        chunk = _fill(chunk, outer[-1], 0, outer.pop().size)
    first, last = -(-start // rows), stop // rows
    yield from _run(row, axes, start, first * rows)
    yield from _run(chunk, outer, first, last)
    yield from _run(row, axes, last * rows, stop)


def _run(text: str, axes: list[Axis], start: int, stop: int) -> Iterator[bytes]:
    if start >= stop:
        return
    if not axes:
        yield text.encode("latin-1")
    elif len(axes) == 1:
        batch = _CHUNK // len(text) + 1
        for low in range(start, stop, batch):
            yield _fill(text, axes[0], low, min(low + batch, stop)).encode("latin-1")
    else:
        unit = prod(axis.size for axis in axes[1:])
        for step in range(start // unit, -(-stop // unit)):
            low, high = max(start - step * unit, 0), min(stop - step * unit, unit)
            yield from _run(_fill(text, axes[0], step, step + 1), axes[1:], low, high)


def _fill(text: str, axis: Axis, start: int, stop: int) -> str:
    """One copy of the text for each step along an axis."""
    markers = [_narrow(marker(slot)) for slot in axis.slots]
    columns = [list(map(str, column)) for column in axis.columns(start, stop)]
    if len(markers) == 1:
        parts = text.split(markers[0])
        if len(parts) == 2:
            return parts[0] + (parts[1] + parts[0]).join(columns[0]) + parts[1]
        if len(parts) > 8 or stop - start < 8:
            return "".join([value.join(parts) for value in columns[0]])
    parts = re.split(f"({'|'.join(markers)})", text)
    pieces = parts * (stop - start)
    column_of = dict(zip(markers, columns, strict=True))
    for place in range(1, len(parts), 2):
        pieces[place :: len(parts)] = column_of[parts[place]]
    return "".join(pieces)


def _narrow(text: str) -> str:
    return text.encode("utf-8", "surrogatepass").decode("latin-1")
