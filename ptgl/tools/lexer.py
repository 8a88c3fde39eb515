"""The Pygments lexer. No word is reserved, so it asks the parser which words are keywords."""

from __future__ import annotations

import re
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
from ptgl.tools.editing.symbols import mentions

_BY_SYMBOL = {
    **dict.fromkeys(("node", "alias"), Name),
    **dict.fromkeys(("parameter", "value", "variable", "index", "axis"), Name.Variable),
    **dict.fromkeys(("pattern", "component", "job"), Name.Class),
    **dict.fromkeys(("query", "function", "traffic"), Name.Function),
    "key": Name.Attribute,
    "constant": Name.Constant,
    "import": Name.Namespace,
}
_OPERATORS = ("ARROW", "DASHES", "PLUS", "MINUS", "STAR", "SLASH", "PERCENT", "POWER", "EQUAL")
_BY_TERMINAL = {
    **dict.fromkeys(("NAME", "DOTTED"), Name),
    **dict.fromkeys(("NUMBER", "NUMBER_WITH_UNIT"), Number),
    "STRING": String.Double,
    "COMMENT": Comment.Single,
    **dict.fromkeys(("JUNK", "FOREIGN_COMMENT"), Text),
    **dict.fromkeys((*_OPERATORS, "COMPARE"), Operator),
}
_CALLED = re.compile(r"[^\S\n]*\(")


class PtgLexer(Lexer):
    name = "ptg"
    aliases = ["ptg"]  # noqa: RUF012 (Pygments declares these as lists.)
    filenames = ["*.ptg"]  # noqa: RUF012

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        source = Source("", text.replace("\r", "\n"))
        named = {m.written.span.start: m.symbol.kind for m in mentions(parse(source)[0])}
        words, position = set(keywords().values()), 0
        for kind, word, (_, start, end) in scan(source):
            if position < start:
                yield position, Whitespace, text[position:start]
            style = Keyword if kind in words else _BY_TERMINAL.get(kind, Punctuation)
            if style in (Keyword, Name) and start in named:
                style = Name.Function if _CALLED.match(text, end) else _BY_SYMBOL[named[start]]
            if word:
                yield start, Whitespace if word == "\n" else style, text[start:end]
            position = end
