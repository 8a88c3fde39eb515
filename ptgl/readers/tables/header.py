"""Where a table's edges start: below its header and its titles, if it has any.

A header is known by its names, if those are the user's or usual ones. Otherwise it is guessed, as
a title is: such a row is *apart*, which means that it names no node that another row names. Every
guess is a warning.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import zip_longest

from ptgl.readers.listing import Listing
from ptgl.readers.numbered import whole_numbers
from ptgl.readers.tables.cabling import cable_sides
from ptgl.readers.tables.headings import (
    SURE_ENDS,
    end_columns,
    is_number,
    named_columns,
    names_a_weight,
)
from ptgl.readers.tables.rows import Rows, TableRow

SEARCHED_ROWS = 50
"""How far down a cabling table's header is looked for. Such sheets have long legends."""
GUESSED_ROWS = 12
"""How far down any other header is looked for, and how many rows a guess is held against."""

_DIGITS = re.compile(r"[0-9]+")
_NAME_THEM = "a header with the columns source and target, or --ends, leaves no doubt"
_ADD_A_HEADER = "if it is an edge, put a header above it"


def drop_top(rows: Rows, listing: Listing) -> tuple[TableRow | None, list[TableRow]]:
    """Take away the rows above the edges. Returns the header, if there is one, and the titles."""
    start = _TableStart(rows, listing)
    first_edge = start.find()
    titles = rows.first(first_edge - 1 if start.header else first_edge)
    message = "this line is taken for a title, and is no edge"
    listing.warn_once(message, [title.line for title in titles], "line", "start it with `#`")
    rows.drop_first(first_edge)
    return start.header, titles


class _TableStart:
    def __init__(self, rows: Rows, listing: Listing) -> None:
        self._table, self._listing = rows, listing
        self._rows = rows.first(2 * GUESSED_ROWS + 1)
        self.header: TableRow | None = None

    def find(self) -> int:
        """The position of the first edge. This also sets `header`."""
        return (
            self._named_header() or self._cabling_header() or self._known_header() or self._guess()
        )

    @cached_property
    def _numbered_ends(self) -> list[int]:
        """The columns that `--ends` gives by their numbers, if it does."""
        numbers = whole_numbers(list(self._listing.options.end_names() or ()), 2) or []
        return [number - 1 for number in numbers] if all(numbers) else []

    @cached_property
    def _front(self) -> list[list[str]]:
        """The columns in which nodes are likely to stand."""
        return [self._table.column(at) for at in sorted({0, 1, 2, *self._numbered_ends})]

    def _is_apart(self, cells: list[str]) -> bool:
        """Whether the first two of the cells name nothing that another row names."""
        return not any(self._stands_twice(cell) for cell in cells[:2] if cell)

    def _stands_twice(self, cell: str) -> bool:
        """Whether two different rows have the cell. A repeated header does not count twice."""
        uses = set()
        for at, column in enumerate(self._front):
            for row in _places(cell, column):
                uses.add((at, *(cells[row] for cells in self._front)))
                if len(uses) > 1:
                    return True
        return False

    def _named_header(self) -> int:
        """The position after a header that has the columns of `--ends`, or else 0."""
        names = self._listing.options.end_names()
        if names and not all(map(str.isdigit, names)):
            for at, row in enumerate(self._rows[:GUESSED_ROWS]):
                if named_columns(names, row.cells):
                    self.header = row
                    return at + 1
        return 0

    def _cabling_header(self) -> int:
        """The position after a header with two devices and their ports, or else 0."""
        rows = self._table.first(SEARCHED_ROWS + GUESSED_ROWS)
        for at, row in enumerate(rows[:SEARCHED_ROWS]):
            sides = cable_sides(row.cells)[:2]
            if sides and not _are_ports([row.cells[side.port] for side in sides], row, rows):
                self.header = _completed(row, rows[at - 1]) if at else row
                return at + 1
            if _is_plain_header(row.cells):
                break  # The rows below it are edges, whatever they look like.
        return 0

    def _known_header(self) -> int:
        """The position after a header that has known column names, or else 0."""
        for at, row in enumerate(self._rows[:GUESSED_ROWS]):
            if self._is_known_header(row):
                self.header = row
                return at + 1
            if is_number(row.cells[0]) or not self._is_apart(row.cells[:1]):
                break  # This is an edge, so no header follows.
        return 0

    def _is_known_header(self, row: TableRow) -> bool:
        cells, ends = row.cells, end_columns(row.cells)
        if names_a_weight(cells[1:]) and not is_number(cells[0]):
            return len(cells) > 2 or self._is_apart(cells)
        if not ends or (len(cells) == 3 and is_number(cells[2])):
            return False
        names = [cells[end] for end in ends]
        if self._is_apart(names):
            return row is self._rows[0] or row is not self._rows[-1]
        is_sure = tuple(map(str.lower, names)) in SURE_ENDS and row is self._rows[0]
        if is_sure:
            message = "this row is taken for a header, but names a node"
            self._listing.warn(message, row.line, _ADD_A_HEADER)
        return is_sure

    def _guess(self) -> int:
        """Without known names: a header has text above numbers, and a title another width."""
        rows = self._rows
        if self._numbered_ends:
            return self._guess_above_numbered_ends()
        # The last rows show what an edge looks like.
        lower_half = (len(self._table) + 1) // 2
        last = [row.cells for row in self._table.last(min(GUESSED_ROWS, lower_half))]
        usual_width = Counter(map(len, last)).most_common(1)[0][0]
        front = list(zip(*last, strict=False))[:3]
        has_numbers = any(all(map(is_number, column)) for column in front)

        most_titles = min(GUESSED_ROWS, len(rows) - 1)
        for at, (line, cells) in enumerate(rows[:most_titles]):
            is_edge = is_number(cells[0]) or (len(cells) == usual_width > 2 and is_number(cells[2]))
            if len(cells) > 1 and (is_edge or not self._is_apart(cells)):
                return at
            if len(cells) != usual_width:
                continue  # It is a title.
            if has_numbers:
                self.header = rows[at]
                self._listing.warn("this row is taken for a header", line, _NAME_THEM)
                return at + 1
            below = rows[at + 1 :][:GUESSED_ROWS]
            if not all(self._is_apart(row.cells) for row in below):
                message = "this row could be a header, but is read as an edge"
                self._listing.warn(message, line, _NAME_THEM)
            return at
        return most_titles

    def _guess_above_numbered_ends(self) -> int:
        """A title is too short to have the ends, or has another width and a header below it."""
        rows, last_end = self._rows, max(self._numbered_ends)
        wide = (at for at, row in enumerate(rows[:GUESSED_ROWS]) if len(row.cells) > last_end)
        at = next(wide, 0)
        if not self._is_unlike_edges(at):
            return at
        usual = len(rows[-1].cells)
        while len(rows[at].cells) != usual and self._is_unlike_edges(at + 1):
            at += 1
        self.header = rows[at]
        self._listing.warn("this row is taken for a header", rows[at].line, _ADD_A_HEADER)
        return at + 1

    def _is_unlike_edges(self, at: int) -> bool:
        """Whether a row's ends are new names, and it does not look like the rows below it."""
        cells = self._rows[at].cells
        names = [cells[end] for end in self._numbered_ends if end < len(cells)]
        below = [row.cells for row in self._rows[at + 1 :] if row.cells != cells]
        if not below or any(map(is_number, names)) or any(n in row for n in names for row in below):
            return False
        columns = [(top, rest) for top, *rest in zip(cells, *below, strict=False) if top]
        if any(not is_number(top) and all(map(is_number, rest)) for top, rest in columns):
            return True
        is_like_values = any(_is_numbered_like(top, map(_form, rest)) for top, rest in columns)
        return not is_like_values and (len(set(names)) == 1 or self._is_apart(names))


def _is_plain_header(cells: list[str]) -> bool:
    """The upper row of a header has gaps or repeats, and a legend has cells such as `From:`."""
    headings = {cell for cell in cells if cell and not cell.endswith(":")}
    return len(headings) == len(cells) >= 4 and end_columns(cells) is not None


def _are_ports(cells: list[str], own: TableRow, rows: list[TableRow]) -> bool:
    """`port1` is a heading among `eth0` and `eth1`, but a port among `port2` and `port3`."""
    forms = {_form(cell) for row in rows if row.cells != own.cells for cell in row.cells}
    return all(_is_numbered_like(cell, forms) for cell in cells)


def _completed(header: TableRow, above: TableRow) -> TableRow:
    """In a header of two rows, a column that belongs to neither end is named in the upper one.

    Source |      | Destination |      | Speed
    Device | Port | Device      | Port |
    """
    cells = [own or upper for own, upper in zip_longest(header.cells, above.cells, fillvalue="")]
    is_upper_row = above.line == header.line - 1 and cable_sides(cells) == cable_sides(header.cells)
    return TableRow(header.line, cells) if is_upper_row else header


def _form(cell: str) -> str:
    """The same for `eth1` and `eth20`."""
    return _DIGITS.sub("0", cell)


def _is_numbered_like(cell: str, forms: Iterable[str]) -> bool:
    return _DIGITS.search(cell) is not None and _form(cell) in forms


def _places(cell: str, column: list[str]) -> Iterator[int]:
    place = -1
    with suppress(ValueError):
        while True:
            yield (place := column.index(cell, place + 1))
