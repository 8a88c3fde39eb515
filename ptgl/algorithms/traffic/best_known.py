"""The best routing and the best prices that have been proved so far."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ptgl.algorithms.traffic.bounds import (
    Bounds,
    Capacities,
    Routed,
    highest_rate,
    multiples,
    price_bound,
)
from ptgl.exact import INF, Rational, Weight


class BestKnown:
    """`lower` and `upper` are those of a core. Each improvement is passed on to `bounds`."""

    def __init__(self, capacities: Capacities, bounds: Bounds) -> None:
        self._capacities, self.bounds = capacities, bounds
        self.lower: Weight = 0
        self.upper: Weight = INF
        self.loads: Sequence[Rational] = ()
        self.prices: Sequence[int] = ()
        self._cost: Rational = 0

    def offer_routing(self, loads: Sequence[Rational]) -> None:
        """Takes what a routing of all demands puts on each orbit at rate 1."""
        if (rate := highest_rate(self._capacities, loads)) > self.lower:
            self.lower, self.loads = rate, loads
            self.bounds.tighten(lower=rate)

    def offer_prices(self, prices: Sequence[int], cost: Rational) -> None:
        """Takes a price for each orbit, at which no routing costs less than this."""
        if (bound := price_bound(self._capacities, prices, cost)) < self.upper:
            self.upper, self.prices, self._cost = bound, prices, cost
            self.bounds.tighten(upper=bound)

    def routed(self) -> Routed:
        if self.lower > self.upper:
            raise AssertionError("a routing is quicker than the prices allow")
        gains = multiples(self.prices, 1 / Fraction(self._cost)) if self._cost else None
        # An orbit with a price is full in every best routing, so it cannot be relieved.
        orbits = zip(self.prices, self.loads, self._capacities, strict=False)
        is_forced = all(price or not load or not capacity for price, load, capacity in orbits)
        is_evenest = self.lower == self.upper and is_forced
        return Routed(self.lower, self.upper, self.loads, gains, is_evenest=is_evenest)
