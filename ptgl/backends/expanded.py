"""The expanded graph as a stream of text, in constant memory.

A format's template, templates/NAME.jinja, has a macro for an `edge` and, as it needs them, for a
`node`, the `header`, what goes `between` nodes and edges, and the `footer`. Each row is rendered
once and stamped.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from ptgl.backends import escapes, jinja, losses
from ptgl.backends.grids import written_edge_grid, written_node_grid
from ptgl.backends.losses import keys_of
from ptgl.backends.stamping import marker, stamp, stamp_one
from ptgl.backends.writing import ExportRequest, Output
from ptgl.diagnostics import Diagnostic
from ptgl.exact import Weight
from ptgl.model.expansion import Axis, Grid, Run, edge_grid, rank, shard_range, stretches
from ptgl.model.names import stem, subscript
from ptgl.model.selection import Instance
from ptgl.model.template import Attribute, Edge, Node, Template

_ROWS_KEPT = 1024

_Attributes = tuple[Attribute, ...]


class AttributeType(NamedTuple):
    """An attribute's place among those of the nodes or the edges, and its type in GraphML."""

    number: int
    type: str


class RowFormat(NamedTuple):
    """A format with a row for each edge and perhaps each node, and what it can hold."""

    lists_nodes: bool = True
    holds_attributes: bool = True
    node_keys: tuple[str, ...] = ()
    """Attribute names that the format or its usual readers need themselves. Likewise for edges."""
    edge_keys: tuple[str, ...] = ()
    separator: str = ""
    """What the template puts before every row, and must not stand before a list's first."""
    numbers_nodes: bool = False
    """Whether edges, and a flow's source and sink, name their nodes by numbers from 1."""
    check: Callable[[Template], Iterable[Diagnostic]] = lambda template: ()
    """Warns of what only this format changes, and raises an error for what it would get wrong."""

    def write(self, request: ExportRequest) -> Output:
        format = self._replace(node_keys=("label",)) if request.plain_ids else self
        warnings = list(format._losses(request.program.model.template, request.format.name))
        shard = _Shard(format, request)
        return warnings, request.with_progress(shard.chunks(), shard.total)

    def _losses(self, template: Template, name: str) -> Iterator[Diagnostic]:
        if not self.lists_nodes:
            yield from losses.isolated_nodes(template, name)
        node_keys = [] if self.holds_attributes and self.lists_nodes else keys_of(template.nodes)
        edge_keys = [] if self.holds_attributes else keys_of(template.edges)
        yield from losses.left_out(name, node_keys, edge_keys)
        yield from losses.renamed_attributes(template.nodes, self.node_keys, name)
        yield from losses.renamed_attributes(template.edges, self.edge_keys, name)
        yield from losses.clashing_names(template)
        yield from self.check(template)


class _Shard:
    """One shard of a template's rows in a format. The shards, joined in order, are the whole."""

    def __init__(self, format: RowFormat, request: ExportRequest) -> None:
        template = request.program.model.template
        self.template, self.format, self.shard = template, format, request.shard
        self.plain_ids = request.plain_ids
        self.node_rows = template.node_total if format.lists_nodes else 0
        self.total = self.node_rows + template.edge_total
        self.start, self.stop = shard_range(self.total, *self.shard)
        self.node_range = self.start, min(self.stop, self.node_rows)
        self.edge_range = max(self.start - self.node_rows, 0), self.stop - self.node_rows
        for what, (low, high) in (("edges", self.edge_range), ("nodes", self.node_range)):
            request.require_few(what, high - low)
        self.stems = [stem(template, node) for node in range(len(template.nodes))]
        self.node_sizes = list(map(template.node_instances, range(len(template.nodes))))
        self.first_numbers = list(accumulate(self.node_sizes, initial=1))
        self.node_keys = losses.attribute_keys(template.nodes, format.node_keys)
        self.edge_keys = losses.attribute_keys(template.edges, format.edge_keys)
        terminals = request.terminals() if format.numbers_nodes else ()
        variables = {"graph": self._summary(terminals)}
        self.macros = vars(jinja.template(request.format.name).make_module(variables))
        # The pieces of a split node or edge, and the links of one loop, all have the same row.
        self._node_row = lru_cache(_ROWS_KEPT)(self._render_node)
        self._edge_row = lru_cache(_ROWS_KEPT)(self._render_edge)
        self._offsets = lru_cache(2**16)(template.offsets)

    def _summary(self, terminals: Sequence[Instance]) -> dict[str, object]:
        """What the macros know of the whole graph."""
        template = self.template
        weights: dict[str, set[str | Weight]] = {"weight": {edge.weight for edge in template.edges}}
        labels: dict[str, set[str | Weight]] = {"label": {""}} if self.plain_ids else {}
        return {
            "directed": template.directed,
            "nodes": template.node_total,
            "edges": template.edge_total,
            "node_types": _columns(template.nodes, self.node_keys, labels),
            "edge_types": _columns(template.edges, self.edge_keys, weights),
            "terminals": [self._number(*instance) for instance in terminals],
        }

    def chunks(self) -> Iterator[bytes]:
        part, parts = self.shard
        # What stands between the lists goes before the first edge, or at the very end.
        between = self.start <= self.node_rows < self.stop
        between |= part == parts and not self.template.edge_total
        if part == 1:
            yield self._fixed("header")
        yield from self._list(self._nodes(), self.node_range[0])
        if between:
            yield self._fixed("between")
        yield from self._list(self._edges(), self.edge_range[0])
        if part == parts:
            yield self._fixed("footer")

    def _fixed(self, macro: str) -> bytes:
        return str(self.macros[macro]()).encode() if macro in self.macros else b""

    def _list(self, chunks: Iterator[bytes], start: int) -> Iterator[bytes]:
        """The chunks of a list from its row `start` on. Its very first row has no separator."""
        if start == 0:
            yield next(chunks, b"").removeprefix(self.format.separator.encode())
        yield from chunks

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
            if self.format.numbers_nodes:
                ends, axes = (marker(0), marker(1)), [self._numbered_edge(edge)]
            else:
                axes, (tail_slots, head_slots) = written_edge_grid(template, edge)
                ends = self._id(edge.tail, tail_slots), self._id(edge.head, head_slots)
            yield from stamp(self._edge_row(*ends, edge.weight, edge.attributes), axes, start, stop)

    def _single_edge(self, edge: Edge) -> bytes:
        """An edge between single instances, as a loop writes them by the 100,000, needs no grid."""
        if self.format.numbers_nodes:
            ends = marker(0), marker(1)
            values: Sequence[int] = self.first_numbers[edge.tail], self.first_numbers[edge.head]
        else:
            tail_at, head_at = self._offsets(edge.tail), self._offsets(edge.head)
            values = tail_at + head_at
            slots, tail_count = tuple(range(len(values))), len(tail_at)
            ends = self._id(edge.tail, slots[:tail_count]), self._id(edge.head, slots[tail_count:])
        return stamp_one(self._edge_row(*ends, edge.weight, edge.attributes), values)

    def _render_node(self, id: str, name: str, attributes: _Attributes, number_slot: int) -> str:
        values = {"label": name} if self.plain_ids else {}
        all_values = values | _values(attributes, self.node_keys)
        return str(self.macros["node"](id, all_values, marker(number_slot)))

    def _render_edge(self, tail: str, head: str, weight: Weight, attributes: _Attributes) -> str:
        return str(self.macros["edge"](tail, head, weight, _values(attributes, self.edge_keys)))

    def _name(self, node: int, slots: tuple[int, ...]) -> str:
        return self.stems[node] + _marked_subscript(slots)

    def _id(self, node: int, slots: tuple[int, ...]) -> str:
        """The name, or as a plain id the node's number and the position: `v3_0_15`."""
        if not self.plain_ids:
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


@cache
def _marked_subscript(slots: tuple[int, ...]) -> str:
    return subscript(map(marker, slots))


def _values(attributes: _Attributes, keys: dict[str, str]) -> dict[str, str | Weight]:
    return {keys[attribute.key]: attribute.value for attribute in attributes}


def _columns(
    parts: Sequence[Node | Edge], keys: dict[str, str], first: dict[str, set[str | Weight]]
) -> dict[str, AttributeType]:
    """Each attribute, with the narrowest GraphML type that holds all its values exactly.

    `first` has the columns that come before the attributes, with their values.
    """
    values: dict[str, set[str | Weight]] = defaultdict(set, {k: set(v) for k, v in first.items()})
    for part in parts:
        for attribute in part.attributes:
            values[keys[attribute.key]].add(attribute.value)
    return {key: AttributeType(number, _type(values[key])) for number, key in enumerate(values)}


def _type(values: set[str | Weight]) -> str:
    if all(isinstance(value, int) and abs(value) < 2**63 for value in values):
        return "long"
    return "double" if all(map(escapes.is_double, values)) else "string"
