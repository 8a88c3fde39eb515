"""A flat graph file as a model, with a note on what was read."""

from __future__ import annotations

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from importlib import import_module
from itertools import count

from ptgl.diagnostics import Diagnostic, Source
from ptgl.exact import counted
from ptgl.model.model import Model
from ptgl.model.template import ROOT, Edge, Node, Template
from ptgl.readers.attributes import edge_attributes, node_attributes
from ptgl.readers.listing import NO_VALUES, Listing
from ptgl.readers.options import READERS, ReadOptions
from ptgl.readers.weights import read_weights


def read_flat(
    text: str, name: str, format: str, options: ReadOptions
) -> tuple[Model, list[Diagnostic]]:
    """Each format's module in `ptgl.readers.formats` has a `read` that fills in a listing."""
    listing = Listing(Source(name, text), format, options)
    import_module(f"ptgl.readers.formats.{READERS[format]}").read(text, listing)
    directed, why = _direction(listing, options)
    if listing.lists_both_ways and not directed:
        _keep_one_of_each_pair(listing)
    weights = read_weights(listing, options)

    ids, tails, heads = _numbered(listing)
    attributes = edge_attributes(listing, without=weights.key)
    columns = zip(tails, heads, weights.values, attributes, listing.lines, strict=True)
    edges = tuple(Edge(t, h, w, a, line=line) for t, h, w, a, line in columns)
    nodes = tuple(
        Node(str(node), ROOT, node_attributes(listing.nodes.get(node, NO_VALUES))) for node in ids
    )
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


def _keep_one_of_each_pair(listing: Listing) -> None:
    """An edge that both its ends list, with the same attributes, is one edge."""
    awaited: Counter[tuple[object, ...]] = Counter()
    kept = []
    edges = zip(listing.tails, listing.heads, edge_attributes(listing), strict=True)
    for edge, (tail, head, values) in enumerate(edges):
        if awaited[tail, head, values]:
            awaited[tail, head, values] -= 1
        else:
            awaited[head, tail, values] += tail != head
            kept.append(edge)
    listing.select(kept)


def _numbered(listing: Listing) -> tuple[dict[str, int], list[int], list[int]]:
    """The nodes' numbers, in the order in which the file names them, and the edges' ends."""
    ends = [""] * (2 * listing.edge_count)
    ends[::2], ends[1::2] = listing.tails, listing.heads
    ids = defaultdict(count(len(listing.nodes)).__next__, zip(listing.nodes, count()))
    numbers = list(map(ids.__getitem__, ends))
    return ids, numbers[::2], numbers[1::2]
