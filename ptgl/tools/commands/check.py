"""`ptgl check`: report a file's errors."""

from __future__ import annotations

import json
from argparse import Namespace

from ptgl.diagnostics import Error
from ptgl.tools.commands.flags import Commands, add_command, add_timeout
from ptgl.tools.console import streams
from ptgl.tools.console.input_flags import add_input
from ptgl.tools.console.terminal import report


def declare(commands: Commands) -> None:
    parser = add_command(
        commands, "check", "report a file's errors", "examples/*.ptg", "network.ptg --json"
    )
    add_input(parser, "+")
    parser.add_argument("--json", action="store_true", help="print one JSON object per diagnostic")
    add_timeout(parser, "each file")
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    failed = False
    for path in options.file:
        try:
            diagnostics = streams.load(path, options).diagnostics
        except Error as error:
            diagnostics = error.diagnostics
        failed |= any(diagnostic.severity == "error" for diagnostic in diagnostics)
        for diagnostic in diagnostics:
            if options.json and diagnostic.severity != "note":
                print(json.dumps(diagnostic.to_json()))
            else:
                report([diagnostic])
    return int(failed)
