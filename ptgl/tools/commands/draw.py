"""`ptgl draw`: make a picture."""

from __future__ import annotations

from argparse import Namespace

from ptgl import limits
from ptgl.api.graph import program_of
from ptgl.syntax.parser import parse_query
from ptgl.tools.commands.flags import Commands, add_command, add_limit, add_timeout
from ptgl.tools.console import streams
from ptgl.tools.console.answers import Answerer
from ptgl.tools.console.input_flags import add_input
from ptgl.tools.console.terminal import report


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "draw",
        "draw the template, the expanded graph or the template tree",
        "examples/datacenter.ptg -o datacenter.svg -q 'maxflow(host[0], storage)'",
        "examples/fat_tree.ptg -D k=4 --expand -o fat_tree.pdf",
    )
    add_input(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help="an .svg, .png or .pdf file; - is SVG on standard output",
    )
    parser.add_argument("-q", "--query", help="mark this query's cut or witness")
    views = parser.add_mutually_exclusive_group()
    for view, shows in (("expand", "the instances"), ("tree", "how the blocks nest")):
        views.add_argument(
            f"--{view}",
            dest="view",
            action="store_const",
            const=view,
            default="template",
            help=f"show {shows}",
        )
    add_timeout(parser)
    add_limit(parser, "nodes")
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    from ptgl.api.outputs import pictures

    format = pictures.picture_format(options.output)
    graph = streams.load_and_report(options.file, options)
    result = None
    if options.query:
        answerer = Answerer(timeout=options.timeout, limit=options.limit)
        result = answerer.result(program_of(graph), parse_query(options.query))
        report(result.warnings)
    limit = options.limit or limits.PICTURE_NODES
    picture = pictures.draw(program_of(graph).model, format, options.view, result, limit)
    streams.write(options.output, [picture])
    return 0
