"""Moved to `ptgl.queries.results.inventory`."""

from ptgl.queries.results.inventory import DegreeResult, DegreeRow, Part, TotalResult, part_label

__all__ = ["DegreeResult", "DegreeRow", "Part", "TotalResult", "part_label"]
