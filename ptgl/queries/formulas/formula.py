"""A formula as Python sees it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import ceil, floor
from typing import Any, NamedTuple

from ptgl import extras
from ptgl.algorithms.formulas.notation import Notation
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.splicing import Combination, as_combination
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Sum, Tree, value_at, without_cuts
from ptgl.algorithms.formulas.validity import Validity, setting_text
from ptgl.diagnostics import Error, WrongType
from ptgl.exact import INF, Rational, Weight, from_python, show, simplest
from ptgl.model.family import FreeBox
from ptgl.model.intervals import Interval
from ptgl.model.polynomial import Polynomial
from ptgl.model.selection import Box, Selection, common_instance

_Point = Mapping[str, Rational]
_ASK_WITHOUT_FREE = "ask the query without `free` for other values"


class SettingChecks(NamedTuple):
    """What a setting must pass before a formula is evaluated at it."""

    validity: Validity
    requirements: Callable[[_Point], Error | None]
    """The program's own `require` conditions."""
    whole: frozenset[str] = frozenset()
    """The parameters for which the formula was proved at whole numbers only."""
    apart: tuple[list[FreeBox], ...] = ()
    """Sources and sinks, which must not overlap."""

    def enforce(self, point: _Point) -> None:
        if error := self.validity.fault(point) or self.requirements(point):
            raise error
        for name in sorted(self.whole):
            if point[name].denominator > 1:
                message = f"the formula is for whole values of `{name}`"
                raise Error.of("bad-query", message, hint=_ASK_WITHOUT_FREE)
        if self.apart and common_instance(*(_selection(boxes, point) for boxes in self.apart)):
            raise Error.of("bad-query", f"the sources overlap the sinks at {setting_text(point)}")


def _selection(boxes: list[FreeBox], point: _Point) -> Selection:
    return tuple(
        Box(node, tuple(Interval(int(a.value.at(point)), int(b.value.at(point))) for a, b in ends))
        for node, ends in boxes
    )


class Formula(str):
    """The text of a formula, which can also be called with parameter values.

    It is exact wherever the program is valid, from `holds_from` on, and a call anywhere else is an
    error. `holds_to` has the parameters that the program itself limits, such as M in `host[:M]` of
    a fixed number of hosts.
    """

    _parts: Combination
    _checks: SettingChecks
    holds_from: dict[str, int]
    holds_to: dict[str, int]

    def __new__(
        cls, text: str, parts: Combination, region: Region, checks: SettingChecks
    ) -> Formula:
        formula = super().__new__(cls, text)
        formula._parts = [(factor, without_cuts(tree)) for factor, tree in parts]
        formula._checks = checks
        formula.holds_from = {name: floor(low) for name, low in region.lows.items()}
        formula.holds_to = {name: ceil(high) for name, high in region.highs.items()}
        return formula

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self._parts, Region(self.holds_from, self.holds_to), self._checks

    def __call__(self, /, **params: object) -> Weight:
        if params.keys() != self.holds_from.keys():
            names = ", ".join(self.holds_from)
            raise Error.of("bad-query", f"give a value for each of {names}, and no other")
        point: dict[str, Rational] = {}
        for name, low in self.holds_from.items():
            value, high = from_python(params[name]), self.holds_to.get(name, INF)
            if value is None or isinstance(value, float):
                kind = Error if isinstance(params[name], float) else WrongType
                raise kind.of("bad-query", f"`{name}` must be a finite number")
            if not low <= value <= high:
                message = f"the formula holds for `{name}` from {show(low)} to {show(high)}"
                raise Error.of("bad-query", message, hint=_ASK_WITHOUT_FREE)
            point[name] = value
        self._checks.enforce(point)
        return self.unchecked(point)

    def unchecked(self, point: _Point) -> Weight:
        """The value of the text, whether or not it means anything there: for drawing a curve."""
        found: Rational = 0
        for factor, tree in self._parts:
            value = value_at(tree, point)
            if isinstance(value, float):
                return INF
            found += factor.at(point) * value
        return simplest(found)

    def to_sympy(self) -> Any:
        """The formula in plain `sympy.Symbol`s that are named after the parameters."""
        sympy = extras.require("sympy", "sympy", "converting a formula")

        def polynomial(value: Polynomial) -> Any:
            terms = []
            for monomial, factor in value.terms.items():
                powers = (sympy.Symbol(name) ** exponent for name, exponent in monomial)
                number = sympy.Rational(factor.numerator, factor.denominator)
                terms.append(sympy.Mul(number, *powers))
            return sympy.Add(*terms)

        def convert(tree: Tree) -> Any:
            if isinstance(tree, Leaf):
                return polynomial(tree.value)
            return (sympy.Add if isinstance(tree, Sum) else sympy.Min)(*map(convert, tree.parts))

        return sympy.Add(*(polynomial(factor) * convert(tree) for factor, tree in self._parts))

    _sympy_ = to_sympy


class FormulaWriter(NamedTuple):
    """Makes the formulas of one answer."""

    notation: Notation
    region: Region
    checks: SettingChecks

    def formula(self, parts: Combination) -> Formula:
        return Formula(self.notation.text(parts), parts, self.region, self.checks)

    def polynomial(self, value: Polynomial | None) -> Formula:
        """The formula of one polynomial, or for None of infinity."""
        if value is None:
            return self.formula(as_combination(INFINITE))
        text = self.notation.polynomial_text(value)
        return Formula(text, as_combination(Leaf(value)), self.region, self.checks)
