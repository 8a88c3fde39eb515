"""What the heading of a column says: that it holds an end of the edge, a device, a port and so on.

A heading is taken as a set of words, so `A-End Device`, `device_a` and `DeviceA` say the same.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from ptgl.readers.listing import find_key
from ptgl.readers.weights import WEIGHT_NAMES

SURE_ENDS = [
    ("source", "target"),
    ("tail", "head"),
    ("from", "to"),
    *(("src", head) for head in ("dst", "dest", "tgt")),
    *((tail, "destination") for tail in ("source", "origin")),
]
# These are also likely names of nodes, or of other columns, so they count only in front.
_LIKELY_ENDS = [("source", "sink"), ("start", "end"), ("parent", "child"), ("1", "2"), ("u", "v")]
_ROW_NUMBERS = frozenset({"", "#", "id", "index", "no", "nr", "row", "edge_id", "edge id"})
_AROUND_AN_END = re.compile(r"[\W_]|node|vertex|name|n?id")
_LETTERS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_WORD = re.compile(rf"{_LETTERS.pattern}|[0-9]+|[^\W\d_]+")
_NUMBER = re.compile(r"[+-]?(?:[.,]?[0-9]|inf$)", re.IGNORECASE)
_LONGEST = 80
"""The words of a heading are taken from this many characters."""

Words = frozenset[str]


def _vocabulary(words: str) -> Words:
    return frozenset(words.split())


TAIL, HEAD = "<", ">"
"""All words for a side are replaced by these, so that `Src Device` goes with `Source Port`."""
_SIDES = dict.fromkeys(
    _vocabulary("a 1 source src from local start tail near origin left"), TAIL
) | dict.fromkeys(
    _vocabulary(
        "b z 2 target tgt destination dest dst to remote peer neighbor neighbour end head far right"
    ),
    HEAD,
)
DEVICES = _vocabulary(
    "device dev hostname host node switch server router system sys equipment chassis"
)
PORTS = _vocabulary("port interface iface intf int if ifname termination")
ADAPTERS = _vocabulary("nic hca adapter")
"""These stand for the port, or for what it is on if another column has the port."""
SLOTS = ADAPTERS | _vocabulary("slot tray card linecard module blade bay")
"""The parts of a device, each of which numbers its own ports."""
FILLERS = _vocabulary("side endpoint name id number num no nr the")
ALIASES = _vocabulary("description desc guid")
"""These name a device where nothing else does."""
DETAILS = ALIASES | _vocabulary(
    "type kind role model speed status state mode count label mac ip address addr lid vlan channel "
    "rack u ru location site optic transceiver media connector"
)
"""With one of these, a column says something about a device or a port, and does not name it."""

_STEMS = DEVICES | PORTS | ADAPTERS | _vocabulary("name id num side")
_RUN_TOGETHER = "({})({}|[abz])".format(
    "|".join(sorted({*_SIDES, *_STEMS})), "|".join(sorted(_STEMS))
)
"""Two words without a break between them, as in `srcport` or `devicea`."""


class ColumnHeading(NamedTuple):
    column: int
    words: Words

    @classmethod
    def of(cls, column: int, cell: str) -> ColumnHeading:
        words: set[str] = set()
        for word in map(str.lower, _WORD.findall(cell[:_LONGEST])):
            parts = None if word in _STEMS else re.fullmatch(_RUN_TOGETHER, word)
            words.update(parts.groups() if parts else [word])
        if not (words - {"end"}).isdisjoint(_SIDES):
            words.discard("end")  # In `A-End` it is no side of its own.
        if "device" in words:
            words.discard("termination")  # In `termination_a_device` it is no port.
        return cls(column, frozenset(_SIDES.get(word, word) for word in words))

    def has(self, words: Words) -> bool:
        return not self.words.isdisjoint(words)

    @property
    def side(self) -> str | None:
        return next((side for side in (TAIL, HEAD) if side in self.words), None)


def end_columns(cells: list[str]) -> tuple[int, int] | None:
    """The columns of tail and head, if a header has a usual pair of names for those."""
    bare = [_AROUND_AN_END.sub("", cell.lower()) for cell in cells]
    words = [set(map(str.lower, _LETTERS.findall(cell))) for cell in cells]
    # A heading such as `Source Node` says more than one such as `Source Rack`.
    if ends := _sure_ends([{name} for name in bare], cells) or _sure_ends(words, cells):
        return ends
    numbered = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
    if {"node1", "node2"} <= set(numbered):
        return numbered.index("node1"), numbered.index("node2")
    first = first_plain_column(cells)
    is_likely = tuple(bare[first : first + 2]) in _LIKELY_ENDS
    return (first, first + 1) if is_likely and not any(map(is_number, cells)) else None


def _sure_ends(words: list[set[str]], cells: list[str]) -> tuple[int, int] | None:
    """Two columns whose `words` have one of the pairs in `SURE_ENDS`."""
    for tail_word, head_word in SURE_ENDS:
        tails = [at for at, own in enumerate(words) if tail_word in own]
        heads = [at for at, own in enumerate(words) if head_word in own]
        if tails and heads:
            tail, head = _best_column(tails, cells), _best_column(heads, cells)
            if tail != head:
                return tail, head
    return None


def _best_column(columns: list[int], cells: list[str]) -> int:
    """Of `Source Rack` and `Source Device`, the second is the end of an edge."""
    if columns[1:]:
        for heading in (ColumnHeading.of(at, cells[at]) for at in columns):
            if heading.has(DEVICES) and not heading.has(DETAILS | PORTS | SLOTS):
                return heading.column
    return columns[0]


def names_a_weight(cells: list[str]) -> bool:
    return any(cell.lower() in WEIGHT_NAMES for cell in cells)


def named_columns(names: tuple[str, str], cells: list[str]) -> tuple[int, int] | None:
    """Where a header has the two names that the user gave."""
    tail, head = (find_key(name, cells) for name in names)
    return (cells.index(tail), cells.index(head)) if tail and head and tail != head else None


def first_plain_column(cells: list[str]) -> int:
    """The first column that does not just number the rows."""
    return int(len(cells) > 2 and cells[0].lower() in _ROW_NUMBERS)


def is_number(cell: str) -> bool:
    """Whether a cell starts as a number does. A unit may follow."""
    return _NUMBER.match(cell) is not None
