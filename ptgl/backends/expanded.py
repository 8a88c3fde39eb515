"""The expanded graph as a stream of text, in constant memory.

A format's template has a macro for an `edge` and, as it needs them, for a `node`, the `header`,
what goes `between` nodes and edges, and the `footer`. Each row is rendered once and stamped.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from ptgl import limits
from ptgl.backends import escapes, jinja
from ptgl.backends.formats import Format
from ptgl.backends.grids import written_edge_grid, written_node_grid
from ptgl.backends.losses import attribute_keys
from ptgl.backends.stamping import marker, stamp, stamp_one
from ptgl.exact import Weight, show
from ptgl.model.expansion import Axis, Grid, Run, edge_grid, rank, shard_range, stretches
from ptgl.model.names import stem, subscript
from ptgl.model.selection import Instance
from ptgl.model.template import Attribute, Edge, Node, Template
from ptgl.progress import Monitor

_REPORT_EVERY = 2**20
_ROWS_KEPT = 1024

_Attributes = tuple[Attribute, ...]


class AttributeType(NamedTuple):
    number: int
    type: str


class Export:
    """One shard of a template's rows in a format. The shards, joined in order, are the whole."""

    def __init__(
        self,
        template: Template,
        format: Format,
        shard: tuple[int, int] = (1, 1),
        limit: int = limits.EXPORT_EDGES,
        terminals: Sequence[Instance] = (),
    ) -> None:
        """`terminals` are the source and the sink, for a format that records them."""
        self.template, self.format, self.shard = template, format, shard
        self.node_rows = template.node_total if format.lists_nodes else 0
        self.start, self.stop = shard_range(self.node_rows + template.edge_total, *shard)
        self.node_range = self.start, min(self.stop, self.node_rows)
        self.edge_range = max(self.start - self.node_rows, 0), self.stop - self.node_rows
        for what, (low, high) in (("edges", self.edge_range), ("nodes", self.node_range)):
            if high - low > limit:
                hint = f"there are {show(high - low)}; raise --limit, split with --shard, or use -D"
                raise limits.exceeded(f"{what} to write", limit, hint)
        self.stems = [stem(template, node) for node in range(len(template.nodes))]
        self.node_sizes = list(map(template.node_instances, range(len(template.nodes))))
        self.first_numbers = list(accumulate(self.node_sizes, initial=1))
        self.node_keys = attribute_keys(template.nodes, format.node_keys)
        self.edge_keys = attribute_keys(template.edges, format.edge_keys)
        weights: dict[str, set[str | Weight]] = {"weight": {edge.weight for edge in template.edges}}
        labels: dict[str, set[str | Weight]] = {"label": {""}} if format.plain_ids else {}
        graph = {
            "directed": template.directed,
            "nodes": template.node_total,
            "edges": template.edge_total,
            "node_types": _columns(template.nodes, self.node_keys, labels),
            "edge_types": _columns(template.edges, self.edge_keys, weights),
            "terminals": [self._number(*instance) for instance in terminals],
        }
        self.macros = vars(jinja.template(format.name).make_module({"graph": graph}))
        # The pieces of a split node or edge, and the links of one loop, all have the same row.
        self._node_row = lru_cache(_ROWS_KEPT)(self._render_node)
        self._edge_row = lru_cache(_ROWS_KEPT)(self._render_edge)
        self._offsets = lru_cache(2**16)(template.offsets)
        self._refuse_unwritable_text()

    def chunks(self, monitor: Monitor) -> Iterator[bytes]:
        part, parts = self.shard
        # What stands between the lists goes before the first edge, or at the very end.
        between = self.start <= self.node_rows < self.stop
        between |= part == parts and not self.template.edge_total
        if part == 1:
            yield self._fixed("header")
        yield from self._list(self._nodes(), self.node_range[0], 0, monitor)
        if between:
            yield self._fixed("between")
        yield from self._list(self._edges(), self.edge_range[0], self.node_rows, monitor)
        if part == parts:
            yield self._fixed("footer")

    def _fixed(self, macro: str) -> bytes:
        return str(self.macros[macro]()).encode() if macro in self.macros else b""

    def _list(
        self, pieces: Iterator[bytes], start: int, offset: int, monitor: Monitor
    ) -> Iterator[bytes]:
        done, unreported = start + offset - self.start, 0
        for piece in pieces:
            if start == 0:
                piece, start = piece.removeprefix(self.format.separator.encode()), 1
            yield piece
            unreported += len(piece)
            done += piece.count(b"\n") if monitor.is_watched else 0
            if unreported > _REPORT_EVERY:
                total, unreported = self.stop - self.start, 0
                monitor.report("writing", min(done, total), total)

    def _nodes(self) -> Iterator[bytes]:
        for number, start, stop in stretches(self.node_sizes, *self.node_range):
            grid = written_node_grid(self.template, number)
            (slots,), number_slot = grid.ends, len(grid.axes)
            names = self._id(number, slots), self._name(number, slots)
            row = self._node_row(*names, self.template.nodes[number].attributes, number_slot)
            axes = [self._numbered_node(number, grid)] if marker(number_slot) in row else grid.axes
            yield from stamp(row, axes, start, stop)

    def _edges(self) -> Iterator[bytes]:
        template = self.template
        sizes = map(template.edge_instances, template.edges)
        for number, start, stop in stretches(sizes, *self.edge_range):
            edge = template.edges[number]
            if self.node_sizes[edge.tail] == self.node_sizes[edge.head] == 1:
                yield self._single_edge(edge)
                continue
            if self.format.name == "dimacs":
                ends, axes = (marker(0), marker(1)), [self._numbered_edge(edge)]
            else:
                axes, (tail_slots, head_slots) = written_edge_grid(template, edge)
                ends = self._id(edge.tail, tail_slots), self._id(edge.head, head_slots)
            yield from stamp(self._edge_row(*ends, edge.weight, edge.attributes), axes, start, stop)

    def _single_edge(self, edge: Edge) -> bytes:
        """An edge between single instances, as a loop writes them by the 100,000, needs no grid."""
        if self.format.name == "dimacs":
            ends = marker(0), marker(1)
            values: Sequence[int] = self.first_numbers[edge.tail], self.first_numbers[edge.head]
        else:
            tail_at, head_at = self._offsets(edge.tail), self._offsets(edge.head)
            values = tail_at + head_at
            slots, tail_count = tuple(range(len(values))), len(tail_at)
            ends = self._id(edge.tail, slots[:tail_count]), self._id(edge.head, slots[tail_count:])
        return stamp_one(self._edge_row(*ends, edge.weight, edge.attributes), values)

    def _render_node(self, id: str, name: str, attributes: _Attributes, number_slot: int) -> str:
        values = {"label": name} if self.format.plain_ids else {}
        all_values = values | _values(attributes, self.node_keys)
        return str(self.macros["node"](id, all_values, marker(number_slot)))

    def _render_edge(self, tail: str, head: str, weight: Weight, attributes: _Attributes) -> str:
        return str(self.macros["edge"](tail, head, weight, _values(attributes, self.edge_keys)))

    def _name(self, node: int, slots: tuple[int, ...]) -> str:
        return self.stems[node] + _marked_subscript(slots)

    def _id(self, node: int, slots: tuple[int, ...]) -> str:
        """The name, or as a plain id the node's number and the position: `v3_0_15`."""
        if not self.format.plain_ids:
            return self._name(node, slots)
        return "_".join([f"v{self.template.written_node(node)}", *map(marker, slots)])

    def _number(self, node: int, position: tuple[int, ...]) -> int:
        return self.first_numbers[node] + rank(self.template, node, position)

    def _numbered_node(self, node: int, grid: Grid) -> Axis:
        """A node's grid as one axis, which also fills a last slot with the instance's number."""

        def runs(start: int, stop: int) -> list[Run]:
            positions = (ends[0] for ends in grid.positions(start, stop))
            first = self.first_numbers[node]
            return [[*zip(*positions, strict=True), range(first + start, first + stop)]]

        return Axis(self.node_sizes[node], tuple(range(len(grid.axes) + 1)), runs)

    def _numbered_edge(self, edge: Edge) -> Axis:
        """An edge's grid as one axis, which fills two slots with the numbers of the ends."""
        grid = edge_grid(self.template, edge)

        def runs(start: int, stop: int) -> list[Run]:
            pairs = grid.positions(start, stop)
            numbers = ((self._number(edge.tail, t), self._number(edge.head, h)) for t, h in pairs)
            return [list(zip(*numbers, strict=True))]

        return Axis(self.template.edge_instances(edge), (0, 1), runs)

    def _refuse_unwritable_text(self) -> None:
        """Escape every text once, so that a refusal does not come halfway through a stream."""
        if self.format.name in ("dot", "graphml"):
            is_dot = self.format.name == "dot"
            parts: list[Node | Edge] = [*self.template.nodes, *self.template.edges]
            for text in {text for part in parts for pair in part.attributes for text in pair[:2]}:
                (escapes.dot if is_dot else escapes.xml)(text)
            escape = escapes.dot_name if is_dot else escapes.xml
            for name, node in {name: node for node, name in enumerate(self.stems)}.items():
                escape(name + subscript("0" * len(self.template.node_indices(node))))


@cache
def _marked_subscript(slots: tuple[int, ...]) -> str:
    return subscript(map(marker, slots))


def _values(attributes: _Attributes, keys: dict[str, str]) -> dict[str, str | Weight]:
    return {keys[attribute.key]: attribute.value for attribute in attributes}


def _columns(
    parts: Sequence[Node | Edge], keys: dict[str, str], first: dict[str, set[str | Weight]]
) -> dict[str, AttributeType]:
    """Each attribute, with the narrowest GraphML type that holds all its values exactly."""
    values: dict[str, set[str | Weight]] = defaultdict(set, {k: set(v) for k, v in first.items()})
    for part in parts:
        for attribute in part.attributes:
            values[keys[attribute.key]].add(attribute.value)
    return {key: AttributeType(number, _type(values[key])) for number, key in enumerate(values)}


def _type(values: set[str | Weight]) -> str:
    if all(isinstance(value, int) and abs(value) < 2**63 for value in values):
        return "long"
    return "double" if all(map(escapes.is_double, values)) else "string"
