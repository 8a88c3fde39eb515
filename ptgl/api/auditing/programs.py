"""From a mended flat graph back to a program that queries can be asked of."""

from __future__ import annotations

from dataclasses import replace

from ptgl.algorithms.audit.fabric import HOST
from ptgl.backends.objects import named_instances
from ptgl.checker.program import Program
from ptgl.model.model import Model
from ptgl.model.selection import Instance
from ptgl.model.splitting.wiring import Pick, Removal, Wiring
from ptgl.model.template import Edge, Template, attribute


def flat_program(flat: Template, model: Model) -> Program:
    """A flat graph with the unit of the model that it comes from, and with its forwarders."""
    if model.forwarders is None:
        return Program(Model(flat, unit=model.unit))
    known = model.written.node_ids
    forwarders = set()
    for number, node in enumerate(flat.nodes):
        is_new_switch = node.name not in known and attribute(node, "kind") != HOST
        if is_new_switch or known.get(node.name) in model.forwarders:
            forwarders.add(number)
    return Program(Model(flat, unit=model.unit, forwarders=frozenset(forwarders)))


def program_with(flat: Template, program: Program) -> Program:
    """A program with the nodes and cables of a flat graph, in which its own queries can be asked.

    The blocks stay, so `host[3]` and `within=[rack]` keep their meaning. Every cable becomes a link
    with subscripts, and an instance that the flat graph lacks is removed.
    """
    model, written = program.model, program.model.written
    if not program.text:
        return flat_program(flat, model)
    instances = dict(named_instances(written))
    new = [node for node in flat.nodes if node.name not in instances]
    instances |= {node.name: Instance(n) for n, node in enumerate(new, len(written.nodes))}
    boxes = [instances[node.name].box for node in flat.nodes]
    links = tuple(
        Edge(boxes[edge.tail].node, boxes[edge.head].node, edge.weight, edge.attributes, link=True)
        for edge in flat.edges
    )
    subscripts = {
        number: (boxes[edge.tail].intervals, boxes[edge.head].intervals)
        for number, edge in enumerate(flat.edges)
        if boxes[edge.tail].intervals or boxes[edge.head].intervals
    }
    absent = (each.box for name, each in instances.items() if name not in flat.node_ids)
    removals = tuple(Removal(Pick(box.node, box.intervals)) for box in absent)
    nodes = (*written.nodes, *new)
    template = Template(nodes, links, flat.directed, written.blocks, written.indices)
    settings = tuple(each for each in model.wiring.settings if each.head is None)
    wiring = Wiring(subscripts, removals, settings=settings)
    changed = replace(model, written=template, wiring=wiring)
    return replace(program, model=changed)
