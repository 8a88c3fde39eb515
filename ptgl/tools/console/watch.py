"""Doing something again whenever a file, or one that it imports, is saved."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from contextlib import suppress

from ptgl.api.loading.imports import Reader
from ptgl.diagnostics import Error, printable
from ptgl.exact import counted
from ptgl.tools.console.terminal import report, wants_colour
from ptgl.tools.editing.imports import Readings

_POLL_SECONDS = 0.1


def on_each_save(path: str, action: Callable[[Reader], object]) -> None:
    """Until Ctrl-C. The action reads its imports with the function that it is given."""
    if path == "-":
        raise Error.of("usage", "--watch needs a file, not standard input")
    with suppress(KeyboardInterrupt):
        while True:
            readings = Readings()
            readings.note(path)
            if wants_colour(sys.stdout):
                print("\x1b[2J\x1b[H", end="", flush=True)
            try:
                action(readings.read)
            except Error as error:
                report(error.diagnostics)
            imports = len(readings.seen) - 1
            watched = printable(path) + (f" and {counted(imports, 'import')}" if imports else "")
            notice = f"{time.strftime('%X')} watching {watched}; Ctrl-C stops"
            print(notice, file=sys.stderr, flush=True)
            _wait_for_a_save(readings, path)


def _wait_for_a_save(readings: Readings, path: str) -> None:
    """It polls by name, since many editors save by replacing the file.

    Saving is over once the program is there and two polls in a row see the same.
    """
    latest = previous = readings.seen
    while latest == readings.seen or latest[path] is None or latest != previous:
        time.sleep(_POLL_SECONDS)
        latest, previous = readings.now(), latest
