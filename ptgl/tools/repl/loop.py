"""Reading the REPL's entries, from a terminal or from a pipe."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterator

from ptgl.api.compiling import as_overrides
from ptgl.diagnostics import Error, Source
from ptgl.files import decode
from ptgl.syntax.scanner import scan
from ptgl.tools.repl.session import Session, is_complete


def run(options: Namespace) -> int:
    """From a pipe, the status tells whether any entry failed."""
    session = Session(options)
    if options.file not in (None, "-"):
        session.open(options.file, as_overrides(dict(options.define), "-D"))
    elif options.define:
        raise Error.of("usage", "-D sets a parameter of FILE, and there is no FILE")
    interactive = sys.stdin.isatty() and sys.stdout.isatty()
    if interactive:
        from ptgl.tools.repl.prompt import typed_entries

    for entry in typed_entries(session.workspace) if interactive else _piped_entries():
        session.enter(entry)
        sys.stdout.flush()
        if session.finished:
            break
    return int(session.failed and not interactive)


def _piped_entries() -> Iterator[str]:
    entry = ""
    for line in sys.stdin.buffer:
        entry += decode(line, "<stdin>")[0].rstrip("\r\n")
        if is_complete(entry) and not _awaits_bracket(entry):
            yield entry
            entry = ""
        else:
            entry += "\n"
    if entry:
        yield entry


def _awaits_bracket(entry: str) -> bool:
    """In a file, a block's `<` may stand on the line after its header."""
    kinds = [
        token.kind for token in scan(Source("", entry)) if token.kind not in ("COMMENT", "_END")
    ]
    return kinds[0] in ("REPEAT", "PATTERN") and not {"LESS", "ARROW", "DASHES", "COLON"} & set(
        kinds
    )
