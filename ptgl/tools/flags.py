"""Moved to `ptgl.tools.commands.flags`."""

from ptgl.tools.commands.flags import (
    Commands,
    add_command,
    add_limit,
    add_timeout,
    examples,
    listing,
    positive_number,
    whole_number,
)

__all__ = [
    "Commands",
    "add_command",
    "add_limit",
    "add_timeout",
    "examples",
    "listing",
    "positive_number",
    "whole_number",
]
