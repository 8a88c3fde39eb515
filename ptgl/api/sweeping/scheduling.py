"""The rows of a sweep in their order, wherever they are computed.

Settings are dealt out in stretches, a few for each worker, and collected in the order in which they
were dealt. A stretch is sized to take a fraction of a second: long enough to be worth sending, and
short enough for the progress bar, for Ctrl-C, and for the best value so far to reach the workers.
"""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from ptgl import progress
from ptgl.api.sweeping import workers
from ptgl.api.sweeping.cluster import cluster
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.study import Study
from ptgl.diagnostics import Diagnostic
from ptgl.exact import Weight

_STRETCH_SECONDS = 0.1
_WORTH_PROCESSES = 0.5  # Starting them takes about as long as this much work.
_AHEAD = 3  # Stretches for each worker, so that none waits while the oldest is finished.


class Venue(NamedTuple):
    """Where to run: on the Dask `scheduler`, or else in `jobs` processes, by default one a core."""

    jobs: int | None
    scheduler: str | None
    warn: Callable[[Diagnostic], None]
    """Tells the user of something that holds the sweep up."""


def sweep(study: Study, venue: Venue, skips: bool) -> Generator[Row, None, None]:
    """With `skips`, the settings that cannot beat an earlier one at the goal have no row."""
    dealer = _Dealer(study, skips)
    if venue.jobs is None and not venue.scheduler:  # A short sweep is over before others start.
        yield from dealer.rows(workers.this_process(study), dealer.is_worth_sharing)
    if dealer.dealt < study.settings.size:
        with _workers(study, venue) as started:
            yield from dealer.rows(started, lambda: False)


def _workers(study: Study, venue: Venue) -> AbstractContextManager[workers.Workers]:
    if venue.scheduler:
        return cluster(study, venue.scheduler, venue.warn)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(venue.jobs or cores or 1, study.settings.size)
    if study.timeout is not None:  # Processes that share a core would use up each other's time.
        count = min(count, cores or 1)
    return (
        workers.processes(study, count) if count > 1 else nullcontext(workers.this_process(study))
    )


class _Dealer:
    def __init__(self, study: Study, skips: bool) -> None:
        self._study, self._skips = study, skips
        self._best: Weight | None = None
        self._started = time.monotonic()
        self.dealt = 0

    def is_worth_sharing(self) -> bool:
        """Whether the settings so far promise a long sweep. The first one also pays for imports."""
        spent, left = time.monotonic() - self._started, self._study.settings.size - self.dealt
        return spent > _WORTH_PROCESSES / 4 and spent * left > _WORTH_PROCESSES * self.dealt

    def rows(self, team: workers.Workers, should_stop: Callable[[], bool]) -> Iterator[Row]:
        size, goal, length = self._study.settings.size, self._study.goal, 1
        running: deque[tuple[int, float, Callable[[], list[Row]]]] = deque()
        while True:
            width = team.width()
            window = _AHEAD * width if width > 1 else 1
            while len(running) < window and self.dealt < size and not should_stop():
                # Towards the end the stretches get shorter, so that all workers finish together.
                stop = self.dealt + min(
                    length, (size - self.dealt) // window + 1, size - self.dealt
                )
                wait = team.submit((self.dealt, stop, self._best, self._skips))
                running.append((stop, time.monotonic(), wait))
                self.dealt = stop
            if not running:
                return
            stop, submitted, wait = running.popleft()
            for row in wait():
                if self._skips and goal:
                    self._best = goal.best_after(row, self._best)
                yield row
            progress.report("sweeping", stop, size)
            is_quick = (time.monotonic() - submitted) * width < _STRETCH_SECONDS * window
            length = length + 1 + length // 2 if is_quick else max(1, length * 2 // 3)
