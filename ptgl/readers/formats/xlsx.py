"""The sheets of an .xlsx workbook, each read as a table or a matrix.

A sheet is written out as CSV with a line for each of its rows, so that messages can quote a row and
give its number. The edges of several sheets make one graph.
"""

from __future__ import annotations

import io
import re
import warnings
from contextlib import redirect_stdout
from fnmatch import fnmatchcase

from ptgl.diagnostics import Error, Source
from ptgl.readers import signs
from ptgl.readers.formats.table import read_table
from ptgl.readers.listing import Listing, MarkedText, find_key
from ptgl.readers.tables.cabling import cable_sides
from ptgl.readers.tables.header import GUESSED_ROWS, SEARCHED_ROWS
from ptgl.readers.tables.headings import end_columns, named_columns
from ptgl.readers.workbooks.cells import SheetCells, Workbook


def read(text: str, listing: Listing) -> None:
    if not re.match(signs.ZIP, text):
        hint = "if it is text, name its format with --from"
        raise listing.fault("this is not an .xlsx workbook", None, hint)
    listing.format = "xlsx"  # Also where the user has said `cables`.
    sheets = _chosen_sheets(text.encode("latin-1"), listing)
    if len(sheets) == 1:
        _read_sheet(sheets[0], listing.source.name, listing)
        listing.description = f"the sheet `{sheets[0].title}`: {listing.description}"
    else:
        _join_sheets(sheets, listing)


def _join_sheets(sheets: list[SheetCells], listing: Listing) -> None:
    parts = [Listing(listing.source, listing.format, listing.options) for _ in sheets]
    for sheet, part in zip(sheets, parts, strict=True):
        _read_sheet(sheet, f"{listing.source.name}[{sheet.title}]", part)
        _append(part, sheet.title, listing)
    listing.source = Source(listing.source.name, "")
    listing.description = "the sheets " + ", ".join(f"`{sheet.title}`" for sheet in sheets)
    listing.lists_cables = any(part.lists_cables for part in parts)
    listing.lists_both_ways = all(part.lists_both_ways for part in parts)
    listing.usually_directed = any(part.usually_directed for part in parts)
    if len({part.directed for part in parts}) > 1:
        raise listing.fault("only some of these sheets state the direction of their edges", None)
    listing.directed = parts[0].directed


def _chosen_sheets(data: bytes, listing: Listing) -> list[SheetCells]:
    try:
        # openpyxl warns of styles and extensions that it does not know, and prints some faults.
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            book = Workbook(data)
            if not book.has_styles:
                listing.warn("the styles cannot be read, so any date is read as a number", None)
            return [book.cells(title) for title in _choose(book, listing)]
    except Error as error:
        raise error.at(listing.source.name) from error
    except Exception as error:  # openpyxl lets the errors of its zip and XML readers through.
        cause = str(error.__cause__ or error).partition("\n")[0][:100]
        message = f"this workbook is damaged (openpyxl says: {cause})"
        hint = "open it in a spreadsheet and save it again, or save the sheet as CSV"
        raise listing.fault(message, None, hint) from error


def _choose(book: Workbook, listing: Listing) -> list[str]:
    """Those that the user names, or the first with a header for edges, or the first with cells."""
    if patterns := listing.options.sheet_patterns():
        matches = (_matching(pattern, book, listing) for pattern in patterns)
        return list(dict.fromkeys(title for titles in matches for title in titles))
    filled = [title for title in book.titles if book.first_rows(title, 1)]
    if not filled:
        raise listing.fault("this workbook has no cells", None)
    chosen = next((title for title in filled if _has_header(title, book, listing)), filled[0])
    if others := [f"`{title}`" for title in filled if title != chosen]:
        message = f"the sheet `{chosen}` is read, and not {', '.join(others[:10])}"
        listing.warn(message, None, "--sheet picks another; for all of them, pass --sheet '*'")
    return [chosen]


def _matching(pattern: str, book: Workbook, listing: Listing) -> list[str]:
    """A pattern passes over empty sheets, and over those without a header if others have one."""
    if (title := find_key(pattern, book.titles)) is not None:
        return [title]
    titles = [title for title in book.titles if fnmatchcase(title.casefold(), pattern.casefold())]
    filled = [title for title in titles if book.first_rows(title, 1)]
    if not filled:
        message = f"there is no sheet `{pattern}`" + " with cells" * bool(titles)
        raise listing.unknown_name(message, pattern, book.titles, "the sheets are")
    headed = [title for title in filled if _has_header(title, book, listing)]
    if headed and (others := [f"`{title}`" for title in filled if title not in headed]):
        message = (
            f"no header names the ends of edges in {', '.join(others[:10])}, which is left out"
        )
        listing.warn(message, None, "a sheet is always read if --sheet names it in full")
    return headed or filled


def _has_header(title: str, book: Workbook, listing: Listing) -> bool:
    """Whether a sheet names the ends of edges, or has the labels of a matrix."""
    rows = book.first_rows(title, SEARCHED_ROWS)
    if ends := listing.options.end_names():
        return any(named_columns(ends, row) for row in rows[:GUESSED_ROWS])
    if any(map(end_columns, rows[:GUESSED_ROWS])) or any(map(cable_sides, rows)):
        return True
    return len(rows) > 1 and rows[0][:2] == ["", rows[1][0]]


def _read_sheet(sheet: SheetCells, name: str, listing: Listing) -> None:
    filled = filter(None, sheet.rows)
    margin = min((next(at for at, cell in enumerate(row) if cell) for row in filled), default=0)
    lines = (",".join(_quoted(cell, sheet) for cell in row[margin:]) for row in sheet.rows)
    listing.source = Source(name, "\n".join(lines))
    read_table(listing.source.text, ",", listing)
    if sheet.errors or sheet.unsaved:
        _drop_failed_formulas(sheet, listing)


def _quoted(cell: str, sheet: SheetCells) -> str:
    """An error such as `#N/A` and a number such as `#12` are quoted too: they are no comments."""
    is_hashed = cell[:1] == "#" and (cell in sheet.errors or cell[1:2].isdigit())
    needs_quotes = is_hashed or "," in cell or '"' in cell
    return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell


def _drop_failed_formulas(sheet: SheetCells, listing: Listing) -> None:
    """Neither the text of a formula nor its error may become the name of a node."""
    kept: list[int] = []
    failed: list[int] = []
    for edge, ends in enumerate(zip(listing.tails, listing.heads, strict=True)):
        for formula in sheet.unsaved.intersection(ends):
            message = (
                f"the formula `{formula[:40]}` was saved without its value, so it names no node"
            )
            hint = "open the workbook in a spreadsheet, let it calculate, and save it"
            raise listing.fault(message, listing.lines[edge], hint)
        (kept if sheet.errors.isdisjoint(ends) else failed).append(edge)
    if failed:
        message = "this row has a formula's error in place of a node, and is no edge"
        listing.warn_once(message, [listing.lines[edge] for edge in failed], "row")
        listing.select(kept)


def _append(part: Listing, title: str, listing: Listing) -> None:
    """An edge has no line in the whole, so its `sheet` and `row` become attributes."""
    count = part.edge_count
    keys = {key: find_key(key, listing.columns) or key for key in part.columns}
    columns = {keys[key]: part.column(key) for key in part.columns}
    columns.setdefault("sheet", [MarkedText(title)] * count)
    columns.setdefault("row", list(map(str, part.lines)))
    listing.extend(part.tails, part.heads, columns, [None] * count)
    listing.nodes |= part.nodes
    listing.remarks += part.remarks
    for key, unit in part.units.items():
        if listing.units.setdefault(keys.get(key, key), unit) != unit:
            raise part.fault(f"an earlier sheet has `{key}` in another unit than {unit}", None)
