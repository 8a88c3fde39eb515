"""The `ptgl` command: it picks the subcommand, and turns every failure into a message."""

from __future__ import annotations

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from ptgl.diagnostics import Diagnostic, Error
from ptgl.tools.console.terminal import report


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 0 for success, 1 for an error in the input or an interruption, 2 for misuse."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # NumPy loads sooner if it starts no threads for multiplying matrices.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with suppress(ValueError):  # Being told to stop should clean up as Ctrl-C does.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = _run(argv)
        if not sys.stdout.closed:  # The language server closes it.
            sys.stdout.flush()
    except BrokenPipeError:  # The reader has all that it wants.
        _discard_output()
        return 0
    except OSError as error:
        _discard_output()
        report([Diagnostic("io", f"cannot write the output: {error.strerror or error}")])
        return 1
    return status


def _run(argv: Sequence[str] | None) -> int:
    # A command ends soon and makes next to no cyclic garbage, so none is sought, even on exit.
    gc.disable()
    try:
        # Most of the start-up time is spent here, where Ctrl-C is already caught.
        from ptgl.tools.commands.parser import build_parser

        parser = build_parser()
        options = parser.parse_args(argv)
        if not options.command:
            parser.print_help()
            return 0
        if options.command in ("repl", "lsp") or getattr(options, "watch", False):
            gc.enable()
        else:
            atexit.register(gc.freeze)
        return int(options.execute(options))
    except Error as error:
        report(error.diagnostics)
        return 2 if error.diagnostics[0].code == "usage" else 1
    except KeyboardInterrupt:
        report([Diagnostic("interrupted", "stopped before the work was done")])
    except MemoryError:
        report([Diagnostic("limit", "out of memory", hint="set smaller parameters with -D")])
    except OSError:
        raise
    except Exception as error:
        message = f"ptgl failed: {type(error).__name__}: {error}"
        report([Diagnostic("internal", message, hint="this is a fault in ptgl; please report it")])
    return 1


def _discard_output() -> None:
    """Python flushes standard output once more as it exits, and would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
