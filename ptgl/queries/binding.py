"""Checking a query's arguments, and running it."""

from __future__ import annotations

from dataclasses import replace

from ptgl.checker.arithmetic import FUNCTIONS
from ptgl.checker.evaluation import evaluate, queries_in, undeclared
from ptgl.checker.program import Program
from ptgl.checker.scope import Scope
from ptgl.checker.selections import Item, resolve, select
from ptgl.diagnostics import Diagnostic, Error, Undecided, did_you_mean
from ptgl.exact import show
from ptgl.model.names import spell
from ptgl.model.selection import written_box
from ptgl.progress import Monitor
from ptgl.queries.arithmetic import calculate
from ptgl.queries.results import Result
from ptgl.queries.spec import Argument, Call, Query
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text

_SELECTIONS = ("selection", "instance", "node")
_WANTED = {
    "number": "a number",
    "text": "a string in double quotes",
    "pattern": "the name of a pattern",
    "parameters": "a list of parameters, such as `[N, M]`",
    "indices": "a list of named indices, such as `[i, j]`",
    "query": "a query, such as `maxflow(a, b)`",
}


def answer(
    program: Program, question: ast.Question, monitor: Monitor, limit: int | None = None
) -> Result:
    """The answer to a query, to arithmetic on queries, or to a requirement."""
    question = _as_meant(question)
    if not isinstance(question, ast.Query):
        return calculate(program, question, lambda query: answer(program, query, monitor, limit))
    try:
        with monitor.active():
            binding = Binding(program, question)
            if not binding.call:
                raise Error(*binding.errors)
            spec = QUERIES[question.name.text]
            if spec.needs_weights:
                program.model.require_weights()
            return spec.answer(binding.call._replace(limit=limit))
    except Error as error:
        raise error.at(question.span) from None


def faults(program: Program, question: ast.Question, sound: bool) -> tuple[list[Diagnostic], bool]:
    """What is wrong with a question before it is answered, and whether it is malformed."""
    question = _as_meant(question)
    scope = replace(program.scope, errors=[])
    if isinstance(question, ast.Query):
        queries = [question]
    else:
        expression = question.condition if isinstance(question, ast.Require) else question
        undeclared(scope, expression)
        queries = [ast.Query(*call) for call in queries_in(expression)]
    bindings = [Binding(program, query, sound) for query in queries]
    errors = [error for binding in bindings for error in binding.errors]
    return scope.errors + errors, bool(scope.errors) or any(b.malformed for b in bindings)


def _as_meant(question: ast.Question) -> ast.Question:
    """`min(count(a), 3)` has the form of a query, and is arithmetic."""
    is_function = isinstance(question, ast.Query) and question.name.text in FUNCTIONS
    return ast.Call(*question) if isinstance(question, ast.Query) and is_function else question


class Binding:
    """A query held against a program: the `call`, or else the `errors`.

    `malformed` is true if it is wrong whatever the parameters are. Other errors, such as an index
    out of range, stop this query alone.
    """

    def __init__(self, program: Program, query: ast.Query, sound: bool = True) -> None:
        """In a program that is not `sound`, the graph as a whole is not judged."""
        self.program, self.query, self._sound = program, query, sound
        self.errors: list[Diagnostic] = []
        self.scope: Scope = replace(program.scope, errors=self.errors)
        self.call: Call | None = None
        self.malformed = False
        self._alike: frozenset[int] = frozenset()
        spec = QUERIES.get(query.name.text)
        if not spec:
            self._refuse_name(query)
            self.malformed = True
            return
        try:
            self._bind(spec)
        except Undecided:
            raise
        except Error as error:
            self.errors += error.at(query.span).diagnostics

    def _refuse_name(self, query: ast.Query) -> None:
        name, found = query.name, self.scope.find(query.name)
        if found and found.kind == "component":
            message = f"`{name.text}` is a component, not a query"
            self.scope.error("unknown-name", message, name.span, f"write `use {query_text(query)}`")
        elif name.text == "nodes":
            hint = f"ask for `count({query_text(query)})`"
            self.scope.error("unknown-name", "`nodes` is a selection, not a query", name.span, hint)
        else:
            self.scope.unknown(
                "query", name, [*QUERIES, *FUNCTIONS], f"there are {', '.join(QUERIES)}"
            )

    def _bind(self, spec: Query) -> None:
        written = self._match(spec)
        items = {
            argument.name: resolve(self.program, self.scope, value)
            for argument, value in written.items()
            if argument.kind in _SELECTIONS
        }
        inner = {a.name: self._inner(a, v) for a, v in written.items() if a.kind == "query"}
        plain = (pair for pair in written.items() if pair[0].name not in items | inner)
        values = {argument.name: self._plain(argument, value) for argument, value in plain}
        self.malformed |= bool(self.errors)
        for name, binding in inner.items():
            values[name] = binding and binding.call
            self.errors += binding.errors if binding else ()
        for argument, value in written.items():
            if (found := items.get(argument.name)) is not None:
                # With free parameters a selection has no one range; the query checks it as it goes.
                is_symbolic = values.get("free") and found
                values[argument.name] = (
                    () if is_symbolic else self._selected(argument, found, value)
                )
        self.malformed |= any(error.code == "unknown-name" for error in self.errors)
        if self.errors or len(values) < len(written) or None in values.values():
            return
        spans = {argument.name: value.span for argument, value in written.items()}
        selected = {name: found for name, found in items.items() if found}
        call = Call(self.program, self.query, values, selected, spans, alike=self._alike)
        if self._sound or items:
            spec.validate(call)
        self.call = call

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

    def _inner(self, argument: Argument, value: ast.Value) -> Binding | None:
        """A query that is another's argument. The two speak of the same split template."""
        if not isinstance(value, ast.Call):
            self._plain(argument, value)
            return None
        if any(a.kind == "query" for a in getattr(QUERIES.get(value.name.text), "arguments", ())):
            self.scope.error("bad-query", f"`{value.name.text}` cannot stand here", value.span)
            return None
        inner = Binding(self.program, ast.Query(*value), self._sound)
        self.malformed |= inner.malformed
        self._alike = inner._alike
        return inner

    def _plain(self, argument: Argument, value: ast.Value) -> object:
        """The value of an argument that is no selection."""
        patterns, hint = self.program.model.patterns, None
        if argument.kind == "number" and isinstance(value, ast.Expression):
            return evaluate(self.scope, value)
        if argument.kind == "text" and isinstance(value, ast.String):
            return value.text
        if argument.kind == "pattern" and isinstance(value, ast.Name):
            if value.text not in patterns:
                hint = f"declare it: `pattern {value.text} < ... >`"
                self.scope.unknown("pattern", value, patterns, hint)
            return patterns.get(value.text)
        listed = value.items if isinstance(value, ast.Values) else (value,)
        names = [name for name in listed if isinstance(name, ast.Name)]
        if argument.kind == "parameters" and len(names) == len(listed):
            return self._parameters(names)
        if argument.kind == "indices" and len(names) == len(listed):
            return self._indices(names)
        message = f"`{argument.name}` must be {_WANTED[argument.kind]}"
        is_bare = argument.kind == "text" and isinstance(value, ast.Name)
        hint = f'write `"{value.span.text}"`' if is_bare else None
        self.scope.error("bad-query", message, value.span, hint)
        return None

    def _parameters(self, names: list[ast.Name]) -> tuple[str, ...] | None:
        known = self.scope.parameters
        for name in names:
            found = self.scope.find(name)
            if found and found.kind == "index":
                hint = "give its count a name with `param`, and leave that free"
                message = f"`{name.text}` is an index, not a parameter"
                self.scope.error("bad-index", message, name.span, hint)
            elif found and found.kind == "let":
                hint = "declare it with `param`, or leave free the parameters that it is made of"
                self.scope.error("bad-query", f"`{name.text}` is no parameter", name.span, hint)
            elif name.text not in known:
                self.scope.unknown("parameter", name, known, None)
        wanted = tuple(dict.fromkeys(name.text for name in names))
        return wanted if all(name in known for name in wanted) else None

    def _indices(self, names: list[ast.Name]) -> dict[str, frozenset[int]] | None:
        """For each name, the template's indices that are its pieces. They do not overlap."""
        model, text, written = self.program.model, self.program.text, {}
        for name in names:
            found = self.scope.find(name)
            if text and found and found.kind == "index":
                written[name.text] = text.nesting.index_ids.get(found, -1)  # It may have no block.
            elif found:
                hint = f"declare `index i = {name.text}`, and write `repeat i`"
                self.scope.error("bad-query", f"`{name.text}` is not an index", name.span, hint)
            else:
                hint = f"declare it: `index {name.text} = ...`"
                self.scope.unknown("index", name, self.scope.visible("index"), hint)
        if any(name.text not in written for name in names):
            return None
        self._alike = frozenset(written.values())
        origin = model.template_with(self._alike).origin
        wholes = origin.indices if origin else range(len(model.written.indices))
        return {
            name: frozenset(piece for piece, whole in enumerate(wholes) if whole == index)
            for name, index in written.items()
        }

    def _selected(self, argument: Argument, items: list[Item], value: ast.Value) -> object:
        model = self.program.model
        boxes = select(self.program, self.scope, items)
        if boxes is None:
            return None
        selection = model.select(boxes, self._alike, QUERIES[self.query.name.text].only_counts)
        if not selection:
            message = "all of this selection is removed" if items else "no node matches this"
            self.scope.error("bad-index", message, value.span)
            return None
        if argument.kind == "selection":
            return selection
        if argument.kind == "node" and len(items) == 1 and not items[0].subscripts:
            return selection[0].node
        if argument.kind == "instance" and [box.size for box in selection] == [1]:
            return selection[0].first
        box = written_box(model.template, selection[0])
        name = spell(model.written.nodes[box.node].name)
        if argument.kind == "node":
            message, hint = "one node, without indices", f"write `{name}`"
        else:
            message = f"one instance, and this selects {show(sum(b.size for b in selection))}"
            first = ", ".join(map(show, box.first.position))
            hint = f"give every index, as in `{name}[{first}]`"
        hint_if_any = hint if box.intervals else None
        self.scope.error(
            "bad-query", f"`{argument.name}` must be {message}", value.span, hint_if_any
        )
        return None
