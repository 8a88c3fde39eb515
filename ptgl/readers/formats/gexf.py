"""Gephi's GEXF: `<attribute>` declares an attribute, and `<attvalue>` gives a value for it.

A graph is undirected unless it says otherwise, an edge without a `weight` weighs 1, and a `mutual`
edge goes both ways. Nodes nested in nodes are flattened.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ptgl.readers.direction import state_direction
from ptgl.readers.formats.markup import XmlReader
from ptgl.readers.listing import Listing, MarkedText

_TIMES = frozenset({"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"})
_NUMBERS = frozenset(
    {"integer", "int", "long", "float", "double", "short", "byte", "bigdecimal", "biginteger"}
)


class _Attribute(NamedTuple):
    title: str
    is_text: bool

    def value(self, text: str) -> str:
        return MarkedText(text) if self.is_text else text.strip()


def read(text: str, listing: Listing) -> None:
    listing.description, listing.usually_directed, listing.omits_ones = "GEXF", False, True
    reader = _GexfReader(listing)
    reader.parse(text)
    if not reader.graphs:
        raise listing.fault("this XML has no <graph> element", None)
    if reader.is_direction_stated:
        state_direction(listing, reader.undirected)
    if undeclared := listing.undeclared_ends():
        message = f"no node has the id `{next(iter(undeclared))}`, so one is added"
        listing.warn_once(message, list(undeclared.values()), "node")


class _GexfReader(XmlReader):
    roots = ("gexf",)

    def __init__(self, listing: Listing) -> None:
        super().__init__(listing)
        self.graphs = 0
        self.default_type = "undirected"
        self.is_direction_stated = self.is_timed = False
        self.undirected: list[int] = []
        self.declared: dict[tuple[str, str], _Attribute] = {}
        """By what they are for, `node` or `edge`, and by their ids."""
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.domain = "node"
        self.attribute: _Attribute | None = None
        self.owners: list[tuple[str, dict[str, str]]] = []
        """The open nodes and edges, each with the values that it has collected."""
        self.edges: list[int] = []
        self.content: list[str] = []

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.content = []
        if tag != "graph" and not self.is_timed and not _TIMES.isdisjoint(attributes):
            message = "times are ignored: all that ever exists is in the graph, at its last value"
            self.listing.warn(message, self.line)
            self.is_timed = True
        if tag == "graph":
            self.start_graph(attributes)
        elif tag == "attributes":
            self.domain = "edge" if attributes.get("class") == "edge" else "node"
        elif tag == "attribute":
            id = self.required("id", attributes)
            is_text = attributes.get("type", "string").lower() not in _NUMBERS
            self.attribute = _Attribute(attributes.get("title", id), is_text)
            self.declared[self.domain, id] = self.attribute
        elif tag in ("node", "edge"):
            self.start_owner(tag, attributes)
        elif tag == "attvalue" and self.owners:
            domain, values = self.owners[-1]
            id = attributes.get("id") or self.required("for", attributes)  # `id` is GEXF 1.0's.
            attribute = self.declared.get(
                (domain, attributes.get("for", id)), _Attribute(id, False)
            )
            values[attribute.title] = attribute.value(attributes.get("value", ""))

    def start_graph(self, attributes: Mapping[str, str]) -> None:
        self.graphs += 1
        if self.graphs > 1:
            raise self.listing.fault("this is a second graph", self.line, "a file holds one")
        if "defaultedgetype" in attributes:
            self.default_type, self.is_direction_stated = attributes["defaultedgetype"], True

    def start_owner(self, tag: str, attributes: Mapping[str, str]) -> None:
        values = dict(self.defaults[tag])
        values |= {
            key: MarkedText(attributes[key]) for key in ("label", "kind") if key in attributes
        }
        self.owners.append((tag, values))
        if tag == "node":
            self.listing.declare(self.required("id", attributes), values, self.line)
            return
        if "weight" in attributes:
            values["weight"] = attributes["weight"]
        tail, head = (self.required(end, attributes) for end in ("source", "target"))
        self.edges.append(self.listing.add(tail, head, {}, self.line))
        self.is_direction_stated |= "type" in attributes
        # Gephi writes the default `mixed`, and then a type on the undirected edges only.
        if attributes.get("type", self.default_type).lower() not in ("directed", "dir", "mixed"):
            self.undirected.append(self.edges[-1])

    def characters(self, text: str) -> None:
        self.content.append(text)

    def end(self, tag: str) -> None:
        if tag == "default" and self.attribute:
            default = self.attribute.value("".join(self.content))
            self.defaults[self.domain][self.attribute.title] = default
        elif tag == "node":
            self.owners.pop()
        elif tag == "edge":
            self.listing.describe(self.edges.pop(), self.owners.pop()[1])
