"""`ptgl fmt`: lay programs out."""

from __future__ import annotations

from argparse import Namespace

from ptgl.diagnostics import Error, Source
from ptgl.files import decode
from ptgl.tools.commands.flags import Commands, add_command
from ptgl.tools.console import streams
from ptgl.tools.console.terminal import report


def declare(commands: Commands) -> None:
    parser = add_command(
        commands,
        "fmt",
        "lay programs out in the one standard way",
        "network.ptg",
        "--check examples/*.ptg",
    )
    parser.add_argument("file", metavar="FILE", nargs="+", help="a .ptg file; - is standard input")
    parser.add_argument(
        "--check", action="store_true", help="change nothing; fail if a file would change"
    )
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> int:
    from ptgl.api.formatting import format_source

    failed = False
    for path in options.file:
        try:
            data, name = streams.read(path)
            text, warnings = decode(data, name)
            report(warnings)
            laid_out = format_source(Source(name, text))
            formatted = laid_out.replace("\n", streams.line_end(text)).encode()
            if options.check and formatted != data:
                raise Error.of("format", "this file would change", hint="run `ptgl fmt`").at(name)
            if not options.check and (formatted != data or path == "-"):
                streams.write(path, [formatted])
        except Error as error:
            report(error.diagnostics)
            failed = True
    return int(failed)
