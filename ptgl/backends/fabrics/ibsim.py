"""The net file of ibsim, the InfiniBand simulator: a record for each node, with all its ports."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import chain

from ptgl.backends import losses
from ptgl.backends.fabrics import rows
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.fabrics.names import host_names
from ptgl.backends.fabrics.ports import Bundle, Ports
from ptgl.backends.linear import Position, Row, RowAt
from ptgl.backends.writing import ExportRequest, Output
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import Weight, show, show_decimal
from ptgl.model.template import PORT_KEYS

_LANES: dict[str, Weight] = {
    "SDR": Fraction(5, 2),
    "DDR": 5,
    "QDR": 10,
    "FDR": 14,
    "EDR": 25,
    "HDR": 50,
    "NDR": 100,
}
_LINK_TYPES: dict[Weight, str] = {
    width * rate: f"{width}x{name}" for width in (12, 8, 1, 2, 4) for name, rate in _LANES.items()
}
"""For a speed in Gb/s, the link that has it. The usual widths come last, and so are preferred."""
_MOST_PORTS = 254
_MOST_LIDS = 49_151
_ROOM = {"-N": 2048, "-S": 256, "-P": 13_312}
"""For how many nodes, switches and ports ibsim has room, and the flags that change it."""


def write(request: ExportRequest) -> Output:
    fabric = CabledGraph.of(request)
    template, ports = fabric.template, Ports(fabric)
    ports.require_one_cable_each()
    nodes = sorted(range(len(template.nodes)), key=fabric.is_host.__getitem__)
    for node in nodes:
        if ports.highest(node) > _MOST_PORTS:
            message = f"InfiniBand numbers ports up to {_MOST_PORTS}, and `{fabric.name(node)}`"
            raise Error.of("cannot-export", f"{message} needs port {show(ports.highest(node))}")
    edges = {edge.weight: edge for edge in template.edges}
    speeds = {weight: fabric.speed(edge) for weight, edge in edges.items()}
    endings = {
        weight: f'" lid 0 {_LINK_TYPES[speed]}\n' if speed in _LINK_TYPES else '" lid 0\n'
        for weight, speed in speeds.items()
    }
    names, warnings = host_names(template)
    warnings += fabric.left_out(edge_keys=PORT_KEYS)
    warnings += _speed_warnings(sorted(speeds.values()))
    warnings += _other_warnings(fabric, ports)

    def header(node: int, here: Position) -> Row:
        kind = "Hca" if fabric.is_host[node] else "Switch"
        return f'{kind} {ports.highest(node) or 1} "', *names(node, here), '"\n'

    def port_lines(near: Bundle, far: Bundle, here: Position) -> Row:
        row: list[str | int] = []
        for there in near.reach.positions(here):
            name, far_port = names(far.node, there), ports.number(far, there, here)
            row += "[", ports.number(near, here, there), '] "', *name, '"[', far_port
            row += '] # "', *name, endings[near.edge.weight]
        return row

    def record(node: int) -> list[RowAt]:
        pairs = sorted(ports.at_node[node], key=lambda pair: ports.first(pair[0]))
        bundles = (partial(port_lines, near, far) for near, far in pairs)
        return [partial(header, node), *bundles, lambda _: ["\n"]]

    boxes = rows.node_boxes(ports, nodes, record)
    lines = 2 * (template.node_total + template.edge_total)
    return warnings, rows.stream(request, template.node_total, boxes, lines=lines)


def _speed_warnings(speeds: list[Weight]) -> Iterator[Diagnostic]:
    if odd := [show_decimal(speed) for speed in speeds if speed not in _LINK_TYPES]:
        listed = ", ".join(odd[:3]) + (", ..." if odd[3:] else "")
        message = f"`ibsim` leaves out speeds that InfiniBand does not have: {listed} Gb/s"
        yield losses.loss(message, "ibsim runs those cables at 4xSDR, which is 10 Gb/s")
    if any(_LINK_TYPES.get(speed, "").endswith("NDR") for speed in speeds):
        yield losses.loss("ibsim 0.10 does not know NDR, and runs those cables at SDR")


def _other_warnings(fabric: CabledGraph, ports: Ports) -> Iterator[Diagnostic]:
    template = fabric.template
    bundles = chain.from_iterable(ports.pairs)
    if named := [b.given for b in bundles if b.given is not None and not b.given_number]:
        yield losses.loss(f"`ibsim` gives numbers to the ports {losses.some(named)}")
    if not any(fabric.is_host):
        message = 'no node has `kind="host"`, so all are written as switches'
        yield losses.loss(message, "name the hosts with --hosts")
    counts = list(enumerate(map(template.node_instances, range(len(template.nodes)))))
    needed = {
        "-N": template.node_total,
        "-S": sum(count for node, count in counts if not fabric.is_host[node]),
        "-P": sum(count * (ports.highest(node) + 1) for node, count in counts),
    }
    if flags := [f"{flag} {show(needed[flag])}" for flag in _ROOM if needed[flag] > _ROOM[flag]]:
        yield losses.loss(f"ibsim has room for this fabric only with `ibsim {' '.join(flags)}`")
    if template.node_total > _MOST_LIDS:
        yield losses.loss(f"an InfiniBand subnet has addresses for only {_MOST_LIDS:,} nodes")
