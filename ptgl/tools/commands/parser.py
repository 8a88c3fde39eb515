"""The parser of the command line."""

from __future__ import annotations

from argparse import ArgumentParser, RawDescriptionHelpFormatter

from ptgl import __version__
from ptgl.tools.commands import (
    audit,
    check,
    compare,
    compile,
    discover,
    draw,
    fmt,
    lsp,
    repl,
    run,
    sweep,
)
from ptgl.tools.commands.flags import examples


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="ptgl",
        description="Exact answers about graphs that are described by nested repetition.",
        epilog=examples(
            "run examples/datacenter.ptg",
            "run examples/datacenter.ptg -D racks=10^6 -q 'maxflow(host, storage)'",
            "run examples/training_step.ptg -q 'time(llm)'",
            "audit examples/miscabled.csv",
            "compile examples/datacenter.ptg -o datacenter.graphml",
            "run --help",
        ),
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"ptgl {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for command in (run, sweep, compare, audit, compile, draw, discover, check, fmt, repl, lsp):
        command.declare(commands)
    return parser
