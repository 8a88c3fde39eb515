"""Moved to `ptgl.queries.results.grouping`."""

from ptgl.queries.results.grouping import place_text

__all__ = ["place_text"]
