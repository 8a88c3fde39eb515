"""The fold: a small graph with the flows, distances and reachability of the expanded one.

A *class* is a node together with one group of its block's instances. A *bundle* is all instances
of one template edge between two classes. Every instance in a class has the same share of each
bundle, which is why the folded graph answers for the expanded one (see docs/algorithms.md).
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, product
from math import prod
from typing import NamedTuple

from ptgl import limits
from ptgl.diagnostics import Error
from ptgl.exact import Weight, times
from ptgl.model.cells import Cell, Group, Splitter
from ptgl.model.selection import Box, Instance, Interval, Selection
from ptgl.model.template import Edge, Template

_Join = list[tuple[int, int, int]]
"""Pairs of a tail group and a head group, by position, with the number of edges between them."""


class Strand(NamedTuple):
    """The instances of a template edge that run between two boxes."""

    edge: int
    tail: Box
    head: Box
    size: int

    def reversed(self) -> Strand:
        return self._replace(tail=self.head, head=self.tail)


class Fold:
    """The folded graph of a template, in which each of the boxes is a union of classes.

    Classes are numbered from 0 to `order`. Bundle `b` runs from class `tails[b]` to class
    `heads[b]`, and holds `counts[b]` instances, at least one, of the template edge `origins[b]`.
    """

    def __init__(self, template: Template, boxes: Iterable[Box] = ()) -> None:
        self.template = template
        self._splitter = Splitter(template, boxes)
        if template.links:
            self._splitter.require_few_classes()
            if sum(map(self._least_bundles, template.links)) > limits.FOLD_EDGES:
                raise _too_many_bundles()
        self._groups = self._splitter.groups()
        sizes = (len(self._groups[node.block]) for node in template.nodes)
        self._firsts = list(accumulate(sizes, initial=0))
        self.order = self._firsts[-1]
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.counts: list[int] = []
        self.origins: list[int] = []
        self._add_bundles()

    def node(self, number: int) -> int:
        return bisect_right(self._firsts, number) - 1

    def group(self, number: int) -> Group:
        node = self.node(number)
        return self._groups[self.template.nodes[node].block][number - self._firsts[node]]

    def cells(self, number: int) -> dict[int, Cell]:
        """A class's cell of each of its indices."""
        indices = self.template.node_indices(self.node(number))
        return dict(zip(indices, self.group(number).cells, strict=True))

    def classes(self, selection: Selection) -> list[int]:
        """The classes that make up a selection of the boxes given at the start."""
        bits: dict[int, int] = defaultdict(int)
        for box in selection:
            bits[box.node] |= self._splitter.bit(box)
        return [
            self._firsts[node] + position
            for node, mask in bits.items()
            for position, group in enumerate(self._groups[self.template.nodes[node].block])
            if group.inside & mask
        ]

    def class_of(self, instance: Instance) -> int:
        groups = self._groups[self.template.nodes[instance.node].block]
        low, high = 0, len(groups)
        for axis, value in enumerate(instance.position):
            # The groups that share their outer cells stand together, ordered by the next cell.
            def start(group: Group, axis: int = axis) -> int:
                return group.cells[axis].first

            at = bisect_right(groups, value, low, high, key=start) - 1
            while value not in groups[at].cells[axis]:
                at = bisect_left(groups, start(groups[at]), low, high, key=start) - 1
            low, high = bisect_left(groups, start(groups[at]), low, high, key=start), at + 1
        return self._firsts[instance.node] + low

    def weights(self) -> list[Weight]:
        """The weight of one edge of each bundle."""
        edges = self.template.edges
        return [edges[origin].weight for origin in self.origins]

    def capacities(self) -> list[Weight]:
        """The total weight of each bundle."""
        pairs = zip(self.weights(), self.counts, strict=True)
        return [weight if count == 1 else times(weight, count) for weight, count in pairs]

    def boxes(self, number: int) -> Iterator[Box]:
        """A class as disjoint boxes."""
        choices = product(*(cell.intervals for cell in self.group(number).cells))
        return (Box(self.node(number), intervals) for intervals in choices)

    def strands(self, bundle: int) -> Iterator[Strand]:
        """A bundle between two different classes, as pieces that selections can name."""
        origin = self.origins[bundle]
        edge = self.template.edges[origin]
        tail, head = self.cells(self.tails[bundle]), self.cells(self.heads[bundle])
        related = edge.relation.over if edge.relation else None
        differ = edge.relation is not None and edge.relation.kind == "other"
        own = [index for index in head if index not in tail or index == related]
        for tail_box in self.boxes(self.tails[bundle]):
            at_tail = dict(zip(tail, tail_box.intervals, strict=True))
            for choice in product(*(head[index].intervals for index in own)):
                at_head = at_tail | dict(zip(own, choice, strict=True))
                size = tail_box.size * prod(at_head[i].size for i in own if i != related)
                if differ and related is not None:
                    size *= at_head[related].size - (at_head[related] == at_tail[related])
                if size:
                    intervals: tuple[Interval, ...] = tuple(at_head[index] for index in head)
                    yield Strand(origin, tail_box, Box(edge.head, intervals), size)

    def lift(self, start: int, bundles: Iterable[int]) -> list[Instance]:
        """A walk in the expanded graph that follows a walk from a class along bundles."""
        values = {index: cell.first for index, cell in self.cells(start).items()}
        walk, here = [Instance(self.node(start), tuple(values.values()))], start
        for bundle in bundles:
            forward = self.tails[bundle] == here
            here = self.heads[bundle] if forward else self.tails[bundle]
            cells = self.cells(here)
            relation = self.template.edges[self.origins[bundle]].relation
            if relation and relation.kind == "other":
                values[relation.over] = cells[relation.over].other_than(values[relation.over])
            elif relation:
                moved = values[relation.over] + (1 if forward else -1)
                values[relation.over] = moved % self.template.indices[relation.over].size
            values = {index: values.get(index, cell.first) for index, cell in cells.items()}
            walk.append(Instance(self.node(here), tuple(values.values())))
        return walk

    def _least_bundles(self, link: Edge) -> int:
        cells = {
            index: self._splitter.least_cells(index) for index in self.template.edge_indices(link)
        }
        if link.relation and link.relation.kind != "cyclic":
            count = cells[link.relation.over]
            pairs = count * (count - 1) // (1 + self.template.is_clique(link))
            cells[link.relation.over] = pairs if link.relation.kind == "other" else count - 1
        return prod(cells.values())

    def _add_bundles(self) -> None:
        template, firsts = self.template, self._firsts
        blocks = [node.block for node in template.nodes]
        joins: dict[tuple[object, ...], _Join] = {}
        planned, room = [], limits.FOLD_EDGES
        for edge in template.edges:
            key = (blocks[edge.tail], blocks[edge.head], edge.relation, edge.tail == edge.head)
            if key not in joins:
                joins[key] = self._join(edge, room)
            planned.append(joins[key])
            room -= len(planned[-1])
            if room < 0:
                raise _too_many_bundles()
        for origin, (edge, join) in enumerate(zip(template.edges, planned, strict=True)):
            for tail, head, count in join:
                self.tails.append(firsts[edge.tail] + tail)
                self.heads.append(firsts[edge.head] + head)
                self.counts.append(count)
                self.origins.append(origin)

    def _join(self, edge: Edge, room: int) -> _Join:
        """The groups that an edge joins. Its ends split their common indices alike."""
        template, relation = self.template, edge.relation
        tail_groups = self._groups[template.nodes[edge.tail].block]
        head_groups = self._groups[template.nodes[edge.head].block]
        if len(tail_groups) == len(head_groups) == 1:  # Nothing is split: the paper's reweighting.
            count = template.edge_instances(edge)
            return [(0, 0, count)] if count else []
        tail_axes, head_axes = (
            {index: axis for axis, index in enumerate(template.node_indices(end))}
            for end in (edge.tail, edge.head)
        )
        related = relation.over if relation else -1
        agreeing = [index for index in tail_axes if index in head_axes and index != related]
        free = [axis for index, axis in head_axes.items() if index not in tail_axes]
        stepping = relation is not None and relation.kind != "other"
        keyed = [*agreeing, related] if stepping else agreeing
        tail_key, head_key = ([axes[index] for index in keyed] for axes in (tail_axes, head_axes))

        matching: dict[tuple[Cell | None, ...], list[tuple[int, int]]] = defaultdict(list)
        for position, group in enumerate(head_groups):
            fan = prod(group.cells[axis].size for axis in free)
            matching[tuple(map(group.cells.__getitem__, head_key))].append((position, fan))
        matches = []
        for group in tail_groups:
            key: list[Cell | None] = list(map(group.cells.__getitem__, tail_key))
            if stepping:
                key[-1] = self._successor(edge, group.cells[tail_axes[related]], related)
            matches.append(matching.get(tuple(key), ()))
        clique = template.is_clique(edge)
        if sum(map(len, matches)) > (room + len(tail_groups)) * (1 + clique):
            raise _too_many_bundles()

        join: _Join = []
        for tail, (group, heads) in enumerate(zip(tail_groups, matches, strict=True)):
            for head, fan in heads:
                count = group.size * fan
                if relation and not stepping:
                    cell = head_groups[head].cells[head_axes[related]]
                    count *= cell.size - (cell is group.cells[tail_axes[related]])
                if clique and head <= tail:
                    count = count // 2 if head == tail else 0
                if count:
                    join.append((tail, head, count))
        return join

    def _successor(self, edge: Edge, cell: Cell, index: int) -> Cell | None:
        """Where a chain or ring leads from a cell: a whole ring to itself, a value to the next."""
        size = self.template.indices[index].size
        if edge.relation and edge.relation.kind == "cyclic":
            return cell if cell.size == size else self._splitter.single((cell.first + 1) % size)
        return self._splitter.single(cell.first + 1) if cell.first + 1 < size else None


def _too_many_bundles() -> Error:
    hint = "shorten chains and rings, or select along fewer indices"
    return limits.exceeded("edges in the folded graph", limits.FOLD_EDGES, hint)
