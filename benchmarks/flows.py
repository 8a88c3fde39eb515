"""Flows, cuts and start-up, beside the fastest libraries."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

import ptgl
from benchmarks import graphs
from benchmarks.harness import (
    PTGL,
    PYTHON,
    ROOT,
    Row,
    Timing,
    best,
    peer_table,
    process,
    require_equal,
)

NETWORKX_FLOW = """
import sys, networkx as nx
graph = nx.read_edgelist(sys.argv[1], create_using=nx.DiGraph, data=[("capacity", int)])
print(nx.maximum_flow_value(graph, "s", "t"))
"""


def run(folder: Path) -> None:
    comparisons = (fork_join, start_up, layered_flow, global_cut)
    peer_table(row for comparison in comparisons for row in comparison(folder))


def fork_join(_: Path) -> Iterator[Row]:
    def first_flow(count: int) -> Timing:
        return best(
            lambda g: g.maxflow("s", "t").value,
            lambda: ptgl.loads(graphs.FORK_JOIN, n=count),
            runs=30,
        )

    expanded = nx.convert_node_labels_to_integers(
        ptgl.loads(graphs.FORK_JOIN, n=1000).to_networkx()
    )
    tails, heads, capacities = map(np.array, zip(*expanded.edges(data="weight"), strict=True))
    del expanded

    def solve(_: None) -> int:
        solver = SimpleMaxFlow()
        solver.add_arcs_with_capacity(tails, heads, capacities)
        solver.solve(0, 1)
        return int(solver.optimal_flow())

    ours, huge, theirs = first_flow(1000), first_flow(10**18), best(solve)
    require_equal((ours.value, huge.value), (theirs.value, theirs.value * 10**15))
    yield Row(
        "First `maxflow`, fork-join of 1M edges",
        "OR-Tools, arrays built",
        ours,
        theirs,
        allowed=1 / 100,
    )
    yield Row("The same with a count of 10^18", "itself at 10^3", huge, ours, allowed=1.5)


def start_up(_: Path) -> Iterator[Row]:
    ours = process(*PTGL, "run", ROOT / "examples/datacenter.ptg", runs=15)
    theirs = process(*PYTHON, "import networkx", runs=15)
    yield Row(
        "`ptgl run examples/datacenter.ptg`, process",
        "`import networkx`",
        ours,
        theirs,
        allowed=1.5,
    )


def layered_flow(folder: Path) -> Iterator[Row]:
    edges = graphs.layered(100_000)
    (folder / "layered.ptg").write_text(graphs.program(edges))
    (folder / "layered.txt").write_text(graphs.edge_list(edges))
    ours = process(*PTGL, "run", folder / "layered.ptg", "-q", "maxflow(s, t)")
    theirs = process(*PYTHON, NETWORKX_FLOW, folder / "layered.txt")
    require_equal(ours.value.split()[3], theirs.value.strip())
    yield Row(
        "100k layered edges, file to `maxflow`, process",
        "NetworkX script",
        ours,
        theirs,
        allowed=1 / 2.5,
    )

    edges, graph = graphs.layered(100_000, bits=110), nx.DiGraph()
    graph.add_weighted_edges_from(edges, "capacity")
    ours = best(
        lambda g: g.maxflow("s", "t").value, lambda: ptgl.loads(graphs.program(edges)), runs=3
    )
    theirs = best(lambda _: nx.maximum_flow_value(graph, "s", "t"), runs=3)
    require_equal(ours.value, theirs.value)
    yield Row("That query alone, 110-bit capacities", "NetworkX", ours, theirs, allowed=1 / 10)


def global_cut(_: Path) -> Iterator[Row]:
    def compare(shape: str, halves: bool) -> Row:
        edges = graphs.weighted_random(2000, 10_000, halves)
        graph = igraph.Graph.TupleList(edges, weights=True)
        ours = best(lambda g: g.mincut().value, lambda: ptgl.loads(graphs.program(edges, "--")))
        theirs = best(lambda _: graph.mincut_value(capacity="weight"), runs=3)
        require_equal(ours.value, theirs.value)
        return Row(
            f"`mincut`, 2,000 nodes and 10k edges, {shape}", "igraph", ours, theirs, allowed=1 / 4
        )

    yield from (compare("random", False), compare("two halves", True))
