"""Which pieces each edge of a template joins, and how many instances it has between them.

On an index where its ends must agree, an edge joins a range to itself. On the related index it
joins a range to those that the relation reaches. On any other it joins every range of the tail's
subscript to every range of the head's.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import prod
from operator import itemgetter

from ptgl import limits, progress
from ptgl.model.intervals import Interval, volume
from ptgl.model.splitting.finding import Alignment, EdgeBox, EdgeFinder
from ptgl.model.splitting.pieces import Pieces
from ptgl.model.splitting.wiring import Subscripts
from ptgl.model.template import ROOT, Relation

Fans = dict[int, Sequence[int]]
"""For each piece of an edge's tail, the pieces of its head that it is joined to.

One such pair of pieces is a *join*, and becomes an edge of the split template. The heads of one
tail are its *fan*.
"""

_WHOLE: Fans = {0: (0,)}
"""The one join of an edge between two nodes at the top level."""


class PieceJoins:
    def __init__(self, finder: EdgeFinder, pieces: Pieces) -> None:
        self._finder, self._written, self._pieces = finder, finder.written, pieces
        self._related_ranges: dict[tuple[int, int], list[Interval]] = {}

    @cached_property
    def fans(self) -> list[Fans]:
        """The joins of every written edge, before any removal."""
        written, columns = self._written, self._written.edge_columns
        homes, found, room = written.node_blocks, [], limits.FOLD_EDGES
        subscripts, overlapping = self._finder.given, self._pieces.overlapping
        tails = progress.paced(columns.tails, "joining pieces")
        rows = zip(tails, columns.heads, self._finder.relations, strict=True)
        for edge, (tail, head, relation) in enumerate(rows):
            given = subscripts.get(edge)
            if homes[tail] == ROOT == homes[head]:
                fans, size = _WHOLE, 1
            elif given and not relation and None not in given[0] and None not in given[1]:
                # As in most links that a loop writes, there is no index for the ends to agree on.
                heads = overlapping(homes[head], given[1])
                fans = dict.fromkeys(overlapping(homes[tail], given[0]), heads)
                size = len(fans) * len(heads)
            else:
                fans = self._matched(edge, relation)
                size = sum(map(len, fans.values()))
            is_clique = relation is not None and written.is_clique(columns.record(edge))
            room -= size // 2 if is_clique else size
            if room < 0:
                hint = "a link joins every piece that subscripts cut its ends into: cut them less"
                what = "edges between the pieces of the template"
                span = written.span_of(columns.record(edge))
                raise limits.exceeded(what, limits.FOLD_EDGES, hint, span)
            if is_clique:
                fans = _each_pair_once(fans)
            found.append(self._without_lone_values(edge, relation, fans) if relation else fans)
        return found

    def within(self, box: EdgeBox) -> Iterator[tuple[int, int]]:
        """The joins that lie in a box, as pieces of the tail and the head, and maybe more pairs."""
        alignment, fans = self._finder.alignment(box.edge), self.fans[box.edge]
        heads = set(self._pieces.overlapping(alignment.head_block, box.head))
        for tail in self._pieces.overlapping(alignment.tail_block, box.tail):
            progress.step()
            fan = fans.get(tail, ())
            fewer = fan if len(fan) < len(heads) else heads
            yield from ((tail, head) for head in fewer if head in heads)

    def related_ranges(self, alignment: Alignment) -> tuple[list[Interval], list[Interval]]:
        """For each piece of the tail, and of the head, its range of the related index."""
        assert alignment.related
        tail_axis, head_axis = alignment.related
        keys = (alignment.tail_block, tail_axis), (alignment.head_block, head_axis)
        for block, axis in keys:
            if (block, axis) not in self._related_ranges:
                pieces = self._pieces.of_block[block]
                self._related_ranges[block, axis] = list(map(itemgetter(axis), pieces))
        return self._related_ranges[keys[0]], self._related_ranges[keys[1]]

    def count(self, edge: int, fans: Fans) -> int:
        """The instances of an edge in some of its joins."""
        alignment, relation = self._finder.alignment(edge), self._finder.relations[edge]
        of_block, total = self._pieces.of_block, 0
        tail_pieces, head_pieces = of_block[alignment.tail_block], of_block[alignment.head_block]
        is_clique = relation and self._written.is_clique(self._written.edge_columns.record(edge))
        for tail, heads in fans.items():
            progress.step()
            piece = tail_pieces[tail]
            own = volume(piece) // prod([piece[axis].size for axis, _ in alignment.agreeing])
            for head in heads:
                count = own * volume(head_pieces[head])
                if relation and alignment.related:
                    tail_axis, head_axis = alignment.related
                    first, second = piece[tail_axis], head_pieces[head][head_axis]
                    pairs = relation.pairs(first, second, self._written.indices[relation.over].size)
                    count = count // (first.size * second.size) * pairs
                total += count // 2 if is_clique and tail == head else count
        return total

    def _matched(self, edge: int, relation: Relation | None) -> Fans:
        """The joins of an edge whose ends agree on some index, or are related on one."""
        pieces, alignment = self._pieces, self._finder.alignment(edge)
        at_tail, at_head = self._finder.subscripts(edge)
        tail_ranges = list(at_tail)
        for own, other in alignment.agreeing:
            tail_ranges[own] = at_tail[own] or at_head[other]
        fans: Fans = {}
        for tail in progress.paced(pieces.overlapping(alignment.tail_block, tuple(tail_ranges))):
            piece, wanted = pieces.of_block[alignment.tail_block][tail], list(at_head)
            for own, other in alignment.agreeing:
                wanted[other] = piece[own]
            if alignment.related and relation and relation.step:
                own, other = alignment.related
                image = relation.image(piece[own], self._written.indices[relation.over].size)
                fans[tail] = self._stepped_to(alignment.head_block, tuple(wanted), other, image)
            else:
                fans[tail] = pieces.overlapping(alignment.head_block, tuple(wanted))
        return fans

    def _stepped_to(
        self, block: int, wanted: Subscripts, axis: int, image: list[Interval]
    ) -> list[int]:
        """The pieces within some subscripts that have a value of the image on the related axis."""
        bounds, found = wanted[axis], set[int]()
        for reached in (own.within(bounds) if bounds else own for own in image):
            if reached.size > 0:
                ranges = (*wanted[:axis], reached, *wanted[axis + 1 :])
                found.update(self._pieces.overlapping(block, ranges))
        return sorted(found)

    def _without_lone_values(self, edge: int, relation: Relation, fans: Fans) -> Fans:
        """Drop the joins of one value of the related index to itself, which have no instance.

        An uncut index of one value keeps its link: its count may be left free.
        """
        if self._written.indices[relation.over].size == 1:
            return fans
        tails, heads = self.related_ranges(self._finder.alignment(edge))
        kept: Fans = {}
        for tail, fan in progress.paced(fans.items()):
            own = tails[tail]
            kept[tail] = fan if own.size > 1 else [head for head in fan if heads[head] != own]
        return kept


def _each_pair_once(fans: Fans) -> Fans:
    """Of two pieces that an undirected clique joins both ways round, the first stays the tail."""
    distinct = {id(heads): heads for heads in fans.values()}  # Many tails have the same fan.
    as_set = {key: set(heads) for key, heads in progress.paced(distinct.items())}
    sets, nothing = {tail: as_set[id(heads)] for tail, heads in fans.items()}, set[int]()
    return {
        tail: [head for head in heads if head >= tail or tail not in sets.get(head, nothing)]
        for tail, heads in progress.paced(fans.items())
    }
