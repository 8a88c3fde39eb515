"""The cells of a workbook's sheets as text. A formula stands for the value saved with it."""

from __future__ import annotations

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from ptgl import limits, progress
from ptgl.diagnostics import Error
from ptgl.extras import require
from ptgl.readers.listing import READING
from ptgl.readers.workbooks.archive import checked_archive

_MOST_ROWS = 2**20  # Excel has no more.
_PROPERTIES, _STYLES = "docProps/", "xl/styles.xml"

# openpyxl's codes for what a cell holds.
_FORMULA, _ERROR, _TEXT_OF_FORMULA = "f", "e", "str"


class SheetCells(NamedTuple):
    title: str
    rows: list[list[str]]
    """Without the empty cells at the end of each."""
    errors: set[str]
    """The texts of the cells whose formula has failed, such as `#N/A`."""
    unsaved: set[str]
    """The formulas that were saved without a value. Each stands in its cell as it is written."""


class Workbook:
    def __init__(self, data: bytes) -> None:
        self._openpyxl = require("openpyxl", "xlsx", "reading a workbook")
        self.has_styles = True
        """Only the styles tell a date from a number."""
        self._archive = checked_archive(data, without=(_PROPERTIES,))
        try:
            self._values = self._opened(data_only=True)
        except (TypeError, ValueError, LookupError):
            # openpyxl is stricter about styles than spreadsheets are.
            self.has_styles = False
            self._archive = checked_archive(data, without=(_PROPERTIES, _STYLES))
            self._values = self._opened(data_only=True)
        sheets = sorted(self._values.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        self.titles: list[str] = [sheet.title for sheet in sheets]
        """The visible sheets come first."""
        self._cells_read = 0

    def first_rows(self, title: str, count: int) -> list[list[str]]:
        """The first rows that are not empty."""
        rows = ([_text(cell.value) for cell in row] for row in self._rows(self._values[title]))
        return list(islice(filter(any, rows), count))

    def cells(self, title: str) -> SheetCells:
        sheet = SheetCells(title, [], set(), set())
        has_valueless = False  # A cell with a style only, or a formula that was never worked out.
        for row in self._rows(self._values[title]):
            sheet.rows.append([_text(cell.value) for cell in row])
            sheet.errors.update(_text(c.value) for c in row if c.data_type == _ERROR and c.value)
            has_valueless = has_valueless or any(map(_lacks_a_value, row))
        if has_valueless and self._archive.parts[self._path(title)].has_formulas:
            self._put_unsaved_formulas(sheet)
        self._fill_merged_cells(sheet)
        for texts in sheet.rows:
            while texts and not texts[-1]:
                texts.pop()
        return sheet

    def _put_unsaved_formulas(self, sheet: SheetCells) -> None:
        values, formulas = self._values[sheet.title], self._opened(data_only=False)[sheet.title]
        for texts, *both in zip(sheet.rows, self._rows(values), self._rows(formulas), strict=True):
            for column, (saved, written) in enumerate(zip(*both, strict=True)):
                if written.data_type == _FORMULA and _lacks_a_value(saved):
                    # An array formula is an object with a text, and a data table one without.
                    formula = getattr(written.value, "text", written.value)
                    texts[column] = _text(formula) if isinstance(formula, str) else "=TABLE()"
                    sheet.unsaved.add(texts[column])

    def _fill_merged_cells(self, sheet: SheetCells) -> None:
        """A cell that is merged over several rows, as a device's is over its ports, is in each."""
        for reference in self._archive.parts[self._path(sheet.title)].merged:
            left, top, _, bottom = self._openpyxl.utils.range_boundaries(reference)
            if not (left and top and bottom) or top > len(sheet.rows):
                continue
            text = "".join(sheet.rows[top - 1][left - 1 : left])
            for row in sheet.rows[top:bottom] if text else ():
                self._count_cells(max(1, left - len(row)))
                if any(row):
                    row += [""] * (left - len(row))
                    row[left - 1] = row[left - 1] or text

    def _path(self, title: str) -> str:
        """Where in the archive a sheet is. openpyxl has no public way to tell."""
        return str(self._values[title]._worksheet_path)

    def _opened(self, data_only: bool) -> Any:
        stream = io.BytesIO(self._archive.data)
        return self._openpyxl.load_workbook(
            stream, read_only=True, data_only=data_only, keep_links=False
        )

    def _rows(self, sheet: Any) -> Iterator[tuple[Any, ...]]:
        sheet.reset_dimensions()  # The size that a sheet claims is often wrong.
        widest = 1
        for count, row in enumerate(sheet.iter_rows(), 1):
            widest = max(widest, len(row))
            if count * widest > limits.SHEET_CELLS or count > _MOST_ROWS:
                raise _too_many_cells("a sheet")
            self._count_cells(len(row))
            yield row

    def _count_cells(self, count: int) -> None:
        """A sheet is gone through up to three times, and thousands of sheets can share one part."""
        progress.step(READING)
        self._cells_read += count
        if self._cells_read > 3 * limits.SHEET_CELLS:
            raise _too_many_cells("the sheets")


def _too_many_cells(where: str) -> Error:
    hint = "delete the rows and columns beyond the table, or save the sheet as CSV"
    return limits.exceeded(f"cells in {where}", limits.SHEET_CELLS, hint)


def _lacks_a_value(cell: Any) -> bool:
    """A formula that has given an empty text does have a value."""
    return cell.value is None and cell.data_type != _TEXT_OF_FORMULA


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.15g}"  # A spreadsheet has 15 digits, and shows 0.1 + 0.2 as 0.3.
    return " ".join(str(value).strip().splitlines())
