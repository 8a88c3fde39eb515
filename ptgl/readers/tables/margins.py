"""Rows at the top and the bottom of a table that are no edges: units, counts and totals."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ptgl.exact import total
from ptgl.readers.listing import Listing
from ptgl.readers.numbered import whole_numbers
from ptgl.readers.quantities import read_quantities, unit_of
from ptgl.readers.tables.columns import Columns
from ptgl.readers.tables.headings import is_number
from ptgl.readers.tables.rows import Rows

TOTAL = re.compile(
    r"(?:(?:grand|sub)[ -]?)?(?:total[se]?|sum|summe|gesamt\w*|totaal|somme|suma|合計|合计|итого)"
    r"(?: \w+)?:?",
    re.IGNORECASE,
)
_NOTHING = re.compile(r"[-\u2013\u2014]*|[(\[].*[)\]]|units?:?", re.IGNORECASE)
_SAMPLE = 12


def drop_units(rows: Rows, columns: Columns, listing: Listing) -> None:
    """Drop a first row that has no number, and has a unit where the next rows have numbers."""
    if len(rows) < 2:
        return
    ends = columns.ends
    (line, cells), *below = rows.first(_SAMPLE)
    above_numbers = [
        cell
        for at, cell in enumerate(cells)
        if at not in ends and any(is_number(row.cells[at]) for row in below if row.cells[at:])
    ]
    if not any(above_numbers) or any(map(is_number, cells)):
        return
    has_no_ends = all(_NOTHING.fullmatch(_cell(cells, end)) for end in ends)
    if has_no_ends or any(unit_of(cell.strip("()[] ")) for cell in above_numbers):
        listing.warn("this row is taken for the units of the columns, and is no edge", line)
        rows.drop_first()
        for name, cell in zip(columns.names, cells, strict=False):
            if unit := unit_of(cell.strip("()[] ")):
                listing.units[name] = unit


def drop_counts(rows: Rows, listing: Listing) -> None:
    """Many lists of edges start with `NODES EDGES`, or as a matrix with `NODES NODES EDGES`."""
    (line, cells), *_ = rows.first(1)
    sizes = whole_numbers(cells, len(cells)) if len(cells) in (2, 3) else None
    if not sizes or sizes[0] != sizes[-2] or sizes[-1] != len(rows) - 1 or len(rows) < 2:
        return
    names = {*rows.column(0)[1:], *rows.column(1)[1:]}
    ends = whole_numbers(list(names), len(names))
    if not ends or max(ends) > sizes[0] or len(ends) > sizes[0]:
        return
    if len(rows.runs[0].lines) == 1 and len(rows.runs) == 2:  # No edge has this row's length.
        listing.warn("this row is taken for the numbers of nodes and edges, and is no edge", line)
        rows.drop_first()
    else:
        message = "this row could give the numbers of nodes and edges, but is read as an edge"
        listing.warn(message, line, "if it is no edge, start it with `#`")


def drop_totals(rows: Rows, ends: tuple[int, int], listing: Listing) -> None:
    """A node may be called `total`, so a last row with two ends must have new ones, and add up."""
    if len(rows) < 2:
        return
    ((line, cells),) = rows.last(1)
    names = [_cell(cells, end) for end in ends]
    named = [name for name in names if not _NOTHING.fullmatch(name)]
    labels = [cell for cell in cells[: max(ends) + 1] if TOTAL.fullmatch(cell)]
    if len(cells) < 2 or (named and not labels):
        return
    words = [name for name in named if not is_number(name)]
    if labels and len(named) < 2:
        is_totals = True
    elif any(name in rows.column(end)[:-1] for name in words for end in ends):
        is_totals = False
    else:
        is_totals = any(_is_sum(cells, column, listing) for column in _others(rows, ends))
    if is_totals:
        listing.warn("this row is taken for the totals, and is no edge", line)
        rows.drop_last()


def _cell(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def _others(rows: Rows, ends: tuple[int, int]) -> Iterator[list[str]]:
    """The first columns that are no ends, without the last row."""
    for at in range(min(max(rows.widths), _SAMPLE)):
        if at not in ends:
            yield [cell for cell in rows.column(at)[:-1] if cell]


def _is_sum(cells: list[str], column: list[str], listing: Listing) -> bool:
    """Whether one of the cells is the sum of the column. Between spaces it may have slid left."""
    values = read_quantities(dict.fromkeys(column + cells), listing.decimal_commas).values
    if len(column) < 2 or not all(cell in values for cell in column):
        return False
    return total(values[cell] for cell in column) in map(values.get, cells)
