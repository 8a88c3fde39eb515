"""Moved to `ptgl.tools.console.terminal`."""

from ptgl.tools.console.terminal import report, wants_colour, watching

__all__ = ["report", "wants_colour", "watching"]
