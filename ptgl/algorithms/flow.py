"""Maximum flow between two selections (sections 3.1 and 4 of the paper, in one)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ptgl.algorithms import solvers
from ptgl.algorithms.distance import shortest_walk
from ptgl.algorithms.solvers.network import Network
from ptgl.exact import INF, Rational, Weight, simplest, total
from ptgl.model.fold import Fold, Strand
from ptgl.model.selection import Instance, Selection
from ptgl.model.template import Template

SOURCE, SINK = 0, 1


class Flow(NamedTuple):
    value: Weight
    fold: Fold
    cut: list[Strand]
    """The minimum cut nearest the source, with each tail on the source's side."""
    amounts: Sequence[int] = ()
    """The flow along each bundle, times `factor`."""
    factor: int = 1
    path: list[Instance] | None = None
    """If the value is infinite: a path of infinite edges."""

    def loads(self) -> Iterator[tuple[Strand, Rational]]:
        """The edges that carry flow, in its direction, and how much each instance carries."""
        for bundle, amount in enumerate(self.amounts):
            if amount:
                load = simplest(Fraction(abs(amount), self.factor * self.fold.counts[bundle]))
                for strand in self.fold.strands(bundle):
                    yield strand if amount > 0 else strand.reversed(), load


def max_flow(template: Template, sources: Selection, sinks: Selection) -> Flow:
    """One maximum flow on the fold. The selections must not overlap."""
    fold = Fold(template, sources + sinks)
    starts, ends = fold.classes(sources), fold.classes(sinks)
    capacities = fold.capacities()
    if INF in capacities:
        lengths = [1 if capacity == INF else None for capacity in capacities]
        if walk := shortest_walk(fold, starts, ends, lengths):
            return Flow(INF, fold, [], path=fold.lift(*walk))
    vertex = merged_terminals(fold, starts, ends)
    tails, heads = ([vertex[end] for end in side] for side in (fold.tails, fold.heads))
    network, factor = Network.scaled(fold.order + 2, tails, heads, capacities, template.directed)
    residual = solvers.max_flow(network, SOURCE, SINK)
    side = {number for number, merged in enumerate(vertex) if merged in residual.source_side}
    value = total(capacities[bundle] for bundle in leaving(fold, side))
    return Flow(value, fold, cut_strands(fold, side), residual.flows, factor)


def merged_terminals(fold: Fold, starts: list[int], ends: list[int]) -> list[int]:
    """A vertex for each class, with all sources as `SOURCE` and all sinks as `SINK`."""
    vertex = list(range(2, fold.order + 2))
    for classes, terminal in ((starts, SOURCE), (ends, SINK)):
        for number in classes:
            vertex[number] = terminal
    return vertex


def leaving(fold: Fold, side: set[int]) -> list[int]:
    """The bundles that lead out of a set of classes."""
    both_ways = not fold.template.directed
    return [
        bundle
        for bundle, (tail, head) in enumerate(zip(fold.tails, fold.heads, strict=True))
        if (tail in side) != (head in side) and (both_ways or tail in side)
    ]


def cut_strands(fold: Fold, side: set[int]) -> list[Strand]:
    """The edges that lead out of a set of classes, with their tails in it."""
    return [
        strand if fold.tails[bundle] in side else strand.reversed()
        for bundle in leaving(fold, side)
        for strand in fold.strands(bundle)
    ]
