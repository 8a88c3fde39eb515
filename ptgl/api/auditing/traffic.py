"""The costs that an audit shows unasked: the rate of an all-to-all between the hosts.

The faults are ranked by the rate under ECMP, which is how most fabrics route. The best routing's
rate stands beside it, to show how much of the loss another routing would avoid.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from ptgl.algorithms.audit.fabric import HOST
from ptgl.algorithms.audit.faults import Fault, findings_of
from ptgl.algorithms.audit.findings import Differences, mend
from ptgl.api.auditing.costs import FaultCosts, fault_costs, titled
from ptgl.api.auditing.programs import flat_program
from ptgl.api.auditing.remarks import note, warning
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, Error
from ptgl.model.model import Model
from ptgl.model.template import Attribute, Template
from ptgl.progress import Monitor
from ptgl.queries.results.tables import Table
from ptgl.syntax.parser import parse_query

_MOST_WORK = 500_000
"""If the faults times the cables are more than this, the faults are not mended one by one."""


class TrafficCosts(NamedTuple):
    title: str = ""
    table: Table | None = None
    """None if there is no traffic to speak of, or if the `diagnostics` say why it has no rate."""
    diagnostics: Sequence[Diagnostic] = ()

    def to_text(self) -> str:
        return titled(self.title, self.table) if self.table else ""


def traffic_costs(
    flat: Template,
    model: Model,
    differences: Differences,
    faults: Sequence[Fault],
    monitor: Monitor,
    limit: int | None,
) -> TrafficCosts:
    """Nobody has asked for these costs, so a failure to work them out is only a warning.

    `flat` is the expansion of `model`. In a network without hosts, all nodes send.
    """
    hosts = _host_names(differences, faults)
    sender = "host" if hosts else "node"

    def mender(mended_faults: Sequence[Fault]) -> Program:
        """The query selects the senders by an attribute, which they are given here."""
        mended = mend(flat, findings_of(mended_faults))
        mark = (Attribute("sends", 1),)
        nodes = tuple(
            node._replace(attributes=mark if node.name in hosts or not hosts else ())
            for node in mended.nodes
        )
        marked = Template(nodes, mended.edges, differences.fabric.directed)
        return Program(replace(flat_program(mended, model).model, written=marked))

    diagnostics: list[Diagnostic] = []

    def costs_under(routing: str, each_alone: bool) -> FaultCosts | None:
        question = parse_query(f'alltoall(nodes(sends=1), routing="{routing}")')
        try:
            costs = fault_costs(question, faults, mender, monitor, limit, each_alone=each_alone)
        except Error as error:
            cause = error.diagnostics[0]
            message = f"the {sender}s' all-to-all has no rate under {routing} routing"
            diagnostics.append(warning(f"{message}: {cause.message}", cause.command_hint))
            return None
        if timeout := costs.timeout():
            diagnostics.append(timeout.diagnostics[0]._replace(severity="warning", span=None))
        return costs

    is_small = len(faults) * len(flat.edges) <= _MOST_WORK
    ecmp = costs_under("ecmp", each_alone=is_small)
    if not ecmp:
        return TrafficCosts(diagnostics=diagnostics)
    table = ecmp.table("ECMP")
    if not ecmp.timeout() and (best := costs_under("optimal", each_alone=False)):
        table = _with_column(table, "best routing", [row[1] for row in best.table().rows])
    if len(ecmp.alone) < len(faults):
        message = "so many faults in so large a fabric are not mended one by one"
        diagnostics.append(
            note(message, "ask for that with -q, which takes one query for each fault")
        )
    title = ecmp._replace(query=f"the rate of each {sender} in an all-to-all").title()
    return TrafficCosts(title, table, diagnostics)


def _host_names(differences: Differences, faults: Sequence[Fault]) -> set[str]:
    """The hosts with the missing ones, or nothing if there are fewer than two.

    They are those that the fabric marks, or else the plan, or else the nodes with one neighbour.
    """
    fabric, target = differences.fabric, differences.target
    planned = [node for node, partner in differences.image.items() if target.kinds[partner] == HOST]
    hosts = planned if planned and HOST not in fabric.kinds else fabric.hosts
    names = {fabric.names[node] for node in hosts if not fabric.is_built_in(node)}
    for finding in findings_of(faults) if names else ():
        is_host = any((each.key, each.value) == ("kind", HOST) for each in finding.attributes)
        if finding.node is not None and is_host:
            names.add(finding.node)
    return names if len(names) > 1 else set()


def _with_column(table: Table, heading: str, cells: Sequence[str]) -> Table:
    """The table with a further column, which is empty below its cells."""
    rows = [[*row, cell] for row, cell in zip_longest(table.rows, cells, fillvalue="")]
    return Table([*table.header, heading], rows, table.align + ">")
