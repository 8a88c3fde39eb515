"""The answers that the editor shows in place. Another process works them out, so none can block."""

from __future__ import annotations

import asyncio
import json
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress

from ptgl.tools.lsp import worker
from ptgl.tools.lsp.worker import Hint

_WORKER_SECONDS = 120
_LONGEST_LINE = 2**26


class LiveAnswers:
    """The answers to one version of a file. Each is added to `found`, and passed to `on_news`."""

    def __init__(self, name: str, texts: Mapping[str, str], on_news: Callable[[Hint], None]):
        self.found: list[Hint] = []
        self._on_news = on_news
        self._rounds = 0
        self._round_over = asyncio.Event()
        self._task = asyncio.create_task(self._collect({"name": name, "texts": texts}))
        self._task.add_done_callback(lambda _: self._round_over.set())

    async def wait(self, rounds: int, patience: float = 0) -> None:
        """Wait for so many of the worker's rounds, and then at most `patience` seconds more."""
        while self._rounds < rounds and not self._task.done():
            self._round_over.clear()
            await self._round_over.wait()
        await asyncio.wait([self._task], timeout=patience)

    def cancel(self) -> None:
        self._task.cancel()

    async def _collect(self, request: dict[str, object]) -> None:
        pipe = asyncio.subprocess.PIPE
        process = await asyncio.create_subprocess_exec(
            sys.executable,
            "-P",
            "-m",
            worker.__name__,
            stdin=pipe,
            stdout=pipe,
            limit=_LONGEST_LINE,
        )
        assert process.stdin and process.stdout
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(_WORKER_SECONDS):
                    process.stdin.write(json.dumps(request).encode())
                    process.stdin.close()
                    async for line in process.stdout:
                        if fields := json.loads(line):
                            self.found.append(Hint(*fields))
                            self._on_news(self.found[-1])
                        else:
                            self._rounds += 1
                            self._round_over.set()
        finally:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
