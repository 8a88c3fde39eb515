"""The Pygments lexer. No word is reserved, so it asks the parser which words are keywords."""

from __future__ import annotations

from collections.abc import Iterator

from pygments.lexer import Lexer
from pygments.token import (
    Comment,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Text,
    Whitespace,
    _TokenType,
)

from ptgl.diagnostics import Source
from ptgl.syntax.parser import parse
from ptgl.syntax.scanner import keywords, scan
from ptgl.tools.symbols import mentions

_BY_SYMBOL = {
    "node": Name,
    "parameter": Name.Variable,
    "index": Name.Variable,
    "pattern": Name.Class,
    "query": Name.Function,
    "key": Name.Attribute,
    "constant": Name.Constant,
}
_BY_TERMINAL = {
    "NAME": Name,
    "NUMBER": Number,
    "STRING": String.Double,
    "COMMENT": Comment.Single,
    **dict.fromkeys(("JUNK", "SLASHES"), Text),
    **dict.fromkeys(
        ("ARROW", "DASHES", "PLUS", "MINUS", "STAR", "SLASH", "POWER", "EQUAL"), Operator
    ),
}


class PtgLexer(Lexer):
    name = "ptg"
    aliases = ["ptg"]  # noqa: RUF012 (Pygments declares these as lists.)
    filenames = ["*.ptg"]  # noqa: RUF012

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        source = Source("", text.replace("\r", "\n"))
        named = {m.span.start: _BY_SYMBOL[m.symbol.kind] for m in mentions(parse(source)[0])}
        words, position = set(keywords().values()), 0
        for kind, word, (_, start, end) in scan(source):
            if position < start:
                yield position, Whitespace, text[position:start]
            style = Keyword if kind in words else _BY_TERMINAL.get(kind, Punctuation)
            if style in (Keyword, Name):
                style = named.get(start, style)
            if word:
                yield start, Whitespace if word == "\n" else style, text[start:end]
            position = end
