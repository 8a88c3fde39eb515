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
from ptgl.api.sweeping.study import Study
from ptgl.diagnostics import Error
from ptgl.exact import Weight

Stretch = tuple[int, int, Weight | None, bool]
"""The arguments of `Study.run`."""

# `multiprocessing` would run the user's script again, or fork a process that has threads.
_WORKER = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from ptgl.api.sweeping.workers import serve
serve()
"""


class Workers(NamedTuple):
    submit: Callable[[Stretch], Callable[[], list[Row]]]
    """Starts a stretch, and gives the function that waits for its rows."""
    width: Callable[[], int]
    """How many stretches can run at once."""


def this_process(study: Study) -> Workers:
    return Workers(lambda stretch: partial(study.run, *stretch), lambda: 1)


@contextmanager
def processes(study: Study, count: int) -> Iterator[Workers]:
    """They are in a session of their own, so Ctrl-C reaches only this process, which ends them."""
    idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
    introduced: set[int] = set()

    def run(stretch: Stretch) -> list[Row]:
        process = idle.get()
        assert process.stdin and process.stdout
        try:
            for message in [stretch] if process.pid in introduced else [sys.path, study, stretch]:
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
        yield Workers(lambda stretch: threads.submit(run, stretch).result, lambda: count)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:  # Leaving the block closes the pipes and waits.
        pass


def serve() -> None:
    """A worker's life: it gets the study, and then answers stretches until its input ends."""
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    study: Study = pickle.load(requests)
    with suppress(EOFError):
        while True:
            stretch = pickle.load(requests)
            try:
                pickle.dump(study.run(*stretch), replies)
            except Exception as error:
                pickle.dump(error, replies)
            replies.flush()
