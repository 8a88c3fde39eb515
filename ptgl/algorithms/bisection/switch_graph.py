"""A template written out, but for the instances that hang on a single other one.

Such *pendant* instances, like the hosts of a switch, stay folded and count towards the weight of
the vertex that they hang on. A partition of the vertices need then not be balanced: it is mended
by moving pendant members to the other side alone, each at the price of its own edges.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, compress
from math import gcd
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.bisection.halves import Separation, first_instances, written_indices
from ptgl.exact import INF, Rational, Weight, common_measure
from ptgl.model.folding.fold import Fold
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box, Selection, coalesce, everything
from ptgl.model.template import Template


class Pendants(NamedTuple):
    """Members that hang alike on the vertex `anchor`."""

    anchor: int
    classes: list[int]
    size: int
    down: int
    """The weight from the anchor to one of them, and `up` that in the other direction."""
    up: int


class Bipartition(NamedTuple):
    """A bisection of a `SwitchGraph`, and the whole weight that leaves its inside."""

    weight: int
    inside: Sequence[bool]
    """For each vertex, whether it is inside."""
    pendants_inside: Sequence[int]
    """For each group of pendants, how many are inside."""


def weight_unit(template: Template) -> Fraction:
    """The largest weight of which every finite cut is a whole multiple."""
    weights = set(template.edge_columns.weights)
    return common_measure([w for w in weights if not isinstance(w, float)]) or Fraction(1)


def written_size(template: Template) -> tuple[int, int]:
    """The most vertices and edges that a `SwitchGraph` would have, without making it."""
    hanging, edges = _hanging_nodes(template), template.edge_columns
    nodes = (node for node in range(len(template.node_blocks)) if node not in hanging)
    counts = zip(edges.tails, edges.heads, template.edge_counts, strict=True)
    return (
        sum(map(template.node_instances, nodes)),
        sum(count for tail, head, count in counts if tail not in hanging and head not in hanging),
    )


class SwitchGraph:
    """Vertices 0 to `order`, with weights in whole multiples of their common measure.

    An infinite weight becomes more than all finite ones together.
    """

    def __init__(self, template: Template, members: Selection) -> None:
        self.fold = fold = Fold(template, (*members, *_single_values(template)))
        self.directed = template.directed
        self._unit = weight_unit(template)
        finite = (c for c in fold.capacities() if not isinstance(c, float))
        self._infinite = sum(finite) // self._unit + 1
        between = self._weights_between_classes()

        anchors = _anchors(fold, between)
        self.classes = [number for number in range(fold.order) if number not in anchors]
        self.order = len(self.classes)
        vertex = {number: position for position, number in enumerate(self.classes)}
        self.arcs = [
            {vertex[head]: weight for head, weight in between[tail].items() if head in vertex}
            for tail in self.classes
        ]
        """For each vertex, the weight to each neighbour; 0 if it only leads the other way."""

        selected = set(fold.classes(members))
        self.is_member = [number in selected for number in self.classes]
        self._followers = {c: vertex[anchor] for c, anchor in anchors.items() if c not in selected}
        """The pendants that are no members, each with the vertex whose side it takes."""
        alike: dict[tuple[int, int, int], list[int]] = defaultdict(list)
        for number in sorted(selected & anchors.keys()):
            anchor, size = anchors[number], fold.size(number)
            down, up = between[anchor][number] // size, between[number][anchor] // size
            alike[vertex[anchor], down, up].append(number)
        self.pendants = [
            Pendants(anchor, classes, sum(map(fold.size, classes)), down, up)
            for (anchor, down, up), classes in alike.items()
        ]

        self.masses = list(map(int, self.is_member))
        """For each vertex, the members that it stands for: itself and its pendants."""
        for group in self.pendants:
            self.masses[group.anchor] += group.size
        self.members, self.mass_unit = sum(self.masses), gcd(*self.masses)
        self.smaller_half, self.larger_half = self.members // 2, (self.members + 1) // 2

    def _weights_between_classes(self) -> dict[int, Counter[int]]:
        fold = self.fold
        whole_weight = cache(self.whole_weight)
        between: dict[int, Counter[int]] = defaultdict(Counter)
        for bundle, weight in enumerate(progress.paced(fold.weights(), "writing the graph out")):
            tail, head, count = fold.tails[bundle], fold.heads[bundle], fold.counts[bundle]
            if tail != head and weight and count:
                capacity = whole_weight(weight) * count
                between[tail][head] += capacity
                between[head][tail] += 0 if self.directed else capacity
        return between

    def true_weight(self, weight: Rational) -> Weight:
        return INF if weight > self._infinite - 1 else weight * self._unit

    def whole_weight(self, weight: Weight) -> int:
        return self._infinite if isinstance(weight, float) else weight // self._unit

    def mutual_edges(self, most: int) -> Iterator[tuple[int, int, int]]:
        """Each pair once, with the weight that it has both ways, but no more than `most`.

        A lower bound for these undirected edges holds for the graph.
        """
        for tail, arcs in enumerate(self.arcs):
            for head, weight in arcs.items():
                if tail < head and (mutual := min(weight, self.arcs[head][tail], most)):
                    yield tail, head, mutual

    @cached_property
    def pendants_by_price(self) -> dict[int, int]:
        """The least prices of moving a pendant alone, in rising order, and how many have each."""
        counts: Counter[int] = Counter()
        for group in self.pendants:
            counts[min(group.down, group.up)] += group.size
        return dict(sorted(counts.items()))

    def moving_cost(self, count: int) -> int:
        """The least that it costs to move so many pendants alone; infinite if there are fewer."""
        cost = 0
        for price, size in self.pendants_by_price.items():
            moved = min(count, size)
            cost, count = cost + price * moved, count - moved
        return self._infinite if count else cost

    def bound_from_pairs(self, each: Rational) -> Rational:
        """A bound on the bisection, if every cut weighs `each` for each pair that it parts.

        The pairs are those of members, with every pendant at its vertex. As pendants are moved
        alone, their number falls along a parabola, and the cost of moving rises in straight lines.
        So the least sum is where one of those lines ends.
        """
        line_ends = accumulate(self.pendants_by_price.values(), initial=0)
        return min(
            each * (self.smaller_half - moved) * (self.larger_half + moved)
            + self.moving_cost(moved)
            for moved in {min(end, self.smaller_half) for end in line_ends}
        )

    def balanced(self, inside: Sequence[bool]) -> Bipartition | None:
        """The cheapest way to halve the members with these vertices inside, if there is one."""
        weight = sum(
            weight
            for tail, arcs in enumerate(self.arcs)
            if inside[tail]
            for head, weight in arcs.items()
            if not inside[head]
        )
        counts = [group.size * inside[group.anchor] for group in self.pendants]
        mass = sum(compress(self.masses, inside))
        is_heavy, to_move = mass > self.larger_half, self.excess(mass)
        offers = sorted(
            (group.down if is_heavy else group.up, number)
            for number, group in enumerate(self.pendants)
            if inside[group.anchor] == is_heavy
        )
        for price, number in offers:
            moved = min(to_move, self.pendants[number].size)
            counts[number] += -moved if is_heavy else moved
            weight += price * moved
            to_move -= moved
        return None if to_move else Bipartition(weight, inside, counts)

    def excess(self, mass: int) -> int:
        """How many members must change sides, if one side has so many."""
        return max(0, self.smaller_half - mass, mass - self.larger_half)

    def half(self, partition: Bipartition) -> list[Box]:
        """The members that a partition has inside."""
        fold = self.fold
        boxes = self._vertices_inside(partition, are_members=True)
        for group, count in zip(self.pendants, partition.pendants_inside, strict=True):
            own = [box for number in group.classes for box in fold.boxes(number)] if count else []
            if count < group.size:
                order = written_indices(fold.template, own)
                own = first_instances(fold.template, own, count, order)
            boxes += own
        return coalesce(boxes)

    def others_inside(self, partition: Bipartition) -> list[Box]:
        """What a partition has inside and is no member."""
        following = (number for number, at in self._followers.items() if partition.inside[at])
        boxes = [box for number in following for box in self.fold.boxes(number)]
        return coalesce(boxes + self._vertices_inside(partition, are_members=False))

    def _vertices_inside(self, partition: Bipartition, are_members: bool) -> list[Box]:
        vertices = zip(self.classes, self.is_member, partition.inside, strict=True)
        return [
            box
            for number, is_member, is_inside in vertices
            if is_inside and is_member == are_members
            for box in self.fold.boxes(number)
        ]

    def inside_of(self, separation: Separation) -> list[bool]:
        """For each vertex, whether a cut has it inside."""
        firsts = (next(self.fold.boxes(number)).first for number in self.classes)
        return [separation.fold.class_of(instance) in separation.side for instance in firsts]


def _anchors(fold: Fold, neighbours: dict[int, Counter[int]]) -> dict[int, int]:
    """For each class of pendants, the class that it hangs on."""
    anchors: dict[int, int] = {}
    for number in sorted(neighbours, key=fold.size, reverse=True):
        if len(neighbours[number]) == 1 and (anchor := min(neighbours[number])) not in anchors:
            anchors[number] = anchor
    return anchors


def _hanging_nodes(template: Template) -> set[int]:
    """The nodes whose every instance has one neighbour, and that have more indices than it."""
    others: dict[int, set[int | None]] = defaultdict(set)
    for edge in template.edges if len(template.blocks) > 1 else ():
        for end, other in ((edge.tail, edge.head), (edge.head, edge.tail)):
            is_inner = set(template.node_indices(other)) < set(template.node_indices(end))
            others[end].add(other if is_inner and edge.weight and not edge.relation else None)
    return {node for node, found in others.items() if len(found) == 1 and None not in found}


def _single_values(template: Template) -> Iterator[Box]:
    """Boxes that cut each index into its values, save those of hanging nodes alone."""
    hanging, done = _hanging_nodes(template), set()
    for node, block in enumerate(template.node_blocks):
        for axis, index in enumerate(template.block_indices[block]):
            if node not in hanging and index not in done:
                done.add(index)
                whole = everything(template, node).intervals
                for value in range(whole[axis].stop) if whole[axis].stop > 1 else ():
                    yield Box(node, (*whole[:axis], Interval(value, value + 1), *whole[axis + 1 :]))
