"""The results of queries with free parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.notation import Notation
from ptgl.algorithms.formulas.solution import Solution
from ptgl.algorithms.formulas.trees import Branch, Leaf
from ptgl.backends.pictures.marks import Marks
from ptgl.diagnostics import Error
from ptgl.exact import INF, Weight, show
from ptgl.model.fold import Strand
from ptgl.model.names import arrow, box_text
from ptgl.queries.evidence import EdgeRow
from ptgl.queries.formula import Formula
from ptgl.queries.results import Result, SizeResult, Table

_EDGES_SHOWN = 3


@dataclass(frozen=True)
class Term:
    """A polynomial in a formula, and the edges whose weight it is."""

    value: Any
    cut: list[EdgeRow]

    def to_json(self) -> dict[str, Any]:
        return {"value": self.value, "cut": self.cut}


@dataclass(frozen=True)
class Piece(Term):
    """The term that is the answer from `first` to `last`, inclusive."""

    first: int
    last: Weight

    def to_json(self) -> dict[str, Any]:
        return {"from": self.first, "to": self.last, **super().to_json()}

    def range_text(self) -> str:
        if self.last == INF:
            return f"{show(self.first)} and up"
        return show(self.first) + (f" to {show(self.last)}" if self.last > self.first else "")


class SizeFormulaResult(SizeResult):
    """As `SizeResult`, with a `Formula` for each number. Calling it gives both sizes."""

    @property
    def holds_from(self) -> Mapping[str, int]:
        return dict(self.value["nodes"].holds_from)

    @property
    def pieces(self) -> list[Piece] | None:
        (name, low), *more = self.holds_from.items()
        high = self.value["nodes"].holds_to.get(name, INF)
        return None if more else [Piece(self.value, [], low, high)]

    def __call__(self, /, **params: object) -> dict[str, Weight]:
        return {name: formula(**params) for name, formula in self.value.items()}

    def to_sympy(self) -> dict[str, Any]:
        return {name: formula.to_sympy() for name, formula in self.value.items()}

    def fields(self) -> dict[str, Any]:
        pieces = {"pieces": self.pieces} if self.pieces else {}
        return {**super().fields(), "holds_from": self.holds_from, **pieces}

    def headline(self) -> str:
        return f"{self.value['nodes']} nodes, {self.value['edges']} edges"


class FormulaResult(Result):
    """`value` is a `Formula`, `terms` names the cut behind each of its polynomials, and with one
    free parameter `pieces` has the ranges. Calling the result evaluates the formula."""

    def __init__(self, query: str, solution: Solution) -> None:
        self._solution, self._layout = solution, solution.ordering
        self._notation = Notation(solution.ordering.gaps())
        super().__init__(query, self._formula(solution.term))
        self.holds_from = self.value.holds_from

    def __call__(self, /, **params: object) -> Weight:
        value: Weight = self.value(**params)
        return value

    def to_sympy(self) -> Any:
        return self.value.to_sympy()

    _sympy_ = to_sympy

    def headline(self) -> str:
        return str(self.value)

    @cached_property
    def terms(self) -> list[Term]:
        return [
            Term(self._formula(leaf), self._rows(leaf))
            for leaf in trees.leaves(self._solution.term)
        ]

    @cached_property
    def pieces(self) -> list[Piece] | None:
        (name, low), *more = self.holds_from.items()
        if more:
            return None
        pieces: list[Piece] = []
        for piece in self._solution.pieces:
            whole = trees.add(piece.leaves)
            pieces.append(Piece(self._formula(whole), self._rows(whole), piece.first, piece.last))
        return pieces or [Piece(self.value, [], low, self.value.holds_to.get(name, INF))]

    def fields(self) -> dict[str, Any]:
        pieces = {"pieces": self.pieces} if self.pieces else {}
        upper = {"holds_to": self.value.holds_to} if self.value.holds_to else {}
        return {"holds_from": self.holds_from, **upper, "terms": self.terms, **pieces}

    def details(self, full: bool = False) -> list[str | Table]:
        if self.pieces:
            rows = [(p.range_text(), p.value, *self.bottleneck(p)) for p in self.pieces]
            return [Table((*self.holds_from, "value", "bottleneck", "line"), rows, "<<<>")]
        ends = ((">=", self.holds_from), ("<=", self.value.holds_to))
        ranges = ", ".join(f"{n} {sign} {show(v)}" for sign, end in ends for n, v in end.items())
        named = [(term.value, *self.bottleneck(term)) for term in self.terms]
        return [Table(("term", "bottleneck", "line"), named, "<<>"), f"for {ranges}"]

    def bottleneck(self, term: Term) -> tuple[str, str]:
        """A term's first few edges, and their lines, as text."""
        sign, rows = arrow(self._layout.template), term.cut[:_EDGES_SHOWN]
        edges = [f"{row.tail} {sign} {row.head}" for row in rows]
        edges += [f"{len(term.cut) - len(rows)} more"] * (len(term.cut) > len(rows))
        return "; ".join(edges), ", ".join(dict.fromkeys(str(row.line or "") for row in rows))

    def marks(self) -> Marks:
        hint = "draw the query without `free`, and set the parameters with -D"
        raise Error.of("bad-query", "a formula has no one cut to mark", hint=hint)

    def _formula(self, term: Leaf | Branch) -> Formula:
        return Formula(self._notation.text(term), term, self._solution.region)

    def _rows(self, leaf: Leaf) -> list[EdgeRow]:
        return [self._row(strand) for strand in sorted(leaf.cut)]

    def _row(self, strand: Strand) -> EdgeRow:
        layout = self._layout

        def bound(index: int, number: int) -> str:
            return self._notation.text(layout.bound(index, number)).replace(" ", "")

        tail, head = (box_text(layout.template, box, bound) for box in (strand.tail, strand.head))
        weight = layout.family.weights[strand.edge]
        assert weight, "an infinite edge is in no finite cut"
        each, count = (self._formula(Leaf(value)) for value in (weight.value, layout.count(strand)))
        return EdgeRow(tail, head, each, count, layout.template.edges[strand.edge].line)
