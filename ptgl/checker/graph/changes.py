"""Reading `remove`, `remove K of` and `set`: what each run of one selects, and its values.

They act on the finished graph, so they are only collected here. `finishing` carries them out.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import NamedTuple, assert_never

from ptgl.checker import expressions
from ptgl.checker.evaluation import plain_number
from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.graph.ends import End, Ends
from ptgl.checker.graph.searching import DeclaredNodes, is_search, read_search
from ptgl.checker.loops.rounds import Rounds
from ptgl.checker.scope import Scope
from ptgl.checker.steps import Step
from ptgl.exact import Weight, show
from ptgl.model.splitting.wiring import Pick, Subscripts
from ptgl.model.template import ROOT, Attribute
from ptgl.syntax import ast


class ChosenPart(NamedTuple):
    """Some instances of one node that a change selects."""

    pick: Pick
    enclosing: int
    """How many of the node's blocks are around the statement."""


class NewValues(NamedTuple):
    """What a `set` gives."""

    attributes: tuple[Attribute, ...]
    weight: Weight | None
    expression: str | None
    step: Step


class Draw(NamedTuple):
    """What a `remove K of` asks for."""

    how_many: int
    seed: int


class PendingChange(NamedTuple):
    """One run of a statement. A plain `remove` has no `values`."""

    statement: ast.Change
    tails: list[ChosenPart]
    heads: list[ChosenPart]
    values: NewValues | Draw | None
    rounds: Rounds
    position: int
    """Which of the `rounds` this run is."""

    def refuse(self, message: str, hint: str) -> None:
        scope = self.rounds.scope_at(self.position)
        scope.error(_code(self.statement), message, self.statement.span, hint)


class ChangeReader:
    def __init__(self, nesting: Nesting, ends: Ends, weights: expressions.WeightReader) -> None:
        self._ends, self._weights, self._nodes = ends, weights, DeclaredNodes(nesting)

    def read(self, statement: ast.Change, rounds: Rounds, block: int) -> list[PendingChange | None]:
        """The change in each round, or None after an error."""
        scope, errors_before = rounds.scope, len(rounds.scope.errors)
        reported: set[str] = set()
        tails, heads = (
            self._selected(items, statement, rounds, block, reported)
            for items in (statement.tails, statement.heads)
        )
        parts = [part for part in ast.parts(statement) if not is_selecting(part)]
        values: Sequence[NewValues | Draw | None]
        if isinstance(statement, ast.Remove):
            values = [None] * len(rounds)
        elif isinstance(statement, ast.SetStatement):
            values = rounds.each(parts, partial(self._new_values, statement))
        elif isinstance(statement, ast.RandomRemove):
            values = rounds.each(parts, partial(_draw, statement, block))
        else:
            assert_never(statement)
        changes: list[PendingChange | None] = []
        for position, (tail, head, own) in enumerate(zip(tails, heads, values, strict=True)):
            if tail is None or head is None or not (own or isinstance(statement, ast.Remove)):
                changes.append(None)
            else:
                changes.append(PendingChange(statement, tail, head, own, rounds, position))
        if isinstance(statement, ast.SetStatement) and len(scope.errors) > errors_before:
            scope.recovery.set_keys.update(each.key.text for each in statement.attributes)
        return changes

    def _selected(
        self,
        items: Sequence[ast.Selected],
        statement: ast.Change,
        rounds: Rounds,
        block: int,
        reported: set[str],
    ) -> Sequence[list[ChosenPart] | None]:
        """What a list selects in each round, or None where some item has an error."""
        found: list[Sequence[list[ChosenPart] | None]] = []
        for item in items:
            if isinstance(item, ast.Call):
                search = partial(self._searched, item, _code(statement), block)
                found.append(rounds.each([item], search))
            elif end := self._ends.resolve(item, rounds.scope_at(0), block, reported):
                picks = self._ends.picks(end, rounds)
                found.append([None if at is None else [_chosen(end, at)] for at in picks])
            else:
                found.append([None] * len(rounds))
        if len(found) < 2:
            return found[0] if found else [[]] * len(rounds)
        return [
            None if None in lists else list(chain.from_iterable(filter(None, lists)))
            for lists in zip(*found, strict=True)
        ]

    def _searched(
        self, call: ast.Call, code: str, block: int, scope: Scope
    ) -> list[ChosenPart] | None:
        if not is_search(call):
            hint = 'name nodes, as in `host[0]`, or search for them, as in `nodes(kind="host")`'
            scope.error(code, f"`{call.name.text}(...)` is not a selection", call.span, hint)
            return None
        if not (search := read_search(scope, call, code)):
            return None
        nodes = self._nodes.matching(search, scope.namespace)
        ends = (self._ends.whole(node, block) for node in nodes)
        return [_chosen(end, (None,) * len(end.indices)) for end in ends]

    def _new_values(self, statement: ast.SetStatement, scope: Scope) -> NewValues | None:
        weight = expression = None
        attributes = expressions.attributes(scope, statement.attributes)
        if statement.weight:
            if (weight := self._weights.read(scope, statement.weight)) is None:
                return None
            expression = expressions.as_written(statement.weight)
        elif not statement.attributes:
            scope.error("bad-set", "this sets nothing", statement.span, "give `[key=value]`")
            return None
        elif statement.arrow:
            expressions.warn_of_weight_attribute(statement.attributes, scope)
        return NewValues(attributes, weight, expression, Step(statement, scope))


def is_selecting(part: ast.Part) -> bool:
    """Whether a part of a statement says which instances it acts on, rather than giving a value."""
    return isinstance(part, ast.Subscripted) or is_search(part)


def _chosen(end: End, subscripts: Subscripts) -> ChosenPart:
    return ChosenPart(Pick(end.node, subscripts), end.enclosing)


def _code(statement: ast.Change) -> str:
    return "bad-set" if isinstance(statement, ast.SetStatement) else "bad-remove"


def _draw(statement: ast.RandomRemove, block: int, scope: Scope) -> Draw | None:
    if block != ROOT:
        message = "`remove K of` cannot stand inside a block, whose copies are all alike"
        hint = "at the top level, `for i in N < remove 1 of a[i] >` draws from each copy"
        scope.error("bad-remove", message, statement.span, hint)
        return None
    how_many, seed = plain_number(scope, statement.how_many, "a count"), _seed(statement, scope)
    if how_many is not None and (not isinstance(how_many, int) or how_many < 0):
        message = f"`remove K of` needs a whole number from 0, and this is {show(how_many)}"
        advice = "`floor(...)` rounds down" if isinstance(how_many, Fraction) else None
        scope.error("bad-count", message, statement.how_many.span, advice)
        return None
    return None if how_many is None or seed is None else Draw(how_many, seed)


def _seed(statement: ast.RandomRemove, scope: Scope) -> int | None:
    seed: Weight | None = 0
    for position, (key, value, span) in enumerate(statement.options):
        if key.text != "seed" or position or isinstance(value, ast.String):
            hint = "write it like `remove 3 of host [seed=7]`"
            scope.error("bad-remove", "`remove K of` takes only one number as `seed`", span, hint)
            return None
        seed = plain_number(scope, value, "a seed")
        if seed is not None and not isinstance(seed, int):
            message = f"a seed must be a whole number, and this is {show(seed)}"
            scope.error("bad-remove", message, value.span)
    return seed if isinstance(seed, int) else None
