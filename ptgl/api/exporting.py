"""Moved to `ptgl.api.outputs.exports`."""

from ptgl.api.outputs.exports import choose_format, export

__all__ = ["choose_format", "export"]
