"""BookSim's anynet: a line for each router, with its nodes and the routers that it links to."""

from __future__ import annotations

from functools import partial

from ptgl import limits
from ptgl.backends import losses
from ptgl.backends.fabrics import rows
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.fabrics.names import InstanceIds
from ptgl.backends.fabrics.ports import Bundle, Cabling
from ptgl.backends.linear import Position, Row, RowAt
from ptgl.backends.writing import ExportRequest, Output
from ptgl.diagnostics import Error
from ptgl.exact import show

_MOST_PORTS = 2**16
"""A router's line is held in memory."""


def write(request: ExportRequest) -> Output:
    fabric, warnings = CabledGraph.of(request).simple_graph()
    template, cabling, is_host = fabric.template, Cabling(fabric), fabric.is_host
    _require_one_router_each(cabling)

    nodes = range(len(template.nodes))
    if loose := [template.nodes[n].name for n in nodes if is_host[n] and not cabling.at_node[n]]:
        message = f"`booksim` leaves out the isolated instances of {losses.some(loose)}"
        warnings.append(losses.loss(message))
    routers = [node for node in nodes if not is_host[node]]
    ids = InstanceIds(template)
    ids.count_through(node for node in nodes if is_host[node] and cabling.at_node[node])
    total = ids.count_through(routers)

    def start(router: int, here: Position) -> Row:
        return "router ", ids(router, here)

    def neighbours(bundle: Bundle, here: Position) -> Row:
        reach = bundle.reach
        ranges = reach.ranges(here)
        if template.is_clique(bundle.edge):  # An instance is the tail of its cables to later ones.
            own = here[reach.near_axis]
            ranges[reach.far_axis] = [run for run in ranges[reach.far_axis] if run.start > own]
        found = ids.within(bundle.far_node, ranges)
        word = " node " if is_host[bundle.far_node] else " router "
        row: list[str | int] = [word] * (2 * len(found))
        row[1::2] = found
        return row

    def line(router: int) -> list[RowAt]:
        """BookSim adds each link's way back, so a link stands only at its tail."""
        bundles = [near for near, _ in cabling.at_node[router]]
        listed = [bundle for bundle in bundles if is_host[bundle.far_node]]
        listed += (bundle for bundle in bundles if bundle.is_tail and not is_host[bundle.far_node])
        lists = (partial(neighbours, bundle) for bundle in listed)
        return [partial(start, router), *lists, lambda _: ["\n"]]

    return warnings, rows.stream(request, total, rows.node_boxes(cabling, routers, line))


def _require_one_router_each(cabling: Cabling) -> None:
    fabric = cabling.fabric
    for tail, head in cabling.pairs:
        if fabric.is_host[tail.node] and fabric.is_host[head.node]:
            rule, hint = "BookSim links hosts only to routers", "give each router a host of its own"
            raise losses.bad_edge(fabric.template, tail.edge, rule, "joins two hosts", hint)
    for node, pairs in enumerate(cabling.at_node):
        count = sum(near.reach.width for near, _ in pairs)
        if fabric.is_host[node] and count > 1:
            fault = f"`{fabric.name(node)}` is on {show(count)}"
            raise Error.of("cannot-export", f"BookSim has each host on one router, and {fault}")
        if count > _MOST_PORTS:
            hint = f"`{fabric.name(node)}` has {show(count)}; set smaller parameters with -D"
            raise limits.exceeded("ports of a router", _MOST_PORTS, hint)
