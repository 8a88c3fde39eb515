"""The syntax tree. Every node is an immutable tuple whose last field is its span."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ptgl.diagnostics import Span


class Name(NamedTuple):
    """An identifier in NFC or, where a node or an attribute key stands, a decoded string."""

    text: str
    span: Span


class String(NamedTuple):
    text: str
    span: Span


class Number(NamedTuple):
    """A literal as written; the checker gives it its value."""

    text: str
    span: Span


class Group(NamedTuple):
    """An expression in parentheses."""

    inner: Expression
    span: Span


class Signed(NamedTuple):
    sign: str
    operand: Expression
    span: Span


class Operation(NamedTuple):
    """Operands of one precedence, to be combined from the left. `^` always has two."""

    operands: tuple[Expression, ...]
    operators: tuple[str, ...]
    span: Span


Expression = Number | Name | Group | Signed | Operation


class Slice(NamedTuple):
    start: Expression | None
    stop: Expression | None
    span: Span


class Subscripted(NamedTuple):
    """`host[0, 2:]`."""

    node: Name
    subscripts: tuple[Expression | Slice, ...]
    span: Span


class Values(NamedTuple):
    """`[a, b[0]]`."""

    items: tuple[Value, ...]
    span: Span


Value = Expression | String | Subscripted | Values


class Argument(NamedTuple):
    keyword: Name | None
    value: Value
    span: Span


class Attribute(NamedTuple):
    key: Name
    value: Expression | String
    span: Span


class Arrow(NamedTuple):
    directed: bool
    span: Span


class Relation(NamedTuple):
    """`with other i`, `with next i` or `with next i cyclic`."""

    kind: Literal["other", "next", "cyclic"]
    over: Name
    span: Span


class Param(NamedTuple):
    name: Name
    value: Expression
    span: Span


class Index(NamedTuple):
    names: tuple[Name, ...]
    value: Expression
    span: Span


class Node(NamedTuple):
    names: tuple[Name, ...]
    attributes: tuple[Attribute, ...]
    span: Span


class Edge(NamedTuple):
    """An edge or link statement: `groups[i]` and `groups[i + 1]` are joined by `arrows[i]`."""

    groups: tuple[tuple[Name, ...], ...]
    arrows: tuple[Arrow, ...]
    weight: Expression | None
    attributes: tuple[Attribute, ...]
    link: bool
    relation: Relation | None
    span: Span


class Query(NamedTuple):
    name: Name
    arguments: tuple[Argument, ...]
    span: Span


class Body(NamedTuple):
    """What stands between `<` and `>`, which the span includes."""

    statements: tuple[Statement, ...]
    closed: bool
    span: Span


class Repeat(NamedTuple):
    times: Expression
    body: Body
    span: Span


class Pattern(NamedTuple):
    name: Name
    body: Body
    span: Span


class Broken(NamedTuple):
    """A statement that did not parse: the words in it, and its body if it opened a block."""

    words: tuple[str, ...]
    body: Body | None
    span: Span


Statement = Param | Index | Node | Edge | Query | Repeat | Pattern | Broken


class Comment(NamedTuple):
    """From `#` to the end of its line."""

    text: str
    span: Span


class File(NamedTuple):
    statements: tuple[Statement, ...]
    comments: tuple[Comment, ...]
    span: Span


def postorder(expression: Expression) -> Iterator[Expression]:
    """Every part of an expression, operands first. It does not recurse, so any depth will do."""
    pending, order = [expression], []
    while pending:
        part = pending.pop()
        order.append(part)
        if isinstance(part, Operation):
            pending += part.operands
        elif isinstance(part, Group):
            pending.append(part.inner)
        elif isinstance(part, Signed):
            pending.append(part.operand)
    return reversed(order)


def walk(statements: tuple[Statement, ...]) -> Iterator[Statement]:
    """The statements and all those inside them, in the order of the text."""
    pending = list(reversed(statements))
    while pending:
        statement = pending.pop()
        yield statement
        if isinstance(statement, Repeat | Pattern | Broken) and statement.body:
            pending += reversed(statement.body.statements)
