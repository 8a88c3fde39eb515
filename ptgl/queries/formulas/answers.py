"""`size`, `count`, `total`, `maxflow` and `mincut` with free parameters."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.formulas import networks
from ptgl.algorithms.formulas.cases import Method
from ptgl.algorithms.formulas.counting import added_up, edge_instances, node_instances
from ptgl.algorithms.formulas.merging import hull
from ptgl.algorithms.formulas.notation import Notation
from ptgl.algorithms.formulas.solution import solve
from ptgl.algorithms.formulas.validity import Validity
from ptgl.checker import symbolic
from ptgl.exact import INF, Weight
from ptgl.model.family import Family
from ptgl.model.polynomial import Polynomial
from ptgl.model.template import Edge, Node
from ptgl.queries.base import QueryContext
from ptgl.queries.formulas.conditions import validity_of, with_weights
from ptgl.queries.formulas.formula import FormulaWriter, SettingChecks
from ptgl.queries.formulas.results import (
    CountFormulaResult,
    FormulaResult,
    SizeFormulaResult,
    TotalFormulaResult,
)
from ptgl.queries.results import Result
from ptgl.queries.results.inventory import Part, part_label


class _BillLine(NamedTuple):
    """The pieces of a node, and the edges of one line, are one part if they cost the same."""

    name: str
    line: int | None
    file: str | None
    price: Polynomial


def size(context: QueryContext) -> Result:
    family = _family(context, weighted=False)
    template, (writer, ranges) = family.template, _polynomial_writer(context, family)
    # A node of which nothing is left has no piece, and so counts 0.
    pieces: dict[str, list[Polynomial]] = {name: [] for name in template.written.node_columns.names}
    for name, instances in zip(template.node_columns.names, node_instances(family), strict=True):
        pieces[name].append(instances)
    counts = {name: added_up(sizes) for name, sizes in progress.paced(pieces.items())}
    nodes, edges = added_up(counts.values()), added_up(edge_instances(family))
    value = {"nodes": writer.polynomial(nodes), "edges": writer.polynomial(edges)}
    each = {name: writer.polynomial(count) for name, count in progress.paced(counts.items())}
    return SizeFormulaResult(context.text, value, each, ranges)


def count(context: QueryContext) -> Result:
    family = _family(context, "selection", weighted=False)
    # Edges play no part, and without them a chain or a ring may have a free length.
    family = family._replace(template=replace(family.template, edges=()))
    validity = validity_of(context.program, family)
    checks = _checks(context, _weighted_validity(context, family))
    return _solved(CountFormulaResult, context, family, validity, checks, networks.count_formula)


def total(context: QueryContext, attribute: str) -> Result:
    family = _family(context, weighted=False)
    template, (writer, ranges) = family.template, _polynomial_writer(context, family)
    on_nodes, on_edges = symbolic.attribute_values(context.program, family.free, attribute)
    nodes_and_edges: list[Node | Edge] = [*template.nodes, *template.edges]
    prices = progress.paced(on_nodes + on_edges, "counting")
    counts = node_instances(family) + edge_instances(family)
    bill: dict[_BillLine, list[Polynomial]] = defaultdict(list)
    for part, each, instances in zip(nodes_and_edges, prices, counts, strict=True):
        if each:
            label = part_label(context.program, template, part)
            bill[_BillLine(*label, each.value)].append(instances)

    parts, subtotals = [], []
    for (name, line, file, price), sizes in progress.paced(bill.items()):
        if instances := added_up(sizes):
            subtotals.append(price * instances)
            unit, number_of, subtotal = map(writer.polynomial, (price, instances, subtotals[-1]))
            parts.append(Part(name, unit, number_of, subtotal, line, file))
    parts.sort(key=lambda part: (part.file or "", part.line or 0))
    value = writer.polynomial(Polynomial.sum(subtotals))
    return TotalFormulaResult(context.text, value, parts, ranges)


def maxflow(context: QueryContext) -> Result:
    selections = [context.items["source"], context.items["sink"]]
    if "through" in context.items:
        # The sources may as well relay, and with them there is something even if all else is gone.
        selections.append(context.items["through"] + context.items["source"])
    family = symbolic.family(context.program, context.free, selections, weighted=True)
    validity = validity_of(context.program, family)
    checks = _checks(context, validity)._replace(apart=family.selections[:2])
    return _solved(FormulaResult, context, family, validity, checks, networks.flow_formula)


def mincut(context: QueryContext) -> Result:
    family = _family(context, weighted=True)
    validity = validity_of(context.program, family, cuttable=True)
    checks = _checks(context, validity)
    return _solved(FormulaResult, context, family, validity, checks, networks.cut_formula)


def _family(context: QueryContext, *selections: str, weighted: bool) -> Family:
    items = [context.items[name] for name in selections]
    return symbolic.family(context.program, context.free, items, weighted)


def _weighted_validity(context: QueryContext, family: Family) -> Validity:
    """An answer that ignores weights still has no value where one is negative."""
    return validity_of(context.program, with_weights(context.program, family))


def _checks(context: QueryContext, validity: Validity) -> SettingChecks:
    return SettingChecks(validity, symbolic.requirements(context.program, context.free))


def _solved(
    kind: type[FormulaResult],
    context: QueryContext,
    family: Family,
    validity: Validity,
    checks: SettingChecks,
    method: Method,
) -> Result:
    solution = solve(family, validity, method)
    checks = checks._replace(whole=frozenset(validity.whole))
    writer = FormulaWriter(Notation(solution.gaps), solution.answer.region, checks)
    return kind(context.text, family, solution, writer)


def _polynomial_writer(
    context: QueryContext, family: Family
) -> tuple[FormulaWriter, list[tuple[int, Weight]] | None]:
    """The writer for an answer that is one polynomial wherever it is valid.

    With one parameter, this also gives the ranges of its valid values.
    """
    regions = validity_of(context.program, family).regions()
    notation = Notation({value - 1 for value in {count.value for count in family.counts}})
    checks = _checks(context, _weighted_validity(context, family))
    writer = FormulaWriter(notation, hull(regions), checks)
    name, *others = family.free
    ranges = [(int(region.lows[name]), region.highs.get(name, INF)) for region in regions[::-1]]
    return writer, None if others else ranges
