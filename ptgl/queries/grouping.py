"""Moved to `ptgl.queries.results.grouping`."""

from ptgl.queries.results.grouping import (
    ROWS_APART,
    EdgeLine,
    few_words,
    grouped_counts,
    limited_by,
    line_groups,
    place_text,
    wiring_text,
)

__all__ = [
    "ROWS_APART",
    "EdgeLine",
    "few_words",
    "grouped_counts",
    "limited_by",
    "line_groups",
    "place_text",
    "wiring_text",
]
