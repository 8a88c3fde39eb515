"""Failures and sweeps."""

from __future__ import annotations

from pathlib import Path

import igraph
import ngraph

import ptgl
from benchmarks.harness import PTGL, ROOT, Row, Timing, best, peer_table, process, require_equal

_FAT_TREE = ROOT / "examples" / "fat_tree.ptg"


def run(folder: Path) -> None:
    ours, theirs = _worst_cable(16), _every_cable(16)
    netgraph = _every_cable_with_netgraph(16)
    require_equal([theirs.value, netgraph.value], [ours.value] * 2)
    small, large = _worst_cable(48), _worst_cable(10**6)
    one, two = map(_sweep, (1, 2))
    require_equal(one.value, two.value)
    peer_table(
        [
            Row(
                "The worst cable for `maxflow` between two pods, k = 16",
                "igraph, trying each",
                ours,
                theirs,
                allowed=1 / 100,
            ),
            Row("The same", "NetGraph's `sensitivity`", ours, netgraph, allowed=1 / 10),
            Row("The same with k = 10^6", "itself at k = 48", large, small, allowed=1.5),
            Row(
                "A sweep of 10,000 settings with `alltoall`, on two cores",
                "itself on one",
                two,
                one,
                allowed=1 / 1.6,
            ),
        ]
    )


def _worst_cable(k: int) -> Timing:
    query = "worst(maxflow(host[0], host[1]), edges=1)"
    return best(lambda graph: graph.query(query).value, lambda: ptgl.load(_FAT_TREE, k=k), runs=10)


def _every_cable(k: int) -> Timing:
    """One graph, built beforehand, with each cable's capacity set to 0 in turn."""
    expanded = ptgl.load(_FAT_TREE, k=k).to_networkx()
    cables = list(expanded.edges())
    feeds = [(pod, host) for pod in "01" for host in expanded if host.startswith(f"host[{pod},")]
    graph = igraph.Graph.TupleList(cables + feeds)
    source, sink = (graph.vs.find(pod).index for pod in "01")

    def least(_: None) -> float:
        capacities, values = [1] * len(cables) + [k] * len(feeds), []
        for cable in range(len(cables)):
            capacities[cable] = 0
            values.append(graph.maxflow_value(source, sink, capacities))
            capacities[cable] = 1
        return min(values)

    return best(least, runs=2)


def _every_cable_with_netgraph(k: int) -> Timing:
    """NetGraph's own analysis of single failures, on a context that is built beforehand."""
    expanded, network = ptgl.load(_FAT_TREE, k=k).to_networkx(), ngraph.Network()
    for name in expanded:
        network.add_node(ngraph.Node(name))
    for tail, head, weight in expanded.edges(data="weight"):
        network.add_link(ngraph.Link(tail, head, capacity=float(weight)))
    pods = ngraph.analyze(network, source=r"^host\[0,", sink=r"^host\[1,")

    def least(_: None) -> float:
        (intact,), (losses,) = pods.max_flow().values(), pods.sensitivity().values()
        return intact - max(losses.values())

    return best(least, runs=2)


def _sweep(jobs: int) -> Timing:
    over = ("--over", "leaves=2:102", "--over", "spines=1:101")
    path = ROOT / "examples" / "leaf_spine.ptg"
    return process(
        *PTGL, "sweep", path, *over, "-q", "alltoall(host)", "--json", "--jobs", jobs, runs=1
    )
