"""What a user can say about how a file is to be read."""

from __future__ import annotations

from typing import NamedTuple

# Each name that `--from` takes, and the reader that it stands for.
READERS = {
    "ptg": "ptg",
    "model": "json",
    "edges": "table",
    "csv": "table",
    "tsv": "table",
    "dot": "dot",
    "graphml": "graphml",
    "gml": "gml",
    "json": "json",
    "node-link": "json",
    "adjacency": "json",
    "dimacs": "dimacs",
    "mtx": "mtx",
}


class ReadOptions(NamedTuple):
    format: str | None = None
    directed: bool | None = None
    weight: str | None = None
    unweighted: bool = False
