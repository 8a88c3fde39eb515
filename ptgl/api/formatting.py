"""A program's text in the one layout."""

from __future__ import annotations

from ptgl.checker.placement import misplaced
from ptgl.diagnostics import Error, Source, in_order
from ptgl.memory import collector_paused
from ptgl.syntax.formatter import format_file
from ptgl.syntax.parser import parse


def format_source(source: Source) -> str:
    """Syntax errors are raised. Other errors do not matter to the layout."""
    with collector_paused():
        tree, errors = parse(source)
    if errors := errors + misplaced(tree).errors:
        raise Error(*in_order(errors))
    return format_file(tree)
