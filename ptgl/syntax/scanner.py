"""Text to tokens, with the grammar's terminals. It never fails: the unknown becomes `JUNK`."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from functools import cache

from ptgl.diagnostics import Source, Span
from ptgl.syntax.grammar import Token, terminals

# `//` is a comment, unless what follows looks like the divisor of Python's `n // 2`.
_DIVISOR = r"\s*(?:[0-9]+\s*(?:[^\w\s]|\n|\Z)|\w+\s*[<\])])"
_FOREIGN_COMMENTS = (rf"//(?!{_DIVISOR})[^\n]*", r"/\*(?s:.*?)(?:\*/|\Z)")
_FOREIGN_OPERATORS = ("<-+>?", "--+>", "=>", "- >", "//")
_FOREIGN_STRINGS = (
    r'"""(?s:.*?)"""',
    r"'''(?s:.*?)'''",
    r'[\u201c\u201d\u201e][^\n\u201c\u201d"]*[\u201c\u201d"]',  # In curly quotes.
    r"['\u2018][^\n'\u2019]*['\u2019]",
)
_FOREIGN = {
    "FOREIGN_COMMENT": "|".join(_FOREIGN_COMMENTS),
    "JUNK": "|".join(_FOREIGN_STRINGS + _FOREIGN_OPERATORS),
    "LBRACE": r"\{",
    "RBRACE": r"\}",
}
"""What other languages write. Each is one token, so that an error can name it."""
_OPEN_STRING = re.compile(r'"[^\n]*')


@cache
def keywords() -> dict[str, str]:
    """Each keyword, and the name of its terminal."""
    return {pattern: kind for kind, pattern in terminals().items() if pattern.isalpha()}


@cache
def _pattern() -> re.Pattern[str]:
    own = {kind: pattern for kind, pattern in terminals().items() if pattern not in keywords()}
    choices = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in (_FOREIGN | own).items())
    return re.compile(choices)


def scan(source: Source, position: int = 0) -> Iterator[Token]:
    """The tokens from a position on, comments and line ends included, and then `EOF`."""
    text, match, words = source.text, _pattern().match, keywords()
    while position < len(text):
        found = match(text, position)
        if found:
            kind, word = found.lastgroup or "", found[0]
        else:
            rest = _OPEN_STRING.match(text, position)
            kind, word = "JUNK", rest[0] if rest else text[position]
        if kind == "DOTTED" and not all(map(str.isidentifier, word.split("."))):
            kind = "NAME"
        if kind == "NAME":
            if not word.isidentifier():
                word = _identifier_prefix(word)
            kind = words.get(word, kind) if word.isidentifier() else "JUNK"
            kind = "SPACE" if word == "\ufeff" else kind
        elif kind == "STRING" and not _is_valid_string(word):
            kind = "JUNK"
        end = position + len(word)
        if kind != "SPACE":
            yield Token(kind, word, Span(source, position, end))
        position = end
    yield Token("EOF", "", Span(source, position, position))


def _identifier_prefix(word: str) -> str:
    """The identifier that the word starts with, or else its first character."""
    if not word[0].isidentifier():
        return word[0]
    return word[: next(at for at, char in enumerate(word) if not f"_{char}".isidentifier())]


def _is_valid_string(string: str) -> bool:
    """Whether the escapes are JSON's and leave no half of a surrogate pair."""
    try:
        json.loads(string, strict=False).encode()
    except ValueError:
        return False
    return True
