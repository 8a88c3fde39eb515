"""The rows of a cabling table, as people keep them.

Between the cables stand further headers, unused ports and remarks, and `drop_other_rows` takes
those away. Once the cables are in the listing, `read_ports` and `read_kinds` go through their
cells.
"""

from __future__ import annotations

import re

from ptgl import progress
from ptgl.model.template import PORT_KEYS
from ptgl.readers.listing import Listing
from ptgl.readers.tables.cabling import KIND_WORDS, cable_sides
from ptgl.readers.tables.columns import Columns
from ptgl.readers.tables.rows import Rows, TableRow

_DASHES = frozenset({"", "-", "--", "\u2013", "\u2014", "?"})
_NO_DEVICE = _DASHES | {"n/a", "unused", "not connected", '"', "\u3003"}
"""The last two are ditto marks."""
_PLACEHOLDERS = _NO_DEVICE | {
    *("na", "n/c", "nan", "none", "null", "tbd", "tbc", "unknown"),
    *("empty", "free", "future", "open", "reserved", "spare", "unconnected"),
}
"""None of these is a port. A device may be called so, but then it has a port."""

_KINDS = {"host": "host", "server": "host", "switch": "switch", "router": "router"}
_DIGIT = re.compile(r"[0-9]")
_WHOLE_FLOAT = re.compile(r"[0-9]+\.0")
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DATE = re.compile(rf"\d{{4}}-\d\d-\d\d(?: 00:00:00)?|\d\d?-{_MONTH}|{_MONTH}-\d\d")
_RANGE = re.compile(r"(?:.*/)?([0-9]{1,9}) ?[-\u2013] ?([0-9]{1,9})")


def drop_other_rows(
    rows: Rows, columns: Columns, header: TableRow, titles: list[TableRow], listing: Listing
) -> None:
    ports = [
        rows.column(columns.names.index(key)) if key in columns.names else [""] * len(rows)
        for key in PORT_KEYS
    ]
    repeats = _repeated_headers(rows, ports, header, titles, listing)
    listing.warn_once("this row repeats the header, and is no edge", repeats, "row")

    lines, loose = rows.lines, set[int]()
    for end, own_ports in zip(columns.ends, ports, strict=True):
        for line, device, port in zip(lines, rows.column(end), own_ports, strict=True):
            name = device.lower()
            if name in _NO_DEVICE or (name in _PLACEHOLDERS and port.lower() in _PLACEHOLDERS):
                loose.add(line)
    message = "this row does not name two devices, and is no cable"
    listing.warn_once(message, sorted(loose.difference(repeats)), "row")
    rows.drop_lines(loose.union(repeats))


def _repeated_headers(
    rows: Rows, ports: list[list[str]], header: TableRow, titles: list[TableRow], listing: Listing
) -> list[int]:
    """The lines of further headers, however they are spelt. They must have the same columns."""
    headings = set(map(str.lower, header.cells))
    unlike_ports = {p for p in set(ports[0]) if not _DIGIT.search(p) or p.lower() in headings}
    if not unlike_ports:
        return []
    own_columns = [(side.device, side.port) for side in cable_sides(header.cells)]
    upper_row = titles[-1].cells if titles else None
    lines = []
    for (line, cells), port in zip(rows, ports[0], strict=True):
        progress.step()
        if port not in unlike_ports:
            continue
        columns = [(side.device, side.port) for side in cable_sides(cells)]
        if columns and columns != own_columns:
            message = f"this header has its devices and ports elsewhere than line {header.line} has"
            raise listing.fault(message, line, "give each table a file or a sheet of its own")
        if columns or cells == upper_row:
            lines.append(line)
    return lines


def read_ports(listing: Listing) -> None:
    """Leave out what is no port, undo pandas' `1.0`, and warn of cells that are not one port."""
    for key in PORT_KEYS:
        texts = set(listing.column(key)) - {""}
        ports = {text: text for text in texts if text.lower() not in _PLACEHOLDERS}
        if all(map(_WHOLE_FLOAT.fullmatch, ports)):
            ports = {text: text.removesuffix(".0") for text in ports}
        if set(ports.values()) != texts:
            column = listing.values(key)
            listing.columns[key] = {edge: ports[p] for edge, p in column.items() if p in ports}

    tails, heads = map(listing.column, PORT_KEYS)
    if dates := set(filter(_DATE.fullmatch, {*tails, *heads})):
        pairs = zip(listing.lines, tails, heads, strict=True)
        lines = [line for line, tail, head in pairs if tail in dates or head in dates]
        hint = "a spreadsheet makes a date of a port such as 1/3, unless its column holds text"
        listing.warn_once("a port in this row is a date", lines, "row", hint)
    if several := {text: count for text in {*tails, *heads} if (count := _port_count(text)) > 1}:
        pairs = zip(listing.lines, tails, heads, strict=True)
        lines = [line for line, tail, head in pairs if several.get(tail, 0) == several.get(head)]
        message = "this row seems to name several ports at each end, but is read as one cable"
        listing.warn_once(message, lines, "row", "give each cable a row of its own")


def _port_count(text: str) -> int:
    """Four for `1-4` or `Eth1/5-8`, and two for `9,10`."""
    if found := _RANGE.fullmatch(text):
        return int(found[2]) - int(found[1]) + 1
    return text.count(",") + 1


def read_kinds(listing: Listing) -> None:
    """A `kind` column moves to the devices. A `type` or a `role` counts if it has only kinds."""
    for word in KIND_WORDS:
        ends = {f"tail_{word}": listing.tails, f"head_{word}": listing.heads}
        texts = {text for key in ends for text in listing.values(key).values()}
        if not texts or (word != "kind" and not all(text.lower() in _KINDS for text in texts)):
            continue
        for key, devices in ends.items():
            for edge, text in listing.values(key).items():
                kind = text if word == "kind" else _KINDS[text.lower()]
                if kind.lower() in _KINDS.values():
                    kind = kind.lower()
                if listing.nodes.setdefault(devices[edge], {"kind": kind})["kind"] != kind:
                    message = f"`{devices[edge]}` has another kind in another row"
                    raise listing.fault(message, listing.lines[edge])
            listing.columns.pop(key, None)
        return
