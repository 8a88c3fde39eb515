"""The header of a cabling table: one with a device and a port for each end of a cable.

No two products name these columns alike, so they are found by how they pair up. What is left of a
heading without the words for a port is its *qualifier*, and a port goes with the device that has
the same qualifier:

    Source Rack | Source Device | Source Port | Target Rack | Target Device | Target Port
    Leaf | Leaf Port | Spine | Spine Interface
    Termination A | Termination B | Device A | Device B

Where the qualifiers do not tell, as in `Source | Port | Destination | Port`, the first port goes
with the first device. Where no word says what a device is, as in `Leaf | Port | Spine | Port`, each
port goes with the column before it.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from ptgl.readers.tables.headings import (
    ADAPTERS,
    ALIASES,
    DETAILS,
    DEVICES,
    FILLERS,
    HEAD,
    PORTS,
    SLOTS,
    TAIL,
    ColumnHeading,
    end_columns,
)

KIND_WORDS = ("kind", "type", "role")
"""The columns that may tell hosts from switches."""

_ANY_PORT = PORTS | ADAPTERS
_MENTIONS_A_PORT = re.compile("|".join(sorted(_ANY_PORT | {"name"})))
_WIDEST = 200
"""A row with more cells is not looked at."""


class CableSide(NamedTuple):
    """The columns of one end of the cables."""

    device: int
    port: int
    details: dict[str, int]
    """Those such as `A Slot` and `A Kind`, by the word that is in `SLOTS` or `KIND_WORDS`."""


class _DeviceAndPort(NamedTuple):
    device: ColumnHeading
    port: ColumnHeading

    @property
    def side(self) -> str | None:
        return self.device.side or self.port.side


def cable_sides(cells: list[str]) -> list[CableSide]:
    """For a cabling table's header: the tail, the head and any further pairs of device and port.

    For any other row the list is empty.
    """
    if not 4 <= len(cells) <= _WIDEST or not _MENTIONS_A_PORT.search(" ".join(cells).lower()):
        return []
    headings = [ColumnHeading.of(column, cell) for column, cell in enumerate(cells)]
    pairs = _pairs(headings, has_ends=end_columns(cells) is not None)
    if not pairs:
        return []

    # The ends are those that say their side, or else the outermost. A patch panel is between them.
    first, *between, last = sorted(pairs, key=lambda pair: pair.device.column)
    pairs = sorted([first, last, *between], key=lambda pair: not pair.side)
    pairs[:2] = sorted(pairs[:2], key=lambda pair: (pair.side == HEAD, pair.device.column))
    return [CableSide(p.device.column, p.port.column, _details(p, headings)) for p in pairs]


def _pairs(headings: list[ColumnHeading], has_ends: bool) -> list[_DeviceAndPort]:
    """Two or more devices with their ports, by the first rule that gives them, or else none."""
    named = [heading for heading in headings if heading.words and not heading.has(DETAILS)]
    ports = [heading for heading in named if heading.has(PORTS)]
    adapters = [heading for heading in named if heading.has(ADAPTERS) and heading not in ports]
    others = [heading for heading in named if not heading.has(PORTS | SLOTS)]
    aliases = [h for h in headings if h.has(DEVICES) and h.has(ALIASES) and not h.has(_ANY_PORT)]
    rules = (
        _paired_by_qualifier(ports + adapters, others),
        _paired_by_qualifier(ports, others),
        _paired_by_order(sorted(ports + adapters), others),
        _paired_by_order(ports, others),
        _ports_called_name(others),
        _paired_by_qualifier(ports, aliases),
        # A header that names the ends of edges needs a word for a device, or it is a plain table.
        [] if has_ends else _paired_with_neighbours(ports, others),
    )
    return next((pairs for pairs in rules if len(pairs) >= 2), [])


def _paired_by_qualifier(
    ports: list[ColumnHeading], others: list[ColumnHeading]
) -> list[_DeviceAndPort]:
    """A device keeps the first port that fits it."""
    qualifiers = [port.words - _ANY_PORT - FILLERS for port in ports]
    if qualifiers.count(frozenset()) > 1:
        return []
    pairs: dict[ColumnHeading, _DeviceAndPort] = {}
    for port, qualifier in zip(ports, qualifiers, strict=True):
        fitting = [
            other
            for other in others
            if qualifier <= other.words <= qualifier | DEVICES | FILLERS | ALIASES
            and (qualifier or other.has(DEVICES))
        ]
        if fitting:
            # `A Device` is better than `A Name`, and that is better than `A Device ID`.
            best = min(fitting, key=lambda h: ("id" in h.words, not h.has(DEVICES), len(h.words)))
            pairs.setdefault(best, _DeviceAndPort(best, port))
    return list(pairs.values())


def _paired_by_order(
    ports: list[ColumnHeading], others: list[ColumnHeading]
) -> list[_DeviceAndPort]:
    """For two ports, and two columns that name nothing but a device or a side."""
    devices = [
        other
        for other in others
        if (other.side or other.has(DEVICES)) and other.words <= DEVICES | FILLERS | {TAIL, HEAD}
    ]
    return list(map(_DeviceAndPort, devices, ports)) if len(devices) == len(ports) == 2 else []


def _ports_called_name(others: list[ColumnHeading]) -> list[_DeviceAndPort]:
    """Beside `side_a_device`, `side_a_name` is the name of the port."""
    devices = {h.side: h for h in others if h.side and "device" in h.words}
    names = [h for h in others if h.side and "name" in h.words and not h.has(DEVICES)]
    return [_DeviceAndPort(devices[name.side], name) for name in names if name.side in devices]


def _paired_with_neighbours(
    ports: list[ColumnHeading], others: list[ColumnHeading]
) -> list[_DeviceAndPort]:
    """For two columns such as `Port` or `Port A`. Other words, such as `int`, could be values."""
    before = {other.column + 1: other for other in others}
    plain = [port for port in ports if port.words - ADAPTERS - FILLERS - {TAIL, HEAD} == {"port"}]
    pairs = [_DeviceAndPort(before[port.column], port) for port in plain if port.column in before]
    return pairs if len(pairs) == len(ports) == 2 else []


def _details(pair: _DeviceAndPort, headings: list[ColumnHeading]) -> dict[str, int]:
    """The columns that have the device's qualifier and one more word, which is a known one."""
    qualifier = pair.device.words - DEVICES - FILLERS - ALIASES
    found: dict[str, int] = {}
    for heading in headings:
        if qualifier and qualifier < heading.words and heading != pair.port:
            extra = " ".join(heading.words - qualifier - DEVICES - FILLERS)
            if extra in SLOTS or extra in KIND_WORDS:
                found.setdefault(extra, heading.column)
    return found
