"""SimAI's topology: that of ns-3, with the GPUs of each server on an NVSwitch.

SimAI does not look up which NVSwitch a GPU is on. It takes GPU i to be on the NVSwitch whose id is
GPUS + i div GPUS_PER_SERVER. So the GPUs are numbered from their NVSwitches here, and all servers
must have equally many.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from ptgl.backends import losses
from ptgl.backends.fabrics import ns3
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.fabrics.names import InstanceIds
from ptgl.backends.fabrics.ports import Bundle, Cabling
from ptgl.backends.linear import Position
from ptgl.backends.writing import ExportRequest, Output
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import counted, show, show_decimal
from ptgl.model.names import quote
from ptgl.model.template import attribute

_CONFIGURED_SPEEDS = (25, 50, 100, 200, 400, 1600)
_GPU_TYPES = ("A100", "A800", "H100", "H800")
_DEFAULT_GPU = "H100"


def write(request: ExportRequest) -> Output:
    fabric, warnings = CabledGraph.of(request).without_loops()
    fabric.require_hosts()
    warnings += fabric.left_out(["gpu_type"], ns3.LINK_KEYS)
    fabric, parallel = fabric.with_uniform_nodes().merged()
    if parallel:
        message = f"`simai` merges {counted(parallel, 'parallel cable')} into faster links"
        warnings.append(losses.loss(message, "SimAI keeps one link between two nodes"))
    template, cabling = fabric.template, Cabling(fabric)
    nodes = range(len(template.nodes))
    hosts = [node for node in nodes if fabric.is_host[node]]
    nvswitches = _nvswitches(cabling, hosts)

    ids, gpus = InstanceIds(template), sum(map(template.node_instances, hosts))
    first_switch = ids.count_through(sorted(nvswitches), gpus)
    ids.count_through(
        (n for n in nodes if not fabric.is_host[n] and n not in nvswitches), first_switch
    )
    if nvswitches:
        per_server = _number_gpus(cabling, hosts, nvswitches, ids, gpus)
    else:
        per_server = 1
        ids.count_through(hosts)

    gpu_type = _gpu_type(fabric, hosts)
    if gpu_type not in _GPU_TYPES:
        hint = f"it knows {', '.join(_GPU_TYPES)}"
        warnings.append(losses.loss(f"SimAI does not know the GPU type `{gpu_type}`", hint))
    warnings += _unconfigured_speeds(fabric, nvswitches)
    switches = template.node_total - first_switch
    counts = template.node_total, per_server, first_switch - gpus, switches, template.edge_total
    first_line = " ".join([*map(show, counts), gpu_type])
    link_warnings, chunks = ns3.topology(request, fabric, ids, first_line, gpus)
    return warnings + link_warnings, chunks


def _nvswitches(cabling: Cabling, hosts: list[int]) -> set[int]:
    """The nodes that have `nvswitch` in their name, kind or role.

    Without any, these are the switches that the wiring shows to be inside servers: each is cabled
    only to hosts, and has their fastest cable but not their only one.
    """
    fabric, at_node = cabling.fabric, cabling.at_node
    switches = [node for node, is_host in enumerate(fabric.is_host) if not is_host]

    def is_named_nvswitch(number: int) -> bool:
        node = fabric.template.nodes[number]
        words = f"{node.name} {attribute(node, 'kind')} {attribute(node, 'role')}"
        return "nvswitch" in words.lower()

    if named := set(filter(is_named_nvswitch, switches)):
        return named
    inner = {n for n in switches if all(fabric.is_host[near.far_node] for near, _ in at_node[n])}
    found = set()
    for host in hosts:
        bundles = [near for near, _ in at_node[host]]
        speed = max((bundle.edge.weight for bundle in bundles), default=0)
        fastest = [each for each in bundles if each.far_node in inner and each.edge.weight == speed]
        if len(bundles) < 2 or sum(bundle.reach.width for bundle in fastest) != 1:
            return set()
        found.add(fastest[0].far_node)
    return found


def _number_gpus(
    cabling: Cabling, hosts: list[int], nvswitches: set[int], ids: InstanceIds, gpus: int
) -> int:
    """Give the GPUs of each server consecutive ids, and return how many a server has."""
    fabric, counts = cabling.fabric, Counter(dict.fromkeys(nvswitches, 0))
    # For each host: its bundle to the NVSwitch, the one back, and how many GPUs come before it.
    attached: list[tuple[Bundle, Bundle, int]] = []
    for host in hosts:
        pairs = [(up, down) for up, down in cabling.at_node[host] if down.node in nvswitches]
        count = sum(up.reach.width for up, _ in pairs)
        if count != 1:
            fault = f"`{fabric.name(host)}` is on {show(count)}"
            raise Error.of("cannot-export", f"SimAI needs each GPU on one NVSwitch, and {fault}")
        up, down = pairs[0]
        if up.reach.relation:
            rule, fault = "SimAI needs a GPU and its NVSwitch in one server", "has a relation"
            raise losses.bad_edge(fabric.template, up.edge, rule, fault, None)
        attached.append((up, down, counts[down.node]))
        counts[down.node] += down.reach.width
    ranked = counts.most_common()
    (fullest, most), (emptiest, least) = ranked[0], ranked[-1]
    if least != most:
        fault = f"`{fabric.name(fullest)}` has {most} while `{fabric.name(emptiest)}` has {least}"
        raise Error.of("cannot-export", f"SimAI needs as many GPUs in every server, and {fault}")

    def id_at(up: Bundle, down: Bundle, here: Position) -> int:
        (there,) = up.reach.positions(here)
        return (ids(down.node, there) - gpus) * most + down.reach.place(there, here)

    for up, down, before in attached:
        axes = range(len(fabric.template.shape(up.node)))
        first = id_at(up, down, tuple(0 for _ in axes))
        moved = (id_at(up, down, tuple(int(axis == one) for axis in axes)) for one in axes)
        ids.assign(up.node, first + before, [id - first for id in moved])
    return most


def _gpu_type(fabric: CabledGraph, hosts: list[int]) -> str:
    given = {attribute(fabric.template.nodes[host], "gpu_type") for host in hosts} - {None}
    types = sorted(map(str, given)) or [_DEFAULT_GPU]
    if len(types) > 1 or not re.fullmatch("[A-Za-z0-9_-]+", types[0]):
        listed = ", ".join(map(quote, types[:3]))
        message = f"SimAI needs one word as the `gpu_type` of all hosts, and they have {listed}"
        raise Error.of("cannot-export", message)
    return types[0]


def _unconfigured_speeds(fabric: CabledGraph, nvswitches: set[int]) -> Iterator[Diagnostic]:
    """SimAI looks up the speed of each port of a switch, but not that of an NVSwitch."""
    speeds = {
        fabric.speed(edge)
        for edge in fabric.template.edges
        if any(not fabric.is_host[end] and end not in nvswitches for end in (edge.tail, edge.head))
    }
    if unknown := sorted(speeds.difference(_CONFIGURED_SPEEDS)):
        listed = ", ".join(map(show_decimal, unknown[:3])) + (", ..." if unknown[3:] else "")
        known = ", ".join(map(str, _CONFIGURED_SPEEDS))
        hint = f"it has {known}; add the others to KMAX_MAP, KMIN_MAP and PMAX_MAP in SimAI.conf"
        yield losses.loss(f"SimAI's default configuration does not know {listed} Gb/s", hint)
