"""Edge lists, CSV and TSV: which row is the header, and which columns are the ends."""

from __future__ import annotations

import ast
import re
import warnings
from collections import Counter
from itertools import chain

from ptgl.backends.escapes import FORMULA
from ptgl.model.names import unused
from ptgl.readers.formats.rows import NAMES, Quoted, Row, find_delimiter, read_rows
from ptgl.readers.listing import NO_VALUES, Listing, Text, Values

_END_NAMES = [
    ("source", "target"),
    ("tail", "head"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("source", "sink"),
    ("origin", "destination"),
    ("start", "end"),
    ("parent", "child"),
    ("1", "2"),
    ("u", "v"),
]
_FILLER = re.compile(r"[\W_]|node|vertex|name|n?id")
_NUMBER = re.compile(r"[+-]?(?:[.,]?[0-9]|inf$)", re.IGNORECASE)
_WEIGHT_NAMES = frozenset({"weight", "capacity"})
_LEADING_ROWS = 12


def read(text: str, listing: Listing) -> None:
    if "\0" in text or re.match(r"\s*\*(?i:vertices|network)", text):
        hint = "name the format with --from if it is one that ptgl reads"
        raise listing.fault("this is not an edge list or a table", None, hint)
    delimiter = find_delimiter(text, listing)
    rows = list(read_rows(text, delimiter, listing))
    if not rows:
        raise listing.fault("this file has no rows", None)
    listing.decimal_commas = delimiter == ";"
    first, header = _find_start(rows, listing)
    for row in rows[: first - bool(header)]:
        listing.warn(
            "this line is taken for a title, and is no edge", row.line, "start it with `#`"
        )
    names, ends = _columns(header, listing) if header else ([], (0, 1))
    with_header = f"a header on line {header.line}" if header else "no header"
    listing.format = f"a table with {NAMES[delimiter]} and {with_header}"
    if not header:
        listing.unnamed_weight = "the third column"
        widest = max(len(row.cells) for row in rows)
        names = ["", "", "weight", *(f"column{number}" for number in range(4, widest + 1))]
    others = [(at, name) for at, name in enumerate(names) if at not in ends]
    guarded, needed = delimiter == "," and "'" in text, max(ends)
    for line, cells in rows[first:]:
        if len(cells) <= needed or not all(cells) or len(cells) > len(names):
            _check_row(Row(line, cells), ends, len(names), listing)
        if guarded:
            cells = [c[1:] if c[:1] == "'" and FORMULA.match(c, 1) else c for c in cells]
        values = NO_VALUES
        if len(cells) == 3 and not header and cells[2][0:1] == "{":
            values, listing.unnamed_weight = _literal(cells[2], line, listing), None
        elif len(cells) > 2:
            values = {name: cells[at] for at, name in others if at < len(cells) and cells[at]}
        listing.add(str(cells[ends[0]]), str(cells[ends[1]]), values, line)
    _read_gephi_direction(listing, names)


def _find_start(rows: list[Row], listing: Listing) -> tuple[int, Row | None]:
    """The position of the first edge among the rows, and the header just before it, if any."""
    leading = rows[:_LEADING_ROWS]
    later = {cell for row in rows[_LEADING_ROWS:] for cell in row.cells[:3]}
    uses = Counter(chain(later, (cell for row in leading for cell in row.cells[:3])))

    def is_apart(cells: list[str]) -> bool:
        """Whether a row has no number, and no node that another edge has."""
        return not any(map(_is_number, cells)) and all(uses[cell] < 2 for cell in cells[:2])

    for at, (_, cells) in enumerate(leading):
        if len(cells) > 2 and _is_number(cells[2]):
            break
        has_names = _named_ends(cells) or not _WEIGHT_NAMES.isdisjoint(map(str.lower, cells))
        if has_names and not any(map(_is_number, cells)) and (len(cells) > 2 or is_apart(cells)):
            return at + 1, leading[at]

    # With no known column names, a header or title shows by text where edges have numbers.
    tail_end = [row.cells for row in rows[len(rows) // 2 :][-_LEADING_ROWS:]]
    usual = Counter(map(len, tail_end)).most_common(1)[0][0]
    numeric = [all(map(_is_number, column)) for column in zip(*tail_end, strict=False)][:3]
    for at, (line, cells) in enumerate(leading[: len(rows) - 1]):
        misfit = any(numeric[: len(cells)]) and is_apart(cells)
        if misfit and len(cells) == usual:
            return at + 1, leading[at]
        if not misfit and len(cells) > 1:
            if listing.format == "csv" and len(rows) > 3 and is_apart(cells):
                hint = "if it is a header, call its columns source and target"
                listing.warn("this row could be a header, but is read as an edge", line, hint)
            return at, None
    return min(len(leading), len(rows) - 1), None


def _is_number(cell: str) -> bool:
    return _NUMBER.match(cell) is not None


def _named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The columns of tail and head, if the cells have a usual pair of names for those."""
    bare = [_FILLER.sub("", cell.lower()) for cell in cells]
    pairs = (pair for pair in _END_NAMES if pair[0] in bare and pair[1] in bare)
    return next(((bare.index(tail), bare.index(head)) for tail, head in pairs), None)


def _columns(header: Row, listing: Listing) -> tuple[list[str], tuple[int, int]]:
    names: list[str] = []
    for number, cell in enumerate(header.cells, 1):
        name = cell[1:] if cell[:1] == "'" and FORMULA.match(cell, 1) else cell
        if name in names:
            raise listing.fault(f"two columns are called `{name}`", header.line, "rename one")
        names.append(str(name) or unused(f"column{number}", header.cells))
    plain = [at for at, name in enumerate(names) if name.lower() not in _WEIGHT_NAMES]
    ends = _named_ends(header.cells)
    if not ends and plain[:2] != [0, 1]:
        hint = "call them source and target, or put them first"
        raise listing.fault("it is not clear which columns hold an edge's ends", header.line, hint)
    return names, ends or (0, 1)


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


def _literal(cell: str, line: int, listing: Listing) -> Values:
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


def _read_gephi_direction(listing: Listing, names: list[str]) -> None:
    key = next((name for name in names if name.lower() == "type"), None)
    kinds = {edge.values.get(key, "").lower() for edge in listing.edges} if key else set()
    if kinds == {"directed", "undirected"}:
        raise listing.fault(f"the column `{key}` mixes directed and undirected edges", None)
    if kinds in ({"directed"}, {"undirected"}):
        listing.directed = kinds == {"directed"}
