"""A formula as Python sees it."""

from __future__ import annotations

from typing import Any

from ptgl import extras
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Tree, evaluate
from ptgl.diagnostics import Error
from ptgl.exact import INF, Rational, Weight, from_python, show, simplest


class Formula(str):
    """The text of a formula, which can also be called with parameter values.

    It is exact wherever the program is valid, from `holds_from` on. `holds_to` has the parameters
    that the program itself limits, such as M in `host[:M]` of a fixed number of hosts.
    """

    _term: Tree
    holds_from: dict[str, int]
    holds_to: dict[str, int]

    def __new__(cls, text: str, term: Tree, region: Region) -> Formula:
        formula = super().__new__(cls, text)
        formula._term = term
        formula.holds_from, formula.holds_to = dict(region.lows), dict(region.highs)
        return formula

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self._term, Region(self.holds_from, self.holds_to)

    def __call__(self, /, **params: object) -> Weight:
        if params.keys() != self.holds_from.keys():
            raise Error.of(
                "bad-query", f"give a value for each of {', '.join(self.holds_from)}, and no other"
            )
        values: dict[str, Rational] = {}
        for name, low in self.holds_from.items():
            value, high = from_python(params[name]), self.holds_to.get(name, INF)
            if value is None or isinstance(value, float):
                raise Error.of("bad-query", f"`{name}` must be a finite number")
            if not low <= value <= high:
                message = f"the formula holds for `{name}` from {show(low)} to {show(high)}"
                raise Error.of(
                    "bad-query", message, hint="ask the query without `free` for other values"
                )
            values[name] = value
        return INF if self._term is INFINITE else simplest(evaluate(self._term, values))

    def to_sympy(self) -> Any:
        """The formula in plain `sympy.Symbol`s that are named after the parameters."""
        sympy = extras.require("sympy", "sympy", "converting a formula")

        def convert(term: Tree) -> Any:
            if isinstance(term, Leaf):
                return sympy.Add(
                    *(
                        sympy.Mul(
                            sympy.Rational(f.numerator, f.denominator),
                            *(sympy.Symbol(n) ** e for n, e in monomial),
                        )
                        for monomial, f in term.value.terms.items()
                    )
                )
            return (sympy.Add if term.is_sum else sympy.Min)(*map(convert, term.parts))

        return convert(self._term)

    _sympy_ = to_sympy
