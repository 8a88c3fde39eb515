"""`let` and `if` in a batch of rounds, and the choice of a branch outside loops."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ptgl.checker.evaluation import evaluate
from ptgl.checker.loops import batches
from ptgl.checker.loops.rounds import Rounds, Series
from ptgl.checker.scope import Scope
from ptgl.syntax import ast


def chosen_branch(scope: Scope, statement: ast.If) -> tuple[ast.Statement, ...] | None:
    """The statements that stand in the place of an `if`; None if an error hides which."""
    for condition, body, _ in statement.branches:
        holds = evaluate(scope, condition) if condition else 1
        if holds is None or not body.closed:
            return None
        if holds:
            return body.statements
    return ()


def divided(rounds: Rounds, statement: ast.If) -> Iterator[tuple[Rounds, Sequence[ast.Statement]]]:
    """The rounds that take each branch, or none, with its statements.

    A round is left out if an error hides which branch it takes.
    """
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


def rejoined(whole: Rounds, parts: list[Rounds]) -> list[Rounds]:
    """The batches that go on after an `if`: one, unless a branch declared a name or lost rounds."""
    is_unchanged = sum(map(len, parts)) == len(whole)
    is_unchanged &= all(len(part.names) == len(whole.names) for part in parts)
    return [whole] if is_unchanged else parts


def with_let(rounds: Rounds, statement: ast.Let) -> Rounds:
    name, expression, _ = statement
    return rounds.declare(Series("let", name, batches.values(rounds, expression), expression))
