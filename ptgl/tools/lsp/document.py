"""One version of an open file, analysed, with positions as the protocol counts them."""

from __future__ import annotations

from functools import cached_property

from lsprotocol import types as lsp

from ptgl.api.compiling import compile_source
from ptgl.diagnostics import Source, Span
from ptgl.tools.streams import line_end
from ptgl.tools.symbols import Mention, Symbol, mentions

_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Document:
    def __init__(self, uri: str, text: str, encoding: str) -> None:
        self.uri, self.source = uri, Source(uri, text)
        self.line_end = line_end(text)
        self._codec, self._unit = _UNITS[encoding]
        self.tree, self.program, self.diagnostics, self.usable = compile_source(self.source)

    @cached_property
    def mentions(self) -> list[Mention]:
        return mentions(self.tree)

    def mention_at(self, position: lsp.Position) -> Mention | None:
        offset = self.offset(position)
        return next((m for m in self.mentions if m.span.start <= offset <= m.span.end), None)

    def uses(self, symbol: Symbol) -> list[Mention]:
        return [mention for mention in self.mentions if mention.symbol == symbol]

    def offset(self, position: lsp.Position) -> int:
        line = self.source.line_span(position.line + 1)
        before = self._encode(line.text)[: position.character * self._unit]
        return line.start + len(before.decode(self._codec, "ignore"))

    def position(self, offset: int) -> lsp.Position:
        line = self.source.line_of(offset)
        before = self.source.text[self.source.line_span(line).start : offset]
        return lsp.Position(line - 1, len(self._encode(before)) // self._unit)

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self.position(span.start), self.position(span.end))

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self.uri, self.range(span))

    def _encode(self, text: str) -> bytes:
        return text.encode(self._codec, "replace")
