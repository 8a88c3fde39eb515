"""Many rows from one: a row is rendered once with markers, and the markers are filled in bulk.

A marker is half of a surrogate pair, which no user's text can contain and no escape touches. The
work is done on UTF-8 bytes held in a Latin-1 string, where searching and joining are fastest.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from math import prod

from ptgl.model.expansion import Axis, Grid

_CHUNK = 2**17
_CHUNKS_AT_ONCE = 4
_TABLE = 10_000
_WORTH_A_TABLE = 100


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
    yield from _by_prefix(chunk, outer, first, last) or _run(chunk, outer, first, last)
    yield from _run(row, axes, last * rows, stop)


def _by_prefix(text: str, axes: list[Axis], start: int, stop: int) -> Iterator[bytes] | None:
    """In pure nesting the outer indices always stand together, and can be filled in as one.

    That pays once the text is long. None if it is not, or if they stand apart.
    """
    slots = tuple(slot for axis in axes for slot in axis.slots)
    if len(slots) < 2 or len(text) * _CHUNKS_AT_ONCE**2 < _CHUNK:
        return None
    markers = [_narrow(marker(slot)) for slot in slots]
    parts = text.split(",".join(markers))
    if any(text.count(mark) != len(parts) - 1 for mark in markers):
        return None
    pieces = [part.encode("latin-1") for part in parts]
    positions = Grid(axes, (slots,)).positions(start, stop)
    return (",".join(map(str, position)).encode().join(pieces) for (position,) in positions)


def _run(text: str, axes: list[Axis], start: int, stop: int) -> Iterator[bytes]:
    if start >= stop:
        return
    if not axes:
        yield text.encode("latin-1")
    elif len(axes) == 1:
        batch = _CHUNKS_AT_ONCE * _CHUNK // len(text) + 1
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
    pieces: list[str] = []
    for run in axis.runs(start, stop):
        row, columns = text, {}
        for mark, values in zip(markers, run, strict=True):
            if isinstance(values, int):
                row = row.replace(mark, str(values))
            else:
                columns[mark] = values
        pieces += (_interleave(*stretch) for stretch in _stretches(row, columns))
    return "".join(pieces)


def _stretches(
    row: str, columns: dict[str, Sequence[int]]
) -> Iterator[tuple[str, dict[str, list[str]]]]:
    """The numbers as text. Along a range the leading digits go into the row, and only the last
    few vary; those come from a table, which spares a conversion for each instance."""
    ranges = {mark: values for mark, values in columns.items() if isinstance(values, range)}
    done, length = 0, len(next(iter(columns.values())))
    if len(ranges) < len(columns) or 0 < length < _WORTH_A_TABLE:
        yield row, {mark: list(map(str, values)) for mark, values in columns.items()}
        return
    while done < length:
        steps = min(length - done, *(_TABLE - values[done] % _TABLE for values in ranges.values()))
        led, digits = row, {}
        for mark, values in ranges.items():
            leading, last = divmod(values[done], _TABLE)
            led = led.replace(mark, f"{leading or ''}{mark}")
            digits[mark] = _last_digits(padded=leading > 0)[last : last + steps]
        yield led, digits
        done += steps


@cache
def _last_digits(padded: bool) -> list[str]:
    return [str(_TABLE + number)[1:] if padded else str(number) for number in range(_TABLE)]


def _interleave(row: str, columns: dict[str, list[str]]) -> str:
    mark, values = next(iter(columns.items()))
    if len(columns) == 1:
        parts = row.split(mark)
        if len(parts) == 2:
            return parts[0] + (parts[1] + parts[0]).join(values) + parts[1]
        if len(parts) > len(values):
            return "".join([value.join(parts) for value in values])
    first, *parts, last = re.split(f"({'|'.join(columns)})", row)
    parts.append(last + first)
    pieces = parts * len(values)
    for place in range(0, len(parts), 2):
        pieces[place :: len(parts)] = columns[parts[place]]
    pieces[-1] = last
    return first + "".join(pieces)


def _narrow(text: str) -> str:
    return text.encode("utf-8", "surrogatepass").decode("latin-1")
