"""A sweep's settings on a Dask cluster.

Each task carries the whole study, so Dask can run it again elsewhere if its worker is lost. Tasks
and results are plain bytes around a function that travels by value, so the scheduler needs no
ptgl, and a worker with another ptgl can say so before it unpickles anything.
"""

from __future__ import annotations

import hashlib
import logging
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ptgl import extras, progress
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.study import Batch, Study
from ptgl.api.sweeping.workers import Workers
from ptgl.diagnostics import Diagnostic, Error

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.5
_WORKERLESS_SECONDS = 60
"""A cluster that grows on demand has no workers at first, so they are waited for this long."""

# Threads share Python's lock, so settings that ran side by side would use up each other's time.
_ONE_AT_A_TIME = threading.Lock()


@contextmanager
def cluster(study: Study, address: str, warn: Callable[[Diagnostic], None]) -> Iterator[Workers]:
    distributed = extras.require("distributed", "dask", "a sweep on a cluster")
    with _without_logs():
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            hint = "give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
            message = f"cannot reach a Dask scheduler at {address}: {error}"
            raise Error.of("io", message, hint=hint) from error
        try:
            connection = _Connection(client, address, pickle.dumps(study), warn)
            yield Workers(connection.submit, lambda: max(1, connection.workers()))
        finally:
            with suppress(OSError):  # The scheduler may be gone.
                client.close(timeout=_POLL_SECONDS * 4)


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs a page of tracebacks for a lost scheduler, of which the sweep's error tells.

    Its client goes on trying to reconnect in the background, so in that case they stay off.
    """
    # Dask gives `distributed.client` a level of its own, so it does not follow its parent.
    names = ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio")
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    except _SchedulerLost:
        levels = {logger: level for logger, level in levels.items() if logger.name == "asyncio"}
        raise
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


class _SchedulerLost(Error):
    """The scheduler was reached, and has since stopped answering."""


class _Connection:
    def __init__(
        self, client: Any, address: str, study: bytes, warn: Callable[[Diagnostic], None]
    ) -> None:
        self._client, self._address, self._study, self._warn = client, address, study, warn
        self._workerless_since: float | None = None

    def workers(self) -> int:
        with self._reaching():
            return len(self._client.nthreads())

    def submit(self, batch: Batch) -> Callable[[], list[Row]]:
        def task(source: str, study: bytes, batch: bytes) -> bytes | None:
            try:
                from ptgl.api.sweeping.cluster import run_batch, source_digest
            except ImportError:
                return None
            return run_batch(study, batch) if source_digest() == source else None

        with self._reaching():
            packed = source_digest(), self._study, pickle.dumps(batch)
            future = self._client.submit(task, *packed, pure=False)
        return lambda: self._rows(future)

    def _rows(self, future: Any) -> list[Row]:
        while True:
            with self._reaching(), suppress(TimeoutError):
                packed = future.result(timeout=_POLL_SECONDS)
                break
            self._require_workers()
        if packed is None:
            hint = "install the same ptgl on every worker, and restart them"
            raise Error.of("io", "a worker has another version of ptgl, or none", hint=hint)
        rows: list[Row] = pickle.loads(packed)
        return rows

    def _require_workers(self) -> None:
        if self.workers():
            self._workerless_since = None
            return
        progress.report("waiting for a worker", 0)
        message = f"the Dask cluster at {self._address} has no workers"
        hint = f"start some with `dask worker {self._address} --nworkers auto --nthreads 1`"
        if self._workerless_since is None:
            self._workerless_since = time.monotonic()
            waiting = f"{message}; waiting up to {_WORKERLESS_SECONDS} seconds for one"
            self._warn(Diagnostic("io", waiting, hint=hint, severity="warning"))
        elif time.monotonic() - self._workerless_since > _WORKERLESS_SECONDS:
            raise Error.of("io", message, hint=hint)

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        """Dask raises errors of many kinds, and its state tells a lost scheduler from the rest."""
        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                message = f"the Dask scheduler at {self._address} no longer answers"
                hint = "start it again, and then the sweep"
                raise _SchedulerLost.of("io", message, hint=hint) from error
            hint = "the workers' logs may say why; one that runs out of memory is restarted"
            message = f"the cluster could not try some settings: {error!r}"
            raise Error.of("io", message, hint=hint) from error


@cache
def source_digest() -> str:
    """A hash of this ptgl's code and library. Two checkouts can differ under one version number."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    files = (path for path in root.rglob("*") if path.suffix in (".py", ".ptg"))
    for path in sorted(files, key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def run_batch(study: bytes, batch: bytes) -> bytes:
    """What a worker does for a task."""
    with _ONE_AT_A_TIME:
        return pickle.dumps(_unpacked(study).run(pickle.loads(batch)))


@lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> Study:
    study: Study = pickle.loads(packed)
    return study
