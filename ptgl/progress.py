"""How long work reports its progress and learns that its time is up, without any I/O."""

from __future__ import annotations

import time
from collections.abc import Callable

from ptgl.diagnostics import Undecided

Listener = Callable[[str, int, int | None], None]
"""Takes what is being done, how much of it is done, and how much there is, if that is known."""


class Monitor:
    """Work calls `report` now and then; it raises `Undecided` once `timeout` seconds are over."""

    def __init__(self, timeout: float | None = None, listener: Listener | None = None) -> None:
        self._timeout = timeout
        self._started = time.monotonic()
        self._listener = listener
        self._steps = 0

    @property
    def is_watched(self) -> bool:
        return self._listener is not None

    def step(self, task: str) -> None:
        """Count one small step of work whose end is not in sight."""
        self._steps += 1
        if self._steps % 64 == 1:
            self.report(task, self._steps)

    def report(self, task: str, done: int, total: int | None = None) -> None:
        if self._timeout is not None and time.monotonic() - self._started > self._timeout:
            message = f"undecided: stopped after {self._timeout:g} seconds"
            raise Undecided.of("undecided", message, hint="allow more time with --timeout")
        if self._listener:
            self._listener(task, done, total)
