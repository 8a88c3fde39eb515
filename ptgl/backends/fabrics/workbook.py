"""The cable list as an Excel workbook.

A workbook is a zip archive of XML files, and its one sheet is stamped like any other text. A
library that makes an object for each cell would take minutes for a million cables. Text stands in
inline strings, which a spreadsheet never runs as formulas.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Iterator

from ptgl.backends import escapes, jinja, losses
from ptgl.backends.fabrics import rows
from ptgl.backends.fabrics.cables import CableTable, TableSyntax
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.writing import ExportRequest, Output
from ptgl.diagnostics import Error
from ptgl.exact import Weight, show

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 1_048_576, 16_384, 32_767
"""These are Excel's limits."""
_EXCEL_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_PARTS = {
    "[Content_Types].xml": "content_types",
    "_rels/.rels": "package_links",
    "xl/workbook.xml": "workbook",
    "xl/_rels/workbook.xml.rels": "workbook_links",
}
"""The files beside the sheet, and their macros in templates/workbook.jinja."""


def write(request: ExportRequest) -> Output:
    fabric = CabledGraph.of(request)
    count = fabric.template.edge_total
    if count >= _MOST_ROWS:
        raise _too_much(f"{_MOST_ROWS - 1:,} cables, and there are {show(count)}")
    losses.escape_everything(fabric.template, _cell, _cell)
    syntax = TableSyntax(
        _cell,
        around_number=("<c><v>", "</v></c>"),
        empty="<c/>",
        between="",
        row_start="<row>",
        row_end="</row>\n",
    )
    table = CableTable(fabric, syntax)
    if len(table.columns) > _MOST_COLUMNS:
        raise _too_much(f"{_MOST_COLUMNS:,} columns")
    macros = vars(jinja.template("workbook").module)
    header = macros["sheet_start"](len(table.columns)) + table.header()
    sheet = rows.stream(request, count, table.boxes(), header, macros["sheet_end"]())
    files: dict[str, Iterable[bytes]] = {
        path: [macros[macro]().encode()] for path, macro in _PARTS.items()
    }
    return list(table.losses()), _zipped(files | {"xl/worksheets/sheet1.xml": sheet})


def _cell(value: str | Weight) -> str:
    """A number where that is exact, and text otherwise."""
    if not isinstance(value, str | float) and escapes.is_double(value):
        return f"<c><v>{escapes.text(value)}</v></c>"
    if len(escapes.text(value)) > _LONGEST_CELL:
        raise _too_much(f"{_LONGEST_CELL:,} characters in a cell")
    text = _EXCEL_ESCAPE.sub("_x005F_", escapes.xml(value))
    kept = ' xml:space="preserve"' if text != text.strip() else ""
    return f'<c t="inlineStr"><is><t{kept}>{text}</t></is></c>'


def _too_much(most: str) -> Error:
    return Error.of("cannot-export", f"a sheet holds at most {most}", hint="write CSV instead")


class _Pipe(io.RawIOBase):
    """Collects what `zipfile` writes. It cannot seek, so the archive is written in one pass."""

    def __init__(self) -> None:
        self._chunks: list[bytes] = []

    def write(self, data: object) -> int:
        assert isinstance(data, bytes)
        self._chunks.append(data)
        return len(data)

    def drained(self) -> list[bytes]:
        chunks, self._chunks = self._chunks, []
        return chunks


def _zipped(files: dict[str, Iterable[bytes]]) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path, chunks in files.items():
            with archive.open(path, "w") as member:
                size = 0
                for chunk in chunks:
                    size += member.write(chunk)
                    if size > zipfile.ZIP64_LIMIT // 2:
                        raise _too_much("1 GB of text")
                    yield from pipe.drained()
    yield from pipe.drained()
