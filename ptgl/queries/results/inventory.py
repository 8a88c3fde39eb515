"""The results of `degree` and `total`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ptgl.checker.program import Program
from ptgl.exact import Weight, show, show_decimal
from ptgl.model.names import spell
from ptgl.model.template import Edge, Node, Template
from ptgl.queries.results.base import Result
from ptgl.queries.results.grouping import ROWS_APART, few_words, place_text, wiring_text
from ptgl.queries.results.tables import Table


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
    """The answer to `degree`.

    `degrees` has a row for each node and degree, the highest first.
    """

    def __init__(self, query: str, rows: list[DegreeRow]) -> None:
        super().__init__(query, rows[0].degree)
        self.degrees = rows

    def fields(self) -> dict[str, Any]:
        return {"degrees": self.degrees}

    def details(self, full: bool = False) -> list[str | Table]:
        if len(self.degrees) == 1:
            return []
        shown = self.degrees if full or len(self.degrees) <= ROWS_APART else self._by_degree()
        rows = [(r.node, show(r.degree), show(r.count), r.example) for r in shown]
        return [Table(("node", "degree", "instances", "such as"), rows, "<>><")]

    def _by_degree(self) -> list[DegreeRow]:
        """One row for each degree, the rarest first."""
        merged = []
        for degree, group in groupby(self.degrees, key=lambda row: row.degree):
            rows = list(group)
            nodes = few_words((row.node for row in rows), "node")
            merged.append(DegreeRow(nodes, degree, sum(r.count for r in rows), rows[0].example))
        return sorted(merged, key=lambda row: row.count)


class TotalResult(Result):
    """The answer to `total`.

    `parts` is the bill of materials, whose subtotals add up to the value.
    """

    def __init__(self, query: str, value: Any, parts: Sequence[Part]) -> None:
        super().__init__(query, value)
        self.parts = list(parts)

    def fields(self) -> dict[str, Any]:
        return {"parts": self.parts}

    def details(self, full: bool = False) -> list[str | Table]:
        rows = [
            (p.part, *map(_amount, (p.count, p.each, p.subtotal)), place_text(p.line, p.file))
            for p in self.parts
        ]
        return [Table(("part", "count", "each", "subtotal", "line"), rows, "<>>>>")]


def _amount(value: object) -> str:
    return show_decimal(value) if isinstance(value, Weight) else str(value)


def part_label(
    program: Program, template: Template, part: Node | Edge
) -> tuple[str, int | None, str | None]:
    """What the bill calls a node or an edge of a template, and its line and file."""
    if isinstance(part, Edge):
        return wiring_text(template, part), part.line, part.file
    return spell(part.name), *program.node_line(program.model.written.node_ids[part.name])
