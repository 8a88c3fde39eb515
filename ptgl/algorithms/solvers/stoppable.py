"""Running a library's solver so that a timeout or Ctrl-C can stop it.

OR-Tools holds Python's lock while it solves, and has no callback. So the call is made in a forked
child, which has its input already and pipes the result back, while the parent watches the clock.
"""

from __future__ import annotations

import os
import pickle
import select
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TypeVar, cast

from ptgl import progress

_Result = TypeVar("_Result")
_POLL_MILLISECONDS = 50


def run(work: Callable[[], _Result]) -> _Result:
    """The result of some work. Where no process can be forked, it runs here, to its end."""
    reader, writer = os.pipe()
    child = _fork()
    if child == 0:
        os.close(reader)
        _serve(work, writer)
    os.close(writer)
    try:
        if child is None:
            return work()
        message = _read_all(reader)
    except BaseException:
        if child:
            os.kill(child, signal.SIGKILL)
        raise
    finally:
        os.close(reader)
        if child:
            with suppress(ChildProcessError):  # The host program may reap children itself.
                os.waitpid(child, 0)
    try:
        result, error = pickle.loads(message)
    except (EOFError, pickle.UnpicklingError):  # The system kills a process for lack of memory.
        raise MemoryError("the solver's process was killed") from None
    if error:
        raise error
    return cast(_Result, result)


def _fork() -> int | None:
    with suppress(AttributeError, OSError), warnings.catch_warnings():
        # Python warns of forking beside threads, but the child takes none of their locks.
        warnings.simplefilter("ignore")
        return os.fork()
    return None


def _serve(work: Callable[[], object], writer: int) -> NoReturn:
    try:
        outcome: tuple[object, BaseException | None]
        try:
            outcome = work(), None
        except BaseException as error:
            outcome = None, error
        with os.fdopen(writer, "wb") as pipe:
            pickle.dump(outcome, pipe, pickle.HIGHEST_PROTOCOL)
    finally:
        os._exit(0)  # The parent's buffers and exit handlers are not the child's to run.


def _read_all(reader: int) -> bytes:
    waiting, parts = select.poll(), []
    waiting.register(reader, select.POLLIN)
    while True:
        progress.step()
        progress.check()
        if waiting.poll(_POLL_MILLISECONDS):
            parts.append(os.read(reader, 1 << 20))
            if not parts[-1]:
                return b"".join(parts)
