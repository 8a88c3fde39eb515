"""`alltoall` against HiGHS on the whole linear program, and `allgather` against NetworkX.

Loading a program and building a peer's input are not timed. HiGHS works in floats, and gets the
better of its interior-point method and its default.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path

import networkx as nx

import ptgl
from benchmarks.harness import ROOT, Row, Timing, best, duration, peer_table, require_equal, table
from benchmarks.linear_program import highest_rate, linear_program

DRAGONFLY = """
param a = 6
param h = 3
let g = a*h + 1
index slot = a
repeat g < repeat slot < node router > >
link router -- router with other slot
for i in g, r in a, port in h <
  let j = (i + r*h + port + 1) % g
  if (i < j) < link router[i, r] -- router[j, a - 1 - r] >
>
"""
MACHINES = {
    "Frontier": (ROOT / "examples" / "frontier.ptg").read_text(),
    "`dragonfly(16, 8)`": "import networks; use dragonfly(16, 8)",
    "`slim_fly(17, 1)`": "import networks; use slim_fly(17, 1)",
}
QUERIES = ['alltoall(host, routing="ecmp")', "diameter(host)", "allgather(host)"]


def run(_: Path) -> None:
    peer_table(_rows())
    table(["Machine", *(f"`{query}`" for query in QUERIES)], map(_machine, MACHINES))


def _machine(name: str) -> list[str]:
    """Written-out wiring, which has a class for each switch."""
    graph = ptgl.loads(MACHINES[name])

    def time_of(query: str) -> str:
        return duration(best(lambda _: graph.query(query).value, runs=1).seconds)

    return [name, *map(time_of, QUERIES)]


def _rows() -> Iterator[Row]:
    def fat_tree(k: int) -> Callable[[], ptgl.Graph]:
        return lambda: ptgl.load(ROOT / "examples" / "fat_tree.ptg", k=k)

    small, peer = _against_highs(fat_tree(8), "host", runs=25)
    yield Row("`alltoall(host)`, fat tree, k = 8", "HiGHS", small, peer, allowed=1 / 500)
    huge = best(lambda graph: graph.alltoall("host").value, fat_tree(10**6), runs=25)
    require_equal(huge.value, small.value)
    yield Row("The same, k = 10^6", "itself at k = 8", huge, small, allowed=2)

    ours, peer = _against_highs(lambda: ptgl.loads(DRAGONFLY), "router", runs=3)
    yield Row("`alltoall`, dragonfly of 114 routers", "HiGHS", ours, peer, allowed=1 / 10)

    irregular = nx.relabel_nodes(nx.random_regular_graph(4, 60, seed=1), "n{}".format)
    ours, peer = _against_highs(lambda: ptgl.from_sets(irregular, [], []), "n", runs=3)
    yield Row("`alltoall`, random 4-regular graph of 60 nodes", "HiGHS", ours, peer, allowed=3)

    def cluster(boxes: int) -> Callable[[], ptgl.Graph]:
        return lambda: ptgl.load(ROOT / "examples" / "dgx_a100.ptg", boxes=boxes)

    small = best(lambda graph: graph.allgather("gpu").value, cluster(8), runs=25)
    expanded = cluster(8)().to_networkx()
    peer = best(lambda _: _allgather_by_flows(expanded, _named(expanded, "gpu")), runs=3)
    require_equal(small.value, peer.value)
    yield Row("`allgather`, 64 A100s", "NetworkX flows", small, peer, allowed=1 / 100)
    huge = best(lambda graph: graph.allgather("gpu").value, cluster(10**6), runs=25)
    yield Row("The same, 10^6 boxes", "itself at 8 boxes", huge, small, allowed=2)


def _named(graph: nx.MultiGraph, prefix: str) -> list[str]:
    return [node for node in graph if node.startswith(prefix)]


def _against_highs(load: Callable[[], ptgl.Graph], prefix: str, runs: int) -> tuple[Timing, Timing]:
    """All-to-all among the nodes whose names start alike."""
    expanded = load().to_networkx()
    members = _named(expanded, prefix)
    nodes = list(dict.fromkeys(member.partition("[")[0] for member in members))
    selection = nodes[0] if len(nodes) == 1 else nodes
    ours = best(lambda graph: graph.alltoall(selection).value, load, runs)
    share = 1 / (len(members) - 1)
    program = linear_program(expanded, {s: {r: share for r in members if r != s} for s in members})
    peer = highest_rate(program, "ipm")
    peer = min(peer, highest_rate(program, "choose", peer.seconds))
    require_equal(True, math.isclose(ours.value, peer.value, rel_tol=1e-6))
    return ours, peer


def _allgather_by_flows(graph: nx.MultiGraph, members: list[str]) -> Fraction:
    """Feed every member at rate x, and lower x to the ratio of each cut that a flow finds."""
    arcs = list(nx.Graph(graph).to_directed().edges(data="weight"))

    def ratio(side: set[str]) -> Fraction:
        leaving = sum(weight for tail, head, weight in arcs if tail in side and head not in side)
        return Fraction(leaving, len(side.intersection(members)))

    x = ratio(set(graph) - {members[0]})
    for member in members:
        while True:
            network = nx.DiGraph()
            network.add_edges_from((u, v, {"capacity": w * x.denominator}) for u, v, w in arcs)
            network.add_edges_from(("root", other, {"capacity": x.numerator}) for other in members)
            value, (side, _) = nx.minimum_cut(network, "root", member)
            if value == x.numerator * len(members):
                break
            x = ratio(side)
    return x * (len(members) - 1)
