"""The exact solver: column generation over shortest-path trees (Dantzig and Wolfe).

Any flow from one source is a mix of trees. So the *master program* needs no variable for each arc,
but one for each tree, and only a row for each commodity and each finite orbit:

    maximise r
    for each commodity    share * r  -  the sum of its trees' use  <=  0
    for each orbit        the sum of use * load over all trees     <=  capacity

There are too many trees to list. So the simplex method finds the best mix of the trees so far, and
its dual gives prices. Dijkstra's search then finds each commodity's cheapest tree at those prices,
which is added if it costs less than the commodity pays for its mix. When none does, the mix is the
best. For parallel edges of 3 and 2:

    round 1    all takes the 3    rate 3, and that edge gets a price
    round 2    the 2 is free      rate 5, both have one price, and no tree is cheaper

The counts of a template only make the numbers longer, and each round proves both bounds. The dual
swings wildly from round to round, and trees that dodge it are of little use later. So the search
first tries prices near those that gave the best bound (Wentges's smoothing).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

from ptgl import progress
from ptgl.algorithms.traffic.bounds import Bounds, finite_prices, price_bound, worth
from ptgl.algorithms.traffic.optimal.problem import (
    ArcFlow,
    Problem,
    Solution,
    by_orbit,
    cheapest_tree,
)
from ptgl.algorithms.traffic.optimal.proof import cost_of, loads_of
from ptgl.algorithms.traffic.optimal.simplex import Tableau
from ptgl.exact import INF, Rational, Weight, simplest

_LEANING = 12  # How many times nearer to the best prices than to the latest a trial is.
_PRICE_BITS = 24


def solve(problem: Problem, bounds: Bounds, effort: float = INF) -> Solution | None:
    """The best routing and its prices, or None if they take more than the `effort`.

    The rate must be finite, and more than 0.
    """
    if _least_effort(problem) > effort:
        return None
    master = Master(problem)
    best: Sequence[int] = finite_prices(problem.capacities)
    upper = price_bound(problem.capacities, best, master.add_cheapest_trees(best))
    while master.effort <= effort:
        progress.step("routing")
        master.improve()
        bounds.tighten(master.rate, upper)
        for trial in (_between(problem, best, master.prices), master.prices):
            if master.rate == upper:
                return Solution(master.flows(), best)
            bound = price_bound(problem.capacities, trial, master.add_cheapest_trees(trial))
            if bound < upper:
                upper, best = bound, trial
            if master.can_improve:
                break
    return None


def balance(problem: Problem, solution: Solution, effort: int) -> tuple[Solution, bool]:
    """As good a routing, with the edges that do not limit the rate as evenly filled as can be.

    The simplex method stops at a corner, where some edges are full for no reason. So freeze the
    orbits that have a price, and solve again: that makes the fullest of the others as empty as it
    can be, and gives it a price. Repeat until all are frozen or the `effort` is spent, and say
    whether it was the former.
    """
    flows, prices = list(solution.flows), solution.prices
    finite = [orbit for orbit, capacity in enumerate(problem.capacities) if capacity is not None]
    frozen: dict[int, Rational] = {}
    while True:
        loads = loads_of(problem, flows)
        frozen |= {orbit: loads[orbit] for orbit in finite if prices[orbit]}
        is_evenest = all(orbit in frozen or not loads[orbit] for orbit in finite)
        if is_evenest or effort <= _least_effort(problem):
            return Solution(flows, solution.prices), is_evenest
        master = Master(problem, frozen)
        for number, flow in enumerate(flows):
            master.add(number, flow)
        while master.can_improve and master.effort <= effort:
            master.improve()
            if master.rate < INF:
                master.add_cheapest_trees(master.prices)
        flows, prices, effort = master.flows(), master.prices, effort - master.effort
        # Either the others carry nothing, or the effort ran out and the prices prove nothing.
        if master.rate == INF or master.can_improve:
            return Solution(flows, solution.prices), master.rate == INF


def _least_effort(problem: Problem) -> int:
    """One search for each commodity, and the pivot that brings its tree into the mix."""
    return problem.variables + problem.couplings * len(problem.commodities) ** 2


def _between(problem: Problem, best: Sequence[int], latest: Sequence[int]) -> list[int]:
    """Prices a short way from the best so far towards the latest, rounded to keep them short."""
    # Each is divided by what the capacities are worth at it, or rather the other is multiplied.
    best_worth, latest_worth = (
        int(worth(problem.capacities, prices) * 2**_PRICE_BITS) + 1 for prices in (best, latest)
    )
    pairs = zip(best, latest, strict=True)
    mixed = [_LEANING * latest_worth * old + best_worth * new for old, new in pairs]
    spare = max(0, min(filter(None, mixed)).bit_length() - _PRICE_BITS)
    return [price >> spare for price in mixed]


class Master:
    """The master program. Commodity k has row k of the tableau, and the finite orbits follow.

    An orbit may be *frozen* at a load. Its limit is then load * r, which grows with r.
    """

    def __init__(self, problem: Problem, frozen: Mapping[int, Rational] | None = None) -> None:
        self._commodities = commodities = problem.commodities
        self._orbits = len(problem.capacities)
        finite = {orbit: c for orbit, c in enumerate(problem.capacities) if c is not None}
        self._rows = {orbit: row for row, orbit in enumerate(finite, len(commodities))}
        frozen = frozen or {}
        limits: list[Rational] = [0] * len(commodities)
        limits += (0 if orbit in frozen else capacity for orbit, capacity in finite.items())
        rate: dict[int, Rational] = {k: commodity.share for k, commodity in enumerate(commodities)}
        rate |= {self._rows[orbit]: -load for orbit, load in frozen.items()}

        # The limits and r's column are made whole, which multiplies r by a constant.
        per_limit = lcm(*(limit.denominator for limit in limits))
        per_rate = lcm(*(entry.denominator for entry in rate.values()))
        self._unit = Fraction(per_rate, per_limit)
        self._tableau = Tableau([int(limit * per_limit) for limit in limits])
        self._tableau.add({row: int(entry * per_rate) for row, entry in rate.items()}, gain=1)

        self._flows: dict[int, tuple[int, ArcFlow]] = {}
        """For each variable but r: its commodity, and its tree or other flow."""
        self._paid: Sequence[int] = ()
        """What each commodity's mix costs at the `prices`."""
        self._arcs_searched = 0
        self.rate: Weight = 0
        self.prices: Sequence[int] = ()
        """They prove that no other mix of the same trees has a higher `rate`."""
        self.can_improve = False

    @property
    def effort(self) -> int:
        """The work so far, in steps on an arc or on an entry of the tableau."""
        return self._arcs_searched + self._tableau.effort

    def add(self, number: int, flow: ArcFlow) -> None:
        """Let a commodity use a flow in its mix."""
        loads = by_orbit(self._commodities[number].graph, flow.amounts)
        entries = {self._rows[orbit]: load for orbit, load in loads.items() if orbit in self._rows}
        self._flows[self._tableau.add({number: -flow.scale, **entries})] = number, flow
        self.can_improve = True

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
            if not self._paid or cost_of(self.prices, loads) < self._paid[number]:
                self.add(number, ArcFlow(amounts))
        return total

    def improve(self) -> None:
        """Find the best mix of the trees, with its `rate` and `prices`."""
        tableau, before = self._tableau, self.rate
        self.can_improve = False
        if not tableau.maximise():
            self.rate = INF
            return
        self.rate = simplest(tableau.objective * self._unit)
        if self.rate > before:  # Dropping trees without progress could go round in circles.
            for variable in tableau.drop_unused():
                del self._flows[variable]
        duals = tableau.prices()
        self._paid = duals[: len(self._commodities)]
        self.prices = [duals[self._rows[o]] if o in self._rows else 0 for o in range(self._orbits)]

    def flows(self) -> list[ArcFlow]:
        """Each commodity's mix, as a weighted mean of its trees."""
        mixes: list[Counter[int]] = [Counter() for _ in self._commodities]
        scales = [0] * len(mixes)
        for variable, use in self._tableau.values().items():
            if variable in self._flows:
                number, (amounts, scale) = self._flows[variable]
                mixes[number].update({arc: use * amount for arc, amount in amounts.items()})
                scales[number] += use * scale
        return list(map(_lowest_terms, mixes, scales))


def _lowest_terms(amounts: Mapping[int, int], scale: int) -> ArcFlow:
    common = gcd(scale, *amounts.values())
    return ArcFlow({arc: amount // common for arc, amount in amounts.items()}, scale // common)
