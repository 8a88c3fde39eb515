"""`ptgl lsp`: serve an editor."""

from __future__ import annotations

from argparse import Namespace

from ptgl import extras
from ptgl.tools.commands.flags import Commands, add_command


def declare(commands: Commands) -> None:
    parser = add_command(commands, "lsp", "serve an editor over standard input and output", "")
    parser.add_argument(
        "--stdio", action="store_true", help="changes nothing; some editors pass it"
    )
    parser.add_argument(
        "--clientProcessId", type=int, metavar="PID", help="end when this process, the editor, does"
    )
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    extras.require("pygls.lsp.server", "lsp", "the language server")
    from ptgl.tools.lsp.server import serve

    return serve(options.clientProcessId)
