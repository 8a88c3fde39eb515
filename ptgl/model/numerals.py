"""Numbers that a flat file spells in its own way, such as `2.50` or `1e-06`."""

from __future__ import annotations

from ptgl.exact import Rational, parse_number


class Numeral(str):
    """An attribute's value that is written out again as it was read, and counts as a number."""

    __slots__ = ()


def as_number(value: str | Rational) -> str | Rational:
    """The number that an attribute's value stands for, or else its text."""
    number = parse_number(value.replace(" ", "")) if isinstance(value, Numeral) else None
    return value if number is None or isinstance(number, float) else number
