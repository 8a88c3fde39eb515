"""What each column of a table holds: an end of the edge, or which attribute."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ptgl.diagnostics import Error, did_you_mean
from ptgl.model.names import unused
from ptgl.readers.listing import Listing, find_key
from ptgl.readers.numbered import whole_numbers
from ptgl.readers.tables.cabling import CableSide, cable_sides
from ptgl.readers.tables.headings import (
    SLOTS,
    end_columns,
    first_plain_column,
    named_columns,
    names_a_weight,
)
from ptgl.readers.tables.rows import Rows, TableRow

_NAME_OTHERS = "--ends names other columns"


class Columns(NamedTuple):
    names: list[str]
    ends: tuple[int, int]
    layout: str
    """For the note on what was read."""
    is_cabling: bool = False


def unnamed_columns(rows: Rows, listing: Listing) -> Columns:
    """The weight is in the column after the ends."""
    names = [f"column{number}" for number in range(1, max(*rows.widths, 2) + 1)]
    ends = _chosen_ends([], len(names), listing) or (0, 1)
    after = max(ends) + 1
    names[after : after + 1] = ["weight"]
    listing.unnamed_weight = "the third column" if after == 2 else f"column {after + 1}"
    return Columns(names, ends, "no header")


def header_columns(header: TableRow, listing: Listing) -> Columns:
    cells, taken = header.cells, set(header.cells)
    names = [str(cell) or unused(f"column{number}", taken) for number, cell in enumerate(cells, 1)]
    chosen = _chosen_ends(cells, len(names), listing)
    if sides := cable_sides(cells):
        return _cabling_columns(names, header, sides, chosen, listing)
    known = end_columns(cells)
    ends = chosen or known or _guessed_ends(names, header, listing)
    # The ends may share a name only if the user has picked them by their numbers.
    uses = Counter(name for at, name in enumerate(names) if not chosen or at not in ends)
    if repeated := [name for name, count in uses.items() if count > 1]:
        raise listing.fault(f"two columns are called `{repeated[0]}`", header.line, "rename one")
    layout = f"a header on line {header.line}"
    if not ends == known == (0, 1):
        layout += f" (edges from `{names[ends[0]]}` to `{names[ends[1]]}`)"
    return Columns(names, ends, layout)


def _cabling_columns(
    names: list[str],
    header: TableRow,
    sides: list[CableSide],
    chosen: tuple[int, int] | None,
    listing: Listing,
) -> Columns:
    ends = chosen or (sides[0].device, sides[1].device)
    if sides[2:] and not chosen:
        message = f"the cables are taken to go from `{names[ends[0]]}` to `{names[ends[1]]}`"
        listing.warn(f"{message}, past `{names[sides[2].device]}`", header.line, _NAME_OTHERS)
    layout = (
        f"a header on line {header.line} (cables from `{names[ends[0]]}` to `{names[ends[1]]}`)"
    )
    return Columns(_named_by_end(names, sides, ends), ends, layout, is_cabling=True)


def _named_by_end(names: list[str], sides: list[CableSide], ends: tuple[int, int]) -> list[str]:
    """The columns of one end get names such as `tail_port` and `head_slot`. No two names agree."""
    renamed, uses = {}, Counter(names)
    left, right = ("tail", "head") if ends[0] < ends[1] else ("head", "tail")
    for at, name in enumerate(names):
        # A heading that does not say its end belongs to the one whose columns it stands among.
        if uses[name] == 2:
            renamed[at] = f"{right if name in names[:at] else left}_{name.lower()}"
        elif name.lower() in SLOTS:
            renamed[at] = f"{right if at > max(ends) else left}_{name.lower()}"
    for side in sides:
        if side.device in ends:
            end = "tail" if side.device == ends[0] else "head"
            for word, at in (*side.details.items(), ("port", side.port)):
                renamed[at] = f"{end}_{word}"
    distinct: dict[int, str] = {}
    for at in sorted(range(len(names)), key=lambda at: at not in renamed):
        distinct[at] = unused(renamed.get(at, names[at]), distinct.values())
    return [distinct[at] for at in range(len(names))]


def commented_header(
    comments: list[TableRow], first: TableRow, listing: Listing
) -> TableRow | None:
    """A header in the comment above the edges, if it puts the ends or the weight elsewhere."""
    above = [row for row in comments if row.line < first.line]
    if not above:
        return None
    line, (opening, *rest) = above[-1]
    cells = [opening.lstrip("#% "), *rest]
    if len(cells) > len(first.cells) and not cells[0]:  # The mark stood in a cell of its own.
        del cells[0]
    if len(cells) != len(first.cells):
        return None
    wish, ends = listing.options.end_names(), end_columns(cells)
    is_needed = cable_sides(cells) or (ends and (ends != (0, 1) or names_a_weight(cells[3:])))
    return TableRow(line, cells) if is_needed or (wish and named_columns(wish, cells)) else None


def _chosen_ends(header: list[str], width: int, listing: Listing) -> tuple[int, int] | None:
    """The columns that `--ends` gives: by name, or else by number."""
    wish = listing.options.end_names()
    if wish is None:
        return None
    if ends := named_columns(wish, header):
        return ends
    numbers = whole_numbers(list(wish), 2)
    if numbers and min(numbers) >= 1 and max(numbers) <= width and numbers[0] != numbers[1]:
        return numbers[0] - 1, numbers[1] - 1
    missing = next((name for name in wish if find_key(name, header) is None), wish[1])
    message = f"there are no two columns `{wish[0]}` and `{wish[1]}`"
    known = f"the header has: {', '.join(header[:20])}" if header and not numbers else None
    hint = did_you_mean(missing, header) or known or f"the columns are numbered from 1 to {width}"
    raise Error(listing.finding("unknown-name", message, None, hint))


def _guessed_ends(names: list[str], header: TableRow, listing: Listing) -> tuple[int, int]:
    first = first_plain_column(header.cells)
    front = names[first : first + 2]
    hint = "name them with --ends A,B, or call them source and target"
    if len(front) < 2 or names_a_weight(front):
        raise listing.fault("it is not clear which columns hold an edge's ends", header.line, hint)
    is_doubted = any(remark.line == header.line for remark in listing.remarks if remark.span)
    if not is_doubted and not all(names_a_weight([name]) for name in names[first + 2 :]):
        message = f"the columns `{front[0]}` and `{front[1]}` are taken for the ends of the edges"
        listing.warn(message, header.line, hint)
    return first, first + 1
