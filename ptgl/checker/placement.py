"""Where each statement may stand: the rules of syntax that the grammar lets through."""

from __future__ import annotations

from typing import NamedTuple, assert_never

from ptgl.diagnostics import Diagnostic
from ptgl.syntax import ast

_Declaration = ast.Param | ast.IndexDeclaration | ast.Pattern | ast.Component | ast.Import
TopLevel = ast.Param | ast.Pattern | ast.Component | ast.Import | ast.Query | ast.JobDeclaration
_ANYWHERE = ast.EdgeStatement | ast.Change | ast.Let | ast.For | ast.If | ast.Require | ast.Broken
_NAMES: dict[type, str] = {
    ast.Param: "`param`",
    ast.IndexDeclaration: "`index`",
    ast.Pattern: "`pattern`",
    ast.Component: "`component`",
    ast.Import: "`import`",
    ast.Query: "a query",
    ast.JobDeclaration: "`job`",
    ast.NodeDeclaration: "`node`",
    ast.Repeat: "`repeat`",
    ast.Use: "`use`",
}
_PLACES: dict[type, str] = {ast.Component: "a component", ast.For: "a `for`", ast.If: "an `if`"}
_LOOP_HINT = (
    "a loop only wires: declare the copies before it with `repeat 8 < node v >`, "
    "and join them in it with `link v[i] -- v[j]`"
)


class _Surroundings(NamedTuple):
    around: ast.Statement
    in_loop: bool
    takes_indices: bool
    is_certain: bool
    """False in a block whose header or end has an error: a statement may only seem to be in it."""


class Misplaced(NamedTuple):
    errors: list[Diagnostic]
    declarations: list[_Declaration]
    """They count as if they stood at the top level, so that their names are not missed."""
    strays: list[ast.Statement]
    """The other statements that are left out."""


def misplaced(tree: ast.File) -> Misplaced:
    """The statements of a file that stand where they may not, and their errors."""
    found = Misplaced([], [], [])
    pending: list[tuple[ast.Statement, _Surroundings | None]] = [
        (statement, None) for statement in tree.statements if ast.bodies(statement)
    ]
    while pending:
        statement, place = pending.pop()
        if place and not _may_stand(statement, place):
            if place.is_certain:
                found.errors.append(_error(statement, place))
            if isinstance(statement, _Declaration):
                found.declarations.append(statement)
            else:
                found.strays.append(statement)
                continue
        if isinstance(statement, ast.JobDeclaration):
            continue  # Its body has rules of its own.
        for body in ast.bodies(statement):
            inside = _inside(statement, body, place)
            pending += ((inner, inside) for inner in body.statements)
    return found


def _may_stand(statement: ast.Statement, place: _Surroundings) -> bool:
    if isinstance(statement, TopLevel):
        return False
    if isinstance(statement, ast.IndexDeclaration):
        return place.takes_indices and not place.in_loop
    if isinstance(statement, ast.NodeDeclaration | ast.Repeat | ast.Use | ast.EdgeRun):
        return not place.in_loop
    if isinstance(statement, _ANYWHERE):
        return True
    assert_never(statement)


def _inside(statement: ast.Statement, body: ast.Body, place: _Surroundings | None) -> _Surroundings:
    is_certain = body.closed and not isinstance(statement, ast.Broken)
    is_certain &= place is None or place.is_certain
    if isinstance(statement, ast.If):  # A branch stands as if it were written in place.
        in_loop, takes_indices = (place.in_loop, place.takes_indices) if place else (False, True)
        return _Surroundings(statement, in_loop, takes_indices, is_certain)
    has_own_names = isinstance(statement, ast.Pattern | ast.Component)
    return _Surroundings(statement, isinstance(statement, ast.For), has_own_names, is_certain)


def _error(statement: ast.Statement, place: _Surroundings) -> Diagnostic:
    where, hint = _PLACES.get(type(place.around), "a block"), "move it to the top level"
    if place.in_loop and not isinstance(statement, TopLevel | ast.IndexDeclaration):
        where, hint = "a `for`", _LOOP_HINT
    elif isinstance(statement, ast.IndexDeclaration):
        where = "a `for`" if place.in_loop else "a block"
    elif isinstance(statement, ast.Param):
        hint += ", or name a value here with `let`"
    message = f"{_NAMES[type(statement)]} cannot stand inside {where}"
    return Diagnostic("syntax", message, statement.span, hint)
