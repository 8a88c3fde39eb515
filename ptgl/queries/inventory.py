"""`count`, `degree` and `total`: what a design is made of, and what it costs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ptgl.algorithms.inventory import count_instances, degrees
from ptgl.diagnostics import did_you_mean
from ptgl.exact import Rational, Weight, show, show_decimal, simplest
from ptgl.model.names import arrow, box_text, edge_text, instance_name, quote, spell
from ptgl.model.numerals import as_number
from ptgl.model.selection import Box
from ptgl.model.template import Edge, Node, Template
from ptgl.queries.evidence import place_text
from ptgl.queries.results import Result, Table
from ptgl.queries.spec import Call, unless_free


@dataclass(frozen=True)
class DegreeRow:
    """`count` of the selected instances of a node have this degree; `example` is one of them."""

    node: str
    degree: int
    count: int
    example: str

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))


@dataclass(frozen=True)
class Part:
    """A line of the bill of materials: `count` instances of a node or edge, at `each`."""

    part: str
    each: Any
    count: Any
    subtotal: Any
    """Like `each` and `count`: a number, or a formula in the answer to a query with `free=`."""
    line: int | None
    file: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "file" or value}


class DegreeResult(Result):
    """`degrees` has a row for each node and degree, the highest first."""

    def __init__(self, query: str, rows: list[DegreeRow]) -> None:
        super().__init__(query, rows[0].degree)
        self.degrees = rows

    def fields(self) -> dict[str, Any]:
        return {"degrees": self.degrees}

    def details(self, full: bool = False) -> list[str | Table]:
        if len(self.degrees) == 1:
            return []
        rows = [(r.node, show(r.degree), show(r.count), r.example) for r in self.degrees]
        return [Table(("node", "degree", "instances", "such as"), rows, "<>><")]


class TotalResult(Result):
    """`parts` is the bill of materials, whose subtotals add up to the value."""

    def __init__(self, query: str, value: Any, parts: Sequence[Part]) -> None:
        super().__init__(query, value)
        self.parts = list(parts)

    def fields(self) -> dict[str, Any]:
        return {"parts": self.parts}

    def headline(self) -> str:
        return _amount(self.value)

    def details(self, full: bool = False) -> list[str | Table]:
        rows = [
            (p.part, *map(_amount, (p.count, p.each, p.subtotal)), place_text(p.line, p.file))
            for p in self.parts
        ]
        return [Table(("part", "count", "each", "subtotal", "line"), rows, "<>>>>")]


def _amount(value: object) -> str:
    return show_decimal(value) if isinstance(value, Weight) else str(value)


@unless_free
def count(call: Call) -> Result:
    return Result(call.text, count_instances(call.values["selection"]))


def degree(call: Call) -> Result:
    template = call.template
    rows = [
        DegreeRow(template.nodes[first.node].name, ports, size, instance_name(template, first))
        for ports, size, first in degrees(template, call.values["selection"])
    ]
    return DegreeResult(call.text, rows)


@unless_free
def total(call: Call) -> Result:
    template = call.template
    # A loop or a subscript makes many edges of one line; they are one part if they cost the same.
    counts: dict[tuple[str, Rational, int | None, str | None], int] = {}
    for part, each in _bearers(template, call.values["attribute"]):
        assert not isinstance(each, str)
        name, line, file = part_label(call, part)
        key = name, each, line, file
        if isinstance(part, Node):
            instances = template.block_instances[part.block]
        else:
            instances = template.edge_instances(part)
        counts[key] = counts.get(key, 0) + instances
    parts = [
        Part(name, each, instances, simplest(each * instances), line, file)
        for (name, each, line, file), instances in counts.items()
        if instances
    ]
    parts.sort(key=lambda part: (part.file or "", part.line or 0))
    return TotalResult(call.text, simplest(sum(part.subtotal for part in parts)), parts)


def part_label(call: Call, part: Node | Edge) -> tuple[str, int | None, str | None]:
    """What the bill calls a node or an edge of the call's template, and its line and file."""
    if isinstance(part, Edge):
        return wiring_text(call.template, part), part.line, part.file
    return spell(part.name), *call.program.node_line(call.program.model.written.node_ids[part.name])


def require_attribute(call: Call) -> None:
    """A misspelt attribute must not pass for a total of 0, nor a text for a number."""
    template, key = call.program.model.written, call.values["attribute"]
    found = False
    for part, value in _bearers(template, key):
        found = True
        if isinstance(value, str):
            name = spell(part.name) if isinstance(part, Node) else edge_text(template, part)
            message = f"`{spell(key)}` of `{name}` is the text {quote(value)}, not a number"
            raise call.fault(message, "attribute", "write a number without quotes")
    if not found:
        known = {a.key for part in _parts(template) for a in part.attributes}
        hint = did_you_mean(key, known) or f"give one, as in `node switch [{spell(key)}=900]`"
        raise call.fault(f"no node or edge has the attribute `{spell(key)}`", "attribute", hint)


def _parts(template: Template) -> tuple[Node | Edge, ...]:
    return *template.nodes, *template.edges


def _bearers(template: Template, key: str) -> Iterator[tuple[Node | Edge, str | Rational]]:
    """The nodes and edges that have an attribute, with its value."""
    for part in _parts(template):
        for attribute in part.attributes:
            if attribute.key == key:
                yield part, as_number(attribute.value)


def wiring_text(template: Template, edge: Edge) -> str:
    """An edge by its ends alone, which all pieces of a link have in common."""
    ends = (
        spell(template.nodes[end].name) if template.shape(end) else box_text(template, Box(end, ()))
        for end in (edge.tail, edge.head)
    )
    return f" {arrow(template)} ".join(ends)
