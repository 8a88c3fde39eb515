"""What a flat file lists, before it is decided which attribute is the weight."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ptgl import limits
from ptgl.diagnostics import Diagnostic, Error, Severity, Source, Span
from ptgl.exact import Rational, parse_number, show_decimal

Values = Mapping[str, str]

NO_VALUES: Values = {}


class Text(str):
    """A value that the file marks as text, so that it stays text even if it looks like a number."""


class ListedEdge(NamedTuple):
    tail: str
    head: str
    values: Values
    line: int | None


class Listing:
    def __init__(self, source: Source, format: str) -> None:
        self.source = source
        self.format = format
        self.nodes: dict[str, Values] = {}
        self.edges: list[ListedEdge] = []
        self.directed: bool | None = None
        """What the file says, if it does."""
        self.usually_directed = True
        self.lists_both_ways = False
        """Whether an undirected edge would stand twice, as in adjacency lists."""
        self.unnamed_weight: str | None = None
        """What to call the place of the weights, if the format has one without a name."""
        self.decimal_commas = False
        self.remarks: list[Diagnostic] = []

    def declare(self, name: str, values: Values, line: int | None) -> None:
        if name in self.nodes:
            raise self.fault(f"two nodes have the id `{name}`", line)
        self.nodes[name] = values

    def add(self, tail: str, head: str, values: Values, line: int | None) -> None:
        self.edges.append(ListedEdge(tail, head, values, line))
        self.require_room(len(self.edges), "edges")

    def rename_ends(self, names: Mapping[str, str]) -> None:
        self.edges = [e._replace(tail=names[e.tail], head=names[e.head]) for e in self.edges]

    def require_room(self, count: int, what: str) -> None:
        if count > limits.TEMPLATE_EDGES:
            hint = "describe a graph of this size as a .ptg template"
            raise limits.exceeded(f"{what} in a flat graph", limits.TEMPLATE_EDGES, hint).at(
                self.source.name
            )

    def require_declared_ends(self) -> None:
        for tail, head, _, line in self.edges:
            for end in (tail, head):
                if end not in self.nodes:
                    raise self.fault(f"an edge ends at `{end}`, but no node has that id", line)

    def finding(
        self,
        code: str,
        message: str,
        line: int | None,
        hint: str | None = None,
        severity: Severity = "error",
    ) -> Diagnostic:
        span: Span | None = self.source.line_span(line) if line else None
        return Diagnostic(code, message, span, hint, severity, path=self.source.name)

    def fault(self, message: str, line: int | None, hint: str | None = None) -> Error:
        return Error(self.finding("bad-file", message, line, hint))

    def warn(self, message: str, line: int | None, hint: str | None = None) -> None:
        self.remarks.append(self.finding("read", message, line, hint, "warning"))


def attribute_value(text: str) -> str | Rational:
    """A number if the text is just how ptgl would write one, so that `007` stays as it is."""
    if isinstance(text, Text) or not text[-1:].isdigit() or len(text) > 200:
        return str(text)
    try:
        value = parse_number(text)
    except Error:
        return text
    if value is None or isinstance(value, float):
        return text
    return value if show_decimal(value) == text.removesuffix(".0") else text
