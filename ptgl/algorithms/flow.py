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
    value, strands = cut_round(fold, side, capacities)
    return Flow(value, fold, strands, residual.flows, factor)


def merged_terminals(fold: Fold, starts: list[int], ends: list[int]) -> list[int]:
    """A vertex for each class, with all sources as `SOURCE` and all sinks as `SINK`."""
    vertex = list(range(2, fold.order + 2))
    for classes, terminal in ((starts, SOURCE), (ends, SINK)):
        for number in classes:
            vertex[number] = terminal
    return vertex


def leaving(
    tails: Sequence[int], heads: Sequence[int], side: set[int], directed: bool
) -> list[int]:
    """The positions of the edges that lead out of a set of vertices."""
    return [
        position
        for position, (tail, head) in enumerate(zip(tails, heads, strict=True))
        if (tail in side) != (head in side) and (tail in side or not directed)
    ]


def cut_round(
    fold: Fold, side: set[int], capacities: Sequence[Weight]
) -> tuple[Weight, list[Strand]]:
    """The weight that leads out of a set of classes, and those edges, with their tails in it."""
    bundles = leaving(fold.tails, fold.heads, side, fold.template.directed)
    strands = [
        strand if fold.tails[bundle] in side else strand.reversed()
        for bundle in bundles
        for strand in fold.strands(bundle)
    ]
    return total(capacities[bundle] for bundle in bundles), strands
