"""`demands("FILE")`: a flat graph whose names are instances, and whose weights are amounts."""

from __future__ import annotations

from ptgl import progress
from ptgl.checker.program import Program
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Diagnostic, Span, did_you_mean
from ptgl.exact import Rational, counted
from ptgl.model.jobs import DemandFile
from ptgl.model.model import Model
from ptgl.model.names import find_instance, quote
from ptgl.model.selection import Instance
from ptgl.model.template import Template
from ptgl.units import DATA


def demand_file(program: Program, flat: Model, scope: Scope, place: Span) -> DemandFile | None:
    """The file's edges as traffic, in both directions if they have none.

    What a removed instance would send or receive is left out.
    """
    if flat.weight_fault:
        scope.report(flat.weight_fault)
        return None
    if flat.dimension and flat.dimension != DATA:
        message = f"a job's amounts must be data, and this file's are in {flat.unit}"
        scope.error("bad-unit", message, place, "give what is sent in all, in a unit such as GB")
        return None
    instances = _instances(program, flat.template, scope, place)
    if instances is None:
        return None
    edges, names = flat.template.edge_columns, flat.template.node_columns.names
    entries: list[tuple[Instance, Instance, Rational]] = []
    rows = zip(progress.paced(edges.tails), edges.heads, edges.weights, strict=True)
    for tail, head, weight in rows:
        amount = flat.unit.to_standard(weight) if flat.unit else weight
        if isinstance(amount, float):
            message = f"{quote(names[tail])} sends an infinite amount to {quote(names[head])}"
            scope.error("bad-job", message, place)
            return None
        if amount and tail != head and tail in instances and head in instances:
            entries.append((instances[tail], instances[head], amount))
    if not flat.template.directed:
        entries += [(head, tail, amount) for tail, head, amount in entries]
    return DemandFile(tuple(entries))


def _instances(
    program: Program, flat: Template, scope: Scope, place: Span
) -> dict[int, Instance] | None:
    """The instance that each node of the file names, unless that is removed."""
    model, names = program.model, flat.node_columns.names
    found = dict(enumerate(find_instance(model.written, name) for name in progress.paced(names)))
    if unknown := [names[node] for node, instance in found.items() if instance is None]:
        # Another error may have hidden the nodes, or their counts.
        if not any(error.severity == "error" for error in scope.errors):
            more = f", nor {counted(len(unknown) - 1, 'other name')} of it" if unknown[1:] else ""
            message = f"the graph has no instance {quote(unknown[0])}, which this file names{more}"
            hint = did_you_mean(unknown[0], model.written.node_ids)
            scope.error("unknown-name", message, place, hint or "write an instance like host[3,0]")
        return None
    kept = {node: own for node, own in found.items() if own and model.remaining([own.box])}
    if removed := [names[node] for node in found if node not in kept]:
        more = f" and {counted(len(removed) - 1, 'other')}" if removed[1:] else ""
        message = f"the traffic of the removed instance {quote(removed[0])}{more} is left out"
        scope.report(Diagnostic("bad-job", message, place, severity="warning"))
    return kept
