"""What loops and removals cost."""

from __future__ import annotations

from pathlib import Path

import ptgl
from benchmarks.harness import (
    PTGL,
    PYTHON,
    ROOT,
    Row,
    Timing,
    best,
    duration,
    in_turns,
    peak_megabytes,
    peer_table,
    require_equal,
    table,
)

_CHORDS = """param n = 1; repeat n < node v >
for i in n, step in [1, 7] < link v[i] -- v[(i + step) % n] >
"""
_DAMAGED = """import networks; param k = 48; use fat_tree(k)
remove core[0, 0]; remove agg[1, 1]; remove edge[0, 0] -- agg[0, 2]
"""


def run(folder: Path) -> None:
    peer_table([_frontier(), _removals()])
    _loops(folder)


def _frontier() -> Row:
    query = "maxflow(host[0], host[1:])"
    ours, theirs = in_turns(
        [*PTGL, "run", ROOT / "examples" / "frontier.ptg", "-q", query],
        [*PYTHON, "import networkx"],
        runs=3,
    )
    require_equal(ours.value.splitlines()[0], f"{query} = 58400")
    return Row("Frontier, from the file to `maxflow`", "`import networkx`", ours, theirs, 1 / 25)


def _removals() -> Row:
    def flow(k: int) -> Timing:
        timing = best(
            lambda _: ptgl.loads(_DAMAGED, k=k).maxflow("host[0]", "host[2:]").value, runs=20
        )
        require_equal(timing.value, (k // 2) ** 2 - 2)
        return timing

    work = "Loading a fat tree with three removals and `maxflow`, k = 10^6"
    return Row(work, "itself at k = 48", flow(10**6), flow(48), 1 / 1.5)


def _loops(folder: Path) -> None:
    """Whole processes, less the time and memory of one that has next to no loop."""
    path = folder / "chords.ptg"
    path.write_text(_CHORDS, "utf-8")
    commands = [
        [*PTGL, "run", path, "-D", f"n={n}", "-q", "components()"] for n in (1, 10_000, 100_000)
    ]
    idle, short, long = (timing.seconds for timing in in_turns(*commands, runs=2))
    least, small, large = (peak_megabytes(*command) for command in commands)
    short, long, small, large = short - idle, long - idle, small - least, large - least
    table(
        ("A loop of links, and `components`", "20,000 steps", "200,000 steps", "Ratio"),
        [
            ("Time", duration(short), duration(long), f"{long / short:.1f}x"),
            ("Memory", f"{small:.0f} MB", f"{large:.0f} MB", f"{large / small:.1f}x"),
        ],
    )
