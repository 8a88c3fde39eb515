"""Discovery on shuffled edge lists, against reading the same file."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from random import Random

import ptgl
from benchmarks import graphs
from benchmarks.harness import (
    PTGL,
    ROOT,
    Row,
    peer_table,
    process,
    reading_with_networkx,
    require_equal,
)

_PEER = "NetworkX reading it"
_ALLOWED = 10

# An example, its parameters, and the nodes that the template must come back with at most.
_CASES = [
    ("fat_tree", {"k": 24}, 4),
    ("fat_tree", {"k": 64}, 4),
    ("torus", {"k": 24}, 1),
    ("hyperx", {"side": 24}, 2),
    ("polymer", {"units": 2000}, 9),
]


def run(folder: Path) -> None:
    source, output = folder / "shuffled.txt", folder / "discovered.ptg"
    peer_table([*_trees(source, output), *_with_links(source, output)], "`discover`")


def _trees(source: Path, output: Path) -> Iterator[Row]:
    for shape, arity in (("ternary", 3), ("random", None)):
        edges = graphs.shuffled_tree(100_000, arity)
        source.write_text(graphs.edge_list(edge[:2] for edge in edges))
        ours = process(*PTGL, "discover", source, "--undirected", "-o", output)
        theirs = reading_with_networkx(source)
        require_equal(ptgl.load(output).size().value["nodes"], theirs.value)
        yield Row(f"A {shape} tree of 100,000 nodes", _PEER, ours, theirs, allowed=_ALLOWED)


def _with_links(source: Path, output: Path) -> Iterator[Row]:
    for name, params, most in _CASES:
        program = ptgl.load(ROOT / "examples" / f"{name}.ptg", **params)
        source.write_text(_shuffled_edge_list(program))
        ours = process(*PTGL, "discover", source, "--undirected", "--links", "-o", output, runs=2)
        theirs = reading_with_networkx(source)
        found, size = ptgl.load(output), program.size().value
        require_equal(found.size().value, size)
        require_equal(theirs.value, size["nodes"])
        require_equal(len(found.template.nodes) <= most, True)
        work = f"`--links`, {name}.ptg with {size['edges']:,} edges"
        yield Row(work, _PEER, ours, theirs, allowed=_ALLOWED)


def _shuffled_edge_list(program: ptgl.Graph) -> str:
    """Random numbers for names, with the edges and their ends in a random order."""
    graph, random = program.to_networkx(), Random(4)
    names = dict(zip(graph, random.sample(range(len(graph)), len(graph)), strict=True))
    edges = [random.sample([names[tail], names[head]], 2) for tail, head in graph.edges()]
    random.shuffle(edges)
    return "".join(f"{tail} {head}\n" for tail, head in edges)
