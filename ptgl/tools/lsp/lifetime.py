"""How long the server lives: until `exit`, the end of its input, a signal or its editor's end.

pygls' own `start_io` reads in a thread that Python waits for when it exits. That server outlives
SIGTERM for as long as its input is open, and it drops the exit status. So the messages are read
here, and no work is done in a thread that has to be waited for.
"""

from __future__ import annotations

import asyncio
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

from pygls.io_ import StdoutWriter, run_async
from pygls.lsp.server import LanguageServer

_Value = TypeVar("_Value")
_EDITOR_POLL_SECONDS = 1


def run(server: LanguageServer, editor: int | None) -> int:
    """Serve, and return the exit status. `editor` is the process id of the client."""
    try:
        return asyncio.run(_serve(server, editor))
    except SystemExit as exit:  # pygls' answer to `exit`: 0 after `shutdown`, and else 1.
        return int(exit.code or 0)
    except KeyboardInterrupt:
        return 1


def in_background(work: Callable[[], _Value]) -> asyncio.Future[_Value]:
    """As `asyncio.to_thread`, but the server can end while the work goes on."""
    outcome: Future[_Value] = Future()
    outcome.set_running_or_notify_cancel()

    def finish() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=finish, daemon=True).start()
    return asyncio.wrap_future(outcome)


async def _serve(server: LanguageServer, editor: int | None) -> int:
    reader, loop = asyncio.StreamReader(), asyncio.get_running_loop()

    def pump() -> None:
        # Unbuffered: a thread that holds the lock of `sys.stdin` would abort Python's exit.
        with suppress(RuntimeError):  # The loop has closed.
            with suppress(OSError):
                while data := os.read(sys.stdin.fileno(), 2**16):
                    loop.call_soon_threadsafe(reader.feed_data, data)
            loop.call_soon_threadsafe(reader.feed_eof)

    threading.Thread(target=pump, daemon=True).start()
    server.protocol.set_writer(StdoutWriter(sys.stdout.buffer))
    orphaned = asyncio.create_task(_wait_for_exit(lambda: editor or server.process_id))
    serving = asyncio.current_task()
    assert serving
    orphaned.add_done_callback(lambda done: done.cancelled() or serving.cancel())
    try:
        with suppress(asyncio.IncompleteReadError):  # The input ended inside a message.
            await run_async(
                threading.Event(), reader, server.protocol, None, server.report_server_error
            )
    except asyncio.CancelledError:
        return 1
    return 0


async def _wait_for_exit(editor: Callable[[], int | None]) -> None:
    """Wait until a process is gone. One that was never seen may be outside this container."""
    seen = False
    while (alive := _is_alive(editor())) or not seen:
        seen = alive
        await asyncio.sleep(_EDITOR_POLL_SECONDS)


def _is_alive(process: int | None) -> bool:
    if not process or process < 0 or os.name != "posix":  # On Windows signal 0 is Ctrl-C.
        return False
    try:
        os.kill(process, 0)
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:
        pass
    return True
