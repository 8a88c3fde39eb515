"""Which attribute of a flat file's edges is the weight, and its exact values."""

from __future__ import annotations

import re
from itertools import repeat
from typing import NamedTuple
from unicodedata import normalize

from ptgl.diagnostics import Diagnostic
from ptgl.exact import Weight, counted
from ptgl.model.template import PORT_KEYS
from ptgl.readers.listing import Listing, find_key
from ptgl.readers.quantities import read_quantities, unit_in_name, unit_of
from ptgl.units import DATA, RATE, Unit

WEIGHT_NAMES = ("weight", "capacity")
"""In the order in which they are preferred."""

_WAY_OUT = "correct it, name another attribute with --weight, or pass --unweighted"
_LIKELY_WEIGHT = re.compile(
    r"weight|capacit|bandwidth|speed|cost|distance|length|latency|[kmgt]bps"
    r"|amount|bytes|demand|traffic|volume"
    r"|(?<![a-z])(?:value|size|rate|cap|bw|w|wt)(?![a-z])",
    re.IGNORECASE,
)
_SPEED = re.compile(
    r"(?:(?:link|cable|port|line|data)[ _-]?)?(?:speed|bandwidth|bw|rate|capacity|[mgt]bps)"
    r"(?:[ _,-]*[(\[]?(?:in[ _])?[kmgt](?:bps|b/s|bit/s|b?e?)[)\]]?)?",
    re.IGNORECASE,
)
"""The column that is the weight in a cabling table: `Speed`, `speed_gbps`, `Link Rate (Gb/s)`."""
_STARTS_AS_NUMBER = re.compile(r"\s*[+.]?[0-9]")


class Weights(NamedTuple):
    key: str | None
    values: list[Weight]
    origin: str
    """Where they came from, in words."""
    fault: Diagnostic | None = None
    unit: Unit | None = None
    other_choices: str | None = None
    """A hint on which attributes could be the weights."""


def read_weights(listing: Listing) -> Weights:
    key = weight_key(listing)
    if listing.options.unweighted:
        return Weights(key, [1] * listing.edge_count, "every weight is 1")
    if listing.weight_fault:
        return Weights(key, [1] * listing.edge_count, "weights unknown", listing.weight_fault)
    if key is None:
        _warn_of_likely_weights(listing)
        others = ", ".join([f"`{key}`" for key in listing.columns if key not in PORT_KEYS][:6])
        offer = f"--weight can pick from {others}" if others else None
        return Weights(key, [1] * listing.edge_count, "every weight is 1", other_choices=offer)
    if not listing.options.weight:
        _warn_of_rivals(listing, key)

    texts = _texts(listing, key)
    distinct = dict.fromkeys(texts)
    if "" in distinct:
        del distinct[""]
        if not (listing.omits_ones and key == "weight"):
            message = f"no weight is given for {counted(texts.count(''), 'edge')}, so 1 is taken"
            listing.warn(message, listing.lines[texts.index("")])
    stated = listing.units.get(key) or unit_in_name(normalize("NFKC", key))
    values, faults, written = read_quantities(distinct, listing.decimal_commas, stated)
    unit = written.unit if written else None
    if unit and unit.dimension == DATA and listing.lists_cables:  # `10Gb` is a cable's speed.
        unit = Unit(f"{unit}/s", RATE, unit.size)

    place = listing.unnamed_weight if key == "weight" and listing.unnamed_weight else f"`{key}`"
    origin, fault = f"weights from {place}", None
    if written:
        origin += f", in {written.text}"
    if faults:
        edge = next(edge for edge, text in enumerate(texts) if text in faults)
        ends = f"from `{listing.tails[edge]}` to `{listing.heads[edge]}`"
        message = f"the weight `{texts[edge][:40]}` of the edge {ends} {faults[texts[edge]]}"
        fault = listing.finding("bad-weight", message, listing.lines[edge], _WAY_OUT)
        origin += ", not all usable"
    return Weights(key, list(map(values.get, texts, repeat(1))), origin, fault, unit)


def weight_key(listing: Listing) -> str | None:
    """The attribute that the user names, or else a usual one, or in a cabling table the speed."""
    keys, wish = list(listing.columns), listing.options.weight
    for wanted in [wish] if wish else WEIGHT_NAMES:
        if (key := find_key(wanted, keys)) is not None:
            return key
    if listing.lists_cables and not wish:
        return next((key for key in keys if _SPEED.fullmatch(normalize("NFKC", key))), None)
    if wish and listing.edge_count:
        message = f"no edge has an attribute `{wish}`"
        raise listing.unknown_name(message, wish, keys, "the edges have")
    return None


def _texts(listing: Listing, key: str) -> list[str]:
    """Each edge's weight as it is written, with its unit if that has a column of its own."""
    texts = list(map(str.strip, listing.column(key)))
    names = [stem + word for stem in (key, f"{key}_", f"{key} ", "") for word in ("unit", "units")]
    if listing.unnamed_weight:  # Split at its spaces, `a b 400 Gbps` has a fourth column.
        names.append("column4")
    for beside in filter(None, (find_key(name, listing.columns) for name in names)):
        units = set(listing.values(beside).values())
        if all(map(unit_of, units)):
            pairs = zip(texts, listing.column(beside), strict=True)
            return [
                f"{text} {unit}".strip() if text[-1:].isdigit() else text for text, unit in pairs
            ]
        if len(units) > 1 and beside != "column4":
            listing.warn(f"the units in `{beside}` are not all known, so none is applied", None)
    return texts


def _warn_of_rivals(listing: Listing, key: str) -> None:
    for rival in listing.columns:
        if rival != key and rival.casefold() in WEIGHT_NAMES:
            message = f"the edges have both `{key}` and `{rival}`, and `{key}` is the weight"
            listing.warn(message, None, f"pass --weight {rival} or --weight {key} to choose")


def _warn_of_likely_weights(listing: Listing) -> None:
    likely = [
        key
        for key in listing.columns
        if _LIKELY_WEIGHT.search(key)
        and any(
            text != "1" and _STARTS_AS_NUMBER.match(text) for text in listing.values(key).values()
        )
    ]
    if likely:
        names = ", ".join(f"`{key}`" for key in likely[:6])
        choice = likely[0] if likely[0].isidentifier() else f"'{likely[0]}'"
        hint = f"pass --weight {choice} to use it, or --unweighted"
        listing.warn(f"every weight is 1, although the edges have {names}", None, hint)
