"""Lark's parser for grammar/ptg.lark, fed one token at a time."""

from __future__ import annotations

import os
import sys
import zlib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, UnexpectedToken
from lark import Token as LarkToken

from ptgl.diagnostics import Span
from ptgl.syntax.builder import Builder

ARROW_KINDS = frozenset({"ARROW", "DASHES"})
OPENING_BRACKETS = frozenset({"LPAR", "LSQB", "KEYED"})
CLOSING_BRACKETS = frozenset({"RPAR", "RSQB"})


class Token(NamedTuple):
    """`kind` is the name of a terminal, or `JUNK` for what the language does not have."""

    kind: str
    text: str
    span: Span


class Mismatch(Exception):
    """The token at `position` cannot stand there, and one of the `expected` terminals could.

    A position past the last token means that the tokens end too soon.
    """

    def __init__(self, position: int, expected: set[str]) -> None:
        self.position = position
        self.expected = expected


def grammar_text() -> str:
    """The wheel carries the grammar beside this module; a checkout has it at the top."""
    packaged = Path(__file__).with_name("ptg.lark")
    path = packaged if packaged.exists() else packaged.parents[2] / "grammar" / "ptg.lark"
    return path.read_text("utf-8")


@cache
def _parser() -> Lark:
    starts = ["statement", "header", "value", "range"]
    options = {"parser": "lalr", "lexer": "basic", "start": starts, "transformer": Builder()}
    try:
        return Lark(grammar_text(), cache=_cache_file(), **options)
    except (OSError, RuntimeError):
        return Lark(grammar_text(), **options)


def _cache_file() -> str:
    """Where the parse tables are kept. They are unpickled, so the folder is the user's own."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ptgl")
    folder.mkdir(0o700, parents=True, exist_ok=True)
    if hasattr(os, "getuid") and folder.stat().st_uid != os.getuid():
        raise PermissionError(folder)
    edition = zlib.crc32(grammar_text().encode())  # Two releases of ptgl may share the folder.
    return str(folder / f"parser-{sys.implementation.cache_tag}-{edition:08x}")


def terminals() -> dict[str, str]:
    """The regular expression of each terminal. Where two match, the earlier is meant."""
    found = sorted(_parser().terminals, key=lambda t: (-t.priority, -t.pattern.max_width))
    return {terminal.name: terminal.pattern.to_regexp() for terminal in found}


def parse_tokens(tokens: list[Token], start: str) -> Any:
    """The tree that the rule `start` makes of the tokens. It raises `Mismatch` if there is none."""
    parser: Any = _parser().parse_interactive(start=start)
    for position, token in enumerate(tokens):
        try:
            parser.feed_token(_wrapped(token))
        except UnexpectedToken:
            expected = parser.accepts() or {"$END"}  # A whole value may have been reduced.
            if token.kind == "LSQB" and "KEYED" in expected:
                # Attributes without their `key =`: the mistake is best shown inside the bracket.
                parser.feed_token(_wrapped(token._replace(kind="KEYED")))
                continue
            if token.kind != "DASHES" or "MINUS" not in expected:
                raise Mismatch(position, expected) from None
            for _ in "--":  # In an expression, as in `1--2`, these are two signs.
                parser.feed_token(_wrapped(token._replace(kind="MINUS", text="-")))
    try:
        return parser.feed_token(LarkToken("$END", ""))
    except UnexpectedToken:
        raise Mismatch(len(tokens), parser.accepts()) from None


def _wrapped(token: Token) -> LarkToken:
    """A token for Lark, with ours as its value, so that the builder gets the span."""
    wrapper = LarkToken(token.kind, token.text)
    wrapper.value = token
    return wrapper
