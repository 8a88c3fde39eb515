"""The layout rules: where a statement or the header of a block ends, and where a condition is.

A clause is the tokens of one statement or header, and the token that ends them. So
`repeat 2 < node a >` has the clause `repeat 2`, ended by `<`, and then `node a`, ended by `>`.

In `if (a < b) < node c >` the first `<` compares and the second opens a block. Only the place
tells them apart: a condition is what stands in the parentheses right after `if` or `require`.
"""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator
from typing import NamedTuple

from ptgl import limits
from ptgl.diagnostics import Source
from ptgl.syntax.grammar import ARROW_KINDS, CLOSING_BRACKETS, OPENING_BRACKETS, Token
from ptgl.syntax.scanner import scan

STATEMENT_KEYWORDS = (
    *("node", "repeat", "link", "param", "index", "pattern", "let", "for", "if", "require"),
    *("remove", "set", "component", "use", "import", "job"),
)
"""The words that can start a statement."""
HEADERS = ("REPEAT", "PATTERN", "COMPONENT", "JOB", "FOR", "IF", "ELSE")
"""The terminals that start the header of a block."""

BLOCK_AHEAD = r"(?>\s|#[^\n]*+)*+<(?!-)"
"""Blank lines and comments, and then the `<` that opens a block."""

_BLOCK_AHEAD = re.compile(BLOCK_AHEAD)
# A line that starts like a statement. Inside brackets, it shows that one was left open.
_STATEMENT_AHEAD = re.compile(r"[^\S\n]*(?!(?:and|or)\b)\w++ *(?:\(|->|\w)")
_OPERAND_ENDS = frozenset(
    {"NAME", "DOTTED", "NUMBER", "NUMBER_WITH_UNIT", "STRING", "RPAR", "RSQB"}
)
_LOGIC = frozenset({"NOT", "AND", "OR"})
_BEFORE_CONDITION = (["IF"], ["REQUIRE"], ["ELSE", "IF"])
_OPENER_AHEAD = re.compile(r"[^\n;#<]*<")
_BLANK = re.compile(r"\s*")
_NAME_AHEAD = re.compile(r'[^\S\n]*[\w"]')
_ENDS = frozenset({"_END", "LESS", "MORE", "LBRACE", "RBRACE", "EOF"})
_GOES_ON = ARROW_KINDS | {"COMMA"}


class Clause(NamedTuple):
    tokens: list[Token]
    end: Token
    """What ended it: a line end, `;`, a block's bracket or the end of the text."""
    comments: list[Token]
    unclosed: Token | None = None
    """A `(` or `[` that nothing closes. The clause then stops with that line."""
    too_deep: bool = False
    """Whether reading stopped at a bracket that is nested past the limit."""

    @property
    def has_arrow(self) -> bool:
        return any(token.kind in ARROW_KINDS for token in self.tokens)

    @property
    def is_unfinished(self) -> bool:
        """Whether it has an open bracket, or ends in a comma or an arrow."""
        return bool(self.unclosed or (self.tokens and self.tokens[-1].kind in _GOES_ON))


class _Cut(NamedTuple):
    """A line end inside a clause, and the numbers of tokens and comments before it."""

    tokens: int
    comments: int
    end: Token


def read_clauses(source: Source) -> Iterator[Clause]:
    """All clauses of a text, the empty ones too. There is always a last one, ended by `EOF`."""
    yield (clause := read_clause(source, 0))
    while clause.end.kind != "EOF":
        yield (clause := read_clause(source, clause.end.span.end))


def read_clause(source: Source, position: int) -> Clause:
    """The clause that starts at a position. The next one starts at `end.span.end`."""
    tokens: list[Token] = []
    comments: list[Token] = []
    brackets: list[Token] = []
    first_line: _Cut | None = None  # Where the clause ends if the open brackets never close.
    joined_until = 0  # The line ends before this position stand between a header and its `<`.
    for token in _scan_conditions(source, position):
        kind = token.kind
        if kind in ("COMMENT", "FOREIGN_COMMENT"):
            comments.append(token)
            continue
        if token.text == "\n" and tokens:
            if brackets:
                first_line = first_line or _Cut(len(tokens), len(comments), token)
                is_complete = tokens[-1].kind in _OPERAND_ENDS
                if is_complete and _STATEMENT_AHEAD.match(source.text, token.span.end):
                    break
                continue
            if tokens[-1].kind in _GOES_ON or token.span.end <= joined_until:
                continue
            if ahead := _BLOCK_AHEAD.match(source.text, token.span.end):
                joined_until = ahead.end()
                continue
        if kind in _ENDS and not _is_mistyped_arrow(tokens, token):
            break
        if kind in OPENING_BRACKETS:
            brackets.append(token)
            if len(brackets) > limits.NESTING:
                return Clause(tokens, token, comments, too_deep=True)
        elif kind in CLOSING_BRACKETS and brackets:
            brackets.pop()
            first_line = first_line if brackets else None
        tokens.append(token)
    if first_line:
        del tokens[first_line.tokens :], comments[first_line.comments :]
        token = first_line.end
    return Clause(tokens, token, comments, brackets[0] if brackets else None)


def skip_blank(source: Source, position: int) -> int:
    """The first position from this one on that is neither a space nor a line end."""
    blank = _BLANK.match(source.text, position)
    return blank.end() if blank else position


def _scan_conditions(source: Source, position: int) -> Iterator[Token]:
    """A clause's tokens. Comparisons, `not`, `and` and `or` are operators only in its condition."""
    opening: list[str] = []
    tokens = scan(source, position)
    for token in tokens:
        if opening in _BEFORE_CONDITION and token.kind not in _GOES_ON | _ENDS:
            position = yield from _condition(token, opens_block=opening[-1] == "IF")
            yield from map(_outside_condition, scan(source, position))
            return
        opening.append(token.kind)
        yield _outside_condition(token)
        if len(opening) > 2:
            yield from map(_outside_condition, tokens)


def _outside_condition(token: Token) -> Token:
    if token.kind in _LOGIC:
        return token._replace(kind="NAME")
    return token._replace(kind="JUNK") if token.kind == "COMPARE" else token


def _condition(first: Token, opens_block: bool) -> Generator[Token, None, int]:
    """Yield the tokens of a condition, and return the position after it.

    One that lacks its parentheses is taken whole all the same, so that it gets just one error.
    After `if` it then ends at the line's last `<`.
    """
    source, depth = first.span.source, 0
    tokens = scan(source, first.span.start)
    while True:
        token = next(tokens)
        if token.kind == "JUNK" and token.text.startswith("<-"):  # As in `a<-1`.
            token = Token("LESS", "<", token.span._replace(end=token.span.start + 1))
            tokens = scan(source, token.span.end)
        depth += (token.kind == "LPAR") - (token.kind == "RPAR")
        if token.kind in ("LESS", "MORE"):
            is_last = opens_block and not _OPENER_AHEAD.match(source.text, token.span.end)
            if not depth and is_last:
                return token.span.start
            token = token._replace(kind="COMPARE")
        yield token
        if not depth and first.kind == "LPAR":
            return token.span.end


def _is_mistyped_arrow(tokens: list[Token], token: Token) -> bool:
    """Whether this is the `>` or `<` of `a > b`, which neither closes nor opens a block."""
    if token.kind not in ("LESS", "MORE") or len(tokens) != 1:
        return False
    ahead = _NAME_AHEAD.match(token.span.source.text, token.span.end)
    return tokens[0].kind in ("NAME", "STRING") and ahead is not None
