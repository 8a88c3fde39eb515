"""Where a sweep's settings are tried: in this process, or in others on this machine."""

from __future__ import annotations

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from typing import NamedTuple

from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.study import Batch, Study
from ptgl.diagnostics import Error

# `multiprocessing` would run the user's script again, or fork a process that has threads.
_WORKER = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from ptgl.api.sweeping.workers import serve
serve()
"""


class Workers(NamedTuple):
    """This process, some others or a cluster, as the scheduler sees them."""

    submit: Callable[[Batch], Callable[[], list[Row]]]
    """Starts a batch, and gives the function that waits for its rows."""
    width: Callable[[], int]
    """How many batches can run at once."""


def this_process(study: Study) -> Workers:
    return Workers(lambda batch: partial(study.run, batch), lambda: 1)


@contextmanager
def processes(study: Study, count: int) -> Iterator[Workers]:
    """Start some worker processes, each with a thread here that waits for it.

    They are in a session of their own, so Ctrl-C reaches only this process, which ends them.
    """
    idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
    introduced: set[int] = set()

    def run(batch: Batch) -> list[Row]:
        process = idle.get()
        assert process.stdin and process.stdout
        try:
            introduction = [] if process.pid in introduced else [sys.path, study]
            for message in (*introduction, batch):
                pickle.dump(message, process.stdin)
            process.stdin.flush()
            introduced.add(process.pid)
            rows: list[Row] | Exception = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            hint = "it may have run out of memory: try fewer with --jobs"
            raise Error.of("io", "a process of the sweep has died", hint=hint) from error
        finally:
            idle.put(process)
        if isinstance(rows, Exception):
            raise rows
        return rows

    with ExitStack() as stack:
        threads = ThreadPoolExecutor(count)
        stack.callback(threads.shutdown, cancel_futures=True)
        for _ in range(count):
            pipe, command = subprocess.PIPE, [sys.executable, "-P", "-c", _WORKER]
            process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, start_new_session=True
            )
            stack.callback(_end, process)
            idle.put(process)
        yield Workers(lambda batch: threads.submit(run, batch).result, lambda: count)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:  # Leaving the block closes the pipes and waits.
        pass


def serve() -> None:
    """A worker's life: it gets the study, and then answers batches until its input ends."""
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    study: Study = pickle.load(requests)
    with suppress(EOFError):
        while True:
            batch = pickle.load(requests)
            try:
                pickle.dump(study.run(batch), replies)
            except Exception as error:
                pickle.dump(error, replies)
            replies.flush()
