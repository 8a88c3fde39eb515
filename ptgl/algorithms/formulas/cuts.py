"""The edges behind a leaf, in the user's terms and in few rows.

The fold cuts an index at every bound, and a split template cuts it further. Rows that lie side by
side are joined again: `core -> down[8:M]` and `core -> down[M:]` are `core -> down[8:]`.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.formulas.ordering import Ordering
from ptgl.algorithms.formulas.trees import Leaf
from ptgl.model.folding.fold import Strand
from ptgl.model.polynomial import Polynomial

_Range = tuple[Polynomial, Polynomial]
"""The start and the stop of some values of an index."""
_Rows = dict[tuple[_Range, ...], Polynomial]


class CutEnd(NamedTuple):
    node: int
    """In the family's template: one of the pieces of the node that the user wrote."""
    ranges: tuple[_Range, ...]
    """In the user's numbering."""


class EdgeSet(NamedTuple):
    """`size` instances of an edge, between two ends."""

    edge: int
    """In the family's template. All pieces of an edge have its weight and its line."""
    tail: CutEnd
    head: CutEnd
    size: Polynomial


class _Kind(NamedTuple):
    """What rows must share to be joined. Their ranges are the tail's, then the head's own."""

    written_edge: int
    tail: int
    head: int
    tail_axes: int
    head_axes: tuple[int, ...]
    """For each of the head's indices, which of the row's ranges it has."""


def edge_sets(leaf: Leaf) -> list[EdgeSet]:
    """The edges whose weight a leaf is, in the order of the program."""
    rows: dict[_Kind, _Rows] = defaultdict(dict)
    examples: dict[_Kind, Strand] = {}
    for strand, ordering in progress.paced(sorted(leaf.cut, key=lambda pair: pair[0])):
        kind, ranges = _row(strand, ordering)
        rows[kind][ranges] = ordering.count(strand) + rows[kind].get(ranges, 0)
        examples.setdefault(kind, strand)
    found = []
    for kind in sorted(rows):
        joined, example = rows[kind], examples[kind]
        for axis in reversed(range(len(next(iter(joined))))):
            joined = _joined_along(axis, joined)
        for ranges, count in joined.items():
            tail = CutEnd(example.tail.node, ranges[: kind.tail_axes])
            head = CutEnd(example.head.node, tuple(ranges[axis] for axis in kind.head_axes))
            found.append(EdgeSet(example.edge, tail, head, count))
    return found


def _row(strand: Strand, ordering: Ordering) -> tuple[_Kind, tuple[_Range, ...]]:
    template = ordering.template
    relation = template.edge_columns.record(strand.edge).relation
    ranges: list[_Range] = []
    shared: dict[int, int] = {}  # The tail's indices that the head must agree on, with their axes.
    head_axes = []
    for is_head, (node, intervals) in enumerate((strand.tail, strand.head)):
        axes = zip(template.node_indices(node), intervals, template.offsets(node), strict=True)
        for index, interval, offset in axes:
            if is_head:
                head_axes.append(shared.get(index, len(ranges)))
                if index in shared:
                    continue
            elif not relation or index != relation.over:
                shared[index] = len(ranges)
            start, stop = (ordering.bound(index, end) + offset for end in interval)
            ranges.append((start, stop))
    edge = template.written_edge(strand.edge)
    tail, head = template.written_node(strand.tail.node), template.written_node(strand.head.node)
    return _Kind(edge, tail, head, len(strand.tail.intervals), tuple(head_axes)), tuple(ranges)


def _joined_along(axis: int, rows: _Rows) -> _Rows:
    """Join each row to an earlier one that stops where it starts. They must be in rising order."""
    joined: list[tuple[tuple[_Range, ...], Polynomial]] = []
    open_ends: dict[tuple[object, ...], int] = {}
    for ranges, count in rows.items():
        before, (start, stop), after = ranges[:axis], ranges[axis], ranges[axis + 1 :]
        at = open_ends.pop((before, after, start), len(joined))
        open_ends[before, after, stop] = at
        if at == len(joined):
            joined.append((ranges, count))
        else:
            earlier, so_far = joined[at]
            joined[at] = (*before, (earlier[axis][0], stop), *after), so_far + count
    return dict(joined)
