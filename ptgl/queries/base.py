"""What a query is: one frozen object, whose fields are its arguments.

    @query("hops", example="hops(a, b)")
    class Hops(CheckedQuery[PathResult]):
        '''The fewest edges on a path from one selection to another. (...)'''

        source: Selection = positional("selection")
        target: Selection = positional("selection")
        through: Selection | None = keyword("selection")

        def solve(self) -> PathResult: ...

A query is made about the template as written, and is validated there, so checking a file splits
nothing. To be solved it is `moved` to the split template, and `worst` moves it on to templates
with failures. Its selections always refer to its own `template`.

The docstring is the query's only description: `help()`, the command, the editors and the manual's
reference all show it.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    Literal,
    NamedTuple,
    Self,
    TypeVar,
    dataclass_transform,
)

from ptgl.checker.program import Program
from ptgl.checker.selections import Item
from ptgl.diagnostics import Diagnostic, Error, Span
from ptgl.exact import INF, Rational
from ptgl.model.selection import Selection
from ptgl.model.template import Template
from ptgl.queries.arguments import SELECTION_KINDS, ArgumentSpec, declared_arguments, keyword
from ptgl.queries.results import Result, TextResult
from ptgl.syntax import ast
from ptgl.units import Unit

if TYPE_CHECKING:
    from ptgl.algorithms.failures.damage import Damaged
    from ptgl.algorithms.failures.outcome import Outcome

_Answer = TypeVar("_Answer", bound=Result, covariant=True)
_Class = TypeVar("_Class", bound="type[CheckedQuery[Result]]")


class QueryContext(NamedTuple):
    """What a query is asked of, and how it was written."""

    program: Program
    template: Template
    """The template that the query's selections refer to."""
    text: str
    span: Span
    written: Mapping[str, ast.Value]
    """The arguments that were given, as syntax."""
    items: Mapping[str, list[Item]]
    """The nodes and subscripts of each selection that was given."""
    alike: frozenset[int] = frozenset()
    """The written indices that must be split in the same way under all values of their outer ones.

    That is so if the query pairs equal values of an index, as `within=` does.
    """
    free: tuple[str, ...] = ()
    """The free parameters. With any, the fields of selections are empty, and only `items` count."""
    limit: int | None = None
    """The user's `--limit`."""

    def fault(self, message: str, argument: str | None = None, hint: str | None = None) -> Error:
        """An error that points at an argument if that was given, or else at the whole query."""
        given = self.written.get(argument or "")
        return Error.of("bad-query", message, given.span if given else self.span, hint)


class Asymmetry(NamedTuple):
    """Where `worst` must split the template, so that one failure can stand for all of its kind."""

    selections: Mapping[str, Selection]
    alike: frozenset[int]
    """More indices for `QueryContext.alike`."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CheckedQuery(Generic[_Answer]):
    """A query whose arguments have the right kinds. A subclass needs only `solve`."""

    name: ClassVar[str]
    example: ClassVar[str]
    """How it is written in a file. Error messages offer this."""
    arguments: ClassVar[tuple[ArgumentSpec, ...]]
    signature: ClassVar[str]
    summary: ClassVar[str]
    """The first sentence of the docstring."""
    description: ClassVar[str]
    """The docstring up to its parts that concern only Python."""

    needs_weights: ClassVar[bool] = False
    relays_anywhere: ClassVar[bool] = False
    """Whether it lets every node pass traffic on. It then warns in a fabric where only some do."""
    worse: ClassVar[Literal["lower", "higher"] | None] = None
    """Which way failures hurt the value. A query that says so has `under_failure` too."""

    context: QueryContext

    def validate(self) -> None:
        """Raise what is wrong with the arguments. The template is still the one as written."""

    def validate_graph(self) -> None:
        """Raise what only the split template shows.

        If the program needs no split, this runs with `validate`. Otherwise it runs before `solve`.
        """

    def solve(self) -> _Answer:
        """The answer on `template`."""
        raise NotImplementedError

    def formula(self) -> Result:
        """The answer with free parameters, for a query that takes `free=`."""
        raise NotImplementedError

    def under_failure(self, state: Damaged) -> Outcome:
        """The value and the edges that it rests on. The query has been moved to `state`."""
        raise NotImplementedError

    def protected(self) -> list[str]:
        """The names of the `selections` whose instances `worst` does not fail: the query's ends."""
        return [name for name in self.context.items if name != "through"]

    def asymmetry(self, among: Selection | None, of_nodes: bool, most: int) -> Asymmetry:
        """What the query tells apart besides its arguments, as a job does its ranks.

        `worst` asks this before it tries up to `most` failures of nodes, or else of edges.
        """
        return Asymmetry({}, frozenset())

    def unit(self) -> Unit | None:
        """The unit of the value, if it has one. By default a query on weights has theirs."""
        return self.context.program.model.unit if self.needs_weights else None

    def warnings(self) -> tuple[Diagnostic, ...]:
        """What a reader of the answer should know."""
        if not self.relays_anywhere or self.context.program.model.forwarders is None:
            return ()
        message = (
            f"in this fabric only switches and routers forward, "
            f"but `{self.name}` lets every node pass traffic on"
        )
        hint = (
            "an adapter with two cables may hide a fault; `maxflow` and `alltoall` are not misled"
        )
        return (Diagnostic("forwarding", message, self.context.span, hint, "warning"),)

    def tightened(self, tolerance: Rational) -> Self | None:
        """The same query with another tolerance, or None if its answer is always exact."""
        return None

    def answer(self) -> Result:
        """Answer a query that has just been bound."""
        if self.needs_weights:
            self.context.program.model.require_weights()
        result = self.formula() if self.context.free else self.on_split().solve()
        if not isinstance(result, TextResult):
            result.measured_in = self.unit()
        result.warnings += self.warnings()
        result.is_for_people = is_for_people(self.context.program, result)
        return result

    def on_split(self) -> Self:
        """The same query about the split template, whose expansion is the graph."""
        model, alike = self.context.program.model, self.context.alike
        if not model.wiring:
            return self
        selections = {name: model.select(boxes, alike) for name, boxes in self.selections.items()}
        moved = self.moved(model.template_with(alike), selections)
        moved.validate_graph()
        return moved

    def moved(self, template: Template, selections: Mapping[str, Selection]) -> Self:
        """The same query about another template, in whose terms its selections are given."""
        changes: dict[str, Any] = {name: selections[name] for name in self.selections}
        return replace(self, context=self.context._replace(template=template), **changes)

    @property
    def selections(self) -> dict[str, Selection]:
        """The arguments that are selections and have a value, by name."""
        names = (argument.name for argument in self.arguments if argument.kind in SELECTION_KINDS)
        return {name: boxes for name in names if (boxes := getattr(self, name)) is not None}

    @property
    def template(self) -> Template:
        return self.context.template

    @property
    def text(self) -> str:
        return self.context.text

    def fault(self, message: str, argument: str | None = None, hint: str | None = None) -> Error:
        return self.context.fault(message, argument, hint)

    def require_whole(self, argument: str, value: object, least: int) -> None:
        """Refuse a number that was given and is not a whole one from `least`."""
        if value is not None and (not isinstance(value, int) or value < least):
            raise self.fault(f"`{argument}` must be a whole number from {least}", argument)

    def require_two(self, argument: str, instances: int) -> None:
        """Refuse a selection that is too small to have a pair in it."""
        if instances < 2:
            raise self.fault(f"`{self.name}` needs two instances or more", argument)


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
def with_arguments(kind: _Class) -> _Class:
    """Make the fields of a class frozen arguments. A base that several queries share uses this."""
    dataclass(kind, frozen=True, kw_only=True, eq=False, repr=False)
    return kind


@with_arguments
class BoundedQuery(CheckedQuery[_Answer]):
    """A query whose answer may be a pair of proved bounds. Its result has them as `bounds`."""

    tolerance: Rational | None = keyword("number")
    """None asks for the exact answer where that is within reach, and otherwise for 1/100."""

    def validate(self) -> None:
        if self.tolerance is not None and not 0 <= self.tolerance < INF:
            hint = "`tolerance=1/100` asks for bounds within 1%, and 0 for the exact answer"
            raise self.fault("`tolerance` must be a finite number from 0", "tolerance", hint)

    def tightened(self, tolerance: Rational) -> Self | None:
        return replace(self, tolerance=tolerance)


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
def query(name: str, *, example: str) -> Callable[[_Class], _Class]:
    """Make a class a frozen query, and derive what the tools show from its fields and docstring."""

    def define(kind: _Class) -> _Class:
        documentation = inspect.cleandoc(kind.__doc__ or "")
        with_arguments(kind)
        kind.name, kind.example, kind.arguments = name, example, declared_arguments(kind)
        names = (a.name if a.positional else f"{a.name}=" for a in kind.arguments)
        kind.signature = f"{name}({', '.join(names)})"
        kind.summary = " ".join(documentation.partition("\n\n")[0].split())
        kind.description = documentation.partition("\n\nReturns:")[0]
        return kind

    return define


def is_for_people(program: Program, result: Result) -> bool:
    """Whether an answer leads with its summary in a pipe too, as it does if a program has units.

    Other programs' first lines are read by scripts, and keep the bare exact value.
    """
    model = program.model
    return bool(program.text and (model.unit or model.jobs or result.unit))
