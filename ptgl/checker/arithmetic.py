"""What the operators and functions of the language do to exact numbers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ptgl import limits
from ptgl.diagnostics import Error, Span
from ptgl.exact import Rational, Weight, fits, show, simplest, too_many_digits

COMPARISONS: dict[str, Callable[[Weight, Weight], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


_WHOLE: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "%": operator.mod,
}
_SHORT = 2**60


class Function(NamedTuple):
    compute: Callable[..., Any]
    arity: int | None
    """None is two or more."""
    usage: str


FUNCTIONS = {
    "floor": Function(math.floor, 1, "floor(n/2)"),
    "ceil": Function(math.ceil, 1, "ceil(n/2)"),
    "abs": Function(abs, 1, "abs(i - j)"),
    "min": Function(min, None, "min(a, b)"),
    "max": Function(max, None, "max(a, b)"),
    "xor": Function(operator.xor, 2, "xor(row, 4)"),
    "len": Function(lambda count: count, 1, "len(i)"),  # It is handed the index's count.
}


def combine(
    operands: Sequence[Weight], operators: Sequence[str], span: Span, bounded: bool = True
) -> Rational:
    """Arithmetic from left to right. A `bounded` value must be short enough for a program."""
    result = _finite(operands[0], span)
    for position, sign in enumerate(operators, 1):
        operand = operands[position]
        if type(result) is int is type(operand) and sign in _WHOLE and operand:
            result = _WHOLE[sign](result, operand)  # A loop does little else, so it is kept short.
            if -_SHORT < result < _SHORT:
                continue
        else:
            result = simplest(apply(result, sign, _finite(operand, span), span))
        if bounded and not fits(result):
            raise too_many_digits(span)
    return result


def apply(left: Rational, sign: str, right: Rational, span: Span) -> Rational:
    if sign in "+-":
        return left + right if sign == "+" else left - right
    if sign == "*":
        return left * right
    if (sign in "/%" and right == 0) or (sign == "^" and left == 0 and right < 0):
        raise Error.of("bad-expression", "division by zero", span)
    if sign == "/":
        return Fraction(left, right)
    if sign == "%":
        return left % right
    if not isinstance(right, int):
        message = f"an exponent must be a whole number, and this is {show(right)}"
        raise Error.of("bad-expression", message, span, "a root is not exact in general")
    bits = max(abs(left.numerator), left.denominator).bit_length() - 1
    if bits * abs(right) > 4 * limits.DIGITS:  # A digit takes less than 4 bits.
        raise too_many_digits(span)
    power: Rational = left**right if right >= 0 else Fraction(left) ** right
    return power


def call(name: str, arguments: Sequence[Weight], span: Span) -> Weight:
    """`min` and `max` only compare, so they take `inf` as well."""
    if name not in ("min", "max"):
        for argument in arguments:
            _finite(argument, span)
    if name == "xor":
        for argument in arguments:
            if not isinstance(argument, int) or argument < 0:
                message = f"`xor` takes whole numbers from 0, and this has {show(argument)}"
                raise Error.of("bad-expression", message, span)
    value: Weight = FUNCTIONS[name].compute(*arguments)
    return value


def _finite(value: Weight, span: Span) -> Rational:
    if isinstance(value, float):
        hint = "`inf` can only be a whole weight or the value of a parameter"
        raise Error.of("bad-expression", "there is no arithmetic on `inf`", span, hint)
    return value
