"""Doing something again whenever a file is saved."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ptgl.diagnostics import Error
from ptgl.tools.terminal import report, wants_colour

_POLL_SECONDS = 0.1


def watch(path: str, action: Callable[[], object]) -> None:
    """Until Ctrl-C. It polls by name, since many editors save by replacing the file."""
    if path == "-":
        raise Error.of("usage", "--watch needs a file, not standard input")
    with suppress(KeyboardInterrupt):
        while True:
            seen = _state(path)
            if wants_colour(sys.stdout):
                print("\x1b[2J\x1b[H", end="", flush=True)
            try:
                action()
            except Error as error:
                report(error.diagnostics)
            print(
                f"{time.strftime('%X')} watching {path}; Ctrl-C stops", file=sys.stderr, flush=True
            )
            latest, previous = seen, seen
            while latest in (seen, None) or latest != previous:  # Wait until the saving is over.
                time.sleep(_POLL_SECONDS)
                latest, previous = _state(path), latest


def _state(path: str) -> tuple[int, int, int] | None:
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
