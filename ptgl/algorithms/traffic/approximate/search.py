"""The search for prices that bring the two bounds together.

It aims at a *target*: a rate half the tolerance below the upper bound. Each round routes the
demands softly at the prices (see `walks`), and then raises the price of each orbit that is too full
for the target and lowers the others. That is gradient ascent on the dual of the linear program,
smoothed by entropy, with Nesterov's momentum. One of two things happens:

- The target can be reached. Then the prices settle, and their routing comes near enough to it.
- It cannot. Then the prices of the bottleneck rise without end, and *how much each rises* proves a
  lower upper bound, which moves the target. The prices themselves prove it far later, because they
  also hold what it took to even the other loads out.

Floats only steer. A routing counts once `proof` has checked it, and prices once they are rounded to
whole numbers and the cheapest paths are searched at those.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from random import Random

import numpy as np

from ptgl import progress
from ptgl.algorithms.traffic.approximate.cuts import CutFinder
from ptgl.algorithms.traffic.approximate.proof import FixedPoint
from ptgl.algorithms.traffic.approximate.walks import SoftRouter
from ptgl.algorithms.traffic.best_known import BestKnown
from ptgl.algorithms.traffic.bounds import finite_prices, highest_rate, price_bound, worth
from ptgl.algorithms.traffic.tables import Array, Tables
from ptgl.exact import INF, Rational, Weight, simplest

_ROUNDS_PER_BOUND = 5
_CENTRES = 4  # The senders around which cuts are tried each time.
_PRICE_LEVELS = 2**14
_NEGLIGIBLE = 1e-5  # Of all that is priced. So narrow an orbit can be priced out at no cost.
_PROOF_STEP = 4  # A routing is proved before the end if it leaves so many times less of the gap.
_RESTART = 2  # Once the logarithm of the target has fallen by this, the old prices only mislead.
_PATIENCE = 400  # The rounds, at least, in which the gap must shrink by a tenth.
_SHRINKING = 0.9
_NEARLY_THE_LIMIT = 0.05  # A bound whose logarithm is at most so far above the best one.
_DETOUR_PRICE = 3.0  # At this price, a walk with one more edge gets a twentieth as much.
_MOST_FIRST_COST = 100  # A path across the graph costs no more at first, or floats would underflow.
_UPWARDS = Context(prec=7, rounding=ROUND_CEILING)  # Bounds and loads are rounded outwards.
_ROUNDING = 3e-6  # More than that rounding can cost.


def close_gap(tables: Tables, known: BestKnown, tolerance: Rational) -> None:
    """Improve finite bounds until they are within a tolerance above 0, or stop closing."""
    if not _is_done(known, tolerance):
        _PriceSearch(tables, known, tolerance).run()


def _goal(known: BestKnown, tolerance: Rational) -> Weight:
    """The upper bound that the search must come near.

    Where stripped trees set the bound, it is a little higher, so that the answer is then exact.
    """
    return min(known.upper, known.bounds.upper * (1 + tolerance))


def _is_done(known: BestKnown, tolerance: Rational) -> bool:
    return known.lower >= _goal(known, tolerance) / Fraction(1 + tolerance)


class _Ascent:
    """Nesterov's method for prices of 0 or more, with a step that follows the curvature."""

    _SAFETY, _GROWTH = 0.8, 1.03  # A step stays below what the curvature allows, and grows slowly,
    _TIMID, _RECOVERY = 0.05, 1.3  # unless it is far below that.
    _EMPTIEST = 0.01  # The price of an orbit that is emptier than this falls no faster.

    def __init__(self, prices: Array) -> None:
        self.prices = prices
        self.trial = self.prices
        """Where the momentum leads, and the next routing is to be tried."""
        self._step = 1.0
        self._streak = 0
        """The steps since the momentum last led downhill."""
        self._before: tuple[Array, Array] | None = None
        """The last trial, and its loads."""

    def advance(self, loads: Array, capacities: Array) -> None:
        """Takes the loads at the `trial` prices, and what each orbit can carry at the target."""
        trial = self.trial
        if self._before:
            self._adapt_step(trial - self._before[0], self._before[1] - loads, capacities)
        self._before = trial, loads
        # The logarithm keeps the step short for an orbit that is many times too full.
        excess = np.log(np.maximum(loads / capacities, self._EMPTIEST))
        prices = np.maximum(trial + self._step * excess, 0)
        is_uphill = ((prices - trial) * capacities) @ (prices - self.prices) >= 0
        self._streak = self._streak + 1 if is_uphill else 0
        momentum = self._streak / (self._streak + 3)
        self.trial = np.maximum(prices + momentum * (prices - self.prices), 0)
        self.prices = prices

    def _adapt_step(self, moved: Array, relieved: Array, capacities: Array) -> None:
        """Judge the curvature by how much the last move of the prices has relieved the orbits."""
        relieved *= (self.trial > 0) | (moved != 0)
        response, squares = float(relieved @ moved), float(relieved @ (relieved / capacities))
        if response > 0 and squares > 0:  # The squares of tiny changes underflow.
            longest = response / squares
            growth = self._RECOVERY if self._step < self._TIMID * longest else self._GROWTH
            self._step = min(growth * self._step, self._SAFETY * longest)


class _PriceSearch:
    """Rates are kept as logarithms here, since weights may be far beyond the range of floats."""

    def __init__(self, tables: Tables, known: BestKnown, tolerance: Rational) -> None:
        self._tables, self._known = tables, known
        self._tolerance = tolerance = Fraction(tolerance)
        self._allowed = _log(1 + tolerance)
        self._fixed_point = FixedPoint(tables)
        self._demands = [self._fixed_point.padded(batch) for batch in tables.batches()]
        self._router = SoftRouter(tables, self._demands)
        self._total = sum(float(table.sum()) for table in self._demands)
        logarithms = [_log(c or INF) for c in progress.paced(tables.graph.capacities)]
        self._log_capacities = np.array(logarithms) - _log(self._fixed_point.unit)
        self._random = Random(0)
        self._rounds = 0
        self._gain_round, self._gain_gap = 0, INF
        """The round in which the gap last shrank by a tenth, and what it then was."""
        self._best_rate, self._best_prices = -INF, np.zeros(0)
        """The highest rate of a routing that is not proved yet, and the prices that give it."""

    def run(self) -> None:
        while not _is_done(self._known, self._tolerance):
            if not self._ascend():
                self._prove_best()
                return

    @property
    def _goal(self) -> float:
        return _log(_goal(self._known, self._tolerance))

    def _ascend(self) -> bool:
        """Search from fresh prices, until the goal is met or far lower; False if that stalls."""
        first_goal = self._goal
        # An orbit that is narrow beside the mean load gets less from the start.
        wide = 4 * self._total / len(self._log_capacities)
        discounts = np.maximum(np.log(wide / self._capacities(first_goal)), 0)
        ascent = _Ascent(np.full(len(discounts), self._first_price()))
        earlier = [ascent.prices]
        while not _is_done(self._known, self._tolerance) and self._goal > first_goal - _RESTART:
            self._count_round()
            if self._rounds > _PATIENCE + 2 * self._gain_round:
                return False
            loads = self._route(discounts + ascent.trial)
            ascent.advance(loads, self._capacities(self._goal - self._allowed / 2))
            if not self._rounds % _ROUNDS_PER_BOUND and not self._is_enough(self._best_rate):
                self._try_rises(ascent.prices, earlier, loads)
                self._try_cuts(ascent.prices)
                earlier.append(ascent.prices)
            goal, rate = self._goal, self._best_rate
            proved_gap = goal - _log(self._known.lower)
            if self._is_enough(rate) or _PROOF_STEP * (goal - rate) < proved_gap:
                self._prove_best()
        return True

    def _first_price(self) -> float:
        """Where all edges together are nearly the limit, all need a price that ends detours.

        Starting with that price spares the rounds in which it would rise everywhere.
        """
        tables, capacities = self._tables, self._tables.graph.capacities
        prices = finite_prices(capacities)
        bound = price_bound(capacities, prices, tables.cheapest_cost(prices))
        if _log(bound) > self._goal + _NEARLY_THE_LIMIT:
            return 0
        return min(_DETOUR_PRICE, _MOST_FIRST_COST / max(tables.depths))

    def _is_enough(self, rate: float) -> bool:
        """Whether a routing with this rate would end the search, once it is proved."""
        return self._goal - rate < self._allowed - _ROUNDING

    def _count_round(self) -> None:
        self._rounds += 1
        gap = self._goal - max(self._best_rate, _log(self._known.lower))
        shown = f"{math.expm1(gap):.2%}" if gap < 5 else "wide"
        progress.report(f"closing the gap, now {shown}", self._rounds)
        if gap < _SHRINKING * self._gain_gap:
            self._gain_round, self._gain_gap = self._rounds, gap

    def _capacities(self, rate: float) -> Array:
        """Each orbit's capacity over a rate, in the units of the loads.

        Those far below one unit or far above all traffic are clipped, since they act alike.
        """
        logarithms = np.clip(self._log_capacities - rate, -2, math.log(64 * self._total))
        return np.exp(logarithms)  # type: ignore[no-any-return]

    def _route(self, prices: Array) -> Array:
        """The loads of the soft routing at some prices. It is kept if it is the best so far."""
        loads = self._router.loads(prices)
        is_loaded = loads >= 1  # Less than a unit is rounded away.
        rate = (self._log_capacities[is_loaded] - np.log(loads[is_loaded])).min(initial=INF)
        if rate > self._best_rate:
            self._best_rate, self._best_prices = float(rate), prices
        return loads

    def _prove_best(self) -> None:
        """Offer the best routing, if it promises a higher lower bound."""
        if self._best_rate > _log(self._known.lower):
            units = self._router.proved_loads(self._best_prices, self._fixed_point)
            loads = [amount * self._fixed_point.unit for amount in units]
            self._known.offer_routing(_rounded_loads(self._tables.graph.capacities, loads))
        self._best_rate = -INF

    def _try_rises(self, prices: Array, earlier: Sequence[Array], loads: Array) -> None:
        """Offer the rise of the prices since the last time, and that over half of the search."""
        capacities = self._capacities(self._goal)
        for start in {len(earlier) - 1, len(earlier) // 2}:
            rises = np.maximum(prices - earlier[start], 0)
            # The cheapest routing costs no more than the latest one.
            if rises @ loads > rises @ capacities:
                self._offer(_whole_prices(rises, capacities), is_rounded=True)

    def _try_cuts(self, prices: Array) -> None:
        """Offer the fullest cut that the prices suggest around a few senders."""
        if prices.any():
            tables, capacities = self._tables, self._capacities(self._goal)
            centres = self._random.sample(tables.senders, min(_CENTRES, len(tables.senders)))
            finder = CutFinder(tables, self._demands, capacities)
            fullness, cut = finder.fullest(centres, _whole_prices(prices, capacities))
            if fullness > 1 + self._allowed / 20:
                self._offer(cut, is_rounded=False)

    def _offer(self, whole_prices: Array, is_rounded: bool) -> None:
        prices = whole_prices.tolist()
        cost: Rational = self._tables.cheapest_cost(prices)
        if is_rounded and cost:  # A little less cost is proved too, and makes a shorter number.
            value = worth(self._tables.graph.capacities, prices)
            cost = value / _rounded_up(Fraction(value) / cost)
        self._known.offer_prices(prices, cost)


def _whole_prices(prices: Array, capacities: Array) -> Array:
    """Whole prices in proportion to these.

    An orbit that is too narrow to matter gets a high price, so that it is no short cut.
    """
    is_negligible = capacities * len(prices) < _NEGLIGIBLE * (prices @ capacities) / prices.max()
    scale = _PRICE_LEVELS / prices[~is_negligible].max()
    return np.where(is_negligible, 16 * _PRICE_LEVELS, prices * scale).astype(np.int64)


def _rounded_loads(
    capacities: Sequence[Rational | None], loads: list[Fraction]
) -> Sequence[Rational]:
    """Slightly greater loads, such that their rate and what they carry at it are short decimals."""
    exact = highest_rate(capacities, loads)
    if isinstance(exact, float):
        return loads
    rate, rounded = -_rounded_up(-Fraction(exact)), []
    for load, capacity in zip(progress.paced(loads), capacities, strict=True):
        carried = _rounded_up(load * rate)
        if capacity and (carried > capacity or load * exact == capacity):
            carried = Fraction(capacity)
        rounded.append(simplest(carried / rate))
    return rounded


def _rounded_up(value: Fraction) -> Fraction:
    return Fraction(_UPWARDS.divide(value.numerator, value.denominator))


def _log(value: Weight) -> float:
    if isinstance(value, float):
        return value
    return math.log(value.numerator) - math.log(value.denominator)
