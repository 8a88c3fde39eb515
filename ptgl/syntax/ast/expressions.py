"""Expressions, selections and ranges: the parts of a statement that have no body."""

from __future__ import annotations

from typing import NamedTuple

from ptgl.diagnostics import Span


class Name(NamedTuple):
    """An identifier or a dotted name in NFC or, for a node or a key, a decoded string."""

    text: str
    span: Span


class String(NamedTuple):
    text: str
    span: Span


class Number(NamedTuple):
    """A literal as written; the checker gives it its value."""

    text: str
    span: Span


class NumberWithUnit(NamedTuple):
    """`400 Gb/s` or `17GB`: the literal and its unit, each as written."""

    text: str
    unit: str
    span: Span


class Parenthesised(NamedTuple):
    """An expression in parentheses."""

    inner: Expression
    span: Span


class Signed(NamedTuple):
    """An operand after `+`, `-` or `not`."""

    sign: str
    operand: Expression
    span: Span


class Operation(NamedTuple):
    """Operands of one precedence, to be combined from the left. `^` always has two.

    Comparisons, `and` and `or` are operators too.
    """

    operands: tuple[Expression, ...]
    operators: tuple[str, ...]
    span: Span


class Call(NamedTuple):
    """A function, `nodes(...)`, or a query whose answer is used."""

    name: Name
    arguments: tuple[Argument, ...]
    span: Span


Expression = Number | NumberWithUnit | Name | Parenthesised | Signed | Operation | Call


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
"""What an argument can be."""
End = Name | Subscripted
"""What a link joins."""
Selected = End | Call
"""An item of what `set` or `remove` acts on. The checker allows no call but `nodes(...)`."""


class Argument(NamedTuple):
    """A value that is passed by position, or as `keyword=value`."""

    keyword: Name | None
    value: Value
    span: Span


class Range(NamedTuple):
    """`stop`, `start:stop` or `start:stop:step`."""

    start: Expression | None
    stop: Expression
    step: Expression | None
    span: Span


Part = Value | Slice | Range
"""Anything that stands in an expression, a selection or a loop's header."""
