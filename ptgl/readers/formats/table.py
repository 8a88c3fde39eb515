"""Edge lists, CSV and TSV: a row for each edge.

The work is done in steps, each in `ptgl.readers.tables`: find the delimiter, split the text
into rows, find the header and what the columns hold, and drop the rows that are no edges.
"""

from __future__ import annotations

from ptgl.model.names import unused
from ptgl.readers import cables
from ptgl.readers.catalogue import GUESSED_TABLE
from ptgl.readers.direction import state_direction
from ptgl.readers.formats import matrix
from ptgl.readers.listing import Listing, find_key
from ptgl.readers.tables import cable_rows, margins, shapes
from ptgl.readers.tables.columns import Columns, commented_header, header_columns, unnamed_columns
from ptgl.readers.tables.delimiter import describe, find_delimiter
from ptgl.readers.tables.header import drop_top
from ptgl.readers.tables.headings import names_a_weight
from ptgl.readers.tables.rows import Quoted, Rows, TableRow
from ptgl.readers.tables.splitting import SPACES, read_runs


def read(text: str, listing: Listing) -> None:
    if "\0" in text:
        hint = "name the format with --from if it is one that ptgl reads"
        raise listing.fault("this is not an edge list or a table", None, hint)
    read_table(text, find_delimiter(text, listing), listing)


def read_table(text: str, delimiter: str, listing: Listing) -> None:
    comments: list[TableRow] = []
    rows = Rows(read_runs(text, delimiter, listing, comments))
    if not rows:
        raise listing.fault("this file has no rows", None)
    listing.decimal_commas = delimiter == ";"
    if delimiter == "," and "'" in text:
        _unguard(rows)
    if listing.options.ends is None and matrix.is_labelled(rows):
        matrix.read_matrix(rows, delimiter, listing)
        return
    if listing.format == GUESSED_TABLE and listing.options.ends is None:
        shapes.require_table(rows, listing)

    header, titles = drop_top(rows, listing)
    header = header or commented_header(comments, rows.first(1)[0], listing)
    if delimiter != SPACES:
        _warn_of_commented_rows(comments, header, rows, listing)
    if header:
        columns = _read_with_header(rows, header, titles, listing)
        if delimiter == SPACES:  # Between spaces, a missing cell moves those after it.
            shapes.warn_of_uneven_rows(rows, header, listing)
    else:
        columns = _read_without_header(rows, listing)
        if "{" in text:
            from ptgl.readers.tables.literals import read_literals

            read_literals(listing)
    if separator := listing.options.port_separator:
        cables.split_ports(listing, separator)
    elif not columns.is_cabling:
        cables.warn_of_joined_ports(listing)
    shape = "a cabling table" if listing.lists_cables else "a table"
    listing.description = describe(shape, delimiter, listing, columns.layout)
    _read_gephi_direction(listing)


def _read_with_header(
    rows: Rows, header: TableRow, titles: list[TableRow], listing: Listing
) -> Columns:
    columns = header_columns(header, listing)
    shapes.warn_of_matrix_below(header, rows, listing)
    if not columns.is_cabling:
        _drop_repeats(rows, header, listing)
    margins.drop_units(rows, columns, listing)
    margins.drop_totals(rows, columns.ends, listing)
    if columns.is_cabling:
        cable_rows.drop_other_rows(rows, columns, header, titles, listing)
        _add_cables(rows, columns, listing)
    else:
        _add_edges(rows, columns, listing)
    _warn_of_second_header(listing)
    if rows and not names_a_weight(list(listing.columns)):
        # A column of weights that has no value at all is kept, so that it gets its warning.
        for at, name in enumerate(columns.names):
            if at not in columns.ends and names_a_weight([name]):
                listing.columns[name] = []
    return columns


def _read_without_header(rows: Rows, listing: Listing) -> Columns:
    columns = unnamed_columns(rows, listing)
    if listing.options.ends is None:
        margins.drop_counts(rows, listing)
    margins.drop_totals(rows, columns.ends, listing)
    _add_edges(rows, columns, listing)
    if listing.options.ends is None:
        shapes.warn_of_other_shapes(rows, listing)
    return columns


def _drop_repeats(rows: Rows, header: TableRow, listing: Listing) -> None:
    """Files that were joined have the header more than once."""
    if header.cells[-1] in rows.column(len(header.cells) - 1):
        repeats = [line for line, cells in rows if cells == header.cells]
        listing.warn_once("this row repeats the header, and is no edge", repeats, "row")
        rows.drop_lines(set(repeats))


def _add_edges(rows: Rows, columns: Columns, listing: Listing) -> None:
    names, ends = columns.names, columns.ends
    for run in rows.runs:
        tails, heads = map(run.column, ends)
        if run.width > len(names) or not all(tails) or not all(heads):
            for row in run:
                _check_row(row, ends, len(names), listing)
        others = {names[at]: run.column(at) for at in range(run.width) if at not in ends}
        listing.extend(tails, heads, others, run.lines)


def _add_cables(rows: Rows, columns: Columns, listing: Listing) -> None:
    names = list(columns.names)
    if listing.format == "xlsx":  # There, a cell beyond the header is no stray delimiter.
        beyond = range(len(names), max(rows.widths, default=0))
        names += [unused(f"column{at + 1}", columns.names) for at in beyond]
    _add_edges(rows, columns._replace(names=names), listing)
    listing.lists_cables = True
    cable_rows.read_ports(listing)
    cable_rows.read_kinds(listing)


def _check_row(row: TableRow, ends: tuple[int, int], columns: int, listing: Listing) -> None:
    cells = row.cells
    if any(end >= len(cells) or not (cells[end] or isinstance(cells[end], Quoted)) for end in ends):
        hint = "an edge needs two ends; if the row is a remark, start it with `#`"
        if listing.unnamed_weight and len(cells) == 1:
            hint += "; for adjacency lists, pass --from adjlist"
        elif listing.unnamed_weight and not cells[0]:
            hint += "; if it has the labels of a matrix, pass --from matrix"
        raise listing.fault("this row does not name two nodes", row.line, hint)
    if len(cells) > columns:
        hint = "put a cell that contains the delimiter, such as 1,5, in double quotes"
        raise listing.fault(
            f"this row has {len(cells)} cells, but the header has {columns}", row.line, hint
        )


def _warn_of_commented_rows(
    comments: list[TableRow], header: TableRow | None, rows: Rows, listing: Listing
) -> None:
    """Among the edges, a comment with as many cells as they have may be one, such as `#12,a,b`."""
    leading = [header, *rows.first(1)] if header else rows.first(1)
    widths = {len(row.cells) for row in leading}
    alike = [
        line
        for line, cells in comments
        if line > leading[0].line and len(cells) in widths and cells[0][1:2].strip()
    ]
    hint = "a name that starts with `#` or `%` goes in double quotes"
    listing.warn_once("this looks like an edge, but is a comment", alike, "line", hint)


def _warn_of_second_header(listing: Listing) -> None:
    """A second row of the header shows if all other nodes are numbers."""
    numbered = (
        tail.isdigit() and head.isdigit()
        for tail, head in zip(listing.tails, listing.heads, strict=True)
    )
    if listing.edge_count > 2 and not next(numbered) and all(numbered):
        listing.warn(
            "this row could belong to the header, but is read as an edge", listing.lines[0]
        )


def _unguard(rows: Rows) -> None:
    """Take away each `'` that keeps a spreadsheet from running a cell."""
    from ptgl.backends.escapes import FORMULA

    for run in rows.runs:
        run.cells = [c[1:] if c[:1] == "'" and FORMULA.match(c, 1) else c for c in run.cells]


def _read_gephi_direction(listing: Listing) -> None:
    key = find_key("Type", listing.columns)
    kinds = list(map(str.lower, listing.column(key))) if key else []
    distinct = set(kinds)
    listing.usually_directed = distinct != {"undirected"}
    # An edge without a type is directed, as in Gephi.
    if "undirected" in distinct and not distinct.isdisjoint(("directed", "")):
        state_direction(listing, [edge for edge, kind in enumerate(kinds) if kind == "undirected"])
