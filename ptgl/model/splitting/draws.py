"""`remove K of`: instances or edges drawn uniformly at random, from a graph of any size.

The candidates are numbered from 0. Instances go by their node's declaration and then by their
indices. Edges go by their statement, then by the indices of the tail and then by those of the head.
The draw is the candidates whose numbers are the first K values of `shuffle`. Programs rely on
getting the same draw from every release, so this order may not change.

Nothing is listed. The candidates of one node or edge are a few disjoint boxes, which are counted.
To find number 1,000 among them, the first axis is halved: if the lower half has 600, the search
goes on for number 400 in the upper half.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ptgl import progress
from ptgl.model.intervals import Interval, Ranges, clipped, difference, hull, volume
from ptgl.model.shuffling import shuffle
from ptgl.model.splitting.finding import EdgeBox, EdgeFinder
from ptgl.model.splitting.wiring import Pick, Removal


class _Group(NamedTuple):
    """The candidates of one node or one edge."""

    boxes: list[Ranges]
    size_of: Callable[[Ranges], int]
    """How many candidates a box holds. A relation leaves out some of its points."""
    removal_of: Callable[[Ranges], Removal]
    """What takes away the candidate at a point."""


class Candidates:
    """What some removals would take, less what the `earlier` ones have taken."""

    def __init__(
        self, finder: EdgeFinder, wanted: Sequence[Removal], earlier: Sequence[Removal]
    ) -> None:
        self._finder, self._written = finder, finder.written
        earlier = self._near(wanted, earlier) if earlier else ()
        self._gone: dict[int, list[Pick]] = defaultdict(list)
        for removal in earlier:
            if not removal.head:
                self._gone[removal.tail.node].append(removal.tail)
        of_edges = any(removal.head for removal in wanted)
        self._groups = list(self._edges(wanted, earlier) if of_edges else self._nodes(wanted))
        self._sizes = [sum(map(group.size_of, group.boxes)) for group in self._groups]
        self.size = sum(self._sizes)

    def draw(self, count: int, seed: int, stream: int) -> list[Removal]:
        """The removals that take away so many of the candidates."""
        places = progress.paced(range(count), "drawing")
        numbers = sorted(shuffle(place, self.size, seed, stream) for place in places)
        drawn: list[Removal] = []
        first = 0
        for group, size in zip(self._groups, self._sizes, strict=True):
            own = numbers[len(drawn) : bisect_left(numbers, first + size)]
            if own:
                drawn += map(group.removal_of, _points(group, own, first))
            first += size
        return drawn

    def _near(self, wanted: Sequence[Removal], earlier: Sequence[Removal]) -> list[Removal]:
        """The earlier removals that can matter. A loop of draws has very many that cannot."""
        boxes: dict[int, list[Ranges]] = defaultdict(list)
        for pick in {pick for removal in wanted for pick in (removal.tail, removal.head) if pick}:
            boxes[pick.node].append(pick.ranges(self._written))
        hulls = {node: hull(own) for node, own in boxes.items()}

        def is_near(pick: Pick) -> bool:
            if pick.node not in hulls:
                return False
            for own, (start, stop) in zip(pick.subscripts, hulls[pick.node], strict=True):
                if own and (own.stop <= start or stop <= own.start):
                    return False
            return True

        return [r for r in earlier if is_near(r.tail) and (not r.head or is_near(r.head))]

    def _nodes(self, wanted: Sequence[Removal]) -> Iterator[_Group]:
        boxes: dict[int, list[Ranges]] = defaultdict(list)
        for removal in wanted:
            boxes[removal.tail.node].append(removal.tail.ranges(self._written))
        for node in progress.paced(sorted(boxes), "drawing"):
            gone = [pick.ranges(self._written) for pick in self._gone.get(node, ())]
            yield _Group(list(difference(boxes[node], gone)), volume, partial(_of_instance, node))

    def _edges(self, wanted: Sequence[Removal], earlier: Sequence[Removal]) -> Iterator[_Group]:
        finder, columns = self._finder, self._written.edge_columns
        kept = _by_edge(box for removal in wanted for box in taken_by(finder, removal))
        pairs = {(columns.tails[edge], columns.heads[edge]) for edge in kept}
        taken = [box for removal in earlier if removal.head for box in taken_by(finder, removal)]
        for tail, head in pairs if self._gone else ():
            for pick in self._gone.get(tail, ()):
                taken += finder.running(pick, self._all_of(head))
            for pick in self._gone.get(head, ()):
                taken += finder.running(self._all_of(tail), pick)
        dropped = _by_edge(taken)
        for edge in progress.paced(sorted(kept), "drawing"):
            if not kept[edge][0].tail and not kept[edge][0].head:  # As is all of a flat graph.
                yield _Group([] if edge in dropped else [()], volume, partial(self._lone, edge))
                continue
            axes = _EdgeAxes(finder, edge)
            boxes = ([axes.joined(box) for box in own[edge]] for own in (kept, dropped))
            yield _Group(list(difference(*boxes)), axes.size_of, axes.removal_of)

    def _lone(self, edge: int, point: Ranges) -> Removal:
        """The removal of an edge between two nodes at the top level."""
        columns = self._written.edge_columns
        tail, head = Pick(columns.tails[edge], point), Pick(columns.heads[edge], point)
        return Removal(tail, head, edge=edge)

    def _all_of(self, node: int) -> Pick:
        return Pick(node, (None,) * len(self._written.shape(node)))


def taken_by(finder: EdgeFinder, removal: Removal) -> Iterator[EdgeBox]:
    """The edges that a removal with a head takes away."""
    assert removal.head
    if removal.edge is None:
        return finder.between(removal.tail, removal.head, removal.shared)
    ends = (pick.ranges(finder.written) for pick in (removal.tail, removal.head))
    return iter([EdgeBox(removal.edge, *ends)])


def _of_instance(node: int, point: Ranges) -> Removal:
    return Removal(Pick(node, point))


def _by_edge(boxes: Iterable[EdgeBox]) -> dict[int, list[EdgeBox]]:
    found: dict[int, list[EdgeBox]] = defaultdict(list)
    for box in boxes:
        progress.step()
        found[box.edge].append(box)
    return found


class _EdgeAxes:
    """The axes of an edge's instances: the tail's indices, then the head's that do not agree."""

    def __init__(self, finder: EdgeFinder, edge: int) -> None:
        self._finder, self._edge, self._alignment = finder, edge, finder.alignment(edge)
        blocks = self._alignment.tail_block, self._alignment.head_block
        self._depth, head_depth = (len(finder.written.block_shapes[block]) for block in blocks)
        places = {other: own for own, other in self._alignment.agreeing}
        self._free = [axis for axis in range(head_depth) if axis not in places]
        places |= {axis: place for place, axis in enumerate(self._free, self._depth)}
        self._places = [places[axis] for axis in range(head_depth)]
        """For each index of the head, its axis."""
        self._mirrored = self._mirrored_values() if finder.relations[edge] else None

    def joined(self, box: EdgeBox) -> Ranges:
        """The ranges of a tail and a head as one box on these axes."""
        return box.tail + tuple([box.head[axis] for axis in self._free])

    def size_of(self, box: Ranges) -> int:
        relation, related = self._finder.relations[self._edge], self._alignment.related
        if not relation or not related:
            return volume(box)
        tails, heads = box[related[0]], box[self._places[related[1]]]
        pairs = relation.pairs(tails, heads, self._finder.written.indices[relation.over].size)
        if self._mirrored:
            pairs -= _falling_pairs(tails.within(self._mirrored), heads.within(self._mirrored))
        return volume(box) // (tails.size * heads.size) * pairs

    def removal_of(self, point: Ranges) -> Removal:
        columns = self._finder.written.edge_columns
        tail = Pick(columns.tails[self._edge], point[: self._depth])
        head = Pick(columns.heads[self._edge], tuple(point[place] for place in self._places))
        return Removal(tail, head, edge=self._edge)

    def _mirrored_values(self) -> Interval | None:
        """The related values among which a clique has each pair once, with the lower one first."""
        written, related = self._finder.written, self._alignment.related
        if not related or not written.is_clique(written.edge_columns.record(self._edge)):
            return None
        _, tail, head = self._finder.whole(self._edge)
        if any(tail[axis] != head[axis] for axis in self._free if axis != related[1]):
            return None  # The link leads from one value of another index to a second.
        return tail[related[0]].within(head[related[1]])


def _falling_pairs(tails: Interval, heads: Interval) -> int:
    """How many pairs of a tail and a head have the head below the tail."""

    def with_tails_below(bound: int) -> int:
        among = max(0, min(bound - heads.start, heads.size))
        return among * (among - 1) // 2 + max(0, bound - heads.stop) * heads.size

    if tails.size <= 0 or heads.size <= 0:
        return 0
    return with_tails_below(tails.stop) - with_tails_below(tails.start)


def _points(group: _Group, numbers: list[int], first: int) -> Iterator[Ranges]:
    """The candidates that have some rising numbers, where the group's own start at `first`."""
    pending = [(group.boxes, numbers, first, 0)]
    while pending:
        progress.step()
        boxes, numbers, first, axis = pending.pop()
        if len(boxes) == 1 and group.size_of(boxes[0]) == volume(boxes[0]):
            yield from (_point_in(boxes[0], number - first) for number in numbers)
            continue
        start, stop = hull(boxes)[axis]
        if stop - start == 1:
            pending.append((boxes, numbers, first, axis + 1))
            continue
        middle = (start + stop) // 2
        lower = clipped(boxes, axis, Interval(start, middle))
        upper = clipped(boxes, axis, Interval(middle, stop))
        second = first + sum(map(group.size_of, lower))
        below = bisect_left(numbers, second)
        halves = (upper, numbers[below:], second, axis), (lower, numbers[:below], first, axis)
        pending += (half for half in halves if half[1])


def _point_in(box: Ranges, number: int) -> Ranges:
    point = []
    for start, stop in reversed(box):
        number, offset = divmod(number, stop - start)
        point.append(Interval(start + offset, start + offset + 1))
    return tuple(reversed(point))
