"""Moved to `ptgl.tools.console.answers`."""

from ptgl.tools.console.answers import Answerer

__all__ = ["Answerer"]
