"""The rows of a sweep in their order, wherever they are computed.

Settings are sent out in batches, a few for each worker, and collected in the order in which they
were sent. A batch is sized to take a fraction of a second: long enough to be worth sending, and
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
from ptgl.api.sweeping.cluster import cluster
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.study import Batch, Study
from ptgl.api.sweeping.workers import Workers, processes, this_process
from ptgl.diagnostics import Diagnostic
from ptgl.exact import Weight

_BATCH_SECONDS = 0.1
_WORTH_PROCESSES = 0.5  # Starting them takes about as long as this much work.
_AHEAD = 3  # Batches for each worker, so that none waits while the oldest is finished.


class WorkerOptions(NamedTuple):
    """Where to run: on the Dask `scheduler`, or else in `jobs` processes, by default one a core."""

    jobs: int | None
    scheduler: str | None
    warn: Callable[[Diagnostic], None]
    """Tells the user of something that holds the sweep up."""


def sweep(study: Study, options: WorkerOptions) -> Generator[Row, None, None]:
    """By default it starts in this process, since a short sweep is over before others start."""
    scheduler = _Scheduler(study)
    if options.jobs is None and not options.scheduler:
        yield from scheduler.rows(this_process(study), until=scheduler.is_worth_sharing)
    if scheduler.settings_left:
        with _workers(study, options) as workers:
            yield from scheduler.rows(workers, until=lambda: False)


def _workers(study: Study, options: WorkerOptions) -> AbstractContextManager[Workers]:
    if options.scheduler:
        return cluster(study, options.scheduler, options.warn)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(options.jobs or cores or 1, study.settings.size)
    if study.timeout is not None:  # Processes that share a core would use up each other's time.
        count = min(count, cores or 1)
    return processes(study, count) if count > 1 else nullcontext(this_process(study))


class _Submitted(NamedTuple):
    batch: Batch
    time: float
    wait: Callable[[], list[Row]]


class _Scheduler:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._started = time.monotonic()
        self._next = 0
        """The number of the first setting that is in no batch yet."""
        self._best: Weight | None = None

    @property
    def settings_left(self) -> int:
        return self._study.settings.size - self._next

    def is_worth_sharing(self) -> bool:
        """Whether the settings so far promise a long sweep. The first one also pays for imports."""
        spent = time.monotonic() - self._started
        is_telling = spent > _WORTH_PROCESSES / 4
        return is_telling and spent * self.settings_left > _WORTH_PROCESSES * self._next

    def rows(self, workers: Workers, until: Callable[[], bool]) -> Iterator[Row]:
        """Submit batches until told to stop, and yield their rows."""
        running: deque[_Submitted] = deque()
        length = 1
        while True:
            width = workers.width()
            window = _AHEAD * width if width > 1 else 1
            while len(running) < window and self.settings_left and not until():
                # Towards the end the batches get shorter, so that all workers finish together.
                batch = self._take(min(length, self.settings_left // window + 1))
                running.append(_Submitted(batch, time.monotonic(), workers.submit(batch)))
            if not running:
                return
            oldest = running.popleft()
            for row in oldest.wait():
                self._best = self._study.best_after(row, self._best)
                yield row
            progress.report("sweeping", oldest.batch.stop, self._study.settings.size)
            seconds_each = (time.monotonic() - oldest.time) * width / window
            is_quick = seconds_each < _BATCH_SECONDS
            length = length + 1 + length // 2 if is_quick else max(1, length * 2 // 3)

    def _take(self, most: int) -> Batch:
        batch = Batch(self._next, self._next + min(most, self.settings_left), self._best)
        self._next = batch.stop
        return batch
