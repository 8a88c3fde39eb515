"""How much some statements will write out, counted beforehand so that a refusal is quick.

A loop of 10^18 steps, or a component that halves a range 40 times, must be refused without being
carried out. The counter goes through the statements as the checker will, but makes nothing, and:

- It works out only the names that conditions, ranges and arguments depend on. If no such name
  depends on a loop's variable, then one of its rounds stands for all.
- It takes many rounds at a time, and likewise many uses of the same component.

Whatever an error hides is not counted, so the count is never too high.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, assert_never, cast

from ptgl import limits, progress
from ptgl.checker import tasks, uses
from ptgl.checker.evaluation import value_of
from ptgl.checker.loops import batches
from ptgl.checker.loops.branches import NotIf, walk_body, with_let
from ptgl.checker.loops.budget import ProgramSize, governing_names, too_many_nested_uses
from ptgl.checker.loops.column_arithmetic import filled, joined
from ptgl.checker.loops.rounds import Rounds, Series
from ptgl.checker.loops.variables import InnerRounds
from ptgl.checker.references import queries_in
from ptgl.checker.scope import Scope
from ptgl.checker.tasks import Task
from ptgl.diagnostics import Diagnostic, Span
from ptgl.model import columns
from ptgl.model.columns import Column
from ptgl.syntax import ast

_BATCH = 65_536
_FAILED_BATCHES = 3
"""After errors in so many batches counting stops, since the checker will not get far either."""


@dataclass
class _Context:
    """What is known of the batch in hand."""

    governing: set[str]
    """The names whose values must be worked out."""
    copies: Column
    """For each row, how many rounds it stands for."""
    span: Span | None
    """The outermost loop, or else the use, at which a limit is reported."""
    in_loop: bool = False
    with_steps: set[int] = field(default_factory=set)
    """The rows that have had a round of an inner loop."""

    def times(self, rounds: Rounds) -> int:
        """How many rounds of the program some rounds of the batch stand for."""
        return columns.column_sum(columns.take(self.copies, rounds.rows))


class _Uses(NamedTuple):
    """Some uses of one component, as rounds whose names are its arguments."""

    component: ast.Component
    span: Span
    rounds: Rounds


class SizeCounter:
    def __init__(self, size: ProgramSize | None = None) -> None:
        """What is counted is added to `size`."""
        self._size = size or ProgramSize()
        self._errors: list[Diagnostic] = []
        self._failed_batches = 0
        self._governing: dict[int, set[str]] = {}
        self._waiting: dict[tuple[object, ...], list[_Uses]] = defaultdict(list)
        """The uses that are yet to be entered, by their component and their kinds of argument."""

    def count(self, statements: Sequence[ast.Statement], scope: Scope) -> ProgramSize:
        """The size after some statements. A `limit` error is raised as soon as it is sure."""
        silent = Scope(scope, scope.namespace, errors=self._errors, position=scope.position)
        context = _Context(governing_names(statements), [1], None)
        tasks.run(self._body(statements, Rounds(silent), context))
        # The uses are entered depth first, a batch at a time, so that few are ever waiting.
        levels = [(1, self._gathered())]
        while levels and self._may_go_on():
            depth, waiting = levels[-1]
            entered = 0
            while waiting and entered < _BATCH:
                entered += len(waiting[-1].rounds)
                self._enter(waiting.pop(), depth)
            if not waiting:
                levels.pop()
            if self._waiting:
                levels.append((depth + 1, self._gathered()))
        return self._size

    def _enter(self, alike: _Uses, depth: int) -> None:
        component, span, rounds = alike
        if depth > limits.NESTED_USES:
            raise too_many_nested_uses(span)
        copies = cast(Column, filled(1, len(rounds)))
        context = _Context(self._governing_in(component), copies, span)
        tasks.run(self._body(component.body.statements, rounds, context))

    def _may_go_on(self) -> bool:
        progress.step("measuring the program")
        progress.check()
        self._failed_batches += bool(self._errors)
        self._errors.clear()
        return self._failed_batches < _FAILED_BATCHES

    def _body(
        self, statements: Sequence[ast.Statement], rounds: Rounds, context: _Context
    ) -> Task[list[Rounds]]:
        return walk_body(statements, rounds, partial(self._statement, context))

    def _statement(
        self, context: _Context, statement: NotIf, rounds: Rounds
    ) -> Task[Rounds | None]:
        match statement:
            case (
                ast.NodeDeclaration()
                | ast.EdgeStatement()
                | ast.EdgeRun()
                | ast.Remove()
                | ast.RandomRemove()
                | ast.SetStatement()
            ):
                self._size.add(statement, context.times(rounds))
                self._size.require_within_limits(context.span or statement.span)
            case ast.Let(name) if name.text in context.governing:
                return with_let(rounds, statement)
            case ast.IndexDeclaration(names, count):
                for name in names:
                    if name.text in context.governing and not rounds.scope.find(name):
                        counts = batches.values(rounds, count)
                        rounds = rounds.declare(Series("index", name, counts))
            case ast.Require(condition) if not context.in_loop and not queries_in(condition):
                met, _ = batches.decide(rounds, condition)
                return rounds.only(met) if met else None
            case ast.For():
                yield self._loop(statement, 0, rounds, context)
            case ast.Repeat(_, body) if not context.in_loop:
                yield self._body(body.statements, rounds, context)
            case ast.Use() if not context.in_loop:
                self._use(statement, rounds, context)
            case ast.Let() | ast.Require() | ast.Repeat() | ast.Use() | ast.Broken():
                pass
            case ast.Param() | ast.Import() | ast.Query():
                pass
            case ast.Pattern() | ast.Component() | ast.JobDeclaration():
                pass  # Their bodies are not part of these statements' graph.
            case _:
                assert_never(statement)
        return rounds

    def _loop(self, loop: ast.For, level: int, outer: Rounds, context: _Context) -> Task[None]:
        """A step is a round of an innermost variable, or a round that has no step inside it."""
        header = loop.span._replace(end=loop.body.span.start + 1)
        span = context.span if context.in_loop and context.span else header
        inner = InnerRounds(outer, loop.variables[level])
        if not (with_rounds := columns.nonzero(inner.lengths)):
            return
        copies = columns.combine(
            operator.mul, inner.lengths, columns.take(context.copies, outer.rows)
        )
        steps = columns.column_sum(copies)
        if context.in_loop:  # These rounds were counted as steps, and now those in them are.
            rows = set(columns.take(outer.rows, with_rounds)) - context.with_steps
            steps -= sum(map(context.copies.__getitem__, rows))
            context.with_steps |= rows
        self._size.loop_steps += steps
        self._size.require_within_limits(span)

        parts: Iterable[tuple[Column, Rounds]]
        if loop.variables[level].name.text in context.governing:
            parts = ((columns.take(context.copies, rows), r) for rows, r in inner.batches(_BATCH))
        else:  # The variable makes no difference, so one round stands for all.
            parts = [(columns.take(copies, with_rounds), outer.only(with_rounds).renumbered())]
        for own_copies, rounds in parts:
            own = _Context(context.governing, own_copies, span, in_loop=True)
            if level + 1 < len(loop.variables):
                yield self._loop(loop, level + 1, rounds, own)
            else:
                yield self._body(loop.body.statements, rounds, own)
            if not self._may_go_on():
                return

    def _use(self, use: ast.Use, rounds: Rounds, context: _Context) -> None:
        """Count some uses, and put them aside to be entered together with others."""
        scope = rounds.scope_at(0)
        found = scope.find(use.name)
        if not found or not (component := found.component):
            return
        if (given := uses.arguments_of(use, component, scope)) is None:
            return
        self._size.uses += context.times(rounds)
        self._size.require_within_limits(context.span or use.span)
        inside = Rounds(Scope(found.scope, errors=self._errors), range(len(rounds)))
        for name, default, _ in component.parameters:
            if name.text in self._governing_in(component):
                caller = rounds if name.text in given else inside
                value = given.get(name.text, default)
                assert value
                inside = _with_argument(inside, name, value, caller)
        kinds = [(name, series.kind) for name, series in inside.names.items()]
        key = found, *inside.scope.names.items(), *kinds
        self._waiting[key].append(_Uses(component, use.span, inside))

    def _gathered(self) -> list[_Uses]:
        """The uses that were put aside, with those that are alike joined into batches."""
        gathered: list[_Uses] = []
        for alike in self._waiting.values():
            size = sum(len(each.rounds) for each in alike)
            if size > 2 * _BATCH:
                gathered += alike
                continue
            first, names = alike[0].rounds, {}
            for name, series in first.names.items():
                parts = [each.rounds.names[name].values for each in alike]
                names[name] = series._replace(values=joined(parts))
            gathered.append(alike[0]._replace(rounds=Rounds(first.scope, range(size), names)))
        self._waiting.clear()
        return gathered

    def _governing_in(self, component: ast.Component) -> set[str]:
        if id(component) not in self._governing:
            self._governing[id(component)] = governing_names(component.body.statements, component)
        return self._governing[id(component)]


def _with_argument(inside: Rounds, name: ast.Name, value: ast.Expression, caller: Rounds) -> Rounds:
    """Some uses of a component with one more parameter, whose value is read in `caller`."""
    passed = caller.scope_at(0).find(value) if isinstance(value, ast.Name) else None
    if passed and passed.component:
        inside.scope.names[name.text] = passed
        return inside
    if passed and passed.kind == "index":
        varying = caller.names.get(cast(ast.Name, value).text)
        counts = varying.values if varying else filled(value_of(passed), len(inside))
        return inside.declare(Series("index", name, counts))
    return inside.declare(Series("argument", name, batches.values(caller, value)))
