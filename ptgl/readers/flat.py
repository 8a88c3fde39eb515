"""A flat graph file as a model, with a note on what was read.

A reader in `ptgl.readers.formats` lists what the file says. The steps here are the same for all
formats: they settle the names, the direction and the weights, and warn of what is left unused.
"""

from __future__ import annotations

from collections import defaultdict
from importlib import import_module
from itertools import count

from ptgl.diagnostics import Diagnostic, Source
from ptgl.exact import counted
from ptgl.model.model import Model
from ptgl.model.records import EdgeColumns, NodeColumns
from ptgl.model.template import Template
from ptgl.readers import foreign
from ptgl.readers.attributes import edge_attributes, node_attributes
from ptgl.readers.direction import settle_direction
from ptgl.readers.ignored import warn_of_ignored
from ptgl.readers.listing import Listing
from ptgl.readers.naming import name_nodes, warn_of_look_alikes
from ptgl.readers.options import GUESSED_TABLE, READERS, ReadOptions
from ptgl.readers.weights import Weights, read_weights

# The options that only some readers have a use for.
_TAKEN_BY = {"ends": ("table", "xlsx", "json"), "sheet": ("xlsx",)}


def read_flat(
    text: str, name: str, format: str, options: ReadOptions
) -> tuple[Model, list[Diagnostic]]:
    listing = _listing(text, name, format, options)
    name_nodes(listing)
    directed, why = settle_direction(listing)
    weights = read_weights(listing)
    warn_of_ignored(listing, directed, weights.key)

    nodes, edges = _columns(listing, weights)
    warn_of_look_alikes(listing, nodes.names)
    sizes = f"{counted(len(nodes.names), 'node')}, {counted(listing.edge_count, 'edge')}"
    summary = f"{listing.format}, {'un' * (not directed)}directed{why}, {sizes}; {weights.origin}"
    note = listing.finding("read", summary, None, severity="note")
    template = Template(nodes, edges, directed, source=listing.source)
    return Model(template, weight_fault=weights.fault), [*listing.remarks, note]


def _listing(text: str, name: str, format: str, options: ReadOptions) -> Listing:
    reader = "table" if format == GUESSED_TABLE else READERS.get(format)
    if reader is None:
        raise foreign.refusal(format, name)
    listing = Listing(Source(name, text), format, options)
    import_module(f"ptgl.readers.formats.{reader}").read(text, listing)
    for option, readers in _TAKEN_BY.items():
        if getattr(options, option) is not None and reader not in readers:
            listing.warn(f"--{option} is not used for this format", None)
    return listing


def _columns(listing: Listing, weights: Weights) -> tuple[NodeColumns, EdgeColumns]:
    """The nodes are numbered in the order in which the file names them."""
    ends = [""] * (2 * listing.edge_count)
    ends[::2], ends[1::2] = listing.tails, listing.heads
    ids = defaultdict(count(len(listing.nodes)).__next__, zip(listing.nodes, count()))
    numbers = list(map(ids.__getitem__, ends))  # A name that is new gets the next number.

    own = list(map(node_attributes, listing.nodes.values()))
    nodes = NodeColumns(list(map(str, ids)), attributes=own + [()] * (len(ids) - len(own)))
    attributes = edge_attributes(listing, without=weights.key)
    edges = EdgeColumns(
        numbers[::2], numbers[1::2], weights.values, attributes, lines=listing.lines
    )
    return nodes, edges
