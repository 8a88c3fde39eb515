"""Elaboration: components are written out, and `let` and `if` disappear.

What is left is a flat list of steps, each a statement with the scope that it is to be read in.

    component rack(n) < repeat n < node host > >        repeat n       in rack(4) as a
    use rack(4) as a                         gives      node host      in that block
    if (0) < node spare >                               BlockEnd

Values are left for later unless a condition, an argument or a requirement needs them now. Loops
stay whole, since they need the nodes; here they are only counted against the limits.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import assert_never

from ptgl import limits, progress
from ptgl.checker import expressions, tasks, uses
from ptgl.checker.evaluation import evaluate
from ptgl.checker.loops.budget import ProgramSize, too_many_nested_uses
from ptgl.checker.loops.counting import SizeCounter
from ptgl.checker.parts import FlatFiles
from ptgl.checker.references import queries_in
from ptgl.checker.scope import Definition, Namespace, Scope, State
from ptgl.checker.steps import BlockEnd, Condition, Step
from ptgl.checker.tasks import Task
from ptgl.diagnostics import Error, Span
from ptgl.syntax import ast

_Declaration = ast.Param | ast.IndexDeclaration | ast.Let

_WORTH_COUNTING = 5_000
"""Once components have written out so much, the whole graph is counted against the limits."""
_NOT_BLOCKS = ("pattern", "component", "if", "elif", "else", "for", "def", "job")
"""A header that does not parse is taken for a `repeat`, unless it starts with one of these."""


class Elaborator:
    def __init__(
        self,
        overrides: Mapping[str, ast.Expression],
        misplaced: list[ast.Statement],
        files: FlatFiles,
    ) -> None:
        """The `misplaced` declarations count at the top level, and not where they stand."""
        self._overrides, self._files = overrides, files
        self._misplaced = set(map(id, misplaced))
        self.definitions: list[Definition] = []
        self.conditions: list[Condition] = []
        self.questions: list[ast.Require] = []
        """The requirements on answers."""
        self._steps: list[Step] = []
        self._size = ProgramSize()
        self._last_namespace = 0
        self._open_blocks = 0
        self._count_all: Callable[[], ProgramSize] | None = None
        """Counts the whole graph in hand. None once that is done."""

    def steps(self, statements: Sequence[ast.Statement], scope: Scope) -> list[Step]:
        """The steps of a graph or a pattern. A `limit` error is raised, and others reported."""
        self._steps = []
        self._count_all = partial(SizeCounter(replace(self._size)).count, statements, scope)
        tasks.run(self._statements(statements, scope, is_top=not scope.namespace.is_pattern))
        return self._steps

    def _statements(
        self, statements: Sequence[ast.Statement], scope: Scope, is_top: bool = False
    ) -> Task[None]:
        if self._misplaced and not is_top:
            statements = [s for s in statements if id(s) not in self._misplaced]
        for statement in statements:
            if isinstance(statement, _Declaration):
                self._declare(statement, scope)
        for statement in progress.paced(statements):
            match statement:
                case (
                    ast.EdgeStatement()
                    | ast.NodeDeclaration()
                    | ast.EdgeRun()
                    | ast.Remove()
                    | ast.RandomRemove()
                    | ast.SetStatement()
                ):
                    self._size.add(statement)
                    use = scope.namespace.use
                    self._require_room(use.span if use else statement.span, scope)
                    self._steps.append(Step(statement, scope))
                case ast.For():
                    self._loop(statement, scope)
                case ast.Require():
                    self._require(statement, scope)
                case ast.If():
                    yield self._branch(statement, scope)
                case ast.Use():
                    yield self._use(statement, scope)
                case ast.Repeat() | ast.Broken():
                    yield self._block(statement, scope)
                case ast.Param() | ast.IndexDeclaration() | ast.Let():
                    pass  # They were declared above.
                case (
                    ast.Import()
                    | ast.Component()
                    | ast.Pattern()
                    | ast.JobDeclaration()
                    | ast.Query()
                ):
                    pass  # They stand at the top level, and are no part of the graph.
                case _:
                    assert_never(statement)

    def _declare(self, statement: _Declaration, scope: Scope) -> None:
        value, span = statement.value, statement.span
        if isinstance(statement, ast.Let):
            found = [Definition("let", statement.name, scope, value, visible_from=span.end)]
        elif isinstance(statement, ast.IndexDeclaration):
            found = [Definition("index", name, scope, value) for name in statement.names]
        else:
            own = replace(scope, position=span.start, in_parameter=True)
            given = self._overrides.get(statement.name.text, value)
            default = None if given is value else value
            found = [Definition("parameter", statement.name, own, given, default=default)]
        for definition in found:
            definition.state = State.WAITING
            self.definitions.append(definition)
            if scope.declare(definition) and definition.kind == "index":
                self._export(definition, scope.namespace)

    def _export(self, index: Definition, namespace: Namespace) -> None:
        """Make a component's index known outside as `P.i`, if its use says `as P`."""
        if namespace.has_alias:
            name = namespace.full_name(index.name)
            first = namespace.indices.setdefault(name, index)
            if first is not index:
                index.scope.clash(name, first.name.span, first.scope.namespace, index.name.span)

    def _require_room(self, span: Span, scope: Scope) -> None:
        try:
            self._size.require_within_limits(span)
        except Error as error:
            raise _in_context(error, scope) from None

    def _loop(self, loop: ast.For, scope: Scope) -> None:
        if not loop.body.closed:
            self._leave_out(loop, scope)
            return
        try:
            SizeCounter(self._size).count([loop], scope)
        except Error as error:
            raise _in_context(error, scope) from None
        self._steps.append(Step(loop, scope))

    def _require(self, statement: ast.Require, scope: Scope) -> None:
        if not (asked := queries_in(statement.condition)):
            self.conditions.append(Condition(statement, scope))
            expressions.require(scope, statement)
        elif self._open_blocks or scope.namespace.use or scope.namespace.is_pattern:
            message = "a requirement on answers must stand at the top level"
            hint = f"`{asked[0].name.text}` is no function, and a query is about the whole graph"
            scope.error("syntax", message, statement.span, hint)
        else:
            self.questions.append(statement)

    def _branch(self, statement: ast.If, scope: Scope) -> Task[None]:
        self.conditions.append(Condition(statement, scope))
        for condition, body, _ in statement.branches:
            holds = evaluate(scope, condition) if condition else True
            if holds is None or not body.closed:
                self._leave_out(statement, scope)
                return
            if holds:
                yield self._statements(body.statements, scope)
                return

    def _block(self, statement: ast.Repeat | ast.Broken, scope: Scope) -> Task[None]:
        first_words = statement.words[:1] if isinstance(statement, ast.Broken) else ()
        if not statement.body or any(word in _NOT_BLOCKS for word in first_words):
            self._leave_out(statement, scope)
            return
        if self._open_blocks == limits.NESTING:
            raise _in_context(limits.too_deep("blocks", statement.span), scope)
        self._steps.append(Step(statement, scope))
        self._open_blocks += 1
        yield self._statements(statement.body.statements, scope.inner())
        self._open_blocks -= 1
        self._steps.append(Step(BlockEnd(statement.span), scope))

    def _use(self, use: ast.Use, scope: Scope) -> Task[None]:
        progress.step("writing components out")
        if self._count_all and self._size.uses + len(self._steps) > _WORTH_COUNTING:
            self._count_all()
            self._count_all = None
        if scope.namespace.depth == limits.NESTED_USES:
            raise _in_context(too_many_nested_uses(use.span), scope)
        self._last_namespace += 1
        namespace = scope.namespace.inner(use, self._last_namespace)
        inside = Scope(None, namespace, scope.recovery, scope.errors)
        if use.name.text == "read" and not scope.find(use.name):
            self._flat_part(use, scope, inside)
        elif component := uses.enter(use, scope, inside):
            self._size.uses += 1
            self._require_room(use.span, scope)
            yield self._statements(component.body.statements, inside)
        else:
            self._leave_out(use, scope)
        namespace.end = self._last_namespace + 1

    def _flat_part(self, use: ast.Use, scope: Scope, inside: Scope) -> None:
        self.conditions.append(Condition(use, scope))
        if not (part := self._files.part(use, scope)):
            self._leave_out(use, scope)
            return
        self._size.uses += 1
        self._size.nodes += len(part.model.written.node_columns.names)
        self._size.edges += len(part.model.written.edge_columns.tails)
        self._require_room(use.span, inside)
        self._steps.append(Step(part, inside))

    def _leave_out(self, statement: ast.Statement, scope: Scope) -> None:
        """Skip a statement that has an error. The names that it may declare cause no more."""
        scope.recovery.excuse([statement], scope.namespace.prefix)
        # A header without its `<` tells the next pass that what follows was meant to be in a block.
        words = statement.words if isinstance(statement, ast.Broken) and not statement.body else ()
        self._steps.append(Step(ast.Broken(words, None, statement.span), scope))


def _in_context(error: Error, scope: Scope) -> Error:
    return type(error)(*map(scope.in_context, error.diagnostics))
