"""The exact solution of a system in whole numbers, from a solver that has only floats.

Solve in floats, keep the leading bits of the result, and work out exactly what they leave over.
Solving for that remainder gives the next bits, and so on (Wan's numeric lifting). With enough bits,
the solution is the only fraction with so small a denominator that near. In decimal, for 7x = 2:

    solve 7x = 200    x = 28, leaving 4         solve 7x = 400    x = 57, leaving 1

and 0.2857 is nearest to 2/7. A candidate is returned only if it satisfies the system exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf, isfinite
from typing import Any, NamedTuple

from ptgl import progress

Column = list[tuple[int, int]]
"""The position and the value of each entry that is not 0. A row has the same form."""

_BITS_PER_STEP = 24
_FLOAT_BITS = 52


class Vector(NamedTuple):
    numerators: list[int]
    denominator: int


def solve_exactly(
    rows: Sequence[Column],
    sums: Sequence[int],
    solve_roughly: Callable[[list[float]], Any],
    row_shifts: Sequence[int],
    column_shifts: Sequence[int],
) -> Vector | None:
    """The x for which `rows` times x is `sums`; None if floats are too coarse for the system.

    `solve_roughly` solves for other sums, as an array. Its matrix has each row and each column
    divided by 2 to the power of its shift.
    """
    # Throughout, rows * found + left = sums * 2^bits. Starting with spare bits makes up for the
    # columns with a shift, whose unknowns are that much smaller.
    floor = max(column_shifts) + _BITS_PER_STEP
    found, left, bits = [0] * len(rows), list(sums), 0
    next_try = floor + max(row_shifts) + 2 * _BITS_PER_STEP
    while True:
        progress.step("making the solution exact")
        progress.check()
        size = _size(left, row_shifts)
        if size <= floor:
            if bits >= next_try or not any(left):
                candidate = _nearest_fractions(found, bits, floor + _BITS_PER_STEP * 2)
                if _satisfies(rows, sums, candidate):
                    return candidate
                next_try = bits * 3 // 2
            more = floor + _BITS_PER_STEP - size
            found, left = ([value << more for value in part] for part in (found, left))
            bits, size = bits + more, size + more
        scaled = [
            as_float(value, size + shift) for value, shift in zip(left, row_shifts, strict=True)
        ]
        rough = solve_roughly(scaled).tolist()
        if not all(map(isfinite, rough)):
            return None
        step = [_as_whole(x, size - shift) for x, shift in zip(rough, column_shifts, strict=True)]
        found = [value + change for value, change in zip(found, step, strict=True)]
        left = [value - _dot(row, step) for value, row in zip(left, rows, strict=True)]
        if _size(left, row_shifts) >= size:
            return None


def as_float(value: int, shift: int) -> float:
    """The value over 2^shift, however large the two are."""
    try:
        return value / (1 << shift) if shift >= 0 else float(value << -shift)
    except OverflowError:
        return inf if value > 0 else -inf


def _as_whole(value: float, shift: int) -> int:
    """About the value times 2^shift."""
    whole = round(value * 2.0**_FLOAT_BITS)
    missing = shift - _FLOAT_BITS
    return whole << missing if missing >= 0 else whole >> -missing


def _size(values: Sequence[int], shifts: Sequence[int]) -> int:
    """The bits of the largest value, as the float solver sees them."""
    return max(value.bit_length() - shift for value, shift in zip(values, shifts, strict=True))


def _dot(row: Column, values: Sequence[int]) -> int:
    return sum([entry * values[position] for position, entry in row])


def _nearest_fractions(values: Sequence[int], bits: int, doubtful: int) -> Vector:
    """Fractions near `values / 2^bits`, whose last bits are in doubt, over one small denominator.

    The unknowns share most of their denominator, so few of them need a continued fraction.
    """
    # Two fractions with denominators up to d are 1/d^2 apart, so d may have half the sure bits.
    sure_bits = max(0, bits - doubtful)
    denominator, largest = 1, 1 << (sure_bits // 2)
    half = (1 << bits) // 2  # Adding it makes a shift round to the nearest.
    for value in values:
        off_whole = (value * denominator + half) % (1 << bits) - half
        if abs(off_whole) >> doubtful >= denominator:
            nearest = Fraction(value * denominator, 1 << bits).limit_denominator(largest)
            denominator *= nearest.denominator
            if denominator > largest:
                break
    return Vector([(value * denominator + half) >> bits for value in values], denominator)


def _satisfies(rows: Sequence[Column], sums: Sequence[int], x: Vector) -> bool:
    pairs = zip(rows, sums, strict=True)
    return all(_dot(row, x.numerators) == wanted * x.denominator for row, wanted in pairs)
