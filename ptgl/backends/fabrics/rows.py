"""A row for each cable or for each node, in boxes within which ports and ids are linear.

Without relations one box holds all instances. Otherwise the numbers stop being linear in three
places, and the axes are cut into *zones* there: where a ring wraps round, near the ends of a chain,
and where `other` skips an instance's own value. A clique of 4 thus has a box for each tail:

    tail 0, heads 1:4      tail 1, heads 2:4      tail 2, heads 3:4

A row for a node lists all its neighbours, so each value of a clique's index is a zone of its own.
With relations along many axes, as in a HyperX or a mesh of five dimensions, the boxes are too small
to be worth stamping, and `separable` writes the rows instead.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise, product
from math import prod

from ptgl import limits
from ptgl.backends.fabrics.ports import Bundle, Cabling, Reach
from ptgl.backends.linear import Position, Row, RowAt, RowBox
from ptgl.backends.separable import SeparableRows, halves
from ptgl.backends.writing import ExportRequest
from ptgl.model.expansion import shard_range
from ptgl.model.intervals import Interval
from ptgl.model.template import Template

CableRow = Callable[[Position, Position], Row]
"""Takes the positions of a cable's tail and head."""
AnyRows = RowBox | SeparableRows
"""The rows in one box of positions."""
_Zones = list[list[Interval]]
"""For each axis, its zones in order."""

_MOST_CABLES_IN_TABLES = 2**18
"""`separable` holds the text of so many in memory."""
_LARGEST_CLIQUE = 10**6


def stream(
    request: ExportRequest,
    total: int,
    boxes: Iterable[AnyRows],
    header: str = "",
    footer: str = "",
    lines: int | None = None,
) -> Iterator[bytes]:
    """The request's shard of `total` rows. The first has the header, and the last the footer.

    `lines` is how many lines all rows have, if they have more than one each.
    """
    part, parts = request.shard
    if part == 1:
        yield header.encode()
    yield from request.with_progress(_shard(request, total, boxes), lines or total)
    if part == parts:
        yield footer.encode()


def _shard(request: ExportRequest, total: int, boxes: Iterable[AnyRows]) -> Iterator[bytes]:
    start, stop = shard_range(total, *request.shard)
    for box in boxes:
        if stop <= 0:
            return
        size = box.size
        if start < size:
            yield from box.chunks(max(start, 0), min(stop, size))
        else:
            request.monitor.step("skipping")
        start, stop = start - size, stop - size


def cable_boxes(
    cabling: Cabling, row_of: Callable[[Bundle, Bundle], CableRow]
) -> Iterator[AnyRows]:
    """A row for each cable. `row_of` takes the bundles at an edge's tail and head."""
    template = cabling.template
    for relation in template.relations:
        if relation.is_mutual and template.indices[relation.over].size > _LARGEST_CLIQUE:
            raise limits.exceeded("nodes in a clique of cables", _LARGEST_CLIQUE, "use -D")
    return (
        box
        for tail, head in cabling.pairs
        for box in _edge_boxes(
            template, tail, row_of(tail, head), cabling.is_linear(tail) and cabling.is_linear(head)
        )
    )


def _edge_boxes(
    template: Template, tail: Bundle, row: CableRow, is_linear: bool
) -> Iterator[AnyRows]:
    """The axes are the tail's, and then those of the head on which the tail leaves a choice."""
    reach, relation = tail.reach, tail.reach.relation
    tail_shape, head_shape = template.shape(tail.node), template.shape(tail.far_node)
    if not relation and template.node_instances(tail.node) == 1 == reach.width:
        yield RowBox((), lambda _: row((0,) * len(tail_shape), (0,) * len(head_shape)))
        return
    tail_indices, head_indices = map(template.node_indices, (tail.node, tail.far_node))
    free = [axis for axis, near in enumerate(reach.near_axes) if near is None]
    zones = [_zones(template, index) for index in tail_indices]
    zones += [_zones(template, head_indices[axis]) for axis in free]
    # For each index of the head, the axis that has its value.
    sources = [
        len(tail_shape) + free.index(axis) if near is None else near
        for axis, near in enumerate(reach.near_axes)
    ]
    choices: Iterable[_Zones] = [zones]
    if relation and relation.is_mutual:
        sources[reach.far_axis] = len(zones)
        choices = _by_tail(zones, reach.near_axis, template.is_clique(tail.edge))
    elif relation:
        zones[reach.near_axis] = _zones(template, relation.over, is_stepped=True)
        if relation.runs_out:
            zones[reach.near_axis].pop()

    def row_at(position: Position) -> Row:
        here, there = position[: len(tail_shape)], [position[source] for source in sources]
        if relation and relation.step:
            size = head_shape[reach.far_axis]
            there[reach.far_axis] = relation.shifted(here[reach.near_axis], relation.step, size)
        return row(here, tuple(there))

    for choice in choices:
        yield from _boxes(choice, [row_at], is_linear, cables_in_a_row=1)


def _by_tail(zones: _Zones, axis: int, is_clique: bool) -> Iterator[_Zones]:
    """Under `other`: the zones with one tail at a time, and a last axis for its heads."""
    for value in range(zones[axis][-1].stop):
        below = [] if is_clique else [Interval(low, min(high, value)) for low, high in zones[axis]]
        above = [Interval(max(low, value + 1), high) for low, high in zones[axis]]
        heads = [zone for zone in below + above if zone.start < zone.stop]
        yield [*zones[:axis], [Interval(value, value + 1)], *zones[axis + 1 :], heads]


def node_boxes(
    cabling: Cabling, nodes: Iterable[int], parts_of: Callable[[int], Sequence[RowAt]]
) -> Iterator[AnyRows]:
    """A row for each instance of some nodes, which may speak of all its cables.

    `parts_of` gives the parts of a node's row, each of which is about one bundle at most.
    """
    template = cabling.template
    for node in nodes:
        pairs = cabling.at_node[node]
        related = [near.reach for near, _ in pairs if near.reach.relation]
        zones = [
            _node_zones(template, index, [reach for reach in related if reach.near_axis == axis])
            for axis, index in enumerate(template.node_indices(node))
        ]
        is_linear = all(cabling.is_linear(near) and cabling.is_linear(far) for near, far in pairs)
        cables = sum(near.reach.width for near, _ in pairs)
        yield from _boxes(zones, parts_of(node), is_linear, cables)


def _boxes(
    zones: _Zones, parts: Sequence[RowAt], is_linear: bool, cables_in_a_row: int
) -> Iterable[AnyRows]:
    """The rows in all zones: a box for each choice of zones, unless those would be too small."""
    if is_linear and _has_small_boxes(zones, cables_in_a_row):
        axes = [[value for zone in own for value in range(*zone)] for own in zones]
        return [SeparableRows(axes, parts)]
    row = parts[0] if len(parts) == 1 else partial(_joined, parts)
    return (RowBox(box, row, is_linear) for box in product(*zones))


def _has_small_boxes(zones: _Zones, cables_in_a_row: int) -> bool:
    """Whether `separable` works out fewer rows than stamping, and has room for them."""
    boxes = prod(map(len, zones))
    if boxes <= 1:
        return False
    shape = [sum(zone.size for zone in own) for own in zones]
    _, in_tables = halves(shape)
    stamped = min(boxes * (len(zones) + 1), prod(shape))  # A corner, and a step along each axis.
    return 2 * in_tables < stamped and in_tables * cables_in_a_row < _MOST_CABLES_IN_TABLES


def _joined(parts: Sequence[RowAt], position: Position) -> Row:
    row: list[str | int] = []
    for part in parts:
        row += part(position)
    return row


def _node_zones(template: Template, index: int, related: list[Reach]) -> list[Interval]:
    if any(reach.relation and reach.relation.is_mutual for reach in related):
        return [Interval(value, value + 1) for value in range(template.indices[index].size)]
    return _zones(template, index, is_stepped=bool(related))


def _zones(template: Template, index: int, is_stepped: bool = False) -> list[Interval]:
    """An index's values, with a zone for each of those near its ends.

    The ends of a chain have fewer ports. A step may also wrap round, or lead to such an end.
    """
    size, apart = template.indices[index].size, (index in template.chains) + is_stepped
    near_ends = range(min(apart, size) + 1)
    bounds = sorted({*near_ends, *(size - distance for distance in near_ends)})
    return [Interval(*pair) for pair in pairwise(bounds)]
