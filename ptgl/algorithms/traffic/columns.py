"""The exact solver: column generation over shortest-path trees (Dantzig and Wolfe).

Any flow from one source is a mix of trees. So the program needs no variable for each arc, but one
for each tree, and only a row for each finite orbit and each commodity:

    maximise r
    for each orbit        the sum of use * load over all trees    <=  capacity
    for each commodity    share * r  -  the sum of its trees' use  <=  0

There are too many trees to list. The simplex method solves the program for the trees so far, and
its dual gives prices. Dijkstra's search then finds each commodity's cheapest tree at those prices,
which is added if it costs less than the commodity pays for its mix. When none does, the mix is the
best. The counts of a template only make the numbers longer, and each round proves both bounds.

The dual swings wildly from round to round, and trees that dodge it are of little use later. So the
search first tries prices near those that gave the best bound (Wentges's smoothing).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm

from ptgl import progress
from ptgl.algorithms.traffic.bounds import Bounds, cost_of, price_bound, worth
from ptgl.algorithms.traffic.problem import Flow, Problem, Solution, by_orbit, cheapest_tree
from ptgl.algorithms.traffic.simplex import Tableau
from ptgl.exact import INF, Weight, simplest

_LEANING = 12  # How many times nearer to the best prices than to the latest a trial is.
_PRICE_BITS = 24


def solve(problem: Problem, bounds: Bounds, effort: float = INF) -> Solution | None:
    """None once the `effort` is spent, in steps on an arc or an entry of the tableau.

    The rate must be finite, and every demand must have a path.
    """
    if problem.variables + problem.couplings * len(problem.commodities) ** 2 > effort:
        return None
    master = _Master(problem)
    best: Sequence[int] = [int(capacity is not None) for capacity in problem.capacities]
    upper = price_bound(problem, best, master.add_cheapest_trees(best))
    while master.effort <= effort:
        progress.step("routing")
        prices = master.improve()
        bounds.tighten(master.rate, upper)
        for trial in (_between(problem, best, prices), prices):
            if master.rate == upper:
                return Solution(list(master.flows()), best)
            bound = price_bound(problem, trial, master.add_cheapest_trees(trial))
            if bound < upper:
                upper, best = bound, trial
            if master.can_improve:
                break
    return None


def _between(problem: Problem, best: Sequence[int], latest: Sequence[int]) -> list[int]:
    """Prices a short way from the best so far towards the latest, rounded to keep them short."""
    first, second = (int(worth(problem, prices) * 2**_PRICE_BITS) + 1 for prices in (best, latest))
    mixed = [_LEANING * second * a + first * b for a, b in zip(best, latest, strict=True)]
    spare = max(0, min(filter(None, mixed)).bit_length() - _PRICE_BITS)
    return [price >> spare for price in mixed]


class _Master:
    """The program over the trees found so far. Commodity k has row k, and the orbits follow."""

    def __init__(self, problem: Problem) -> None:
        self._commodities = commodities = problem.commodities
        self._orbits = len(problem.capacities)
        finite = {orbit: c for orbit, c in enumerate(problem.capacities) if c is not None}
        self._rows = {orbit: row for row, orbit in enumerate(finite, len(commodities))}

        # Capacities and shares are made whole, which multiplies r by a constant.
        per_capacity = lcm(*(capacity.denominator for capacity in finite.values()))
        per_share = lcm(*(commodity.share.denominator for commodity in commodities))
        self._unit = Fraction(per_share, per_capacity)
        limits = [int(capacity * per_capacity) for capacity in finite.values()]
        self._tableau = Tableau([0] * len(commodities) + limits)
        self._tableau.add({k: int(c.share * per_share) for k, c in enumerate(commodities)}, gain=1)

        self._trees: dict[int, tuple[int, Mapping[int, int]]] = {}
        """For each variable but r: its commodity, and the amounts on the arcs."""
        self._prices: Sequence[int] = ()
        self._paid: Sequence[int] = ()
        """What each commodity's mix costs at the `_prices` that prove it the best so far."""
        self.can_improve = False
        self.rate: Weight = 0
        self._arcs_searched = 0

    @property
    def effort(self) -> int:
        return self._arcs_searched + self._tableau.effort

    def add_cheapest_trees(self, prices: Sequence[int]) -> Fraction:
        """Add those that could raise the rate, and return what all of them cost at rate 1."""
        # Of the cheapest paths, take one with the fewest arcs: most orbits cost nothing.
        longest = max(commodity.graph.order for commodity in self._commodities)
        lengths = [price * longest + 1 for price in prices]
        total = Fraction()
        for number, commodity in enumerate(self._commodities):
            amounts = cheapest_tree(commodity, lengths)
            self._arcs_searched += len(commodity.graph.tails)
            loads = by_orbit(commodity.graph, amounts)
            total += commodity.share * cost_of(prices, loads)
            if not self._paid or cost_of(self._prices, loads) < self._paid[number]:
                self.can_improve = True
                entries = {self._rows[o]: load for o, load in loads.items() if o in self._rows}
                self._trees[self._tableau.add({number: -1, **entries})] = number, amounts
        return total

    def improve(self) -> Sequence[int]:
        """Find the best mix of the trees, and return the prices that prove it best among them."""
        tableau, before = self._tableau, self.rate
        tableau.maximise()
        self.rate = simplest(Fraction(tableau.objective, tableau.denominator) * self._unit)
        if self.rate > before:  # Dropping trees without progress could go round in circles.
            for variable in tableau.drop_unused():
                del self._trees[variable]
        duals = tableau.prices()
        self._paid = duals[: len(self._commodities)]
        self._prices = [duals[self._rows[o]] if o in self._rows else 0 for o in range(self._orbits)]
        self.can_improve = False
        return self._prices

    def flows(self) -> Iterator[Flow]:
        """Each commodity's mix, as a weighted mean of its trees."""
        mixes: list[Counter[int]] = [Counter() for _ in self._commodities]
        scales = [0] * len(mixes)
        for variable, use in self._tableau.values().items():
            if variable in self._trees:
                number, amounts = self._trees[variable]
                mixes[number].update({arc: use * amount for arc, amount in amounts.items()})
                scales[number] += use
        return map(Flow, mixes, scales)
