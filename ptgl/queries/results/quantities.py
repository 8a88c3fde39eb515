"""Numbers as a person reads them. Whatever is rounded says so, and a bound is rounded outwards.

A time below a second is shown in ms, us or ns. So that one answer keeps to one unit, a function
that takes `like` chooses the unit as it would for that number.
"""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR

from ptgl.exact import Rational, Weight, show_decimal, show_rounded
from ptgl.units import TIME, UNITS, Unit

_LEADING_DIGITS = 4
_BOUND_DIGITS = 5
# A decimal is rounded if it has more significant digits than this, or more characters.
_SHORT_DIGITS, _SHORT_LENGTH = 6, 9
_TIMES = [UNITS[name] for name in ("s", "ms", "us", "ns")]


def quantity(value: Weight, unit: Unit | None = None, like: Weight | None = None) -> str:
    """`400 Gb/s`, `~402.8 Gb/s` or `340 ms`."""
    value, unit = _in_handy_unit(value, unit, like)
    if isinstance(value, float) or _is_short(value):
        return with_unit(show_decimal(value), unit)
    return with_unit(f"~{show_rounded(value, _LEADING_DIGITS)}", unit)


def exact_quantity(value: Weight, unit: Unit | None) -> str:
    """`51150/127 Gb/s`: all of a value, in the unit in which `quantity` shows it."""
    value, unit = _in_handy_unit(value, unit)
    return with_unit(show_decimal(value), unit)


def quantity_range(
    lower: Weight, upper: Weight, unit: Unit | None = None, like: Weight | None = None
) -> str:
    """`402.81 to 405.13 Gb/s`. The range that is shown holds the one that is given."""
    like = lower if like is None else like
    (lower, handy), (upper, _) = (_in_handy_unit(end, unit, like) for end in (lower, upper))
    return with_unit(f"{_bound(lower, ROUND_FLOOR)} to {_bound(upper, ROUND_CEILING)}", handy)


def brief(value: Weight) -> str:
    """For a table: the value if it is a short decimal, or else `~` and its first six digits."""
    if isinstance(value, float) or _is_short(value):
        return show_decimal(value)
    return f"~{show_rounded(value)}"


def with_unit(number: str, unit: Unit | None) -> str:
    return f"{number} {unit}" if unit and number != "inf" else number


def _bound(value: Weight, rounding: str) -> str:
    if isinstance(value, float):
        return "-inf" if value < 0 else "inf"
    if value.denominator == 1:
        return show_decimal(value)
    return show_rounded(value, _BOUND_DIGITS, rounding)


def _is_short(value: Rational) -> bool:
    if value.denominator == 1:
        return True
    text = show_decimal(value).removeprefix("-")
    significant = text.replace(".", "").lstrip("0")
    return "/" not in text and len(text) <= _SHORT_LENGTH and len(significant) <= _SHORT_DIGITS


def _in_handy_unit(
    value: Weight, unit: Unit | None, like: Weight | None = None
) -> tuple[Weight, Unit | None]:
    """A time below a second goes into the largest unit of which it has a whole one."""
    size = value if like is None else like
    size = max(size, -size)
    if unit != TIME.unit or not 0 < size < 1:
        return value, unit
    handy = next((each for each in _TIMES if size >= each.size), _TIMES[-1])
    return handy.from_standard(value), handy
