"""Running `for` loops, a batch of rounds at a time.

Each statement of a body is carried out for all rounds of a batch before the next statement is.
What the statements make is then sorted back into the order of the rounds, so that the result is
that of running the loop in the usual way.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Generic, TypeVar, assert_never

from ptgl import progress
from ptgl.checker import expressions, tasks
from ptgl.checker.loops import batches
from ptgl.checker.loops.branches import NotIf, walk_body, with_let
from ptgl.checker.loops.counting import SizeCounter
from ptgl.checker.loops.rounds import Rounds
from ptgl.checker.loops.variables import InnerRounds
from ptgl.checker.scope import Scope
from ptgl.checker.tasks import Task
from ptgl.model import columns
from ptgl.model.columns import Column
from ptgl.syntax import ast

_Item = TypeVar("_Item")
Action = ast.EdgeStatement | ast.Change | ast.Query
"""A statement in a loop that makes something. Only a job's body has the form of a query."""

_OutsideLoops = (
    ast.Param
    | ast.IndexDeclaration
    | ast.NodeDeclaration
    | ast.EdgeRun
    | ast.Use
    | ast.Import
    | ast.Repeat
    | ast.Pattern
    | ast.Component
    | ast.JobDeclaration
)

_BATCH = 16_384
_FAILED_BATCHES = 3
"""A loop in which so many batches have had errors is not run to its end."""


class _Output(Generic[_Item]):
    """What the statements have made in one batch: for each, some rows and an item for each row."""

    def __init__(self) -> None:
        self.parts: list[tuple[Column, Sequence[_Item]]] = []

    def in_order(self) -> tuple[Column, Sequence[_Item]]:
        """All rows and their items, sorted by row."""
        if len(self.parts) == 1:
            return self.parts[0]
        rows = list(chain.from_iterable(rows for rows, _ in self.parts))
        items = list(chain.from_iterable(items for _, items in self.parts))
        order = sorted(range(len(rows)), key=rows.__getitem__)  # Within a row, it is kept.
        return list(map(rows.__getitem__, order)), list(map(items.__getitem__, order))


class LoopRunner(Generic[_Item]):
    """Runs loops, and leaves it to its user what the statements in them make."""

    def __init__(self, act: Callable[[Action, Rounds], Iterable[Sequence[_Item]]]) -> None:
        """`act` carries out one statement, and gives sequences with an item for every round."""
        self._act = act
        self._unmet: dict[ast.Require, Scope] = {}
        self.is_complete = True
        """False once an error has kept some statement from being run."""

    def run(self, statements: Sequence[ast.Statement], scope: Scope) -> Sequence[_Item]:
        """The items that some statements make, in the order of the text and of the rounds."""
        output, known = _Output[_Item](), len(scope.errors)
        tasks.run(self._body(statements, Rounds(scope), output))
        # A failed requirement makes its names unknown, which must wait for the rounds that met it.
        for requirement, failing in self._unmet.items():
            expressions.require(failing, requirement)
        self._unmet.clear()
        # A mistake comes up in round after round, and only its first report is kept.
        first = {(error.code, error.span): error for error in reversed(scope.errors[known:])}
        scope.errors[known:] = reversed(first.values())
        return output.in_order()[1]

    def _loop(self, loop: ast.For, level: int, outer: Rounds, output: _Output[_Item]) -> Task[None]:
        """Run a loop from the variable at position `level` of its header inwards."""
        inner, errors = InnerRounds(outer, loop.variables[level]), outer.scope.errors
        self.is_complete &= inner.is_complete
        rows, items, failed = list[int](), list[_Item](), 0
        for outer_rows, rounds in inner.batches(_BATCH):
            progress.step("writing loops out")
            progress.check()
            own, known = _Output[_Item](), len(errors)
            if level + 1 < len(loop.variables):
                yield self._loop(loop, level + 1, rounds, own)
            else:
                yield self._body(loop.body.statements, rounds, own)
            own_rows, own_items = own.in_order()
            rows += columns.take(outer_rows, own_rows)
            items += own_items
            failed += len(errors) > known
            if failed == _FAILED_BATCHES:
                self.is_complete = False
                break
        output.parts.append((rows, items))

    def _body(
        self, statements: Sequence[ast.Statement], rounds: Rounds, output: _Output[_Item]
    ) -> Task[None]:
        finished = yield walk_body(statements, rounds, partial(self._statement, output))
        self.is_complete &= sum(map(len, finished)) == len(rounds)

    def _statement(
        self, output: _Output[_Item], statement: NotIf, rounds: Rounds
    ) -> Task[Rounds | None]:
        if isinstance(statement, Action):
            output.parts += ((rounds.rows, items) for items in self._act(statement, rounds))
        elif isinstance(statement, ast.Let):
            return with_let(rounds, statement)
        elif isinstance(statement, ast.For):
            yield self._loop(statement, 0, rounds, output)
        elif isinstance(statement, ast.Require):
            return self._meeting(statement, rounds)
        elif isinstance(statement, ast.Broken | _OutsideLoops):
            pass  # The parser, or the rules of placement, have reported it.
        else:
            assert_never(statement)
        return rounds

    def _meeting(self, statement: ast.Require, rounds: Rounds) -> Rounds | None:
        """The rounds in which a requirement holds. The first in which it does not is noted."""
        met, unmet = batches.decide(rounds, statement.condition)
        if len(met) < len(rounds):
            self._unmet.setdefault(statement, rounds.scope_at(unmet[0] if unmet else 0))
        return rounds.only(met) if met else None


def written_out(statements: Sequence[ast.Statement], scope: Scope) -> list[tuple[ast.Query, Scope]]:
    """The statements of a job's body in their order, each with the scope of its round.

    Too many are a `limit` error, which is raised.
    """

    def act(statement: Action, rounds: Rounds) -> Iterable[list[tuple[ast.Query, Scope]]]:
        if isinstance(statement, ast.Query):
            positions = progress.paced(range(len(rounds)))
            yield [(statement, rounds.scope_at(position)) for position in positions]

    SizeCounter().count(statements, scope)
    return list(LoopRunner(act).run(statements, scope))
