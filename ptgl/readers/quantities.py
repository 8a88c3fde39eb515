"""Weights as people write them: `1 250`, `2,5`, `400Gbps`, `1.6 Tb/s` or `NDR`.

One text does not always tell its value. `1,234` is a little over one or over a thousand, and
`1.6 Tb/s` needs a unit to be measured in. So all weights of a file are read together: the others
show how marks are used, and the first gives the unit.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from ptgl.diagnostics import Error
from ptgl.exact import INF, Rational, Weight, fits, parse_number, show_decimal, simplest
from ptgl.units import DATA, GBPS, LENGTH, RATE, TIME, UNITS, Unit

_GAP = r"[ \u00a0\u2009\u202f'\u2019]"
_SPACED = re.compile(rf"[1-9][0-9]{{0,2}}(?:{_GAP}[0-9]{{3}})+(?:[.,][0-9]+)?")
_DECIMAL_COMMA = re.compile(
    r"[0-9]{1,3}(?:\.[0-9]{3})*,[0-9]+|[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?"
    r"|[1-9][0-9]{0,2}(?:\.[0-9]{3}){2,}"
)
_GROUPING_COMMA = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")

_SUFFIX = re.compile(r"(?<=[0-9.])\s*+([^\W\d_]++(?:/[a-zA-Z]++)?)\Z")
_NEEDS_UNIT = re.compile(r"[0.,]*[1-9]")
_DATA = re.compile(
    r"(?P<prefix>[kmgtp]?)(?P<binary>i?)(?P<what>bits?|bytes?|be?|e|)(?P<per_second>ps|/s|/sec)?",
    re.IGNORECASE,
)
_GIG = re.compile(r"\Agige?\Z", re.IGNORECASE)
_OTHER_SPELLINGS = {"sec": "s", "\u00b5s": "us", "\u03bcs": "us"}
# A program cannot spell a length, so these are not among the language's units.
_LENGTHS = {
    name: Unit(name, LENGTH, simplest(Fraction(10) ** power))
    for name, power in (("km", 3), ("m", 0), ("cm", -2), ("mm", -3))
}
_PREFIXES = ("", "K", "M", "G", "T", "P")
_BRACKETED = re.compile(r"[(\[]\s*(?:in\s+)?([^()\[\]]+?)\s*[)\]]\s*\Z")
_LAST_WORD = re.compile(r"(?:[ _,-]|\A|(?<=[a-z])(?=[KMGT]))([A-Za-z/]{2,8})\Z")

# In Gb/s. These are the nominal rates, by which links are sold and which `ibstat` shows.
_LANE_RATES: dict[str, Rational] = {
    "SDR": Fraction(5, 2),
    "DDR": 5,
    "QDR": 10,
    "FDR10": 10,
    "FDR": 14,
    "EDR": 25,
    "HDR": 50,
    "NDR": 100,
    "XDR": 200,
}
_HALF_WIDTH = {"HDR100": "2xHDR", "NDR200": "2xNDR"}
_LINK = re.compile(r"(?:([0-9]{1,2})x ?)?([a-z]DR(?:10)?)", re.IGNORECASE)
_USUAL_LANES = 4


class WrittenUnit(NamedTuple):
    text: str
    """As the file spells it."""
    unit: Unit


class Quantities(NamedTuple):
    values: dict[str, Weight]
    faults: dict[str, str]
    """For each text that is no weight, the rest of a sentence that says why."""
    unit: WrittenUnit | None


def unit_of(text: str) -> Unit | None:
    """The unit that a file means by a text. Files have many more spellings than programs do."""
    known = UNITS.get(_OTHER_SPELLINGS.get(text, text)) or _LENGTHS.get(text)
    if known and known.dimension in (TIME, LENGTH):
        return known
    found = _DATA.fullmatch(_GIG.sub("G", text)) if text.isascii() else None
    if not found:
        return None
    prefix, binary, what = found["prefix"].upper(), found["binary"], found["what"]
    is_speed = what.lower() in ("", "e", "be")  # As in `25G`, `10GE` and `10GbE`.
    if not prefix and (binary or is_speed):
        return None
    # `GB/s` and `GBps` are bytes. In `GBPS`, `GB/S` and `GBE` the capital says nothing.
    is_bytes = what.lower().startswith("byte") or (what == "B" and not text.endswith("S"))
    rest = ("B" if is_bytes else "b") + ("/s" if is_speed or found["per_second"] else "")
    decimal = UNITS[prefix + rest]
    if not binary:
        return decimal
    size = decimal.size * Fraction(1024, 1000) ** _PREFIXES.index(prefix)
    return Unit(f"{prefix}i{rest}", decimal.dimension, simplest(size))


def infiniband_rate(link: str) -> Rational | None:
    """In Gb/s, for a link such as `2xNDR`. One without a width, such as `NDR`, has four lanes."""
    found = _LINK.fullmatch(_HALF_WIDTH.get(link, link))
    lane = _LANE_RATES.get(found[2].upper()) if found else None
    return lane * int(found[1] or _USUAL_LANES) if found and lane else None


def unit_in_name(name: str) -> Unit | None:
    """The unit that ends the name of a column: `Speed (Gb/s)`, `speed_gbps` or `delay_ms`."""
    found = _BRACKETED.search(name) or _LAST_WORD.search(name)
    if not found or (unit := unit_of(found[1])) is None:
        return None
    is_unclear = unit.dimension == DATA and found[1].islower() and found[1].endswith("b")
    return None if is_unclear else unit  # `size_mb` may well mean bytes.


def read_quantities(
    texts: Collection[str], prefers_comma: bool = False, stated: Unit | None = None
) -> Quantities:
    """The values of distinct texts, which come in the file's order.

    `prefers_comma` says that the file comes from where `2,5` is a decimal, as semicolons show.
    `stated` is the unit of the bare numbers, if the format or a heading tells it.
    """
    bare = WrittenUnit(str(stated), stated) if stated else None
    # Most files have short whole numbers only, and those need none of the rest.
    whole = {t: int(t) for t in texts if t.isdigit() and t.isascii() and len(t) < 20}
    parts = {text: _split(text) for text in texts if text not in whole}
    unit = None
    if any(own for _, own in parts.values()):
        parts, whole = {text: _split(text) for text in texts}, {}
        units = (own or bare for number, own in parts.values() if own or _NEEDS_UNIT.match(number))
        unit = next(units)
    comma_is_point = _comma_is_point([number for number, _ in parts.values()], prefers_comma)

    found = Quantities(dict(whole), {}, unit or bare)
    for text, (number, own) in parts.items():
        value = _number(number, comma_is_point)
        if (unit or own) and not isinstance(value, str):
            value = _converted(value, own or bare, unit)
        if isinstance(value, str):
            found.faults[text] = value
        else:
            found.values[text] = value
    return found


def _split(text: str) -> tuple[str, WrittenUnit | None]:
    """The number, without the gaps that group its digits, and the unit."""
    if "DR" in text and (rate := infiniband_rate(text)):
        return show_decimal(rate), WrittenUnit(str(GBPS), GBPS)
    suffix = _SUFFIX.search(text)
    unit = unit_of(suffix[1]) if suffix else None
    number = (text[: suffix.start()] if suffix and unit else text).removeprefix("+")
    if _SPACED.fullmatch(number):
        number = re.sub(_GAP, "", number)
    return number, WrittenUnit(suffix[1], unit) if suffix and unit else None


def _comma_is_point(numbers: list[str], prefers_comma: bool) -> bool | None:
    """Whether `1,234` is a decimal and `1.234` is not. None if that is open."""
    commas = [number for number in numbers if _DECIMAL_COMMA.fullmatch(number)]
    if not all(map(_EITHER_WAY.fullmatch, commas)):
        return True
    if any(_GROUPING_COMMA.fullmatch(n) and not _EITHER_WAY.fullmatch(n) for n in numbers):
        return False
    points = [number for number in numbers if "." in number and "," not in number]
    return True if prefers_comma and (commas or all(map(_EITHER_WAY.fullmatch, points))) else None


def _number(text: str, comma_is_point: bool | None) -> Weight | str:
    """The value, or what is wrong with it."""
    if comma_is_point is False and _GROUPING_COMMA.fullmatch(text):
        text = text.replace(",", "")
    elif _EITHER_WAY.fullmatch(text) and ("." in text) == bool(comma_is_point):
        return "is ambiguous: its mark could be a decimal point or group the digits"
    elif comma_is_point and _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(".", "").replace(",", ".")
    try:
        value = parse_number(text)
    except Error:
        return "has too many digits"
    if value is None:
        has_unit = _SUFFIX.search(text) and text[0].isdigit()
        return "is not a number with a known unit" if has_unit else "is not a number"
    return "is negative" if value < 0 else value


def _converted(value: Weight, own: WrittenUnit | None, unit: WrittenUnit | None) -> Weight | str:
    if isinstance(value, float) or not value:  # These are the same in every unit.
        return INF if value else 0
    if unit is None:
        return "is not a number like the first weight, which has no unit"
    if own is None:
        return f"has no unit, but the first weight is in {unit.text}"
    # People write `10Gb` for a rate too, so data and rates are converted to one another.
    dimensions = {own.unit.dimension, unit.unit.dimension}
    if len(dimensions) > 1 and dimensions != {DATA, RATE}:
        return f"cannot be converted to {unit.text}, the first weight's unit"
    value = unit.unit.from_standard(own.unit.to_standard(value))
    return value if fits(value) else "has too many digits"
