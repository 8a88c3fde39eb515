"""Whether rows are a table of edges at all.

Nearly any text splits into rows of two cells or more, so that alone proves nothing. What is surely
something else is refused, and what could be gets a warning that says how to read it as that.
"""

from __future__ import annotations

import re
from pathlib import PurePath

from ptgl.readers.catalogue import GUESSED_TABLE
from ptgl.readers.listing import Listing
from ptgl.readers.tables.headings import end_columns, is_number
from ptgl.readers.tables.rows import Rows, TableRow

_SETTING = re.compile(r"[\w.-]+=[^=].*")
_OPERATOR = re.compile(r"[:+]?=+>?|:|<?-+>|<-+|--+|[{}]|=?[\[(]")
_SAMPLE = 200
_OR_MATRIX = "could be a matrix, but each row is read as an edge"
_AS_MATRIX = "for an adjacency matrix, pass --from matrix"
_AS_LISTS = "if each row is a node and its neighbours, pass --from adjlist"


def require_table(rows: Rows, listing: Listing) -> None:
    """For a text of which neither the user nor the file's ending said that it is a table."""
    sample = rows.first(_SAMPLE)
    if 2 * len(odd := [row for row in sample if _is_code(row)]) >= len(sample):
        what, line = "settings or code", odd[0].line
    elif _is_prose(sample):
        what, line = "running text", sample[0].line
    else:
        return
    hint = "if its rows are edges, pass --from edges; `ptgl run --help` lists the other formats"
    raise listing.fault(f"this looks like {what}, not like a table of edges", line, hint)


def warn_of_other_shapes(rows: Rows, listing: Listing) -> None:
    first = rows.first(1)[0]
    is_guess = (
        listing.format == GUESSED_TABLE and ".graph" in PurePath(listing.source.name).suffixes
    )
    if is_guess and all(map(str.isdigit, first.cells)):
        message = "this file does not add up as METIS, so each row is read as an edge"
        listing.warn(message, first.line, "--from metis says why; --from edges leaves no doubt")
    elif _could_be_matrix(rows):
        listing.warn(f"this square of numbers {_OR_MATRIX}", first.line, _AS_MATRIX)
    elif len(rows.widths) > 1:
        warn_of_uneven_rows(rows, first, listing)
    elif len(first.cells) > 3:
        message = (
            f"the rows have {len(first.cells)} cells, and only the first two are read as nodes"
        )
        hint = "a header can name the columns; other shapes take --from adjlist or --from matrix"
        listing.warn(message, first.line, hint)
    elif first.cells[2:] and not is_number(first.cells[2]) and _third_names_nodes(rows):
        message = "the third column names nodes too, but only the first two are read as ends"
        listing.warn(message, first.line, f"{_AS_LISTS}; for other columns, such as 1,3, --ends")


def warn_of_matrix_below(header: TableRow, rows: Rows, listing: Listing) -> None:
    """For a matrix whose rows have no labels, or other labels than its columns have."""
    if not rows or listing.options.ends is not None or end_columns(header.cells):
        return
    sample = [row.cells for row in rows.first(_SAMPLE)]
    has_side = not header.cells[0] and not any(is_number(cells[0]) for cells in sample)
    is_square = len(header.cells) == len(rows) and _could_be_matrix(rows)
    if is_square or (has_side and all(is_number(c) for cells in sample for c in cells[1:] if c)):
        listing.warn(f"these numbers {_OR_MATRIX}", header.line, _AS_MATRIX)


def warn_of_uneven_rows(rows: Rows, model: TableRow, listing: Listing) -> None:
    if run := next((run for run in rows.runs if run.width != len(model.cells)), None):
        message = (
            f"the rows are of uneven length: this one has {run.width} cells, and line {model.line} "
            f"has {len(model.cells)}; each is read as one edge"
        )
        listing.warn(message, run.lines[0], _AS_LISTS)


def _is_code(row: TableRow) -> bool:
    """`name=value`, `name = value` or `a --> b`."""
    front = row.cells[:2]
    return bool(_SETTING.fullmatch(front[0]) or any(map(_OPERATOR.fullmatch, front)))


def _is_prose(sample: list[TableRow]) -> bool:
    """Long rows of several lengths, whose later words start no row as the heads of edges do."""
    starts = {row.cells[0] for row in sample}
    later = [cell for row in sample for cell in row.cells[1:]]
    words = [cell for cell in later if cell not in starts and not is_number(cell)]
    is_wordy = len(words) > 3 * len(sample) and 4 * len(words) > 3 * len(later)
    is_linked = 4 * sum(not starts.isdisjoint(row.cells[1:2]) for row in sample) > len(sample)
    return is_wordy and not is_linked and len({len(row.cells) for row in sample}) > 1


def _could_be_matrix(rows: Rows) -> bool:
    size = len(rows)
    if size < 2 or rows.widths != {size} or not all(map(is_number, rows.runs[0].cells)):
        return False
    if size > 3:
        return True
    # Two edges, or three with weights, are a square too. But they seldom have a loop, an end
    # that is no whole number, or the weight 0.
    square = [row.cells for row in rows]
    if size == 2:
        return square[0][0] == square[1][1] == "0"
    return any(
        tail == head or not (tail + head).isdigit() or not weight.strip("0.")
        for tail, head, weight in square
    )


def _third_names_nodes(rows: Rows) -> bool:
    return not {*rows.column(0), *rows.column(1)}.isdisjoint(rows.column(2))
