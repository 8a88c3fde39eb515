"""Which pieces each edge of a template joins, and how many instances it has between them.

On an index where its ends must agree, an edge joins a range to itself. On the related index it
joins a range to those that the relation reaches. On any other it joins every range of the tail's
subscript to every range of the head's.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import prod
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.model.selection import Interval
from ptgl.model.splitting.pieces import Piece, Pieces, piece_size
from ptgl.model.splitting.wiring import Subscripts, Wiring
from ptgl.model.template import Edge, Template


class _Ends(NamedTuple):
    """How the indices of an edge's head correspond to those of its tail, by position."""

    tail_block: int
    head_block: int
    agreeing: list[tuple[int, int]]
    related: tuple[int, int] | None


class PieceJoin(NamedTuple):
    """The instances of an edge between a piece of its tail and a piece of its head."""

    edge: int
    tail: int
    head: int
    ends: _Ends


class PieceJoins:
    def __init__(self, written: Template, wiring: Wiring, pieces: Pieces) -> None:
        self._written, self._wiring, self._pieces = written, wiring, pieces
        self.edges = list(written.edges)
        self._blocks = [node.block for node in written.nodes]
        self._ends: dict[tuple[object, ...], _Ends] = {}

    def __iter__(self) -> Iterator[PieceJoin]:
        """Every edge between every two pieces, before any removal."""
        for number, ends, fans in progress.paced(self._fans, "joining pieces"):
            edge = self.edges[number]
            # An undirected clique has each pair once, so of two ways round the first is kept.
            is_clique = self._written.is_clique(edge)
            sets = {id(heads): set(heads) for heads in fans.values()} if is_clique else {}
            for tail, heads in fans.items():
                progress.step()
                for head in heads:
                    if is_clique and head < tail and head in fans and tail in sets[id(fans[head])]:
                        continue
                    join = PieceJoin(number, tail, head, ends)
                    if not ends.related or not self._is_lone_value(join):
                        yield join

    @cached_property
    def _fans(self) -> list[tuple[int, _Ends, dict[int, Sequence[int]]]]:
        """For each edge and each piece of its tail, the pieces of its head that it may reach."""
        found, room = [], limits.FOLD_EDGES
        for number, edge in enumerate(progress.paced(self.edges, "joining pieces")):
            ends, fans = self._fan_out(number, edge)
            found.append((number, ends, fans))
            room -= sum(map(len, fans.values())) // (1 + self._written.is_clique(edge))
            if room < 0:
                hint = "a link joins every piece that subscripts cut its ends into: cut them less"
                what = "edges between the pieces of the template"
                raise limits.exceeded(what, limits.FOLD_EDGES, hint, self._written.span_of(edge))
        return found

    def _fan_out(self, number: int, edge: Edge) -> tuple[_Ends, dict[int, Sequence[int]]]:
        pieces, written = self._pieces, self._written
        at_tail, at_head = self._wiring.subscripts.get(number) or (
            (None,) * len(written.node_indices(end)) for end in (edge.tail, edge.head)
        )
        ends = self._ends_of(edge, at_tail, at_head)
        tail_ranges = list(at_tail)
        for own, other in ends.agreeing:
            tail_ranges[own] = at_tail[own] or at_head[other]
        fans: dict[int, Sequence[int]] = {}
        known: dict[Subscripts, Sequence[int]] = {}
        for tail in pieces.overlapping(ends.tail_block, tail_ranges):
            piece, wanted = pieces.of_block[ends.tail_block][tail], list(at_head)
            for own, other in ends.agreeing:
                wanted[other] = piece[own]
            if ends.related and edge.relation and edge.relation.step:
                own, other = ends.related
                image = edge.relation.image(piece[own], written.indices[edge.relation.over].size)
                heads: set[int] = set()
                for reached in _within(image, at_head[other]):
                    wanted[other] = reached
                    heads.update(pieces.overlapping(ends.head_block, wanted))
                fans[tail] = sorted(heads)
            else:
                if (key := tuple(wanted)) not in known:
                    known[key] = pieces.overlapping(ends.head_block, key)
                fans[tail] = known[key]
        return ends, fans

    def _ends_of(self, edge: Edge, at_tail: Subscripts, at_head: Subscripts) -> _Ends:
        blocks = self._blocks[edge.tail], self._blocks[edge.head]
        key = blocks, edge.relation, *map(bool, at_tail + at_head)
        if key not in self._ends:
            tail_indices, head_indices = (self._written.block_indices[block] for block in blocks)
            common = {
                index: (own, head_indices.index(index))
                for own, index in enumerate(tail_indices)
                if index in head_indices
            }
            related = common.pop(edge.relation.over) if edge.relation else None
            agreeing = [(t, h) for t, h in common.values() if not (at_tail[t] and at_head[h])]
            self._ends[key] = _Ends(*blocks, agreeing, related)
        return self._ends[key]

    def pieces(self, join: PieceJoin) -> tuple[Piece, Piece]:
        of_block = self._pieces.of_block
        return of_block[join.ends.tail_block][join.tail], of_block[join.ends.head_block][join.head]

    def related_ranges(self, join: PieceJoin) -> tuple[Interval, Interval]:
        assert join.ends.related
        (tail, head), (own, other) = self.pieces(join), join.ends.related
        return tail[own], head[other]

    def _is_lone_value(self, join: PieceJoin) -> bool:
        """Whether both ends are one value, cut out of the related index, so that no edge is left.

        An uncut index of one value keeps its link: its count may be left free.
        """
        own, other = self.related_ranges(join)
        if own != other or own.size > 1:
            return False
        relation = self.edges[join.edge].relation
        return relation is not None and self._written.indices[relation.over].size > 1

    def count(self, join: PieceJoin) -> int:
        edge, (tail, head) = self.edges[join.edge], self.pieces(join)
        count = (
            piece_size(tail)
            * piece_size(head)
            // prod(tail[own].size for own, _ in join.ends.agreeing)
        )
        if edge.relation:
            own, other = self.related_ranges(join)
            pairs = edge.relation.pairs(own, other, self._written.indices[edge.relation.over].size)
            count = count // (own.size * other.size) * pairs
        return count // 2 if join.tail == join.head and self._written.is_clique(edge) else count


def _within(intervals: list[Interval], bounds: Interval | None) -> list[Interval]:
    if not bounds:
        return intervals
    common = (Interval(max(i.start, bounds.start), min(i.stop, bounds.stop)) for i in intervals)
    return [interval for interval in common if interval.size > 0]
