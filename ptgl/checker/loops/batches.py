"""The value of an expression in all rounds of a batch, worked out a column at a time.

This is only a faster way to what `evaluation` gives, and it words no error. If anything is amiss in
any round, the batch is evaluated again one round at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import cast

from ptgl.checker.arithmetic import COMPARISONS, Value
from ptgl.checker.evaluation import compute
from ptgl.checker.loops import column_arithmetic
from ptgl.checker.loops.column_arithmetic import (
    combine,
    compare,
    filled,
    has_zero,
    packed,
    truths,
    whole,
)
from ptgl.checker.loops.rounds import Rounds, Values
from ptgl.checker.references import is_arithmetic, len_argument
from ptgl.diagnostics import Error, Undecided
from ptgl.model import columns
from ptgl.model.columns import Column
from ptgl.syntax import ast

_DEEPEST = 50
"""A deeper expression is left to `evaluation`, which does not recurse."""
_WORTH_A_COLUMN = 3
"""Fewer rounds are evaluated sooner one at a time."""

_Known = Sequence[Value]
"""A value for each round, none of them at fault."""


class _NotAtOnce(Exception):
    """The expression must be evaluated one round at a time."""


def values(rounds: Rounds, expression: ast.Expression) -> Values:
    """The value in each round, or None where an error is reported."""
    found = attempt(rounds, expression) if len(rounds) >= _WORTH_A_COLUMN else None
    return found or packed(rounds.each([expression], partial(compute, expression=expression)))


def whole_numbers(rounds: Rounds, expression: ast.Expression) -> Column | None:
    """The value in each round, if all are plain whole numbers. No error is reported."""
    found = attempt(rounds, expression)
    return whole(found) if found else None


def decide(rounds: Rounds, condition: ast.Expression) -> tuple[Column, Column]:
    """The positions of the rounds in which a condition is true, and of those where it is false."""
    return truths(values(rounds, condition))


def attempt(rounds: Rounds, expression: ast.Expression) -> _Known | None:
    """The value in each round, or None if some round may have an error, which is not reported."""
    try:
        return _column(rounds, expression, 0)
    except Undecided:
        raise
    except (Error, _NotAtOnce):
        return None


def _column(rounds: Rounds, expression: ast.Expression, depth: int) -> _Known:
    """The value in each round. Where that cannot be had, it raises `_NotAtOnce` or an `Error`."""
    name = len_argument(expression) if isinstance(expression, ast.Call) else expression
    if isinstance(name, ast.Name) and (series := rounds.names.get(name.text)):
        is_misused = (series.kind == "index") != isinstance(expression, ast.Call)
        if is_misused or (isinstance(series.values, list) and None in series.values):
            raise _NotAtOnce
        return cast(_Known, series.values)
    if not rounds.varying([expression]):
        if (value := compute(rounds.scope.aside(), expression)) is None:
            raise _NotAtOnce
        return cast(_Known, filled(value, len(rounds)))
    if depth == _DEEPEST:
        raise _NotAtOnce
    inner, span = partial(_column, rounds, depth=depth + 1), expression.span
    match expression:
        case ast.Parenthesised(only):
            return inner(only)
        case ast.Signed("not", only):
            return compare(inner(only), "==", _zeros(rounds), span)
        case ast.Signed(sign, only):
            return combine(_zeros(rounds), sign, inner(only), span)
        case ast.Operation(_, signs) if signs[0] in ("and", "or") or signs[0] in COMPARISONS:
            return _condition(rounds, expression, depth + 1)
        case ast.Operation(operands, signs):
            result = inner(operands[0])
            for sign, operand in zip(signs, operands[1:], strict=True):
                result = combine(result, sign, inner(operand), span)
            return result
        case ast.Call() if is_arithmetic(expression):
            return _called(expression, inner)
    raise _NotAtOnce


def _zeros(rounds: Rounds) -> _Known:
    return cast(_Known, filled(0, len(rounds)))


def _condition(rounds: Rounds, condition: ast.Operation, depth: int) -> _Known:
    """Each operand is read only in the rounds that those before it have left undecided."""
    terms = list(_terms(condition))
    if len(terms) == 1:
        left, right = (_column(rounds, side, depth) for side in condition.operands)
        return compare(left, condition.operators[0], right, condition.span)
    latest = _column(rounds, terms[0], depth)
    result, undecided = list(latest), cast(Column, range(len(rounds)))
    for term in terms[1:]:
        true, false = truths(latest)
        still = false if condition.operators[0] == "or" else true
        if not still:
            break
        undecided, rounds = columns.take(undecided, still), rounds.only(still)
        latest = _column(rounds, term, depth)
        for position, value in zip(undecided, latest, strict=True):
            result[position] = value
    return result


def _terms(condition: ast.Operation) -> Iterator[ast.Expression]:
    """The operands of `and` or `or`. The chain `a < b < c` is `a < b and b < c`."""
    if condition.operators[0] not in COMPARISONS:
        return iter(condition.operands)
    links = enumerate(condition.operators)
    return (
        ast.Operation(condition.operands[k : k + 2], (sign,), condition.span) for k, sign in links
    )


def _called(call: ast.Call, inner: Callable[[ast.Expression], _Known]) -> _Known:
    """A function's value in each round. `inner` gives that of an argument."""
    name, operands = call.name.text, cast("Sequence[ast.Expression]", ast.operands(call))
    last = operands[-1]
    if name in ("floor", "ceil") and isinstance(last, ast.Operation) and last.operators[-1] == "/":
        # The quotient is rounded as it is taken, so that no fractions are made.
        rest = ast.Operation(last.operands[:-1], last.operators[:-1], last.span)
        top, bottom = inner(rest if rest.operators else last.operands[0]), inner(last.operands[-1])
        if (dividends := whole(top)) and (divisors := whole(bottom)) and not has_zero(divisors):
            return column_arithmetic.rounded_quotients(name, dividends, divisors)
        return column_arithmetic.call(name, [combine(top, "/", bottom, last.span)], call.span)
    return column_arithmetic.call(name, list(map(inner, operands)), call.span)
