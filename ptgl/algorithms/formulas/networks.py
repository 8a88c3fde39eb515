"""The formula for a flow, a cut or a count under one order of the bounds.

It is the numeric algorithm on the stand-in template, with polynomials for the sizes: the bundle
from `host[1:]` to `tor[1:]`, of weight 25, gets the capacity 25*(racks - 1)*hosts.

A class may be empty at the edge of a region, as `tor[1:]` is with one rack. Its edges then weigh 0,
which does no harm, with two exceptions: an infinite edge that is not there must not count, and an
empty class must not pass for one side of a cut. So each answer lists what it needs to be above 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from operator import ne
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms import cut, flow
from ptgl.algorithms.distance import open_bundles
from ptgl.algorithms.formulas import counting
from ptgl.algorithms.formulas.envelope import (
    EnvelopeCut,
    SymbolicArc,
    SymbolicNetwork,
    envelope_cuts,
)
from ptgl.algorithms.formulas.ordering import Ordering
from ptgl.algorithms.formulas.reduction import least_cut, least_separation, source_side
from ptgl.algorithms.formulas.region import Region, TooManyPieces
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Tree, minimum, total
from ptgl.algorithms.formulas.validity import Invalid
from ptgl.algorithms.inventory import disjoint
from ptgl.model.columns import Column, combine, nonzero, take
from ptgl.model.family import Family
from ptgl.model.folding.fold import Fold, Strand
from ptgl.model.polynomial import Polynomial
from ptgl.model.selection import common_instance

_MANY_BUNDLES = 2_000
"""A fold with so many goes straight to the envelope."""
_FEW_CUTS, _FEW_CAPACITIES = 12, 6
"""That is given up with more cuts, or with more capacities that are no multiples of each other."""

_Strands = Iterable[tuple[int, int, Strand]]


class RegionFormula(NamedTuple):
    tree: Tree
    ordering: Ordering
    needs: Iterable[Polynomial] = ()
    """The tree is exact wherever in the region all of these are above 0."""


def flow_formula(family: Family, region: Region) -> RegionFormula:
    """The selections are the sources, the sinks and perhaps what alone may pass flow on."""
    ordering = Ordering(family, region)
    sources, sinks, *through = ordering.selections
    if shared := common_instance(sources, sinks):
        # It is a real instance unless one of the gaps that it lies in has closed.
        indices = ordering.template.node_indices(shared.node)
        for gap in map(ordering.gap_at, indices, shared.position):
            region.require_one_sign(gap)
        raise Invalid.of("bad-query", "the sources overlap the sinks")
    boxes = sum(ordering.selections, ())
    fold = Fold(ordering.template, boxes)
    vertex = flow.merged_terminals(fold, fold.classes(sources), fold.classes(sinks))
    bundles = open_bundles(fold, [], boxes if through else None)
    if len(bundles) >= _MANY_BUNDLES and (tree := _with_few_cuts(fold, bundles, vertex, ordering)):
        return RegionFormula(tree, ordering)
    needs: dict[Polynomial, None] = {}
    arcs = _arcs(_strands(fold, bundles, vertex), ordering, needs)
    return RegionFormula(least_separation(arcs, flow.SOURCE, flow.SINK, region), ordering, needs)


def cut_formula(family: Family, region: Region) -> RegionFormula:
    """The global minimum cut, from the same graphs as in `cut.min_cut`."""
    ordering = Ordering(family, region, pinned=bool(family.template.links))
    template = ordering.template
    needs: dict[Polynomial, None] = {}
    options = []
    if template.links:
        fold = cut.pinned_fold(template)
        needs = {gap: None for gap, closed in ordering.gaps.items() if not closed}
        strands = _strands(fold, range(len(fold.tails)), range(fold.order))
        try:
            options.append(least_cut(_arcs(strands, ordering, needs), fold.order, region))
        except TooManyPieces:
            # Classes that may be empty make cuts that are none. Without them there may be few.
            for need in needs:
                region.require_one_sign(need)
            raise
    else:
        for graph in cut.block_graphs(template):
            if graph.block and len(graph.nodes) == len(template.nodes):
                # Outside this copy of the block lie only its other copies, if there are any.
                others = family.instances(template.block_indices[graph.block]) - 1
                if region.proves(-others):
                    continue
                needs[others] = None
            strands = zip(graph.tails, graph.heads, graph.strands(template), strict=True)
            options.append(least_cut(_arcs(strands, ordering, needs), graph.order, region))
    return RegionFormula(minimum(options, region), ordering, needs)


def count_formula(family: Family, region: Region) -> RegionFormula:
    """The instances in the one selection. The template must have no edges."""
    ordering = Ordering(family, region)
    (selection,) = ordering.selections
    return RegionFormula(
        Leaf(Polynomial.sum(map(ordering.box_size, disjoint(selection)))), ordering
    )


def _with_few_cuts(
    fold: Fold, bundles: Column, vertex: list[int], ordering: Ordering
) -> Tree | None:
    """The least cut between the terminals of a large fold, unless that has many forms.

    Taking a graph apart needs objects for each edge, and gains nothing in a large tangle. This goes
    straight to the envelope, on columns, and names only the edges of the cuts that it finds.
    """
    if None in ordering.family.weights:
        return None  # Whether an infinite edge is there at all needs care.
    kinds, capacities = _capacity_kinds(fold, bundles, ordering)
    tails, heads = (take(vertex, take(ends, bundles)) for ends in (fold.tails, fold.heads))
    directed = ordering.template.directed
    network = SymbolicNetwork(fold.order + 2, tails, heads, kinds, capacities, directed)
    if len({capacity.value.primitive() for capacity in capacities}) > _FEW_CAPACITIES:
        return None
    cuts = list(islice(envelope_cuts(network, source_side, ordering.region), _FEW_CUTS + 1))
    if len(cuts) > _FEW_CUTS:
        return None

    def weight_of(cut: EnvelopeCut) -> Tree:
        arcs = _arcs(_strands(fold, take(bundles, cut.edges), vertex), ordering, {})
        leaving = (arc.capacity for arc in arcs if arc.tail in cut.side)
        return total(leaf for leaf in leaving if isinstance(leaf, Leaf) and leaf.value)

    return minimum(map(weight_of, cuts), ordering.region)


def _capacity_kinds(fold: Fold, bundles: Column, ordering: Ordering) -> tuple[Column, list[Leaf]]:
    """The few capacities that many finite bundles have, and each bundle's place among them."""
    edges = take(fold.origins, bundles)
    counts = list(take(counting.edge_instances(ordering.family), edges))
    whole_edges = take(ordering.template.edge_counts, edges)
    for at in nonzero(combine(ne, take(fold.counts, bundles), whole_edges)):  # A part of an edge.
        counts[at] = Polynomial.sum(map(ordering.count, fold.strands(bundles[at])))
    weights = take(ordering.family.weights, edges)
    # Equal counts and weights are mostly the same objects, and comparing those is far quicker.
    keys = list(zip(map(id, counts), map(id, weights), strict=True))
    numbers: dict[Polynomial, int] = {}
    kind_of = {}
    for key, at in progress.paced(dict(zip(keys, range(len(keys)), strict=True)).items()):
        weight = weights[at]
        assert weight
        kind_of[key] = numbers.setdefault(counts[at] * weight.value, len(numbers))
    return list(map(kind_of.__getitem__, keys)), list(map(Leaf, numbers))


def _strands(fold: Fold, bundles: Column, vertex: Sequence[int]) -> _Strands:
    """The strands between two classes, each with the vertices that stand for those."""
    for bundle in bundles:
        if (tail := fold.tails[bundle]) != (head := fold.heads[bundle]):
            yield from ((vertex[tail], vertex[head], strand) for strand in fold.strands(bundle))


def _arcs(
    strands: _Strands, ordering: Ordering, needs: dict[Polynomial, None]
) -> list[SymbolicArc]:
    """An arc for each strand, or two if it is undirected.

    The sizes that must be above 0 for an infinite edge to be there are added to `needs`.
    """
    arcs: list[SymbolicArc] = []
    for tail, head, strand in strands:
        progress.step("folding")
        ways = [(tail, head, strand)]
        if not ordering.template.directed:
            ways.append((head, tail, strand.reversed()))
        if weight := ordering.family.weights[strand.edge]:
            capacity = ordering.count(strand) * weight.value
            arcs += [SymbolicArc(a, b, Leaf(capacity, ((way, ordering),))) for a, b, way in ways]
            continue
        factors = ordering.factors(strand)
        if not any(ordering.region.proves(-factor) for factor in factors):
            needs |= dict.fromkeys(factors)
            arcs += [SymbolicArc(a, b, INFINITE) for a, b, _ in ways]
    return arcs
