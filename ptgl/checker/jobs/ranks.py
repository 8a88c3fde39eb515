"""The order of a selection's instances, in which a job's ranks are placed on them.

Nothing is listed, so a selection may have any size. It is held as *parts*: for each of its items,
the boxes that are left once earlier items and removals are taken out. With `a[1, 0]` removed,

    [a[2], a]     is     a[2]    and then    a[0], a[1, 1:], a[3:]
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ptgl import progress
from ptgl.model.intervals import BoxIndex, Interval, Ranges, clipped, difference, volume
from ptgl.model.model import Model
from ptgl.model.selection import Box, Instance, Selection, coalesce

_DIGITS = re.compile("([0-9]+)")


def name_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """A key that sorts names with their runs of digits compared as numbers."""
    pieces = _DIGITS.split(name)
    # A number may be too long for `int`, and its length and digits sort as well.
    numbers = [piece.lstrip("0") for piece in pieces[1::2]]
    key = [(0, piece) for piece in pieces]
    key[1::2] = [(len(number), number) for number in numbers]
    return key, name


def in_order(model: Model, items: Sequence[Selection]) -> list[Selection]:
    """The parts that some items make, each of which is disjoint boxes of one node.

    An item that goes on in the order of the indices joins the part before it.
    """
    parts: list[list[Box]] = []
    last: Instance | None = None
    for fresh in _without_repeats(model, items):
        first = min(box.first for box in fresh)
        if last and last.node == first.node and last < first:
            parts[-1] += fresh
        else:
            parts.append(fresh)
        last = max(box.last for box in fresh)
    return [tuple(coalesce(part)) for part in parts]


def _without_repeats(model: Model, items: Sequence[Selection]) -> Iterator[list[Box]]:
    """What removals and the items before it leave of each item, where that is anything."""
    of_node: dict[int, list[tuple[Ranges, tuple[int, Ranges]]]] = defaultdict(list)
    for position, item in enumerate(items):
        for node, ranges in item:
            of_node[node].append((ranges, (position, ranges)))
    indexes = {node: BoxIndex(boxes) for node, boxes in of_node.items() if len(boxes) > 1}
    for position, item in enumerate(progress.paced(items, "placing ranks")):
        fresh: list[Box] = []
        for node, ranges in model.remaining(item):
            near = indexes[node].near(ranges) if node in indexes else ()
            earlier = [other for at, other in near if at < position]
            fresh += (Box(node, rest) for rest in difference([ranges], earlier))
        if fresh:
            yield fresh


def size_of(parts: Iterable[Selection]) -> int:
    return sum(box.size for part in parts for box in part)


def first_ranks(parts: Sequence[Selection], count: int) -> tuple[Selection, ...]:
    """The parts of the first `count` instances. There must be as many."""
    found = []
    for part in parts:
        size = size_of([part])
        if size <= count:
            found.append(part)
        elif count:
            first = _first([box.intervals for box in part], count)
            found.append(tuple(coalesce(Box(part[0].node, ranges) for ranges in first)))
        count = max(count - size, 0)
    return tuple(found)


def _first(boxes: list[Ranges], count: int, axis: int = 0) -> list[Ranges]:
    """The first points of some boxes that have more, and that agree on the axes before `axis`."""
    if not count:
        return []
    # Find the greatest value of the axis below which there are no more than are wanted.
    low, high = 0, max(box[axis].stop for box in boxes)
    while high - low > 1:
        middle = (low + high) // 2
        is_too_many = sum(map(volume, clipped(boxes, axis, Interval(0, middle)))) > count
        low, high = (low, middle) if is_too_many else (middle, high)
    below = clipped(boxes, axis, Interval(0, low))
    rest = clipped(boxes, axis, Interval(low, low + 1))
    return below + _first(rest, count - sum(map(volume, below)), axis + 1)
