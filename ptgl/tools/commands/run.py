"""`ptgl run`: answer a file's queries."""

from __future__ import annotations

from argparse import Namespace

from ptgl.api.graph import program_of
from ptgl.api.loading.imports import Reader
from ptgl.files import read_bytes
from ptgl.queries.table import QUERIES
from ptgl.tools.commands.flags import (
    Commands,
    add_command,
    add_limit,
    add_queries,
    add_timeout,
    listing,
)
from ptgl.tools.console import streams
from ptgl.tools.console.answers import Answerer
from ptgl.tools.console.input_flags import add_input


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "run",
        "answer a file's queries",
        "examples/datacenter.ptg",
        "examples/datacenter.ptg -q 'maxflow(host[0], storage)' --flow",
        "examples/datacenter.ptg -q 'maxflow(host, storage, free=[racks])' --plot flow.svg",
        more=listing("queries", {query.name: query.summary for query in QUERIES.values()}),
    )
    add_input(parser)
    add_queries(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object per answer")
    parser.add_argument(
        "--flow", action="store_true", help="also show how full each loaded edge is"
    )
    parser.add_argument("--plot", metavar="OUT.svg", help="draw the first formula in one parameter")
    parser.add_argument("--watch", action="store_true", help="answer again whenever FILE is saved")
    add_timeout(parser)
    add_limit(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    streams.refuse_program(options.plot, options.file)
    if not options.watch:
        return _answer(options)
    from ptgl.tools.console.watch import on_each_save

    on_each_save(options.file, lambda read: _answer(options, read))
    return 0


def _answer(options: Namespace, read: Reader = read_bytes) -> int:
    program = program_of(streams.load_and_report(options.file, options, read))
    answerer = Answerer(options.json, options.flow, options.timeout, options.limit)
    results = answerer.print_all(program, options.query or program.queries or ["size()"])
    if options.plot and None not in results:
        from ptgl.api.outputs.formula_plot import plot_first

        streams.write(options.plot, [plot_first(results).encode()])
    return int(None in results)
