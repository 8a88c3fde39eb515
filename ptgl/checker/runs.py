"""The edges of a template as columns, which a run of plain edges joins without a record each."""

from __future__ import annotations

from typing import Any

from ptgl.checker.blocks import Nesting
from ptgl.diagnostics import Error
from ptgl.exact import parse_decimal
from ptgl.model.records import EdgeColumns
from ptgl.model.template import ROOT, Edge
from ptgl.syntax import ast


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
    weights = list(map(values.__getitem__, run.weights))
    return EdgeColumns(tails, heads, weights, lines=range(first, first + len(tails)))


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
