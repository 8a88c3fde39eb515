"""GraphML, read with Expat. Entities are refused, never expanded."""

from __future__ import annotations

from typing import NamedTuple
from xml.parsers import expat

from ptgl.readers.listing import Listing, Text


class _Key(NamedTuple):
    name: str
    domain: str
    is_text: bool


def read(text: str, listing: Listing) -> None:
    listing.format = "GraphML"
    reader = _Reader(listing)
    indent = len(text) - len(text.lstrip())
    reader.skipped_lines = text.count("\n", 0, indent)
    try:
        reader.parser.Parse(text[indent:], True)
    except expat.ExpatError as error:
        message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise listing.fault(message, error.lineno + reader.skipped_lines) from error
    if not reader.graphs:
        raise listing.fault("this XML has no <graph> element", None)
    listing.require_declared_ends()


class _Reader:
    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self.skipped_lines = self.graphs = 0
        self.keys: dict[str, _Key] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.open: list[tuple[str, dict[str, str]]] = []
        """The elements around the place being read, each with the values that it collects."""
        self.edge_default: list[str | None] = []
        self.edges: list[int] = []
        self.key: _Key | None = None
        self.content: list[str] | None = None
        self.foreign_depth = 0
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self.refuse_entity

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def refuse_entity(self, name: str, *_: object) -> None:
        message = f"this file uses the XML entity `{name}`, and entities are not expanded"
        raise self.listing.fault(message, self.line, "write its text in place")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(" ")[2]
        if self.content is not None:  # Markup inside a value, such as yEd's drawing data.
            self.foreign_depth += 1
            self.key = None
            return

        def required(name: str) -> str:
            if name not in attributes:
                raise self.listing.fault(f"this <{tag}> has no `{name}`", self.line)
            return attributes[name]

        values = dict(self.defaults.get(tag, ()))
        if tag == "key":
            is_text = attributes.get("attr.type", "string") == "string"
            name = attributes.get("attr.name", required("id"))
            self.key = self.keys[required("id")] = _Key(name, attributes.get("for", "all"), is_text)
        elif tag == "graph":
            self.graphs += not self.edge_default
            if self.graphs > 1:
                raise self.listing.fault("this is a second graph", self.line, "a file holds one")
            self.edge_default.append(attributes.get("edgedefault"))
            if len(self.edge_default) == 1 and self.edge_default[0]:
                self.listing.directed = self.edge_default[0] == "directed"
        elif tag == "node":
            self.listing.declare(required("id"), values, self.line)
        elif tag == "edge":
            self.direct(attributes.get("directed"))
            edge = self.listing.add(required("source"), required("target"), {}, self.line)
            self.edges.append(edge)
        elif tag == "hyperedge":
            raise self.listing.fault("a hyperedge is not an edge between two nodes", self.line)
        elif tag == "data":
            self.key = self.keys.get(required("key"), _Key(required("key"), "all", False))
        self.content = [] if tag in ("data", "default") else None
        self.open.append((tag, values))

    def direct(self, stated: str | None) -> None:
        default = self.edge_default[-1] if self.edge_default else None
        if stated or default:
            directed = stated in ("true", "1") if stated else default == "directed"
            if self.listing.edge_count and self.listing.directed not in (None, directed):
                raise self.listing.fault("directed and undirected edges are mixed", self.line)
            self.listing.directed = directed

    def characters(self, text: str) -> None:
        if self.content is not None:
            self.content.append(text)

    def end(self, _: str) -> None:
        if self.foreign_depth:
            self.foreign_depth -= 1
            return
        tag, collected = self.open.pop()
        if tag == "edge":
            self.listing.describe(self.edges.pop(), collected)
        if tag == "graph":
            self.edge_default.pop()
        if self.content is not None and self.key and self.open:
            text = "".join(self.content)
            owners = [self.open[-1][1]]
            if tag == "default":
                owners = [
                    v for domain, v in self.defaults.items() if self.key.domain in (domain, "all")
                ]
            for values in owners:
                values[self.key.name] = Text(text) if self.key.is_text else text.strip()
        self.content = None
