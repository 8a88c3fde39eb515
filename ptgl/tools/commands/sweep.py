"""`ptgl sweep`: the same questions at every combination of some parameter values."""

from __future__ import annotations

from argparse import ArgumentTypeError, Namespace

from ptgl.tools.commands.flags import (
    Commands,
    add_command,
    add_limit,
    add_queries,
    add_timeout,
    positive_number,
)
from ptgl.tools.console.input_flags import add_input


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "sweep",
        "try every combination of some parameter values",
        "examples/leaf_spine.ptg --over spines=1:9 -q 'alltoall(host)' --plot rate.svg",
        "examples/cheapest_design.ptg --over spines=2:33 --minimize 'total(\"price\")'",
    )
    add_input(parser)
    parser.add_argument(
        "--over",
        action="append",
        required=True,
        type=_axis,
        metavar="NAME=RANGE",
        help="a parameter's values: 1:9, 1:9:2 or [1,4,9]; may be repeated",
    )
    add_queries(parser)
    goals = parser.add_mutually_exclusive_group()
    for flag, end in (("--minimize", "lowest"), ("--maximize", "highest")):
        goals.add_argument(
            flag, metavar="EXPR", help=f"show only the passing row where this is {end}"
        )
    goals.add_argument(
        "--summary", action="store_true", help="show the distribution of each value, not the rows"
    )
    parser.add_argument("-o", "--output", metavar="OUT.csv", help="also write the rows as CSV")
    parser.add_argument("--plot", metavar="OUT.svg", help="draw the values, or their distribution")
    parser.add_argument("--json", action="store_true", help="print one JSON object per row")
    places = parser.add_mutually_exclusive_group()
    places.add_argument(
        "--jobs", type=positive_number, metavar="N", help="default: one for each core"
    )
    places.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add_timeout(parser, "one setting: checking the program there, and all its queries")
    add_limit(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    from ptgl.tools.console.sweeps import run_sweep

    return run_sweep(options)


def _axis(text: str) -> tuple[str, str]:
    name, equals, values = text.partition("=")
    if not equals or not name.strip():
        raise ArgumentTypeError(f"expected NAME=RANGE, such as spines=1:9, not {text!r}")
    return name.strip(), values
