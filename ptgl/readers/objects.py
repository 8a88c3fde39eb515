"""A NetworkX graph as a flat model."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ptgl.diagnostics import Error
from ptgl.exact import from_python
from ptgl.model.model import Model
from ptgl.model.template import Attribute, Edge, Node, Template

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(graph: nx.Graph[Any]) -> Model:
    """Nodes are named by `str`, and an edge's weight is its `weight` or `capacity`, or 1."""
    nodes = tuple(Node(str(n), attributes=_attributes(data)) for n, data in graph.nodes(data=True))
    if len({node.name for node in nodes}) < len(nodes):
        raise Error.of("duplicate-name", "two nodes of the graph print alike")
    ids = {node: number for number, node in enumerate(graph)}
    edges = []
    for tail, head, data in graph.edges(data=True):
        key = "weight" if "weight" in data else "capacity"
        weight = from_python(data.get(key, 1))
        if weight is None or weight < 0:
            raise Error.of("bad-weight", f"the edge from `{tail}` to `{head}` weighs {data[key]!r}")
        others = {name: value for name, value in data.items() if name != key}
        edges.append(Edge(ids[tail], ids[head], weight, _attributes(others)))
    return Model(Template(nodes, tuple(edges), graph.is_directed()))


def _attributes(data: Mapping[Any, object]) -> tuple[Attribute, ...]:
    numbers = ((key, value, from_python(value)) for key, value in data.items())
    return tuple(
        Attribute(str(key), str(value) if number is None or isinstance(number, float) else number)
        for key, value, number in numbers
    )
