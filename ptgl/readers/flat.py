"""A flat graph file as a model, with a note on what was read."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable
from importlib import import_module

from ptgl.diagnostics import Diagnostic, Source
from ptgl.exact import counted
from ptgl.model.model import Model
from ptgl.model.template import ROOT, Attribute, Edge, Node, Template
from ptgl.readers.listing import NO_VALUES, ListedEdge, Listing, Values, attribute_value
from ptgl.readers.options import READERS, ReadOptions
from ptgl.readers.weights import read_weights


def read_flat(
    text: str, name: str, format: str, options: ReadOptions
) -> tuple[Model, list[Diagnostic]]:
    """Each format's module in `ptgl.readers.formats` has a `read` that fills in a listing."""
    listing = Listing(Source(name, text), format)
    import_module(f"ptgl.readers.formats.{READERS[format]}").read(text, listing)
    directed, why = _direction(listing, options)
    if listing.lists_both_ways and not directed:
        listing.edges = _one_of_each_pair(listing.edges)
    weights = read_weights(listing, options)

    ids = {node: number for number, node in enumerate(listing.nodes)}
    edges = tuple(
        Edge(
            ids.setdefault(tail, len(ids)),
            ids.setdefault(head, len(ids)),
            weight,
            _attributes(values, weights.key) if len(values) > (weights.key in values) else (),
            False,
            None,
            None,
            line,
        )
        for (tail, head, values, line), weight in zip(listing.edges, weights.values, strict=True)
    )
    nodes = tuple(Node(node, ROOT, _attributes(listing.nodes.get(node, NO_VALUES))) for node in ids)
    _warn_of_look_alikes(listing, ids)
    sizes = f"{counted(len(nodes), 'node')}, {counted(len(edges), 'edge')}"
    summary = f"{listing.format}, {'un' * (not directed)}directed{why}, {sizes}; {weights.origin}"
    note = listing.finding("read", summary, None, severity="note")
    template = Template(nodes, edges, directed, source=listing.source)
    return Model(template, weight_fault=weights.fault), [*listing.remarks, note]


def _direction(listing: Listing, options: ReadOptions) -> tuple[bool, str]:
    if listing.directed is not None:
        if options.directed not in (None, listing.directed):
            listing.warn(
                "the file states its direction, so the one that you gave is not used", None
            )
        return listing.directed, ""
    if options.directed is not None:
        return options.directed, ""
    other = "--undirected" if listing.usually_directed else "--directed"
    return listing.usually_directed, f" (unless you say {other})"


def _warn_of_look_alikes(listing: Listing, names: Iterable[str]) -> None:
    composed = Counter(unicodedata.normalize("NFC", name) for name in names if not name.isascii())
    for name in [name for name, spellings in composed.items() if spellings > 1][:1]:
        listing.warn(f"`{name}` is spelt with two kinds of accent, which gives two nodes", None)


def _one_of_each_pair(edges: list[ListedEdge]) -> list[ListedEdge]:
    """An edge that both its ends list, with the same attributes, is one edge."""
    awaited: Counter[tuple[object, ...]] = Counter()
    kept = []
    for edge in edges:
        values = frozenset(_attributes(edge.values))
        if awaited[edge.tail, edge.head, values]:
            awaited[edge.tail, edge.head, values] -= 1
        else:
            awaited[edge.head, edge.tail, values] += edge.tail != edge.head
            kept.append(edge)
    return kept


def _attributes(values: Values, without: str | None = None) -> tuple[Attribute, ...]:
    if not values:
        return ()
    return tuple(Attribute(k, attribute_value(text)) for k, text in values.items() if k != without)
