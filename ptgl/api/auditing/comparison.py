"""Holding a fabric against its plan, or against the nearest regular fabric."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Literal, NamedTuple

from ptgl.algorithms.audit.fabric import FlatFabric
from ptgl.algorithms.audit.faults import Fault
from ptgl.algorithms.audit.findings import Differences, Finding
from ptgl.algorithms.audit.votes import commonest
from ptgl.api.auditing import remarks
from ptgl.api.flattening import expanded
from ptgl.api.graph import Graph, program_of, weighted_model
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import Weight, counted
from ptgl.model.model import Model
from ptgl.model.template import Template


class Comparison(NamedTuple):
    differences: Differences
    diagnostics: list[Diagnostic]
    checks: Literal["wiring", "speeds", "nothing"] = "wiring"


def with_regular_fabric(flat: Template) -> Comparison:
    """Where there is no regularity, the fabric is compared with itself."""
    from ptgl.algorithms.audit.regular.nearest import regular_target

    fabric = FlatFabric(flat)
    target = regular_target(fabric)
    diagnostics = list(remarks.on_regularity(fabric, target))
    if not target:
        identity = {node: node for node in range(len(fabric))}
        return Comparison(Differences(fabric, fabric, identity), diagnostics, "nothing")
    differences = Differences(fabric, target.fabric, target.image)
    return Comparison(differences, diagnostics, "wiring" if target.has_wiring else "speeds")


def with_plan(fabric: Graph, flat: Template, plan: Graph, unweighted: bool) -> Comparison:
    """`flat` is the fabric's expansion. Speeds that cannot be compared are all taken to be 1."""
    from ptgl.algorithms.audit.pairing.aggregation import pair_with_aggregation_nodes

    planned = expanded(weighted_model(plan).template)
    diagnostics: list[Diagnostic] = []
    if unweighted:
        flat, planned = _without_speeds(flat), _without_speeds(planned)
    elif _states_no_speeds(fabric) and _has_other_speeds(planned):
        planned = _without_speeds(planned)
        diagnostics.append(
            remarks.note("the fabric gives no speeds, so only the wiring is compared")
        )
    elif _states_no_speeds(plan) and _has_other_speeds(flat):
        flat = _without_speeds(flat)
        diagnostics.append(remarks.note("the plan gives no speeds, so only the wiring is compared"))
    else:
        planned = _in_unit_of(program_of(fabric).model, weighted_model(plan), planned)

    directed = flat.directed and planned.directed
    ours = FlatFabric(flat, directed)
    theirs, paired = pair_with_aggregation_nodes(ours, FlatFabric(planned, directed))
    if added := len(theirs) - len(planned.nodes):
        nodes = f"{counted(added, 'aggregation node')} inside switches"
        diagnostics.append(remarks.note(f"the plan has no place for {nodes}, which is no finding"))
    diagnostics += remarks.on_pairing(ours, theirs, paired)
    return Comparison(Differences(ours, theirs, paired.image), diagnostics)


def with_weights_of(flat: Template, fault: Fault) -> Fault:
    """A fault with the fabric's own weights, after all cables were compared as weighing 1.

    A missing cable gets the commonest weight at its ends.
    """

    def restored(finding: Finding) -> Finding:
        if finding.cable is not None:
            return replace(finding, found=flat.edges[finding.cable].weight)
        if finding.node is not None:
            return finding
        ends = {flat.node_ids.get(end) for end in finding.ends}
        near = [edge.weight for edge in flat.edges if edge.tail in ends or edge.head in ends]
        return replace(finding, expected=commonest(near or flat.edge_columns.weights or [1]))

    return fault._replace(findings=tuple(map(restored, fault.findings)))


def _states_no_speeds(graph: Graph) -> bool:
    """Whether a graph is a mere list of cables, which then all weigh 1."""
    program = program_of(graph)
    weights = set(program.model.written.edge_columns.weights)
    return not program.text and not program.model.unit and weights == {1}


def _has_other_speeds(flat: Template) -> bool:
    """Whether there are cables, and none of them weighs 1."""
    weights = flat.edge_columns.weights
    return bool(weights) and 1 not in weights


def _without_speeds(flat: Template) -> Template:
    return _reweighed(flat, lambda _: 1)


def _reweighed(flat: Template, weigh: Callable[[Weight], Weight]) -> Template:
    weights = list(map(cache(weigh), flat.edge_columns.weights))
    return Template(flat.nodes, flat.edge_columns._replace(weights=weights), flat.directed)


def _in_unit_of(fabric: Model, plan: Model, flat_plan: Template) -> Template:
    """The plan with its weights in the fabric's unit. A plain number is in the standard one."""
    ours, theirs = fabric.unit, plan.unit
    if ours and theirs and ours.dimension != theirs.dimension:
        message = f"the fabric's weights are in {ours}, but the plan's are in {theirs}"
        raise Error.of("bad-unit", message, hint="pass --unweighted to compare the wiring alone")
    if (ours.size if ours else 1) == (theirs.size if theirs else 1):
        return flat_plan

    def convert(weight: Weight) -> Weight:
        standard = theirs.to_standard(weight) if theirs else weight
        return ours.from_standard(standard) if ours else standard

    if not (ours and theirs):  # A table that names no unit may well have the other's numbers.
        found, planned = set(fabric.template.edge_columns.weights), flat_plan.edge_columns.weights
        if found.isdisjoint(map(convert, set(planned))) and not found.isdisjoint(planned):
            return flat_plan
    return _reweighed(flat_plan, convert)
