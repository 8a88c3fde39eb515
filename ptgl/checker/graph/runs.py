"""The edges of a template as columns, which a run of plain edges or a flat file joins whole."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.parts import FlatPart
from ptgl.diagnostics import Error
from ptgl.exact import fits, parse_decimal
from ptgl.model.records import EdgeColumns
from ptgl.model.template import ROOT, Edge
from ptgl.syntax import ast
from ptgl.units import UNITS


def columns_of(run: ast.EdgeRun, nesting: Nesting) -> EdgeColumns | None:
    """The edges of a run, if they join top-level nodes and nothing is wrong with any of them."""
    try:
        tails, heads = (
            list(map(nesting.node_ids.__getitem__, ends)) for ends in (run.tails, run.heads)
        )
        values: dict[str, Any] = {text: parse_decimal(text or "1") for text in set(run.weights)}
    except (KeyError, Error):
        return None
    if len(nesting.blocks) > 1 and any(nesting.nodes[n].block != ROOT for n in {*tails, *heads}):
        return None
    first = run.span.line
    expressions: Sequence[str] = ()
    if run.unit:
        values = {text: UNITS[run.unit].to_standard(value) for text, value in values.items()}
        if not all(map(fits, values.values())):
            return None
        with_unit = {text: f"{text} {run.unit}" for text in values}
        expressions = list(map(with_unit.__getitem__, run.weights))
    weights, lines = list(map(values.__getitem__, run.weights)), range(first, first + len(tails))
    return EdgeColumns(tails, heads, weights, expressions=expressions, lines=lines)


def part_columns(part: FlatPart, nodes: list[int]) -> EdgeColumns:
    """A flat file's edges in the standard unit, given the numbers that its nodes have got."""
    own, unit = part.model.written.edge_columns, part.model.unit
    weights = own.weights
    if unit and unit.size != 1:
        standard = {weight: unit.to_standard(weight) for weight in set(weights)}
        weights = list(map(standard.__getitem__, weights))
    tails, heads = (list(map(nodes.__getitem__, ends)) for ends in (own.tails, own.heads))
    return own._replace(tails=tails, heads=heads, weights=weights, files=[part.file] * len(tails))


class EdgeTable:
    """A template's edges in their order. Those that come as columns are never made into records."""

    def __init__(self) -> None:
        self._tables: list[EdgeColumns] = []
        self._records: list[Edge] = []
        """The edges after those in the tables."""
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def add_records(self, edges: list[Edge]) -> None:
        self._records += edges
        self._count += len(edges)

    def add_columns(self, columns: EdgeColumns) -> None:
        self._store_records()
        self._tables.append(columns)
        self._count += len(columns.tails)

    def edges(self) -> tuple[Edge, ...] | EdgeColumns:
        if not self._tables:
            return tuple(self._records)
        self._store_records()
        return EdgeColumns.joined(self._tables)

    def _store_records(self) -> None:
        if self._records:
            self._tables.append(EdgeColumns.of(self._records))
            self._records = []
