"""Numbers as a person reads them. Whatever is rounded says so, and a bound is rounded outwards."""

from __future__ import annotations

import re
from decimal import MAX_EMAX, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from ptgl.exact import Rational, Weight, needs_rounding, show_decimal, show_rounded
from ptgl.units import TIME, UNITS, Unit

_SHORT = re.compile("[0-9.]{1,9}")
_LEADING_DIGITS = 4
_BOUND_DIGITS = 5
_PLAIN_MAGNITUDES = range(-4, 15)  # The powers of ten that are written without an exponent.
_TIMES = [UNITS[name] for name in ("s", "ms", "us", "ns")]


def with_decimal(value: Weight, unit: Unit | None = None) -> str:
    """The exact value, and a decimal beside a fraction: `1/3 s (about 0.333333)`."""
    text = str(value).lower() if isinstance(value, bool) else with_unit(show_decimal(value), unit)
    return f"{text} (about {show_rounded(value)})" if needs_rounding(value) else text


def with_unit(number: str, unit: Unit | None) -> str:
    return f"{number} {unit}" if unit and number != "inf" else number


def brief(value: Weight) -> str:
    """For a table: the value if it is a short decimal, or else `~` and its first six digits."""
    if isinstance(value, float) or _is_short(value):
        return show_decimal(value)
    return f"~{show_rounded(value)}"


def quantity(value: Weight, unit: Unit | None = None) -> str:
    """For a first line: `400 Gb/s`, `~402.8 Gb/s` or `340 ms`."""
    (value,), unit = _in_handy_unit([value], unit)
    if isinstance(value, float) or _is_short(value):
        return with_unit(show_decimal(value), unit)
    return with_unit(f"~{_rounded(value, _LEADING_DIGITS, ROUND_HALF_EVEN)}", unit)


def quantity_range(lower: Weight, upper: Weight, unit: Unit | None = None) -> str:
    """`402.81 to 405.13 Gb/s`. The range that is shown holds the one that is given."""
    (lower, upper), unit = _in_handy_unit([lower, upper], unit)
    return with_unit(f"{_bound(lower, ROUND_FLOOR)} to {_bound(upper, ROUND_CEILING)}", unit)


def _bound(value: Weight, rounding: str) -> str:
    if isinstance(value, float):
        return "-inf" if value < 0 else "inf"
    return (
        show_decimal(value) if value.denominator == 1 else _rounded(value, _BOUND_DIGITS, rounding)
    )


def _is_short(value: Rational) -> bool:
    return value.denominator == 1 or bool(_SHORT.fullmatch(show_decimal(max(value, -value))))


def _in_handy_unit(values: list[Weight], unit: Unit | None) -> tuple[list[Weight], Unit | None]:
    """A time below a second is shown in the largest unit of which it has a whole one."""
    if unit != TIME.unit or not 0 < (first := max(values[0], -values[0])) < 1:
        return values, unit
    handy = next((each for each in _TIMES if first >= each.size), _TIMES[-1])
    return list(map(handy.from_standard, values)), handy


def _rounded(value: Rational, digits: int, rounding: str) -> str:
    """To so many significant digits, but with all of those before the point."""

    def to(precision: int) -> Decimal:
        context = Context(precision, rounding, Emax=MAX_EMAX, Emin=-MAX_EMAX)
        return context.divide(Decimal(value.numerator), Decimal(value.denominator))

    rounded = to(digits)
    if rounded.adjusted() not in _PLAIN_MAGNITUDES:
        return f"{rounded:e}"
    return f"{to(max(digits, rounded.adjusted() + 1)):,f}"
