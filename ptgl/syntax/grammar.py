"""Lark's parser for grammar/ptg.lark, and the callbacks that build the tree as it reduces."""

from __future__ import annotations

import json
import os
import sys
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, UnexpectedToken
from lark import Token as LarkToken

from ptgl.diagnostics import Span
from ptgl.syntax import ast


class Token(NamedTuple):
    """`kind` is the name of a terminal, or `JUNK` for what the language does not have."""

    kind: str
    text: str
    span: Span


class Mismatch(Exception):
    """The token at `position` cannot come next; one past the last means that more must come."""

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
    starts = ["statement", "header", "value"]
    options = {"parser": "lalr", "lexer": "basic", "start": starts, "transformer": _Builder()}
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
    return str(folder / f"parser-{sys.implementation.cache_tag}")


def terminals() -> dict[str, str]:
    """The regular expression of each terminal. Where two match, the earlier is the longer."""
    found = sorted(_parser().terminals, key=lambda terminal: -terminal.pattern.max_width)
    return {terminal.name: terminal.pattern.to_regexp() for terminal in found}


def reduce(tokens: list[Token], start: str) -> Any:
    """The tree that the rule `start` makes of the tokens."""
    parser: Any = _parser().parse_interactive(start=start)
    for position, token in enumerate(tokens):
        try:
            parser.feed_token(_wrapped(token))
        except UnexpectedToken:
            expected = parser.accepts()
            if token.kind != "DASHES" or "MINUS" not in expected:
                raise Mismatch(position, expected) from None
            for _ in "--":  # In an expression, as in `1--2`, these are two signs.
                parser.feed_token(_wrapped(token._replace(kind="MINUS", text="-")))
    try:
        return parser.feed_token(LarkToken("$END", ""))
    except UnexpectedToken:
        raise Mismatch(len(tokens), parser.accepts()) from None


def _wrapped(token: Token) -> LarkToken:
    wrapper = LarkToken(token.kind, token.text)
    wrapper.value = token
    return wrapper


def _span(*parts: Any) -> Span:
    """From the first part to the last that is there."""
    present = [part.value if isinstance(part, LarkToken) else part for part in parts if part]
    first: Span = present[0].span
    return first.to(present[-1].span)


class _Part(NamedTuple):
    """The children of a rule that has no node of its own."""

    items: tuple[Any, ...]
    span: Span


class _Builder:
    """One method for each rule. Every Lark token holds a `Token` as its value."""

    def name(self, parts: list[Any]) -> ast.Name:
        token = parts[0].value
        return ast.Name(unicodedata.normalize("NFC", token.text), token.span)

    def string(self, parts: list[Any]) -> ast.String:
        token = parts[0].value
        return ast.String(json.loads(token.text, strict=False), token.span)

    def quoted(self, parts: list[Any]) -> ast.Name:
        return ast.Name(*self.string(parts))

    def number(self, parts: list[Any]) -> ast.Number:
        return ast.Number(parts[0].value.text, parts[0].value.span)

    def group(self, parts: list[Any]) -> ast.Group:
        return ast.Group(parts[1], _span(*parts))

    def signed(self, parts: list[Any]) -> ast.Signed:
        return ast.Signed(parts[0].value.text, parts[1], _span(*parts))

    def sum(self, parts: list[Any]) -> ast.Operation:
        operators = tuple(part.value.text.replace("**", "^") for part in parts[1::2])
        return ast.Operation(tuple(parts[::2]), operators, _span(parts[0], parts[-1]))

    product = power = sum

    def slice(self, parts: list[Any]) -> ast.Slice:
        return ast.Slice(parts[0], parts[2], _span(*parts))

    def subscripted(self, parts: list[Any]) -> ast.Subscripted:
        return ast.Subscripted(parts[0], tuple(parts[2:-1]), _span(parts[0], parts[-1]))

    def values(self, parts: list[Any]) -> ast.Values:
        return ast.Values(tuple(parts[1:-1]), _span(parts[0], parts[-1]))

    def argument(self, parts: list[Any]) -> ast.Argument:
        return ast.Argument(parts[0], parts[1], _span(*parts))

    def query(self, parts: list[Any]) -> ast.Query:
        return ast.Query(self.name(parts), tuple(parts[2:-1]), _span(parts[0], parts[-1]))

    def attribute(self, parts: list[Any]) -> ast.Attribute:
        return ast.Attribute(parts[0], parts[1], _span(*parts))

    def attributes(self, parts: list[Any]) -> _Part:
        return _Part(tuple(parts[1:-1]), _span(parts[0], parts[-1]))

    def nodes(self, parts: list[Any]) -> _Part:
        return _Part(tuple(parts), _span(parts[0], parts[-1]))

    path = nodes

    def relation(self, parts: list[Any]) -> ast.Relation:
        kind = parts[3 if len(parts) == 4 else 1].value.text
        return ast.Relation(kind, parts[2], _span(*parts))

    def param(self, parts: list[Any]) -> ast.Param:
        return ast.Param(parts[1], parts[2], _span(*parts))

    def index(self, parts: list[Any]) -> ast.Index:
        return ast.Index(tuple(parts[1:-1]), parts[-1], _span(parts[0], parts[-1]))

    def node(self, parts: list[Any]) -> ast.Node:
        return ast.Node(parts[1].items, parts[2].items if parts[2] else (), _span(*parts))

    def edge(self, parts: list[Any]) -> ast.Edge:
        return self.link([None, parts[0], None, *parts[1:]])

    def link(self, parts: list[Any]) -> ast.Edge:
        keyword, path, relation, weight, attributes = parts
        arrows = (ast.Arrow(arrow.type == "ARROW", arrow.value.span) for arrow in path.items[1::2])
        return ast.Edge(
            tuple(group.items for group in path.items[::2]),
            tuple(arrows),
            weight,
            attributes.items if attributes else (),
            keyword is not None,
            relation,
            _span(*parts),
        )

    def repeat(self, parts: list[Any]) -> ast.Repeat:
        """A header has an empty body until the block closes."""
        return ast.Repeat(parts[1], ast.Body((), False, _span(*parts)), _span(*parts))

    def pattern(self, parts: list[Any]) -> ast.Pattern:
        return ast.Pattern(parts[1], ast.Body((), False, _span(*parts)), _span(*parts))
