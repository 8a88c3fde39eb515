"""Delimited text as runs of rows.

The text is taken a stretch of some hundred lines at a time. A *plain* stretch is split in a single
call: it has rows of one length, and no quote, comment, rule, subscript or empty cell. Any other is
read line by line, which gives the same rows for a plain stretch too.
"""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator
from functools import cache

from ptgl import progress
from ptgl.readers.listing import READING, Listing
from ptgl.readers.tables.rows import Quoted, Run, TableRow

SPACES = " "
ANNOUNCED = re.compile(r'\s*"?sep=([\t;,|])"?\s*?(?:\r\n?|\n)', re.IGNORECASE)
"""Excel's way to name the delimiter in the first line."""

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_RULE = re.compile(r"(?=.*[-=]{3})[-=+|:\s]*|```\w*\s*")  # Or a fence of Markdown.
_SUBSCRIPT = r"\[[0-9]++(?>, ?[0-9]++)++\]"
"""The commas in a name such as `host[3,0]` separate no cells, even without quotes around it."""
_CELL_BETWEEN_COMMAS = rf"(?>{_SUBSCRIPT}|[^\r\n,])*+"
_STRETCH = 2**13
_ROW_END = "\0"
_NOT_PLAIN = ('"', "#", "%", "{", "=", "---", "`", "\r", _ROW_END)


def read_runs(
    text: str, delimiter: str, listing: Listing, comments: list[TableRow]
) -> Iterator[Run]:
    """The rows, without padding and empty last cells. Comment lines go into `comments`."""
    announced = ANNOUNCED.match(text)
    position, line = (announced.end(), 2) if announced else (0, 1)
    while position < len(text):
        progress.report(READING, position, len(text))
        end = text.find("\n", position + _STRETCH) + 1 or len(text)
        if run := _plain_run(text[position:end], delimiter, line):
            yield run
            position, line = end, line + len(run.lines)
        else:
            position, line = yield from _line_by_line(
                text, position, end, line, delimiter, listing, comments
            )


def _plain_run(stretch: str, delimiter: str, line: int) -> Run | None:
    if "\r" in stretch:
        stretch = stretch.replace("\r\n", "\n")
    if any(mark in stretch for mark in _NOT_PLAIN) or _has_subscripts(stretch, delimiter):
        return None
    stretch = stretch.removesuffix("\n") + "\n"
    count = stretch.count("\n")
    # Each line end becomes a cell of its own. If those are evenly spaced, so are the rows.
    cells = _split(stretch.replace("\n", f"{delimiter}{_ROW_END}{delimiter}")[:-1], delimiter)
    width = cells.index(_ROW_END)
    is_even = len(cells) == count * (width + 1) and cells[width :: width + 1] == [_ROW_END] * count
    if not width or not is_even or (delimiter != SPACES and not all(cells)):
        return None
    del cells[width :: width + 1]
    return Run(width, cells, list(range(line, line + count)))


def _line_by_line(
    text: str,
    position: int,
    end: int,
    line: int,
    delimiter: str,
    listing: Listing,
    comments: list[TableRow],
) -> Generator[Run, None, tuple[int, int]]:
    """Returns the position and line that come next. A quoted cell may reach beyond `end`."""
    while position < end and (found := _LINE.match(text, position)):
        content, start, position = found[1], position, found.end()
        first, line = line, line + 1
        opening = content.lstrip()[:1]
        if opening in ("#", "%"):
            comments.append(TableRow(first, _split(content, delimiter)))
            continue
        if not opening or (opening in "-=+|`" and _RULE.fullmatch(content)):
            continue
        ends, brace, data = content.partition(f"{delimiter}{{'")  # NetworkX writes a dict.
        if brace and '"' not in ends:
            cells = [*_split(ends, delimiter), "{'" + data.rstrip()]
        elif '"' in content:
            cells, position = _quoted_row(text, start, delimiter, listing, first)
            line += len(re.findall(r"\r\n?|\n", text[start:position].rstrip("\r\n")))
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
            yield Run(len(cells), cells, [first])
    return position, line


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return line.split()
    if _has_subscripts(line, delimiter):
        return list(map(str.strip, re.findall(f"({_CELL_BETWEEN_COMMAS}),", line + ",")))
    return list(map(str.strip, line.split(delimiter)))


def _has_subscripts(text: str, delimiter: str) -> bool:
    return delimiter == "," and "[" in text and re.search(_SUBSCRIPT, text) is not None


def _quoted_row(
    text: str, position: int, delimiter: str, listing: Listing, line: int
) -> tuple[list[str], int]:
    """The cells of a row that has quotes, and the position after it."""
    cell = _cell_pattern(delimiter)
    cells: list[str] = []
    while found := cell.match(text, position):
        quoted, bare, end = found.groups()
        cells.append(bare.strip() if quoted is None else Quoted(quoted.replace('""', '"')))
        position = found.end()
        if end is not None:
            return cells, position
    hint = 'a quoted cell ends with `"`, and a quote inside it is written `""`'
    raise listing.fault("the quotes in this row do not pair up", line, hint)


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """A cell and what follows it. The groups are its text in quotes or bare, and a line's end."""
    between = r"[^\S\r\n]+" if delimiter == SPACES else re.escape(delimiter)
    padding = r"[^\S\r\n\t]*" if delimiter == "\t" else r"[^\S\r\n]*"
    bare = {SPACES: r"\S*", ",": _CELL_BETWEEN_COMMAS}.get(delimiter, rf"[^\r\n{between}]*")
    text = rf'(?:"((?>[^"]++|"")*+)"|(?!")({bare}))'
    return re.compile(rf"{padding}+{text}(?:{padding}(\r\n?|\n|\Z)|{padding}{between})")


def _is_remark(cell: str, delimiter: str) -> bool:
    """Whether a comment starts here, after an edge. Between tabs, `#ff0000` is a value."""
    return not isinstance(cell, Quoted) and cell.startswith("#" if delimiter == SPACES else "# ")
