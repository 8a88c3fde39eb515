"""The bound on allgather of Zhao and others (*ForestColl*).

If each of the n members sends its own data at rate x, then for any set of nodes that leaves a
member outside, the data of all members inside must get out:

    x * (members inside)  <=  the weight that leaves the set.

To test an x, feed every member at rate x from a new root. A cut that parts the root from a member
costs x for each member on the far side, plus the weight that enters that side. It is below n * x
just if its near side breaks the rule, and then that side's ratio is the next, lower x
(Dinkelbach's method). With two boxes of 8 GPUs, 300 to the box's switch and 25 to the network:

    all but one GPU    325 / 15, which is less than
    one box            8 * 25 / 8, so x = 65/3, and each GPU receives at 15 * x = 325.

The smallest far side that holds a given member is unique, so every symmetry that fixes the member
keeps it. It is thus made of classes of the fold that pins that member, with its twins merged.
On a torus it is also connected, and its images under rotation do not overlap it, so on each ring it
has one value or all.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.flow import cut_round
from ptgl.algorithms.solvers.global_cut import rooted_cut
from ptgl.algorithms.solvers.network import Network, whole_multiples
from ptgl.algorithms.traffic.shrinking.twins import MergedFold
from ptgl.algorithms.traffic.symmetry.pinning import Pinning
from ptgl.exact import Weight, simplest, times, total
from ptgl.model.folding.fold import Fold, Strand
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box, Selection, coalesce
from ptgl.model.template import Template


class GatherBound(NamedTuple):
    value: Weight
    """The rate at which each member receives."""
    members: int
    cut: list[Strand]
    side: list[Box]
    """The instances that the cut's edges leave."""
    inside: int
    """How many members are among those."""


def all_gather(template: Template, members: Selection) -> GatherBound:
    """The bound, with the cut that sets it. The selection must have two instances or more."""
    pinning = Pinning(template, members)
    fold = pinning.fold
    sizes = {number: pinning.sizes[number] for number in fold.classes(members)}
    count = sum(sizes.values())
    far = _tightest_far_side(pinning, sizes, count)
    inside = sum(size for number, size in sizes.items() if number not in far)

    # A fold of the far side alone has no pin to cut the answer into needless pieces.
    boxes = tuple(coalesce(box for number in far for box in fold.boxes(number)))
    plain = Fold(fold.template, boxes)
    near = set(range(plain.order)).difference(plain.classes(boxes))
    _, strands = cut_round(plain, near, plain.capacities())
    cut = [piece for strand in strands for piece in _as_written(pinning, strand)]
    weight = total(times(template.edges[strand.edge].weight, strand.size) for strand in cut)
    if not isinstance(weight, float):
        weight = simplest(Fraction(weight * (count - 1), inside))
    return GatherBound(
        weight, count, cut, coalesce(b for n in near for b in plain.boxes(n)), inside
    )


def _tightest_far_side(pinning: Pinning, classes: Collection[int], count: int) -> set[int]:
    """The classes outside the set with the least ratio, given those of the `count` members."""
    written = _arcs(pinning, count)
    merged = MergedFold(pinning, classes, written)
    members = {number: merged.sizes[number] for number in classes if number in merged.sizes}
    between, into = Counter[tuple[int, int]](), Counter[int]()
    for tail, head, capacity in progress.paced(written):
        between[merged.places[tail], merged.places[head]] += capacity
        into[merged.places[head]] += capacity

    def ratio(far: set[int]) -> Fraction:
        entering = sum(c for (tail, head), c in between.items() if head in far and tail not in far)
        return Fraction(entering, count - sum(members.get(number, 0) for number in far))

    # The first far side is the member with the least weight into it.
    far = {min(merged.pinned, key=into.__getitem__)}
    # The root is vertex 0, and class c is vertex c + 1. Scaling by x's denominator keeps all whole.
    starts = [tail + 1 for tail, _ in between] + [0] * len(members)
    ends = [head + 1 for _, head in between] + [member + 1 for member in members]
    savings = list(_savings(merged, between, into))
    while x := ratio(far):
        progress.step("cutting")
        scaled = [capacity * x.denominator for capacity in between.values()]
        scaled += [size * x.numerator for size in members.values()]
        network = Network(pinning.fold.order + 1, starts, ends, scaled, directed=True)
        sinks = {number + 1 for number in merged.pinned}
        sinks |= {switch + 1 for switch, saving in savings if saving > x}
        tighter = rooted_cut(network, sinks, below=count * x.numerator)
        if not tighter:
            break
        far = {vertex - 1 for vertex in tighter}
    return {number for number, place in enumerate(merged.places) if place in far}


def _savings(
    merged: MergedFold, between: Counter[tuple[int, int]], into: Counter[int]
) -> Iterator[tuple[int, int]]:
    """Each neighbour of a pinned member, with the least weight that the member saves by joining it.

    If that is more than x, the cheapest far side that has the neighbour has the member too, so the
    neighbour may be a sink as well. That saves time: the cut is found by a flow to each sink from
    the earlier ones, and while hosts are far apart, their switches are next to each other.
    """
    for (member, neighbour), capacity in between.items():
        if member in merged.pinned and merged.sizes[neighbour] == 1:
            yield neighbour, capacity - (into[member] - between[neighbour, member])


def _arcs(pinning: Pinning, members: int) -> list[tuple[int, int, int]]:
    """The tail and head of each arc, and a whole capacity in proportion to its weight."""
    fold = pinning.fold
    tails, heads, weights = [], [], []
    for tail, head, bundle, _ in pinning.arcs():
        edge, count = pinning.template.edges[fold.origins[bundle]], fold.counts[bundle]
        if ring := pinning.ring_of(edge):  # Of the size - 1 others, one or two are neighbours.
            count = count // (ring.size - 1) * (1 if ring.directed else 2)
        tails.append(tail)
        heads.append(head)
        weights.append(times(edge.weight, count))
    # An infinite arc must make a worse ratio than all finite ones, however many members share it.
    whole = whole_multiples(weights)[0]
    pairs = zip(whole, weights, strict=True)
    capacities = (c * members if isinstance(weight, float) else c for c, weight in pairs)
    return list(zip(tails, heads, capacities, strict=True))


def _as_written(pinning: Pinning, strand: Strand) -> Iterator[Strand]:
    """A strand of the cut; but for a clique's edges into the value 0, those of its ring."""
    edge = pinning.template.edges[strand.edge]
    ring = pinning.ring_of(edge)
    if not ring or not edge.relation:
        yield strand
        return
    axis = pinning.template.node_indices(edge.tail).index(edge.relation.over)
    node, ranges = strand.tail
    for value in (ring.size - 1,) if ring.directed else (1, ring.size - 1):
        tail = Box(node, (*ranges[:axis], Interval(value, value + 1), *ranges[axis + 1 :]))
        yield strand._replace(tail=tail, size=tail.size)
