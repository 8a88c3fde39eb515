"""Timing, checking and printing."""

from __future__ import annotations

import gc
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parent.parent
PTGL = [str(Path(sys.executable).with_name("ptgl"))]
PYTHON = [sys.executable, "-c"]

# A small process runs the command, since a child's peak memory starts at that of its parent.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Timing(NamedTuple):
    seconds: float
    value: Any


class Row(NamedTuple):
    work: str
    peer: str
    ours: Timing
    theirs: Timing
    allowed: float
    """How many times the peer's time ptgl may take before a warning says that it has slowed."""

    def ratio(self) -> str:
        ratio = self.ours.seconds / self.theirs.seconds
        return (
            f"{two_digits(ratio)}x the time" if ratio >= 1 else f"{two_digits(1 / ratio)}x faster"
        )


def warn_too_slow(work: str, allowed: float) -> None:
    print(f"too slow: {work} may take {two_digits(allowed)}x its peer's time", file=sys.stderr)


def best(
    action: Callable[[Any], Any], setup: Callable[[], Any] = lambda: None, runs: int = 5
) -> Timing:
    """The fastest of some runs, each on a fresh result of `setup`, which is not timed."""
    timings = []
    for _ in range(runs):
        subject = setup()
        gc.collect()
        started = time.perf_counter()
        value = action(subject)
        timings.append(Timing(time.perf_counter() - started, value))
    return min(timings, key=lambda timing: timing.seconds)


def process(*command: object, runs: int = 3) -> Timing:
    """A whole process, and what it prints."""
    words = list(map(str, command))
    return best(
        lambda _: subprocess.run(words, capture_output=True, text=True, check=True).stdout,
        runs=runs,
    )


def in_turns(*commands: Sequence[object], runs: int = 7) -> list[Timing]:
    """Some processes, run in turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[process(*command, runs=1) for command in commands] for _ in range(runs)]
    return [min(timings, key=lambda t: t.seconds) for timings in zip(*rounds, strict=True)]


def reading_with_networkx(edge_list: Path) -> Timing:
    """A process that reads the file, and the number of nodes in it."""
    script = "import sys, networkx; print(len(networkx.read_weighted_edgelist(sys.argv[1])))"
    timing = process(*PYTHON, script, edge_list)
    return timing._replace(value=int(timing.value))


def peak_megabytes(*command: object) -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return int(process(*PYTHON, _PEAK, *command, runs=1).value) * unit / 1e6


def require_equal(ours: object, theirs: object) -> None:
    if ours != theirs:
        sys.exit(f"the results differ: {str(ours)[:200]} and {str(theirs)[:200]}")


def duration(seconds: float) -> str:
    return f"{two_digits(seconds)} s" if seconds >= 1 else f"{two_digits(seconds * 1000)} ms"


def two_digits(number: float) -> str:
    """`6,100`, `7.1` or `0.060`. Runs differ too much for a third digit to mean anything."""
    return f"{Decimal(f'{number:.1e}'):,f}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def peer_table(rows: Iterable[Row], work: str = "Work") -> None:
    """A peer that all rows share is named once, in the header."""
    rows = list(rows)
    if len({row.peer for row in rows}) == 1:
        cells = ([row.work, duration(row.ours.seconds), row.ratio()] for row in rows)
        table([work, "ptgl", f"Against {rows[0].peer}"], cells)
    else:
        cells = ([row.work, duration(row.ours.seconds), row.peer, row.ratio()] for row in rows)
        table([work, "ptgl", "Peer", "Ratio"], cells)
    for row in rows:
        if row.ours.seconds > row.allowed * row.theirs.seconds:
            warn_too_slow(row.work, row.allowed)
