"""What loops, removals and flat files as parts cost."""

from __future__ import annotations

from pathlib import Path

import ptgl
from benchmarks import graphs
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
    two_digits,
)

_CHORDS = """param n = 1; repeat n < node v >
for i in n, step in [1, 7] < link v[i] -- v[(i + step) % n] >
"""
_DAMAGED = """import networks; param k = 48; use fat_tree(k)
remove core[0, 0]; remove agg[1, 1]; remove edge[0, 0] -- agg[0, 2]
"""
_FAILING = f"param seed = 0{graphs.clos(32, cores=32)}remove 160 of leaf -- agg [seed=seed]"


def run(folder: Path) -> None:
    peer_table([_frontier(), _removals(), _drawn(folder), _part(folder)])
    _loops(folder)


def _frontier() -> Row:
    query = "maxflow(host[0], host[1:])"
    ours, theirs = in_turns(
        [*PTGL, "run", ROOT / "examples" / "frontier.ptg", "-q", query],
        [*PYTHON, "import networkx"],
        runs=3,
    )
    require_equal(ours.value.partition(", limited by")[0], f"{query} = 58400 Gb/s")
    return Row("Frontier, from the file to `maxflow`", "`import networkx`", ours, theirs, allowed=3)


def _removals() -> Row:
    def flow(k: int) -> Timing:
        timing = best(
            lambda _: ptgl.loads(_DAMAGED, k=k).maxflow("host[0]", "host[2:]").value, runs=20
        )
        require_equal(timing.value, (k // 2) ** 2 - 2)
        return timing

    work = "Loading a fat tree with three removals and `maxflow`, k = 10^6"
    return Row(work, "itself at k = 48", flow(10**6), flow(48), allowed=1.5)


def _drawn(folder: Path) -> Row:
    path = folder / "failing.ptg"
    path.write_text(_FAILING, "utf-8")
    query = ["-q", "maxflow(host[0], host[1:])", "--jobs", "1"]
    ours, theirs = in_turns(
        [*PTGL, "sweep", path, "--over", "seed=0:50", *query], [*PYTHON, "import networkx"], runs=1
    )
    require_equal(ours.value.count(" ok"), 50)
    work = "50 seeds of a Clos of 32,768 hosts less 160 random cables, each to `maxflow`"
    return Row(work, "`import networkx`", ours, theirs, allowed=30)


def _part(folder: Path) -> Row:
    cables = (f"h{n},s{n // 25},400 Gb/s\ns{n // 25},t{n % 25},200 Gb/s\n" for n in range(50_000))
    table_path, program = folder / "cables.csv", folder / "part.ptg"
    table_path.write_text("source,target,capacity\n" + "".join(cables), "utf-8")
    program.write_text('use read("cables.csv") as net', "utf-8")
    ours, alone = in_turns([*PTGL, "run", program], [*PTGL, "run", table_path], runs=3)
    require_equal(ours.value.splitlines()[0], alone.value.splitlines()[0])
    return Row("`use read` of 100,000 cables", "the file by itself", ours, alone, allowed=2)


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
            ("Time", duration(short), duration(long), f"{two_digits(long / short)}x"),
            (
                "Memory",
                f"{two_digits(small)} MB",
                f"{two_digits(large)} MB",
                f"{two_digits(large / small)}x",
            ),
        ],
    )
