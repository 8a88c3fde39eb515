"""The cable list: a row for each cable, with both devices, both ports, its speed and attributes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from ptgl.backends import escapes, losses
from ptgl.backends.fabrics import rows
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.fabrics.names import InstanceNames
from ptgl.backends.fabrics.ports import Bundle, Ports
from ptgl.backends.linear import Position, Row
from ptgl.backends.writing import ExportRequest, Output
from ptgl.diagnostics import Diagnostic
from ptgl.exact import Weight
from ptgl.model.names import quote
from ptgl.model.template import PORT_KEYS, attribute
from ptgl.units import GBPS, RATE

_ENDS = ("a_device", "a_port", "b_device", "b_port")
_KINDS = ("a_kind", "b_kind")


class TableSyntax(NamedTuple):
    """How a table is spelt, as CSV or in a workbook. The defaults are those of CSV."""

    cell: Callable[[str | Weight], str]
    """Gives the whole text of a cell."""
    around_number: tuple[str, str] = ("", "")
    """What stands before and after a whole number to make it a cell."""
    empty: str = ""
    between: str = ","
    row_start: str = ""
    row_end: str = "\n"

    def row(self, cells: list[str]) -> str:
        return self.row_start + self.between.join(cells) + self.row_end


def write(request: ExportRequest) -> Output:
    table = CableTable(CabledGraph.of(request), TableSyntax(escapes.csv))
    warnings = [*table.losses(), *losses.formulas(table.template)]
    return warnings, rows.stream(request, table.template.edge_total, table.boxes(), table.header())


class CableTable:
    """The columns and the rows of a cable list."""

    def __init__(self, fabric: CabledGraph, syntax: TableSyntax) -> None:
        self._fabric, self._syntax, self.template = fabric, syntax, fabric.template
        self._ports = Ports(fabric)
        self._names = InstanceNames.as_written(self.template, syntax.cell)
        self._cell = cache(syntax.cell)
        self._is_speed = not fabric.unit or fabric.unit.dimension == RATE
        weight = "speed"
        if fabric.unit:
            weight = f"speed ({GBPS})" if self._is_speed else f"weight ({fabric.unit})"
        self._reserved = (*_ENDS, *_KINDS, "capacity", "speed", "weight", weight.lower())
        keys = losses.attribute_keys(self.template.edges, self._reserved)
        self._keys = {key: column for key, column in keys.items() if key not in PORT_KEYS}
        self._kinds = list(map(self._kind, range(len(self.template.nodes))))
        self._has_kinds = any(kind is not None for kind in self._kinds)
        self.columns = [*_ENDS, weight, *self._keys.values(), *(_KINDS if self._has_kinds else ())]

    def _kind(self, node: int) -> str | Weight | None:
        """Hosts are those that the user has named, whatever the graph calls them."""
        if self._fabric.is_host[node]:
            return "host"
        kind = attribute(self.template.nodes[node], "kind")
        return None if kind == "host" else kind

    def losses(self) -> Iterator[Diagnostic]:
        template, format = self.template, self._fabric.format
        yield from self._fabric.directions()
        yield from losses.isolated_nodes(template, format)
        yield from losses.left_out(format, losses.keys_of(template.nodes, but=["kind"]), ())
        yield from losses.renamed_attributes(template.edges, self._reserved, format)
        yield from losses.clashing_names(template)
        for bundle in self._ports.reused[:1]:
            port = f"port {quote(bundle.given or '')} of `{self._fabric.name(bundle.node)}`"
            hint = "the list has the ports as the graph gives them"
            yield losses.loss(f"{port} has more than one cable", hint)

    def header(self) -> str:
        return self._syntax.row(list(map(self._cell, self.columns)))

    def boxes(self) -> Iterator[rows.AnyRows]:
        return rows.cable_boxes(self._ports, self._row_of)

    def _row_of(self, tail: Bundle, head: Bundle) -> rows.CableRow:
        edge, syntax = tail.edge, self._syntax
        values: list[str | Weight | None] = [
            self._fabric.speed(edge) if self._is_speed else edge.weight,
            *(attribute(edge, key) for key in self._keys),
        ]
        if self._has_kinds:
            values += self._kinds[edge.tail], self._kinds[edge.head]
        cells = [syntax.empty if value is None else self._cell(value) for value in values]
        rest = syntax.between.join(cells) + syntax.row_end

        def row(here: Position, there: Position) -> Row:
            ends = *self._end(tail, here, there), *self._end(head, there, here)
            return syntax.row_start, *ends, rest

        return row

    def _end(self, bundle: Bundle, here: Position, there: Position) -> Row:
        """The cells of a device and its port."""
        name, between = self._names(bundle.node, here), self._syntax.between
        if bundle.given is not None and bundle.given != str(bundle.given_number):
            return *name, between, self._cell(bundle.given), between
        before, after = self._syntax.around_number
        return *name, between + before, self._ports.number(bundle, here, there), after + between
