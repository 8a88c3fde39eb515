"""Asking a query from Python, and the docstring that its method gets."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from ptgl.api import arguments
from ptgl.checker.program import Program
from ptgl.diagnostics import Error, WrongType
from ptgl.progress import Monitor
from ptgl.queries.base import CheckedQuery
from ptgl.queries.binder import Binder
from ptgl.queries.questions import answer, answering
from ptgl.queries.results import Result
from ptgl.syntax.parser import parse_query

Seconds = float | None
"""How long a query may run before it raises `Undecided`."""

_Answer = TypeVar("_Answer", bound=Result)
_Method = TypeVar("_Method", bound=Callable[..., Any])

_TIMEOUT = "timeout: The seconds after which the work is stopped."
_LIMIT = "limit: A larger limit on the size of the work, where an error suggests one."
_UNDECIDED = "Undecided: The time is up."


class Queryable:
    """A program that answers queries, from their text or from Python values."""

    def __init__(self, program: Program) -> None:
        self._program = program

    def query(self, text: str, *, timeout: Seconds = None, limit: int | None = None) -> Result:
        """Answer a question as it is written in a file.

        Args:
            text: A query, arithmetic on queries, or a `require`.
            timeout: The seconds after which the work is stopped.
            limit: A larger limit on the size of the work, where an error suggests one.

        Returns:
            The query's own kind of `Result`, a plain one for arithmetic, or a `RequirementResult`.

        Raises:
            Error: The text is no question, or does not fit this graph.
            Undecided: The time is up, or proved bounds cannot settle a `require`.

        Example:
            >>> graph = ptgl.loads("node hub; repeat 8 < node leaf; hub -- leaf : 25 >")
            >>> graph.query("maxflow(leaf, hub)/count(leaf)").value
            25
        """
        if not isinstance(text, str):
            raise WrongType.given("text", "a query in a string", text)
        monitor = Monitor(arguments.seconds(timeout))
        result = answer(self._program, parse_query(text), monitor, arguments.size_limit(limit))
        return warned(result, stacklevel=2)

    def _ask(self, kind: type[CheckedQuery[_Answer]], given: Mapping[str, Any]) -> _Answer:
        """Make a query's object from the arguments of its method, and answer it."""
        values = {name: value for name, value in given.items() if name != "self"}
        values |= values.pop("options", {})
        monitor = Monitor(arguments.seconds(values.pop("timeout", None)))
        binder = Binder(self._program, arguments.size_limit(values.pop("limit", None)))
        written, span = arguments.as_syntax(self._program.model.written, kind, values)
        with answering(monitor, span):
            query = binder.build(kind, written, span.text, span)
            if not query:
                raise Error(*binder.errors)
            result = cast("_Answer", query.answer())  # With `free`, the overloads name the class.
        return warned(result, stacklevel=3)


def warned(result: _Answer, stacklevel: int) -> _Answer:
    """Issue an answer's warnings. `stacklevel` counts from the caller, as for `warnings.warn`."""
    for warning in result.warnings:
        warnings.warn(warning.message, stacklevel=stacklevel + 1)
    return result


def asks(kind: type[CheckedQuery[Result]]) -> Callable[[_Method], _Method]:
    """Give a method its query's docstring, with the arguments and errors that only Python has."""

    def document(method: _Method) -> _Method:
        takes_limit = not {"limit", "options"}.isdisjoint(method.__annotations__)
        added = f"    {_TIMEOUT}\n    {_LIMIT}" if takes_limit else f"    {_TIMEOUT}"
        text = inspect.cleandoc(kind.__doc__ or "")
        text = _extended(text, "Args:", added, before="Returns:")
        method.__doc__ = _extended(text, "Raises:", f"    {_UNDECIDED}", before="Example:")
        return method

    return document


def _extended(docstring: str, section: str, lines: str, before: str) -> str:
    """The docstring with more lines in a section, which is added if there is none."""
    heading = "" if f"\n{section}\n" in docstring else f"\n\n{section}"
    return docstring.replace(f"\n\n{before}\n", f"{heading}\n{lines}\n\n{before}\n")
