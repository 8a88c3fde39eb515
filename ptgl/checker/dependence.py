"""Which expressions depend on which parameters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ptgl.checker.program import Program
from ptgl.diagnostics import Span
from ptgl.syntax import ast


def names_in(value: ast.Value | ast.Slice) -> Iterator[ast.Name]:
    """The names that an expression, or the subscripts of a selection, use as numbers."""
    if isinstance(value, ast.Slice):
        yield from (name for end in (value.start, value.stop) if end for name in names_in(end))
    elif isinstance(value, ast.Subscripted):
        yield from (name for subscript in value.subscripts for name in names_in(subscript))
    elif isinstance(value, ast.Values):
        yield from (name for item in value.items for name in names_in(item))
    elif not isinstance(value, ast.String):
        yield from (part for part in ast.postorder(value) if isinstance(part, ast.Name))


def dependents(program: Program, free: Iterable[str]) -> dict[str, str]:
    """The parameters that change with the free ones, each with a free one that it follows."""
    found = {name: name for name in free}
    for name, expression in program.definitions.items():
        for used in names_in(expression):
            if used.text in found:
                found.setdefault(name, found[used.text])
    return found


def first_mention(
    program: Program, values: Iterable[ast.Value], free: Iterable[str]
) -> tuple[str, Span] | None:
    """A free parameter that one of the values depends on, and that value's place."""
    follows = dependents(program, free)
    for value in values:
        for name in names_in(value):
            if name.text in follows:
                return follows[name.text], value.span
    return None
