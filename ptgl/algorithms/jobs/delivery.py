"""The answer about a job: a routing, its loads on single edges, and the edges that limit it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import eq, gt

from ptgl.algorithms.jobs.load_tables import LoadTable
from ptgl.algorithms.traffic.throughput import Throughput
from ptgl.exact import INF, Rational, Weight, simplest
from ptgl.model.folding.fold import Strand


def inverse(value: Weight) -> Weight:
    """The time for a rate, or the rate for a time."""
    if isinstance(value, float):
        return 0
    return simplest(1 / Fraction(value)) if value else INF


@dataclass(frozen=True)
class Delivery:
    """The routing and the prices may come from different folds of the template."""

    routing: Throughput
    """Its `lower` rate is reached. The load of an orbit is that of its fullest edge."""
    proof: Throughput
    """No routing exceeds its `upper` rate."""
    tables: Mapping[int, LoadTable] = field(default_factory=dict)
    """The loads in each orbit of the routing, if they may differ from edge to edge."""
    is_written_out: bool = False

    @property
    def lower(self) -> Weight:
        """The time that no routing beats."""
        return inverse(self.proof.upper)

    @property
    def upper(self) -> Weight:
        """The time that the routing takes."""
        return inverse(self.routing.lower)

    def is_within(self, tolerance: Rational) -> bool:
        return self.lower == self.upper or self.upper <= (1 + tolerance) * self.lower

    def best_with(self, other: Delivery) -> Delivery:
        """The better routing and the better proof of two. Of equals, the other's are taken."""
        faster = self if self.upper < other.upper else other
        return replace(faster, proof=self.proof if self.lower > other.lower else other.proof)

    def evened(self) -> Delivery:
        """See `Routed.evened`."""
        return replace(self, routing=self.routing.evened())

    def flow(self) -> Iterator[tuple[Strand, Rational]]:
        """The edges that carry traffic, in its direction, and the rate on each instance."""
        if not self.tables:
            yield from self.routing.flow()
            return
        orbits = self.routing.orbits
        for strand, orbit in orbits.directed_strands(self.tables):
            table = self.tables[orbit]
            for part, load in table.split(orbits.pinning.template, strand):
                yield part, simplest(Fraction(load * self.routing.loads[orbit], table.peak))

    def bottleneck(self) -> Iterator[tuple[Strand, Rational | None]]:
        """The edges that limit the job. A price is the most time that a unit of weight saves."""
        if self.tables and not self.proof.prices:
            yield from ((strand, None) for strand in self._full_strands())
            return
        for strand, price in self.proof.bottleneck():
            yield strand, price and self._saving(price)

    def bottleneck_by_edge(self) -> dict[int, tuple[int, Rational | None]]:
        """As `bottleneck`, but summed up for each edge of the template: a count and a price."""
        counts: dict[int, Rational] = defaultdict(int)
        prices: dict[int, Rational] = {}
        if self.tables and not self.proof.prices:
            for strand, tables in self._strands_with_full_edges():
                counts[strand.edge] += strand.size * sum(table.mean() for table in tables)
        else:
            for strand, price in self.bottleneck():
                counts[strand.edge] += strand.size
                if price:
                    prices[strand.edge] = prices.get(strand.edge, 0) + price
        return {edge: (int(count), prices.get(edge)) for edge, count in counts.items()}

    def _saving(self, gain: Rational) -> Rational:
        """The most that the time can fall if the rate gains so much."""
        assert not isinstance(self.lower, float)
        return simplest(gain * self.lower**2)

    def _full_strands(self) -> Iterator[Strand]:
        template = self.routing.orbits.pinning.template
        for strand, (along, against) in self._strands_with_full_edges():
            yield from (part for part, _ in along.split(template, strand))
            yield from (part.reversed() for part, _ in against.split(template, strand))

    def _strands_with_full_edges(self) -> Iterator[tuple[Strand, tuple[LoadTable, LoadTable]]]:
        """Each with a table of the kinds that are full along it, and of those full only back."""
        orbits, loads = self.routing.orbits, self.routing.loads
        full = {o: table for o, table in self.tables.items() if loads[o] == orbits.weights[o]}
        for strand, orbit in orbits.whole_strands(full):
            yield strand, _at_peak(full[orbit], full.get(orbits.opposites[orbit]))


def _at_peak(along: LoadTable, against: LoadTable | None) -> tuple[LoadTable, LoadTable]:
    """The kinds that are at the peak of one table, and the others that are at that of a second."""
    there = along.where(LoadTable(along.axes, along.peak), eq)
    if not against:
        return there, LoadTable(along.axes, 0)
    back = against.where(LoadTable(along.axes, against.peak), eq)
    return there, back.where(there, gt)
