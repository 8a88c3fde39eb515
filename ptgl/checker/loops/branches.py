"""Taking a batch of rounds through a body, where `if` may divide it and `let` adds a name."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from ptgl import progress
from ptgl.checker.loops import batches
from ptgl.checker.loops.rounds import Rounds, Series
from ptgl.checker.tasks import Task
from ptgl.syntax import ast

NotIf = (
    ast.Simple
    | ast.Repeat
    | ast.Pattern
    | ast.Component
    | ast.JobDeclaration
    | ast.For
    | ast.Broken
)
Visitor = Callable[[NotIf, Rounds], Task[Rounds | None]]
"""Carries a statement out for some rounds, and returns those that go on, if any do."""


def walk_body(
    statements: Sequence[ast.Statement], rounds: Rounds, visit: Visitor
) -> Task[list[Rounds]]:
    """Visit each statement with the rounds that reach it, and return those that reach the end.

    A round is lost if the visitor drops it, or if an error hides which branch it takes.
    """
    running = [rounds]
    for statement in statements:
        before, running = running, []
        for batch in before:
            progress.step()
            if isinstance(statement, ast.If):
                parts: list[Rounds] = []
                for part, branch in _divided(batch, statement):
                    parts += yield walk_body(branch, part, visit)
                running += _rejoined(batch, parts)
            elif going_on := (yield visit(statement, batch)):
                running.append(going_on)
    return running


def _divided(rounds: Rounds, statement: ast.If) -> Iterator[tuple[Rounds, Sequence[ast.Statement]]]:
    """The rounds that take each branch, with its statements, and last those that take none."""
    for condition, body, _ in statement.branches:
        taking, others = (
            batches.decide(rounds, condition) if condition else (range(len(rounds)), ())
        )
        if not body.closed:
            return
        if taking:
            yield rounds.only(taking), body.statements
        if not others:
            return
        rounds = rounds.only(others)
    yield rounds, ()


def _rejoined(whole: Rounds, parts: list[Rounds]) -> list[Rounds]:
    """The batches that go on after an `if`: one, unless a branch declared a name or lost rounds."""
    is_unchanged = sum(map(len, parts)) == len(whole)
    is_unchanged &= all(len(part.names) == len(whole.names) for part in parts)
    return [whole] if is_unchanged else parts


def with_let(rounds: Rounds, statement: ast.Let) -> Rounds:
    """The rounds with one more name, which has its value in each."""
    name, expression, _ = statement
    return rounds.declare(Series("let", name, batches.values(rounds, expression), expression))
