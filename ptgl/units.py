"""Dimensions and units: `400 Gb/s`, `17 GB` and `1.5 ms`.

Each dimension has one standard unit, made of Gb, s and m. A program's numbers are converted to it
as they are read, so arithmetic on values needs no factors, and the dimensions are worked out
beside it:

    17 GB / (400 Gb/s)   is   136 / 400,   with the dimension   DATA.over(RATE) == TIME

A flat file's weights stay in the file's own `Unit`, which says how to convert them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from ptgl.diagnostics import Error, Span
from ptgl.exact import Rational, Weight, show_decimal, simplest

_BASE_UNITS = ("Gb", "s", "m")
_ALMOST_DATA = re.compile(
    r"(?P<prefix>[kmgtp])(?P<binary>i?)(?P<what>bits?|bytes?|be?|e|)(?P<per_second>ps|/s|/sec)?",
    re.IGNORECASE,
)


class Dimension(NamedTuple):
    """The power of each base unit. Only flat files have lengths; the language cannot spell one."""

    data: int = 0
    time: int = 0
    length: int = 0

    def __bool__(self) -> bool:
        """Whether this is any dimension but that of a plain number."""
        return any(self)

    def times(self, other: Dimension) -> Dimension:
        return Dimension(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))

    def over(self, other: Dimension) -> Dimension:
        return self.times(other.power(-1))

    def power(self, exponent: int) -> Dimension:
        return Dimension(*(mine * exponent for mine in self))

    @property
    def unit(self) -> Unit | None:
        """The standard unit, such as `Gb/s`, `1/s` or `Gb^2`. A plain number has none."""
        if not self:
            return None
        powers = list(zip(_BASE_UNITS, self, strict=True))
        above = "*".join(_raised(base, power) for base, power in powers if power > 0)
        below = "".join(f"/{_raised(base, -power)}" for base, power in powers if power < 0)
        return Unit((above or "1") + below, self)

    @property
    def noun(self) -> str:
        """For a message: `data`, `a rate`, `a plain number` or `a number in Gb^2`."""
        return _NOUNS.get(self) or f"a number in {self.unit}"


PLAIN = Dimension()
DATA = Dimension(data=1)
TIME = Dimension(time=1)
RATE = Dimension(data=1, time=-1)
LENGTH = Dimension(length=1)

_NOUNS = {PLAIN: "a plain number", DATA: "data", TIME: "a time", RATE: "a rate", LENGTH: "a length"}


def _raised(base: str, power: int) -> str:
    return base if power == 1 else f"{base}^{power}"


class Unit(NamedTuple):
    name: str
    dimension: Dimension
    size: Rational = 1
    """How many of the dimension's standard unit it is: 8 for `GB`."""

    def to_standard(self, value: Weight) -> Weight:
        """A value in this unit, in the standard unit of its dimension."""
        return value if isinstance(value, float) else simplest(value * self.size)

    def from_standard(self, value: Weight) -> Weight:
        return value if isinstance(value, float) else simplest(Fraction(value) / self.size)

    def __str__(self) -> str:
        return self.name


class Measure(NamedTuple):
    """A value in the standard unit of its dimension."""

    value: Weight
    dimension: Dimension = PLAIN

    def __str__(self) -> str:
        """`400 Gb/s`, or `2.5` for a plain number."""
        number = show_decimal(self.value)
        return f"{number} {self.dimension.unit}" if self.dimension else number

    @property
    def expression(self) -> str:
        """Text that a program reads as this measure: `2.5 ms` comes back as `0.0025 s`.

        A program cannot put a unit on a length or on `inf`, so those come back as plain numbers.
        """
        number, unit = show_decimal(self.value), self.dimension.unit
        if not unit or self.dimension.length or isinstance(self.value, float):
            return number
        if unit.name in UNITS:
            return f"{number}*1 {unit}" if "/" in number else f"{number} {unit}"
        powers = zip(_BASE_UNITS, self.dimension, strict=True)
        return number + "".join(f"*(1 {base})^{power}" for base, power in powers if power)


def _spellings() -> Iterable[Unit]:
    prefixes = {"": 1, "k": 10**3, "K": 10**3, "M": 10**6, "G": 10**9, "T": 10**12, "P": 10**15}
    bits = {f"{prefix}b": factor for prefix, factor in prefixes.items()}
    bits |= {f"{prefix}B": 8 * factor for prefix, factor in prefixes.items()}
    bits |= {f"{prefix}iB": 8 * 1024**power for power, prefix in enumerate("KMGT", 1)}
    for name, count in bits.items():
        size = simplest(Fraction(count, 10**9))
        yield Unit(name, DATA, size)
        yield Unit(f"{name}/s", RATE, size)
        yield Unit(f"{name}ps", RATE, size)
    for power, name in enumerate(("s", "ms", "us", "ns")):
        yield Unit(name, TIME, simplest(Fraction(1, 1000**power)))


UNITS: dict[str, Unit] = {unit.name: unit for unit in _spellings()}
"""Every unit that a program may write behind a number, by its spelling."""

GBPS = UNITS["Gb/s"]


def spelling_hint(name: str) -> str:
    """What to write in place of an unknown unit."""
    near = _ALMOST_DATA.fullmatch(name)
    if not near:
        return "units are like `GB` or `MiB` for data, `Gb/s` or `Gbps` for a rate, and `s` or `ms`"
    prefix, what = near["prefix"].upper(), near["what"].lower()
    is_rate = near["per_second"] or what in ("e", "be")  # `100GbE` is Ethernet.
    in_bits, in_bytes = f"{prefix}b", f"{prefix}B"
    if near["binary"] and f"{prefix}iB" in UNITS:
        in_bytes = f"{prefix}iB"
    if what.startswith("byte") or near["binary"]:
        return f"did you mean `{in_bytes}/s`?" if is_rate else f"did you mean `{in_bytes}`?"
    if is_rate:
        return f"write `{in_bits}/s` for bits a second, or `{in_bytes}/s` for bytes"
    return f"write `{in_bits}/s` for a rate in bits, or `{in_bytes}` for data in bytes"


def common_dimension(
    dimensions: Iterable[Dimension], what: str, span: Span | None = None
) -> Dimension:
    """The one dimension of some numbers that must agree. Plain numbers fit any.

    Two different ones are a `bad-unit` error, in which `what` reads like "add" or "compare".
    """
    found = PLAIN
    for dimension in dimensions:
        if found and dimension and dimension != found:
            raise Error.of("bad-unit", f"cannot {what} {found.noun} and {dimension.noun}", span)
        found = found or dimension
    return found
