"""Ten million edges beside igraph, and a million cables in each fabric format beside `csv`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import igraph

import ptgl
from benchmarks import graphs
from benchmarks.harness import (
    PTGL,
    ROOT,
    Row,
    best,
    duration,
    in_turns,
    peak_megabytes,
    peer_table,
    process,
    require_equal,
    table,
    two_digits,
)

_SHAPES = {
    "one block of 10^7": "node s; repeat 10^7 < node w; s -> w >",
    "both ends in one block of 10^7": "repeat 10^7 < node a, b; a -> b >",
    "fork-join": graphs.FORK_JOIN.replace("n = 1", "n = 10^4"),
    "a ring": "index i = 10^7; repeat i < node v >; link v -> v with next i cyclic",
    "a clique": "index i = 4473; repeat i < node v >; link v -- v with other i",
    "a tree of depth 7": graphs.nested(7, 10),
    "a binary tree of depth 22": graphs.nested(22, 2),
}
_FORMATS = ("cables", "ptm", "slurm", "ibsim", "ns3", "simai", "booksim")
_K = 110
_FAT_TREE_CABLES = 3 * _K**3 // 4
_DIRECT = {
    "HyperX": "hyperx(100, 2, p=1)",
    "5-D mesh": "mesh(12, 5, p=1)",
    "17-cube": "hypercube(17, p=1)",
}
_COLUMNS = ("Time", "Times that of `csv`", "Memory")


def run(folder: Path) -> None:
    """Whole processes that write a network to a file."""
    peer_table(_edges(folder), "10M edges as")
    _fat_tree(folder)
    table(["Against `csv`", "`ibsim`", "`booksim`"], _direct_networks(folder))


def _edges(folder: Path) -> Iterator[Row]:
    source, output = folder / "export.ptg", folder / "export.edges"
    graph = igraph.Graph.Star(10**7 + 1)
    theirs = best(lambda _: graph.write_edgelist(str(output)), lambda: output.unlink(True), runs=3)
    for shape, text in _SHAPES.items():
        source.write_text(text)
        command = [*PTGL, "compile", source, "--to", "edges", "-o", output]
        ours = best(
            lambda _, command=command: process(*command, runs=1),
            lambda: output.unlink(True),
            runs=3,
        )
        peak, edges = peak_megabytes(*command), ptgl.loads(text).size().value["edges"]
        with output.open("rb") as lines:
            require_equal((sum(1 for _ in lines), peak < 100), (edges, True))
        per_10m = ours._replace(seconds=ours.seconds * 10**7 / edges)
        yield Row(
            f"{shape.capitalize()}, in {two_digits(peak)} MB",
            "igraph's `write_edgelist`",
            per_10m,
            theirs,
            allowed=1,
        )


def _fat_tree(folder: Path) -> None:
    start = [*PTGL, "compile", ROOT / "examples" / "fat_tree.ptg", "-D", f"k={_K}"]
    commands = _commands(start, folder, _FORMATS)
    commands["`cables`, as a workbook"] = [*start, "-o", folder / "cables.xlsx", "--hosts", "host"]
    rows = list(_measured(commands))
    for format, other_lines in (("csv", 1), ("cables", 1), ("ptm", 2), ("ns3", 2), ("simai", 2)):
        require_equal((folder / format).read_bytes().count(b"\n") - other_lines, _FAT_TREE_CABLES)
    table((f"A fat tree of {_FAT_TREE_CABLES:,} cables", *_COLUMNS), rows)


def _direct_networks(folder: Path) -> Iterator[list[str]]:
    """These two formats list each switch's neighbours, and no two switches have like lists here."""
    source = folder / "direct.ptg"
    for name, network in _DIRECT.items():
        source.write_text(f"import networks; use {network}")
        commands = _commands([*PTGL, "compile", source], folder, ("ibsim", "booksim"))
        csv, *others = in_turns(*commands.values(), runs=3)
        cables = ptgl.load(source).size().value["edges"]
        require_equal((folder / "ibsim").read_bytes().count(b"\n["), 2 * cables)
        booksim = (folder / "booksim").read_bytes()
        require_equal(booksim.count(b" router ") + booksim.count(b" node "), cables)
        ratios = (f"{two_digits(timing.seconds / csv.seconds)}x" for timing in others)
        yield [f"{name}, {cables:,} cables", *ratios]


def _commands(
    start: list[object], folder: Path, formats: tuple[str, ...]
) -> dict[str, list[object]]:
    hosts = 'nodes("*host")'
    commands = {"`csv`": [*start, "-o", folder / "csv", "--to", "csv"]}
    for format in formats:
        commands[f"`{format}`"] = [*start, "-o", folder / format, "--to", format, "--hosts", hosts]
    return commands


def _measured(commands: dict[str, list[object]]) -> Iterator[tuple[str, ...]]:
    """A row for each command, whose time is compared with the first one's."""
    timings = in_turns(*commands.values(), runs=3)
    for (name, command), timing in zip(commands.items(), timings, strict=True):
        ratio = timing.seconds / timings[0].seconds
        yield (
            name,
            duration(timing.seconds),
            f"{two_digits(ratio)}x",
            f"{two_digits(peak_megabytes(*command))} MB",
        )
