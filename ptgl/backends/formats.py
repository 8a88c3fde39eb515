"""The formats that `ptgl compile` writes, and what each of them can hold."""

from __future__ import annotations

from pathlib import PurePath
from typing import NamedTuple

from ptgl.diagnostics import Error


class Format(NamedTuple):
    """A format's text is in templates/NAME.jinja."""

    name: str
    summary: str
    endings: tuple[str, ...] = ()
    expands: bool = True
    lists_nodes: bool = True
    holds_attributes: bool = True
    node_keys: tuple[str, ...] = ()
    edge_keys: tuple[str, ...] = ()
    """Like `node_keys`: attribute names that the format or its usual readers need themselves."""
    separator: str = ""
    """What the template puts before every row, and must not stand before a list's first."""
    plain_ids: bool = False
    """Whether instances are identified by letters and digits alone, and labelled with the name."""

    def with_plain_ids(self) -> Format:
        """GraphML's schema allows no brackets in an id, and some readers hold files to it."""
        if self.name != "graphml":
            message = f"plain ids are for `graphml`, and the format is `{self.name}`"
            raise Error.of("usage", message)
        return self._replace(plain_ids=True, node_keys=("label",))


FORMATS = {
    format.name: format
    for format in (
        Format("model", "the template as JSON", (".model.json", ".model"), expands=False),
        Format("template-dot", "the template for Graphviz", (".template.dot",), expands=False),
        Format(
            "edges",
            "tail, head and weight, separated by tabs",
            (".edges", ".edgelist", ".tsv", ".txt"),
            lists_nodes=False,
            holds_attributes=False,
        ),
        Format(
            "csv",
            "a header, and a row for each edge",
            (".csv",),
            lists_nodes=False,
            edge_keys=("source", "target", "weight"),
        ),
        Format("dot", "Graphviz", (".dot", ".gv"), edge_keys=("key", "weight")),
        Format("graphml", "GraphML", (".graphml",), edge_keys=("id", "key", "weight")),
        Format(
            "node-link",
            "JSON, as NetworkX and D3 read it",
            (".json",),
            node_keys=("id",),
            edge_keys=("key", "source", "target", "weight"),
            separator=",",
        ),
        Format("dimacs", "DIMACS", (".dimacs", ".max"), holds_attributes=False),
    )
}


def format_for(path: str) -> str | None:
    """The format that a file name's ending stands for."""
    name = PurePath(path).name.lower()
    return next((format.name for format in FORMATS.values() if name.endswith(format.endings)), None)
