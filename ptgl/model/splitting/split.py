"""The split: a template with subscripts and removals, as an ordinary one with the same expansion.

Every algorithm takes it that a node has an instance for each combination of its indices, and that
an edge treats them all alike. The split restores that. It is the paper's partial instantiation,
for ranges: `pieces.py` cuts the indices, each range becomes an index of its own, and a node becomes
one node for each piece of its block. For example,

    repeat 8 < node a >                      repeat 2 < node a >       # a[0:2]
    link a[:2] -- a[2:]           becomes    repeat 1 < node a >       # a[2]
    remove a[3:]                             link a[0:2] -- a[2]

Two pieces over different ranges of an index no longer share it, so a link joins all their pairs.
Two pieces over the same range do, and a link makes them agree, as it did before. A step along a
chain or ring from one range into the next is no relation between whole indices, so a chain or ring
that is cut at all is cut into single values. Only counting can do without that.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat

from ptgl import progress
from ptgl.model.intervals import Interval, Ranges, volume
from ptgl.model.records import EdgeColumns, NodeColumns
from ptgl.model.selection import Box
from ptgl.model.splitting.blocks import PieceBlocks
from ptgl.model.splitting.changes import PieceChanges
from ptgl.model.splitting.finding import EdgeFinder
from ptgl.model.splitting.joins import Fans, PieceJoins
from ptgl.model.splitting.pieces import Pieces
from ptgl.model.splitting.wiring import EditedEdges, Wiring
from ptgl.model.template import Attribute, Origin, Relation, Template


class Split:
    """The split of a template by a wiring. Its parts are worked out as they are asked for.

    The template may itself come from a split. The result's `origin` is then the first one's.
    """

    def __init__(
        self,
        written: Template,
        wiring: Wiring,
        alike: frozenset[int] = frozenset(),
        for_counting: bool = False,
    ) -> None:
        """An index in `alike` has the same pieces under all its outer indices.

        A split `for_counting` unfolds no chain or ring, and has no `template`.
        """
        self._written, self._wiring, self._homes = written, wiring, written.node_blocks
        unfolded = frozenset() if for_counting else written.chains | written.rings
        self._pieces = Pieces(written, wiring, unfolded, alike)
        self._finder = EdgeFinder(written, wiring.subscripts)
        self._joins = PieceJoins(self._finder, self._pieces)
        self._changes = PieceChanges(wiring, self._finder, self._pieces, self._joins)

    @cached_property
    def template(self) -> Template:
        written, blocks = self._written, PieceBlocks(self._written, self._pieces)
        nodes, node_origins = self._nodes(blocks)
        edges, edge_origins = self._edges(blocks, nodes.blocks)
        origin = Origin(written, node_origins, edge_origins, blocks.origins, blocks.starts)
        if written.origin:
            origin = _composed(written.origin, origin)
        nesting = tuple(blocks.blocks), tuple(blocks.indices)
        return Template(nodes, edges, written.directed, *nesting, written.source, origin)

    def select(self, box: Box) -> Iterator[Box]:
        """What remains of a box, as boxes of the split template."""
        pieces, numbers = self._pieces.of_block[self._homes[box.node]], self._numbers[box.node]
        for piece in self._pieces.overlapping(self._homes[box.node], box.intervals):
            if piece in numbers:
                intervals = [
                    Interval(max(start, low) - low, min(stop, high) - low)
                    for (start, stop), (low, high) in zip(box.intervals, pieces[piece], strict=True)
                ]
                yield Box(numbers[piece], tuple(intervals))

    def remaining(self, box: Box) -> Iterator[Box]:
        """What remains of a box, as boxes of the written template."""
        gone = self._changes.removed_pieces.get(box.node)
        if not gone:
            yield box
            return
        pieces = self._pieces.of_block[self._homes[box.node]]
        for piece in self._pieces.overlapping(self._homes[box.node], box.intervals):
            if piece not in gone:
                yield Box(box.node, tuple(map(Interval.within, box.intervals, pieces[piece])))

    def attributed_pieces(self, node: int) -> Iterator[tuple[Ranges, tuple[Attribute, ...]]]:
        """The pieces of a written node, removed or not, with the attributes that each has."""
        settings = self._changes.piece_settings.get(node, {})
        declared = self._written.nodes[node].attributes
        for piece, ranges in enumerate(self._pieces.of_block[self._homes[node]]):
            yield ranges, self._attributes_after(settings.get(piece, ()), declared)

    @cached_property
    def node_settings(self) -> dict[int, list[int]]:
        """For the split template's nodes, the wiring's settings that they have had, in order."""
        return {
            self._numbers[node][piece]: settings
            for node, of_pieces in self._changes.piece_settings.items()
            for piece, settings in of_pieces.items()
            if piece in self._numbers[node]
        }

    @cached_property
    def edge_settings(self) -> dict[int, list[int]]:
        """As `node_settings`, for its edges."""
        of_edges, found, first = self._changes.join_settings, {}, 0
        for edge, fans in enumerate(self._fans if of_edges else ()):
            if own := of_edges.get(edge):
                joins = ((tail, head) for tail, heads in fans.items() for head in heads)
                found.update({n: own[join] for n, join in enumerate(joins, first) if join in own})
            first += sum(map(len, fans.values()))
        return found

    def node_counts(self) -> list[int]:
        """How many instances of each written node remain."""
        counts = list(map(self._written.block_instances.__getitem__, self._homes))
        for node, gone in self._changes.removed_pieces.items():
            pieces = self._pieces.of_block[self._homes[node]]
            counts[node] -= sum(volume(pieces[piece]) for piece in gone)
        return counts

    def edge_total(self) -> int:
        """How many edges of the expanded graph remain."""
        total, written = 0, self._written
        for edge, fans in enumerate(progress.paced(self._fans, "counting")):
            if fans is self._joins.fans[edge] and edge not in self._wiring.subscripts:
                total += written.edge_instances(written.edges[edge])  # Nothing of it is removed.
            else:
                total += self._joins.count(edge, fans)
        return total

    @cached_property
    def _numbers(self) -> list[dict[int, int]]:
        """For each written node and each of its pieces that remains, the node that it becomes."""
        numbers, first = [], 0
        for node, block in enumerate(progress.paced(self._homes)):
            kept: Sequence[int] = range(len(self._pieces.of_block[block]))
            if gone := self._changes.removed_pieces.get(node):
                kept = [piece for piece in kept if piece not in gone]
            numbers.append(dict(zip(kept, range(first, first + len(kept)), strict=True)))
            first += len(kept)
        return numbers

    @cached_property
    def _fans(self) -> list[Fans]:
        """The joins of each written edge that the removals leave."""
        pieces, joins = self._changes.removed_pieces, self._changes.removed_joins
        if not pieces and not joins:
            return self._joins.fans
        columns, found = self._written.edge_columns, list(self._joins.fans)
        for edge in progress.paced(range(len(found)), "changing the graph"):
            tails, heads = pieces.get(columns.tails[edge], ()), pieces.get(columns.heads[edge], ())
            if (taken := joins.get(edge, ())) or tails or heads:
                found[edge] = {
                    tail: [head for head in fan if head not in heads and (tail, head) not in taken]
                    for tail, fan in progress.paced(found[edge].items())
                    if tail not in tails
                }
        return found

    def _nodes(self, blocks: PieceBlocks) -> tuple[NodeColumns, list[int]]:
        """The split template's nodes, and for each the written node that it is a piece of."""
        homes, origins = list[int](), list[int]()
        for node, pieces in enumerate(progress.paced(self._numbers, "cutting")):
            homes += [blocks.number(self._homes[node], piece) for piece in progress.paced(pieces)]
            origins += repeat(node, len(pieces))
        names, _, declared = self._written.node_columns
        attributes = [declared[node] if declared else () for node in origins]
        for node, settings in self.node_settings.items():
            attributes[node] = self._attributes_after(settings, attributes[node])
        return NodeColumns(list(map(names.__getitem__, origins)), homes, attributes), origins

    def _edges(self, blocks: PieceBlocks, homes: Sequence[int]) -> tuple[EdgeColumns, list[int]]:
        """As `_nodes`, for the edges. `homes` has the block of each of the new nodes."""
        written, numbers = self._written.edge_columns, self._numbers
        tails, heads, origins = list[int](), list[int](), list[int]()
        relations: dict[int, Relation] = {}
        for edge, fans in enumerate(progress.paced(self._fans, "joining pieces")):
            of_tail, of_head = numbers[written.tails[edge]], numbers[written.heads[edge]]
            if relation := self._finder.relations[edge]:
                axis, kept = self._keeping_relation(edge, fans)
                for place, tail in kept:
                    index = blocks.index_at(homes[of_tail[tail]], axis)
                    relations[len(tails) + place] = relation._replace(over=index)
            for tail, fan in fans.items():
                heads += map(of_head.__getitem__, fan)
                tails += [of_tail[tail]] * len(fan)
            origins += [edge] * (len(tails) - len(origins))

        # All other fields are the written edge's, unless a setting changes them.
        kept_fields = written._replace(tails=(), heads=(), relations=()).take(origins)
        related = list(map(relations.get, range(len(origins)))) if relations else ()
        edges = kept_fields._replace(tails=tails, heads=heads, relations=related)
        return self._with_settings(edges) if self.edge_settings else edges, origins

    def _with_settings(self, edges: EdgeColumns) -> EdgeColumns:
        edited = EditedEdges(edges)
        for edge, numbers in self.edge_settings.items():
            for number in numbers:
                edited.apply(self._wiring.settings[number], edge)
        return edited.columns

    def _keeping_relation(self, edge: int, fans: Fans) -> tuple[int, list[tuple[int, int]]]:
        """The related axis of an edge's tail, and the joins that keep the edge's relation.

        These are the joins whose ends have the same range on that axis. Each is given by its place
        among the edge's joins and by its tail. Between two different ranges, the relation holds
        for all pairs of values, so it is dropped.
        """
        alignment = self._finder.alignment(edge)
        assert alignment.related
        tails, heads = self._joins.related_ranges(alignment)
        relation = self._finder.relations[edge]
        is_uncut = relation and self._written.indices[relation.over].size == 1
        kept, first = [], 0
        for tail, fan in progress.paced(fans.items()):
            if is_uncut or tails[tail].size > 1:  # A lone value that is cut out has no such join.
                for place, head in enumerate(fan, first):
                    if heads[head] == tails[tail]:
                        kept.append((place, tail))
            first += len(fan)
        return alignment.related[0], kept

    def _attributes_after(
        self, settings: Sequence[int], attributes: tuple[Attribute, ...]
    ) -> tuple[Attribute, ...]:
        for number in settings:
            attributes = self._wiring.settings[number].applied_to(attributes)
        return attributes


def _composed(first: Origin, second: Origin) -> Origin:
    """The origin of a split of a split."""
    return Origin(
        first.written,
        [first.nodes[node] for node in second.nodes],
        [first.edges[edge] for edge in second.edges],
        [first.indices[index] for index in second.indices],
        [first.starts[i] + start for i, start in zip(second.indices, second.starts, strict=True)],
    )
