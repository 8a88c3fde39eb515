"""Moved to `ptgl.queries.results.flows`."""

from ptgl.queries.results.flows import (
    CutResult,
    EdgeRow,
    FlowResult,
    PathResult,
    cut_table,
    edge_row,
    edge_rows,
    path_text,
)

__all__ = [
    "CutResult",
    "EdgeRow",
    "FlowResult",
    "PathResult",
    "cut_table",
    "edge_row",
    "edge_rows",
    "path_text",
]
