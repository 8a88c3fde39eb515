"""Writing the short axes of a torus or a mesh in the same way as the long ones.

A ring of 3 is a clique, a ring of 4 is a square of two pairs, and a chain of 2 is a pair. The
search finds those forms, since they have more symmetry. But a 3 x 4 x 8 torus should read as three
rings, and stay a torus when `-D` makes a side longer.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.layout import CHAIN, CLIQUE, RING, Layout, UnnamedIndex
from ptgl.model.selection import Instance

_AROUND_A_SQUARE = {(0, 0): 0, (0, 1): 1, (1, 1): 2, (1, 0): 3}


def with_uniform_axes(graph: FlatGraph, layout: Layout) -> Layout:
    """The layout with the short axes of each grid as rings or chains, if a long one is that."""
    if graph.flat.directed or not any(axis.relation in (RING, CHAIN) for axis in layout.axes):
        return layout
    links: dict[int, Counter[tuple[int, int, object]]] = defaultdict(Counter)
    for edge in layout.edges(graph.flat):
        if edge.relation:
            carried = edge.weight, graph.kept(edge.attributes)
            links[edge.relation.over][edge.tail, edge.head, carried] += 1
    grids = defaultdict(list)
    for index, nodes in enumerate(layout.holders()):
        # Between two nodes, `with other` joins both ways round and `with next` only one.
        if links[index] and all(tail == head for tail, head, _ in links[index]):
            grids[tuple(nodes)].append(index)

    axes, squares = list(layout.axes), []
    for indices in grids.values():
        relations = {axes[index].relation for index in indices}
        pairs = [index for index in indices if axes[index] == UnnamedIndex(2, CLIQUE)]
        if RING in relations:
            for index in indices:
                if axes[index] == UnnamedIndex(3, CLIQUE):
                    axes[index] = UnnamedIndex(3, RING)
            while pairs:
                one = pairs.pop()
                if (other := next((i for i in pairs if links[i] == links[one]), None)) is not None:
                    pairs.remove(other)
                    squares.append((one, other))
        elif CHAIN in relations:
            for index in pairs:
                axes[index] = UnnamedIndex(2, CHAIN)
    layout = layout._replace(axes=axes)
    for one, other in squares:
        layout = _as_ring(layout, one, other)
    return layout


def _as_ring(layout: Layout, one: int, other: int) -> Layout:
    """Two indices of size 2 become one of size 4, and the second is left unused."""
    instances = []
    for node, at in layout.instances:
        values = dict(zip(layout.nodes[node], at, strict=True))
        if one in values:
            values[one] = _AROUND_A_SQUARE[values[one], values.pop(other)]
        instances.append(Instance(node, tuple(values.values())))
    axes = [
        UnnamedIndex(4, RING) if index == one else axis for index, axis in enumerate(layout.axes)
    ]
    nodes = [tuple(index for index in indices if index != other) for indices in layout.nodes]
    return Layout(axes, nodes, instances)
