"""The expanded graph as Python objects: its named instances and edges, or a NetworkX graph."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from numbers import Real
from typing import TYPE_CHECKING

from ptgl import limits, progress
from ptgl.backends.grids import written_edge_grid
from ptgl.backends.losses import attribute_keys
from ptgl.diagnostics import WrongType
from ptgl.exact import show
from ptgl.model.expansion import stretches
from ptgl.model.names import stem, subscript
from ptgl.model.selection import Instance
from ptgl.model.template import Edge, Template

if TYPE_CHECKING:
    import networkx as nx


def to_networkx(template: Template, limit: int = limits.EXPANDED_EDGES) -> nx.MultiGraph[str]:
    """A multigraph with instance names as nodes, and exact weights under `weight`."""
    import networkx as nx

    if not isinstance(limit, Real):
        raise WrongType.given("limit", "a number", limit)
    for what, size in (("edges", template.edge_total), ("nodes", template.node_total)):
        if size > limit:
            hint = f"there are {show(size)}; pass a higher `limit`, or set smaller parameters"
            raise limits.exceeded(f"{what} for NetworkX", limit, hint)
    graph: nx.MultiGraph[str] = nx.MultiDiGraph() if template.directed else nx.MultiGraph()
    attributes = [{each.key: each.value for each in node.attributes} for node in template.nodes]
    graph.add_nodes_from((name, attributes[at.node]) for name, at in named_instances(template))
    keys = attribute_keys(template.edges, ("weight",))
    for tail, head, edge in named_edges(template, 0, template.edge_total):
        data = {keys[attribute.key]: attribute.value for attribute in edge.attributes}
        graph.add_edges_from([(tail, head, {"weight": edge.weight, **data})])
    return graph


def named_instances(template: Template) -> Iterator[tuple[str, Instance]]:
    """Each instance with its name. The positions are those that the user knows."""
    for node in range(len(template.nodes)):
        name = stem(template, node)
        ranges = zip(template.offsets(node), template.shape(node), strict=True)
        for position in product(*(range(start, start + size) for start, size in ranges)):
            progress.step()
            yield name + subscript(map(show, position)), Instance(node, position)


def named_edges(template: Template, start: int, stop: int) -> Iterator[tuple[str, str, Edge]]:
    """A range of the expanded edges: the names of the ends, and the template's edge."""
    for number, low, high in stretches(map(template.edge_instances, template.edges), start, stop):
        edge = template.edges[number]
        tail, head = stem(template, edge.tail), stem(template, edge.head)
        for tail_at, head_at in written_edge_grid(template, edge).positions(low, high):
            yield tail + subscript(map(show, tail_at)), head + subscript(map(show, head_at)), edge
