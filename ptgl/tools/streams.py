"""Moved to `ptgl.tools.console.streams`."""

from ptgl.tools.console.streams import (
    input_lines,
    is_same_file,
    line_end,
    load,
    load_and_report,
    read,
    with_suffix,
    write,
    write_together,
)

__all__ = [
    "input_lines",
    "is_same_file",
    "line_end",
    "load",
    "load_and_report",
    "read",
    "with_suffix",
    "write",
    "write_together",
]
