"""GML: nested lists of keys and values."""

from __future__ import annotations

import html
import re
from typing import NamedTuple

from ptgl import progress
from ptgl.readers.listing import READING, Listing, MarkedText

_TOKEN = re.compile(r'(?>\s|[#%].*+)*+("[^"]*"|[\[\]]|[^\s\[\]]+)')
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w+);")


class _Entry(NamedTuple):
    key: str
    value: str | list[_Entry]
    line: int


def read(text: str, listing: Listing) -> None:
    listing.description, listing.usually_directed = "GML", False
    graphs = [
        (value, line)
        for key, value, line in _entries(listing)
        if key.lower() == "graph" and isinstance(value, list)
    ]
    if not graphs:
        raise listing.fault("there is no `graph [ ... ]`", None)
    if graphs[1:]:
        raise listing.fault("this is a second graph", graphs[1][1])
    for key, value, line in graphs[0][0]:
        kind = key.lower()
        if kind == "directed" and isinstance(value, str):
            listing.directed = value.lower() in ("1", "true")
        elif kind == "node" and isinstance(value, list):
            values = _values(kind, value, ("id",), line, listing)
            listing.declare(str(values.pop("id")), values, line)
        elif kind == "edge" and isinstance(value, list):
            values = _values(kind, value, ("source", "target"), line, listing)
            listing.add(str(values.pop("source")), str(values.pop("target")), values, line)
    listing.require_declared_ends()


def _values(
    kind: str, entries: list[_Entry], needed: tuple[str, ...], line: int, listing: Listing
) -> dict[str, str]:
    """The entries of a node or an edge that are no lists. Each needed one must stand once."""
    values = {key: value for key, value, _ in entries if isinstance(value, str)}
    for name in needed:
        if sum(entry.key == name for entry in entries) != 1 or name not in values:
            raise listing.fault(f"this {kind} must have one `{name}`", line)
    return values


def _entries(listing: Listing) -> list[_Entry]:
    source = listing.source
    top: list[_Entry] = []
    stack, key, position, line = [(top, 0)], None, 0, 1
    while match := _TOKEN.match(source.text, position):
        progress.step(READING)
        token, position = match[1], match.end()
        if key is None:
            line = source.line_of(match.start(1))
            if token == "]" and len(stack) > 1:
                stack.pop()
            elif token[0].isalpha() or token[0] == "_":
                key = token
            else:
                raise listing.fault(f"expected a key, found `{token[:30]}`", line)
            continue
        if token == "]" or (token[0] == '"' and token.count('"') != 2):
            raise listing.fault(f"`{key}` has no value, or its string is never closed", line)
        value = _value(token)
        stack[-1][0].append(_Entry(key, value, line))
        if isinstance(value, list):
            stack.append((value, line))
        key = None
    if key or len(stack) > 1:
        raise listing.fault("the file ends before this is complete", line if key else stack[-1][1])
    return top


def _value(token: str) -> str | list[_Entry]:
    if token[0] == '"':
        return MarkedText(_ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1]))
    return [] if token == "[" else token
