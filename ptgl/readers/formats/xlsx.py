"""A sheet of an .xlsx workbook, opened with openpyxl and then read as a table or a matrix.

The sheet is written out as CSV with a line for each of its rows, so that messages can quote a row
and give its number.
"""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ptgl import limits
from ptgl.diagnostics import Error, Source, did_you_mean
from ptgl.extras import require
from ptgl.readers.formats.table import read_table
from ptgl.readers.listing import Listing, find_key
from ptgl.readers.tables.header import end_columns

_LEADING_ROWS = 12
_AS_CSV = "save the sheet as CSV, which may be larger"


def read(text: str, listing: Listing) -> None:
    if not text.startswith("PK\x03\x04"):
        hint = "if it is text, name its format with --from"
        raise listing.fault("this is not an .xlsx workbook", None, hint)
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            title, rows = _read_sheet(text.encode("latin-1"), listing)
    except Error as error:
        raise error.at(listing.source.name) from error
    except Exception as error:  # openpyxl lets the errors of its zip and XML readers through.
        raise listing.fault(f"this workbook is damaged: {error}", None) from error
    margin = min(
        (next(at for at, cell in enumerate(row) if cell) for row in rows if row), default=0
    )
    lines = (",".join(map(_quoted, row[margin:])) for row in rows)
    listing.source = Source(listing.source.name, "\n".join(lines))
    read_table(listing.source.text, ",", listing)
    listing.format = f"the sheet `{title}`: {listing.format.replace(' commas and', '')}"
    listing.format = listing.format.removesuffix(" with commas")


def _read_sheet(data: bytes, listing: Listing) -> tuple[str, list[list[str]]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
    if sum(part.file_size for part in parts) > limits.WORKBOOK_BYTES:
        raise limits.exceeded("bytes in an unpacked workbook", limits.WORKBOOK_BYTES, _AS_CSV)
    openpyxl = require("openpyxl", "xlsx", "reading a workbook")

    def opened(data_only: bool) -> Any:
        stream = io.BytesIO(data)
        return openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)

    sheet = _choose(opened(data_only=False).worksheets, listing)
    rows = list(_rows(sheet))
    if any(cell.startswith("=") for row in rows for cell in row):
        # A formula stands for the value that was saved with it. Without one it stays as text.
        for row, saved in zip(rows, _rows(opened(data_only=True)[sheet.title]), strict=True):
            row[: len(saved)] = [value or cell for value, cell in zip(saved, row, strict=False)]
    return sheet.title, rows


def _choose(sheets: list[Any], listing: Listing) -> Any:
    """The one that the user names, the first with a header for edges, or the first with cells."""
    titles = {sheet.title: sheet for sheet in sheets}
    if (wish := listing.options.sheet) is not None:
        if (title := find_key(str(wish), titles)) is None:
            hint = did_you_mean(str(wish), titles) or f"the sheets are: {', '.join(titles)}"
            raise Error(listing.finding("unknown-name", f"there is no sheet `{wish}`", None, hint))
        return titles[title]

    starts = {
        title: start
        for title, sheet in sorted(
            titles.items(), key=lambda item: item[1].sheet_state != "visible"
        )
        if (start := list(islice(filter(None, _rows(sheet)), _LEADING_ROWS)))
    }
    if not starts:
        raise listing.fault("this workbook has no cells", None)
    ends = listing.options.end_names()
    headed = (
        title
        for title, rows in starts.items()
        if any(
            all(find_key(end, row) for end in ends) if ends else end_columns(row) for row in rows
        )
    )
    chosen = next(headed, next(iter(starts)))
    if others := [f"`{title}`" for title in starts if title != chosen]:
        message = f"the sheet `{chosen}` is read, and not {', '.join(others[:10])}"
        listing.warn(message, None, "--sheet picks another")
    return titles[chosen]


def _rows(sheet: Any) -> Iterator[list[str]]:
    """The cells as text, without the empty ones at the end of a row."""
    sheet.reset_dimensions()  # The size that a sheet claims is often wrong.
    widest = 1
    for count, values in enumerate(sheet.iter_rows(values_only=True), 1):
        widest = max(widest, len(values))
        if count * widest > limits.SHEET_CELLS or count > 2**20:  # Excel has no more rows.
            hint = "delete the rows and columns beyond the table, or save the sheet as CSV"
            raise limits.exceeded("cells in a sheet", limits.SHEET_CELLS, hint)
        cells = ["" if value is None else _text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # A spreadsheet has 15 digits, and shows 0.1 + 0.2 as 0.3.
    return " ".join(str(value).strip().splitlines())


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if "," in cell or '"' in cell else cell
