"""Exact numbers: how they are read, written and combined with infinity.

The only float that a weight or an answer can be is `math.inf`. Python turns an integer into a float
to add it to that or multiply it by that, and overflows on a large one, so weights go through
`times` and `total`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable
from decimal import MAX_EMAX, MAX_PREC, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import cache
from typing import TypeGuard

from ptgl import limits
from ptgl.diagnostics import Error, Span

Rational = int | Fraction
Weight = int | Fraction | float

INF = math.inf

_TOO_LARGE: int = 10**limits.DIGITS
_STR_BITS = 2_000  # Python may refuse str() of an integer from 640 digits on.
_DECIMAL_PLACES = 40  # A decimal that needs more is written as a fraction.
_PLAIN_MAGNITUDES = range(-4, 15)  # The powers of ten that are rounded without an exponent.
_UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX)
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)0*([0-9]+))?")


def simplest(value: Rational) -> Rational:
    """An int if the value is whole."""
    return value.numerator if value.denominator == 1 else value


def common_measure(values: Collection[Rational]) -> Fraction:
    """The largest number of which each value is a whole multiple."""
    numerators, denominators = (v.numerator for v in values), (v.denominator for v in values)
    return Fraction(math.gcd(*numerators), math.lcm(*denominators))


def times(weight: Weight, count: int) -> Weight:
    """The weight of `count` edges, at least one."""
    return weight if isinstance(weight, float) else simplest(weight * count)


def total(weights: Iterable[Weight]) -> Weight:
    result: Rational = 0
    for weight in weights:
        if isinstance(weight, float):
            return INF
        result += weight
    return simplest(result)


def too_many_digits(span: Span | None = None) -> Error:
    hint = "answers may be longer, so a large count can be split over nested blocks"
    return limits.exceeded("digits in a number", limits.DIGITS, hint, span)


def fits(value: Weight) -> bool:
    """Whether a program may hold the value."""
    if isinstance(value, float):
        return True
    return abs(value.numerator) < _TOO_LARGE and value.denominator < _TOO_LARGE


def parse_decimal(text: str, span: Span | None = None) -> Rational | None:
    """The value of `12`, `-2.5` or `1e9`, or None if the text is no such number."""
    if len(text) < 20 and text.isascii() and text.isdigit():
        return int(text)
    match = _DECIMAL.fullmatch(text)
    if not match:
        return None
    sign, whole, decimals, exponent_sign, exponent = match.groups("")
    decimals = decimals.rstrip("0")
    digits = (whole + decimals).lstrip("0")
    if not digits:
        return 0
    if len(digits) > limits.DIGITS or len(exponent) > 9:
        raise too_many_digits(span)
    shift = int(exponent_sign + (exponent or "0")) - len(decimals)
    if abs(shift) > 2 * limits.DIGITS:
        raise too_many_digits(span)
    value = simplest(int(sign + digits) * Fraction(10) ** shift)
    if not fits(value):
        raise too_many_digits(span)
    return value


def parse_number(text: str, span: Span | None = None) -> Weight | None:
    """As `parse_decimal`, but also `7/2` and `inf`: all that `show` and `show_decimal` write."""
    if text.lower() in ("inf", "infinity"):
        return INF
    top, slash, bottom = text.partition("/")
    numerator = parse_decimal(top, span)
    if not slash or numerator is None:
        return numerator
    denominator = parse_decimal(bottom, span)
    return simplest(Fraction(numerator, denominator)) if denominator else None


def from_python(value: object) -> Weight | None:
    """A Python or NumPy number, or None. A float counts as the decimal that it prints as."""
    import numbers

    if isinstance(value, bool):
        return None
    if isinstance(value, numbers.Rational):
        exact = simplest(Fraction(int(value.numerator), int(value.denominator)))
        if not fits(exact):
            raise too_many_digits()
        return exact
    return parse_number(str(value)) if isinstance(value, numbers.Real | Decimal) else None


def show(value: Weight) -> str:
    """`12`, `7/2` or `inf`, however long."""
    if isinstance(value, float):
        return "inf"
    if value.denominator != 1:
        return f"{show(value.numerator)}/{show(value.denominator)}"
    whole = value.numerator
    return str(whole) if whole.bit_length() < _STR_BITS else f"{_as_decimal(whole):f}"


def _as_decimal(whole: int) -> Decimal:
    """By halves, since Decimal's own conversion takes quadratic time."""
    if whole.bit_length() < _STR_BITS:
        return Decimal(whole)
    # The greatest power of two below the length, so that few different powers are ever needed.
    half = 2 ** ((whole.bit_length() - 1).bit_length() - 1)
    low_bits = (1 << half) - 1
    high, low = _as_decimal(whole >> half), _as_decimal(whole & low_bits)
    return _UNROUNDED.fma(high, _power_of_two(half), low)


@cache
def _power_of_two(exponent: int) -> Decimal:
    return _UNROUNDED.power(2, exponent)


def show_decimal(value: Weight) -> str:
    """As `show`, but `3.5` for a fraction that has a short decimal form."""
    places = _DECIMAL_PLACES
    if isinstance(value, float) or value.denominator == 1 or 10**places % value.denominator:
        return show(value)
    digits = show(abs(value.numerator) * 10**places // value.denominator).rjust(places + 1, "0")
    sign = "-" if value < 0 else ""
    text = f"{sign}{digits[:-places]}.{digits[-places:].rstrip('0')}"
    return text if len(text) <= limits.DIGITS else show(value)


def needs_rounding(value: object) -> TypeGuard[Fraction]:
    """Whether `show_decimal` leaves a value as a fraction, where `show_rounded` helps a reader."""
    return isinstance(value, Fraction) and "/" in show_decimal(value)


def show_rounded(value: Rational, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
    """For the eye alone: `702,171`, `0.333333` or `3.33333e+29`.

    It has so many significant digits, and more if they stand before the point. `rounding` is a mode
    of `decimal`.
    """
    top, bottom = _as_decimal(value.numerator), _as_decimal(value.denominator)

    def to(precision: int) -> Decimal:
        return Context(precision, rounding, Emax=MAX_EMAX, Emin=-MAX_EMAX).divide(top, bottom)

    rounded = to(digits)
    if rounded.adjusted() not in _PLAIN_MAGNITUDES:
        return f"{rounded:e}"
    return f"{to(max(digits, rounded.adjusted() + 1)):,f}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """`1 edge`, `2 edges`."""
    return f"{show(count)} {noun if count == 1 else plural or noun + 's'}"
