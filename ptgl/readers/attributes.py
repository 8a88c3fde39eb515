"""The attributes of a listing's nodes and edges, as the model holds them."""

from __future__ import annotations

import re

from ptgl import progress
from ptgl.diagnostics import Error
from ptgl.exact import Rational, parse_number, show_decimal
from ptgl.model.numerals import Numeral
from ptgl.model.template import PORT_KEYS, Attribute
from ptgl.readers.listing import Listing, MarkedText, Values

Attributes = tuple[Attribute, ...]

_GROUPED = re.compile(r"[0-9]{1,3}(?: [0-9]{3})+(?:\.[0-9]+)?")


def node_attributes(values: Values) -> Attributes:
    return tuple(Attribute(key, _value(text)) for key, text in values.items()) if values else ()


def edge_attributes(listing: Listing, without: str | None = None) -> list[Attributes]:
    """For each edge. All edges have theirs in the same order, that of the columns."""
    found: dict[int, list[Attribute]] = {}
    for key in listing.columns:
        if key == without:
            continue
        value_of = _port if key in PORT_KEYS else _value
        # The type is part of the key, since MarkedText("1") and "1" are equal as texts.
        known: dict[tuple[str, type], Attribute] = {}
        for edge, text in progress.paced(listing.values(key).items()):
            written = text, type(text)
            if written not in known:
                known[written] = Attribute(key, value_of(text))
            found.setdefault(edge, []).append(known[written])
    attributes: list[Attributes] = [()] * listing.edge_count
    for edge, own in found.items():
        attributes[edge] = tuple(own)
    return attributes


def _port(text: str) -> str | Rational:
    """A port is a whole number or a name. `1/3` and `1.10` are names."""
    return _value(text) if text.isdigit() else str(text)


def _value(text: str) -> str | Rational:
    """A number if the text is just how ptgl would write one, so that `007` stays as it is."""
    if isinstance(text, MarkedText) or not text[-1:].isdigit() or len(text) > 200:
        return str(text)
    try:
        value = parse_number(text.replace(" ", "") if _GROUPED.fullmatch(text) else text)
    except Error:
        return text
    if value is None or isinstance(value, float):
        return text
    return value if show_decimal(value) == text.removesuffix(".0") else Numeral(text)
