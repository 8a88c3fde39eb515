"""What `arithmetic` does to two numbers, done to two columns of them.

Columns of whole numbers are fast, since `model.columns` may hand them to NumPy. To stay so,
fractions are kept as whole numerators over one denominator, and a unit is kept once for all:

    0.5 s, 1.25 s, 2 s      is      Scaled([2, 5, 8], denominator=4, dimension=TIME)

Whatever does not fit that form is a list, and is worked out one item at a time.
"""

from __future__ import annotations

import math
import operator
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar, cast

from ptgl import limits, progress
from ptgl.checker import arithmetic
from ptgl.checker.arithmetic import COMPARISONS, Value, dimension_of, magnitude, with_dimension
from ptgl.diagnostics import Span
from ptgl.exact import fits, simplest
from ptgl.model import columns
from ptgl.model.columns import Column
from ptgl.units import PLAIN, Dimension

_Item = TypeVar("_Item")
_LARGEST_DENOMINATOR = 2**256
_ON_A_COMMON_DENOMINATOR = {"+": operator.add, "-": operator.sub, "%": operator.mod}


@dataclass(frozen=True)
class Scaled(Sequence[Value]):
    """A column of numbers with one denominator and one dimension."""

    numerators: Column
    denominator: int = 1
    dimension: Dimension = PLAIN

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, position: Any) -> Any:
        number = simplest(Fraction(self.numerators[position], self.denominator))
        return with_dimension(number, self.dimension)

    def over(self, denominator: int) -> Column:
        """The numerators for a multiple of the denominator."""
        if denominator == self.denominator:
            return self.numerators
        return columns.combine(operator.mul, self.numerators, denominator // self.denominator)


def filled(value: Value | None, length: int) -> Sequence[Value | None]:
    """A column with the same value throughout."""
    if value is None or isinstance(number := magnitude(value), float):
        return [value] * length
    top = number.numerator
    numerators = (array("q", [top]) if abs(top) < 2**63 else [top]) * length
    is_whole = isinstance(value, int)
    return numerators if is_whole else Scaled(numerators, number.denominator, dimension_of(value))


def packed(values: Sequence[_Item]) -> Sequence[_Item]:
    """Values that were found one at a time, in the fast form if they have one."""
    if whole(values) or None in values:
        return values
    known = cast("Sequence[Value]", values)
    numbers = [number for number in map(magnitude, known) if not isinstance(number, float)]
    dimensions, denominator = set(map(dimension_of, known)), 1
    for own in {number.denominator for number in numbers}:
        if (denominator := math.lcm(denominator, own)) > _LARGEST_DENOMINATOR:
            return values
    if len(numbers) < len(values) or len(dimensions) != 1:
        return values
    numerators = [number.numerator * (denominator // number.denominator) for number in numbers]
    return cast(Sequence[_Item], Scaled(numerators, denominator, dimensions.pop()))


def whole(values: Sequence[object]) -> Column | None:
    """The column, if it has only plain whole numbers."""
    if isinstance(values, Scaled) or not columns.is_whole(values):
        return None
    return cast(Column, values)


def take(values: Sequence[_Item], positions: Column) -> Sequence[_Item]:
    if not isinstance(values, Scaled):
        return columns.take(values, positions)
    taken = Scaled(columns.take(values.numerators, positions), values.denominator, values.dimension)
    return cast(Sequence[_Item], taken)


def joined(parts: Sequence[Sequence[Value | None]]) -> Sequence[Value | None]:
    """Some columns, one after another."""
    dimensions = {part.dimension if isinstance(part, Scaled) else PLAIN for part in parts}
    if len(dimensions) == 1 and (common := on_one_denominator(*parts)):
        numerators, denominator = common
        if found := _reduced(columns.joined(numerators), denominator, dimensions.pop()):
            return found
    return [value for part in parts for value in part]


def truths(values: Sequence[Value | None]) -> tuple[Column, Column]:
    """The positions of the values that are true, and of those that are false. None is neither."""
    if scaled := _scaled(values):
        zeros = columns.combine(operator.eq, scaled.numerators, 0)
        return columns.nonzero(scaled.numerators), columns.nonzero(zeros)
    known = [None if value is None else bool(magnitude(value)) for value in values]
    return columns.nonzero([t is True for t in known]), columns.nonzero([t is False for t in known])


def compare(left: Sequence[Value], sign: str, right: Sequence[Value], span: Span) -> Column:
    """1 where a comparison holds, and 0 where it does not."""

    def one(first: Value, second: Value) -> int:
        return int(arithmetic.compare(first, sign, second, span))

    one(left[0], right[0])  # This checks the dimensions.
    if not (common := on_one_denominator(left, right)):
        return cast(Column, _mapped(one, left, right))
    found = columns.combine(COMPARISONS[sign], *common[0])
    return found if isinstance(found, array) else list(map(int, found))


def combine(
    left: Sequence[Value], sign: str, right: Sequence[Value], span: Span
) -> Sequence[Value]:
    """An operator on each pair of values."""

    def one(first: Value, second: Value) -> Value:
        return arithmetic.combine((first, second), (sign,), span)

    dimension = dimension_of(one(left[0], right[0]))
    first, second = _scaled(left), _scaled(right)
    if first and second and (found := _combined(first, sign, second)):
        return _reduced(*found, dimension) or _mapped(one, left, right)
    return _mapped(one, left, right)


def call(name: str, arguments: Sequence[Sequence[Value]], span: Span) -> Sequence[Value]:
    """A function of each row of arguments."""

    def one(*given: Value) -> Value:
        return arithmetic.call(name, given, span)

    dimension = dimension_of(one(*(each[0] for each in arguments)))
    if name != "shuffle" and (common := on_one_denominator(*arguments)):
        numerators, denominator = common
        found: Column | None = None
        if name in ("floor", "ceil"):
            found, denominator = rounded_quotients(name, numerators[0], denominator), 1
        elif name != "xor" or (denominator == 1 and min(map(min, numerators)) >= 0):
            found = list(map(arithmetic.FUNCTIONS[name].compute, *numerators))
        if found and (result := _reduced(found, denominator, dimension)):
            return result
    return _mapped(one, *arguments)


def rounded_quotients(rounding: str, dividends: Column, divisors: Column | int) -> Column:
    """The quotients as whole numbers, where `rounding` is "floor" or "ceil"."""
    if rounding == "floor":
        return columns.combine(operator.floordiv, dividends, divisors)
    negated = columns.combine(operator.mul, dividends, -1)
    return columns.combine(operator.mul, columns.combine(operator.floordiv, negated, divisors), -1)


def has_zero(column: Column) -> bool:
    return len(columns.nonzero(column)) < len(column)


def _combined(left: Scaled, sign: str, right: Scaled) -> tuple[Column, int] | None:
    """The numerators and the denominator of an operator's results, if they are easy to find."""
    if sign == "*":
        product = columns.combine(operator.mul, left.numerators, right.numerators)
        return product, left.denominator * right.denominator
    if sign == "^":
        bits = max(map(abs, left.numerators)).bit_length() * max(right.numerators)
        is_easy = left.denominator == right.denominator == 1 and not left.dimension
        if is_easy and min(right.numerators) >= 0 and bits < limits.DIGITS:
            return list(map(pow, left.numerators, right.numerators)), 1
        return None
    denominator = math.lcm(left.denominator, right.denominator)
    first, second = left.over(denominator), right.over(denominator)
    if sign in "/%" and has_zero(second):
        return None
    if sign != "/":
        return columns.combine(_ON_A_COMMON_DENOMINATOR[sign], first, second), denominator
    if not columns.nonzero(columns.combine(operator.mod, first, second)):
        return columns.combine(operator.floordiv, first, second), 1
    if columns.nonzero(columns.combine(operator.ne, second, second[0])):
        return None  # The divisors differ.
    return first if second[0] > 0 else columns.combine(operator.mul, first, -1), abs(second[0])


def _scaled(values: Sequence[Value | None]) -> Scaled | None:
    if isinstance(values, Scaled):
        return values
    return Scaled(numerators) if (numerators := whole(values)) else None


def on_one_denominator(*parts: Sequence[Value | None]) -> tuple[list[Column], int] | None:
    """The numerators of some columns over a common denominator, if all have the fast form."""
    scaled = [each for part in parts if (each := _scaled(part))]
    if len(scaled) < len(parts):
        return None
    denominator = math.lcm(*(each.denominator for each in scaled))
    return [each.over(denominator) for each in scaled], denominator


def _reduced(numerators: Column, denominator: int, dimension: Dimension) -> Sequence[Value] | None:
    """A column in its simplest form, or None if its numbers may have too many digits."""
    if denominator > 1 and (factor := math.gcd(denominator, numerators[0], numerators[-1])) > 1:
        factor = math.gcd(factor, *numerators)
        numerators = columns.combine(operator.floordiv, numerators, factor)
        denominator //= factor
    extremes = () if isinstance(numerators, array) else (min(numerators), max(numerators))
    if not all(map(fits, (denominator, *extremes))):
        return None
    if denominator == 1 and not dimension:
        return numerators
    return Scaled(numerators, denominator, dimension)


def _mapped(
    function: Callable[..., Value], first: Sequence[Value], *others: Sequence[Value]
) -> Sequence[Value]:
    """The slow way, which always works: one call for each row."""
    return packed(list(map(function, progress.paced(first), *others)))
