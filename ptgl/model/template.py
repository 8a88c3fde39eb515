"""The template: nested blocks over indices, their nodes, and the edges between those.

Parts refer to one another by position. A node has one instance for each combination of values of
the indices of the blocks around it. An edge joins the instances of its ends that agree on every
index they have in common, except for the one that its relation names.

    node core                  indices   0: size 40
    repeat 40 <                blocks    0: the root, 1: in block 0, over index 0
      node tor                 nodes     0: core in block 0, 1: tor in block 1
      core -- tor : 300        edges     0: from node 0 to node 1, weight 300, 40 instances
    >
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from math import prod
from typing import Any, NamedTuple

from ptgl import progress
from ptgl.diagnostics import Source, Span
from ptgl.model.records import (
    PORT_KEYS,
    ROOT,
    ROOT_BLOCK,
    Attribute,
    Block,
    Edge,
    EdgeColumns,
    Index,
    Node,
    NodeColumns,
    attribute,
)
from ptgl.model.relations import Relation, Symmetry

__all__ = [
    "PORT_KEYS",
    "ROOT",
    "Attribute",
    "Block",
    "Edge",
    "Index",
    "Node",
    "Origin",
    "Relation",
    "Template",
    "attribute",
]


class Origin(NamedTuple):
    """What the parts of a split template are pieces of.

    Subscripts and removals cut indices into ranges, and each range is an index of its own in the
    split template. The pieces of a node all keep its name, and those of an index keep its name.
    """

    written: Template
    nodes: Sequence[int]
    """For each node, and likewise for each edge and index: its number in `written`."""
    edges: Sequence[int]
    indices: Sequence[int]
    starts: Sequence[int]
    """For each index, where its range starts: what the user calls its value 0."""


def _lazy_field(make: Callable[[Template], object]) -> Any:
    """A field of a dataclass that, unless it was given, is worked out when it is first read."""
    return cached_property(make)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Template:
    """A parametric graph template. Two are equal if they differ in source lines at most.

    Nodes and edges may be given as records or as columns, and can be read in both forms. The other
    form is made only when it is needed, so a large graph may never have a record for each edge.
    """

    nodes: tuple[Node, ...] = _lazy_field(lambda self: self.node_columns.records())
    edges: tuple[Edge, ...] = _lazy_field(lambda self: self.edge_columns.records())
    directed: bool = True
    blocks: tuple[Block, ...] = (ROOT_BLOCK,)
    indices: tuple[Index, ...] = ()
    source: Source | None = None
    """The text that the edges' lines refer to."""
    origin: Origin | None = None
    """Only a split template has one. Names shown to a user go through `model.names`."""

    def __init__(
        self,
        nodes: tuple[Node, ...] | NodeColumns,
        edges: tuple[Edge, ...] | EdgeColumns,
        directed: bool = True,
        blocks: tuple[Block, ...] = (ROOT_BLOCK,),
        indices: tuple[Index, ...] = (),
        source: Source | None = None,
        origin: Origin | None = None,
    ) -> None:
        has_edges = bool(edges.tails if isinstance(edges, EdgeColumns) else edges)
        fields = vars(self)  # The class is frozen, so they cannot be assigned.
        fields["node_columns" if isinstance(nodes, NodeColumns) else "nodes"] = nodes
        fields["edge_columns" if isinstance(edges, EdgeColumns) else "edges"] = edges
        fields.update(directed=directed or not has_edges, blocks=blocks, indices=indices)
        fields.update(source=source, origin=origin)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Template) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash((self.nodes, self.blocks, self.indices))

    def __repr__(self) -> str:
        sizes = f"{len(self.nodes)} nodes, {len(self.edges)} edges, {len(self.blocks) - 1} blocks"
        return f"<Template: {sizes}>"

    def _content(self) -> tuple[object, ...]:
        edges = [edge._replace(line=None, file=None) for edge in self.edges]
        return self.directed, self.indices, self.blocks, self.nodes, edges

    @cached_property
    def node_columns(self) -> NodeColumns:
        return NodeColumns.of(self.nodes)

    @cached_property
    def edge_columns(self) -> EdgeColumns:
        return EdgeColumns.of(self.edges)

    @cached_property
    def node_blocks(self) -> Sequence[int]:
        """For each node, the block that declares it."""
        return self.node_columns.blocks or [ROOT] * len(self.node_columns.names)

    @cached_property
    def node_ids(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.node_columns.names)}

    @cached_property
    def block_indices(self) -> list[tuple[int, ...]]:
        """For each block, its index and those of the blocks around it, outermost first."""
        found: list[tuple[int, ...]] = [()]
        for block in self.blocks[1:]:
            found.append((*found[block.parent], block.over))
        return found

    @cached_property
    def block_shapes(self) -> list[tuple[int, ...]]:
        """For each block, the counts of its `block_indices`."""
        found: list[tuple[int, ...]] = [()]
        for block in self.blocks[1:]:
            found.append((*found[block.parent], self.indices[block.over].size))
        return found

    @cached_property
    def block_instances(self) -> list[int]:
        """For each block, how many copies of it the expanded graph has."""
        found = [1]
        for block in self.blocks[1:]:
            found.append(found[block.parent] * self.indices[block.over].size)
        return found

    @cached_property
    def members(self) -> list[list[int]]:
        """For each block, its own nodes."""
        found: list[list[int]] = [[] for _ in self.blocks]
        for number, block in enumerate(self.node_blocks):
            found[block].append(number)
        return found

    @cached_property
    def children(self) -> list[list[int]]:
        """For each block, those right inside it."""
        found: list[list[int]] = [[] for _ in self.blocks]
        for number, block in enumerate(self.blocks[1:], 1):
            found[block.parent].append(number)
        return found

    @cached_property
    def links(self) -> tuple[Edge, ...]:
        is_link = self.edge_columns.links
        return tuple(compress(self.edges, is_link)) if any(is_link) else ()

    @cached_property
    def relations(self) -> frozenset[Relation]:
        return frozenset(filter(None, self.edge_columns.relations))

    @cached_property
    def chains(self) -> frozenset[int]:
        """The indices that have no symmetry."""
        return frozenset(r.over for r in self.relations if r.symmetry == Symmetry.NONE)

    @cached_property
    def rings(self) -> frozenset[int]:
        """The indices whose only symmetries are rotations."""
        turning = (r.over for r in self.relations if r.symmetry == Symmetry.ROTATIONS)
        return frozenset(turning) - self.chains

    def subtree(self, block: int) -> list[int]:
        """The block and all those inside it, parents first."""
        found = [block]
        for member in found:
            found += self.children[member]
        return found

    def ancestry(self, block: int) -> list[int]:
        """The blocks from the root, which is left out, down to this one."""
        found = []
        while block != ROOT:
            found.append(block)
            block = self.blocks[block].parent
        return found[::-1]

    def deeper_block(self, edge: Edge) -> int:
        """The inner one of the blocks of a plain edge's ends."""
        return max(self.node_blocks[edge.tail], self.node_blocks[edge.head])

    def node_indices(self, node: int) -> tuple[int, ...]:
        return self.block_indices[self.node_blocks[node]]

    def shape(self, node: int) -> tuple[int, ...]:
        """The counts of a node's indices."""
        return self.block_shapes[self.node_blocks[node]]

    @property
    def written(self) -> Template:
        """The template as the user wrote it: this one, unless it comes from a split."""
        return self.origin.written if self.origin else self

    def written_node(self, node: int) -> int:
        """The node of `written` that one is a piece of. Likewise for an edge and an index."""
        return self.origin.nodes[node] if self.origin else node

    def written_edge(self, edge: int) -> int:
        return self.origin.edges[edge] if self.origin else edge

    def written_index(self, index: int) -> int:
        return self.origin.indices[index] if self.origin else index

    def offsets(self, node: int) -> tuple[int, ...]:
        """What to add to the position of one of a node's instances to get the user's."""
        indices = self.node_indices(node)
        return tuple(self.origin.starts[i] for i in indices) if self.origin else (0,) * len(indices)

    def node_instances(self, node: int) -> int:
        return self.block_instances[self.node_blocks[node]]

    def edge_indices(self, edge: Edge) -> tuple[int, ...]:
        """The indices that either end has."""
        if not edge.link:
            return self.block_indices[self.deeper_block(edge)]
        return tuple(dict.fromkeys(self.node_indices(edge.tail) + self.node_indices(edge.head)))

    def is_clique(self, edge: Edge) -> bool:
        """Whether the edge gives each pair of values once, rather than in both orders."""
        mutual = edge.relation is not None and edge.relation.is_mutual
        return mutual and edge.tail == edge.head and not self.directed

    def related_pairs(self, edge: Edge, relation: Relation) -> int:
        """How many pairs of values of its index the edge's relation joins."""
        pairs = relation.pair_count(self.indices[relation.over].size)
        return pairs // 2 if self.is_clique(edge) else pairs

    def edge_instances(self, edge: Edge) -> int:
        """How many edges of the expanded graph an edge stands for."""
        if not edge.link:
            return self.block_instances[self.deeper_block(edge)]
        tails, heads = self.node_instances(edge.tail), self.node_instances(edge.head)
        if not edge.relation and 1 in (tails, heads):
            return tails * heads
        related = edge.relation.over if edge.relation else None
        plain = prod(self.indices[i].size for i in self.edge_indices(edge) if i != related)
        return plain * self.related_pairs(edge, edge.relation) if edge.relation else plain

    def connects(
        self, edge: Edge, tail: int, tail_at: tuple[int, ...], head: int, head_at: tuple[int, ...]
    ) -> bool:
        """Whether the edge, as it is written, joins the instances of two nodes at two positions."""
        if (tail, head) != (edge.tail, edge.head):
            return False
        values = dict(zip(self.node_indices(tail), tail_at, strict=True))
        for index, value in zip(self.node_indices(head), head_at, strict=True):
            if edge.relation and edge.relation.over == index:
                if not edge.relation.holds(values[index], value, self.indices[index].size):
                    return False
            elif values.get(index, value) != value:
                return False
        return True

    @cached_property
    def node_total(self) -> int:
        """The number of nodes in the expanded graph."""
        return sum(map(int.__mul__, self.block_instances, map(len, self.members)))

    @cached_property
    def edge_counts(self) -> Sequence[int]:
        """For each edge, its number of instances."""
        if len(self.blocks) == 1:
            return [1] * len(self.edge_columns.tails)
        # An edge to a lone instance joins all pairs, unless it has a relation. A split template
        # has little else, and these are counted without making a record of each.
        columns, sizes = self.edge_columns, [self.block_instances[b] for b in self.node_blocks]
        tail_sizes = list(map(sizes.__getitem__, columns.tails))
        head_sizes = map(sizes.__getitem__, columns.heads)
        rows = zip(progress.paced(tail_sizes), head_sizes, columns.filled("relations"), strict=True)
        return [
            tails * heads
            if (tails == 1 or heads == 1) and not relation
            else self.edge_instances(self.edges[edge])
            for edge, (tails, heads, relation) in enumerate(rows)
        ]

    @cached_property
    def edge_total(self) -> int:
        """The number of edges in the expanded graph."""
        return sum(self.edge_counts)

    def span_of(self, edge: Edge) -> Span | None:
        """The line that an edge was written on, if that is known and is in `source`."""
        if not self.source or not edge.line or edge.file:
            return None
        return self.source.line_span(edge.line)
