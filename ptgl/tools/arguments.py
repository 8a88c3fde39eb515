"""Moved to `ptgl.tools.commands.parser`."""

from ptgl.tools.commands.parser import build_parser

__all__ = ["build_parser"]
