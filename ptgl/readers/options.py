"""What a user can say about how a file is to be read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ptgl.diagnostics import Error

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
    "gexf": "gexf",
    "metis": "metis",
    "pajek": "pajek",
    "matrix": "matrix",
    "adjlist": "adjlist",
    "graphology": "json",
    "cytoscape": "json",
    "xlsx": "xlsx",
    "slurm": "slurm",
    "ibnetdiscover": "ibnetdiscover",
    "containerlab": "containerlab",
}


GUESSED_TABLE = "table"
"""The format of a text that has no sign of any. It is read only if it looks like a table."""


class ReadOptions(NamedTuple):
    format: str | None = None
    directed: bool | None = None
    weight: str | None = None
    unweighted: bool = False
    names: str | None = None
    """The attribute that names the nodes, in place of their ids."""
    ends: str | Sequence[str | int] | None = None
    """The columns of tail and head, as `"A,B"` or a pair: their names, or numbers from 1."""
    sheet: str | None = None

    def end_names(self) -> tuple[str, str] | None:
        if self.ends is None:
            return None
        given = self.ends if isinstance(self.ends, Sequence) else ()
        parts = given.split(",") if isinstance(given, str) else given
        names = [str(part).strip() for part in parts]
        if len(names) != 2 or not all(names) or names[0] == names[1]:
            raise Error.of("usage", f"expected two columns, such as A,B, not {self.ends!r}")
        return names[0], names[1]
