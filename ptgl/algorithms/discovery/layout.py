"""What every search ends with: coordinates for the vertices of the flat graph.

For the ring a - b - c - a with a leaf on each vertex, the layout has one index of size 3, two
nodes with that index, and puts b at (node 0, [1]). The template's edges need not be recorded. All
instances of an edge look alike, so they can be read off where the coordinates are 0: a - leaf
joins [0] to [0] and is plain, while a - b joins [0] to [1] and so has the index's relation.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ptgl.model.relations import Relation
from ptgl.model.selection import Instance
from ptgl.model.template import Edge, Template

# The index that each is `over` is filled in when an edge takes it.
CLIQUE, CHAIN, RING = Relation("other", -1), Relation("next", -1), Relation("cyclic", -1)


class UnnamedIndex(NamedTuple):
    """An index before it has a name."""

    size: int
    relation: Relation | None = None
    """That of the edges between different values, if there may be any."""


class Layout(NamedTuple):
    axes: list[UnnamedIndex]
    """The template's indices."""
    nodes: list[tuple[int, ...]]
    """For each node of the template, its indices."""
    instances: list[Instance]
    """For each vertex of the flat graph, its node and its value for each of those indices."""

    def holders(self) -> list[list[int]]:
        """For each index, the nodes that have it."""
        found: list[list[int]] = [[] for _ in self.axes]
        for node, indices in enumerate(self.nodes):
            for index in indices:
                found[index].append(node)
        return found

    def in_reading_order(self) -> Layout:
        """Nodes and indices numbered as a program declares them.

        An index that more nodes have lies further out. A block's own nodes come before the blocks
        inside it, and otherwise things come as the flat graph first has them.
        """
        # `orders` has the permutation that nests a node's indices, and `paths` their new numbers.
        rank = [(-len(nodes), index) for index, nodes in enumerate(self.holders())]
        firsts = dict.fromkeys(instance.node for instance in self.instances)
        numbers: dict[int, int] = {}
        orders: dict[tuple[int, ...], list[int]] = {}
        paths: dict[tuple[int, ...], tuple[int, ...]] = {}
        for indices in dict.fromkeys(self.nodes[node] for node in firsts):
            nested = sorted(indices, key=rank.__getitem__)
            orders[indices] = [indices.index(index) for index in nested]
            paths[indices] = tuple(numbers.setdefault(index, len(numbers)) for index in nested)
        nodes = sorted(firsts, key=lambda node: paths[self.nodes[node]])
        moved = {node: (number, orders[self.nodes[node]]) for number, node in enumerate(nodes)}
        return Layout(
            [self.axes[index] for index in numbers],
            [paths[self.nodes[node]] for node in nodes],
            [
                Instance(moved[node][0], tuple([at[k] for k in moved[node][1]]))
                for node, at in self.instances
            ],
        )

    def edges(self, flat: Template) -> Iterator[Edge]:
        """The template's edges, not yet told apart into plain ones and links."""
        # The sum of the coordinates is 0 for a node's first instance, and 1 for those next to it.
        steps = [sum(instance.position) for instance in self.instances]
        for tail, head, weight, attributes, *_ in flat.edges:
            if steps[tail] + steps[head] > 1:
                continue
            if steps[tail] and not flat.directed:
                tail, head = head, tail
            (start, _), (end, at) = self.instances[tail], self.instances[head]
            if not steps[tail] and not steps[head]:
                yield Edge(start, end, weight, attributes)
            elif not steps[tail]:
                index = self.nodes[end][at.index(1)]
                relation = self.axes[index].relation
                if relation is None or index not in self.nodes[start]:
                    continue  # A further instance of an edge that does not compare this index.
                # a[0] -- b[1] and b[0] -- a[1] are both instances of one link `with other`.
                if flat.directed or not relation.is_mutual or start <= end:
                    yield Edge(start, end, weight, attributes, True, relation._replace(over=index))
