"""The first pass: components, `let` and `if` disappear.

What is left is a flat list of steps, each a statement with the scope that it is to be read in.

    component rack(n) < repeat n < node host > >        repeat n       in rack(4) as a
    use rack(4) as a                         gives      node host      in that block
    if (0) < node spare >                               BlockEnd

Values are left for later unless a condition, an argument or a requirement needs them now. Loops
stay whole, since they need the nodes; here they are only measured against the limits.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, assert_never

from ptgl import limits, progress
from ptgl.checker import expressions, tasks, uses
from ptgl.checker.loops.branches import chosen_branch
from ptgl.checker.loops.budget import Cost, edges_in, too_many_nested_uses
from ptgl.checker.loops.counting import SizeCounter
from ptgl.checker.parts import FlatFiles, FlatPart
from ptgl.checker.references import queries_in
from ptgl.checker.scope import Definition, Namespace, Scope, State
from ptgl.checker.tasks import Task
from ptgl.diagnostics import Error, Span
from ptgl.syntax import ast

_WORTH_MEASURING = 5_000
"""Once components have written out so much, the whole graph is measured against the limits."""


class BlockEnd(NamedTuple):
    """The end of the block that the last open step began."""

    span: Span


Connection = ast.EdgeStatement | ast.EdgeRun | ast.Change | ast.For | FlatPart
"""What makes or changes edges, and so must wait until all nodes are known."""
Contribution = ast.NodeDeclaration | Connection


class Step(NamedTuple):
    statement: Contribution | ast.Repeat | ast.Broken | BlockEnd
    scope: Scope


class Condition(NamedTuple):
    """An `if`, a `require` or a `use read(...)` outside a loop that was reached."""

    statement: ast.If | ast.Require | ast.Use
    scope: Scope


class Elaborator:
    def __init__(
        self,
        overrides: Mapping[str, ast.Expression],
        misplaced: list[ast.Statement],
        files: FlatFiles,
    ) -> None:
        self._overrides, self._files = overrides, files
        self._misplaced = set(map(id, misplaced))
        self.definitions: list[Definition] = []
        self.conditions: list[Condition] = []
        self.questions: list[ast.Require] = []
        """The requirements on answers."""
        self._steps: list[Step] = []
        self._spent = Cost()
        self._namespaces = self._depth = 0
        self._measure_all: Callable[[], Cost] | None = None
        """Runs the meter over the whole graph in hand. None once that is done."""

    def steps(self, statements: Sequence[ast.Statement], scope: Scope) -> list[Step]:
        """The steps of a graph or a pattern. A `limit` error is raised, and others reported."""
        self._steps = []
        self._measure_all = partial(SizeCounter(self._spent).count, statements, scope)
        tasks.run(self._statements(statements, scope, is_top=not scope.namespace.is_pattern))
        return self._steps

    def _statements(
        self, statements: Sequence[ast.Statement], scope: Scope, is_top: bool = False
    ) -> Task[None]:
        if self._misplaced and not is_top:  # They have been moved to the top level.
            statements = [s for s in statements if id(s) not in self._misplaced]
        for statement in statements:
            if isinstance(statement, ast.Param | ast.IndexDeclaration | ast.Let):
                self._declare(statement, scope)
        for statement in progress.paced(statements):
            match statement:
                case ast.EdgeStatement():
                    self._write(statement, scope, Cost(edges=edges_in(statement)))
                case ast.NodeDeclaration(names):
                    self._write(statement, scope, Cost(nodes=len(names)))
                case ast.EdgeRun(tails):
                    self._write(statement, scope, Cost(edges=len(tails)))
                case ast.Remove() | ast.RandomRemove() | ast.SetStatement():
                    self._write(statement, scope, Cost(changes=1))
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

    def _declare(self, statement: ast.Param | ast.IndexDeclaration | ast.Let, scope: Scope) -> None:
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
        if namespace.use and namespace.use.alias:
            first = namespace.indices.setdefault(namespace.full_name(index.name), index)
            if first is not index:
                name = namespace.full_name(index.name)
                index.scope.clash(name, first.name.span, first.scope.namespace, index.name.span)

    def _write(self, statement: Contribution, scope: Scope, cost: Cost) -> None:
        self._spend(
            cost, scope.namespace.use.span if scope.namespace.use else statement.span, scope
        )
        self._steps.append(Step(statement, scope))

    def _spend(self, cost: Cost, span: Span, scope: Scope) -> None:
        self._spent = self._spent.plus(cost)
        try:
            self._spent.require_within_limits(span)
        except Error as error:
            raise _in_context(error, scope) from None

    def _loop(self, loop: ast.For, scope: Scope) -> None:
        if not loop.body.closed:
            self._leave_out(loop, scope)
            return
        try:
            self._spent = SizeCounter(self._spent).count([loop], scope)
        except Error as error:
            raise _in_context(error, scope) from None
        self._steps.append(Step(loop, scope))

    def _require(self, statement: ast.Require, scope: Scope) -> None:
        if not (asked := queries_in(statement.condition)):
            self.conditions.append(Condition(statement, scope))
            expressions.require(scope, statement)
        elif self._depth or scope.namespace.use or scope.namespace.is_pattern:
            message = "a requirement on answers must stand at the top level"
            hint = f"`{asked[0].name.text}` is no function, and a query is about the whole graph"
            scope.error("syntax", message, statement.span, hint)
        else:
            self.questions.append(statement)

    def _branch(self, statement: ast.If, scope: Scope) -> Task[None]:
        self.conditions.append(Condition(statement, scope))
        chosen = chosen_branch(scope, statement)
        if chosen is None:
            self._leave_out(statement, scope)
        else:
            yield self._statements(chosen, scope)

    def _block(self, statement: ast.Repeat | ast.Broken, scope: Scope) -> Task[None]:
        if isinstance(statement, ast.Broken) and not _is_broken_block(statement):
            self._leave_out(statement, scope)
            return
        assert statement.body
        if self._depth == limits.NESTING:
            raise _in_context(limits.too_deep("blocks", statement.span), scope)
        self._steps.append(Step(statement, scope))
        self._depth += 1
        yield self._statements(statement.body.statements, scope.inner())
        self._depth -= 1
        self._steps.append(Step(BlockEnd(statement.span), scope))

    def _use(self, use: ast.Use, scope: Scope) -> Task[None]:
        progress.step("writing components out")
        if self._measure_all and self._spent.uses + len(self._steps) > _WORTH_MEASURING:
            self._measure_all()
            self._measure_all = None
        outer = scope.namespace
        if outer.depth == limits.NESTED_USES:
            raise _in_context(too_many_nested_uses(use.span), scope)
        self._namespaces += 1
        namespace = Namespace(
            self._namespaces,
            prefix=f"{outer.prefix}{use.alias.text}." if use.alias else outer.prefix,
            use=use,
            outer=outer,
            depth=outer.depth + 1,
            indices=outer.indices,
        )
        inside = Scope(None, namespace, scope.recovery, scope.errors)
        if use.name.text == "read" and not scope.find(use.name):
            self._flat_part(use, scope, inside)
        elif component := self._entered(use, scope, inside):
            self._spend(Cost(uses=1), use.span, scope)
            yield self._statements(component.body.statements, inside)
        else:
            self._leave_out(use, scope)
        namespace.end = self._namespaces + 1

    def _entered(self, use: ast.Use, scope: Scope, inside: Scope) -> ast.Component | None:
        """The component, once its scope has the arguments. None after an error."""
        found = uses.find_component(scope, use.name)
        if not found or not found.component or not found.component.body.closed:
            return None
        inside.parent = found.scope
        if not uses.bind(use, found.component, scope, inside):
            return None
        is_faulty = any(given.is_faulty_argument for given in inside.names.values())
        if is_faulty and any(use.name.text == outer.name.text for outer in scope.namespace.uses()):
            return None  # The recursion might never end, and that would be no new mistake.
        return found.component

    def _flat_part(self, use: ast.Use, scope: Scope, inside: Scope) -> None:
        self.conditions.append(Condition(use, scope))
        if part := self._files.part(use, scope):
            flat = part.model.written
            size = Cost(len(flat.node_columns.names), len(flat.edge_columns.tails), uses=1)
            self._write(part, inside, size)
        else:
            self._leave_out(use, scope)

    def _leave_out(self, statement: ast.Statement, scope: Scope) -> None:
        """Skip a statement that has an error. The names that it may declare cause no more."""
        scope.recovery.excuse([statement], scope.namespace.prefix)
        words = statement.words if isinstance(statement, ast.Broken) else ()
        has_body = bool(ast.bodies(statement))
        self._steps.append(Step(ast.Broken(() if has_body else words, None, statement.span), scope))


def _is_broken_block(statement: ast.Broken) -> bool:
    """Whether what did not parse has a body that is best read as that of a `repeat`."""
    others = ("pattern", "component", "if", "elif", "else", "for", "def", "job")
    return statement.body is not None and not any(word in others for word in statement.words[:1])


def _in_context(error: Error, scope: Scope) -> Error:
    return type(error)(*map(scope.in_context, error.diagnostics))
