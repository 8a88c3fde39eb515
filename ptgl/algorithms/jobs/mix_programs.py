"""The linear program that mixes routes, in fractions and in floats.

    maximise r, up to a goal
    for each pair    r  -  the sum of its routes' use                          <=  0
    for each row     the sum of use * how full the route makes the row's edges  <=  1

Floats only propose a mix. Its weights are rounded to whole numbers, and its loads worked out anew.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import inf, lcm

from ptgl import progress
from ptgl.algorithms.traffic.optimal.simplex import Tableau
from ptgl.exact import Rational

_PRECISION = 2**30  # Floats are rounded to multiples of its inverse.
_EFFORT_OF_AN_ENTRY = 5  # An entry costs HiGHS about as much as so many cost a pivot in fractions.


class ExactMix:
    """The program in fractions. Its rows are those of the pairs, of the edges, and of the goal."""

    slack: Rational = 0
    """By what share its results may be off."""

    def __init__(self, pairs: int, rows: int, goal: Rational) -> None:
        self._pairs = pairs
        self._tableau = Tableau([0] * pairs + [1] * rows + [goal.numerator])
        rate = dict.fromkeys(range(pairs), 1) | {pairs + rows: goal.denominator}
        self._tableau.add(rate, gain=1)
        self._scales: dict[int, int] = {}
        """For each route's variable, the factor that has made its entries whole."""

    @property
    def effort(self) -> int:
        return self._tableau.effort

    def add(self, pair: int, fullness: Mapping[int, Rational]) -> None:
        """Let a pair use a route that fills some rows so far at rate 1."""
        scale = lcm(*(entry.denominator for entry in fullness.values()))
        entries = {self._pairs + row: int(entry * scale) for row, entry in fullness.items()}
        self._scales[self._tableau.add({pair: -scale, **entries})] = scale

    def solve(self) -> Rational:
        """The highest rate."""
        self._tableau.maximise()
        return self._tableau.objective

    def prices(self) -> Sequence[Rational]:
        """What each pair pays for its mix, and then the price of each row."""
        return self._tableau.prices()[:-1]

    def uses(self) -> Sequence[int]:
        """For each route, its weight among those of its pair."""
        values = self._tableau.values()
        return [values.get(variable, 0) * scale for variable, scale in self._scales.items()]


class RoundedMix:
    """As `ExactMix`, with HiGHS. Its variables are shares of the goal."""

    slack: Rational = Fraction(1, 10**6)

    def __init__(self, pairs: int, rows: int, goal: Rational) -> None:
        import highspy

        self._pairs, self._goal, self.effort = pairs, goal, 0
        self._solver = solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        for limit in [0] * pairs + [1] * rows:
            solver.addRow(-inf, limit, 0, [], [])
        solver.addCol(-1, 0, 1, pairs, list(range(pairs)), [1] * pairs)

    def add(self, pair: int, fullness: Mapping[int, Rational]) -> None:
        rows = [pair, *(self._pairs + row for row in fullness)]
        shares = (min(entry * self._goal, _PRECISION) for entry in fullness.values())
        entries = [-1, *map(float, shares)]
        self._solver.addCol(0, 0, inf, len(rows), rows, entries)
        self.effort += _EFFORT_OF_AN_ENTRY * len(rows)

    def solve(self) -> Rational:
        progress.check()
        self._solver.run()
        return self._goal * Fraction(_whole(self._solver.getSolution().col_value[0]), _PRECISION)

    def prices(self) -> Sequence[Rational]:
        duals = [_whole(-dual) for dual in self._solver.getSolution().row_dual]
        return [
            *(Fraction(paid, self._goal) for paid in duals[: self._pairs]),
            *duals[self._pairs :],
        ]

    def uses(self) -> Sequence[int]:
        return list(map(_whole, self._solver.getSolution().col_value[1:]))


def _whole(value: float) -> int:
    return max(0, round(value * _PRECISION))
