"""A dump lists the aggregation node inside each switch as a host, and a design seldom has them.

Pairing those with the design's hosts would hide hosts that are missing. So unless the plan has a
place for nearly all, they are added to it, each on the partner of its own switch.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ptgl.algorithms.audit.fabric import FlatFabric
from ptgl.algorithms.audit.pairing.search import Paired, pair_nodes
from ptgl.model.names import unused
from ptgl.model.template import Edge, Template

_MOST_UNPLACED = 1 / 10


def pair_with_aggregation_nodes(fabric: FlatFabric, plan: FlatFabric) -> tuple[FlatFabric, Paired]:
    """The plan, with the fabric's aggregation nodes after its own if need be, and the pairing."""
    paired = pair_nodes(fabric, plan)
    switch_of = {
        node: next(iter(around))
        for node, around in enumerate(fabric.neighbours)
        if len(around) == 1 and fabric.is_built_in(node)
    }
    unplaced = sum(
        node not in paired.image
        or paired.image.get(switch) not in plan.neighbours[paired.image[node]]
        for node, switch in switch_of.items()
    )
    if unplaced <= _MOST_UNPLACED * len(switch_of) or any(map(plan.is_built_in, range(len(plan)))):
        return plan, paired

    others = [node for node in range(len(fabric)) if node not in switch_of]
    paired = pair_nodes(_induced(fabric, others), plan)
    image = {others[node]: partner for node, partner in paired.image.items()}
    nodes = list(plan.nodes)
    for node, switch in switch_of.items():
        if switch in image:
            image[node] = len(nodes)
            name = unused(fabric.names[node], plan.flat.node_ids)
            nodes.append(fabric.nodes[node]._replace(name=name))
    inside = (
        cable for cable in fabric.cables if cable.tail in switch_of or cable.head in switch_of
    )
    whole = Template(tuple(nodes), plan.cables + _renumbered(inside, image), plan.flat.directed)
    return FlatFabric(whole, plan.directed), paired._replace(image=image)


def _induced(fabric: FlatFabric, kept: list[int]) -> FlatFabric:
    """Some nodes of a fabric, numbered anew, with the cables between them."""
    nodes = tuple(fabric.nodes[node] for node in kept)
    cables = _renumbered(fabric.cables, {node: number for number, node in enumerate(kept)})
    return FlatFabric(Template(nodes, cables, fabric.flat.directed), fabric.directed)


def _renumbered(cables: Iterable[Edge], numbers: Mapping[int, int]) -> tuple[Edge, ...]:
    """The cables of which both ends have a new number."""
    return tuple(
        cable._replace(tail=numbers[cable.tail], head=numbers[cable.head])
        for cable in cables
        if cable.tail in numbers and cable.head in numbers
    )
