"""Edge lists, CSV and TSV."""

from __future__ import annotations

import ast
import re
import warnings

from ptgl.backends.escapes import FORMULA
from ptgl.exact import counted
from ptgl.model.names import unused
from ptgl.readers.formats.delimiter import NAMES, find_delimiter
from ptgl.readers.formats.header import WEIGHT_NAMES, Start, end_columns, first_plain_column
from ptgl.readers.formats.rows import Quoted, Row, Rows
from ptgl.readers.formats.splitting import SPACES, read_runs
from ptgl.readers.listing import Listing, Text, Values


def read(text: str, listing: Listing) -> None:
    if "\0" in text or re.match(r"\s*\*(?i:vertices|network)", text):
        hint = "name the format with --from if it is one that ptgl reads"
        raise listing.fault("this is not an edge list or a table", None, hint)
    delimiter, comments = find_delimiter(text, listing), list[Row]()
    rows = Rows(read_runs(text, delimiter, listing, comments))
    if not rows:
        raise listing.fault("this file has no rows", None)
    listing.decimal_commas = delimiter == ";"
    start = Start(rows, listing)
    rows.drop_first(start.first)
    header = start.header or _commented_header(comments, rows.first(1)[0])
    if rows and delimiter != SPACES:
        _warn_of_commented_rows(comments, rows.first(1)[0], listing)

    if header:
        names, ends = _columns(header, listing)
        layout = f"a header on line {header.line}"
        if ends != (0, 1) or not end_columns(header.cells):
            layout += f" (edges from `{names[ends[0]]}` to `{names[ends[1]]}`)"
    else:
        widest = max(rows.widths)
        names = ["", "", "weight", *(f"column{number}" for number in range(4, widest + 1))]
        ends, layout, listing.unnamed_weight = (0, 1), "no header", "the third column"
    listing.format = f"a table with {NAMES[delimiter]} and {layout}"
    if delimiter == "," and "'" in text:
        for run in rows.runs:
            run.cells = list(map(_unguarded, run.cells))
    if header:
        _drop_repeats(rows, header, listing)
    _add_edges(rows, names, ends, listing)
    if header:
        _warn_of_units(listing)
    elif "{" in text:
        _read_literals(listing)
    _read_gephi_direction(listing)


def _drop_repeats(rows: Rows, header: Row, listing: Listing) -> None:
    """Files that were joined have the header more than once."""
    if header.cells[-1] in rows.column(len(header.cells) - 1):
        repeats = [line for line, cells in rows if cells == header.cells]
        for line in repeats:
            listing.warn("this row repeats the header, and is no edge", line)
        rows.drop_lines(set(repeats))


def _add_edges(rows: Rows, names: list[str], ends: tuple[int, int], listing: Listing) -> None:
    for run in rows.runs:
        tails, heads = map(run.column, ends)
        if run.width > len(names) or not all(tails) or not all(heads):
            for row in run:
                _check_row(row, ends, len(names), listing)
        others = {names[at]: run.column(at) for at in range(run.width) if at not in ends}
        listing.extend(tails, heads, others, run.lines)


def _read_literals(listing: Listing) -> None:
    """NetworkX writes an edge's attributes as a dict in the third column."""
    third, fourth = (listing.columns.get(name, {}) for name in ("weight", "column4"))
    literals = {edge: cell for edge, cell in third.items() if cell[0] == "{" and edge not in fourth}
    known: dict[str, Values] = {}
    for edge, cell in literals.items():
        if cell not in known:
            known[cell] = _literal(cell, listing.lines[edge], listing)
        del third[edge]
        listing.describe(edge, known[cell])
        listing.unnamed_weight = None
    if not third:
        listing.columns.pop("weight", None)


def _commented_header(comments: list[Row], first: Row) -> Row | None:
    """A header in the comment above the edges, if it puts the ends or the weight elsewhere."""
    above = [row for row in comments if row.line < first.line]
    if not above:
        return None
    line, (opening, *rest) = above[-1]
    cells = [opening.lstrip("#% "), *rest]
    cells = cells[len(cells) > len(first.cells) and not cells[0] :]
    ends = end_columns(cells) if len(cells) == len(first.cells) else None
    weight_later = not WEIGHT_NAMES.isdisjoint(map(str.lower, cells[3:]))
    return Row(line, cells) if ends and (ends != (0, 1) or weight_later) else None


def _warn_of_commented_rows(comments: list[Row], first: Row, listing: Listing) -> None:
    alike = [
        line
        for line, cells in comments
        if line > first.line and len(cells) == len(first.cells) and cells[0][1:2].strip()
    ]
    if alike:
        message = f"this looks like an edge, but is a comment ({counted(len(alike), 'such line')})"
        listing.warn(message, alike[0], "a name that starts with `#` or `%` goes in double quotes")


def _warn_of_units(listing: Listing) -> None:
    """A second header row, such as one of units, shows if all other nodes are numbers."""
    numbered = (
        tail.isdigit() and head.isdigit()
        for tail, head in zip(listing.tails, listing.heads, strict=True)
    )
    if listing.edge_count > 2 and not next(numbered) and all(numbered):
        listing.warn(
            "this row could belong to the header, but is read as an edge", listing.lines[0]
        )


def _unguarded(cell: str) -> str:
    """Without the `'` that keeps a spreadsheet from running it."""
    return cell[1:] if cell[:1] == "'" and FORMULA.match(cell, 1) else cell


def _columns(header: Row, listing: Listing) -> tuple[list[str], tuple[int, int]]:
    names: list[str] = []
    for number, cell in enumerate(map(_unguarded, header.cells), 1):
        if cell in names:
            raise listing.fault(f"two columns are called `{cell}`", header.line, "rename one")
        names.append(str(cell) or unused(f"column{number}", header.cells))
    if ends := end_columns(header.cells):
        return names, ends
    first = first_plain_column(header.cells)
    front = names[first : first + 2]
    if len(front) < 2 or not WEIGHT_NAMES.isdisjoint(map(str.lower, front)):
        hint = "call them source and target"
        raise listing.fault("it is not clear which columns hold an edge's ends", header.line, hint)
    return names, (first, first + 1)


def _check_row(row: Row, ends: tuple[int, int], columns: int, listing: Listing) -> None:
    cells = row.cells
    if any(end >= len(cells) or not (cells[end] or isinstance(cells[end], Quoted)) for end in ends):
        hint = "an edge needs two ends; if the row is a remark, start it with `#`"
        raise listing.fault("this row does not name two nodes", row.line, hint)
    if len(cells) > columns:
        hint = "put a cell that contains the delimiter, such as 1,5, in double quotes"
        raise listing.fault(
            f"this row has {len(cells)} cells, but the header has {columns}", row.line, hint
        )


def _literal(cell: str, line: int | None, listing: Listing) -> Values:
    """`{'weight': 2.5}`, with each value as it is written."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(cell, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        tree = None
    if not isinstance(tree, ast.Dict) or not all(isinstance(k, ast.Constant) for k in tree.keys):
        raise listing.fault("the attributes in braces cannot be read", line)

    def text(node: ast.expr | None) -> str:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            return Text(node.value.encode(errors="replace").decode())
        return (node and ast.get_source_segment(cell, node)) or ""

    return {str(text(key)): text(value) for key, value in zip(tree.keys, tree.values, strict=True)}


def _read_gephi_direction(listing: Listing) -> None:
    kinds = set(listing.columns.get("Type", {}).values())
    if kinds == {"Directed", "Undirected"}:
        listing.warn("the column `Type` mixes directions, but all edges get the same", None)
    listing.usually_directed = kinds != {"Undirected"}
