"""Maximum flow between two selections (sections 3.1 and 4 of the paper, in one).

Fold the template, give each bundle the weight of all its edges, and solve that small network. If
`s` has an edge of weight 3 to each of 1,000 workers, and each has one of weight 2 to `t`:

    s --3000--> worker --2000--> t

The flow is 2000. Spread evenly, it puts a load of 2 on every edge of the expanded graph.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import gt, ne
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms import solvers
from ptgl.algorithms.distance import open_bundles, shortest_walk
from ptgl.algorithms.solvers.network import Network
from ptgl.exact import INF, Rational, Weight, total
from ptgl.model.columns import Column, combine, is_whole, marked, nonzero, take
from ptgl.model.folding.fold import Fold, Strand
from ptgl.model.selection import Instance, Selection
from ptgl.model.template import Template

SOURCE, SINK = 0, 1


class Flow(NamedTuple):
    value: Weight
    fold: Fold
    bottleneck: Sequence[tuple[int, bool]] = ()
    """The bundles of the minimum cut nearest the source, and whether each leaves by its tail."""
    bundles: Column = ()
    """The bundles that carry flow."""
    amounts: Column = ()
    """The flow along each of those, times `factor`; negative if it runs from head to tail."""
    factor: int = 1
    path: list[Instance] | None = None
    """If the value is infinite: a path of infinite edges."""

    @property
    def cut(self) -> list[Strand]:
        """The bottleneck's edges, with each tail on the source's side."""
        return _outward(self.fold, self.bottleneck)

    def loads(self) -> Iterator[tuple[Strand, Rational]]:
        """The edges that carry flow, in its direction, and how much each instance carries."""
        for bundle, amount in zip(progress.paced(self.bundles), self.amounts, strict=True):
            shares = self.factor * self.fold.counts[bundle]
            load = Fraction(abs(amount), shares) if amount % shares else abs(amount) // shares
            for strand in self.fold.strands(bundle):
                yield strand if amount > 0 else strand.reversed(), load


def max_flow(
    template: Template, sources: Selection, sinks: Selection, through: Selection | None = None
) -> Flow:
    """One maximum flow on the fold. The sources and sinks must not overlap.

    If `through` is given, no other instance passes flow on, and their edges are in no cut.
    """
    fold = Fold(template, sources + sinks + (through or ()))
    progress.report("finding the flow", 0)
    starts, ends = fold.classes(sources), fold.classes(sinks)
    bundles = open_bundles(fold, starts + ends, through)
    capacities = take(fold.capacities(), bundles)
    if not is_whole(capacities):
        pairs = zip(bundles, capacities, strict=True)
        infinite = [bundle for bundle, capacity in pairs if isinstance(capacity, float)]
        if infinite and (walk := shortest_walk(fold, starts, ends, infinite)):
            return Flow(INF, fold, path=fold.lift(*walk))

    vertex = merged_terminals(fold, starts, ends)
    tails, heads = (take(vertex, take(end, bundles)) for end in (fold.tails, fold.heads))
    network, factor = Network.scaled(fold.order + 2, tails, heads, capacities, template.directed)
    flows, side = solvers.max_flow(network, SOURCE, SINK)
    cut, loaded = leaving(network.order, tails, heads, side, template.directed), nonzero(flows)
    bottleneck = [(bundles[edge], tails[edge] in side) for edge in cut]
    value = total(take(capacities, cut))
    return Flow(value, fold, bottleneck, take(bundles, loaded), take(flows, loaded), factor)


def merged_terminals(fold: Fold, starts: list[int], ends: list[int]) -> list[int]:
    """A vertex for each class, with all sources as `SOURCE` and all sinks as `SINK`."""
    vertex = list(range(2, fold.order + 2))
    for classes, terminal in ((starts, SOURCE), (ends, SINK)):
        for number in classes:
            vertex[number] = terminal
    return vertex


def leaving(order: int, tails: Column, heads: Column, side: set[int], directed: bool) -> Column:
    """The positions of the edges that lead out of a set of vertices."""
    inside = marked(order, side)
    return nonzero(combine(gt if directed else ne, take(inside, tails), take(inside, heads)))


def cut_round(
    fold: Fold, side: set[int], capacities: Sequence[Weight]
) -> tuple[Weight, list[Strand]]:
    """The weight that leads out of a set of classes, and those edges, with their tails in it."""
    bundles = leaving(fold.order, fold.tails, fold.heads, side, fold.template.directed)
    strands = _outward(fold, [(bundle, fold.tails[bundle] in side) for bundle in bundles])
    return total(take(capacities, bundles)), strands


def _outward(fold: Fold, bundles: Sequence[tuple[int, bool]]) -> list[Strand]:
    return [
        strand if forward else strand.reversed()
        for bundle, forward in progress.paced(bundles)
        for strand in fold.strands(bundle)
    ]
