"""What the balance of a partition says about its weight.

The *imbalance* t of a partition of the vertices is the difference between the masses of its sides,
in multiples of the masses' common divisor. Pendants must be moved to make up for it, at a cost that
is linear in t. A semidefinite relaxation can only take a cost in t², so the imbalances are cut into
ranges, and each gets a parabola that stays below the cost there. With two hosts on each switch, by
cables of weight 1,

    t from 2 to 8    costs t, which is at least (t² + 16)/10

The weight of an undirected cut often has a known parity. It is the sum of the degrees on one side,
less twice the edges within that side. So 25 of the 50 routers of a Slim Fly, which have 7 edges
each, are left by an odd number of edges.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from ptgl.algorithms.bisection.switch_graph import SwitchGraph

_FIRST_RANGE = Fraction(1, 4)
"""The first range ends at this share of a vertex's mean mass."""
_GROWTH = 4
"""Each later range ends at so many times its start."""


class CutWeights(NamedTuple):
    """The whole numbers that leave a remainder when they are divided by a step."""

    step: int
    remainder: int

    def at_most(self, weight: int) -> int:
        return weight - (weight - self.remainder) % self.step

    def at_least(self, weight: int) -> int:
        return weight + (self.remainder - weight) % self.step


class ImbalanceRange(NamedTuple):
    """For each imbalance t in this range, the pendants cost at least `factor * t² + offset`."""

    first: int
    last: int
    factor: Fraction
    offset: Fraction
    cut_weights: CutWeights | None = None
    """For the least imbalance alone: what the arcs of a cut can weigh."""

    def allowance(self, upper: int) -> Fraction:
        """The most that the arcs' weight plus `factor * t²` is in a bisection below `upper`."""
        most = upper - 1 - self.offset
        return Fraction(self.cut_weights.at_most(int(most))) if self.cut_weights else most


def balanced_cut_weights(graph: SwitchGraph, upper: int) -> CutWeights:
    """What the arcs of a cut with the least imbalance can weigh, if that is less than `upper`."""
    # Heavier arcs are in no such cut, so they are left out.
    rows = [[weight for weight in arcs.values() if weight < upper] for arcs in graph.arcs]
    unit = gcd(*(weight for row in rows for weight in row)) or 1
    if not graph.directed:
        has_odd_degree = [sum(row) // unit % 2 for row in rows]
        masses = [mass // graph.mass_unit for mass in graph.masses]
        if not any(has_odd_degree):
            return CutWeights(2 * unit, 0)
        if has_odd_degree == [mass % 2 for mass in masses]:
            return CutWeights(2 * unit, sum(masses) // 2 % 2 * unit)
    return CutWeights(unit, 0)


def imbalance_ranges(graph: SwitchGraph, upper: int) -> Iterator[ImbalanceRange]:
    """Ranges that hold the imbalance of every bisection below `upper`.

    An imbalance has the parity of all masses together, so it goes up in steps of 2.
    """
    unit = graph.mass_unit
    total = graph.members // unit

    def cost(imbalance: int) -> int:
        return graph.moving_cost(imbalance * unit // 2)

    least = total % 2
    greatest = min(total, (2 * sum(graph.pendants_by_price.values()) + 1) // unit)
    first, last = least, int(_FIRST_RANGE * total / graph.order)
    while first <= greatest and cost(first) < upper:
        last = max(first, min(last, greatest))
        last -= (last - first) % 2
        if last == least:
            cut_weights = balanced_cut_weights(graph, upper)
            yield ImbalanceRange(first, last, Fraction(), Fraction(cost(first)), cut_weights)
        else:
            # The cost is convex, so it lies above the line of its first step. The parabola meets
            # that line at both ends of the range.
            slope = Fraction(cost(min(first + 2, last)) - cost(first), 2)
            factor = slope / (first + last)
            yield ImbalanceRange(first, last, factor, cost(first) - factor * first**2)
        first, last = last + 2, _GROWTH * (last + 2)
