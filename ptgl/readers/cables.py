"""Edges that are cables between ports, as a cabling table or a list of neighbours gives them."""

from __future__ import annotations

from itertools import repeat
from typing import NamedTuple

from ptgl import progress
from ptgl.model.template import PORT_KEYS
from ptgl.readers.listing import Listing
from ptgl.readers.tables.headings import SLOTS
from ptgl.readers.weights import weight_key

_SAMPLE = 1000
_ENDS_PER_EDGE = 1.75
"""Where no two edges share an end there are 2. This leaves room for a few mistakes."""


class _Plug(NamedTuple):
    device: str
    port: str
    slots: tuple[str, ...]
    """The slot, the tray or the like that the port is on, if the table has such columns."""


def split_ports(listing: Listing, separator: str) -> None:
    """`leaf1:e1` becomes the node `leaf1` with the port `e1`. The first separator counts."""
    if not any(separator in end for end in listing.tails + listing.heads):
        listing.warn(f"no end of an edge has a `{separator}` in it", None)
        return
    for ends, key in zip((listing.tails, listing.heads), PORT_KEYS, strict=True):
        ports = dict(listing.values(key))
        for edge, end in enumerate(progress.paced(ends)):
            device, _, port = map(str.strip, end.partition(separator))
            if not device:
                raise listing.fault(f"`{end[:40]}` names no device", listing.lines[edge])
            ends[edge] = device
            if port:
                ports[edge] = port
        listing.columns[key] = ports
    listing.lists_cables = True


def warn_of_joined_ports(listing: Listing) -> None:
    """Ends such as `leaf1:e1` are taken to have a port in them if each is in just one edge."""
    pairs = list(zip(listing.tails[:_SAMPLE], listing.heads[:_SAMPLE], strict=True))
    ends = {end for pair in pairs for end in pair}
    with_ports = [end for end in ends if _looks_like_device_and_port(end)]
    is_matching = len(ends) >= _ENDS_PER_EDGE * len(set(map(frozenset, pairs)))
    if with_ports and 2 * len(with_ports) >= len(ends) and is_matching:
        edge = next(edge for edge, pair in enumerate(pairs) if set(pair) & set(with_ports))
        end = next(end for end in pairs[edge] if end in with_ports)
        message = f"`{end[:40]}` looks like a device and a port, but is read as one node"
        listing.warn(message, listing.lines[edge], "to split such cells, pass --port-separator ':'")


def _looks_like_device_and_port(end: str) -> bool:
    """A URL, a MAC address or an IPv6 address does not."""
    device, _, port = end.partition(":")
    return bool(device and port) and not port.startswith((":", "//")) and port.count(":") < 2


def keep_each_cable_once(listing: Listing) -> None:
    """A cable is known by its two ports, so two rows with the same ports are one cable.

    A list of each device's neighbours has every cable once from either end. A slot that the table
    gives for one end only is then missing from one of the two rows, so those are compared
    without it.
    """
    tail_slots, head_slots = (
        {word for word in SLOTS if f"{end}_{word}" in listing.columns} for end in ("tail", "head")
    )
    in_full = _plugs(tail_slots | head_slots, listing)
    in_short = _plugs(tail_slots & head_slots, listing) if tail_slots != head_slots else in_full
    forwards: dict[tuple[_Plug, _Plug], int] = {}
    backwards: dict[tuple[_Plug, _Plug], int] = {}
    first_rows: dict[int, int] = {}  # For each edge that repeats a cable, the edge that it repeats.
    for edge, (tail, head) in enumerate(progress.paced(in_full)):
        if tail.port and head.port:
            first = forwards.get((tail, head), backwards.get(in_short[edge]))
            if first is None:
                forwards[tail, head] = backwards[in_short[edge][::-1]] = edge
            else:
                first_rows[edge] = first

    message = "this cable is listed again, and counts once"
    listing.warn_once(message, [listing.lines[edge] for edge in first_rows], "row")
    kept = [edge for edge in range(listing.edge_count) if edge not in first_rows]
    _warn_of_shared_ports({edge: in_full[edge] for edge in kept}, listing)
    if first_rows:
        _compare_speeds(first_rows, listing)
        listing.select(kept)


def _plugs(slots: set[str], listing: Listing) -> list[tuple[_Plug, _Plug]]:
    """The two plugs of each edge, told apart by these kinds of slot."""
    ends = []
    for end, devices in (("tail", listing.tails), ("head", listing.heads)):
        columns = [listing.column(f"{end}_{word}") for word in sorted(slots)]
        own_slots = zip(*columns, strict=True) if columns else repeat(())
        ends.append(map(_Plug, devices, listing.column(f"{end}_port"), own_slots))
    return list(zip(ends[0], ends[1], strict=True))


def _warn_of_shared_ports(cables: dict[int, tuple[_Plug, _Plug]], listing: Listing) -> None:
    plugged: set[_Plug] = set()
    clashes: list[tuple[_Plug, int | None]] = []
    for edge, plugs in progress.paced(cables.items()):
        clashes += [(plug, listing.lines[edge]) for plug in plugs if plug.port and plug in plugged]
        plugged.update(plugs)
    if clashes:
        plug, _ = clashes[0]
        message = f"port {plug.port} of `{plug.device}` has a cable already"
        hint = "both are kept, as for a breakout cable"
        listing.warn_once(message, [line for _, line in clashes], "plug", hint)


def _compare_speeds(first_rows: dict[int, int], listing: Listing) -> None:
    """A cable has the first speed that its rows give. A later row that disagrees is warned of."""
    if (key := weight_key(listing)) is None:
        return
    speeds, differing = listing.column(key), []
    for edge, first in first_rows.items():
        if speeds[edge] and not speeds[first]:
            speeds[first] = speeds[edge]
            listing.describe(first, {key: speeds[edge]})
        elif speeds[edge] and speeds[edge] != speeds[first]:
            differing.append(listing.lines[edge])
    message = f"an earlier row gives this cable another `{key}`, and that one is taken"
    listing.warn_once(message, differing, "row")
