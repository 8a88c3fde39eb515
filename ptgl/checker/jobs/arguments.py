"""The form of a job's statements, which is right or wrong whatever the parameters are."""

from __future__ import annotations

from collections.abc import Iterator

from ptgl.checker.arguments import CallForm, match_arguments
from ptgl.checker.jobs.statements import STATEMENTS
from ptgl.checker.scope import Scope
from ptgl.diagnostics import did_you_mean
from ptgl.syntax import ast

Arguments = dict[str, ast.Value]


def traffic_in(body: ast.Body, scope: Scope) -> Iterator[ast.Query]:
    """The traffic statements of a body, and an error for each statement that has no place."""
    pending = list(reversed(body.statements))
    while pending:
        statement = pending.pop()
        if isinstance(statement, ast.Query):
            yield statement
        elif isinstance(statement, ast.For | ast.If):
            for inner in reversed(ast.bodies(statement)):
                pending += reversed(inner.statements)
        elif not isinstance(statement, ast.Let | ast.Require | ast.Broken):
            hint = "a job has `let`, `for`, `if` and traffic, such as `allreduce(1 GB)`"
            scope.error("syntax", "this cannot stand inside a job", statement.span, hint)
            scope.recovery.names.update(name.text for name in ast.declared(statement))


def arguments_of(query: ast.Query, job: ast.JobDeclaration, scope: Scope) -> Arguments | None:
    """A statement's arguments by their names, unless they do not fit it."""
    name, known = query.name.text, len(scope.errors)
    if name not in STATEMENTS:
        scope.unknown("statement", query.name, STATEMENTS, f"a job has {', '.join(STATEMENTS)}")
        return None
    if name == "demands":  # The reader judges the arguments that come after the file's name.
        query = query._replace(arguments=query.arguments[:1])
    signature, _, example, positional, keywords = STATEMENTS[name]
    form = CallForm(positional, keywords, positional, signature, example)
    found = match_arguments(query, form, scope, "bad-job")
    if "over" in keywords and not job.selection:
        hint = f"say where they are, as in `job {job.name.text} on host < ... >`"
        scope.error("bad-job", f"`{name}` needs ranks, and this job has none", query.span, hint)
    elif "over" in found:
        _check_axes(found["over"], job, scope)
    return found if len(scope.errors) == known else None


def listed(value: ast.Value) -> tuple[ast.Value, ...]:
    return value.items if isinstance(value, ast.Values) else (value,)


def _check_axes(over: ast.Value, job: ast.JobDeclaration, scope: Scope) -> None:
    axes, seen = [axis.name.text for axis in job.axes], set()
    choices = f"there are {', '.join(axes)}" if axes else "name the axes with `as`"
    for axis in listed(over):
        if not isinstance(axis, ast.Name):
            message = "`over` must be an axis of the job, or a list of them"
            scope.error("bad-job", message, axis.span, choices)
        elif axis.text not in axes:
            message = f"the job `{job.name.text}` has no axis `{axis.text}`"
            hint = did_you_mean(axis.text, axes) or choices
            scope.error("unknown-name", message, axis.span, hint)
        elif axis.text in seen:
            scope.error("bad-job", f"the axis `{axis.text}` is listed twice", axis.span)
        else:
            seen.add(axis.text)
