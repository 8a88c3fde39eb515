"""Graphviz's DOT, read by recursive descent with one token of lookahead.

Either end of an edge may be a list of nodes or a subgraph, so `a -> {b c}` is two edges.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.diagnostics import Error
from ptgl.readers.listing import READING, Listing, Values, port_values

# A no-break space inside a name belongs to it, as in Graphviz. Elsewhere it is a space.
_TOKEN = re.compile(
    r"""(?>\s|//.*+|\#.*+|/\*(?s:.*?)\*/)*+
    (?: (?P<word>(?i:strict|(?:di|sub)?graph|node|edge)(?=\xa0)
                 |[A-Za-z_\x80-\U0010ffff](?>\xa0*+[\w\x80-\x9f\xa1-\U0010ffff]++)*+
                 |-?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][+-]?\d+)?(?![\w.]))
      | "(?P<quoted>(?>[^"\\]++|\\(?s:.))*+)"
      | (?P<mark>->|--|[{}\[\];,=:+<]|\Z)
      | (?P<junk>\S+) )""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(?:\r\n|(?s:.))")
_MEANINGS = {'\\"': '"', "\\\n": "", "\\\r\n": ""}
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
_NAME = "a name"
_COMPASS_POINTS = frozenset({"n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_"})
"""In `a:n` and `a:port:n`, these only say where on the node's shape the edge is drawn."""


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


class _DotEnd(NamedTuple):
    node: str
    port: str | None = None


class _Scope:
    """A graph or a subgraph. One with a name may be opened again, and then goes on."""

    def __init__(self) -> None:
        self.own: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        """The default attributes that its own statements have set."""
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        """Those in force: its own, over those that its parent had when it was last opened."""
        self.members: dict[str, None] = {}
        self.subgraphs: dict[str, _Scope] = {}

    def open_in(self, parent: _Scope) -> None:
        self.defaults = {kind: parent.defaults[kind] | own for kind, own in self.own.items()}

    def set_defaults(self, kind: str, values: Values) -> None:
        self.own[kind].update(values)
        self.defaults[kind].update(values)


def read(text: str, listing: Listing) -> None:
    listing.description = "DOT"
    _Parser(text, listing).graph()


def _tokens(text: str, listing: Listing) -> Iterator[_Token]:
    if "\n" not in text:  # Otherwise a lone carriage return may belong to a quoted name.
        text = listing.source.text
    position, line = 0, 1
    while match := _TOKEN.match(text, position):
        group = match.lastgroup or ""
        value, start, end = match[group], match.start(group), match.end()
        line += text.count("\n", position, start)
        kind = _NAME
        if group == "junk":
            what = (
                "this string is never closed" if value[0] == '"' else f"`{value[:30]}` is not DOT"
            )
            raise listing.fault(what, line, "a name with unusual characters goes in double quotes")
        if group == "quoted":
            value = _ESCAPE.sub(lambda escape: _MEANINGS.get(escape[0], escape[0]), value)
        elif value == "<":
            end = _end_of_html(text, start, listing, line)
            value = text[start + 1 : end - 1]
        elif group == "mark" or value.lower() in _KEYWORDS:
            kind = value.lower()
        yield _Token(kind, value, line)
        line, position = line + text.count("\n", start, end), end


def _end_of_html(text: str, start: int, listing: Listing, line: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise listing.fault("this `<` is never closed", line)


def _port_in(parts: list[str]) -> str | None:
    """The port in `port`, `port:compass` or `compass`."""
    return ":".join(parts[:-1] if parts[-1] in _COMPASS_POINTS else parts) or None


class _Parser:
    def __init__(self, text: str, listing: Listing) -> None:
        self.listing = listing
        self.tokens = _tokens(text, listing)
        self.ahead = next(self.tokens)
        self.strict = False
        self.depth = 0
        self.known_edges: dict[tuple[object, ...], int] = {}

    def graph(self) -> None:
        self.strict = self.accept("strict")
        self.listing.directed = self.accept("digraph")
        if not self.listing.directed:
            self.expect("graph", "`graph` or `digraph`")
        if self.ahead.kind == _NAME:
            self.name()
        self.body(_Scope())
        self.accept(";")
        if self.ahead.kind:
            raise self.listing.fault(
                "more follows the end of the graph", self.ahead.line, "a file holds one graph"
            )

    def accept(self, kind: str) -> bool:
        found = self.ahead.kind == kind
        if found:
            self.ahead = next(self.tokens)
        return found

    def expect(self, kind: str, wanted: str | None = None) -> str:
        text = self.ahead.text
        if not self.accept(kind):
            raise self.unexpected(wanted or f"`{kind}`")
        return text

    def unexpected(self, wanted: str) -> Error:
        found = f"`{self.ahead.text[:30]}`" if self.ahead.kind else "the end of the file"
        return self.listing.fault(f"expected {wanted}, found {found}", self.ahead.line)

    def name(self) -> str:
        parts = [self.expect(_NAME, _NAME)]
        while self.accept("+"):
            parts.append(self.expect(_NAME, "a string"))
        return "".join(parts)

    def body(self, scope: _Scope) -> None:
        self.depth += 1
        if self.depth > limits.NESTING // 2:
            raise self.listing.fault("subgraphs are nested too deeply", self.ahead.line)
        self.expect("{")
        while not self.accept("}"):
            if self.accept("node"):
                scope.set_defaults("node", self.attributes())
            elif self.accept("edge"):
                scope.set_defaults("edge", self.attributes())
            elif self.accept("graph"):
                self.attributes()
            elif not self.accept(";"):
                self.statement(scope)
        self.depth -= 1

    def statement(self, scope: _Scope) -> None:
        progress.step(READING)
        line, is_list = self.ahead.line, self.ahead.kind == _NAME
        first = self.name() if is_list else None
        if is_list and self.accept("="):  # An attribute of the graph.
            self.name()
            return
        groups = [self.ends(scope, first)]
        while self.ahead.kind in ("->", "--"):
            arrow = "->" if self.listing.directed else "--"
            self.expect(arrow, f"`{arrow}`, as everywhere in this kind of graph")
            groups.append(self.ends(scope, None))
        values = self.attributes()
        if is_list and len(groups) == 1:  # Without an edge, the attributes are the nodes'.
            for node, _ in groups[0]:
                self.listing.nodes[node] = {**self.listing.nodes[node], **values}
        for tails, heads in pairwise(groups):
            self.listing.require_room(self.listing.edge_count + len(tails) * len(heads), "edges")
            for tail, head in product(tails, heads):
                self.edge(tail, head, scope.defaults["edge"], values, line)

    def edge(
        self, tail: _DotEnd, head: _DotEnd, defaults: Values, values: Values, line: int
    ) -> None:
        """In a strict graph, or under one `key`, an edge that is named again is the same edge."""
        listing, given = self.listing, {**defaults, **values}
        ports = [
            end.port or (_port_in(given[key].split(":")) if key in given else None)
            for end, key in ((tail, "tailport"), (head, "headport"))
        ]
        if self.strict or "key" in values:
            ends = (tail.node, head.node) if listing.directed else sorted((tail.node, head.node))
            identity = (*ends, self.strict or values["key"])
            known = self.known_edges.setdefault(identity, listing.edge_count)
            if known < listing.edge_count:
                if listing.tails[known] != tail.node:
                    ports.reverse()
                listing.describe(known, port_values(*ports) | dict(values))
                return
        listing.add(
            tail.node, head.node, port_values(*ports) | given if any(ports) else given, line
        )

    def ends(self, scope: _Scope, first: str | None) -> list[_DotEnd]:
        if first is None and self.ahead.kind in ("subgraph", "{"):
            inner = _Scope()
            if self.accept("subgraph") and self.ahead.kind == _NAME:
                inner = scope.subgraphs.setdefault(self.name(), inner)
            inner.open_in(scope)
            self.body(inner)
            scope.members.update(inner.members)
            return list(map(_DotEnd, inner.members))
        if first is None and self.ahead.kind != _NAME:
            raise self.unexpected("a node or `}`")
        ends: list[_DotEnd] = []
        while not ends or self.accept(","):
            node, after_colons = self.name() if ends or first is None else first, []
            while self.accept(":"):
                after_colons.append(self.name())
            if node not in self.listing.nodes:
                self.listing.nodes[node] = dict(scope.defaults["node"])
            scope.members[node] = None
            ends.append(_DotEnd(node, _port_in(after_colons) if after_colons else None))
        return ends

    def attributes(self) -> dict[str, str]:
        values = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                values[key] = self.name() if self.accept("=") else "true"
                if not self.accept(","):
                    self.accept(";")
        return values
