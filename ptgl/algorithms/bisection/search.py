"""The methods in the order of their cost, until the bounds meet or the work limits are reached."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from importlib.util import find_spec
from math import ceil
from typing import NamedTuple

from ptgl import limits
from ptgl.algorithms.bisection.exhaustive import BranchAndBound
from ptgl.algorithms.bisection.halves import Halves, Separation
from ptgl.algorithms.bisection.imbalance import balanced_cut_weights
from ptgl.algorithms.bisection.partitioning import partitions
from ptgl.algorithms.bisection.products import product_bound
from ptgl.algorithms.bisection.switch_graph import (
    Bipartition,
    SwitchGraph,
    weight_unit,
    written_size,
)
from ptgl.algorithms.bisection.tree_packing import packing_bounds
from ptgl.algorithms.traffic.bounds import Bounds
from ptgl.diagnostics import Error
from ptgl.exact import INF, Rational, Weight, simplest
from ptgl.model.folding.fold import Strand
from ptgl.model.selection import Box, Selection
from ptgl.model.template import Template

_ALWAYS_EXACT = 60
"""With the `fast` extra, a graph of up to so many nodes is searched to the end."""
_WORTH_EXHAUSTING, _BRANCHES = 64, 20_000
"""Up to so many vertices, hosts apart, the exact search is tried for so many branches."""
_RELAXED_VERTICES = 150
"""Past so many vertices, a semidefinite relaxation is too slow to be of use."""
_LEAST_GAIN, _LEAST_GAIN_OVER_ALL_TO_ALL = Fraction(1, 100), Fraction(5, 100)
"""By default, multiplicative weights go on only while they might raise the bound by this share."""
_FEW_EDGES, _MANY_EDGES = 20, 200
"""Flows are packed in fractions for a template with few edges, and in floats for one with many."""
_WORTH_FOLDING = 4
"""In between, fractions are used if an edge of the template stands for so many written ones."""
_WRITTEN_VERTICES, _WRITTEN_EDGES = 100_000, 500_000
"""A larger graph is not written out."""

_CutOrBound = Separation | Weight
"""A cut, or a lower bound."""


class Bisection(NamedTuple):
    lower: Weight
    upper: Weight
    """The weight of `cut`, which is the edges that leave `side`."""
    cut: list[Strand]
    side: list[Box]
    lacks_extra: bool
    """Whether methods that might have narrowed the bounds are not installed."""


def bisect(template: Template, members: Selection, tolerance: Rational | None = None) -> Bisection:
    """The selection must have two instances or more.

    A tolerance ends the work as soon as it is met. With 0 there is no work limit.
    """
    search = _BisectionSearch(Halves(template, members), tolerance)
    with search.bounds.told_when_stopped():
        for finding in search.findings():
            search.record(finding)
            if search.is_within(tolerance or 0):
                break
        assert search.best
        side = search.best.boxes()
        cut = search.halves.edges_leaving(side)
    lower, upper = search.bounds.lower, search.bounds.upper
    return Bisection(lower, upper, cut, side, lower < upper and not search.has_extra)


class _BisectionSearch:
    """Each finding is recorded before the next is asked for, so the methods see all bounds."""

    def __init__(self, halves: Halves, tolerance: Rational | None) -> None:
        self.halves, self._tolerance = halves, tolerance
        self._unit = weight_unit(halves.template)
        self.bounds = Bounds()
        self.best: Separation | None = None
        self.has_extra = all(map(find_spec, ("pymetis", "scipy")))

    def is_within(self, tolerance: Rational) -> bool:
        lower, upper = self.bounds.lower, self.bounds.upper
        has_cut = self.best is not None
        return has_cut and (lower == upper or (upper < INF and self.bounds.are_within(tolerance)))

    def record(self, finding: _CutOrBound) -> None:
        if isinstance(finding, Separation):
            if not self.best or finding.weight < self.best.weight:
                self.best = finding
                self.bounds.tighten(upper=finding.weight)
        elif isinstance(finding, float):
            self.bounds.tighten(lower=finding)
        else:  # A cut weighs a whole multiple of the unit, so a bound rounds up.
            self.bounds.tighten(lower=simplest(ceil(finding / self._unit) * self._unit))

    def findings(self) -> Iterator[_CutOrBound]:
        template = self.halves.template
        by_product = product_bound(self.halves)
        yield by_product or 0
        for half in self.halves.along_indices():
            yield from self.halves.separations(half)

        vertices, edges = written_size(template)
        can_write_out = vertices <= _WRITTEN_VERTICES and edges <= _WRITTEN_EDGES
        most_packed = min(_MANY_EDGES, max(_FEW_EDGES, edges // _WORTH_FOLDING))
        is_irregular = len(template.edge_counts) > most_packed
        routes_in_floats = is_irregular and can_write_out and self.has_extra
        if not by_product and not routes_in_floats:
            with _unless_too_large():
                yield from packing_bounds(self.halves)
        if can_write_out:
            yield from self._written_out(routes_in_floats)
        elif self._tolerance == 0:
            hint = f"it takes up to {_WRITTEN_EDGES:,} edges; leave out `tolerance=0` to get bounds"
            raise limits.exceeded("switches for an exact bisection", _WRITTEN_VERTICES, hint)

    def _written_out(self, routes_in_floats: bool) -> Iterator[_CutOrBound]:
        assert self.best
        graph = SwitchGraph(self.halves.template, self.halves.boxes)
        for partition in partitions(graph, graph.inside_of(self.best)):
            if partition.weight < self._upper(graph):
                yield self._on_template(graph, partition)
        yield self._rounded_by_parity(graph)
        if self.has_extra:
            yield from map(graph.true_weight, self._bounds_in_floats(graph, routes_in_floats))
            yield self._rounded_by_parity(graph)
        yield from self._exhaust(graph)

    def _rounded_by_parity(self, graph: SwitchGraph) -> Weight:
        """The least weight that a cut can have, from the lower bound on."""
        if graph.pendants:
            return self.bounds.lower
        lower, upper = graph.whole_weight(self.bounds.lower), self._upper(graph)
        return graph.true_weight(min(balanced_cut_weights(graph, upper).at_least(lower), upper))

    def _bounds_in_floats(self, graph: SwitchGraph, by_flows: bool) -> Iterator[Rational]:
        """Lower bounds in the graph's whole weights."""
        from ptgl.algorithms.bisection import all_to_all, multiplicative_weights, spectral

        upper = self._upper(graph)
        flows = multiplicative_weights.flow_bounds(graph, upper)
        first = next(flows, None) if by_flows else None
        if first:  # One round settles a Clos network.
            yield first.proved
        if graph.order <= spectral.MOST_VERTICES:
            yield spectral.spectral_bound(graph, upper)
        if not first:
            return
        attainable, margin = first.attainable, _LEAST_GAIN
        is_large = graph.order > _WORTH_EXHAUSTING
        if is_large and self._may_gain(graph, attainable, margin) and all_to_all.is_suited(graph):
            margin = _LEAST_GAIN_OVER_ALL_TO_ALL
            with _unless_too_large():
                yield all_to_all.all_to_all_bound(graph, upper)
        while self._may_gain(graph, attainable, margin) and (found := next(flows, None)):
            yield found.proved
            attainable = min(attainable, found.attainable)

    def _may_gain(self, graph: SwitchGraph, attainable: Rational, margin: Fraction) -> bool:
        """Whether a bound that may rise so far is worth working for."""
        lower = graph.whole_weight(self.bounds.lower)
        enough = lower * (1 + margin) if self._tolerance is None else lower
        return min(attainable, self._upper(graph)) > enough

    def _exhaust(self, graph: SwitchGraph) -> Iterator[_CutOrBound]:
        is_promised = self.has_extra and self.halves.template.node_total <= _ALWAYS_EXACT
        branches = INF if self._tolerance == 0 or is_promised else _BRANCHES
        if branches < INF and graph.order > _WORTH_EXHAUSTING:
            return
        upper, relaxed = self._upper(graph), None
        if self.has_extra and graph.order <= _RELAXED_VERTICES:
            from ptgl.algorithms.bisection.semidefinite import relaxations

            relaxed = relaxations(graph, upper)
        exhaustive = BranchAndBound(graph, upper, relaxed)
        for partition in exhaustive.run(branches):
            yield self._on_template(graph, partition)
        if exhaustive.is_complete:
            yield self.bounds.upper

    def _upper(self, graph: SwitchGraph) -> int:
        return graph.whole_weight(self.bounds.upper)

    def _on_template(self, graph: SwitchGraph, partition: Bipartition) -> Separation:
        cuts = self.halves.separations(graph.half(partition), graph.others_inside(partition))
        lightest = min(cuts, key=lambda cut: cut.weight)
        if lightest.weight > graph.true_weight(partition.weight):
            raise AssertionError("a partition weighs more on the template than written out")
        return lightest


@contextmanager
def _unless_too_large() -> Iterator[None]:
    """A method that passes a limit only costs a bound, and the answer's bounds show that."""
    try:
        yield
    except Error as error:
        if error.diagnostics[0].code != "limit":
            raise
