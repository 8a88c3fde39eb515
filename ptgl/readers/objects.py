"""A NetworkX graph as a flat model."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ptgl.diagnostics import Diagnostic, Error, WrongType, did_you_mean
from ptgl.exact import counted, from_python
from ptgl.model.model import Model
from ptgl.model.template import Attribute, Edge, Node, Template
from ptgl.readers.weights import WEIGHT_NAMES

if TYPE_CHECKING:
    import networkx as nx


def read_networkx(
    graph: nx.Graph[Any], weight: str | None = None
) -> tuple[Model, list[Diagnostic]]:
    """The model, with its nodes named by `str`, and warnings about the weights.

    One attribute is the weight of all edges: the one that is given, or else `weight` if any edge
    has it, or else `capacity`. An edge without it weighs 1.
    """
    if not hasattr(graph, "is_directed"):
        raise WrongType.given("graph", "a graph of NetworkX", graph)
    nodes = tuple(Node(str(n), attributes=_attributes(data)) for n, data in graph.nodes(data=True))
    if len({node.name for node in nodes}) < len(nodes):
        raise Error.of("duplicate-name", "two nodes of the graph print alike")
    key, warnings = _weight_key(graph, weight)
    ids = {node: number for number, node in enumerate(graph)}
    edges = []
    for tail, head, data in graph.edges(data=True):
        value = from_python(data.get(key, 1))
        if value is None or value < 0:
            raise Error.of("bad-weight", f"the edge from `{tail}` to `{head}` weighs {data[key]!r}")
        others = {name: value for name, value in data.items() if name != key}
        edges.append(Edge(ids[tail], ids[head], value, _attributes(others)))
    return Model(Template(nodes, tuple(edges), graph.is_directed())), warnings


def _weight_key(graph: nx.Graph[Any], wish: str | None) -> tuple[str, list[Diagnostic]]:
    keys = {key: None for _, _, data in graph.edges(data=True) for key in data}
    if wish is not None and wish not in keys and graph.number_of_edges():
        names = list(map(str, keys))
        hint = (
            did_you_mean(str(wish), names) or f"the edges have: {', '.join(names[:20]) or 'none'}"
        )
        raise Error.of("unknown-name", f"no edge has an attribute `{wish}`", hint=hint)
    present = [key for key in (WEIGHT_NAMES if wish is None else [wish]) if key in keys]
    if not present:
        return WEIGHT_NAMES[0], []

    key, warnings = present[0], []
    if present[1:]:
        message = f"the edges have both `{key}` and `{present[1]}`, and `{key}` is the weight"
        hint = f'pass weight="{present[1]}" or weight="{key}" to choose'
        warnings.append(Diagnostic("read", message, None, hint, "warning"))
    if lacking := [(tail, head) for tail, head, data in graph.edges(data=True) if key not in data]:
        message = (
            f"no `{key}` is given for {counted(len(lacking), 'edge')}, such as the one from "
            f"`{lacking[0][0]}` to `{lacking[0][1]}`, so 1 is taken"
        )
        hint = "NetworkX's flows take a missing capacity as infinite; for that, set it to math.inf"
        warnings.append(Diagnostic("read", message, None, hint, "warning"))
    return key, warnings


def _attributes(data: Mapping[Any, object]) -> tuple[Attribute, ...]:
    numbers = ((key, value, from_python(value)) for key, value in data.items())
    return tuple(
        Attribute(str(key), str(value) if number is None or isinstance(number, float) else number)
        for key, value, number in numbers
    )
