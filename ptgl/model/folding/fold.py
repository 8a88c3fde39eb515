"""The fold: a small graph with the flows, distances and reachability of the expanded one.

A *class* is a node together with one group of its block's instances. A *bundle* is all instances
of one template edge between two classes. For `node core; repeat 40 < node tor; core -- tor >` and
the selection `tor[0]`:

    class 0   core          bundle 0   class 0 to class 1,  1 edge
    class 1   tor[0]        bundle 1   class 0 to class 2, 39 edges
    class 2   tor[1:]

Every instance in a class has the same share of each bundle, which is why the folded graph answers
for the expanded one (see docs/algorithms.md). It is made in three steps: `cells` cuts each index,
`groups` each block, and `joins` finds each edge's bundles. This module numbers the results, and
leads back from them to instances.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, product
from math import prod
from operator import add, mul
from typing import NamedTuple, cast

from ptgl import limits, progress
from ptgl.exact import Weight, times
from ptgl.model.columns import Column, combine, is_whole, joined, nonzero, spread, take
from ptgl.model.folding.cells import Cell
from ptgl.model.folding.groups import Group, Groups, block_groups
from ptgl.model.folding.joins import edge_joins, too_many_bundles
from ptgl.model.selection import Box, Instance, Selection
from ptgl.model.template import Template


class Strand(NamedTuple):
    """The instances of a template edge that run between two boxes."""

    edge: int
    tail: Box
    head: Box
    size: int

    def reversed(self) -> Strand:
        return Strand(self.edge, self.head, self.tail, self.size)


class Fold:
    """The folded graph of a template, in which each of the boxes is a union of classes.

    Classes are numbered from 0 to `order`. Bundle `b` runs from class `tails[b]` to class
    `heads[b]`, and holds `counts[b]` instances, at least one, of the template edge `origins[b]`.
    """

    def __init__(self, template: Template, boxes: Iterable[Box] = ()) -> None:
        progress.report("folding", 0)
        self.template = template
        self._groups = block_groups(template, boxes)
        sizes = [groups.count for groups in self._groups]
        self._firsts = list(accumulate(map(sizes.__getitem__, template.node_blocks), initial=0))
        """For each node, its first class."""
        self._first_boxes: dict[int, Box] = {}
        self.order = self._firsts[-1]
        self.tails, self.heads, self.counts, self.origins = self._bundles()

    def node(self, number: int) -> int:
        return bisect_right(self._firsts, number) - 1

    def group(self, number: int) -> Group:
        node = self.node(number)
        return self._groups_of(node).group(number - self._firsts[node])

    def size(self, number: int) -> int:
        """The number of instances in a class."""
        node = self.node(number)
        return self._groups_of(node).sizes[number - self._firsts[node]]

    def cells(self, number: int) -> dict[int, Cell]:
        """A class's cell of each of its indices."""
        indices = self.template.node_indices(self.node(number))
        return dict(zip(indices, self.group(number).cells, strict=True))

    def classes(self, selection: Selection) -> list[int]:
        """The classes that make up a selection of the boxes given at the start."""
        found: dict[int, set[int]] = defaultdict(set)
        for node, intervals in progress.paced(selection):
            found[node].update(self._groups_of(node).within(intervals))
        return [self._firsts[node] + group for node in found for group in sorted(found[node])]

    def class_of(self, instance: Instance) -> int:
        node, position = instance
        return self._firsts[node] + self._groups_of(node).holding(position)

    def weights(self) -> Sequence[Weight]:
        """The weight of one edge of each bundle."""
        return take(self.template.edge_columns.weights, self.origins)

    def capacities(self) -> Sequence[Weight]:
        """The total weight of each bundle."""
        if is_whole(self.template.edge_columns.weights):
            return combine(mul, cast(Column, self.weights()), self.counts)
        pairs = zip(self.weights(), progress.paced(self.counts), strict=True)
        return [weight if count == 1 else times(weight, count) for weight, count in pairs]

    def boxes(self, number: int) -> Iterator[Box]:
        """A class as disjoint boxes."""
        node = self.node(number)
        choices = product(*(cell.intervals for cell in self.group(number).cells))
        return (Box(node, intervals) for intervals in choices)

    def strands(self, bundle: int) -> Iterator[Strand]:
        """A bundle between two different classes, as pieces that selections can name."""
        tail, head = self.tails[bundle], self.heads[bundle]
        if self.counts[bundle] == 1 and tail != head:  # Then each class is one instance.
            yield Strand(self.origins[bundle], self._first_box(tail), self._first_box(head), 1)
        else:
            yield from self._strands(bundle)

    def lift(self, start: int, bundles: Sequence[int]) -> list[Instance]:
        """A walk in the expanded graph that follows a walk from a class along bundles.

        Each step keeps the values of the indices that it has already, save that of a relation.
        """
        template = self.template
        relations = template.edge_columns.relations
        values = {index: cell.first for index, cell in self.cells(start).items()}
        walk, here = [Instance(self.node(start), tuple(values.values()))], start
        for bundle in progress.paced(bundles, "naming the path"):
            forward = self.tails[bundle] == here
            here = self.heads[bundle] if forward else self.tails[bundle]
            cells = self.cells(here)
            if relations and (relation := relations[self.origins[bundle]]):
                index, reach = relation.over, relation.image if forward else relation.preimage
                before = values.pop(index)
                if cells[index].size > 1:
                    reached = reach(before, template.indices[index].size)
                    values[index] = cells[index].least_among(reached)
            values = {index: values.get(index, cell.first) for index, cell in cells.items()}
            walk.append(Instance(self.node(here), tuple(values.values())))
        return walk

    def _groups_of(self, node: int) -> Groups:
        return self._groups[self.template.node_blocks[node]]

    def _first_box(self, number: int) -> Box:
        if number not in self._first_boxes:
            self._first_boxes[number] = next(self.boxes(number))
        return self._first_boxes[number]

    def _bundles(self) -> tuple[Column, Column, Column, Column]:
        edges = self.template.edge_columns
        if self.order == len(self.template.node_blocks):
            # Nothing is cut, so classes are nodes and bundles are edges: the paper's reweighting.
            counts = self.template.edge_counts
            origins = nonzero(counts)
            if len(origins) > limits.FOLD_EDGES:
                raise too_many_bundles()
            tails, heads, counts = (take(c, origins) for c in (edges.tails, edges.heads, counts))
            return tails, heads, counts, origins
        joins, chosen = edge_joins(self.template, self._groups)
        # Each edge gets a copy of its join's rows, with the groups turned into classes.
        lengths = [len(join.counts) for join in joins]
        origins, ranks = spread(take(lengths, chosen))
        first_rows = take(list(accumulate(lengths, initial=0)), chosen)
        rows = combine(add, take(first_rows, origins), ranks)
        tails, heads, counts = (take(joined([join[k] for join in joins]), rows) for k in range(3))
        tails = combine(add, tails, take(take(self._firsts, edges.tails), origins))
        heads = combine(add, heads, take(take(self._firsts, edges.heads), origins))
        return tails, heads, counts, origins

    def _strands(self, bundle: int) -> Iterator[Strand]:
        origin = self.origins[bundle]
        edge = self.template.edges[origin]
        tail, head = self.cells(self.tails[bundle]), self.cells(self.heads[bundle])
        related = edge.relation.over if edge.relation else None
        # On the other indices, a strand's head has the interval of its tail.
        own = [index for index in head if index not in tail or index == related]
        for tail_box in self.boxes(self.tails[bundle]):
            at_tail = dict(zip(tail, tail_box.intervals, strict=True))
            for choice in product(*(head[index].intervals for index in own)):
                progress.step()
                at_head = at_tail | dict(zip(own, choice, strict=True))
                size = prod(part.size for index, part in at_head.items() if index != related)
                if edge.relation:
                    index = edge.relation.over
                    values = self.template.indices[index].size
                    size *= edge.relation.pairs(at_tail[index], at_head[index], values)
                if size:
                    head_box = Box(edge.head, tuple(at_head[index] for index in head))
                    yield Strand(origin, tail_box, head_box, size)
