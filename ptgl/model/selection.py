"""Single instances, and sets of instances that are described by ranges."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from ptgl.model.intervals import Interval
from ptgl.model.template import Template


class Instance(NamedTuple):
    node: int
    position: tuple[int, ...] = ()
    """A value for each of the node's indices, outermost first."""

    @property
    def box(self) -> Box:
        return Box(self.node, tuple(Interval(value, value + 1) for value in self.position))


class Box(NamedTuple):
    """The instances of a node whose every index lies in its interval."""

    node: int
    intervals: tuple[Interval, ...]

    @property
    def size(self) -> int:
        return prod(interval.size for interval in self.intervals)

    @property
    def first(self) -> Instance:
        return Instance(self.node, tuple(interval.start for interval in self.intervals))

    @property
    def last(self) -> Instance:
        return Instance(self.node, tuple(interval.stop - 1 for interval in self.intervals))

    def contains(self, instance: Instance) -> bool:
        pairs = zip(self.intervals, instance.position, strict=False)
        return instance.node == self.node and all(i.start <= value < i.stop for i, value in pairs)


Selection = tuple[Box, ...]
"""The union of some boxes, which may overlap."""


def everything(template: Template, node: int) -> Box:
    return Box(node, tuple(Interval(0, size) for size in template.shape(node)))


def written_instance(template: Template, instance: Instance) -> Instance:
    """An instance of a template that may be split, in the terms of the template as written."""
    return written_box(template, instance.box).first if template.origin else instance


def written_box(template: Template, box: Box) -> Box:
    """A box of a template that may be split, in the terms of the template as written."""
    if not template.origin:
        return box
    pairs = zip(box.intervals, template.offsets(box.node), strict=True)
    intervals = tuple(Interval(start + by, stop + by) for (start, stop), by in pairs)
    return Box(template.origin.nodes[box.node], intervals)


def common_instance(first: Selection, second: Selection) -> Instance | None:
    """An instance that both selections have, if there is one."""
    singles = {box for box in second if box.size == 1}
    of_node, wide_of_node = defaultdict(list), defaultdict(list)
    for box in second:
        of_node[box.node].append(box)
        if box not in singles:
            wide_of_node[box.node].append(box)
    for box in first:
        if box in singles:
            return box.first
        for other in (wide_of_node if box.size == 1 else of_node)[box.node]:
            pairs = list(zip(box.intervals, other.intervals, strict=True))
            if all(a.start < b.stop and b.start < a.stop for a, b in pairs):
                return Instance(box.node, tuple(max(a.start, b.start) for a, b in pairs))
    return None


def coalesce(boxes: Iterable[Box]) -> list[Box]:
    """The same instances as some disjoint boxes, with neighbours joined into one."""
    found = sorted(boxes)
    for axis in reversed(range(max((len(box.intervals) for box in found), default=0))):
        found = _joined_along(found, axis)
    return found


def _joined_along(boxes: list[Box], axis: int) -> list[Box]:
    """Some sorted boxes, with those joined that touch on one axis and agree on all others."""
    joined: list[Box] = []
    ending: dict[tuple[object, ...], int] = {}  # By its other ranges and its stop, a box's place.
    for box in boxes:
        if axis >= len(box.intervals):
            joined.append(box)
            continue
        before, after = box.intervals[:axis], box.intervals[axis + 1 :]
        start, stop = box.intervals[axis]
        place = ending.pop((box.node, before, after, start), None)
        if place is None:
            place = len(joined)
            joined.append(box)
        else:
            wider = Interval(joined[place].intervals[axis].start, stop)
            joined[place] = Box(box.node, (*before, wider, *after))
        ending[box.node, before, after, stop] = place
    return joined
