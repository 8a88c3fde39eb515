"""The formula for a flow or a cut in one region, from the fold with polynomials as counts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ptgl.algorithms import cut, flow
from ptgl.algorithms.formulas.ordering import Invalid, Ordering, require
from ptgl.algorithms.formulas.reduction import Arc, least_cut, least_separation
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Tree, minimum
from ptgl.model.family import Family, Quantity
from ptgl.model.fold import Fold, Strand
from ptgl.model.polynomial import Polynomial
from ptgl.progress import Monitor

_Strands = Iterable[tuple[int, int, Strand]]


class Solved(NamedTuple):
    term: Tree
    region: Region
    """Where the term is proved. It may hold lower down too, where the fold has empty classes."""
    ordering: Ordering


def flow_formula(family: Family, monitor: Monitor) -> Solved:
    ordering = Ordering(family)
    sources, sinks = ordering.selections
    fold = Fold(ordering.template, sources + sinks)
    vertex = flow.merged_terminals(fold, fold.classes(sources), fold.classes(sinks))
    builder = _Builder(ordering, monitor)
    arcs = builder.arcs((vertex[tail], vertex[head], s) for tail, head, s in _strands(fold))
    return builder.solved(least_separation(arcs, flow.SOURCE, flow.SINK, builder.region, monitor))


def cut_formula(family: Family, monitor: Monitor) -> Solved:
    ordering = Ordering(family, pinned=bool(family.template.links))
    template, builder = ordering.template, _Builder(ordering, monitor)
    if template.node_total < 2:
        raise Invalid.of("bad-query", "a cut needs two nodes or more")
    if template.links:
        fold = cut.pinned_fold(template)
        builder.at_least_one.update(ordering.gaps())  # A side must not be empty.
        graphs = [(builder.arcs(_strands(fold)), fold.order)]
    else:
        graphs = []
        for graph in cut.block_graphs(template):
            if graph.block and len(graph.nodes) == len(template.nodes):  # Nor must the outside.
                builder.at_least_one.add(family.instances(template.block_indices[graph.block]) - 1)
            strands = zip(graph.tails, graph.heads, graph.strands(template), strict=True)
            graphs.append((builder.arcs(strands), graph.order))
    options = (least_cut(arcs, order, builder.region, monitor) for arcs, order in graphs)
    return builder.solved(minimum(options, builder.region))


def _strands(fold: Fold) -> Iterator[tuple[int, int, Strand]]:
    for bundle, (tail, head) in enumerate(zip(fold.tails, fold.heads, strict=True)):
        if tail != head:
            yield from ((tail, head, strand) for strand in fold.strands(bundle))


class _Builder:
    """Gives strands their capacities, and narrows the region until none of those is negative."""

    def __init__(self, ordering: Ordering, monitor: Monitor) -> None:
        self.ordering, self.region, self.monitor = ordering, ordering.region, monitor
        self.at_least_one: set[Polynomial] = set()
        self._proved: set[Polynomial] = set()

    def arcs(self, strands: _Strands) -> list[Arc]:
        arcs: list[Arc] = []
        for tail, head, strand in strands:
            self.monitor.step("folding")
            count, weight = self.ordering.count(strand), self.ordering.family.weights[strand.edge]
            ways = [(tail, head, strand), (head, tail, strand.reversed())]
            ways = ways[: 1 if self.ordering.template.directed else 2]
            if weight is None:  # An infinite edge counts only if there is one.
                self.at_least_one.add(count)
                arcs += [(start, end, INFINITE) for start, end, _ in ways]
                continue
            capacity = count * weight.value
            if capacity not in self._proved:
                self.region = require(self.region, Quantity(capacity, weight.span))
                self._proved.add(capacity)
            arcs += [(start, end, Leaf(capacity, (way,))) for start, end, way in ways]
        return arcs

    def solved(self, term: Tree) -> Solved:
        region = self.region
        for value in sorted(self.at_least_one, key=repr):
            region = require(region, Quantity(value - 1))
        return Solved(term, region, self.ordering)
