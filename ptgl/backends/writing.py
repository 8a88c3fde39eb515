"""What every format is made of, what it is asked, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from ptgl import limits
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic
from ptgl.exact import show
from ptgl.model.selection import Instance, Selection
from ptgl.progress import Monitor

ExportOption = Literal["shard", "hosts", "plain_ids"]

_BYTES_BETWEEN_REPORTS = 2**20

Output = tuple[list[Diagnostic], Iterator[bytes]]
"""Warnings about what is left out or changed, and the file in pieces of bounded size."""


class Format(NamedTuple):
    """A format of `ptgl compile`. No other code tests its name."""

    name: str
    summary: str
    write: Callable[[ExportRequest], Output]
    """It raises any refusal before it returns, so that none comes halfway through a file."""
    endings: tuple[str, ...] = ()
    options: tuple[ExportOption, ...] = ()
    """Those that `write` honours. The others are refused before it is called."""
    workbook: Format | None = None
    """What is written instead to a file with one of that format's endings."""


class ExportRequest(NamedTuple):
    program: Program
    format: Format
    shard: tuple[int, int]
    """Which part to write, from 1, and of how many."""
    limit: int
    monitor: Monitor
    plain_ids: bool
    hosts: Selection | None
    """Boxes of the split template, if the user has named the hosts."""
    terminals: Callable[[], Sequence[Instance]]
    """Gives the source and the sink of the program's own flow, or nothing."""

    def require_few(self, what: str, count: int) -> None:
        """Refuse to write more nodes or edges than the limit allows."""
        if count > self.limit:
            hint = f"there are {show(count)}; raise --limit, split with --shard, or use -D"
            raise limits.exceeded(f"{what} to write", self.limit, hint)

    def with_progress(self, chunks: Iterable[bytes], lines: int) -> Iterator[bytes]:
        """The chunks of the shard, reported to the monitor. The whole file has about `lines`."""
        total, done, unreported = lines // self.shard[1] + 1, 0, 0
        for chunk in chunks:
            yield chunk
            unreported += len(chunk)
            if self.monitor.is_watched:
                done += chunk.count(b"\n")
            if unreported > _BYTES_BETWEEN_REPORTS:
                self.monitor.report("writing", min(done, total), total)
                unreported = 0
