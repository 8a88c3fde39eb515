"""What an expression refers to: names, definitions and calls. Nothing is evaluated here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ptgl.checker.arithmetic import FUNCTIONS
from ptgl.checker.scope import NUMBER_KINDS, Definition, Scope
from ptgl.syntax import ast


def needs(definition: Definition) -> Iterator[Definition]:
    """The definitions that one's expression uses."""
    return used_by(definition.scope, definition.expression) if definition.expression else iter(())


def used_by(scope: Scope, value: ast.Part) -> Iterator[Definition]:
    """The definitions whose values an expression, or the subscripts of a selection, use."""
    for part in ast.postorder(value):
        measured = len_argument(part) if isinstance(part, ast.Call) else None
        name = part if isinstance(part, ast.Name) else measured
        found = scope.find(name) if name else None
        if found and found.kind in (("index",) if measured else NUMBER_KINDS):
            yield found


def names_in(values: Iterable[ast.Part]) -> Iterator[ast.Name]:
    parts = (part for value in values for part in ast.postorder(value))
    return (part for part in parts if isinstance(part, ast.Name))


def queries_in(expression: ast.Expression) -> list[ast.Call]:
    """The queries whose answers an expression uses."""
    parts = ast.postorder(expression, lambda call: call.name.text in FUNCTIONS)
    return [p for p in parts if isinstance(p, ast.Call) and p.name.text not in FUNCTIONS]


def len_argument(call: ast.Call) -> ast.Name | None:
    """The `i` of `len(i)`."""
    match call:
        case ast.Call(ast.Name("len"), (ast.Argument(None, ast.Name() as name),)):
            return name
    return None


def is_arithmetic(call: ast.Call) -> bool:
    """Whether this is a function of numbers, and is given as many as it takes."""
    function = FUNCTIONS.get(call.name.text)
    if not function or call.name.text == "len":
        return False
    given = len(call.arguments)
    are_numbers = all(not a.keyword and isinstance(a.value, ast.Expression) for a in call.arguments)
    return are_numbers and (given == function.arity if function.arity else given >= 2)
