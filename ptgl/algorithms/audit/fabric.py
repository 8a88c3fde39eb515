"""A flat graph as an audit sees it: numbered nodes, and cables between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from ptgl import progress
from ptgl.exact import Rational, Weight
from ptgl.model.template import PORT_KEYS, Edge, Template, attribute

HOST = "host"
"""The `kind` of an endpoint."""

Pair = tuple[int, int]
Port = str | Rational
Neighbours = Sequence[dict[int, int]]
"""For each node, how many cables go to each other node."""


class Plug(NamedTuple):
    """An end of a cable whose port is known."""

    node: int
    port: Port
    far_node: int
    """The node at the cable's other end."""


class FlatFabric:
    """A template without blocks. Its edges are cables, with a direction only if `directed`."""

    def __init__(self, flat: Template, directed: bool = False) -> None:
        self.flat, self.directed = flat, directed
        self.nodes, self.cables = flat.nodes, flat.edges
        self.names = flat.node_columns.names

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def kinds(self) -> list[str | Rational | None]:
        return [attribute(node, "kind") for node in self.nodes]

    @cached_property
    def hosts(self) -> set[int]:
        """The nodes that are marked as hosts, or if none is, those with one neighbour."""
        marked = {node for node, kind in enumerate(self.kinds) if kind == HOST}
        return marked or {node for node, around in enumerate(self.neighbours) if len(around) == 1}

    @cached_property
    def neighbours(self) -> Neighbours:
        """For each node, how many cables go to each other node, in either direction."""
        found: list[dict[int, int]] = [{} for _ in self.nodes]
        for (one, other), weights in progress.paced(self.bundles.items(), "reading the wiring"):
            if one != other:
                found[one][other] = found[other][one] = found[one].get(other, 0) + len(weights)
        return found

    @cached_property
    def degrees(self) -> list[int]:
        return [sum(around.values()) for around in self.neighbours]

    def degrees_among(self, nodes: Collection[int]) -> dict[int, int]:
        """For each of a set of nodes, how many cables lead to the others."""
        return {
            node: sum(cables for other, cables in self.neighbours[node].items() if other in nodes)
            for node in progress.paced(nodes)
        }

    @cached_property
    def pairs(self) -> list[Pair]:
        """The ends of each cable, as `pair` orders them."""
        return list(map(self.pair, self.flat.edge_columns.tails, self.flat.edge_columns.heads))

    @cached_property
    def bundles(self) -> dict[Pair, tuple[Weight, ...]]:
        """The weights of the parallel cables between two nodes, in rising order."""
        weights = self.flat.edge_columns.weights
        found: dict[Pair, tuple[Weight, ...]] = dict(zip(self.pairs, zip(weights), strict=True))
        if len(found) < len(weights):
            parallel: dict[Pair, list[Weight]] = {pair: [] for pair in found}
            for pair, weight in zip(self.pairs, weights, strict=True):
                parallel[pair].append(weight)
            found = {pair: tuple(sorted(each)) for pair, each in parallel.items()}
        return found

    @cached_property
    def cable_counts(self) -> dict[Pair, int]:
        """The number of parallel cables between two nodes."""
        return {pair: len(weights) for pair, weights in self.bundles.items()}

    def pair(self, tail: int, head: int) -> Pair:
        """The key of two nodes in `bundles`."""
        return (tail, head) if self.directed or tail <= head else (head, tail)

    def description(self, node: int) -> str:
        """What a dump says a node is, or else the node's name."""
        return str(attribute(self.nodes[node], "description") or self.names[node])

    def is_built_in(self, node: int) -> bool:
        """Whether a node is an aggregation node inside a switch, which a dump lists as a host."""
        return attribute(self.nodes[node], "role") == "aggregation"

    @cached_property
    def plugs(self) -> list[Plug]:
        found = []
        for tail, head, _, attributes, *_ in self.cables:
            for key, port, *_ in attributes:
                if key in PORT_KEYS:
                    found.append(
                        Plug(tail, port, head) if key == PORT_KEYS[0] else Plug(head, port, tail)
                    )
        return found

    @cached_property
    def ports_towards(self) -> dict[Pair, set[Port]]:
        """For a node and a neighbour, the known ports of the first that lead to the second."""
        found: dict[Pair, set[Port]] = {}
        for node, port, far_node in self.plugs:
            found.setdefault((node, far_node), set()).add(port)
        return found

    def own_ports(self, node: int) -> set[Port]:
        """The known ports of a node that lead to its neighbours."""
        ports = (self.ports_towards.get((node, other), ()) for other in self.neighbours[node])
        return set[Port]().union(*ports)

    def far_ports(self, node: int) -> list[Port]:
        """The known ports that a node's cables are plugged into at their other ends."""
        return self._far_ports.get(node, [])

    @cached_property
    def _far_ports(self) -> dict[int, list[Port]]:
        found = defaultdict(list)
        for plug in self.plugs:
            found[plug.far_node].append(plug.port)
        return found


def ordered(one: int, other: int) -> Pair:
    return (one, other) if one <= other else (other, one)


def port_at(cable: Edge, node: int) -> Port | None:
    """The port by which a cable leaves one of its ends, if that is known."""
    return attribute(cable, PORT_KEYS[node != cable.tail])
