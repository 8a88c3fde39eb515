"""The global minimum cut (section 5 of the paper, and its extension to links).

The smallest side of any minimum cut is mapped by each symmetry of the expanded graph either to
itself or off itself. So it can be moved to contain the first instance of some node, and is then
made of whole classes of the fold that pins that instance. In pure nesting it even lies in one
instance of a block and treats the copies inside alike, which is the paper's cut per block.

For `node hub; repeat 9 < node a, b; hub -- a : 5; a -- b : 2 >` there are two such graphs:

    the root     hub -45- a -18- b       all copies together
    the block    outside -5- a -2- b     one copy against the rest

Their least cut is 2, and its side is b[0].
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.flow import cut_round, leaving
from ptgl.algorithms.solvers.global_cut import min_cut as plain_min_cut
from ptgl.algorithms.solvers.network import Network
from ptgl.exact import Weight, times, total
from ptgl.model.columns import Column, take
from ptgl.model.folding.fold import Fold, Strand
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box, coalesce
from ptgl.model.template import Template


class Cut(NamedTuple):
    value: Weight
    edges: list[Strand]
    side: list[Box]
    """The instances that the edges leave; of an undirected cut, the smaller side."""


class BlockGraph(NamedTuple):
    """One instance of a block, reweighted. What lies outside is one more vertex, the last."""

    block: int
    nodes: list[int]
    order: int
    tails: list[int]
    heads: list[int]
    origins: list[int]
    counts: list[int]
    """With `origins`, for each edge here: the template's edge, and how many instances it has."""

    def strands(self, template: Template) -> Iterator[Strand]:
        """The edges, as they lie in the block's first instance."""
        depth = len(template.block_indices[self.block])
        for origin, count in zip(self.origins, self.counts, strict=True):
            edge = template.edges[origin]
            tail, head = (_first(template, end, depth) for end in (edge.tail, edge.head))
            yield Strand(origin, tail, head, count)

    def capacities(self, template: Template) -> list[Weight]:
        pairs = zip(self.origins, self.counts, strict=True)
        return [times(template.edges[origin].weight, count) for origin, count in pairs]


def min_cut(template: Template) -> Cut:
    """The least weight that leaves a proper subset. The expanded graph needs two nodes."""
    if template.links:
        fold = pinned_fold(template)
        _, side = _solve(template, fold.order, fold.tails, fold.heads, fold.capacities())
    else:
        fold, side = _least_of_any_block(template)
    if not template.directed:
        instances = sum(map(fold.size, progress.paced(side)))
        if 2 * instances > template.node_total:
            side = set(range(fold.order)) - side
    value, strands = cut_round(fold, side, fold.capacities())
    return Cut(value, strands, coalesce(box for c in progress.paced(side) for box in fold.boxes(c)))


def pinned_fold(template: Template) -> Fold:
    """The fold in which the first instance of every node, at each place on a chain, is a class."""
    chains = template.chains
    firsts = [members[0] for members in template.members if members]
    return Fold(template, [_first(template, node, None, chains) for node in firsts])


def block_graphs(template: Template) -> Iterator[BlockGraph]:
    """The graphs whose cuts include a minimum cut of a template without links."""
    own_edges: list[list[int]] = [[] for _ in template.blocks]
    for origin, edge in enumerate(template.edges):
        own_edges[template.deeper_block(edge)].append(origin)
    for block, (_, index) in enumerate(template.blocks):
        if block and template.indices[index].size == 1:
            continue  # The graph of the block around it has all its cuts.
        progress.step()
        subtree = template.subtree(block)
        nodes = [node for inner in subtree for node in template.members[inner]]
        vertex = {node: number for number, node in enumerate(nodes)}
        origins = [origin for inner in subtree for origin in own_edges[inner]]
        tails = [vertex.get(template.edges[origin].tail, len(nodes)) for origin in origins]
        heads = [vertex.get(template.edges[origin].head, len(nodes)) for origin in origins]
        copies = {block: 1}
        for inner in subtree[1:]:
            parent, over = template.blocks[inner]
            copies[inner] = copies[parent] * template.indices[over].size
        counts = [copies[inner] for inner in subtree for _ in own_edges[inner]]
        order = len(nodes) + bool(block)
        if order > 1:
            yield BlockGraph(block, nodes, order, tails, heads, origins, counts)


def _least_of_any_block(template: Template) -> tuple[Fold, set[int]]:
    """The side of the least cut, as classes of the fold that pins its block's first instance."""

    def cuts() -> Iterator[tuple[Weight, set[int], BlockGraph]]:
        for graph in block_graphs(template):
            capacities = graph.capacities(template)
            yield *_solve(template, graph.order, graph.tails, graph.heads, capacities), graph

    _, vertices, graph = min(cuts(), key=itemgetter(0))
    outside = len(graph.nodes) in vertices
    depth = len(template.block_indices[graph.block])
    inside = [node for vertex, node in enumerate(graph.nodes) if (vertex in vertices) != outside]
    boxes = tuple(_first(template, node, depth) for node in inside)
    fold = Fold(template, boxes)
    classes = set(fold.classes(boxes))
    return fold, set(range(fold.order)) - classes if outside else classes


def _first(template: Template, node: int, depth: int | None, whole: Collection[int] = ()) -> Box:
    """A node's instances with 0 on the outer `depth` indices, or on all, save the `whole` ones."""
    indices = template.node_indices(node)
    pinned = {index for index in indices[:depth] if index not in whole}
    stops = (1 if index in pinned else template.indices[index].size for index in indices)
    return Box(node, tuple(Interval(0, stop) for stop in stops))


def _solve(
    template: Template, order: int, tails: Column, heads: Column, weights: Sequence[Weight]
) -> tuple[Weight, set[int]]:
    """The weight and the side of a plain graph's minimum cut."""
    network, _ = Network.scaled(order, tails, heads, weights, template.directed)
    side = plain_min_cut(network)
    return total(take(weights, leaving(order, tails, heads, side, template.directed))), side
