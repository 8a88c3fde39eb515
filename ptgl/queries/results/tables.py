"""The tables of evidence in an answer, as text and as HTML."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ptgl.diagnostics import display_width, printable
from ptgl.exact import counted

_HTML_ROWS = 200


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    """A `<` or `>` for each column."""

    def lines(self, most: int | None) -> list[str]:
        rows = [[printable(cell) for cell in row] for row in (self.header, *self.rows[:most])]
        widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join(
                f"{cell:{align}{width - display_width(cell) + len(cell)}}"
                for cell, align, width in zip(row, self.align, widths, strict=True)
            ).rstrip()
            for row in rows
        ]
        if most is not None and len(self.rows) > most:
            lines.append(
                f"... and {counted(len(self.rows) - most, 'more row')}, which the JSON has"
            )
        return lines

    def html(self) -> str:
        from html import escape

        def row(tag: str, cells: Sequence[str]) -> str:
            sides = ("left" if align == "<" else "right" for align in self.align)
            pairs = zip(sides, map(escape, cells), strict=True)
            return (
                "<tr>"
                + "".join(f'<{tag} style="text-align: {s}">{c}</{tag}>' for s, c in pairs)
                + "</tr>"
            )

        rows = "".join(row("td", cells) for cells in self.rows[:_HTML_ROWS])
        hidden = len(self.rows) - _HTML_ROWS
        more = f"<p>... and {counted(hidden, 'more row')}</p>" if hidden > 0 else ""
        return f"<table>{row('th', self.header)}{rows}</table>{more}"
