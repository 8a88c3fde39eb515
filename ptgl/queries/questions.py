"""Checking and answering a question: a query, arithmetic on queries, or a `require` on them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ptgl.checker.arithmetic import FUNCTIONS
from ptgl.checker.evaluation import undeclared
from ptgl.checker.program import Program
from ptgl.checker.references import queries_in
from ptgl.diagnostics import Diagnostic, Error, Span
from ptgl.exact import Rational
from ptgl.memory import collector_paused
from ptgl.progress import Monitor
from ptgl.queries.arithmetic import calculate
from ptgl.queries.base import CheckedQuery
from ptgl.queries.binder import Binder
from ptgl.queries.results import Result
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text


def answer(
    program: Program,
    question: ast.Question,
    monitor: Monitor,
    limit: int | None = None,
    known: dict[str, Result] | None = None,
) -> Result:
    """The answer to a query, to arithmetic on queries, or to a requirement.

    `known` keeps the answers to queries by their text, for a caller that has many questions.
    """
    answers = {} if known is None else known

    def ask(query: ast.Query) -> Result:
        if (text := query_text(query)) not in answers:
            with answering(monitor, query.span):
                answers[text] = bind(program, query, limit).answer()
        return answers[text]

    def tighten(query: ast.Query, tolerance: Rational) -> Result:
        with answering(monitor, query.span):
            tighter = bind(program, query, limit).tightened(tolerance)
            assert tighter, "only a query with a tolerance has an inexact answer"
            return tighter.answer()

    question = _as_meant(question)
    if isinstance(question, ast.Query):
        return ask(question)
    return calculate(program, question, ask, tighten)


def bind(program: Program, query: ast.Query, limit: int | None = None) -> CheckedQuery[Result]:
    """The object for a query. All that is wrong with it is raised as one error."""
    binder = Binder(program, limit)
    checked = binder.read(query)
    if not checked:
        raise Error(*binder.errors)
    return checked


@contextmanager
def answering(monitor: Monitor, span: Span) -> Iterator[None]:
    """Within this, work reports to the monitor, and an error with no place gets the query's."""
    try:
        with monitor.active(), collector_paused():
            yield
    except Error as error:
        raise error.at(span) from None


def faults(program: Program, question: ast.Question, sound: bool) -> tuple[list[Diagnostic], bool]:
    """What is wrong with a question before it is answered, and whether it is malformed.

    See `Binder` for `sound` and for malformed queries.
    """
    question = _as_meant(question)
    scope = program.scope.aside()
    if isinstance(question, ast.Query):
        queries = [question]
    else:
        expression = question.condition if isinstance(question, ast.Require) else question
        undeclared(scope, expression)
        queries = [ast.Query(*call) for call in queries_in(expression)]
    errors, is_malformed = scope.errors, bool(scope.errors)
    for query in queries:
        binder = Binder(program, sound=sound)
        binder.read(query)
        errors += binder.errors
        is_malformed |= binder.malformed
    return errors, is_malformed


def _as_meant(question: ast.Question) -> ast.Question:
    """`min(count(a), 3)` has the form of a query, and is arithmetic."""
    if isinstance(question, ast.Query) and question.name.text in FUNCTIONS:
        return ast.Call(*question)
    return question
