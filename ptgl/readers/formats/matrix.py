"""Adjacency matrices: the entry in row `a` and column `b` is the weight of an edge from a to b.

    ,a,b,c
    a,0,5,0          a -> b : 5
    b,0,0,3          b -> c : 3
    c,0,0,0

Zero or an empty cell is no edge. Labels may stand above the columns, before the rows, or both;
without any, the nodes are numbered from 0. The corner may give the unit, as in `from/to (GB)`.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from ptgl.readers.listing import NO_VALUES, Listing
from ptgl.readers.quantities import unit_in_name
from ptgl.readers.tables.delimiter import describe, find_delimiter
from ptgl.readers.tables.headings import is_number
from ptgl.readers.tables.margins import TOTAL
from ptgl.readers.tables.rows import Rows, TableRow
from ptgl.readers.tables.splitting import SPACES, read_runs
from ptgl.units import UNITS, Unit

_NO_EDGE = re.compile(
    r"[+-]?0*[.,]?0*(?:e[+-]?[0-9]+)?|[\u2013\u2014]|n/?a|nan|none|null|false", re.IGNORECASE
)
_CROSSED_OUT = ("x", "X", "\\", "*")
"""On the diagonal these are no edge either."""
_TITLE_ROWS = 2


class _Matrix(NamedTuple):
    top: TableRow
    """The first row, which has the labels of the columns if any has."""
    tails: list[str]
    """The labels of the rows."""
    heads: list[str]
    body: list[TableRow]
    """The entries, without the labels."""


def read(text: str, listing: Listing) -> None:
    delimiter = find_delimiter(text, listing)
    rows = Rows(read_runs(text, delimiter, listing, []))
    if not rows:
        raise listing.fault("this file has no rows", None)
    read_matrix(rows, delimiter, listing)


def is_labelled(rows: Rows) -> bool:
    """Whether the rows and the columns have the same labels, which no table of edges has."""
    return _labelled_start(rows) is not None


def is_zero(entry: str) -> bool:
    return _NO_EDGE.fullmatch(entry) is not None


def read_matrix(rows: Rows, delimiter: str, listing: Listing) -> None:
    listing.description = describe("a matrix", delimiter, listing)
    listing.unnamed_weight = "the entries"
    listing.lists_both_ways, listing.decimal_commas = True, delimiter == ";"
    start = _labelled_start(rows)
    for title in rows.first(start or 0):
        listing.warn("this line is taken for a title", title.line, "start it with `#`")
    table = list(rows)[start:]
    matrix = _layout(table, is_labelled=start is not None)
    top, tails, heads, body = matrix
    spellings, exact = {_key(tail): tail for tail in tails}, set(tails)
    heads = [head if head in exact else spellings.get(_key(head), head) for head in heads]
    _require_labels(tails, top, listing)
    _require_labels(heads, top, listing)
    has_corner = len(body) < len(table) and len(top.cells) > len(heads)
    if has_corner and (unit := _unit_in_corner(top.cells[0])):
        listing.units["weight"] = unit
    for line, cells in body:
        # Only between spaces does an empty cell leave no trace.
        if len(cells) > len(heads) or (delimiter == SPACES and len(cells) < len(heads)):
            message = f"this row has {len(cells)} entries, but the matrix has {len(heads)} columns"
            raise listing.fault(message, line, "a matrix without labels is square")
    is_narrow = len(body) == len(table) and max(len(cells) for _, cells in body) < len(heads)
    if is_narrow or len(body) != len(tails):
        raise listing.fault("the matrix of a graph is square, and this one is not", top.line)
    _add_matrix(matrix._replace(heads=heads), listing)


def _unit_in_corner(corner: str) -> Unit | None:
    """A corner such as `PE` names the labels, so a unit stands in brackets or is a usual one."""
    return unit_in_name(corner) if corner.endswith((")", "]")) or corner in UNITS else None


def _require_labels(labels: list[str], top: TableRow, listing: Listing) -> None:
    for label, count in Counter(labels).items():
        if count > 1 or not label:
            what = f"the label `{label}` stands twice" if label else "a label is missing"
            raise listing.fault(f"{what} in this matrix", top.line)


def _add_matrix(matrix: _Matrix, listing: Listing) -> None:
    top, tails, heads, body = matrix
    if len(tails) > 1 and _is_total(tails[-1], heads) and _is_margin(tails[-1], heads, body):
        listing.warn(f"`{tails[-1]}` is taken for the totals, and is no node", body[-1].line)
        tails, body = tails[:-1], body[:-1]
    if heads and heads[-1] not in tails and _is_total(heads[-1], matrix.tails):
        listing.warn(f"the column `{heads[-1]}` is taken for the totals", top.line)
        heads = heads[:-1]
    if set(tails) != set(heads):
        listing.warn("the rows and the columns have different labels, and all are nodes", top.line)
    listing.nodes = dict.fromkeys([*tails, *heads], NO_VALUES)
    for tail, (line, cells) in zip(tails, body, strict=True):
        for head, entry in zip(heads, cells, strict=False):
            if entry != "0" and not is_zero(entry) and not (tail == head and entry in _CROSSED_OUT):
                weight = "1" if entry.lower() == "true" else entry
                listing.add(tail, head, {"weight": weight}, line)


def _labelled_start(rows: Rows) -> int | None:
    """The position of the row of labels, which a title may stand above."""
    leading = [row.cells for row in rows.first(_TITLE_ROWS + 1)]
    for at, top in enumerate(leading):
        is_below_titles = all(len(title) < len(top) for title in leading[:at])
        is_square = 2 <= len(rows) - at - 1 <= len(top) + 1  # There may be a row of totals.
        if is_below_titles and is_square and _labels_agree(top, list(rows)[at + 1 :]):
            return at
    return None


def _labels_agree(top: list[str], body: list[TableRow]) -> bool:
    sides = _without_total([cells[0] for _, cells in body])
    labels = _without_total(top)
    corner, labels = (labels[0], labels[1:]) if len(labels) > len(sides) else (None, labels)
    if len(set(sides)) < 2 or len(labels) != len(sides):
        return False
    shared = (Counter(map(_key, labels)) & Counter(map(_key, sides))).total()
    are_numbers = any(map(is_number, sides))
    if corner == "":  # That is a strong sign, so a few labels that differ are taken for typos.
        return shared == len(sides) or (2 * shared > len(sides) and not are_numbers)
    # Numbers as labels need more proof: `0 1 2 / 1 2 3 / 2 3 4` is three edges.
    has_full_row = any(len(cells) > len(labels) for _, cells in body)
    if are_numbers and (len(labels) < 3 or is_number(corner or "") or not has_full_row):
        return False
    entries = [cell for _, cells in body for cell in cells[1:]]
    return shared == len(sides) and 2 * sum(map(_is_entry, entries)) > len(entries)


def _layout(table: list[TableRow], is_labelled: bool) -> _Matrix:
    """Tell the labels from the entries."""
    top, *rest = table
    has_corner = (
        not top.cells[0] and not all(map(is_zero, top.cells)) and len(top.cells) > len(rest)
    )
    # Without its index, pandas still numbers the columns.
    is_numbered = len(rest) > 2 and top.cells == list(map(str, range(len(rest))))
    has_top = is_labelled or has_corner or is_numbered or not all(map(_is_entry, top.cells[1:]))
    body = rest if has_top else table
    has_side = is_labelled or has_corner or not any(_is_entry(cells[0]) for _, cells in body)
    if not has_side:
        names = top.cells if has_top else [str(number) for number in range(len(body))]
        return _Matrix(top, names, names, body)
    tails = [cells[0] for _, cells in body]
    entries = [TableRow(line, cells[1:]) for line, cells in body]
    if not has_top:
        return _Matrix(top, tails, tails, entries)
    # R and pandas leave out the corner above the labels of the rows.
    widest = max((len(cells) for _, cells in entries), default=0)
    lacks_corner = top.cells[0] and (top.cells[0] in tails or widest == len(top.cells))
    return _Matrix(top, tails, top.cells if lacks_corner else top.cells[1:], entries)


def _is_total(label: str, across: list[str]) -> bool:
    """pandas calls its totals `All`, and has them both as the last row and as the last column."""
    return bool(TOTAL.fullmatch(label)) or across[-1:] == [label] == ["All"]


def _is_margin(label: str, heads: list[str], body: list[TableRow]) -> bool:
    """A row of totals has an entry in just those columns that have one above it."""
    if label not in heads:
        return True
    columns = zip(*(cells for _, cells in body), strict=False)
    return all(is_zero(column[-1]) == all(map(is_zero, column[:-1])) for column in columns)


def _key(label: str) -> str:
    """A row and its column may differ in letter case, padding and the encoding of an accent."""
    return unicodedata.normalize("NFC", label).casefold().strip()


def _without_total(labels: list[str]) -> list[str]:
    return labels[:-1] if TOTAL.fullmatch(labels[-1]) else labels


def _is_entry(cell: str) -> bool:
    return is_number(cell) or is_zero(cell) or cell.lower() == "true"
