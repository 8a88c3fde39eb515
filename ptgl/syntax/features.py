"""Which parts of the language a text uses. That decides the format of its model file."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import assert_never

from ptgl.syntax import ast

_FORMAT_3_CALLS = frozenset({"shuffle", "time", "bisection"})
_FORMAT_3_KEYWORDS = frozenset({"tolerance", "lost"})


def is_composed(tree: ast.File, overrides: Iterable[ast.Expression] = ()) -> bool:
    """Whether a text says more than its template keeps: components, loops, jobs and the like."""
    statements = ast.walk(tree.statements)
    return any(map(_is_composing, statements)) or any(map(_has_function_or_dot, overrides))


def _is_composing(statement: ast.Statement) -> bool:
    match statement:
        case ast.Let() | ast.For() | ast.If() | ast.Require() | ast.JobDeclaration():
            return True
        case ast.Component() | ast.Use() | ast.Import():
            return True
        case ast.Remove() | ast.RandomRemove() | ast.SetStatement():
            return True
        case ast.NodeDeclaration(names):
            if any(map(is_dotted, names)):
                return True
        case ast.EdgeStatement(groups, link=link):
            if link and any(isinstance(end, ast.Subscripted) for end in chain(*groups)):
                return True
        case ast.Param() | ast.IndexDeclaration() | ast.Repeat() | ast.Pattern() | ast.Query():
            pass
        case ast.EdgeRun() | ast.Broken():
            pass
        case _:
            assert_never(statement)
    return any(map(_has_function_or_dot, ast.parts(statement)))


def _has_function_or_dot(whole: ast.Part) -> bool:
    for part in ast.postorder(whole):
        name = part.node if isinstance(part, ast.Subscripted) else part
        if isinstance(part, ast.Call) or (isinstance(name, ast.Name) and is_dotted(name)):
            return True
        if isinstance(part, ast.Operation) and "%" in part.operators:
            return True
    return False


def is_dotted(name: ast.Name) -> bool:
    """Whether a name has dots and is written without quotes."""
    return "." in name.text and not name.span.text.startswith('"')


def has_format_3_syntax(statement: ast.Statement) -> bool:
    """Whether a ptgl that reads only formats 1 and 2 could not even parse a statement."""
    match statement:
        case ast.JobDeclaration() | ast.SetStatement() | ast.RandomRemove():
            return True
        case ast.Remove(tails, _, heads):
            if any(isinstance(item, ast.Call) for item in tails + heads):
                return True
        case ast.EdgeRun(unit=unit):
            return bool(unit)
        case ast.Param() | ast.Let() | ast.IndexDeclaration() | ast.NodeDeclaration():
            pass
        case ast.EdgeStatement() | ast.Use() | ast.Import() | ast.Require() | ast.Query():
            pass
        case ast.Repeat() | ast.Pattern() | ast.Component() | ast.For() | ast.If() | ast.Broken():
            pass
        case _:
            assert_never(statement)
    return any(map(has_unit, ast.parts(statement)))


def has_unit(whole: ast.Part) -> bool:
    return any(isinstance(part, ast.NumberWithUnit) for part in ast.postorder(whole))


def has_format_3_call(whole: ast.Part) -> bool:
    """Whether an expression calls a function or a query in a way that came with format 3."""
    for call in (part for part in ast.postorder(whole) if isinstance(part, ast.Call)):
        keywords = {argument.keyword.text for argument in call.arguments if argument.keyword}
        is_selection = call.name.text == "nodes"  # Its keywords are the user's attributes.
        has_new_keyword = not is_selection and not keywords.isdisjoint(_FORMAT_3_KEYWORDS)
        if call.name.text in _FORMAT_3_CALLS or has_new_keyword:
            return True
    return False
