"""The first half of the fold: which instances of each block a query cannot tell apart.

The selections of a query split each index into cells. A *group* is the set of a block's instances
that lie in one cell of each of its indices. An index is split only under those cells of its outer
indices that a selection reaches into, so one pinned instance costs O(depth) groups a block.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from operator import xor
from typing import NamedTuple

from ptgl import limits
from ptgl.diagnostics import Error
from ptgl.model.selection import Box, Interval
from ptgl.model.template import Template

_Constraint = tuple[tuple[int, Interval], ...]


class Cell:
    """Values of one index that play the same part. Equal cells are the same object."""

    __slots__ = ("first", "intervals", "size")

    def __init__(self, intervals: tuple[Interval, ...]) -> None:
        self.intervals = intervals
        self.first = intervals[0].start
        self.size = sum(interval.size for interval in intervals)

    def __contains__(self, value: int) -> bool:
        return any(start <= value < stop for start, stop in self.intervals)

    def other_than(self, value: int) -> int:
        """The least value in the cell but this one."""
        if value != self.first:
            return self.first
        return value + 1 if self.intervals[0].size > 1 else self.intervals[1].start


class Group(NamedTuple):
    cells: tuple[Cell, ...]
    size: int
    inside: int
    """One bit for each constraint: whether the group meets it."""


class Splitter:
    """Splits the indices of a template at the bounds of some boxes."""

    def __init__(self, template: Template, boxes: Iterable[Box]) -> None:
        self._template = template
        self._cells: dict[tuple[Interval, ...], Cell] = {}
        self._partitions: dict[tuple[int, int], list[tuple[Cell, int]]] = {}
        self._chains = template.chains
        self._rings = template.rings
        self._outer = outer_indices(template)
        constraints = dict.fromkeys(map(self._constraint, boxes))
        self._bits = {constraint: 1 << number for number, constraint in enumerate(constraints)}
        self._ranges: dict[int, dict[int, Interval]] = defaultdict(dict)
        for number, constraint in enumerate(constraints):
            for index, interval in constraint:
                self._ranges[index][number] = interval
        self._sweeps = {index: _Sweep(ranges) for index, ranges in self._ranges.items()}

    def bit(self, box: Box) -> int:
        """The bit of `Group.inside` that tells whether a group lies in the box."""
        return self._bits[self._constraint(box)]

    def single(self, value: int) -> Cell:
        return self._cell((Interval(value, value + 1),))

    def least_cells(self, index: int) -> int:
        """How many cells an index has at least, whatever the cells of the others are."""
        size = self._template.indices[index].size
        if index in self._chains:
            return size
        if index not in self._sweeps or self._outer[index]:
            return 1
        if index in self._rings:
            return size
        return len(self._partition(index, self._sweeps[index].constrained))

    def require_few_classes(self) -> None:
        """Refuse before any group is made, if it is plain that there would be too many."""
        least, classes = [1], len(self._template.members[0])
        for number, block in enumerate(self._template.blocks[1:], 1):
            least.append(least[block.parent] * self.least_cells(block.over))
            classes += least[-1] * len(self._template.members[number])
            if classes > limits.FOLD_CLASSES:
                raise self._too_many(self._template.block_indices[number])

    def groups(self) -> list[list[Group]]:
        """The groups of every block."""
        template = self._template
        found = [[Group((), 1, (1 << len(self._bits)) - 1)]]
        classes = len(template.members[0])
        for number, block in enumerate(template.blocks[1:], 1):
            around, members = template.block_indices[block.parent], len(template.members[number])
            room = (limits.FOLD_CLASSES - classes) // max(members, 1)
            parts = []
            for group in found[block.parent]:
                parts.append(self._partition(block.over, self._reaching(block.over, around, group)))
                room -= len(parts[-1])
                if room < 0:
                    raise self._too_many(template.block_indices[number])
            found.append(
                [
                    Group((*group.cells, cell), group.size * cell.size, group.inside & inside)
                    for group, part in zip(found[block.parent], parts, strict=True)
                    for cell, inside in part
                ]
            )
            classes += members * len(found[-1])
        return found

    def _constraint(self, box: Box) -> _Constraint:
        indices = self._template.indices
        pairs = zip(self._template.node_indices(box.node), box.intervals, strict=True)
        return tuple((i, interval) for i, interval in pairs if interval.size < indices[i].size)

    def _cell(self, intervals: tuple[Interval, ...]) -> Cell:
        if intervals not in self._cells:
            self._cells[intervals] = Cell(intervals)
        return self._cells[intervals]

    def _inside(self, index: int, value: int) -> int:
        return self._sweeps[index].inside(value) if index in self._sweeps else -1

    def _reaching(self, index: int, around: tuple[int, ...], group: Group) -> int:
        """The constraints on an index that reach into the group's cells of its outer indices."""
        if index not in self._sweeps:
            return 0
        reaching, outer = self._sweeps[index].constrained, self._outer[index]
        if len(outer) == len(around):
            return reaching & group.inside
        for other, cell in zip(around, group.cells, strict=True):
            if other in outer:
                reaching &= self._inside(other, cell.first)
        return reaching

    def _partition(self, index: int, reaching: int) -> list[tuple[Cell, int]]:
        """The cells of an index, each with the constraints that its values meet."""
        if (index, reaching) not in self._partitions:
            size = self._template.indices[index].size
            if index in self._chains or (reaching and index in self._rings):
                if size > limits.FOLD_CLASSES:
                    raise self._too_many((index,))
                cells = list(map(self.single, range(size)))
            else:
                bounds = {end for n in _set_bits(reaching) for end in self._ranges[index][n]}
                alike = defaultdict(list)
                for start, stop in pairwise(sorted(bounds | {0, size})):
                    alike[self._inside(index, start) & reaching].append(Interval(start, stop))
                cells = [self._cell(tuple(intervals)) for intervals in alike.values()]
            self._partitions[index, reaching] = [(c, self._inside(index, c.first)) for c in cells]
        return self._partitions[index, reaching]

    def _too_many(self, indices: tuple[int, ...]) -> Error:
        ordered = self._chains | (self._rings & self._sweeps.keys())
        names = [f"`{self._template.indices[i].name}`" for i in indices if i in ordered]
        hint = "the query splits too many indices independently: select along fewer of them"
        if names:
            hint = f"a chain or a split ring is unfolded: shorten {', '.join(names)}"
        return limits.exceeded("classes in the folded graph", limits.FOLD_CLASSES, hint)


class _Sweep:
    """Which of the numbered intervals on one index hold a value, as the bits of an integer."""

    def __init__(self, intervals: dict[int, Interval]) -> None:
        changes: dict[int, int] = defaultdict(int)
        self.constrained = 0
        for number, interval in intervals.items():
            self.constrained |= 1 << number
            for end in interval:
                changes[end] ^= 1 << number
        self._bounds = sorted(changes)
        self._masks = list(accumulate(map(changes.__getitem__, self._bounds), xor, initial=0))

    def inside(self, value: int) -> int:
        """A constraint that says nothing of this index counts as met."""
        return self._masks[bisect_right(self._bounds, value)] | ~self.constrained


def _set_bits(mask: int) -> Iterator[int]:
    while mask:
        top = mask.bit_length() - 1
        yield top
        mask ^= 1 << top


def outer_indices(template: Template) -> dict[int, set[int]]:
    """For each index, those under whose values it can be renumbered independently.

    Such an index encloses every block over it, and no link that changes the outer index also
    compares the inner one.
    """
    outer: dict[int, set[int]] = {}
    for block in template.blocks[1:]:
        around = set(template.block_indices[block.parent])
        outer[block.over] = outer.get(block.over, around) & around
    for link in template.links:
        if link.relation:
            shared = set(template.node_indices(link.tail)) & set(template.node_indices(link.head))
            for index in shared:
                outer[index].discard(link.relation.over)
    return outer
