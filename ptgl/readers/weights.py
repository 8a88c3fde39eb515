"""Which attribute of a flat file's edges is the weight, and its exact values."""

from __future__ import annotations

import re
from typing import NamedTuple

from ptgl.diagnostics import Diagnostic, Error, did_you_mean
from ptgl.exact import Weight, counted, parse_number
from ptgl.readers.listing import Listing
from ptgl.readers.options import ReadOptions

_WAY_OUT = "correct it, name another attribute with --weight, or pass --unweighted"
_COMMA = re.compile(
    r"[0-9]{1,3}(?:[. \u00a0\u202f][0-9]{3})*,[0-9]+|[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class Weights(NamedTuple):
    key: str | None
    values: list[Weight]
    origin: str
    """Where they came from, in words."""
    fault: Diagnostic | None = None


def read_weights(listing: Listing, options: ReadOptions) -> Weights:
    keys = list(listing.columns)
    key = _choose(listing, keys, options.weight)
    if key is None or options.unweighted:
        others = ", ".join(f"`{key}`" for key in keys[:6])
        offer = f" (--weight can pick from {others})" if keys and not options.unweighted else ""
        return Weights(key, [1] * listing.edge_count, f"every weight is 1{offer}")

    texts = [listing.columns[key].get(edge, "").strip() for edge in range(listing.edge_count)]
    distinct = dict.fromkeys(texts)
    commas = [text for text in distinct if _COMMA.fullmatch(text)]
    # "1,234" could be either, unless the delimiter or another value shows how marks are used.
    points = [text for text in distinct if "." in text and "," not in text]
    if listing.decimal_commas:
        comma_is_point = bool(commas) or all(map(_GROUPED.fullmatch, points))
    else:
        comma_is_point = not all(map(_GROUPED.fullmatch, commas))
    parsed = {text: _parse(text, comma_is_point) for text in distinct}
    fault, values = None, []
    for edge, text in enumerate(texts):
        value = parsed[text]
        if isinstance(value, str):
            message = (
                f"the weight `{text[:40]}` of the edge from `{listing.tails[edge]}` "
                f"to `{listing.heads[edge]}` {value}"
            )
            fault = fault or listing.finding("bad-weight", message, listing.lines[edge], _WAY_OUT)
        values.append(1 if isinstance(value, str) else value)
    if "" in distinct:
        message = f"no weight is given for {counted(texts.count(''), 'edge')}, so 1 is taken"
        listing.warn(message, listing.lines[texts.index("")])
    place = listing.unnamed_weight if key == "weight" and listing.unnamed_weight else f"`{key}`"
    return Weights(key, values, f"weights from {place}" + ", not all usable" * bool(fault), fault)


def _choose(listing: Listing, keys: list[str], wish: str | None) -> str | None:
    for wanted in [wish] if wish else ["weight", "capacity"]:
        alike = [key for key in keys if key.casefold() == wanted.casefold()]
        if alike:
            return wanted if wanted in alike else alike[0]
    if wish and listing.edge_count:
        hint = did_you_mean(wish, keys) or f"the edges have: {', '.join(keys[:20]) or 'none'}"
        raise Error(
            listing.finding("unknown-name", f"no edge has an attribute `{wish}`", None, hint)
        )
    return None


def _parse(text: str, comma_is_point: bool) -> Weight | str:
    """The weight, or what is wrong with it."""
    if _GROUPED.fullmatch(text) and ("." in text) == comma_is_point:
        return "is ambiguous: its mark could be a decimal point or group the digits"
    if comma_is_point and _COMMA.fullmatch(text):
        text = re.sub(r"[.\s]", "", text).replace(",", ".")
    try:
        value = parse_number(text.removeprefix("+") or "1")
    except Error:
        return "has too many digits"
    if value is None:
        return "is not a number"
    return "is negative" if value < 0 else value
