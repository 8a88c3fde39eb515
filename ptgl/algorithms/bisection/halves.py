"""Halves of the members, and the least cut that parts one from the other.

To halve along an index, take its lower values until one would be too many, and go on within that
value along the next index. Of five leaves with eight hosts each, that is `host[:2]` and
`host[2, :4]`. A minimum cut then puts the other nodes on their sides.

A fold would unfold a ring or a chain that such a half cuts. A cut needs no symmetry, though, only
the number of edges between its classes. So the classes come from a template with cliques in place
of rings and chains, and the edges between them are counted by their true relations.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms import solvers
from ptgl.algorithms.flow import SINK, SOURCE, leaving, merged_terminals
from ptgl.algorithms.solvers.network import Network
from ptgl.exact import Weight, times, total
from ptgl.model.columns import take
from ptgl.model.folding.fold import Fold, Strand
from ptgl.model.intervals import Interval
from ptgl.model.relations import Relation
from ptgl.model.selection import Box, Selection, coalesce
from ptgl.model.template import Template


class Separation(NamedTuple):
    """The classes of a fold that lie on one side, and the weight that leaves them."""

    weight: Weight
    fold: Fold
    side: set[int]

    def boxes(self) -> list[Box]:
        return coalesce(box for number in self.side for box in self.fold.boxes(number))


class Halves:
    """The members of a template, as disjoint `boxes` with `count` instances in all."""

    def __init__(self, template: Template, members: Selection) -> None:
        self.template = template
        self._stepping = _stepping_edges(template)
        self._stepless = _with_cliques(template, self._stepping)
        fold = Fold(self._stepless, members)
        self.boxes = tuple(coalesce(b for c in fold.classes(members) for b in fold.boxes(c)))
        self.count = sum(box.size for box in self.boxes)

    def along_indices(self) -> Iterator[list[Box]]:
        """A half along each index in turn. With no index, the first half of the nodes."""
        indices = written_indices(self.template, self.boxes)
        orders = [[first, *(i for i in indices if i != first)] for first in indices] or [[]]
        for order in orders:
            for size in {self.count // 2, (self.count + 1) // 2}:
                yield first_instances(self.template, self.boxes, size, order)

    def separations(self, half: Sequence[Box], others: Sequence[Box] = ()) -> Iterator[Separation]:
        """The least cut round a half, and in a directed graph also that round the other half.

        Along a ring, it can part the other nodes only at the bounds of the half and of `others`.
        """
        fold = Fold(self._stepless, (*self.boxes, *half, *others))
        inside = fold.classes(tuple(half))
        outside = sorted(set(fold.classes(self.boxes)).difference(inside))
        bundles, weights = self._capacities(fold)
        directed = self.template.directed
        for sources, sinks in [(inside, outside), (outside, inside)][: 1 + directed]:
            vertex = merged_terminals(fold, sources, sinks)
            tails, heads = (take(vertex, take(end, bundles)) for end in (fold.tails, fold.heads))
            network, _ = Network.scaled(fold.order + 2, tails, heads, weights, directed)
            reached = solvers.max_flow(network, SOURCE, SINK).source_side
            cut = leaving(network.order, tails, heads, reached, directed)
            side = {number for number in range(fold.order) if vertex[number] in reached}
            yield Separation(total(take(weights, cut)), fold, side)

    def edges_leaving(self, side: Sequence[Box]) -> list[Strand]:
        """The edges that lead out of some instances, each with its tail among them."""
        fold = Fold(self._stepless, side)
        inside = set(fold.classes(tuple(side)))
        cut = leaving(fold.order, fold.tails, fold.heads, inside, self.template.directed)
        return [
            strand if fold.tails[bundle] in inside else strand.reversed()
            for bundle in progress.paced(cut)
            for strand in self._true_strands(fold, bundle)
        ]

    def _capacities(self, fold: Fold) -> tuple[list[int], list[Weight]]:
        """The bundles that have edges between two classes, and the weight of each."""
        bundles, weights, edges = [], [], self.template.edge_columns
        for bundle, origin in enumerate(progress.paced(fold.origins)):
            count = fold.counts[bundle] if fold.tails[bundle] != fold.heads[bundle] else 0
            if count and origin in self._stepping:
                count = sum(strand.size for strand in self._true_strands(fold, bundle))
            if count:
                bundles.append(bundle)
                weights.append(times(edges.weights[origin], count))
        return bundles, weights

    def _true_strands(self, fold: Fold, bundle: int) -> Iterator[Strand]:
        """The edges of a bundle, from its tail's class to its head's."""
        for strand in fold.strands(bundle):
            if strand.edge not in self._stepping:
                yield strand
                continue
            yield from self._steps_among(strand)
            if self._stepless.is_clique(self._stepless.edges[strand.edge]):
                # The clique has each pair once, and a step may lead either way between the two.
                yield from (back.reversed() for back in self._steps_among(strand.reversed()))

    def _steps_among(self, strand: Strand) -> Iterator[Strand]:
        """Those pairs in a clique's strand that the true relation has."""
        template = self.template
        relation = template.edges[strand.edge].relation
        assert relation
        size = template.indices[relation.over].size
        ends = strand.tail, strand.head
        axes = [template.node_indices(box.node).index(relation.over) for box in ends]
        tails, heads = (box.intervals[axis] for box, axis in zip(ends, axes, strict=True))
        edges_per_pair = strand.size // Relation("other", relation.over).pairs(tails, heads, size)
        for image in relation.image(tails, size):
            reached = Interval(max(image.start, heads.start), min(image.stop, heads.stop))
            for left in relation.preimage(reached, size) if image.overlap(heads) else ():
                for right in relation.image(left, size):
                    tail, head = map(_narrowed, ends, axes, (left, right))
                    yield Strand(strand.edge, tail, head, edges_per_pair * left.size)


def written_indices(template: Template, boxes: Sequence[Box]) -> list[int]:
    """The indices that the boxes' nodes have in the template as written, outermost first."""
    pieces = (index for box in boxes for index in template.node_indices(box.node))
    return list(dict.fromkeys(map(template.written_index, pieces)))


def first_instances(
    template: Template, boxes: Sequence[Box], count: int, order: Sequence[int]
) -> list[Box]:
    """So many instances of some disjoint boxes, when they are sorted by the written indices."""
    taken: list[Box] = []
    for index in order:
        if not count:
            break
        below, boxes = _split_at_rank(template, boxes, count, index)
        taken += below
        count -= sum(box.size for box in below)
    return taken + list(boxes[:count])  # Each box that is left is one instance.


def _split_at_rank(
    template: Template, boxes: Sequence[Box], count: int, index: int
) -> tuple[list[Box], list[Box]]:
    """The lowest values of an index that `count` instances fill, and the next value.

    Nodes that lack the index come after all its values.
    """
    having: list[tuple[Box, int, int]] = []
    lacking = []
    for box in progress.paced(boxes):
        written = list(map(template.written_index, template.node_indices(box.node)))
        if index in written:
            axis = written.index(index)
            having.append((box, axis, template.offsets(box.node)[axis]))
        else:
            lacking.append(box)

    def between(start: int, stop: int) -> Iterator[Box]:
        for box, axis, offset in having:
            own = box.intervals[axis]
            part = Interval(max(own.start, start - offset), min(own.stop, stop - offset))
            if part.start < part.stop:
                yield _narrowed(box, axis, part)

    values = template.written.indices[index].size
    low, high = 0, values  # `bisect` takes no range past 64 bits.
    while low < high:
        progress.step()
        middle = (low + high + 1) // 2
        if sum(box.size for box in between(0, middle)) <= count:
            low = middle
        else:
            high = middle - 1
    return list(between(0, low)), lacking if low == values else list(between(low, low + 1))


def _narrowed(box: Box, axis: int, interval: Interval) -> Box:
    return Box(box.node, (*box.intervals[:axis], interval, *box.intervals[axis + 1 :]))


def _stepping_edges(template: Template) -> set[int]:
    """The edges of rings and chains. One of a single value has nothing to unfold."""
    relations = enumerate(template.edge_columns.relations)
    return {
        edge
        for edge, relation in relations
        if relation and relation.step and template.indices[relation.over].size > 1
    }


def _with_cliques(template: Template, stepping: set[int]) -> Template:
    if not stepping:
        return template
    edges = tuple(
        edge._replace(relation=Relation("other", edge.relation.over))
        if edge.relation and number in stepping
        else edge
        for number, edge in enumerate(template.edges)
    )
    return replace(template, edges=edges)
