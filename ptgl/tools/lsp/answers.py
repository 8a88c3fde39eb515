"""The answers shown as inlay hints. Another process works them out, so none can block."""

from __future__ import annotations

import asyncio
import json
import signal
import sys
from contextlib import suppress

from ptgl.api.compiling import compile_source
from ptgl.diagnostics import Error, Source
from ptgl.progress import Monitor
from ptgl.queries.binding import answer

_QUERY_SECONDS = 1
_FILE_SECONDS = 10
_LONGEST = 80


async def cheap_answers(text: str) -> dict[int, str]:
    """The answers that come quickly, by the position of their query. Cancelling ends the work."""
    pipe, found = asyncio.subprocess.PIPE, {}
    worker = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", __name__, stdin=pipe, stdout=pipe
    )
    assert worker.stdin and worker.stdout
    try:
        with suppress(TimeoutError):
            async with asyncio.timeout(_FILE_SECONDS):
                worker.stdin.write(text.encode(errors="replace"))
                worker.stdin.close()
                async for line in worker.stdout:
                    number, headline = json.loads(line)
                    found[number] = headline
    finally:
        with suppress(ProcessLookupError):
            worker.kill()
        await worker.wait()
    return found


def _work() -> None:
    program = compile_source(Source("", sys.stdin.buffer.read().decode())).program
    has_alarm = hasattr(signal, "SIGALRM")  # Without one, only searches stop by themselves.
    if has_alarm:
        signal.signal(signal.SIGALRM, signal.default_int_handler)
    for number, query in enumerate(program.queries):
        with suppress(Error, KeyboardInterrupt):
            if has_alarm:
                signal.alarm(_QUERY_SECONDS)
            headline = answer(program, query, Monitor(_QUERY_SECONDS)).headline()
            shown = headline if len(headline) <= _LONGEST else f"{headline[: _LONGEST - 3]}..."
            print(json.dumps([number, shown]), flush=True)


if __name__ == "__main__":
    _work()
