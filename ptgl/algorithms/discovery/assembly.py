"""From a nesting to a template with parameters, and the proof that it expands to the graph."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ptgl.algorithms.discovery.naming import Namer
from ptgl.algorithms.discovery.plain import Nest, Plain
from ptgl.diagnostics import Error
from ptgl.model.expansion import edge_positions, node_positions
from ptgl.model.model import Model, Parameter
from ptgl.model.selection import Instance
from ptgl.model.template import Block, Edge, Index, Node, Template


class Found(NamedTuple):
    model: Model
    instances: list[Instance]
    """Where each node of the flat graph lies in the template's expansion."""


def assemble(graph: Plain, nest: Nest) -> Found:
    flat, namer = graph.flat, Namer()
    blocks, counts = [Block(-1, -1)], list[int]()
    firsts: list[tuple[int, int]] = []

    def place(inner: Nest, block: int) -> list[tuple[int, Instance]]:
        own = sorted(inner.own)
        placed = [(vertex, Instance(number)) for number, vertex in enumerate(own, len(firsts))]
        firsts.extend((vertex, block) for vertex in own)
        for first, copies in sorted(inner.repeats, key=lambda repeat: min(repeat.first.own)):
            blocks.append(Block(block, len(counts)))
            counts.append(len(copies) + 1)
            within = place(first, len(blocks) - 1)
            for value, copy in enumerate([{}, *copies]):
                placed += [
                    (copy.get(v, v), Instance(node, (value, *at))) for v, (node, at) in within
                ]
        return placed

    instances = [instance for _, instance in sorted(place(nest, 0))]
    originals: list[list[Node]] = [[] for _ in firsts]
    for original, instance in zip(flat.nodes, instances, strict=True):
        originals[instance.node].append(original)
    nodes = tuple(
        Node(namer.node(group), block, graph.kept(flat.nodes[vertex].attributes))
        for (vertex, block), group in zip(firsts, originals, strict=True)
    )
    leaders = {node.block: node.name for node in reversed(nodes)}
    indices = tuple(
        Index(size, expression=namer.unique(f"{leaders[block]}_count"))
        for block, size in enumerate(counts, 1)
    )
    numbers = {vertex: number for number, (vertex, _) in enumerate(firsts)}
    edges = tuple(
        Edge(numbers[tail], numbers[head], weight, graph.kept(attributes))
        for tail, head, weight, attributes, *_ in flat.edges
        if tail in numbers and head in numbers
    )
    template = Template(nodes, edges, flat.directed, tuple(blocks), indices)
    parameters = {str(index.expression): Parameter(index.size) for index in indices}
    found = Found(Model(template, parameters), instances)
    verify(graph, found)
    return found


def verify(graph: Plain, found: Found) -> None:
    """Expand the template, and compare every node and edge with the graph's through the mapping."""
    flat, template = graph.flat, found.model.template
    vertex_at: dict[tuple[int, tuple[int, ...]], int] = {
        at: v for v, at in enumerate(found.instances)
    }
    nodes = [
        (vertex_at.get((number, position), -1), node.attributes)
        for number, node in enumerate(template.nodes)
        for position in node_positions(template, number)
    ]
    wanted_nodes = [(vertex, graph.kept(node.attributes)) for vertex, node in enumerate(flat.nodes)]

    def key(tail: int, head: int, edge: Edge) -> tuple[object, ...]:
        ends = (tail, head) if flat.directed or tail < head else (head, tail)
        return ends, edge.weight, graph.kept(edge.attributes)

    edges = Counter(
        key(vertex_at.get((edge.tail, at), -1), vertex_at.get((edge.head, to), -1), edge)
        for edge in template.edges
        for at, to in edge_positions(template, edge)
    )
    wanted_edges = Counter(key(edge.tail, edge.head, edge) for edge in flat.edges)
    if (
        len(nodes) != len(wanted_nodes)
        or set(nodes) != set(wanted_nodes)
        or edges.items() != wanted_edges.items()
    ):
        message = "the template that was found does not expand to the graph, so it is not written"
        raise Error.of("internal", message, hint="this is a fault in ptgl; please report it")
