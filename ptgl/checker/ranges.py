"""The values that a variable of a loop or a sweep runs through."""

from __future__ import annotations

from typing import NamedTuple, cast

from ptgl.checker.evaluation import measure
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Error
from ptgl.exact import Rational, Weight, show, simplest
from ptgl.syntax import ast
from ptgl.units import PLAIN, Dimension, common_dimension


class Progression(NamedTuple):
    """The values of a variable: those `listed`, or else `length` of them from `start` on."""

    length: int
    start: Rational = 0
    step: Rational = 1
    listed: tuple[Weight, ...] = ()
    dimension: Dimension = PLAIN

    def at(self, position: int) -> Weight:
        return self.listed[position] if self.listed else simplest(self.start + position * self.step)


def progression(scope: Scope, written: ast.Range | ast.Values) -> Progression | None:
    """The values that a loop's header or a sweep names, or None after an error."""
    is_list = isinstance(written, ast.Values)
    parts = written.items if isinstance(written, ast.Values) else written[:3]
    found = [measure(scope, cast(ast.Expression, part)) for part in parts if part]
    measures = [each for each in found if each is not None]
    if len(measures) < len(found):
        return None
    numbers = tuple(each.value for each in measures)
    try:
        what = "list" if is_list else "make a range of"
        dimension = common_dimension((each.dimension for each in measures), what, written.span)
        if isinstance(written, ast.Values):
            return Progression(len(numbers), listed=numbers, dimension=dimension)
        return _range(written, numbers, dimension)
    except Error as error:
        scope.report(*error.diagnostics)
        return None


def _range(written: ast.Range, numbers: tuple[Weight, ...], dimension: Dimension) -> Progression:
    if dimension and not written.step:
        message = f"a count cannot have a unit, and this is {dimension.noun}"
        hint = "a range of such numbers needs a step, as in `1 GB:8 GB:1 GB`"
        raise Error.of("bad-unit", message, written.span, hint)
    bounds = numbers if written.start else (0, *numbers)
    bounds = bounds if written.step else (*bounds, 1)
    # With a whole step, a fraction as a bound is a slip such as n/2 of an odd n.
    must_be_whole = isinstance(bounds[-1], int) and not dimension
    for bound in bounds:
        if isinstance(bound, float) or (must_be_whole and not isinstance(bound, int)):
            message = f"a range's bounds must be whole numbers, and this has {show(bound)}"
            raise Error.of("bad-count", message, written.span, "`floor(...)` rounds down")
    start, stop, step = cast("tuple[Rational, ...]", bounds)
    if step == 0:
        raise Error.of("bad-expression", "a range's step cannot be 0", written.span)
    return Progression(max(0, -((start - stop) // step)), start, step, dimension=dimension)
