"""`ptgl compile`: write a graph in another format."""

from __future__ import annotations

import sys
from argparse import ArgumentTypeError, Namespace

from ptgl import limits
from ptgl.api.graph import program_of
from ptgl.backends.formats import FORMATS
from ptgl.diagnostics import Error
from ptgl.tools.commands.flags import Commands, add_command, add_limit, listing, positive_number
from ptgl.tools.console import streams
from ptgl.tools.console.input_flags import add_input
from ptgl.tools.console.terminal import report, watching


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "compile",
        "write the template or the expanded graph in another format",
        "examples/datacenter.ptg -o datacenter.graphml",
        "examples/datacenter.ptg -D racks=10^6 --to edges --shard 3/100",
        "examples/leaf_spine.ptg --hosts host --to slurm -o topology.conf",
        more=listing("formats", {format.name: format.summary for format in FORMATS.values()}),
    )
    add_input(parser)
    parser.add_argument(
        "--to", choices=FORMATS, metavar="FORMAT", help="default: by OUT's ending, or edges"
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    parser.add_argument(
        "--shard",
        type=_shard,
        default=(1, 1),
        metavar="K/N",
        help="write only the K-th of N equal parts",
    )
    parser.add_argument(
        "--plain-ids",
        action="store_true",
        help="in GraphML, write ids that its schema allows, and the names as labels",
    )
    parser.add_argument(
        "--hosts",
        metavar="SELECTION",
        help='for a cable list, a scheduler or a simulator; default: nodes(kind="host")',
    )
    add_limit(parser, "edges")
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    from ptgl.api.outputs.exports import choose_format, export

    to_screen = options.output in (None, "-")
    format = choose_format(options.to or ("edges" if to_screen else None), options.output or "")
    is_program = options.file.lower().endswith(".ptg")
    if is_program and streams.is_same_file(options.output, options.file):
        raise Error.of("usage", f"`{options.output}` is the program, and would be overwritten")
    program = program_of(streams.load_and_report(options.file, options))
    with watching(show=not (to_screen and sys.stdout.isatty())) as monitor:
        limit = options.limit or limits.EXPORT_EDGES
        losses, chunks = export(
            program, format, options.shard, limit, monitor, options.plain_ids, options.hosts
        )
        report(losses)
        streams.write(options.output, chunks)
    return 0


def _shard(text: str) -> tuple[int, int]:
    numbers = [positive_number(part) for part in text.split("/")]
    if len(numbers) != 2 or numbers[0] > numbers[1]:
        raise ArgumentTypeError(f"expected K/N with K from 1 to N, not {text!r}")
    return numbers[0], numbers[1]
