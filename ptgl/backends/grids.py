"""The grids of `model.expansion`, with the index values that the user knows.

Each piece of a split index counts from 0. After `remove host[3]` the hosts 4 to 9 are a piece
with the values 0 to 5, and its grid has to say 4 to 9 again for the names to come out right.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ptgl.model.expansion import Axis, Grid, Run, edge_grid, node_grid
from ptgl.model.template import Edge, Template


def written_node_grid(template: Template, node: int) -> Grid:
    return _shifted(template, node_grid(template, node), (node,))


def written_edge_grid(template: Template, edge: Edge) -> Grid:
    return _shifted(template, edge_grid(template, edge), (edge.tail, edge.head))


def _shifted(template: Template, grid: Grid, ends: tuple[int, ...]) -> Grid:
    if not template.origin:
        return grid
    offsets: dict[int, int] = {}
    for node, slots in zip(ends, grid.ends, strict=True):
        offsets.update(zip(slots, template.offsets(node), strict=True))
    axes = [_shifted_axis(axis, [offsets[slot] for slot in axis.slots]) for axis in grid.axes]
    return Grid(axes, grid.ends)


def _shifted_axis(axis: Axis, offsets: list[int]) -> Axis:
    def runs(start: int, stop: int) -> Iterator[Run]:
        for run in axis.runs(start, stop):
            yield list(map(_plus, run, offsets))

    return Axis(axis.size, axis.slots, runs) if any(offsets) else axis


def _plus(values: int | Sequence[int], offset: int) -> int | Sequence[int]:
    if isinstance(values, int):
        return values + offset
    if isinstance(values, range):  # It stays a range, which is stamped much faster than a list.
        return range(values.start + offset, values.stop + offset, values.step)
    return [value + offset for value in values]
