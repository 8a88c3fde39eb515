"""GraphML: `<key>` declares an attribute, and `<data>` gives a node's or an edge's value for it.

Graphs nested in nodes are flattened. yEd keeps a label, and an edge's arrowheads, among its drawing
data; they become the attributes `label` and `dir`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ptgl.readers.direction import state_direction
from ptgl.readers.formats.markup import XmlReader
from ptgl.readers.listing import Listing, MarkedText
from ptgl.readers.weights import WEIGHT_NAMES

_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")
_ARROWS = {(True, True): "both", (True, False): "back", (False, False): "none"}
"""The `dir` of an edge, by whether its source and its target have an arrowhead."""
_REFUSED = {
    "hyperedge": "a hyperedge is not an edge between two nodes",
    "locator": "this <locator> says that the content is in another file, which is not read",
}


class _AttributeKey(NamedTuple):
    name: str
    domain: str
    is_text: bool


def read(text: str, listing: Listing) -> None:
    listing.description = "GraphML"
    reader = _GraphmlReader(listing)
    reader.parse(text)
    if not reader.graphs:
        raise listing.fault("this XML has no <graph> element", None)
    listing.require_declared_ends()
    if reader.has_directed:
        state_direction(listing, reader.undirected)
    elif reader.undirected:
        listing.directed = False


class _GraphmlReader(XmlReader):
    roots = ("graphml", "graph")

    def __init__(self, listing: Listing) -> None:
        super().__init__(listing)
        self.graphs = 0
        self.keys: dict[str, _AttributeKey] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.values: list[dict[str, str]] = []
        """What each of the open elements has collected."""
        self.edges: list[int] = []
        self.undirected: list[int] = []
        """The edges of which the file says that they have no direction."""
        self.has_directed = False
        self.edge_default: list[str | None] = []
        """The `edgedefault` of each of the open graphs."""
        self.key: _AttributeKey | None = None
        self.value_depth = 0
        """How many elements are open from the <data> or <default> around this place on."""
        self.content: list[str] = []
        self.has_warned = False

    def is_in_value(self) -> bool:
        return self.value_depth > 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if self.value_depth:
            self.start_drawing(tag, attributes)
            return
        values = dict(self.defaults.get(tag, ()))
        self.values.append(values)
        if tag == "key":
            id = self.required("id", attributes)
            is_text = attributes.get("attr.type", "string") == "string"
            self.key = _AttributeKey(
                attributes.get("attr.name", id), attributes.get("for", "all"), is_text
            )
            self.keys[id] = self.key
        elif tag == "graph":
            self.start_graph(attributes.get("edgedefault"))
        elif tag == "node":
            self.listing.declare(self.required("id", attributes), values, self.line)
        elif tag == "edge":
            self.start_edge(attributes)
        elif tag in _REFUSED:
            raise self.listing.fault(_REFUSED[tag], self.line)
        elif tag == "data":
            id = self.required("key", attributes)
            self.key = self.keys.get(id, _AttributeKey(id, "all", False))
        if tag in ("data", "default"):
            self.value_depth, self.content = 1, []

    def start_graph(self, edge_default: str | None) -> None:
        is_outermost = not self.edge_default
        self.graphs += is_outermost
        if self.graphs > 1:
            raise self.listing.fault("this is a second graph", self.line, "a file holds one")
        if edge_default and is_outermost:
            self.listing.directed = edge_default == "directed"
        self.edge_default.append(edge_default or next(reversed(self.edge_default), None))

    def start_edge(self, attributes: Mapping[str, str]) -> None:
        stated = attributes.get("directed")
        default = self.edge_default[-1] if self.edge_default else None
        if stated or default:
            directed = stated in ("true", "1") if stated else default == "directed"
            self.has_directed |= directed
            if not directed:
                self.undirected.append(self.listing.edge_count)
        for name in WEIGHT_NAMES:
            if name in attributes and not self.has_warned:
                message = f"`{name}` is ignored here: GraphML has an edge's values in <data>"
                self.listing.warn(message, self.line)
                self.has_warned = True
        tail, head = (self.required(end, attributes) for end in ("source", "target"))
        self.edges.append(self.listing.add(tail, head, {}, self.line))

    def start_drawing(self, tag: str, attributes: Mapping[str, str]) -> None:
        """Markup inside a value. It is no value itself, but yEd's says what the user sees."""
        self.value_depth += 1
        self.key = None
        if tag in _LABELS:
            self.content = []
        elif tag == "Label":
            self.set_label(attributes.get("Text", ""))
        elif tag == "Arrows" and len(self.values) > 1:
            heads = tuple(attributes.get(end, "none") != "none" for end in ("source", "target"))
            if direction := _ARROWS.get((heads[0], heads[1])):
                self.values[-2].setdefault("dir", direction)

    def set_label(self, text: str) -> None:
        if text.strip() and len(self.values) > 1:
            self.values[-2].setdefault("label", MarkedText(text.strip()))

    def characters(self, text: str) -> None:
        if self.value_depth:
            self.content.append(text)

    def end(self, tag: str) -> None:
        if self.value_depth > 1:
            self.value_depth -= 1
            if tag in _LABELS:
                self.set_label("".join(self.content))
            return
        values = self.values.pop()
        if self.value_depth:
            self.value_depth = 0
            self.end_value(tag)
        elif tag == "edge":
            self.listing.describe(self.edges.pop(), values)
        elif tag == "graph":
            self.edge_default.pop()

    def end_value(self, tag: str) -> None:
        if not self.key or not self.values:
            return
        owners = [self.values[-1]]
        if tag == "default":
            owners = [
                v for domain, v in self.defaults.items() if self.key.domain in (domain, "all")
            ]
        text = "".join(self.content)
        for values in owners:
            values[self.key.name] = MarkedText(text) if self.key.is_text else text.strip()
