"""Statements, the blocks that hold them, and a whole file."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ptgl.diagnostics import Span
from ptgl.syntax.ast.expressions import (
    Argument,
    End,
    Expression,
    Name,
    Range,
    Selected,
    String,
    Value,
    Values,
)


class KeyValue(NamedTuple):
    """An attribute, such as `kind="gpu"`."""

    key: Name
    value: Expression | String
    span: Span


class Arrow(NamedTuple):
    directed: bool
    span: Span


class WithClause(NamedTuple):
    """`with other i`, `with next i` or `with next i cyclic`."""

    kind: Literal["other", "next", "cyclic"]
    over: Name
    span: Span


class Param(NamedTuple):
    name: Name
    value: Expression
    span: Span


class Let(NamedTuple):
    name: Name
    value: Expression
    span: Span


class IndexDeclaration(NamedTuple):
    names: tuple[Name, ...]
    value: Expression
    span: Span


class NodeDeclaration(NamedTuple):
    names: tuple[Name, ...]
    attributes: tuple[KeyValue, ...]
    span: Span


class EdgeStatement(NamedTuple):
    """An edge or link statement: `groups[i]` and `groups[i + 1]` are joined by `arrows[i]`."""

    groups: tuple[tuple[End, ...], ...]
    arrows: tuple[Arrow, ...]
    weight: Expression | None
    attributes: tuple[KeyValue, ...]
    link: bool
    relation: WithClause | None
    span: Span


class EdgeRun(NamedTuple):
    """Many plain edges in a row, as columns of text. Only `parse(in_runs=True)` makes these."""

    tails: list[str]
    heads: list[str]
    weights: list[str]
    unit: str
    """What stands behind every weight, or else nothing."""
    arrow: Arrow
    span: Span


class Remove(NamedTuple):
    """`remove tails`, or with an arrow `remove tails -- heads`."""

    tails: tuple[Selected, ...]
    arrow: Arrow | None
    heads: tuple[Selected, ...]
    span: Span


class RandomRemove(NamedTuple):
    """`remove 3 of tails [seed=7]`, or with an arrow `remove 3 of tails -- heads [seed=7]`."""

    tails: tuple[Selected, ...]
    arrow: Arrow | None
    heads: tuple[Selected, ...]
    how_many: Expression
    options: tuple[KeyValue, ...]
    span: Span


class SetStatement(NamedTuple):
    """`set tails [price=4]`, or with an arrow `set tails -- heads : 200 [price=4]`."""

    tails: tuple[Selected, ...]
    arrow: Arrow | None
    heads: tuple[Selected, ...]
    weight: Expression | None
    attributes: tuple[KeyValue, ...]
    span: Span


class Use(NamedTuple):
    name: Name
    arguments: tuple[Argument, ...]
    alias: Name | None
    span: Span


class Import(NamedTuple):
    """A name stands for a part of the library, and a string for a file."""

    target: Name | String
    span: Span


class Require(NamedTuple):
    condition: Expression
    message: String | None
    span: Span


class Query(NamedTuple):
    name: Name
    arguments: tuple[Argument, ...]
    span: Span


class Body(NamedTuple):
    """What stands between `<` and `>`, which the span includes."""

    statements: tuple[Statement, ...]
    closed: bool
    """False if the text ends before the `>`."""
    span: Span


class Repeat(NamedTuple):
    times: Expression
    body: Body
    span: Span


class Pattern(NamedTuple):
    name: Name
    body: Body
    span: Span


class Formal(NamedTuple):
    """A component's parameter."""

    name: Name
    default: Expression | None
    span: Span


class Component(NamedTuple):
    name: Name
    parameters: tuple[Formal, ...]
    body: Body
    span: Span


class JobAxis(NamedTuple):
    """`tp = 8`, in the header of a job."""

    name: Name
    size: Expression
    span: Span


class JobDeclaration(NamedTuple):
    """`job name on selection as axes < ... >`. Its traffic statements parse as `Query`."""

    name: Name
    selection: Value | None
    axes: tuple[JobAxis, ...]
    body: Body
    span: Span


class Variable(NamedTuple):
    """`i in 4`, in the header of a loop."""

    name: Name
    values: Range | Values
    span: Span


class For(NamedTuple):
    variables: tuple[Variable, ...]
    body: Body
    span: Span


class Branch(NamedTuple):
    """`if`, `else if`, or without a condition `else`."""

    condition: Expression | None
    body: Body
    span: Span


class If(NamedTuple):
    branches: tuple[Branch, ...]
    span: Span


class Broken(NamedTuple):
    """A statement that did not parse: the words in it, and its body if it opened a block."""

    words: tuple[str, ...]
    body: Body | None
    span: Span


Change = Remove | RandomRemove | SetStatement
"""A statement that acts on the finished graph."""
Simple = (
    Param
    | Let
    | IndexDeclaration
    | NodeDeclaration
    | EdgeStatement
    | EdgeRun
    | Change
    | Use
    | Import
    | Require
    | Query
)
"""A statement without a body."""
Compound = Repeat | Pattern | Component | JobDeclaration | For | If
Statement = Simple | Compound | Broken
Question = Query | Require | Expression
"""What can be answered: a query, a requirement, or arithmetic on answers."""


class Comment(NamedTuple):
    """From `#` to the end of its line."""

    text: str
    span: Span


class File(NamedTuple):
    statements: tuple[Statement, ...]
    comments: tuple[Comment, ...]
    span: Span
