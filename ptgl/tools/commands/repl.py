"""`ptgl repl`: ask line by line."""

from __future__ import annotations

from argparse import Namespace

from ptgl.tools.commands.flags import Commands, add_command, add_timeout
from ptgl.tools.console.input_flags import add_input


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "repl",
        "build a program and ask about it, line by line",
        "",
        "examples/datacenter.ptg",
    )
    add_input(parser, "?")
    add_timeout(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    from ptgl.tools.repl import loop

    return loop.run(options)
