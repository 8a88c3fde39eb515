"""Matching the arguments of a `use`, a job's statement or a query with its parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ptgl.checker.scope import Scope
from ptgl.diagnostics import did_you_mean
from ptgl.syntax import ast


class CallForm(NamedTuple):
    """The parameters that something takes, by their names."""

    positional: Sequence[str]
    """Those that may be given by position or by name."""
    keywords: Sequence[str]
    """Those that may be given only by name."""
    required: Sequence[str]
    signature: str
    example: str | None = None


def match_arguments(
    call: ast.Use | ast.Query, form: CallForm, scope: Scope, code: str
) -> dict[str, ast.Value]:
    """The arguments by the names of their parameters. What does not fit is an error with `code`."""
    callee, errors_before = call.name.text, len(scope.errors)
    names = [*form.positional, *form.keywords]
    signature = f"it is `{form.signature}`"
    usage = f"write it like `{form.example}`" if form.example else signature
    given: dict[str, ast.Value] = {}
    for position, (keyword, value, span) in enumerate(call.arguments):
        if keyword and keyword.text not in names:
            hint = did_you_mean(keyword.text, names) or signature
            scope.error(code, f"`{callee}` has no argument `{keyword.text}`", keyword.span, hint)
        elif not keyword and position >= len(form.positional):
            scope.error(code, f"too many arguments for `{callee}`", span, usage)
            break
        elif (name := keyword.text if keyword else names[position]) in given:
            scope.error(code, f"`{name}` is given twice", span)
        else:
            given[name] = value
    missing = " and ".join(f"`{name}`" for name in form.required if name not in given)
    if missing and len(scope.errors) == errors_before:
        scope.error(code, f"`{callee}` needs {missing}", call.span, usage)
    return given
