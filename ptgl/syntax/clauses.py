"""The layout rule: where a statement, or the header of a block, ends."""

from __future__ import annotations

import re
from typing import NamedTuple

from ptgl import limits
from ptgl.diagnostics import Source
from ptgl.syntax.grammar import Token
from ptgl.syntax.scanner import scan

BLOCK_AHEAD = r"(?:\s|#[^\n]*+)*+<(?!-)"
"""Blank lines and comments, and then the `<` that opens a block."""

_BLOCK_AHEAD = re.compile(BLOCK_AHEAD)
_STATEMENT_AHEAD = re.compile(r"[^\S\n]*\w++ *(?:\(|->|\w)")  # None of this fits in brackets.
_BLANK = re.compile(r"\s*")
_NAME_AHEAD = re.compile(r'[^\S\n]*[\w"]')
_ENDS = frozenset({"_END", "LESS", "MORE", "LBRACE", "RBRACE", "EOF"})
_GOES_ON = frozenset({"COMMA", "ARROW", "DASHES"})


class Clause(NamedTuple):
    tokens: list[Token]
    end: Token
    """What ended it: a line end, `;`, a block's bracket or the end of the text."""
    comments: list[Token]
    unclosed: Token | None = None
    """A `(` or `[` that nothing closes. The clause then stops with that line."""
    too_deep: bool = False


def read_clause(source: Source, position: int) -> Clause:
    """The clause that starts at a position. The next one starts at `end.span.end`."""
    tokens: list[Token] = []
    comments: list[Token] = []
    brackets: list[Token] = []
    fallback: tuple[int, int, Token] | None = None  # The first line end inside the brackets.
    joined_until = 0
    for token in scan(source, position):
        kind = token.kind
        if kind in ("COMMENT", "SLASHES"):
            comments.append(token)
            continue
        if token.text == "\n" and tokens:
            if brackets:
                fallback = fallback or (len(tokens), len(comments), token)
                if _STATEMENT_AHEAD.match(source.text, token.span.end):
                    break
                continue
            if tokens[-1].kind in _GOES_ON or token.span.end <= joined_until:
                continue
            if ahead := _BLOCK_AHEAD.match(source.text, token.span.end):
                joined_until = ahead.end()
                continue
        if kind in _ENDS and not _is_mistyped_arrow(tokens, token):
            break
        if kind in ("LPAR", "LSQB"):
            brackets.append(token)
            if len(brackets) > limits.NESTING:
                return Clause(tokens, token, comments, too_deep=True)
        elif kind in ("RPAR", "RSQB") and brackets:
            brackets.pop()
            fallback = fallback if brackets else None
        tokens.append(token)
    if not brackets:
        return Clause(tokens, token, comments)
    if fallback:
        kept, kept_comments, line_end = fallback
        return Clause(tokens[:kept], line_end, comments[:kept_comments], brackets[0])
    return Clause(tokens, token, comments, brackets[0])


def skip_blank(source: Source, position: int) -> int:
    """The first position from this one on that is neither a space nor a line end."""
    blank = _BLANK.match(source.text, position)
    return blank.end() if blank else position


def _is_mistyped_arrow(tokens: list[Token], token: Token) -> bool:
    """Whether this is the `>` or `<` of `a > b`, which neither closes nor opens a block."""
    if token.kind not in ("LESS", "MORE") or len(tokens) != 1:
        return False
    ahead = _NAME_AHEAD.match(token.span.source.text, token.span.end)
    return tokens[0].kind in ("NAME", "STRING") and ahead is not None
