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
        expressions = list(
            map({text: f"{text} {run.unit}" for text in values}.__getitem__, run.weights)
        )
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
    def __init__(self) -> None:
        self._parts: list[EdgeColumns] = []
        self._in_parts = 0
        self._records: list[Edge] = []

    def __len__(self) -> int:
        return self._in_parts + len(self._records)

    def append(self, edge: Edge) -> None:
        self._records.append(edge)

    def extend(self, columns: EdgeColumns) -> None:
        self._in_parts = len(self) + len(columns.tails)
        self._parts += [EdgeColumns.of(self._records)] * bool(self._records) + [columns]
        self._records = []

    def edges(self) -> tuple[Edge, ...] | EdgeColumns:
        if not self._parts:
            return tuple(self._records)
        parts = self._parts + [EdgeColumns.of(self._records)] * bool(self._records)
        if len(parts) == 1:
            return parts[0]
        joined: list[list[Any]] = [[] for _ in Edge._fields]
        for part in parts:
            for name, whole, column in zip(Edge._fields, joined, part, strict=True):
                whole += column or [Edge._field_defaults[name]] * len(part.tails)
        return EdgeColumns(*joined)
