"""A flat graph file as a model, with a note on what was read.

A reader in `ptgl.readers.formats` lists what the file says. The steps here are the same for all
formats: they settle the names, the direction and the weights, and warn of what is left unused.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from importlib import import_module
from itertools import count

from ptgl import progress
from ptgl.diagnostics import Diagnostic, Source
from ptgl.exact import Weight, counted
from ptgl.model.model import Model
from ptgl.model.records import EdgeColumns, NodeColumns
from ptgl.model.template import Template
from ptgl.readers import foreign
from ptgl.readers.attributes import edge_attributes, node_attributes
from ptgl.readers.catalogue import GUESSED_TABLE, READERS, SPECIAL_OPTIONS
from ptgl.readers.detection import InputText
from ptgl.readers.direction import settle_direction
from ptgl.readers.ignored import warn_of_ignored
from ptgl.readers.listing import Listing
from ptgl.readers.naming import name_nodes, warn_of_look_alikes
from ptgl.readers.options import ReadOptions
from ptgl.readers.weights import Weights, read_weights


def read_flat(
    file: InputText,
    options: ReadOptions,
    read: Callable[[str], bytes],
    settings: Mapping[str, Weight],
    as_part: bool = False,
) -> tuple[Model, list[Diagnostic]]:
    """The model of a flat graph, and the warnings and the note on how it was read.

    `read` gets any other file that the options name. `settings` are the values of `-D`. Only a
    neural model has a use for them, and one that the file has no use for is an error. `as_part`
    says that the graph goes into a program, through `use read(...)`.
    """
    options.require_types()
    listing = Listing(Source(file.name, file.text), file.format, options, read, settings)
    _fill(listing, file.text)
    name_nodes(listing)
    directed, other_direction = settle_direction(listing)
    progress.check()
    weights = read_weights(listing)
    warn_of_ignored(listing, directed, weights.key)
    progress.check()

    nodes, edges = _columns(listing, weights)
    warn_of_look_alikes(listing, nodes.names)
    direction = "directed" if directed else "undirected"
    if other_direction:
        direction += " by default"
    sizes = f"{counted(len(nodes.names), 'node')}, {counted(listing.edge_count, 'edge')}"
    summary = f"{listing.description}, {direction}, {sizes}; {weights.origin}"
    hint = "; ".join(filter(None, (other_direction, weights.other_choices)))
    note = listing.finding("read", summary, None, hint or None, severity="note")
    model = Model(
        Template(nodes, edges, directed, source=listing.source),
        weight_fault=weights.fault,
        unit=weights.unit,
        forwarders=_forwarders(listing, nodes, as_part),
    )
    return model, [*file.warnings, *listing.remarks, note]


def _fill(listing: Listing, text: str) -> None:
    """Run the format's reader, and report the options and parameters that it has no use for."""
    row = READERS.get("edges" if listing.format == GUESSED_TABLE else listing.format)
    if row is None:
        raise foreign.refusal(listing.format, listing.source.name)
    import_module(f"ptgl.readers.formats.{row.reader}").read(text, listing)
    for option in SPECIAL_OPTIONS:
        if getattr(listing.options, option) not in (None, False) and option not in row.options:
            flag = option.replace("_", "-")
            listing.warn(f"the option `{flag}` is not used for this format", None)
    for name in listing.settings:
        if name not in listing.settable:
            message = f"there is no parameter `{name}` to set"
            raise listing.unknown_name(message, name, listing.settable, "this graph has")


def _forwarders(listing: Listing, nodes: NodeColumns, as_part: bool) -> frozenset[int] | None:
    """The nodes that pass traffic on, or None if all may.

    A host with one cable has nowhere to pass it to, so only one with more makes the difference.
    A program may add cables to a part, though.
    """
    if listing.hosts_forward:
        return None
    hosts = {name for name, values in listing.nodes.items() if values.get("kind") == "host"}
    plugs = [end for end in listing.tails + listing.heads if end in hosts]
    if len(set(plugs)) == len(plugs) and not as_part:
        return None
    return frozenset(number for number, name in enumerate(nodes.names) if name not in hosts)


def _columns(listing: Listing, weights: Weights) -> tuple[NodeColumns, EdgeColumns]:
    """The nodes are numbered in the order in which the file names them."""
    ends = [""] * (2 * listing.edge_count)
    ends[::2], ends[1::2] = listing.tails, listing.heads
    next_number = count(len(listing.nodes)).__next__
    ids = defaultdict(next_number, zip(listing.nodes, count()))
    numbers = list(map(ids.__getitem__, ends))  # Looking up a new name gives it the next number.

    own = list(map(node_attributes, listing.nodes.values()))
    nodes = NodeColumns(list(map(str, ids)), attributes=own + [()] * (len(ids) - len(own)))
    attributes = edge_attributes(listing, without=weights.key)
    edges = EdgeColumns(
        numbers[::2], numbers[1::2], weights.values, attributes, lines=listing.lines
    )
    return nodes, edges
