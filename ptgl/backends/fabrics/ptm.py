"""The topology.dot against which Prescriptive Topology Manager checks a switch's neighbours."""

from __future__ import annotations

import re

from ptgl.backends import losses
from ptgl.backends.fabrics import rows
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.fabrics.names import host_names
from ptgl.backends.fabrics.ports import Bundle, Ports, interface_prefix
from ptgl.backends.linear import Position, Row
from ptgl.backends.writing import ExportRequest, Output
from ptgl.model.names import quote
from ptgl.model.template import PORT_KEYS

_INTERFACE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_./:+ -]{0,254}")
"""PTM puts a port's name into a shell command, so it may have nothing that a shell would run."""


def write(request: ExportRequest) -> Output:
    fabric = CabledGraph.of(request)
    template, ports = fabric.template, Ports(fabric)
    ports.require_one_cable_each()
    for bundle in (bundle for pair in ports.pairs for bundle in pair):
        if bundle.given is not None and not _INTERFACE.fullmatch(bundle.given):
            rule, fault = "PTM needs the names of interfaces", f"has the port {quote(bundle.given)}"
            raise losses.bad_edge(template, bundle.edge, rule, fault, "`cables` holds any port")
    names, warnings = host_names(template)
    warnings += fabric.left_out(edge_keys=PORT_KEYS, speeds=True)
    warnings += losses.isolated_nodes(template, fabric.format)

    def end(bundle: Bundle, here: Position, there: Position) -> Row:
        name, prefix = names(bundle.node, here), interface_prefix(fabric.is_host[bundle.node])
        if bundle.given is None:
            return *name, '":"' + prefix, ports.number(bundle, here, there)
        return *name, '":"', prefix if bundle.given.isdigit() else "", bundle.given

    def row_of(tail: Bundle, head: Bundle) -> rows.CableRow:
        def row(here: Position, there: Position) -> Row:
            return '  "', *end(tail, here, there), '" -- "', *end(head, there, here), '";\n'

        return row

    boxes = rows.cable_boxes(ports, row_of)
    return warnings, rows.stream(request, template.edge_total, boxes, "graph G {\n", "}\n")
