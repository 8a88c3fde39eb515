"""Moved to `ptgl.tools.console.input_flags`."""

from ptgl.tools.console.input_flags import add_input, reading

__all__ = ["add_input", "reading"]
