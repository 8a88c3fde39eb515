"""What the table says about a query, and what a query's function is given."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from ptgl.checker.program import Program
from ptgl.checker.selections import Item
from ptgl.diagnostics import Error, Span
from ptgl.model.template import Template
from ptgl.queries.results import Result
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text

Kind = Literal[
    "selection", "instance", "node", "pattern", "parameters", "indices", "number", "text", "query"
]


class Argument(NamedTuple):
    name: str
    kind: Kind
    positional: bool = False
    """A positional argument must be given unless it is `optional`; the others go by keyword."""
    optional: bool = False


class Call(NamedTuple):
    """A query whose arguments have been checked."""

    program: Program
    query: ast.Query
    values: Mapping[str, Any]
    items: Mapping[str, list[Item]]
    """The selections as written."""
    spans: Mapping[str, Span]
    limit: int | None = None
    alike: frozenset[int] = frozenset()
    """The written indices that the query compares across the pieces of their outer ones."""

    @property
    def template(self) -> Template:
        """What the query is about, and what the selections among the `values` refer to."""
        return self.program.model.template_with(self.alike)

    @property
    def text(self) -> str:
        return query_text(self.query)

    def fault(self, message: str, argument: str | None = None, hint: str | None = None) -> Error:
        return Error.of("bad-query", message, self.spans.get(argument or "", self.query.span), hint)


class Query(NamedTuple):
    name: str
    arguments: tuple[Argument, ...]
    summary: str
    example: str
    answer: Callable[[Call], Result]
    validate: Callable[[Call], object] = lambda call: None
    """Raises what can be seen to be wrong without answering."""
    needs_weights: bool = False
    only_counts: bool = False
    """Whether the sizes of its selections are all that it reads, so that nothing is unfolded."""

    @property
    def signature(self) -> str:
        names = (a.name if a.positional else f"{a.name}=" for a in self.arguments)
        return f"{self.name}({', '.join(names)})"


def unless_free(numeric: Callable[[Call], Result]) -> Callable[[Call], Result]:
    """With `free=`, the function of the same name in `formulas.answers` is used."""

    def answer(call: Call) -> Result:
        if not call.values.get("free"):
            return numeric(call)
        from ptgl.queries.formulas import answers

        symbolic: Callable[[Call], Result] = getattr(answers, numeric.__name__)
        return symbolic(call)

    return answer
