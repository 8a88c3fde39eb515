"""`time` on a Clos network, as whole runs, beside `import networkx` and HiGHS on the expansion.

HiGHS gets its interior-point method, which is several times as fast here as its default. Building
its input is not timed.
"""

from __future__ import annotations

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import ptgl
from benchmarks import graphs
from benchmarks.harness import (
    PTGL,
    PYTHON,
    Row,
    duration,
    in_turns,
    peak_megabytes,
    peer_table,
    process,
    require_equal,
    table,
    two_digits,
)
from benchmarks.linear_program import Demands, highest_rate, linear_program

SIZES = {"tp": 32, "dp": 136, "pp": 24}  # In Gb.


def training(**axes: int) -> str:
    header = ", ".join(f"{axis} = {size}" for axis, size in axes.items())
    return f"""
job step on host as {header} <
  allreduce({SIZES["tp"]} Gb, over=tp)
  allreduce({SIZES["dp"]} Gb, over=dp)
  pipeline({SIZES["pp"]} Gb, over=pp)
>
time(step)
"""


LOST_CABLES = "remove 20 of leaf -- agg [seed=1]\n"
LOST_GPUS = "remove 20 of host [seed=1]\n"
WITH_A_PEER = {
    "32,768 GPUs": (graphs.clos(32) + training(pp=8, dp=512, tp=8), 20),
    "A million GPUs": (graphs.clos(1024) + training(dp=8192, pp=16, tp=8), 50),
}
OTHERS = {
    "10^12 GPUs": graphs.clos(10**4, 10**4, 10**4) + training(dp=10**6, pp=10**3, tp=10**3),
    "21,000 ranks, out of step": graphs.clos(32) + training(pp=7, dp=500, tp=6),
    "A million ranks, out of step": graphs.clos(1024) + training(pp=14, dp=12_000, tp=6),
    "32,768 GPUs less 20 cables": graphs.clos(32) + LOST_CABLES + training(tp=8, dp=512, pp=8),
    "32,768 GPUs less 20 of them": graphs.clos(32) + LOST_GPUS + training(pp=8, dp=511, tp=8),
}
FOR_HIGHS = graphs.clos(4, 14, 16, planes=4, cores=2), {"pp": 4, "dp": 28, "tp": 8}
"""896 GPUs. With 1,024 it takes well over a minute."""


def run(folder: Path) -> None:
    peer_table(_rows(folder), "`time`")
    programs = {"A million GPUs": WITH_A_PEER["A million GPUs"][0]} | OTHERS
    header = ["`time`", "ptgl", "Memory", "Answer", "Demands"]
    table(header, (_measured(folder, *program) for program in programs.items()))


def _command(folder: Path, text: str) -> list[str]:
    (folder / "job.ptg").write_text(text)
    return [*PTGL, "run", str(folder / "job.ptg"), "--json"]


def _rows(folder: Path) -> Iterator[Row]:
    for name, (text, allowed) in WITH_A_PEER.items():
        ours, peer = in_turns(_command(folder, text), [*PYTHON, "import networkx"], runs=5)
        yield Row(name, "`import networkx`", ours, peer, allowed=allowed)

    machine, axes = FOR_HIGHS
    ours = process(*_command(folder, machine + training(**axes)))
    graph = ptgl.loads(machine).to_networkx()
    gpus = [node for node in graph if node.startswith("host")]
    peer = highest_rate(linear_program(graph, _demands(gpus, **axes)), "ipm")
    seconds = Fraction(json.loads(ours.value)["value"])
    require_equal(True, math.isclose(seconds, 1 / peer.value, rel_tol=1e-6))
    yield Row(f"{len(gpus)} GPUs", "HiGHS", ours, peer, allowed=1 / 100)


def _measured(folder: Path, name: str, text: str) -> list[str]:
    command = _command(folder, text)
    timing, megabytes = process(*command, runs=1), peak_megabytes(*command)
    answer = json.loads(timing.value)
    gap = Fraction(answer["upper"]) / Fraction(answer["lower"]) - 1
    return [
        name,
        duration(timing.seconds),
        f"{two_digits(megabytes)} MB",
        f"within {float(gap):.2%}" if gap else "exact",
        "written out" if answer["written_out"] else "folded",
    ]


def _demands(gpus: list[str], pp: int, dp: int, tp: int) -> Demands:
    """The traffic of `training`, rank by rank."""
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for rank, gpu in enumerate(gpus):
        for axis, size, stride in (("tp", tp, 1), ("dp", dp, tp)):
            place = rank // stride % size
            following = gpus[rank + ((place + 1) % size - place) * stride]
            found[gpu][following] += SIZES[axis] * 2 * (size - 1) / size
        if rank < (pp - 1) * dp * tp:
            found[gpu][gpus[rank + dp * tp]] += SIZES["pp"]
    return found
