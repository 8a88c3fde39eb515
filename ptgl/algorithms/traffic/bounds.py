"""What is known of a rate: the factor by which all demands can be multiplied and still be met.

A routing shows that a rate can be reached, and prices on the edges show that no higher one can,
because all traffic together cannot pay more than the capacities are worth. Take three hosts on a
switch, each by an edge of weight 10:

    routing    each sends 1/2 to the two others, so each edge carries 1 each way:  rate >= 10
    prices     1 on the edges into the switch, worth 3 * 10, and each host pays 1:  rate <= 30/3
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from math import gcd
from typing import Self

from ptgl.diagnostics import Span, Undecided
from ptgl.exact import INF, Rational, Weight, simplest

Capacities = Sequence[Rational | None]


@dataclass(frozen=True)
class Routed:
    """The rate is proved to lie from `lower` to `upper`."""

    lower: Weight
    upper: Weight
    loads: Sequence[Rational] = ()
    """What each orbit carries at rate 1, in a routing that reaches `lower`."""
    gains: Sequence[Rational] | None = None
    """The prices that prove `upper`, scaled so that the capacities are worth just that.

    Each is then the most that a unit of its orbit's capacity adds. ECMP has none.
    """
    apart: tuple[int, int] | None = None
    """If the rate is 0: a sender and a receiver of it that no path joins."""
    is_evenest: bool | None = None
    """Whether it is proved that no edge can be relieved without adding to one at least as full.

    None if there is no routing to choose.
    """
    even_out: Callable[[], Routed] | None = None
    """The work that `evened` does, if there is any."""

    def evened(self) -> Routed:
        """The same bounds and prices, with the traffic spread over the edges that have room.

        Those loads tell a person more, but may take longer to find than the rate did.
        """
        return self.even_out() if self.even_out else self


class Stopped(Undecided):
    """The time was up. The rate is proved to lie from `lower` to `upper`."""

    lower: Weight = 0
    upper: Weight = INF

    def at(self, place: Span | str) -> Self:
        placed = super().at(place)
        placed.lower, placed.upper = self.lower, self.upper
        return placed


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the same bounds as `Stopped`."""

    lower: Weight = 0
    upper: Weight = INF


class Bounds:
    """The best that has been proved of a rate so far."""

    def __init__(self) -> None:
        self.lower: Weight = 0
        self.upper: Weight = INF
        self._ceiling: Weight = INF

    def tighten(self, lower: Weight = 0, upper: Weight = INF) -> None:
        self.lower = max(self.lower, min(lower, self._ceiling))
        self.upper = min(self.upper, upper)

    def set_ceiling(self, rate: Weight) -> None:
        """From now on routings leave out some edges, which allow this rate and no more."""
        self._ceiling = rate
        self.tighten(upper=rate)

    def are_within(self, tolerance: Rational) -> bool:
        """Whether the upper bound exceeds the lower by at most this share of the lower."""
        if isinstance(self.lower, float):
            return True
        return self.upper <= (1 + tolerance) * self.lower

    @contextmanager
    def told_when_stopped(self) -> Iterator[None]:
        """Give a timeout or Ctrl-C within this the better of these bounds and its own."""
        try:
            yield
        except (Undecided, KeyboardInterrupt) as cause:
            if isinstance(cause, Stopped | Interrupted):
                self.tighten(cause.lower, cause.upper)
            stop = Stopped(*cause.diagnostics) if isinstance(cause, Undecided) else Interrupted()
            stop.lower, stop.upper = self.lower, self.upper
            raise stop from None


class Loads:
    """A sum of fractions for each orbit, over one denominator so that adding is quick."""

    def __init__(self, orbits: int) -> None:
        self.numerators, self.denominator = [0] * orbits, 1

    def make_divisible(self, divisor: int) -> None:
        """Make the denominator a multiple of a divisor."""
        if (factor := divisor // gcd(divisor, self.denominator)) > 1:
            widened = [value * factor for value in self.numerators]
            self.numerators, self.denominator = widened, self.denominator * factor

    def add(self, amounts: Mapping[int, int], factor: Fraction) -> None:
        """Add an amount, times a factor, to each of some orbits."""
        self.make_divisible(factor.denominator)
        multiple = factor.numerator * (self.denominator // factor.denominator)
        sums = self.numerators
        for orbit, amount in amounts.items():
            sums[orbit] += amount * multiple

    def fractions(self) -> list[Rational]:
        return multiples(self.numerators, Fraction(1, self.denominator))


def multiples(wholes: Sequence[int], unit: Fraction) -> list[Rational]:
    """Each number times the unit. Fractions are slow, so equal numbers share one."""
    top, bottom = unit.numerator, unit.denominator
    made = {whole: simplest(Fraction(whole * top, bottom)) for whole in set(wholes)}
    return list(map(made.__getitem__, wholes))


def sum_of(values: Iterable[Rational]) -> Rational:
    """The sum, which is quick if the fractions have few different denominators."""
    numerators = defaultdict[int, int](int)
    for value in values:
        numerators[value.denominator] += value.numerator
    return simplest(sum(Fraction(top, bottom) for bottom, top in numerators.items()))


def highest_rate(capacities: Capacities, loads: Sequence[Rational]) -> Weight:
    """The rate at which the first orbit is full, given the loads at rate 1."""
    top, bottom = 1, 0  # The least ratio so far, which is infinite at first.
    for capacity, load in zip(capacities, loads, strict=True):
        if capacity is not None:
            room = capacity.numerator * load.denominator
            used = load.numerator * capacity.denominator
            if room * bottom < top * used:
                top, bottom = room, used
    return simplest(Fraction(top, bottom)) if bottom else INF


def finite_prices(capacities: Capacities) -> list[int]:
    """The price 1 for each finite orbit, and 0 for the others."""
    return [int(capacity is not None) for capacity in capacities]


def worth(capacities: Capacities, prices: Sequence[int]) -> Rational:
    """What all finite capacities together cost."""
    return sum(price * c for price, c in zip(prices, capacities, strict=True) if price and c)


def price_bound(capacities: Capacities, prices: Sequence[int], cost: Rational) -> Weight:
    """The upper bound that some prices prove, given what the cheapest routing costs at rate 1."""
    pairs = zip(prices, capacities, strict=True)
    are_unusable = any(price < 0 or (price and capacity is None) for price, capacity in pairs)
    if are_unusable or not cost:
        return INF
    return simplest(Fraction(worth(capacities, prices)) / cost)
