"""Delimited text as rows of cells."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ptgl.diagnostics import Error
from ptgl.readers.listing import Listing

SPACES = " "
NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_ANNOUNCED = re.compile(r'\s*"?sep=([\t;,|])"?\s*?[\r\n]', re.IGNORECASE)
_DECIMAL_COMMA_LAST = re.compile(r"[^,\s]+\s+[^,\s]+\s+[0-9]+,[0-9]+\s*")
_RULE = re.compile(r"(?=.*[-=]{3})[-=+|:\s]*")
_SAMPLE = 200
_TITLE_ROWS = 2


class Row(NamedTuple):
    line: int
    cells: list[str]


def find_delimiter(text: str, listing: Listing) -> str:
    """The mark that splits most of the first rows, or else spaces."""
    if announced := _ANNOUNCED.match(text):
        return announced[1]
    samples = {delimiter: _sample(text, delimiter, listing) for delimiter in NAMES}
    split = {
        delimiter: sum(len(cells) > 1 and all(map(_is_whole, cells)) for cells in sample)
        for delimiter, sample in samples.items()
        if delimiter != SPACES
    }
    if listing.format != "csv":  # In `a b 1,5` the comma is a decimal point.
        split[","] -= sum(bool(_DECIMAL_COMMA_LAST.fullmatch(",".join(c))) for c in samples[","])
    best = max(split, key=split.__getitem__)
    if best == "\t" and listing.format != "tsv" and _mixes_tabs_and_spaces(samples[best]):
        return SPACES
    return best if split[best] and 2 * split[best] + _TITLE_ROWS > len(samples[best]) else SPACES


def _mixes_tabs_and_spaces(rows: list[list[str]]) -> bool:
    """Whether some rows, split at tabs, are two or three words, while no other cell has a space."""
    words = [len(cells[0].split()) for cells in rows if len(cells) == 1]
    spaced = any(" " in cell for cells in rows if len(cells) > 1 for cell in cells[:1])
    return not spaced and any(count in (2, 3) for count in words)


def _sample(text: str, delimiter: str, listing: Listing) -> list[list[str]]:
    sample = []
    with suppress(Error):  # The quotes may not fit this delimiter.
        for row in islice(read_rows(text, delimiter, listing, []), _SAMPLE):
            sample.append(row.cells)
    return sample


def read_rows(text: str, delimiter: str, listing: Listing, comments: list[Row]) -> Iterator[Row]:
    """The rows, without padding and empty last cells. Comment lines go into `comments`."""
    announced = _ANNOUNCED.match(text)
    position, number = (announced.end(), 1) if announced else (0, 0)
    if announced and text[position - 1 : position + 1] == "\r\n":
        position += 1
    match = _LINE.match
    while position < len(text) and (line := match(text, position)):
        content, start, position, number = line[1], position, line.end(), number + 1
        first = number
        opening = content.lstrip()[:1]
        if opening in "#%" or (opening in "-=+|" and _RULE.fullmatch(content)):
            if opening and opening in "#%":
                comments.append(Row(number, _split(content, delimiter)))
            continue
        ends, brace, data = content.partition(f"{delimiter}{{'")  # NetworkX writes a dict.
        if brace and '"' not in ends:
            cells = [*_split(ends, delimiter), "{'" + data.rstrip()]
        elif '"' in content:
            cells, position = _quoted_row(text, start, delimiter, listing, number)
            number += len(re.findall(r"\r\n?|\n", text[start:position].rstrip("\r\n")))
        else:
            cells = _split(content, delimiter)
        if delimiter in (SPACES, "\t") and "#" in content:
            remarks = (
                at for at, cell in enumerate(cells) if at > 1 and _is_remark(cell, delimiter)
            )
            cells = cells[: next(remarks, None)]
        while cells and not cells[-1] and not isinstance(cells[-1], Quoted):
            cells.pop()
        if any(cells):
            yield Row(first, cells)


def _split(line: str, delimiter: str) -> list[str]:
    return line.split() if delimiter == SPACES else [cell.strip() for cell in line.split(delimiter)]


class Quoted(str):
    """A cell that stood in quotes, and so is meant even if it is empty."""


def _quoted_row(
    text: str, position: int, delimiter: str, listing: Listing, line: int
) -> tuple[list[str], int]:
    between = r"[^\S\r\n]+" if delimiter == SPACES else re.escape(delimiter)
    padding = r"[^\S\r\n\t]*" if delimiter == "\t" else r"[^\S\r\n]*"
    plain = r"\S*" if delimiter == SPACES else rf"[^\r\n{between}]*"
    cell = re.compile(
        rf'{padding}+(?:"((?:[^"]++|"")*+)"|(?!")({plain}))(?:{padding}(\r\n?|\n|\Z)|{padding}{between})'
    )
    cells: list[str] = []
    while found := cell.match(text, position):
        quoted, bare, end = found.groups()
        cells.append(bare.strip() if quoted is None else Quoted(quoted.replace('""', '"')))
        position = found.end()
        if end is not None:
            return cells, position
    hint = 'a quoted cell ends with `"`, and a quote inside it is written `""`'
    raise listing.fault("the quotes in this row do not pair up", line, hint)


def _is_whole(cell: str) -> bool:
    """False for half of `host[0,1]` or of a dict."""
    return isinstance(cell, Quoted) or all(cell.count(a) == cell.count(b) for a, b in ("[]", "{}"))


def _is_remark(cell: str, delimiter: str) -> bool:
    """Whether a comment starts here, after an edge. Between tabs, `#ff0000` is a value."""
    return not isinstance(cell, Quoted) and cell.startswith("#" if delimiter == SPACES else "# ")
