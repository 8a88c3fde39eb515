"""How time and memory grow when a template is ten times as large, or ten times as deep."""

from __future__ import annotations

import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ptgl
from benchmarks import graphs
from benchmarks.harness import best, duration, table

Case = Callable[[int], tuple[str, str | None]]
"""From a size to a program and a query; with no query, loading is what is measured."""


def _layered(query: str | None) -> Case:
    return lambda size: (graphs.program(graphs.layered(size)), query)


def _deep(query: str) -> Case:
    def case(depth: int) -> tuple[str, str]:
        first, second = (f"v{depth}[{', '.join([value] * depth)}]" for value in "01")
        return graphs.nested(depth, 10), query.format(first, second)

    return case


# The work, its smaller size, and the factor that its bound allows for ten times the size.
CASES: list[tuple[str, Case, int, str]] = [
    ("Loading, by edges", _layered(None), 10_000, "m: 10x"),
    ("`maxflow`, by edges", _layered("maxflow(s, t)"), 10_000, "n^2 m: 1000x"),
    ("`distance`, by edges", _layered("distance(s, t)"), 10_000, "m log m: 12.5x"),
    (
        "`mincut`, by edges",
        lambda m: (graphs.program(graphs.weighted_random(m // 5, m), "--"), "mincut()"),
        10_000,
        "n flows",
    ),
    ("Loading, by depth", lambda depth: (graphs.nested(depth, 10), None), 25, "n h: 100x"),
    (
        "`maxflow` of all leaves, by depth",
        lambda h: (graphs.nested(h, 10), f"maxflow(v0, v{h})"),
        25,
        "n h: 100x",
    ),
    ("`maxflow` of two leaves, by depth", _deep("maxflow({}, {})"), 25, "n h^2: 1000x"),
    ("`mincut`, by depth", _deep("mincut()"), 25, "n h^2: 1000x"),
]


def run(_: Path) -> None:
    header = ["Work", "Sizes", "Times", "Time grew", "Memory grew", "Bound"]
    table(header, (_row(*case) for case in CASES))


def _row(work: str, case: Case, size: int, bound: str) -> list[str]:
    (seconds, memory), (more_seconds, more_memory) = _cost(*case(size)), _cost(*case(10 * size))
    times = f"{duration(seconds)}, {duration(more_seconds)}"
    growth = f"{more_seconds / seconds:.1f}x", f"{more_memory / memory:.1f}x"
    return [work, f"{size:,}, {10 * size:,}", times, *growth, bound]


def _cost(text: str, query: str | None) -> tuple[float, int]:
    """Seconds, and the peak of the memory that Python allocates."""

    def setup() -> Any:
        return ptgl.loads(text) if query else None

    def action(graph: Any) -> Any:
        return graph.query(query) if query else ptgl.loads(text)

    seconds, graph = best(action, setup, runs=7).seconds, setup()
    tracemalloc.start()
    action(graph)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak
