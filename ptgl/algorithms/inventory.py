"""Counting instances and their ports. Nothing here folds, so a chain may have any length.

All instances of a node have the same degree, except at the ends of a chain: the first value of
its index has no edge from before, and the last none onwards. So a degree is the node's full one
less a loss for each index. In a 3 x 5 mesh the full degree is 4, and the losses are

    x:  1 for 2 values, 0 for 1 value          y:  1 for 2 values, 0 for 3 values

Taking one from each gives 2*2 = 4 instances of degree 2, 2*3 + 1*2 = 8 of degree 3, and 3 of 4.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ptgl import progress
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box, Instance, Selection
from ptgl.model.template import Template

_Ranges = tuple[Interval, ...]


class DegreeClass(NamedTuple):
    """Instances of one node that have the same degree."""

    degree: int
    size: int
    first: Instance


def count_instances(selection: Selection) -> int:
    return sum(box.size for box in disjoint(selection))


def disjoint(selection: Selection) -> Iterator[Box]:
    """The same instances in boxes that do not overlap."""
    of_node: dict[int, set[_Ranges]] = defaultdict(set)
    for box in selection:
        of_node[box.node].add(box.intervals)
    for node, boxes in of_node.items():
        for intervals in _slabs(boxes):
            yield Box(node, intervals)


def _slabs(boxes: set[_Ranges]) -> Iterator[_Ranges]:
    """Sweep along the first index. Between two bounds, the same boxes cover every value."""
    progress.step("counting")
    hull = tuple(
        Interval(min(i.start for i in axis), max(i.stop for i in axis))
        for axis in zip(*boxes, strict=True)
    )
    if hull in boxes:  # One box holds all the others.
        yield hull
        return
    changes: dict[int, Counter[_Ranges]] = defaultdict(Counter)
    for box in boxes:
        changes[box[0].start][box[1:]] += 1
        changes[box[0].stop][box[1:]] -= 1
    covering: Counter[_Ranges] = Counter()
    for start, stop in pairwise(sorted(changes)):
        covering += changes[start]  # This also drops the boxes that have ended.
        if covering:
            for rest in _slabs(set(covering)):
                yield (Interval(start, stop), *rest)


def degrees(template: Template, selection: Selection) -> list[DegreeClass]:
    """The kinds of instance in a selection, by node of the program, the highest degree first."""
    ports = _Ports(template)
    found: dict[tuple[int, int], DegreeClass] = {}
    for box in disjoint(selection):
        written = template.written_node(box.node)
        for kind in ports.kinds(box):
            known = found.get((-kind.degree, written))
            merged = known._replace(size=known.size + kind.size) if known else kind
            found[-kind.degree, written] = merged
    return [found[key] for key in sorted(found)]


class _Ports:
    """The edge ends at each node's instances. A self-loop has both of its ends at one."""

    def __init__(self, template: Template) -> None:
        self._template = template
        self._ends = [0] * len(template.nodes)
        """At all instances of a node together, as if its chains had no ends."""
        self._missing: dict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        """For a node and a chain's index: how many ends an instance lacks at each value."""
        for edge in progress.paced(template.edges, "counting ports"):
            count, relation = template.edge_instances(edge), edge.relation
            if count and relation and relation.runs_out:
                size = template.indices[relation.over].size
                count = count // relation.pair_count(size) * size
                for node, value in ((edge.tail, size - 1), (edge.head, 0)):
                    each = count // template.node_instances(node)
                    self._missing[node, relation.over][value] += each
            self._ends[edge.tail] += count
            self._ends[edge.head] += count

    def kinds(self, box: Box) -> Iterator[DegreeClass]:
        """The kinds in a box, found by taking in one index after another."""
        full = self._ends[box.node] // self._template.node_instances(box.node)
        # By degree, the number of positions on the indices so far, and the first of them.
        found: dict[int, tuple[int, tuple[int, ...]]] = {full: (1, ())}
        indices = self._template.node_indices(box.node)
        for index, (start, stop) in zip(indices, box.intervals, strict=True):
            missing = self._missing.get((box.node, index), Counter())
            inner = {end for value in missing for end in (value, value + 1) if start < end < stop}
            before, found = found, {}
            for degree, (size, position) in before.items():
                for low, high in pairwise(sorted({start, stop} | inner)):
                    known, first = found.get(degree - missing[low], (0, (*position, low)))
                    found[degree - missing[low]] = known + size * (high - low), first
        for degree, (size, position) in found.items():
            yield DegreeClass(degree, size, Instance(box.node, position))
