"""Operations on whole columns of numbers, so that large folds need no object for each row.

A column is any sequence, and is never changed. Its items are always Python's own numbers:

    >>> take([10, 20, 30], [2, 0])
    [30, 10]
    >>> combine(add, [30, 10], 1)
    [31, 11]
    >>> spread([2, 0, 1])
    ([0, 0, 2], [0, 1, 0])

Each operation is written twice, side by side. NumPy does it if it is installed, the column is long
and every number fits 64 bits; the result is then an `array`. Otherwise plain Python does, at any
size. This module and the solvers are the only ones that need to know of both.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from itertools import accumulate, chain, compress, repeat
from operator import mul
from typing import Any, TypeVar, cast

from ptgl import progress

Column = Sequence[int]
_Item = TypeVar("_Item")

WORTH_CALLING = 200
"""On fewer items, NumPy's overhead for a call is more than it saves."""
WORTH_IMPORTING = 50_000
"""On fewer, importing it takes longer than plain Python needs for the whole query."""


def take(values: Sequence[_Item], positions: Column) -> Sequence[_Item]:
    """The values at some positions."""
    if isinstance(positions, range) and positions == range(len(values)):
        return values
    # A long list is not worth packing for a few of its items.
    packable = isinstance(values, array) or len(values) <= 4 * len(positions)
    if packable and (np := numpy_for(len(positions))) and (packed := as_array(values)) is not None:
        return cast(Sequence[_Item], as_column(np.take(packed, as_array(positions))))
    return list(map(values.__getitem__, positions))


def combine(operation: Callable[[Any, Any], Any], left: Column, right: Column | int) -> Column:
    """A function of the `operator` module, item by item. A truth value counts as 0 or 1."""
    if np := numpy_for(len(left)):
        operands = as_array(left), as_array([right] if isinstance(right, int) else right)
        if operands[0] is not None and operands[1] is not None:
            first, second = (max(int(each.max()), -int(each.min()), 1) for each in operands)
            largest = first * second if operation is mul else first + second
            if largest < 2**63:
                kind = np.int32 if largest < 2**31 else np.int64
                return as_column(operation(*(each.astype(kind, copy=False) for each in operands)))
    return list(map(operation, left, repeat(right) if isinstance(right, int) else right))


def nonzero(values: Column) -> Column:
    """The positions of the values that are not 0."""
    if (np := numpy_for(len(values))) and (packed := as_array(values)) is not None:
        return range(len(values)) if packed.all() else as_column(np.flatnonzero(packed))
    return range(len(values)) if all(values) else list(compress(range(len(values)), values))


def spread(lengths: Column) -> tuple[Column, Column]:
    """Make `lengths[k]` rows of each k. Gives each row's k, and its rank among the rows of that."""
    total = column_sum(lengths)
    if np := numpy_for(total):
        counts = as_array(lengths)
        owners = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
        starts = (np.cumsum(counts) - counts).astype(np.int32)
        ranks = np.arange(total, dtype=np.int32) - np.repeat(starts, counts)
        return as_column(owners), as_column(ranks)
    owners = chain.from_iterable(map(repeat, range(len(lengths)), lengths))
    return list(owners), list(chain.from_iterable(map(range, lengths)))


def column_sum(values: Column) -> int:
    if numpy_for(len(values)) and isinstance(values, array) and values.itemsize <= 4:
        return int(as_array(values).sum(dtype="int64"))
    return sum(values)


def joined(parts: Sequence[Column]) -> Column:
    """Some columns, one after another."""
    if len(parts) == 1:
        return parts[0]
    if parts and (np := numpy_for(sum(map(len, parts)) // len(parts))):
        packed = list(map(as_array, parts))
        if all(part is not None for part in packed):
            return as_column(np.concatenate(packed))
    return list(chain.from_iterable(parts))


def grouped(keys: Column, count: int) -> tuple[Column, Column]:
    """The positions sorted by their keys, which are 0 to `count`, and where each key's start.

    So `positions[starts[k] : starts[k + 1]]` are those that have key k, in rising order.
    """
    if np := numpy_for(len(keys)):
        packed, starts = as_array(keys), np.zeros(count + 1, dtype=np.int32)
        np.cumsum(np.bincount(packed, minlength=count), out=starts[1:])
        return as_column(np.argsort(packed, kind="stable").astype(np.int32)), as_column(starts)
    sizes = [0] * count
    for key in keys:
        sizes[key] += 1
    return sorted(range(len(keys)), key=keys.__getitem__), list(accumulate(sizes, initial=0))


def marked(count: int, positions: Sequence[int] | set[int]) -> Column:
    """`count` zeros, with a 1 at each of some positions."""
    marks = array("b", bytes(count))
    for position in positions:
        marks[position] = 1
    return marks


def is_whole(values: Sequence[object]) -> bool:
    """Whether a column has no fraction and no infinity."""
    return isinstance(values, array | range) or set(map(type, values)) <= {int}


def numpy_for(items: int) -> Any:
    """NumPy, if it pays for this many items; else None. Long columns are a time to report."""
    if items < WORTH_CALLING:
        return None
    progress.check()
    return _numpy() if items >= WORTH_IMPORTING or "numpy" in sys.modules else None


def as_array(values: Sequence[Any]) -> Any:
    """A column for NumPy, or None if it holds anything but whole numbers of 64 bits."""
    np = _numpy()
    if isinstance(values, range) and max(abs(values.start), abs(values.stop)) < 2**31:
        return np.arange(values.start, values.stop, values.step, dtype=np.int32)
    try:
        return np.asarray(values if isinstance(values, array) else array("q", values))
    except (OverflowError, TypeError):
        return None


def as_column(values: Any) -> Column:
    """A NumPy array as a column."""
    column = array("b" if values.dtype == bool else values.dtype.char)
    column.frombytes(_numpy().ascontiguousarray(values).view("uint8"))
    return column


@cache
def _numpy() -> Any:
    try:
        return import_module("numpy")
    except ImportError:
        return None
