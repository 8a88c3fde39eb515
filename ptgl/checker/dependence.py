"""Which values of a program depend on which free parameters, and where that cannot be allowed."""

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
    """Leaving a parameter free must leave the template's nodes, edges and pieces as they are."""

    def __init__(self, program: Program, free: Sequence[str]) -> None:
        """It raises the refusal if a free parameter has a say in those."""
        assert program.text, "only a program with a text has parameters"
        self.program, self.text = program, program.text
        self.free = {program.scope.names[name]: name for name in free}
        self._follows: dict[Definition, str | None] = dict(self.free)
        self.order: list[Definition] = []
        """The definitions seen so far that follow a free parameter, each after those it needs."""
        for role, part, scope in _structural_parts(program):
            if name := self.follows(scope, part):
                raise refusal(f"{role} depends on `{name}`", [name], part.span)

    def follows(self, scope: Scope, value: ast.Part) -> str | None:
        """A free parameter that a value changes with."""
        return next(filter(None, [self.leader(used) for used in used_by(scope, value)]), None)

    def leader(self, definition: Definition) -> str | None:
        """A free parameter that a definition changes with."""
        pending = [definition]
        while pending:
            current = pending.pop()
            if current in self._follows:
                continue
            needed = list(needs(current))
            if unseen := [other for other in needed if other not in self._follows]:
                pending += [current, *unseen]
                continue
            self._follows[current] = next(filter(None, map(self._follows.get, needed)), None)
            if self._follows[current]:
                self.order.append(current)
        return self._follows[definition]

    def has_requirements(self) -> bool:
        """Whether the values of the free parameters decide if some requirement is met."""
        steps = self.text.conditions
        return any(
            self.follows(scope, s.condition) for s, scope in steps if isinstance(s, ast.Require)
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
            if name := self.follows(scope, value):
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
        yield from ((role, *count) for index in indices if (count := text.nesting.counts[index]))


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
    for _, statement, scope in text.nesting.declarations if keys else ():
        for key, value, _ in (
            statement.attributes if isinstance(statement, ast.NodeDeclaration) else ()
        ):
            if key.text in keys:
                yield "an attribute that `nodes(...)` looks at", value, scope


def _cut_indices(program: Program, text: Provenance) -> Iterator[int]:
    yield from text.connections.ends.subscripted
    # A ring's edges stay within one copy of its block, and are changed, only if its size is 1.
    written, wiring = program.model.written, program.model.wiring
    changes: tuple[Removal | Setting, ...] = wiring.removals + wiring.settings
    for change in changes:
        around = written.node_indices(change.tail.node)[: change.shared]
        yield from (r.over for r in written.relations if r.wraps and r.over in around)
