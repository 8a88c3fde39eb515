"""ptgl beside igraph where no symmetry helps: a flat graph, and a torus that a query unfolds."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from benchmarks import graphs
from benchmarks.harness import (
    PTGL,
    PYTHON,
    Row,
    Timing,
    in_turns,
    peak_megabytes,
    peer_table,
    require_equal,
    two_digits,
)

IGRAPH_FLOW = """
import sys, igraph
graph = igraph.Graph.Read_Ncol(sys.argv[1])
print(graph.maxflow_value(graph.vs.find("s").index, graph.vs.find("t").index, "weight"))
"""
SIDE = 64
OPPOSITE = SIDE // 2 * (SIDE**2 + SIDE + 1)
IGRAPH_TORUS = f"import igraph; graph = igraph.Graph.Lattice([{SIDE}] * 3); print(graph.{{}})"


def run(folder: Path) -> None:
    peer_table(chain(layered(folder), torus(folder)), "Whole run")


def layered(folder: Path) -> Iterator[Row]:
    edges, listed, written = graphs.layered(100_000), folder / "flat.txt", folder / "flat.ptg"
    listed.write_text(graphs.edge_list(edges))
    written.write_text(graphs.program(edges))
    theirs, from_list, from_program, as_json = in_turns(
        [*PYTHON, IGRAPH_FLOW, listed],
        [*PTGL, "run", listed, "-q", "maxflow(s, t)"],
        [*PTGL, "run", written, "-q", "maxflow(s, t)"],
        [*PTGL, "run", written, "-q", "maxflow(s, t)", "--json"],
    )
    values = [_value(from_list), _value(from_program), int(json.loads(as_json.value)["value"])]
    require_equal(values, [float(theirs.value)] * 3)
    peer = "igraph"
    yield Row("`maxflow` on a layered list of 100k edges", peer, from_list, theirs, allowed=2)
    yield Row("The same graph as a .ptg file", peer, from_program, theirs, allowed=3)
    yield Row("The same with `--json`", peer, as_json, theirs, allowed=3)


def torus(folder: Path) -> Iterator[Row]:
    source, half = folder / "torus.ptg", SIDE // 2
    source.write_text(graphs.torus(SIDE))
    for query, method, part in (("hops", "distances", "[0][0]"), ("maxflow", "maxflow_value", "")):
        command = [*PTGL, "run", source, "-q", f"{query}(v[0, 0, 0], v[{half}, {half}, {half}])"]
        script = IGRAPH_TORUS.format(f"{method}(0, {OPPOSITE}){part}")
        theirs, ours = in_turns([*PYTHON, script], command)
        require_equal(_value(ours), float(theirs.value))
        megabytes = two_digits(peak_megabytes(*command))
        work = f"`{query}` across a {SIDE}^3 torus, in {megabytes} MB"
        yield Row(work, "igraph", ours, theirs, allowed=2)


def _value(timing: Timing) -> int:
    """The number that the first line of an answer ends in."""
    return int(timing.value.splitlines()[0].rpartition(" = ")[2])
