"""Places as the protocol gives them: a URI, a line, and a column in the client's code units."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from lsprotocol import types as lsp
from pygls import uris

from ptgl.diagnostics import Source, Span
from ptgl.tools.editing.imports import real_path

_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
"""For each of the protocol's encodings, Python's codec and the bytes in a code unit."""


class Positions(NamedTuple):
    encoding: str
    open_uris: Mapping[str, str]
    """How the client spells each open file, by its real path."""

    def offset(self, source: Source, position: lsp.Position) -> int:
        codec, unit = _UNITS[self.encoding]
        line = source.line_span(position.line + 1)
        before = line.text.encode(codec, "replace")[: position.character * unit]
        return line.start + len(before.decode(codec, "ignore"))

    def position(self, source: Source, offset: int) -> lsp.Position:
        codec, unit = _UNITS[self.encoding]
        line = source.line_of(offset)
        before = source.text[source.line_span(line).start : offset]
        return lsp.Position(line - 1, len(before.encode(codec, "replace")) // unit)

    def range(self, span: Span) -> lsp.Range:
        source, start, end = span
        return lsp.Range(self.position(source, start), self.position(source, end))

    def uri(self, source: Source) -> str:
        path = real_path(source)
        return self.open_uris.get(path) or uris.from_fs_path(path) or path

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self.uri(span.source), self.range(span))
