"""From a layout to a template with names, and the proof that it expands to the graph.

The nodes' indices, outermost first, spell out a tree of blocks. For core[plane, i], agg[pod, plane]
and edge[pod, j], there are blocks for plane, plane/i, pod, pod/plane and pod/j. An index that two
blocks are over gets a name, and an edge whose ends lie further apart than parent and child becomes
a link.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ptgl.algorithms.discovery.amendments import Amendment, EdgeValue, Pair, ordered, placed_edges
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.layout import Layout
from ptgl.algorithms.discovery.naming import Namer, common_name, filler_word
from ptgl.algorithms.discovery.parameters import NodeFacts, named_indices
from ptgl.algorithms.traversal import adjacency, distances
from ptgl.diagnostics import Error
from ptgl.model.expansion import edge_positions, node_positions
from ptgl.model.model import Model, Parameter
from ptgl.model.records import ROOT_BLOCK
from ptgl.model.selection import Box, Instance, written_instance
from ptgl.model.template import ROOT, Block, Edge, Node, Template

_ENDS_PER_LINE = 6


class FoundTemplate(NamedTuple):
    """A template that a search has found, with what else it takes to give the graph."""

    model: Model
    instances: list[Instance]
    """Where each node of the flat graph lies in the template's expansion."""
    cut_short: bool = False
    """Whether a work limit kept the search from trying all that it would have."""
    missing: Sequence[Box] = ()
    """The template's instances that the graph lacks."""
    amendments: Sequence[Amendment] = ()
    """What else makes the template's expansion the graph."""

    @property
    def lines(self) -> int:
        """About how long its program is."""
        template = self.model.template
        declarations = len(template.nodes) + len(set(template.edges)) + len(template.blocks)
        ends = len(self.missing) + sum(len(a.tails) + len(a.heads) for a in self.amendments)
        return declarations + len(self.amendments) + ends // _ENDS_PER_LINE


def assemble(graph: FlatGraph, layout: Layout, cut_short: bool = False) -> FoundTemplate:
    """The template of a layout. It is an error if that does not expand to the graph."""
    flat, layout = graph.flat, layout.in_reading_order()
    blocks, block_of = _blocks(layout)
    originals: list[list[int]] = [[] for _ in layout.nodes]
    for vertex, instance in enumerate(layout.instances):
        originals[instance.node].append(vertex)
    joined = list(layout.edges(flat))
    facts = _node_facts(graph, originals, joined)
    nodes = tuple(
        Node(each.name, block_of[indices], graph.kept(flat.nodes[vertices[0]].attributes))
        for each, indices, vertices in zip(facts, layout.nodes, originals, strict=True)
    )
    edges = [_as_written(graph, edge, nodes, blocks) for edge in joined]
    edges.sort(key=lambda e: (e.relation.over if e.relation else -1, e.tail, e.head))

    indices = named_indices(layout, facts, blocks, edges)
    template = Template(nodes, tuple(edges), flat.directed, tuple(blocks), indices)
    if differences(graph, template, layout.instances):
        raise wrong_template()
    parameters = {str(index.expression): Parameter(index.size) for index in indices}
    return FoundTemplate(Model(template, parameters), layout.instances, cut_short)


def _blocks(layout: Layout) -> tuple[list[Block], dict[tuple[int, ...], int]]:
    """The tree of blocks, and the block for each sequence of indices from the outermost."""
    blocks = [ROOT_BLOCK]
    block_of: dict[tuple[int, ...], int] = {(): ROOT}
    for indices in dict.fromkeys(layout.nodes):
        for depth, index in enumerate(indices):
            if indices[: depth + 1] not in block_of:
                block_of[indices[: depth + 1]] = len(blocks)
                blocks.append(Block(block_of[indices[:depth]], index))
    return blocks, block_of


def _as_written(graph: FlatGraph, edge: Edge, nodes: Sequence[Node], blocks: list[Block]) -> Edge:
    """An edge with its ends in declared order where it has no direction, and a link if need be."""
    tail, head, relation = edge.tail, edge.head, edge.relation
    if head < tail and not graph.flat.directed and (not relation or relation.is_mutual):
        tail, head = head, tail
    outer, inner = sorted((nodes[tail].block, nodes[head].block))
    is_link = relation is not None or outer not in (inner, blocks[inner].parent)
    return Edge(tail, head, edge.weight, graph.kept(edge.attributes), is_link, relation)


def _node_facts(graph: FlatGraph, originals: list[list[int]], edges: list[Edge]) -> list[NodeFacts]:
    """For each node of the template, from the vertices that it stands for."""
    nodes, namer = graph.flat.nodes, Namer()
    filler = filler_word(nodes)
    around = adjacency(
        len(originals), [e.tail for e in edges], [e.head for e in edges], directed=False
    )
    terminals = [node for node, (v, *_) in enumerate(originals) if len(graph.links[v]) == 1]
    tiers = distances(terminals, around.__getitem__)
    facts = []
    for node, vertices in enumerate(originals):
        stem = common_name([nodes[v] for v in vertices], filler)
        stem = stem or _name_by_place(graph, vertices[0], tiers.get(node))
        facts.append(NodeFacts(namer.unique(stem), stem, graph.colours[vertices[0]]))
    return facts


def _name_by_place(graph: FlatGraph, vertex: int, tier: int | None) -> str:
    """A name for a vertex that only its edges tell about. Tier 0 has one neighbour."""
    links = graph.links[vertex]
    if graph.flat.directed and links:
        inward = sum(link in graph.inward for link in links.values())
        return "source" if not inward else "sink" if inward == len(links) else "step"
    return {None: "vertex", 0: "terminal", 1: "hub"}.get(tier, f"tier{tier}")


def differences(graph: FlatGraph, template: Template, instances: Sequence[Instance]) -> set[Pair]:
    """The pairs whose edges in a template's expansion are not the graph's.

    A node that is wrong is a pair with itself. `instances` are in the terms of the template as
    written, which may have been split.
    """

    def written(node: int, position: tuple[int, ...]) -> Instance:
        return written_instance(template, Instance(node, position))

    nodes = Counter(
        (written(number, position), graph.kept(node.attributes))
        for number, node in enumerate(template.nodes)
        for position in node_positions(template, number)
    )
    nodes.subtract(
        zip(instances, (graph.kept(n.attributes) for n in graph.flat.nodes), strict=True)
    )

    def expanded_edges() -> Iterator[tuple[Pair, EdgeValue]]:
        for edge in template.edges:
            value = edge.weight, graph.kept(edge.attributes)
            for at, to in edge_positions(template, edge):
                yield ordered(graph.flat, written(edge.tail, at), written(edge.head, to)), value

    edges = Counter(expanded_edges())
    edges.subtract(placed_edges(graph, instances))
    wrong_nodes = {(node, node) for (node, _), surplus in nodes.items() if surplus}
    return wrong_nodes | {pair for (pair, _), surplus in edges.items() if surplus}


def wrong_template() -> Error:
    message = "the template that was found does not expand to the graph, so it is not written"
    return Error.of("internal", message, hint="this is a fault in ptgl; please report it")
