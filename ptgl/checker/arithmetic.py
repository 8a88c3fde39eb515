"""What the operators and functions of the language do to exact numbers and their dimensions."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ptgl import limits
from ptgl.diagnostics import Error, Span
from ptgl.exact import Rational, Weight, fits, show, simplest, too_many_digits
from ptgl.model.shuffling import shuffle
from ptgl.units import PLAIN, Dimension, Measure, common_dimension

Value = Weight | Measure
"""What an expression comes to. Only a number that has a dimension is a `Measure`."""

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
"""A whole number below this is far from the limit on digits."""
_DIVIDE_IT = "a quotient of two like numbers has none, as in `size/(1 GB)`"
_VERBS = {"+": "add", "-": "subtract", "%": "take the remainder of"}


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
    "shuffle": Function(shuffle, 3, "shuffle(i, n, seed)"),
    "len": Function(lambda count: count, 1, "len(i)"),  # It is handed the index's count.
}


def magnitude(value: Value) -> Weight:
    """The number alone, which is in the standard unit of its dimension."""
    return value.value if isinstance(value, Measure) else value


def dimension_of(value: Value) -> Dimension:
    return value.dimension if isinstance(value, Measure) else PLAIN


def with_dimension(number: Weight, dimension: Dimension) -> Value:
    return Measure(number, dimension) if dimension else number


def combine(
    operands: Sequence[Value], operators: Sequence[str], span: Span, bounded: bool = True
) -> Value:
    """Arithmetic from left to right. A `bounded` value must be short enough for a program."""
    result, dimension = _finite(operands[0], span), dimension_of(operands[0])
    for position, sign in enumerate(operators, 1):
        operand = operands[position]
        if type(result) is int is type(operand) and sign in _WHOLE and operand:
            result = _WHOLE[sign](result, operand)  # Most arithmetic is this simple.
            if -_SHORT < result < _SHORT:
                continue
        else:
            if dimension or isinstance(operand, Measure):
                dimension = combined_dimension(dimension, sign, operand, span)
            result = simplest(apply(result, sign, _finite(operand, span), span))
        if bounded and not fits(result):
            raise too_many_digits(span)
    return with_dimension(result, dimension)


def combined_dimension(left: Dimension, sign: str, right: Value, span: Span) -> Dimension:
    """The dimension of an operator's result. Of the right operand, `^` needs the value too."""
    if sign in _VERBS:
        return common_dimension((left, dimension_of(right)), _VERBS[sign], span)
    if sign != "^":
        return left.times(dimension_of(right)) if sign == "*" else left.over(dimension_of(right))
    exponent = plain(right, "an exponent", span, "write the unit after the power: `2^30*1 B`")
    powers = left.power(exponent) if isinstance(exponent, int) else left  # `apply` refuses this.
    if not all(map(fits, powers)):
        raise too_many_digits(span)
    return powers


def plain(value: Value, what: str, span: Span, hint: str = _DIVIDE_IT) -> Weight:
    """A number that may have no unit. `what` reads like "a count"."""
    if isinstance(value, Measure):
        message = f"{what} cannot have a unit, and this is {value.dimension.noun}"
        raise Error.of("bad-unit", message, span, hint)
    return value


def compare(left: Value, sign: str, right: Value, span: Span) -> bool:
    if isinstance(left, Measure) or isinstance(right, Measure):
        common_dimension(map(dimension_of, (left, right)), "compare", span)
    return COMPARISONS[sign](magnitude(left), magnitude(right))


def apply(left: Rational, sign: str, right: Rational, span: Span) -> Rational:
    """One operator on two finite numbers."""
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


def call(name: str, arguments: Sequence[Value], span: Span) -> Value:
    """A function's value, which has the dimension of its arguments."""
    if name == "shuffle":
        _check_shuffle(arguments, span)
    dimension = common_dimension(map(dimension_of, arguments), f"give `{name}` both", span)
    # `min` and `max` only compare, so they take `inf` as well.
    takes_inf = name in ("min", "max")
    numbers = [magnitude(value) if takes_inf else _finite(value, span) for value in arguments]
    if name == "xor":
        for number in numbers:
            if not isinstance(number, int) or number < 0:
                message = f"`xor` takes whole numbers from 0, and this has {show(number)}"
                raise Error.of("bad-expression", message, span)
    return with_dimension(FUNCTIONS[name].compute(*numbers), dimension)


def _check_shuffle(arguments: Sequence[Value], span: Span) -> None:
    numbers = [plain(value, "an argument of `shuffle`", span) for value in arguments]
    for number in numbers:
        if not isinstance(number, int):
            message = f"`shuffle` takes whole numbers, and this has {show(number)}"
            raise Error.of("bad-expression", message, span)
    place, length, _ = numbers
    if not 0 <= place < length:
        message = f"a permutation of {show(length)} has no place {show(place)}"
        raise Error.of("bad-expression", message, span, "in `shuffle(i, n, seed)`, 0 <= i < n")


def _finite(value: Value, span: Span) -> Rational:
    value = magnitude(value)
    if isinstance(value, float):
        hint = "`inf` can only be a whole weight or the value of a parameter"
        raise Error.of("bad-expression", "there is no arithmetic on `inf`", span, hint)
    return value
