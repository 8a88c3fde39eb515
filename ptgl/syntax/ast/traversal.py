"""Ways to visit what a tree holds. None of them recurses, so a tree may have any depth."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import assert_never

from ptgl.syntax.ast.expressions import (
    Call,
    End,
    Name,
    Number,
    NumberWithUnit,
    Operation,
    Parenthesised,
    Part,
    Range,
    Signed,
    Slice,
    String,
    Subscripted,
    Values,
)
from ptgl.syntax.ast.statements import (
    Body,
    Broken,
    Component,
    EdgeRun,
    EdgeStatement,
    For,
    If,
    Import,
    IndexDeclaration,
    JobDeclaration,
    Let,
    NodeDeclaration,
    Param,
    Pattern,
    Query,
    RandomRemove,
    Remove,
    Repeat,
    Require,
    SetStatement,
    Simple,
    Statement,
    Use,
)


def node_name(end: End) -> Name:
    return end.node if isinstance(end, Subscripted) else end


def operands(part: Part) -> tuple[Part, ...]:
    """The parts right inside one, from left to right."""
    match part:
        case Name() | Number() | NumberWithUnit() | String():
            return ()
        case Operation(inner) | Values(inner) | Subscripted(_, inner):
            return inner
        case Parenthesised(only) | Signed(_, only):
            return (only,)
        case Call(_, arguments):
            return tuple(argument.value for argument in arguments)
        case Slice(start, stop):
            return tuple(filter(None, (start, stop)))
        case Range(start, stop, step):
            return tuple(filter(None, (start, stop, step)))
        case _:
            assert_never(part)


def postorder(whole: Part, enter: Callable[[Call], bool] = lambda call: True) -> Iterator[Part]:
    """Every part of an expression, each after its operands.

    The arguments of a call are left out unless `enter` holds for it.
    """
    pending, order = [whole], []
    while pending:
        part = pending.pop()
        order.append(part)
        if not isinstance(part, Call) or enter(part):
            pending += operands(part)
    return reversed(order)


def bodies(statement: Statement) -> tuple[Body, ...]:
    """The body of a block, one for each branch of an `if`, and none for other statements."""
    if isinstance(statement, If):
        return tuple(branch.body for branch in statement.branches)
    if isinstance(statement, Simple) or not statement.body:
        return ()
    return (statement.body,)


def walk(statements: tuple[Statement, ...]) -> Iterator[Statement]:
    """The statements and all those inside them, in the order of the text."""
    pending = list(reversed(statements))
    while pending:
        statement = pending.pop()
        yield statement
        for body in reversed(bodies(statement)):
            pending += reversed(body.statements)


def declared(statement: Statement) -> tuple[Name, ...]:
    """The parameters, values, indices, components and loop variables that a statement declares."""
    match statement:
        case Param(name) | Let(name):
            return (name,)
        case IndexDeclaration(names):
            return names
        case Component(name, parameters):
            return (name, *(formal.name for formal in parameters))
        case For(variables):
            return tuple(variable.name for variable in variables)
        case NodeDeclaration() | Pattern() | JobDeclaration() | Use() | Import():
            return ()  # What these name lives in other namespaces, or in other files.
        case EdgeStatement() | EdgeRun() | Remove() | RandomRemove() | SetStatement():
            return ()
        case Require() | Query() | Repeat() | If() | Broken():
            return ()
        case _:
            assert_never(statement)


def parts(statement: Statement) -> Iterator[Part]:
    """The expressions, selections and ranges in a statement, but not those in its body."""
    match statement:
        case (
            Param(_, value)
            | Let(_, value)
            | IndexDeclaration(_, value)
            | Repeat(value)
            | Require(value)
        ):
            yield value
        case NodeDeclaration(_, attributes):
            yield from (attribute.value for attribute in attributes)
        case EdgeStatement(groups, _, weight, attributes):
            yield from (end for group in groups for end in group if isinstance(end, Subscripted))
            yield from [weight] if weight else ()
            yield from (attribute.value for attribute in attributes)
        case Remove(tails, _, heads):
            yield from (item for item in tails + heads if not isinstance(item, Name))
        case RandomRemove(tails, _, heads, how_many, options):
            yield how_many
            yield from (item for item in tails + heads if not isinstance(item, Name))
            yield from (option.value for option in options)
        case SetStatement(tails, _, heads, weight, attributes):
            yield from (item for item in tails + heads if not isinstance(item, Name))
            yield from [weight] if weight else ()
            yield from (attribute.value for attribute in attributes)
        case JobDeclaration(_, selection, axes):
            yield from [selection] if selection else ()
            yield from (axis.size for axis in axes)
        case Use(_, arguments) | Query(_, arguments):
            yield from (argument.value for argument in arguments)
        case Component(_, parameters):
            yield from (formal.default for formal in parameters if formal.default)
        case For(variables):
            yield from (variable.values for variable in variables)
        case If(branches):
            yield from (branch.condition for branch in branches if branch.condition)
        case EdgeRun() | Import() | Pattern() | Broken():
            pass
        case _:
            assert_never(statement)
