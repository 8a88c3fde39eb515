"""Moved to `ptgl.api.flattening`."""

from ptgl.api.flattening import expanded

__all__ = ["expanded"]
