"""From a query as it is written to its object, with all that is wrong with its arguments."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from ptgl.checker.arguments import CallForm, match_arguments
from ptgl.checker.arithmetic import FUNCTIONS
from ptgl.checker.evaluation import plain_number
from ptgl.checker.jobs.statements import STATEMENTS
from ptgl.checker.program import Program
from ptgl.checker.selections import Item, resolve
from ptgl.diagnostics import Error, Span, Undecided, did_you_mean
from ptgl.exact import show
from ptgl.model.names import quote, spell
from ptgl.model.selection import Selection
from ptgl.queries import lookup
from ptgl.queries.arguments import SELECTION_KINDS, ArgumentSpec
from ptgl.queries.base import CheckedQuery, QueryContext
from ptgl.queries.results import Result
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text

_Query = TypeVar("_Query", bound=CheckedQuery[Result])

_WANTED = {
    "number": "a number",
    "text": "a string in double quotes",
    "pattern": "the name of a pattern",
    "jobs": "the name of a job, or a list of them",
    "parameters": "a list of parameters, such as `[N, M]`",
    "indices": "a list of named indices, such as `[i, j]`",
    "query": "a query, such as `maxflow(a, b)`",
}


class Binder:
    """Checks one query against a program. Where it returns None, `errors` says why.

    `malformed` is true if the query is wrong whatever the parameters are. Other errors, such as an
    index out of range, stop this query alone.
    """

    def __init__(self, program: Program, limit: int | None = None, sound: bool = True) -> None:
        """A program that is not `sound` has errors, and so a part of its graph may be missing.

        A query without selections, such as `mincut()`, is then not validated.
        """
        self._program, self._limit, self._sound = program, limit, sound
        self._scope = program.scope.aside()
        self.errors = self._scope.errors
        self.malformed = False

    def read(self, query: ast.Query) -> CheckedQuery[Result] | None:
        """The object for a query of the language."""
        kind = QUERIES.get(query.name.text)
        if not kind:
            self._refuse_name(query)
            self.malformed = True
            return None
        return self.build(kind, self._match(kind, query), query_text(query), query.span)

    def build(
        self, kind: type[_Query], written: Mapping[str, ast.Value], text: str, span: Span
    ) -> _Query | None:
        """The object for a query of a known kind, from the syntax of each argument by name."""
        model = self._program.model
        context = QueryContext(
            self._program, model.written, text, span, written, items={}, limit=self._limit
        )
        try:
            query = self._build(kind, context)
            if query and (self._sound or query.context.items):
                _require_choices(query)
                query.validate()
                if not model.wiring:
                    query.validate_graph()
            return query
        except Undecided:
            raise
        except Error as error:
            self.errors += error.at(span).diagnostics
            return None

    def _build(self, kind: type[_Query], context: QueryContext) -> _Query | None:
        """Names are looked up first, since one that is wrong is so at any parameter values."""
        specs = {spec.name: spec for spec in kind.arguments}
        given = {specs[name]: value for name, value in context.written.items()}
        items: dict[str, list[Item] | None] = {}
        values: dict[str, Any] = {}
        for spec, value in given.items():
            if spec.kind in SELECTION_KINDS:
                items[spec.name] = resolve(self._program, self._scope, value)
            elif spec.kind != "query":
                values[spec.name] = self._plain(spec, value)
        self.malformed |= bool(self.errors)

        for spec, value in given.items():
            if spec.kind == "query":
                values[spec.name] = self._inner(spec, value)
            if values.get(spec.name):
                context = _with_argument(context, spec, values[spec.name])
        for spec, value in given.items():
            if (found := items.get(spec.name)) is not None:
                is_symbolic = context.free and found
                values[spec.name] = () if is_symbolic else self._selected(spec, found, value)
        self.malformed |= any(error.code == "unknown-name" for error in self.errors)

        if self.errors or len(values) < len(given) or None in values.values():
            return None
        model = self._program.model
        if "through" in specs and "through" not in values and model.forwarders is not None:
            items["through"] = [Item(node, ()) for node in sorted(model.forwarders)]
            values["through"] = model.remaining(model.default_through() or ())
        context = context._replace(items={name: found for name, found in items.items() if found})
        return kind(context=context, **values)

    def _refuse_name(self, query: ast.Query) -> None:
        name, scope = query.name, self._scope
        found = scope.find(name)
        if found and found.kind == "component":
            message = f"`{name.text}` is a component, not a query"
            scope.error("unknown-name", message, name.span, f"write `use {query_text(query)}`")
        elif name.text in STATEMENTS:
            message = f"`{name.text}` is a statement of a job, not a query"
            hint = f"write `job j on ... < {query_text(query)} >`, and ask for `time(j)`"
            scope.error("unknown-name", message, name.span, hint)
        elif name.text == "nodes":
            hint = f"ask for `count({query_text(query)})`"
            scope.error("unknown-name", "`nodes` is a selection, not a query", name.span, hint)
        else:
            scope.unknown("query", name, [*QUERIES, *FUNCTIONS], f"there are {', '.join(QUERIES)}")

    def _match(self, kind: type[CheckedQuery[Result]], query: ast.Query) -> dict[str, ast.Value]:
        """Give each written argument its name."""
        positional = [spec for spec in kind.arguments if spec.positional]
        form = CallForm(
            positional=[spec.name for spec in positional],
            keywords=[spec.name for spec in kind.arguments if not spec.positional],
            required=[spec.name for spec in positional if not spec.optional],
            signature=kind.signature,
            example=kind.example,
        )
        return match_arguments(query, form, self._scope, "bad-query")

    def _inner(self, spec: ArgumentSpec, value: ast.Value) -> CheckedQuery[Result] | None:
        """A query that is another's argument. It cannot have a query as an argument itself."""
        if not isinstance(value, ast.Call):
            self._plain(spec, value)
        elif (kind := QUERIES.get(value.name.text)) and any(
            argument.kind == "query" for argument in kind.arguments
        ):
            self._scope.error("bad-query", f"`{kind.name}` cannot stand here", value.span)
        else:
            binder = Binder(self._program, self._limit, self._sound)
            inner = binder.read(ast.Query(*value))
            self.errors += binder.errors
            self.malformed |= binder.malformed
            return inner
        self.malformed = True
        return None

    def _plain(self, spec: ArgumentSpec, value: ast.Value) -> object:
        """The value of an argument that is no selection and no query."""
        program, scope = self._program, self._scope
        if spec.kind == "number" and isinstance(value, ast.Expression):
            return plain_number(scope, value, f"`{spec.name}`")
        if spec.kind == "text" and isinstance(value, ast.String):
            return value.text
        if spec.kind == "pattern" and isinstance(value, ast.Name):
            return lookup.pattern(program, scope, value)
        listed = value.items if isinstance(value, ast.Values) else (value,)
        given = [name for name in listed if isinstance(name, ast.Name)]
        is_list_of_names = len(given) == len(listed) and (given or not spec.positional)
        if spec.kind in lookup.LISTS and is_list_of_names:
            return lookup.LISTS[spec.kind](program, scope, given)
        is_bare = spec.kind == "text" and isinstance(value, ast.Name)
        hint = f'write `"{value.span.text}"`' if is_bare else None
        scope.error("bad-query", f"`{spec.name}` must be {_WANTED[spec.kind]}", value.span, hint)
        return None

    def _selected(
        self, spec: ArgumentSpec, items: list[Item], value: ast.Value
    ) -> Selection | None:
        """The instances of a selection, if they are as many as the argument takes."""
        selection = lookup.instances(self._program, self._scope, items, value, spec.may_be_empty)
        if selection is None:
            return None
        if spec.kind == "node" and (len(items) != 1 or items[0].subscripts):
            wanted, hint = "one node, without indices", "write `{name}`"
        elif spec.kind == "instance" and [box.size for box in selection] != [1]:
            wanted = f"one instance, and this selects {show(sum(b.size for b in selection))}"
            hint = "give every index, as in `{name}[{position}]`"
        else:
            return selection
        node, position = selection[0].first
        name = spell(self._program.model.written.node_columns.names[node])
        hint = hint.format(name=name, position=", ".join(map(show, position)))
        message = f"`{spec.name}` must be {wanted}"
        self._scope.error("bad-query", message, value.span, hint if position else None)
        return None


def _with_argument(context: QueryContext, spec: ArgumentSpec, value: Any) -> QueryContext:
    """The context with what an argument implies for the split and for the selections."""
    if spec.kind == "query":
        return context._replace(alike=value.context.alike)
    if spec.kind == "indices":
        return context._replace(alike=frozenset(index for _, index in value))
    if spec.kind == "parameters":
        return context._replace(free=value)
    return context


def _require_choices(query: CheckedQuery[Result]) -> None:
    """Refuse a text that is none of its argument's choices."""
    for spec in query.arguments:
        text = getattr(query, spec.name)
        if spec.choices and text is not None and text not in spec.choices:
            choices = " or ".join(map(quote, spec.choices))
            hint = did_you_mean(text, spec.choices) or f"it is {choices}"
            raise query.fault(f"there is no {spec.name} {quote(text)}", spec.name, hint)
