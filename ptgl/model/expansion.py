"""The expanded graph, addressed by number, so that any stretch of it can be produced alone.

The instances of a node or an edge form a grid, numbered with the last axis running fastest. Each
axis fills one *slot* with the value of an index, or two if the edge's ends differ in that index.
With 2 pods of 3 values of `i`, `link a -> b with other i` is a grid of 2 by 6:

    axis 0, slot 0   pod        0 1
    axis 1, slot 1   tail's i   0 0 1 1 2 2
            slot 2   head's i   1 2 0 2 0 1

Its edge 8 is step 1 of axis 0 and step 2 of axis 1, so it runs from a[1,1] to b[1,0].
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product, repeat
from math import isqrt, prod
from typing import NamedTuple

from ptgl.model.template import Edge, Relation, Template

_BATCH = 4096


Run = Sequence[int | Sequence[int]]
"""Some steps along an axis.

Each slot has a value for each step. Any but the last may instead have one value for all of them.
"""


class Axis(NamedTuple):
    """One axis of a grid: its number of steps, and the slots that each step fills."""

    size: int
    slots: tuple[int, ...]
    runs: Callable[[int, int], Iterable[Run]]
    """The values from one step up to another."""

    def columns(self, start: int, stop: int) -> list[list[int]]:
        """For each slot, its value at each of some steps."""
        columns: list[list[int]] = [[] for _ in self.slots]
        for run in self.runs(start, stop):
            for column, values in zip(columns[::-1], run[::-1], strict=True):
                if isinstance(values, int):
                    column += repeat(values, len(columns[-1]) - len(column))
                else:
                    column += values
        return columns


class Grid(NamedTuple):
    axes: list[Axis]
    ends: tuple[tuple[int, ...], ...]
    """The slots that make up the position of the node, or of the edge's tail and head."""

    def positions(self, start: int, stop: int) -> Iterator[list[tuple[int, ...]]]:
        """The positions of the ends, for a range of instances."""
        if not self.axes:
            yield from repeat(list(self.ends), stop - start)
            return
        *outer, inner = self.axes
        while start < stop:
            rest, low = divmod(start, inner.size)
            steps = min(inner.size - low, stop - start, _BATCH)
            values = dict(zip(inner.slots, inner.columns(low, low + steps), strict=True))
            for axis in reversed(outer):
                rest, step = divmod(rest, axis.size)
                for slot, column in zip(axis.slots, axis.columns(step, step + 1), strict=True):
                    values[slot] = column * steps
            ends = (
                zip(*map(values.__getitem__, end), strict=True) if end else repeat((), steps)
                for end in self.ends
            )
            yield from map(list, zip(*ends, strict=True))
            start += steps


def node_grid(template: Template, node: int) -> Grid:
    axes = [Axis(size, (slot,), _plain) for slot, size in enumerate(template.shape(node))]
    return Grid(axes, (tuple(range(len(axes))),))


def edge_grid(template: Template, edge: Edge) -> Grid:
    indices = template.edge_indices(edge)
    axes = [Axis(template.indices[i].size, (slot,), _plain) for slot, i in enumerate(indices)]
    tail_slots = head_slots = {index: slot for slot, index in enumerate(indices)}
    if relation := edge.relation:
        slot = tail_slots[relation.over]
        head_slots = tail_slots | {relation.over: len(indices)}
        size = template.related_pairs(edge, relation)
        axes[slot] = Axis(size, (slot, len(indices)), _pairs(template, edge, relation))
    tail = tuple(tail_slots[index] for index in template.node_indices(edge.tail))
    head = tuple(head_slots[index] for index in template.node_indices(edge.head))
    return Grid(axes, (tail, head))


def node_positions(template: Template, node: int) -> Iterable[tuple[int, ...]]:
    """The positions of all instances of a node, for a graph that is small enough to hold."""
    return product(*map(range, template.shape(node)))


def edge_positions(template: Template, edge: Edge) -> Iterable[Sequence[tuple[int, ...]]]:
    """The positions of the tail and the head, for all instances of an edge."""
    if edge.link:
        return edge_grid(template, edge).positions(0, template.edge_instances(edge))
    tail, head = (len(template.node_indices(end)) for end in (edge.tail, edge.head))
    inner = node_positions(template, edge.tail if tail > head else edge.head)
    return [(position[:tail], position[:head]) for position in inner]


def stretches(sizes: Iterable[int], start: int, stop: int) -> Iterator[tuple[int, int, int]]:
    """Which parts of a sequence a range covers: each one's number, and the range within it."""
    for number, size in enumerate(sizes):
        if stop <= 0:
            return
        if size and start < size and start < stop:
            yield number, max(start, 0), min(stop, size)
        start, stop = start - size, stop - size


def shard_range(total: int, part: int, parts: int) -> tuple[int, int]:
    """Part `part`, from 1, of `parts` ranges that differ by one at most and make up a total."""
    return total * (part - 1) // parts, total * part // parts


def rank(template: Template, node: int, position: tuple[int, ...]) -> int:
    """The number of an instance among those of its node."""
    shape = template.shape(node)
    return sum(value * prod(shape[axis + 1 :]) for axis, value in enumerate(position))


def _plain(start: int, stop: int) -> list[Run]:
    return [[range(start, stop)]]


def _pairs(
    template: Template, edge: Edge, relation: Relation
) -> Callable[[int, int], Iterable[Run]]:
    """The runs of a relation's pairs, which are numbered by tail and then by head."""
    size, clique = template.indices[relation.over].size, template.is_clique(edge)
    step = relation.step or 0

    def stepping(start: int, stop: int) -> Iterator[Run]:
        """Each tail has one pair, so the pair's number is the tail."""
        straight = min(stop, size - step)
        yield range(start, straight), range(start + step, straight + step)
        for tail in range(max(start, straight), stop):  # These wrap round.
            yield tail, range(*relation.image(tail, size)[0])

    def different(start: int, stop: int) -> Iterator[Run]:
        """A tail has the heads below it, unless each pair counts once, and those above it."""
        tail, skipped = _triangle(size, start) if clique else divmod(start, size - 1)
        left = stop - start
        while left:
            below = 0 if clique else tail
            for heads in (range(skipped, below), range(tail + 1 + max(0, skipped - below), size)):
                yield tail, heads[:left]
                left -= len(heads[:left])
            tail, skipped = tail + 1, 0

    return different if relation.step is None else stepping


def _triangle(size: int, number: int) -> tuple[int, int]:
    """The row of a pair a < b with this number, and how many pairs of that row come before it."""
    # Counted from the end, the rows have 1, 2, 3, ... pairs: invert the triangular numbers.
    from_end = size * (size - 1) // 2 - 1 - number
    shorter_rows = (isqrt(8 * from_end + 1) - 1) // 2
    after = from_end - shorter_rows * (shorter_rows + 1) // 2  # The pairs that follow in its row.
    return size - 2 - shorter_rows, shorter_rows - after
