"""The engine's answer in the terms of a template: the loads and prices of its edges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ptgl.algorithms.traffic.bounds import Routed
from ptgl.algorithms.traffic.symmetry.orbits import Orbits
from ptgl.algorithms.traffic.symmetry.pinning import first_instance
from ptgl.exact import INF, Rational, Weight, simplest
from ptgl.model.folding.fold import Strand
from ptgl.model.selection import Instance


@dataclass(frozen=True)
class Throughput:
    """A rate, with its loads and its bottleneck. A rate of 0 or infinity has neither."""

    routing: Routed
    orbits: Orbits

    @property
    def value(self) -> Weight:
        """The rate that the routing reaches, which is the lower bound."""
        return self.routing.lower

    lower = value

    @property
    def upper(self) -> Weight:
        return self.routing.upper

    @property
    def apart(self) -> tuple[Instance, Instance] | None:
        """If the rate is 0: a sender and a receiver of it that no path joins."""
        if not self.routing.apart:
            return None
        sender, receiver = (first_instance(self.orbits.pinning.fold, c) for c in self.routing.apart)
        return sender, receiver

    def evened(self) -> Throughput:
        """See `Routed.evened`."""
        return Throughput(self.routing.evened(), self.orbits) if self.routing.even_out else self

    @cached_property
    def prices(self) -> Sequence[Rational] | None:
        """For each orbit, the most that a unit of weight on one of its edges gains."""
        gains = self.routing.gains
        if gains is None or not self.orbits.pinning.rings:
            return gains
        return list(map(Fraction, gains, self.orbits.stretches))

    @cached_property
    def loads(self) -> list[Rational]:
        """For each orbit, what one of its edges carries in that direction."""
        orbits, rate = self.orbits, self.value
        if isinstance(rate, float):
            return []
        # Many orbits are alike, and fractions are slow, so each value is worked out once.
        columns = zip(self.routing.loads, orbits.stretches, orbits.sizes, strict=False)
        keys = [(*total.as_integer_ratio(), stretch, size) for total, stretch, size in columns]
        made = {
            (top, bottom, stretch, size): simplest(rate * Fraction(top * stretch, bottom * size))
            for top, bottom, stretch, size in set(keys)
        }
        return list(map(made.__getitem__, keys))

    @cached_property
    def others(self) -> list[int]:
        """The orbits of the finite edges that are in the bottleneck in neither direction."""
        limiting, orbits = self._limiting, self.orbits
        return [
            orbit
            for orbit, opposite in enumerate(orbits.opposites)
            if not (orbit in limiting or opposite in limiting or orbits.weights[orbit] == INF)
        ]

    def flow(self) -> Iterator[tuple[Strand, Rational]]:
        """The edges that carry traffic, in its direction, and how much each instance carries."""
        loaded = {orbit for orbit, load in enumerate(self.loads) if load}
        for strand, orbit in self.orbits.directed_strands(loaded):
            yield strand, self.loads[orbit]

    def bottleneck(self) -> Iterator[tuple[Strand, Rational | None]]:
        """The edges that limit the rate, with the price of each strand as a whole."""
        orbits, prices = self.orbits, self.prices
        for strand, orbit in orbits.whole_strands(self._limiting):
            if not prices:
                yield strand, None
                continue
            price = prices[orbit]
            if not orbits.pinning.template.directed:  # More weight widens both directions.
                price += prices[orbits.opposites[orbit]]
            yield strand, simplest(price * strand.size)

    def used_edges(self) -> set[int]:
        """The template's edges of which the routing may load an instance.

        The rate survives the loss of any others. With ECMP too: its next hops stay the same.
        """
        edges, weights = self.orbits.edges, self.orbits.weights
        if self.value == INF:
            return {edge for edge, weight in zip(edges, weights, strict=True) if weight == INF}
        return {edge for edge, load in zip(edges, self.routing.loads, strict=False) if load}

    @cached_property
    def _limiting(self) -> set[int]:
        """The orbits that limit the rate: those with a price, or with ECMP those that are full."""
        if self.prices:
            return {orbit for orbit, price in enumerate(self.prices) if price}
        weights = self.orbits.weights
        return {orbit for orbit, load in enumerate(self.loads) if load == weights[orbit]}
