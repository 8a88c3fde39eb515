"""Bounds on an expression, given bounds on the answers in it: interval arithmetic in fractions.

If `alltoall(h)` is proved to lie in [99, 100], then

    alltoall(h)*2 - 8     lies in [190, 192]
    alltoall(h) >= 95     lies in [1, 1], so it is proved
    alltoall(h) >= 100    lies in [0, 1], so it is open

Nothing here reports an error. What has no value, or none that can be bounded, lies anywhere.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import product
from math import floor
from typing import NamedTuple

from ptgl.checker import arithmetic
from ptgl.checker.references import is_arithmetic
from ptgl.diagnostics import Error, Span
from ptgl.exact import INF, Rational, Weight, simplest
from ptgl.syntax import ast


class Enclosure(NamedTuple):
    lower: Weight
    upper: Weight
    is_condition: bool = False
    """Whether it is 0 or 1, and nothing between them."""

    @classmethod
    def around(cls, values: Iterable[Weight]) -> Enclosure:
        listed = list(values)
        return cls(min(listed), max(listed))

    @property
    def ends(self) -> tuple[Weight, Weight]:
        return self.lower, self.upper

    @property
    def is_exact(self) -> bool:
        return self.lower == self.upper

    @property
    def has_zero(self) -> bool:
        return self.lower <= 0 <= self.upper

    @property
    def truth(self) -> bool | None:
        """As a condition: true unless it is 0, or None if that is open."""
        return None if self.has_zero and not self.is_exact else not self.has_zero


ANYWHERE = Enclosure(-INF, INF)
_TRUTHS = {True: Enclosure(1, 1, True), False: Enclosure(0, 0, True), None: Enclosure(0, 1, True)}


def enclose(expression: ast.Expression, leaf: Callable[[ast.Expression], Enclosure]) -> Enclosure:
    """`leaf` gives the bounds on a number, a name or a query."""
    stack: list[Enclosure] = []
    for part in ast.postorder(expression, is_arithmetic):
        assert isinstance(part, ast.Expression)
        is_opaque = isinstance(part, ast.Call) and not is_arithmetic(part)
        if is_opaque or not ast.operands(part):
            stack.append(leaf(part))
            continue
        first = len(stack) - len(ast.operands(part))
        try:
            stack[first:] = [_combined(part, stack[first:])]
        except Error:
            stack[first:] = [ANYWHERE]
    return stack[0]


def _combined(part: ast.Expression, operands: Sequence[Enclosure]) -> Enclosure:
    match part:
        case ast.Signed("not"):
            truth = operands[0].truth
            return _TRUTHS[None if truth is None else not truth]
        case ast.Signed(sign):
            return _apply(Enclosure(0, 0), sign, operands[0], part.span)
        case ast.Call(name):
            return _function(name.text, operands, part.span)
        case ast.Operation(_, ("and" | "or" as word, *_)):
            return reduce(_either if word == "or" else _both, operands)
        case ast.Operation(_, signs) if signs[0] in arithmetic.COMPARISONS:
            truths = set(map(_compare, operands, signs, operands[1:]))
            return _TRUTHS[False if False in truths else None if None in truths else True]
        case ast.Operation(_, signs):
            result = operands[0]
            for sign, operand in zip(signs, operands[1:], strict=True):
                result = _apply(result, sign, operand, part.span)
            return result
    return operands[0]  # Parentheses.


def _both(left: Enclosure, right: Enclosure) -> Enclosure:
    """As in Python, `a and b` is 0 if `a` is, and otherwise `b`."""
    if left.truth is None:
        return Enclosure.around((0, *right.ends))._replace(is_condition=right.is_condition)
    return right if left.truth else left


def _either(left: Enclosure, right: Enclosure) -> Enclosure:
    """`a or b` is `b` if `a` is 0, and otherwise `a`."""
    if left.truth is not None:
        return left if left.truth else right
    if left.is_condition:  # Only its 1 can be the value.
        return Enclosure.around((1, *right.ends))._replace(is_condition=right.is_condition)
    return Enclosure.around((*left.ends, *right.ends))


def _compare(left: Enclosure, sign: str, right: Enclosure) -> bool | None:
    """Whether a comparison holds for all values within the bounds, or for none."""
    if sign in ("==", "!="):
        if left.upper < right.lower or right.upper < left.lower:
            return sign == "!="
        return sign == "==" if left.is_exact and right.is_exact else None
    holds = {arithmetic.COMPARISONS[sign](*corner) for corner in product(left.ends, right.ends)}
    return holds.pop() if len(holds) == 1 else None


def _apply(left: Enclosure, sign: str, right: Enclosure, span: Span) -> Enclosure:
    """Between its poles and jumps an operator is monotone, so its extremes are at the corners."""
    lefts, rights = _finite(left), _finite(right)
    if not lefts or not rights or (sign in "/%" and right.has_zero):
        return ANYWHERE
    if sign == "^":
        if not right.is_exact:
            return ANYWHERE
        lefts += [0] * left.has_zero  # An even power turns there, and a negative one is an error.
    corners = list(product(lefts, rights))
    if sign == "%" and len({floor(arithmetic.apply(a, "/", b, span)) for a, b in corners}) > 1:
        return Enclosure.around((0, *right.ends))
    return Enclosure.around(simplest(arithmetic.apply(a, sign, b, span)) for a, b in corners)


def _function(name: str, arguments: Sequence[Enclosure], span: Span) -> Enclosure:
    is_monotone = name in ("floor", "ceil", "abs", "min", "max")  # `abs` is on each side of 0.
    if not is_monotone and not all(argument.is_exact for argument in arguments):
        return ANYWHERE
    ends = [
        arithmetic.magnitude(arithmetic.call(name, side, span))
        for side in zip(*(argument.ends for argument in arguments), strict=True)
    ]
    return Enclosure.around([*ends, 0] if name == "abs" and arguments[0].has_zero else ends)


def _finite(bounds: Enclosure) -> list[Rational]:
    """Both ends, or nothing if one is infinite: the language has no arithmetic on `inf`."""
    ends = [end for end in bounds.ends if not isinstance(end, float)]
    return ends if len(ends) == 2 else []
