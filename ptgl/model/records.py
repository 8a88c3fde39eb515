"""The parts of a template as records, and its nodes and edges also as columns.

Column k holds field k of every record. A column left empty stands for the field's default:

    EdgeColumns(tails=[0, 1], heads=[1, 2], weights=[5, 7], lines=range(1, 3))
    (Edge(0, 1, 5, line=1), Edge(1, 2, 7, line=2))

Readers of large files fill columns and the fold reads them, so no object is made for each edge.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any, NamedTuple

from ptgl.exact import Rational, Weight
from ptgl.model.relations import Relation
from ptgl.units import PLAIN, Dimension

ROOT = 0
"""The block that stands for the top level."""

PORT_KEYS = ("tail_port", "head_port")
"""The attributes that hold the ports of an edge's ends."""


class Index(NamedTuple):
    size: int
    """The count: how many values the index has."""
    name: str | None = None
    expression: str | None = None
    """Here and below: how the program wrote the value, unless that was a plain number."""


class Block(NamedTuple):
    """A parent comes before its children. The root has -1 in both fields."""

    parent: int
    over: int
    """The index that numbers the block's instances."""


ROOT_BLOCK = Block(-1, -1)


class Attribute(NamedTuple):
    key: str
    value: str | Rational
    expression: str | None = None
    dimension: Dimension = PLAIN
    """A value that has one is in its standard unit."""


class Node(NamedTuple):
    name: str
    block: int = ROOT
    attributes: tuple[Attribute, ...] = ()


class Edge(NamedTuple):
    tail: int
    head: int
    weight: Weight = 1
    attributes: tuple[Attribute, ...] = ()
    link: bool = False
    relation: Relation | None = None
    expression: str | None = None
    line: int | None = None
    file: str | None = None
    """The imported file that `line` is in; None for the program's own."""

    @property
    def place(self) -> str:
        """To follow the edge in a message: ` on line 3 of parts.ptg`, as far as that is known."""
        line = f" on line {self.line}" if self.line else ""
        return f"{line} of {self.file}" if self.file else line


def attribute(part: Node | Edge, key: str) -> str | Rational | None:
    """The value of an attribute, or None if the part lacks it."""
    return next((each.value for each in part.attributes if each.key == key), None)


class NodeColumns(NamedTuple):
    names: Sequence[str]
    blocks: Sequence[int] = ()
    attributes: Sequence[tuple[Attribute, ...]] = ()

    @classmethod
    def of(cls, nodes: Sequence[Node]) -> NodeColumns:
        return cls(*_transposed(nodes, Node))

    def records(self) -> tuple[Node, ...]:
        return _records(self, Node)


class EdgeColumns(NamedTuple):
    tails: Sequence[int]
    heads: Sequence[int]
    weights: Sequence[Weight]
    attributes: Sequence[tuple[Attribute, ...]] = ()
    links: Sequence[bool] = ()
    relations: Sequence[Relation | None] = ()
    expressions: Sequence[str | None] = ()
    lines: Sequence[int | None] = ()
    files: Sequence[str | None] = ()

    @classmethod
    def of(cls, edges: Sequence[Edge]) -> EdgeColumns:
        return cls(*_transposed(edges, Edge))

    @classmethod
    def joined(cls, parts: Sequence[EdgeColumns]) -> EdgeColumns:
        """The edges of some tables, one after another."""
        if len(parts) == 1:
            return parts[0]
        columns: list[list[Any]] = [[] for _ in cls._fields]
        for part in parts:
            for name, column in zip(cls._fields, columns, strict=True):
                column += part.filled(name)
        return cls(*columns)

    def filled(self, name: str) -> list[Any]:
        """A copy of a column, with the field's default for each edge if it is left empty."""
        if column := getattr(self, name):
            return list(column)
        field = Edge._fields[self._fields.index(name)]
        return [Edge._field_defaults.get(field)] * len(self.tails)

    def take(self, numbers: Sequence[int]) -> EdgeColumns:
        """The edges with some numbers, which may repeat."""
        taken: Iterator[Any] = (
            list(map(column.__getitem__, numbers)) if column else () for column in self
        )
        return EdgeColumns(*taken)

    def records(self) -> tuple[Edge, ...]:
        return _records(self, Edge)

    def record(self, number: int) -> Edge:
        """One edge, without making the others."""
        fields: Iterator[Any] = (
            column[number] if column else Edge._field_defaults[name]
            for name, column in zip(Edge._fields, self, strict=True)
        )
        return Edge(*fields)


def _transposed(records: Sequence[Node | Edge], kind: type[Node | Edge]) -> list[list[Any]]:
    return [list(map(itemgetter(field), records)) for field in range(len(kind._fields))]


def _records(columns: NodeColumns | EdgeColumns, kind: type[Node | Edge]) -> tuple[Any, ...]:
    count = len(columns[0])
    filled = (
        column or repeat(kind._field_defaults.get(name), count)
        for name, column in zip(kind._fields, columns, strict=True)
    )
    # `tuple.__new__` is what a named tuple's constructor calls; the detour would double the time.
    return tuple(map(tuple.__new__, repeat(kind), zip(*filled, strict=True)))
