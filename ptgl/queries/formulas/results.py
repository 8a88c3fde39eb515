"""The results of queries with free parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import floor
from typing import Any

from ptgl.algorithms.formulas.breakpoints import Turn
from ptgl.algorithms.formulas.ranges import Bottleneck
from ptgl.algorithms.formulas.solution import FormulaSolution
from ptgl.backends.pictures.marks import Marks
from ptgl.diagnostics import Error
from ptgl.exact import INF, Rational, Weight, show, show_decimal, simplest
from ptgl.model.family import Family
from ptgl.model.names import arrow
from ptgl.queries.formulas.formula import Formula, FormulaWriter
from ptgl.queries.formulas.rows import edge_rows
from ptgl.queries.results import Result, SizeResult, Table
from ptgl.queries.results.edge_rows import EdgeRow
from ptgl.queries.results.grouping import place_text
from ptgl.queries.results.inventory import Part, TotalResult

_EDGES_SHOWN = 3
_BRACKET = Fraction(1, 10**6)
"""A breakpoint that is no fraction is given between two numbers this far apart."""


@dataclass(frozen=True)
class Term:
    """A polynomial in a formula, and the edges whose weight it is."""

    value: Any
    cut: list[EdgeRow]

    def to_json(self) -> dict[str, Any]:
        return {"value": self.value, "cut": self.cut}


@dataclass(frozen=True)
class FormulaPiece(Term):
    """The term that is the answer from `first` to `last`, inclusive."""

    first: int
    last: Weight

    def to_json(self) -> dict[str, Any]:
        return {"from": self.first, "to": self.last, **super().to_json()}

    def range_text(self) -> str:
        if self.last == INF:
            return f"{show(self.first)} and up"
        return show(self.first) + (f" to {show(self.last)}" if self.last > self.first else "")


@dataclass(frozen=True)
class Breakpoint:
    """Where a formula in a weight turns from one polynomial to another."""

    at: Rational | None
    """None if it is no fraction. It is then where the two are equal, `between` two decimals."""
    before: Formula
    after: Formula
    between: tuple[Rational, Rational] | None = None

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "between" or value}

    def place_text(self, name: str) -> str:
        if self.between:
            low, high = map(show_decimal, self.between)
            return f"{low} < {name} < {high}"
        return f"{name} = {show(self.at or 0)}"


def _range_fields(formula: Formula) -> dict[str, Any]:
    upper = {"holds_to": formula.holds_to} if formula.holds_to else {}
    return {"holds_from": formula.holds_from, **upper}


def _range_text(formula: Formula) -> str:
    highs = formula.holds_to
    return ", ".join(
        f"{show(low)} <= {name} <= {show(highs[name])}"
        if name in highs
        else f"{name} >= {show(low)}"
        for name, low in formula.holds_from.items()
    )


def _pieces_of(value: object, ranges: list[tuple[int, Weight]] | None) -> list[FormulaPiece] | None:
    """With one parameter, a piece for each range of valid values. All have the same value."""
    if ranges is None:
        return None
    return [FormulaPiece(value, [], first, last) for first, last in ranges]


class SizeFormulaResult(SizeResult):
    """As `SizeResult`, with a `Formula` for each number. Calling it gives both sizes."""

    def __init__(
        self,
        query: str,
        value: Mapping[str, Formula],
        counts: Mapping[str, Formula],
        ranges: list[tuple[int, Weight]] | None,
    ) -> None:
        """With one free parameter, `ranges` are those of its valid values."""
        super().__init__(query, value, counts)
        self.holds_from = dict(value["nodes"].holds_from)
        self.pieces = _pieces_of(value, ranges)

    def __call__(self, /, **params: object) -> dict[str, Weight]:
        return {name: formula(**params) for name, formula in self.value.items()}

    def to_sympy(self) -> dict[str, Any]:
        return {name: formula.to_sympy() for name, formula in self.value.items()}

    def fields(self) -> dict[str, Any]:
        pieces = {"pieces": self.pieces} if self.pieces else {}
        return {**super().fields(), **_range_fields(self.value["nodes"]), **pieces}

    def headline(self) -> str:
        return f"{self.value['nodes']} nodes, {self.value['edges']} edges"


class _OneFormula(Result):
    """A result whose `value` is a `Formula`. Calling the result evaluates it."""

    pieces: list[FormulaPiece] | None

    @property
    def holds_from(self) -> dict[str, int]:
        return dict(self.value.holds_from)

    def __call__(self, /, **params: object) -> Weight:
        value: Weight = self.value(**params)
        return value

    def to_sympy(self) -> Any:
        return self.value.to_sympy()

    _sympy_ = to_sympy

    def headline(self) -> str:
        return str(self.value)


class TotalFormulaResult(_OneFormula, TotalResult):
    """As `TotalResult`, with a `Formula` for each number."""

    def __init__(
        self, query: str, value: Formula, parts: list[Part], ranges: list[tuple[int, Weight]] | None
    ) -> None:
        super().__init__(query, value, parts)
        self.pieces = _pieces_of(value, ranges)

    def fields(self) -> dict[str, Any]:
        pieces = {"pieces": self.pieces} if self.pieces else {}
        return {**super().fields(), **_range_fields(self.value), **pieces}


class FormulaResult(_OneFormula):
    """A flow, a cut or a count. `terms` names the cut behind each polynomial of the formula.

    With one free parameter, `pieces` has the ranges of whole numbers; if only weights use it,
    `breakpoints` has the exact places where the formula turns.
    """

    def __init__(
        self, query: str, family: Family, solution: FormulaSolution, writer: FormulaWriter
    ) -> None:
        super().__init__(query, writer.formula(solution.answer.formula))
        self._family, self._solution = family, solution
        # A piece may lie below the values from which the whole formula holds.
        self._writer = writer._replace(region=solution.valid)
        self.may_hold_lower = solution.answer.may_hold_lower
        self.breakpoints = list(map(self._breakpoint, solution.turns))
        self.pieces = None
        if len(family.free) == 1:
            self.pieces = [
                FormulaPiece(*self._term(bottleneck), first, last)
                for first, last, bottleneck, _ in solution.cut_ranges
            ]

    @cached_property
    def terms(self) -> list[Term]:
        return [Term(*self._term(bottleneck)) for bottleneck in self._solution.answer.terms]

    def fields(self) -> dict[str, Any]:
        optional = {
            "pieces": self.pieces,
            "breakpoints": self.breakpoints,
            "may_hold_lower": self.may_hold_lower,
        }
        given = {key: value for key, value in optional.items() if value}
        return {**_range_fields(self.value), "terms": self.terms, **given}

    def details(self, full: bool = False) -> list[str | Table]:
        name, *_ = self.holds_from
        if self.pieces:
            rows = [(p.range_text(), p.value, *self.bottleneck(p)) for p in self.pieces]
            shown: list[str | Table] = [Table((name, "value", "bottleneck", "line"), rows, "<<<>")]
            if self.pieces[0].first < self.holds_from[name]:
                shown.append(f"the formula is for {_range_text(self.value)}")
        else:
            named = [(term.value, *self.bottleneck(term)) for term in self.terms]
            table = Table(("term", "bottleneck", "line"), named, "<<>")
            shown = [table, f"for {_range_text(self.value)}"]
        for point in self.breakpoints:
            shown.append(f"turns from {point.before} to {point.after} at {point.place_text(name)}")
        return [*shown, *self._caveat()]

    def _caveat(self) -> list[str]:
        caveat = "it may hold for lower values too; leave fewer parameters free to see"
        return [caveat] if self.may_hold_lower else []

    def bottleneck(self, term: Term) -> tuple[str, str]:
        """A term's first few edges, and their lines, as text."""
        sign, rows = arrow(self._family.template), term.cut[:_EDGES_SHOWN]
        edges = [f"{row.tail} {sign} {row.head}" for row in rows]
        if hidden := len(term.cut) - len(rows):
            edges.append(f"{hidden} more")
        places = dict.fromkeys(place_text(row.line, row.file) for row in rows)
        return "; ".join(edges), ", ".join(places)

    def marks(self) -> Marks:
        hint = "draw the query without `free`, and set the parameters with -D"
        raise Error.of("bad-query", "a formula has no one cut to mark", hint=hint)

    def _term(self, bottleneck: Bottleneck) -> tuple[Formula, list[EdgeRow]]:
        rows = edge_rows(self._family, bottleneck.edges, self._writer)
        return self._writer.polynomial(bottleneck.value), rows

    def _breakpoint(self, turn: Turn) -> Breakpoint:
        root, before, after = turn.at, *map(self._writer.polynomial, (turn.before, turn.after))
        if root.exact is not None:
            return Breakpoint(root.exact, before, after)
        while floor(root.low / _BRACKET) != floor(root.high / _BRACKET):
            root.narrow(root.high - root.low)
        low = floor(root.low / _BRACKET) * _BRACKET
        return Breakpoint(None, before, after, (simplest(low), simplest(low + _BRACKET)))


class CountFormulaResult(FormulaResult):
    """A count has no edges behind it, so there is little to show besides the formula."""

    def details(self, full: bool = False) -> list[str | Table]:
        shown: list[str | Table] = []
        if self.pieces and len(self.pieces) > 1:
            rows = [(piece.range_text(), piece.value) for piece in self.pieces]
            shown.append(Table((*self.holds_from, "value"), rows, "<<"))
        return [*shown, f"for {_range_text(self.value)}", *self._caveat()]
