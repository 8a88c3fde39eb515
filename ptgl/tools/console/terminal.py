"""What goes to standard error: diagnostics and progress."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from ptgl.diagnostics import Diagnostic
from ptgl.progress import Monitor

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.4
_REFRESH_SECONDS = 0.1
_BAR_STEPS = 1000


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def report(diagnostics: Iterable[Diagnostic]) -> None:
    colour = wants_colour(sys.stderr)
    sys.stdout.flush()
    for diagnostic in diagnostics:
        print(diagnostic.render(colour), file=sys.stderr)


@contextmanager
def watching(timeout: float | None = None, show: bool = True) -> Iterator[Monitor]:
    """An active monitor. On a terminal it draws a bar, once the work has taken a while."""
    bar = _Bar()
    try:
        monitor = Monitor(timeout, bar.update if show and sys.stderr.isatty() else None)
        with monitor.active():
            yield monitor
    finally:
        bar.close()


class _Bar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        self._progress: Progress | None = None
        self._task = ""

    def update(self, task: str, done: int, total: int | None) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _REFRESH_SECONDS
        progress = self._progress or self._open()
        if task != self._task:
            for old in progress.task_ids:
                progress.remove_task(old)
            progress.add_task(task, total=None, note="")
            self._task = task
        progress.update(
            progress.task_ids[0],
            total=_BAR_STEPS if total else None,
            completed=done * _BAR_STEPS // total if total else 0,
            note=f"{done * 100 // total}%" if total else f"{done:,} steps" * (done > 0),
        )

    def _open(self) -> Progress:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TimeElapsedColumn

        self._progress = Progress(
            "{task.description}",
            BarColumn(),
            "{task.fields[note]}",
            TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._progress.start()
        return self._progress

    def close(self) -> None:
        if self._progress:
            self._progress.stop()
