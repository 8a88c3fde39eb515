"""Audits of about 100,000 cables with 20 faults, against the time to read the same file."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from random import Random

import ptgl
from benchmarks.harness import (
    PTGL,
    Row,
    Timing,
    best,
    peer_table,
    reading_with_networkx,
    require_equal,
)

_ALLOWED = 20
_SERVER = "component server(rail) < use switched_server(rail, speed=7200) >"
_MISSING, _SLOW, _SWAPS = 8, 6, 6

# A name, the design, and whether it can be audited without a plan too.
_CASES = [
    ("Leaf-spine", "leaf_spine(782, 64, 64, uplink=400, downlink=200)", True),
    ("Fat tree", "fat_tree(52, speed=400)", True),
    ("Rail fabric", "rail_fabric(server, 32, 8, 32, units=131, uplink=400, downlink=400)", True),
    ("HyperX", "hyperx(14, 3, 17, speed=400, downlink=200)", True),
    ("Torus", "torus(33, 3, speed=400)", False),
    ("Dragonfly", "dragonfly(20, 10, p=11, local=400, global=200, downlink=200)", False),
]

Cable = tuple[str, str, int]


def run(folder: Path) -> None:
    peer_table(_rows(folder), "`audit`")


def _rows(folder: Path) -> Iterator[Row]:
    plan, fabric = folder / "plan.ptg", folder / "fabric.txt"
    for name, design, has_tiers in _CASES:
        plan.write_text(f"import networks\n{_SERVER}\nuse {design}\n")
        cables = _with_faults(ptgl.load(plan))
        fabric.write_text("".join(f"{tail} {head} {weight}\n" for tail, head, weight in cables))
        theirs = reading_with_networkx(fabric)
        with_plan = ["--plan", plan]
        for flags in (with_plan, []) if has_tiers else (with_plan,):
            ours = _audit(fabric, *flags)
            require_equal(len(ours.value), _MISSING + _SLOW + 4 * _SWAPS)
            require_equal(len({each["swap"] for each in ours.value if "swap" in each}), _SWAPS)
            work = name if flags else f"{name}, without a plan"
            yield Row(work, "NetworkX reading it", ours, theirs, allowed=_ALLOWED)


def _audit(*arguments: object) -> Timing:
    """The whole command, which exits with 1, and its findings."""
    words = [*PTGL, "audit", *map(str, arguments), "--json"]
    timing = best(lambda _: subprocess.run(words, capture_output=True, check=False).stdout, runs=1)
    return timing._replace(value=list(map(json.loads, timing.value.splitlines())))


def _with_faults(design: ptgl.Graph) -> list[Cable]:
    """The cables in a random order, with random numbers for names, and faults between switches."""
    graph, random = design.to_networkx(), Random(4)
    names = dict(zip(graph, map(str, random.sample(range(len(graph)), len(graph))), strict=True))
    hosts = {names[node] for node, kind in graph.nodes(data="kind") if kind == "host"}
    cables = [(names[tail], names[head], w) for tail, head, w in graph.edges(data="weight")]
    random.shuffle(cables)
    used = set(hosts)

    def untouched(weight: int | None = None) -> Cable:
        """Take out a cable between two switches that have no fault yet."""
        cable = next(
            each for each in cables if used.isdisjoint(each[:2]) and weight in (None, each[2])
        )
        cables.remove(cable)
        used.update(cable[:2])
        return cable

    faulty = []
    for _ in range(_MISSING):
        untouched()
    for _ in range(_SLOW):
        tail, head, weight = untouched()
        faulty.append((tail, head, weight // 4))
    for _ in range(_SWAPS):
        a, b, weight = untouched()
        c, d, _ = untouched(weight)
        faulty += [(a, d, weight), (c, b, weight)]
    return random.sample(cables + faulty, len(cables) + len(faulty))
