"""The commands and their flags."""

from __future__ import annotations

import argparse
import re

from ptgl import __version__
from ptgl.backends.formats import FORMATS
from ptgl.diagnostics import Error
from ptgl.exact import parse_decimal
from ptgl.queries.table import QUERIES
from ptgl.readers.options import READERS

_Parser = argparse.ArgumentParser


def build_parser() -> _Parser:
    parser = _Parser(
        prog="ptgl",
        description="Exact answers about graphs that are described by nested repetition.",
        epilog=_examples(
            "run examples/datacenter.ptg",
            "run examples/datacenter.ptg -D racks=10^6 -q 'maxflow(host, storage)'",
            "compile examples/datacenter.ptg -o datacenter.graphml",
            "run --help",
        ),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"ptgl {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str, *examples: str, more: str = "") -> _Parser:
        return commands.add_parser(
            name,
            help=summary,
            description=summary[0].upper() + summary[1:] + ".",
            epilog=more + _examples(*(f"{name} {example}".strip() for example in examples)),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    run = command(
        "run",
        "answer a file's queries",
        "examples/datacenter.ptg",
        "examples/datacenter.ptg -q 'maxflow(host[0], storage)' --flow",
        "examples/datacenter.ptg -q 'maxflow(host, storage, free=[racks])' --plot flow.svg",
        more=_listing("queries", {query.name: query.summary for query in QUERIES.values()}),
    )
    _add_input(run)
    run.add_argument("-q", "--query", action="append", help="ask this instead; may be repeated")
    run.add_argument("--json", action="store_true", help="print one JSON object per answer")
    run.add_argument("--flow", action="store_true", help="also show how full each loaded edge is")
    run.add_argument("--plot", metavar="OUT.svg", help="draw the first formula in one parameter")
    run.add_argument("--watch", action="store_true", help="answer again whenever FILE is saved")
    _add_timeout(run)
    _add_limit(run, "nodes in a pattern")

    check = command("check", "report a file's errors", "examples/*.ptg", "network.ptg --json")
    _add_input(check, "+")
    check.add_argument("--json", action="store_true", help="print one JSON object per diagnostic")

    compile = command(
        "compile",
        "write the template or the expanded graph in another format",
        "examples/datacenter.ptg -o datacenter.graphml",
        "examples/datacenter.ptg -D racks=10^6 --to edges --shard 3/100",
        more=_listing("formats", {format.name: format.summary for format in FORMATS.values()}),
    )
    _add_input(compile)
    compile.add_argument(
        "--to", choices=FORMATS, metavar="FORMAT", help="default: by OUT's ending, or edges"
    )
    compile.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    compile.add_argument(
        "--shard",
        type=_shard,
        default=(1, 1),
        metavar="K/N",
        help="write only the K-th of N equal parts",
    )
    _add_limit(compile, "edges")

    discover = command(
        "discover",
        "recover a template from a flat graph",
        "workflow.dot -o workflow.ptg --mapping names.csv",
        "network.graphml --unweighted --keep kind",
        "small.csv --all --boundary 2",
    )
    _add_input(discover)
    discover.add_argument("-o", "--output", metavar="OUT.ptg", help="default: standard output")
    discover.add_argument(
        "--mapping", metavar="OUT.csv", help="write which instance each node became"
    )
    discover.add_argument(
        "--keep",
        action="append",
        default=[],
        metavar="ATTR",
        help="copies must agree in this attribute; may be repeated",
    )
    discover.add_argument(
        "--all", action="store_true", help="list every template; output files are numbered"
    )
    discover.add_argument(
        "--boundary",
        type=_whole,
        metavar="B",
        help="with --all: the most boundary vertices in a block (default 2)",
    )
    _add_timeout(discover)
    _add_limit(discover, "templates with --all")

    draw = command(
        "draw",
        "draw the template, the expanded graph or the template tree",
        "examples/datacenter.ptg -o datacenter.svg -q 'maxflow(host[0], storage)'",
        "examples/fat_tree.ptg -D k=4 --expand -o fat_tree.pdf",
    )
    _add_input(draw)
    draw.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help="an .svg, .png or .pdf file; - is SVG on standard output",
    )
    draw.add_argument("-q", "--query", help="mark this query's cut or witness")
    views = draw.add_mutually_exclusive_group()
    for view, shows in (("expand", "every instance"), ("tree", "how the blocks nest")):
        views.add_argument(
            f"--{view}",
            dest="view",
            action="store_const",
            const=view,
            default="template",
            help=f"show {shows}",
        )
    _add_timeout(draw)
    _add_limit(draw, "nodes")

    fmt = command(
        "fmt", "lay programs out in the one standard way", "network.ptg", "--check examples/*.ptg"
    )
    fmt.add_argument("file", metavar="FILE", nargs="+", help="a .ptg file; - is standard input")
    fmt.add_argument(
        "--check", action="store_true", help="change nothing; fail if a file would change"
    )

    repl = command(
        "repl", "build a program and ask about it, line by line", "", "examples/datacenter.ptg"
    )
    _add_input(repl, "?")
    _add_timeout(repl)

    lsp = command("lsp", "serve an editor over standard input and output", "")
    lsp.add_argument("--stdio", action="store_true", help="changes nothing; some editors pass it")
    return parser


def _add_input(parser: _Parser, count: str | None = None) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs=count,
        help="a .ptg, model or flat graph file; - is standard input",
    )
    parser.add_argument(
        "-D",
        dest="define",
        action="append",
        default=[],
        type=_definition,
        metavar="NAME=EXPR",
        help="set a parameter; may be repeated",
    )
    flat = parser.add_argument_group("reading flat graphs")
    flat.add_argument(
        "--from",
        dest="format",
        choices=READERS,
        metavar="FORMAT",
        help=f"one of {', '.join(READERS)}",
    )
    direction = flat.add_mutually_exclusive_group()
    direction.add_argument(
        "--directed",
        action="store_const",
        const=True,
        help="where the file does not say (the default)",
    )
    direction.add_argument(
        "--undirected",
        dest="directed",
        action="store_const",
        const=False,
        help="where the file does not say",
    )
    weights = flat.add_mutually_exclusive_group()
    weights.add_argument(
        "--weight", metavar="ATTR", help="default: weight, capacity or a third column"
    )
    weights.add_argument("--unweighted", action="store_true", help="give every edge the weight 1")


def _add_timeout(parser: _Parser) -> None:
    parser.add_argument(
        "--timeout", type=_seconds, metavar="SECONDS", help="stop a search after this long"
    )


def _add_limit(parser: _Parser, what: str) -> None:
    parser.add_argument("--limit", type=_positive, metavar="N", help=f"allow up to N {what}")


def _examples(*lines: str) -> str:
    return "examples:\n" + "\n".join(f"  ptgl {line}" for line in lines)


def _listing(title: str, entries: dict[str, str]) -> str:
    return f"{title}:\n" + "".join(f"  {name:<18}{text}\n" for name, text in entries.items()) + "\n"


def _definition(text: str) -> tuple[str, str]:
    name, equals, expression = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"expected NAME=EXPR, such as racks=10, not {text!r}")
    return name.strip(), expression


def _positive(text: str) -> int:
    try:
        value = parse_decimal(text.replace("_", "").replace("10^", "1e", text.startswith("10^")))
    except Error:
        value = None
    if not isinstance(value, int) or value < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, not {text!r}")
    return value


def _whole(text: str) -> int:
    return 0 if text == "0" else _positive(text)


def _seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+(e-?[0-9]+)?", text):
        raise argparse.ArgumentTypeError(f"expected a number of seconds, not {text!r}")
    return float(text)


def _shard(text: str) -> tuple[int, int]:
    numbers = [_positive(part) for part in text.split("/")]
    if len(numbers) != 2 or numbers[0] > numbers[1]:
        raise argparse.ArgumentTypeError(f"expected K/N with K from 1 to N, not {text!r}")
    return numbers[0], numbers[1]
