"""`ptgl audit`: list what differs between a fabric and what it should be."""

from __future__ import annotations

import json
from argparse import Namespace
from typing import TYPE_CHECKING

from ptgl.diagnostics import Error, Source, Undecided
from ptgl.tools.commands.flags import Commands, add_command, add_limit, add_timeout
from ptgl.tools.console import streams
from ptgl.tools.console.input_flags import add_input, reading
from ptgl.tools.console.terminal import report, watching

if TYPE_CHECKING:
    from ptgl.api.auditing import Audit
    from ptgl.api.graph import Graph
    from ptgl.syntax import ast


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "audit",
        "find a fabric's missing, slow and swapped cables",
        "fabric.out --names description",
        "fabric.out --plan design.ptg -D units=8 --mapping names.csv",
        "today.out --plan yesterday.out --json",
        "cables.csv -q 'mincut()'",
        more="It exits with 1 if there is any finding.\n\n",
    )
    add_input(parser, undirected=True)
    parser.add_argument(
        "--plan", metavar="DESIGN", help="what it should be; default: the nearest regular fabric"
    )
    parser.add_argument(
        "-q",
        "--query",
        action="append",
        default=[],
        help="show what each fault costs by this query, not in an all-to-all; may be repeated",
    )
    parser.add_argument(
        "--no-costs",
        action="store_true",
        help="only list the faults; by default a table shows what each costs in an all-to-all",
    )
    parser.add_argument(
        "--mapping", metavar="OUT.csv", help="write which node of the plan each node is"
    )
    parser.add_argument("--draw", metavar="OUT.svg", help="draw the fabric with its findings")
    parser.add_argument("--json", action="store_true", help="print one JSON object per finding")
    add_timeout(parser, "loading, for the search, and for each query's costs")
    add_limit(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    from ptgl.api.auditing import Audit
    from ptgl.syntax.parser import parse_queries

    _check_files(options)
    questions = [each for text in options.query for each in parse_queries(Source("<query>", text))]
    fabric, *plans = _load(options)
    with watching(options.timeout):
        audit = Audit(fabric, plans[0] if plans else None, options.unweighted)
    if options.mapping:
        streams.write(options.mapping, [_mapping_text(audit).encode()])
    report(audit.diagnostics)
    if not options.json:
        print(audit.to_text(), flush=True)
    elif audit.faults:
        print("\n".join(json.dumps(finding.to_json()) for finding in audit), flush=True)
    if options.draw:
        with watching(options.timeout):
            streams.write(options.draw, [audit.picture(_picture_format(options))])
    answered = [_print_cost(audit, question, options) for question in questions]
    if not (questions or options.json or options.no_costs):
        _print_traffic(audit, options)
    return int(bool(audit.faults) or not all(answered))


def _picture_format(options: Namespace) -> str:
    from ptgl.api.outputs.pictures import picture_format

    return picture_format(options.draw)


def _check_files(options: Namespace) -> None:
    if options.draw:
        _picture_format(options)
    if options.file == options.plan == "-":
        raise Error.of("usage", "the fabric and the plan cannot both be standard input")
    for output in filter(None, (options.mapping, options.draw)):
        if output == "-":
            raise Error.of("usage", "the findings go to standard output, so the rest needs a file")
        for source in filter(None, (options.file, options.plan)):
            if streams.is_same_file(output, source):
                raise Error.of("usage", f"this would replace the input `{source}`")


def _load(options: Namespace) -> list[Graph]:
    """The fabric, and the plan if there is one."""
    from ptgl.api.arguments import as_overrides
    from ptgl.api.auditing.files import InputFile, shared_out

    overrides = as_overrides(dict(options.define), "-D")
    files = [InputFile(*streams.read(options.file), overrides, reading(options))]
    if options.plan is not None:
        files = shared_out(files[0], *streams.read(options.plan))
    graphs = []
    for file in files:
        try:
            with watching(options.timeout):
                graphs.append(file.graph())
        except Undecided as error:
            raise error.at(file.name) from None
        report(each for each in graphs[-1].diagnostics if each.severity != "error")
    return graphs


def _mapping_text(audit: Audit) -> str:
    from ptgl.backends import escapes

    rows = [("original", "instance"), *audit.mapping.items()]
    return "".join(f"{escapes.csv(ours)},{escapes.csv(theirs)}\n" for ours, theirs in rows)


def _print_cost(audit: Audit, question: ast.Question, options: Namespace) -> bool:
    """Print what the faults cost by one query, and return whether it had its answers in time."""
    try:
        with watching(options.timeout) as monitor:
            costs = audit.query_costs(question, monitor, options.limit)
    except Error as error:
        report(error.at(question.span).diagnostics)
        return False
    print(costs.json_text() if options.json else f"\n{costs.to_text()}", flush=True)
    if timeout := costs.timeout():
        report([timeout.diagnostics[0]._replace(span=None)])
    return not timeout


def _print_traffic(audit: Audit, options: Namespace) -> None:
    with watching(options.timeout) as monitor:
        costs = audit.traffic_costs(monitor, options.limit)
    if costs.table:
        print(f"\n{costs.to_text()}", flush=True)
    report(costs.diagnostics)
