"""The brackets that are open at the end of an unfinished statement."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from ptgl.syntax.grammar import CLOSING_BRACKETS, OPENING_BRACKETS, Token


@dataclass
class Bracket:
    """A bracket that is open, and what stands in it so far."""

    opener: str
    name: str | None
    """What stands before it: a query, a function, a component, or a node with subscripts."""
    items: list[list[str]] = field(default_factory=lambda: [[]])
    """The words of each item between its commas. The last one is being written."""

    @property
    def keyword(self) -> str | None:
        """The name of the argument that is being written, if it has one."""
        return self.items[-1][0] if self.items[-1][1:2] == ["="] else None

    def unused(self, names: Iterable[str]) -> list[str]:
        """Those names that could start the present argument."""
        given = {item[0] for item in self.items if item[1:2] == ["="]}
        return [] if self.items[-1] else [name for name in names if name not in given]


def open_brackets(tokens: list[Token]) -> list[Bracket]:
    """Those that the tokens leave open, from the outermost to the innermost."""
    brackets: list[Bracket] = []
    for at, token in enumerate(tokens):
        if token.text == "," and brackets:
            brackets[-1].items.append([])
            continue
        if token.kind in CLOSING_BRACKETS:
            del brackets[-1:]
        if brackets:
            brackets[-1].items[-1].append(token.text)
        if token.kind in OPENING_BRACKETS:
            # A statement's own keyword, as in `if (` and `remove [`, names nothing.
            before = tokens[at - 1]
            is_named = at > 0 and ends_operand(before) and (at > 1 or before.kind == "NAME")
            brackets.append(Bracket(token.text, before.text if is_named else None))
    return brackets


def outermost(kinds: list[str]) -> list[str]:
    """The kinds of the tokens that stand in no bracket. Of a pair, the closing one is kept."""
    depth, found = 0, []
    for kind in kinds:
        depth += (kind in OPENING_BRACKETS) - (kind in CLOSING_BRACKETS)
        if depth == 0:
            found.append(kind)
    return found


def ends_operand(token: Token) -> bool:
    is_word = token.text[-1].isalnum() or token.text[-1] in '_)]"'
    return is_word and token.kind not in ("NOT", "AND", "OR")
