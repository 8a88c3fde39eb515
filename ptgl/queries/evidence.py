"""Moved to `ptgl.queries.results.edge_rows`."""

from ptgl.queries.results.edge_rows import EdgeRow

__all__ = ["EdgeRow"]
