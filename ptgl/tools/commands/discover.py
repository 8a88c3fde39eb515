"""`ptgl discover`: recover a template from a flat graph."""

from __future__ import annotations

from argparse import Namespace

from ptgl import limits
from ptgl.diagnostics import Error
from ptgl.tools.commands.flags import Commands, add_command, add_limit, add_timeout, whole_number
from ptgl.tools.console import streams
from ptgl.tools.console.input_flags import add_input
from ptgl.tools.console.terminal import report, watching

_BOUNDARY = 2


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "discover",
        "recover a template from a flat graph",
        "workflow.dot -o workflow.ptg --mapping names.csv",
        "fabric.csv --undirected --links",
        "network.graphml --unweighted --keep kind",
        "small.csv --all --boundary 2",
    )
    add_input(parser)
    parser.add_argument("-o", "--output", metavar="OUT.ptg", help="default: standard output")
    parser.add_argument(
        "--mapping", metavar="OUT.csv", help="write which instance each node became"
    )
    parser.add_argument(
        "--links",
        action="store_true",
        help="also find links, cliques, rings and chains, and allow a few exceptions",
    )
    parser.add_argument(
        "--keep",
        action="append",
        default=[],
        metavar="ATTR",
        help="copies must agree in this attribute; may be repeated",
    )
    parser.add_argument(
        "--all", action="store_true", help="list every template; output files are numbered"
    )
    parser.add_argument(
        "--boundary",
        type=whole_number,
        metavar="B",
        help=f"with --all: the most boundary vertices in a block (default {_BOUNDARY})",
    )
    add_timeout(parser, "loading, and for the search")
    add_limit(parser, "templates with --all")
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    from ptgl.api.discovering.searching import (
        flatten,
        mapping_rows,
        note,
        search,
        search_all,
        summary,
    )

    if options.boundary is not None and not options.all:
        raise Error.of("usage", "--boundary goes with --all")
    if options.links and options.all:
        raise Error.of("usage", "--all lists templates in pure nesting, so it cannot take --links")
    if options.mapping and options.mapping == options.output:
        raise Error.of("usage", "the template and the mapping need a file each")
    graph = streams.load_and_report(options.file, options)
    with watching(options.timeout):
        flat, warnings = flatten(graph)
        report(warnings)
        if options.all:
            boundary = _BOUNDARY if options.boundary is None else options.boundary
            limit = options.limit or limits.DISCOVERED_TEMPLATES
            result = search_all(flat, options.keep, boundary, limit)
        else:
            result = search(flat, options.keep, options.links, advise=True)
    for number, (found, program) in enumerate(result.templates, 1):
        title, suffix = summary(result.flat, found), ""
        if options.all:
            title, suffix = f"Template {number} of {len(result.templates)}: {title}", f"-{number}"
        gap = "\n" if number < len(result.templates) else ""
        outputs = {
            streams.with_suffix(options.output, suffix): [f"# {title}\n{program}{gap}".encode()]
        }
        if options.mapping:
            rows = mapping_rows(result.flat, found)
            outputs[streams.with_suffix(options.mapping, suffix)] = list(map(str.encode, rows))
        streams.write_together(outputs)
    report([note(result)])
    return 0
