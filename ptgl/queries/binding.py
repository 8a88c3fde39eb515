"""Checking a query's arguments, and running it."""

from __future__ import annotations

from dataclasses import replace

from ptgl.checker.expressions import evaluate
from ptgl.checker.program import Program
from ptgl.checker.scope import Scope
from ptgl.checker.selections import Item, resolve, select
from ptgl.diagnostics import Diagnostic, Error, did_you_mean
from ptgl.exact import show
from ptgl.progress import Monitor
from ptgl.queries.results import Result
from ptgl.queries.spec import Argument, Call, Query
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast


def answer(
    program: Program, query: ast.Query, monitor: Monitor, limit: int | None = None
) -> Result:
    binding = Binding(program, query)
    if not binding.call:
        raise Error(*binding.errors)
    spec = QUERIES[query.name.text]
    if spec.needs_weights:
        program.model.require_weights()
    try:
        with monitor.active():
            return spec.answer(binding.call._replace(monitor=monitor, limit=limit))
    except Error as error:
        raise error.at(query.span) from None


class Binding:
    """A query held against a program: the `call`, or else the `errors`.

    `malformed` is true if it is wrong whatever the parameters are. Other errors, such as an index
    out of range, stop this query alone.
    """

    def __init__(self, program: Program, query: ast.Query, sound: bool = True) -> None:
        """In a program that is not `sound`, the graph as a whole is not judged."""
        self.program, self.query = program, query
        self.errors: list[Diagnostic] = []
        self.scope: Scope = replace(program.scope, errors=self.errors)
        self.call: Call | None = None
        self.malformed = True
        spec = QUERIES.get(query.name.text)
        if not spec:
            self.scope.unknown("query", query.name, QUERIES, f"there are {', '.join(QUERIES)}")
            return
        written = self._match(spec)
        items = {
            argument.name: resolve(program, self.scope, value)
            for argument, value in written.items()
            if argument.kind in ("selection", "instance", "node")
        }
        values = {a.name: self._plain(a, v) for a, v in written.items() if a.name not in items}
        self.malformed = bool(self.errors)
        # With free parameters a selection has no one range; the query checks it as it goes.
        symbolic = values.get("free")
        for argument, value in written.items():
            if found := items.get(argument.name):
                values[argument.name] = () if symbolic else self._selected(argument, found, value)
        self.malformed |= any(error.code == "unknown-name" for error in self.errors)
        if self.errors or len(values) < len(written) or None in values.values():
            return
        spans = {argument.name: value.span for argument, value in written.items()}
        selected = {name: found for name, found in items.items() if found}
        call = Call(program, program.model.template, query, values, selected, spans, Monitor())
        try:
            if sound or items:
                spec.validate(call)
            self.call = call
        except Error as error:
            self.errors += error.at(query.span).diagnostics

    def _match(self, spec: Query) -> dict[Argument, ast.Value]:
        usage = f"write it like `{spec.example}`"
        named = {argument.name: argument for argument in spec.arguments}
        positional = [argument for argument in spec.arguments if argument.positional]
        written: dict[Argument, ast.Value] = {}
        for position, (keyword, value, span) in enumerate(self.query.arguments):
            if keyword and keyword.text not in named:
                hint = did_you_mean(keyword.text, named) or f"it is `{spec.signature}`"
                message = f"`{spec.name}` has no argument `{keyword.text}`"
                self.scope.error("bad-query", message, keyword.span, hint)
            elif not keyword and position >= len(positional):
                self.scope.error("bad-query", f"too many arguments for `{spec.name}`", span, usage)
                break
            elif (argument := named[keyword.text] if keyword else positional[position]) in written:
                self.scope.error("bad-query", f"`{argument.name}` is given twice", span)
            else:
                written[argument] = value
        required = (argument for argument in positional if not argument.optional)
        missing = " and ".join(f"`{a.name}`" for a in required if a not in written)
        if missing and not self.errors:
            self.scope.error("bad-query", f"`{spec.name}` needs {missing}", self.query.span, usage)
        return written

    def _plain(self, argument: Argument, value: ast.Value) -> object:
        """The value of an argument that is no selection."""
        patterns = self.program.model.patterns
        if argument.kind == "number" and isinstance(value, ast.Expression):
            return evaluate(self.scope, value)
        if argument.kind == "text" and isinstance(value, ast.String):
            return value.text
        if argument.kind == "pattern" and isinstance(value, ast.Name):
            if value.text not in patterns:
                hint = f"declare it: `pattern {value.text} < ... >`"
                self.scope.unknown("pattern", value, patterns, hint)
            return patterns.get(value.text)
        names = value.items if isinstance(value, ast.Values) else (value,)
        if argument.kind == "parameters" and all(isinstance(name, ast.Name) for name in names):
            return self._parameters([name for name in names if isinstance(name, ast.Name)])
        if argument.kind == "indices" and all(isinstance(name, ast.Name) for name in names):
            return self._indices([name for name in names if isinstance(name, ast.Name)])
        wanted = {
            "number": "a number",
            "text": "a string in double quotes",
            "pattern": "the name of a pattern",
            "parameters": "a list of parameters, such as `[N, M]`",
            "indices": "a list of named indices, such as `[i, j]`",
        }
        message = f"`{argument.name}` must be {wanted[argument.kind]}"
        self.scope.error("bad-query", message, value.span)
        return None

    def _parameters(self, names: list[ast.Name]) -> tuple[str, ...] | None:
        known = self.scope.parameters
        for name in names:
            if name.text in self.scope.indices:
                hint = "give its count a name with `param`, and leave that free"
                message = f"`{name.text}` is an index, not a parameter"
                self.scope.error("bad-index", message, name.span, hint)
            elif name.text not in known:
                self.scope.unknown("parameter", name, known, None)
        found = tuple(dict.fromkeys(name.text for name in names))
        return found if all(name in known for name in found) else None

    def _indices(self, names: list[ast.Name]) -> dict[str, frozenset[int]] | None:
        """For each name, the template's indices that are its pieces. They do not overlap."""
        known = self.scope.indices
        for name in names:
            if name.text not in known:
                self.scope.unknown("index", name, known, f"declare it: `index {name.text} = ...`")
        indices = self.program.model.template.indices
        found = {
            name.text: frozenset(n for n, index in enumerate(indices) if index.name == name.text)
            for name in names
        }
        return found if found.keys() <= known.keys() else None

    def _selected(self, argument: Argument, items: list[Item], value: ast.Value) -> object:
        selection = select(self.program, self.scope, items)
        if selection is None or argument.kind == "selection":
            return selection
        box = selection[0]
        if argument.kind == "node" and len(selection) == 1 and not items[0].subscripts:
            return box.node
        if argument.kind == "instance" and len(selection) == 1 and box.size == 1:
            return box.first
        name = self.program.model.template.nodes[box.node].name
        if argument.kind == "node":
            message, hint = "one node, without indices", f"write `{name}`"
        else:
            message = f"one instance, and this selects {show(sum(b.size for b in selection))}"
            hint = f"give every index, as in `{name}[{', '.join('0' * len(box.intervals))}]`"
        hint_if_any = hint if box.intervals else None
        self.scope.error(
            "bad-query", f"`{argument.name}` must be {message}", value.span, hint_if_any
        )
        return None
