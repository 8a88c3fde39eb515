"""`alltoall` on networks with little symmetry, as whole runs, and ECMP against NetGraph."""

from __future__ import annotations

import random
import re
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import ngraph
from ngraph.analysis.functions import demand_placement_analysis

import ptgl
from benchmarks import graphs
from benchmarks.harness import (
    PTGL,
    PYTHON,
    ROOT,
    Row,
    best,
    duration,
    peak_megabytes,
    peer_table,
    process,
    require_equal,
    table,
    two_digits,
    warn_too_slow,
)

DAMAGED_CLOS = graphs.clos(32, cores=32) + "remove 20 of leaf -- agg [seed=1]"
LIBRARY = {
    "Xpander, 10,240 hosts": "xpander(31, 20, 16)",
    "Slim Fly, 10,830 hosts, less 50 cables": "slim_fly(19, 15); remove 50 of router -- router",
    "Dragonfly, 5,256 hosts, less 50 cables": "dragonfly(12, 6); remove 50 of router -- router",
    "Torus, 8 x 8 x 8, less 10 cables": "torus(8, 3, p=1); remove 10 of router -- router",
    "Fat tree, k = 32, less 50 cables": "fat_tree(32); remove 50 of agg -- [edge, core]",
}


def run(folder: Path) -> None:
    peer = process(*PYTHON, "import networkx", runs=5).seconds
    header = ["`alltoall`", "Gap", "Process", "Over `import networkx`", "Memory"]
    table(header, (_whole_run(peer, *case) for case in _cases(folder)))
    peer_table([_ecmp(24)])


def _cases(folder: Path) -> Iterator[tuple[str, list[object], int | None]]:
    def saved(name: str, text: str) -> Path:
        (folder / name).write_text(text)
        return folder / name

    hosts = ["-q", "alltoall(host)"]
    tree = saved("topology.conf", _slurm_tree(20, 12))
    yield "A Slurm tree of 6,000 hosts", [tree, "-q", 'alltoall(nodes(kind="host"))'], 5
    yield "A Clos of 32,768 hosts less 20 cables", [saved("clos.ptg", DAMAGED_CLOS), *hosts], 25
    yield "Frontier", [ROOT / "examples" / "frontier.ptg", *hosts], 60
    edges = saved("random.txt", graphs.edge_list(nx.random_regular_graph(12, 1000, seed=1).edges))
    yield (
        "Random 12-regular, 1,000 switches",
        [edges, "--undirected", "-q", "alltoall(nodes())"],
        100,
    )
    for name, text in LIBRARY.items():
        yield name, [saved("library.ptg", f"import networks; use {text}"), *hosts], None


def _slurm_tree(groups: int, switches: int) -> str:
    """Each leaf switch has from 20 to 30 hosts."""
    draw, lines = random.Random(0), [f"SwitchName=top Switches=group[1-{groups}]"]
    for group in range(1, groups + 1):
        lines.append(f"SwitchName=group{group} Switches=leaf{group}x[1-{switches}]")
        for leaf in (f"{group}x{number}" for number in range(1, switches + 1)):
            lines.append(f"SwitchName=leaf{leaf} Nodes=host{leaf}x[1-{draw.randint(20, 30)}]")
    return "\n".join(lines)


def _whole_run(peer: float, name: str, arguments: list[object], allowed: int | None) -> list[str]:
    timing = process(*PTGL, "run", *arguments, runs=2 if allowed else 1)
    ratio = timing.seconds / peer
    bounds = re.search(r"= ([0-9.]+) to ([0-9.]+)", timing.value.splitlines()[0])
    gap = f"{float(bounds[2]) / float(bounds[1]) - 1:.2%}" if bounds else "exact"
    cells = [name, gap, duration(timing.seconds), f"{two_digits(ratio)}x"]
    if not allowed:
        return [*cells, ""]
    megabytes = peak_megabytes(*PTGL, "run", *arguments)
    if ratio > allowed:
        warn_too_slow(name, allowed)
    return [*cells, f"{two_digits(megabytes)} MB"]


def _ecmp(k: int) -> Row:
    """Both get the expanded graph. NetGraph finds a rate by bisection, so it is told this one."""
    expanded = ptgl.loads(f"import networks; use fat_tree({k})").to_networkx()
    switches = [node for node in expanded if node.startswith("edge")]
    ours = best(
        lambda flat: flat.alltoall(switches, routing="ecmp").value,
        lambda: ptgl.from_sets(expanded, [], []),
    )
    network = ngraph.Network()
    for name in expanded:
        network.add_node(ngraph.Node(name))
    for tail, head, weight in expanded.edges(data="weight"):
        network.add_link(ngraph.Link(tail, head, capacity=float(weight)))

    def fits(rate: float) -> bool:
        demand = {"source": "^edge", "target": "^edge", "volume": rate * len(switches)}
        demand |= {"mode": "pairwise", "flow_policy": "SHORTEST_PATHS_ECMP"}
        placed = demand_placement_analysis(network, set(), set(), [demand])
        return placed.summary.overall_ratio > 1 - 1e-9

    theirs = best(lambda _: fits(float(ours.value)), runs=2)
    require_equal([theirs.value, fits(1.001 * ours.value)], [True, False])
    work = f"ECMP between the edge switches of a flat fat tree, k = {k}"
    return Row(work, "NetGraph, checking that one rate", ours, theirs, allowed=1 / 5)
