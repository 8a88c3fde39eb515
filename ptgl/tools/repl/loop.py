"""Reading the REPL's entries, from a terminal or from a pipe."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable

from ptgl.api.arguments import as_overrides
from ptgl.diagnostics import Error
from ptgl.tools.console import streams
from ptgl.tools.repl.entries import split_lines, split_typed
from ptgl.tools.repl.session import Session


def run(options: Namespace) -> int:
    """Run the REPL, and return the exit status. From a pipe, that is 1 if any entry failed."""
    session = Session(options)
    if options.file not in (None, "-"):
        session.open(options.file, as_overrides(dict(options.define), "-D"))
    elif options.define:
        raise Error.of("usage", "-D sets a parameter of FILE, and there is no FILE")
    interactive = sys.stdin.isatty() and sys.stdout.isatty()
    if interactive:
        from ptgl.tools.repl.prompt import typed_entries

        typed = typed_entries(session.workspace)
        entries: Iterable[str] = (entry for text in typed for entry in split_typed(text))
    else:
        entries = split_lines(streams.input_lines())
    for entry in entries:
        session.enter(entry)
        sys.stdout.flush()
        if session.finished:
            break
    return int(session.failed and not interactive)
