"""Moved to `graph.changes`."""

from ptgl.checker.graph.changes import Draw, PendingChange

__all__ = ["Draw", "PendingChange"]
