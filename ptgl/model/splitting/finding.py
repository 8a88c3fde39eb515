"""Which instances of the written edges lie between two selections, found without a split.

The instances of an edge are a box on the indices of its tail and its head. On an index where the
ends agree the two ranges are the same, and on the related index only the relation's pairs count.
So narrowing an edge to two selections is an intersection of boxes, whatever the counts are:

    link leaf -- agg                       leaf[0:32, 0:32]  to  agg[0:32, 0:16]
    between leaf[8, 27] and agg[:, 0]      leaf[8, 27]       to  agg[8, 0]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from ptgl.model.intervals import BoxIndex, Interval, Ranges
from ptgl.model.splitting.wiring import Pick, Subscripts
from ptgl.model.template import Relation, Template

_WORTH_INDEXING = 16
"""With more edges between the same two nodes, as a loop writes them, they are not tried in turn."""


class Alignment(NamedTuple):
    """How the indices of an edge's head correspond to those of its tail, by position."""

    tail_block: int
    head_block: int
    agreeing: tuple[tuple[int, int], ...]
    """For each index on which the ends must be equal, its position in the tail and in the head."""
    related: tuple[int, int] | None
    """The same for the index that the edge's relation names."""


class EdgeBox(NamedTuple):
    """The instances of a written edge whose ends lie in some ranges."""

    edge: int
    tail: Ranges
    head: Ranges


class EdgeFinder:
    """Looks up the edges of a template as written, given the subscripts of its links."""

    def __init__(
        self, written: Template, subscripts: Mapping[int, tuple[Subscripts, Subscripts]]
    ) -> None:
        self.written, self.given = written, subscripts
        self._columns = written.edge_columns
        self.relations: list[Relation | None] = self._columns.filled("relations")
        self._alignments: dict[tuple[object, ...], Alignment] = {}
        self._indexed: dict[tuple[int, int], BoxIndex[int]] = {}
        """The links between a tail and a head, each as one box on the indices of both."""

    @cached_property
    def from_node(self) -> Mapping[int, Mapping[int, list[int]]]:
        """For a tail and a head, the written edges from the one to the other."""
        found: dict[int, dict[int, list[int]]] = defaultdict(dict)
        ends = zip(self._columns.tails, self._columns.heads, strict=True)
        for number, (tail, head) in enumerate(ends):
            found[tail].setdefault(head, []).append(number)
        return found

    def joining(self, tail: int, head: int) -> list[int]:
        """The written edges from one node to another, and in an undirected graph back."""
        found = self.from_node[tail].get(head, [])
        if self.written.directed or tail == head:
            return found
        return found + self.from_node[head].get(tail, [])

    def subscripts(self, edge: int) -> tuple[Subscripts, Subscripts]:
        if edge in self.given:
            return self.given[edge]
        tail, head = self._columns.tails[edge], self._columns.heads[edge]
        return (None,) * len(self.written.shape(tail)), (None,) * len(self.written.shape(head))

    def alignment(self, edge: int) -> Alignment:
        at_tail, at_head = self.subscripts(edge)
        homes, relation = self.written.node_blocks, self.relations[edge]
        blocks = homes[self._columns.tails[edge]], homes[self._columns.heads[edge]]
        key = blocks, relation, *map(bool, at_tail + at_head)
        if key not in self._alignments:
            tail_indices, head_indices = (self.written.block_indices[block] for block in blocks)
            common = {
                index: (own, head_indices.index(index))
                for own, index in enumerate(tail_indices)
                if index in head_indices
            }
            related = common.pop(relation.over) if relation else None
            agreeing = tuple((t, h) for t, h in common.values() if not (at_tail[t] and at_head[h]))
            self._alignments[key] = Alignment(*blocks, agreeing, related)
        return self._alignments[key]

    def whole(self, edge: int) -> EdgeBox:
        """The ranges that an edge's own subscripts give its ends."""
        at_tail, at_head = self.subscripts(edge)
        tail = Pick(self._columns.tails[edge], at_tail)
        head = Pick(self._columns.heads[edge], at_head)
        return EdgeBox(edge, tail.ranges(self.written), head.ranges(self.written))

    def between(self, tail: Pick, head: Pick, shared: int = 0) -> Iterator[EdgeBox]:
        """The edges that `remove tail -- head` would take. No box is empty, but they may overlap.

        The ends of an edge must be equal in their `shared` outermost indices.
        """
        yield from self.running(tail, head, shared)
        if not self.written.directed and tail != head:
            yield from self.running(head, tail, shared)

    def running(self, tail: Pick, head: Pick, shared: int = 0) -> Iterator[EdgeBox]:
        """As `between`, but only the edges that are written in this direction."""
        parallel = self.from_node[tail.node].get(head.node, [])
        if not tail.subscripts and not head.subscripts:  # Two nodes at the top level.
            yield from (EdgeBox(edge, (), ()) for edge in parallel)
            return
        tails, heads = tail.ranges(self.written), head.ranges(self.written)
        edges: Iterable[int] = parallel
        if len(parallel) > _WORTH_INDEXING:
            if (pair := (tail.node, head.node)) not in self._indexed:
                links = map(self.whole, parallel)
                self._indexed[pair] = BoxIndex((link.tail + link.head, link.edge) for link in links)
            edges = self._indexed[pair].near(tails + heads)
        yield from filter(None, (self._narrowed(edge, tails, heads, shared) for edge in edges))

    def _narrowed(self, edge: int, tails: Ranges, heads: Ranges, shared: int) -> EdgeBox | None:
        """The instances of an edge whose ends lie in two boxes, if it has any."""
        whole, alignment, relation = self.whole(edge), self.alignment(edge), self.relations[edge]
        tail = list(map(Interval.within, whole.tail, tails))
        head = list(map(Interval.within, whole.head, heads))
        for own, other in alignment.agreeing:
            tail[own] = head[other] = tail[own].within(head[other])
        if any(start >= stop for start, stop in tail + head) or tail[:shared] != head[:shared]:
            return None
        if relation and alignment.related:
            (own, other), size = alignment.related, self.written.indices[relation.over].size
            # A relation leads to another copy of a block, except round a ring of one.
            leaves_its_copy = own < shared and not relation.holds(0, 0, size)
            if leaves_its_copy or not relation.pairs(tail[own], head[other], size):
                return None
        return EdgeBox(edge, tuple(tail), tuple(head))
