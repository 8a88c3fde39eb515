"""`ptgl compare`: the same questions, asked of several designs."""

from __future__ import annotations

from argparse import Namespace

from ptgl.tools.commands.flags import Commands, add_command, add_limit, add_queries, add_timeout
from ptgl.tools.console.input_flags import add_input


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "compare",
        "put several designs side by side",
        "examples/fat_tree.ptg examples/leaf_spine.ptg examples/dragonfly.ptg",
        "old.ptg new.ptg -q 'time(llm)' -q 'total(\"price\")' -o report.html",
    )
    add_input(parser, "+")
    add_queries(parser, "the usual rows")
    parser.add_argument("-o", "--output", metavar="OUT", help="also write an .html or a .csv file")
    parser.add_argument("--json", action="store_true", help="print one JSON object per design")
    add_timeout(parser)
    add_limit(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    from ptgl.tools.console.comparisons import run_comparison

    return run_comparison(options)
