"""Which values of a program depend on which free parameters, and where that cannot be allowed.

A formula speaks of one template whose counts and weights vary. So a free parameter may give those,
but it may not decide which nodes, edges or pieces there are: not through an `if`, a loop, a
subscript or a draw.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import assert_never

from ptgl.checker.graph.changes import is_selecting
from ptgl.checker.graph.searching import is_search
from ptgl.checker.loops.budget import names_behind
from ptgl.checker.parts import FlatPart
from ptgl.checker.program import Program, Provenance
from ptgl.checker.references import needs, used_by
from ptgl.checker.scope import Definition, Scope
from ptgl.diagnostics import Error
from ptgl.model.family import refusal
from ptgl.model.splitting.wiring import Removal, Setting
from ptgl.syntax import ast


class Dependence:
    def __init__(self, program: Program, free: Sequence[str]) -> None:
        """A free parameter that decides the template's structure is a `bad-query` error."""
        assert program.text, "only a program with a text has parameters"
        self.program, self.text = program, program.text
        self.free = {program.scope.names[name]: name for name in free}
        self._behind: dict[Definition, str | None] = dict(self.free)
        """For each definition seen so far, a free parameter that it changes with, or None."""
        self.order: list[Definition] = []
        """Those of them that change with one, each after the definitions that it needs."""
        for role, part, scope in _structural_parts(program):
            if name := self.parameter_in(scope, part):
                raise refusal(f"{role} depends on `{name}`", [name], part.span)

    def parameter_in(self, scope: Scope, value: ast.Part) -> str | None:
        """A free parameter that a value changes with."""
        # All are looked at, so that `order` has every definition that the value needs.
        found = [self._parameter_behind(used) for used in used_by(scope, value)]
        return next(filter(None, found), None)

    def _parameter_behind(self, definition: Definition) -> str | None:
        """A free parameter that a definition changes with."""
        pending = [definition]
        while pending:
            current = pending.pop()
            if current in self._behind:
                continue
            needed = list(needs(current))
            if unseen := [other for other in needed if other not in self._behind]:
                pending += [current, *unseen]
                continue
            self._behind[current] = next(filter(None, map(self._behind.get, needed)), None)
            if self._behind[current]:
                self.order.append(current)
        return self._behind[definition]

    def has_requirements(self) -> bool:
        """Whether the values of the free parameters decide if some requirement is met."""
        return any(
            isinstance(statement, ast.Require) and self.parameter_in(scope, statement.condition)
            for statement, scope in self.text.conditions
        )

    def bare_counts(self, arguments: Iterable[ast.Value]) -> dict[str, list[int]]:
        """The written indices that each free parameter counts, if it has no other use.

        The `arguments` are those of the query that are read as numbers.
        """
        counted: dict[str, list[int]] = {name: [] for name in self.free.values()}
        others: list[tuple[ast.Part, Scope]] = [(value, self.program.scope) for value in arguments]
        for statement, scope in (
            *self.text.connections.computed.values(),
            *self.text.finished.setting_steps(),
        ):
            if isinstance(statement, ast.EdgeStatement | ast.SetStatement) and statement.weight:
                others.append((statement.weight, scope))
        for definition in self.program.scope.names.values():
            if definition.kind == "parameter" and definition not in self.free:
                assert definition.expression
                others.append((definition.expression, definition.scope))
        for index, count in enumerate(self.text.nesting.counts):
            if count and (name := self._alias_of(*count)):
                counted[name].append(index)
            elif count:
                others.append(count)
        for value, scope in others:
            if name := self.parameter_in(scope, value):
                message = (
                    f"`paths` can leave `{name}` free only where it is a whole count, "
                    f"as in `repeat {name}`"
                )
                raise Error.of("bad-query", message, value.span, f"take `{name}` out of `free`")
        return counted

    def _alias_of(self, expression: ast.Expression | None, scope: Scope) -> str | None:
        """The free parameter that an expression merely names, through arguments and `let`."""
        while isinstance(expression, ast.Name) and (found := scope.find(expression)):
            if found in self.free:
                return self.free[found]
            expression, scope = found.expression, found.scope
        return None


def _structural_parts(program: Program) -> Iterator[tuple[str, ast.Part, Scope]]:
    """All that decides which nodes, edges and pieces there are, each with what it is called."""
    text = program.text
    assert text
    for condition, scope in text.conditions:
        if not isinstance(condition, ast.Require):
            role = "a condition" if isinstance(condition, ast.If) else "the reading of a file"
            yield from ((role, part, scope) for part in ast.parts(condition))
    for statement, scope, _ in text.nesting.connections:
        if isinstance(statement, ast.For):
            yield from (("a loop", name, scope) for name in _governing_names(statement, scope))
        elif isinstance(statement, ast.EdgeStatement | ast.Change):
            yield from ((_role(part), part, scope) for part in _choosing_parts(statement))
        elif not isinstance(statement, ast.EdgeRun | FlatPart):  # These two hold no expression.
            assert_never(statement)
    yield from _searched_attributes(text)
    for indices, role in (
        (_cut_indices(program, text), "the count of an index with a subscript"),
        (text.finished.drawn_indices, "the count of an index that `remove K of` draws from"),
    ):
        for index in indices:
            if count := text.nesting.counts[index]:
                yield role, count.expression, count.scope


def _governing_names(loop: ast.For, scope: Scope) -> Iterator[ast.Part]:
    """What a loop's ranges, conditions and subscripts take from outside it."""
    inside = list(ast.walk((loop,)))
    parts: list[ast.Part] = []
    for statement in inside:
        if isinstance(statement, ast.EdgeStatement | ast.Change):
            parts += _choosing_parts(statement)
        elif not isinstance(statement, ast.Let):
            parts += ast.parts(statement)
    for name in names_behind(parts, inside):
        found = scope.find(name)
        if found and found.kind == "index":  # It can only be in `len(i)`.
            argument = ast.Argument(None, name, name.span)
            yield ast.Call(ast.Name("len", name.span), (argument,), name.span)
        else:
            yield name


def _choosing_parts(statement: ast.EdgeStatement | ast.Change) -> Iterator[ast.Part]:
    """The parts that decide which instances a statement acts on: all but weights and attributes."""
    if isinstance(statement, ast.RandomRemove):
        return ast.parts(statement)
    return filter(is_selecting, ast.parts(statement))


def _role(part: ast.Part) -> str:
    if isinstance(part, ast.Subscripted):
        return "a subscript"
    return "a `nodes(...)`" if is_search(part) else "a random removal"


def _searched_attributes(text: Provenance) -> Iterator[tuple[str, ast.Part, Scope]]:
    """The declared attributes that a `nodes(...)` in a `set` or a `remove` looks at."""
    statements = {id(change.statement): change.statement for change in text.connections.changes}
    searches = (part for own in statements.values() for part in ast.parts(own) if is_search(part))
    keys = {key.text for search in searches for key, _, _ in search.arguments if key}
    if not keys:
        return
    for _, statement, scope in text.nesting.declarations:
        if isinstance(statement, ast.NodeDeclaration):
            for key, value, _ in statement.attributes:
                if key.text in keys:
                    yield "an attribute that `nodes(...)` looks at", value, scope


def _cut_indices(program: Program, text: Provenance) -> Iterator[int]:
    """The indices whose counts decide which pieces there are."""
    yield from text.connections.ends.subscripted
    # A ring's edges stay within one copy of its block, and are changed, only if its size is 1.
    written, wiring = program.model.written, program.model.wiring
    changes: tuple[Removal | Setting, ...] = wiring.removals + wiring.settings
    for change in changes:
        around = written.node_indices(change.tail.node)[: change.shared]
        yield from (r.over for r in written.relations if r.wraps and r.over in around)
