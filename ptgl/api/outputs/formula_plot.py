"""The plot of an answer that is a formula in one parameter."""

from __future__ import annotations

from collections.abc import Iterable

from ptgl.backends.plot import Corner, Stretch, plot
from ptgl.diagnostics import Error
from ptgl.queries.formulas.results import (
    FormulaPiece,
    FormulaResult,
    SizeFormulaResult,
    TotalFormulaResult,
)
from ptgl.queries.results import Result

_Plottable = FormulaResult | SizeFormulaResult | TotalFormulaResult


def plot_first(results: Iterable[Result | None]) -> str:
    """The SVG for the first of some answers that has ranges; of a size, the edges are drawn."""
    for result in results:
        if isinstance(result, _Plottable) and result.pieces:
            (name,) = result.holds_from
            stretches = [_stretch(result, name, p) for p in result.pieces if p.value != "inf"]
            if not stretches:
                raise Error.of("bad-query", f"`{result.query}` is infinite, so it has no curve")
            return plot(result.query, name, stretches, _corners(result, name))
    hint = "ask for a formula in one parameter: -q 'maxflow(a, b, free=[N])'"
    raise Error.of("bad-query", "there is nothing to plot", hint=hint)


def _stretch(result: _Plottable, name: str, piece: FormulaPiece) -> Stretch:
    if isinstance(result, SizeFormulaResult):
        formula, cause = piece.value["edges"], "edges"
    else:
        edges, lines = result.bottleneck(piece) if isinstance(result, FormulaResult) else ("", "")
        formula, cause = piece.value, f"{edges} (line {lines})" if edges else ""
    texts = f"{name} = {piece.range_text()}", formula, cause
    return Stretch(piece.first, piece.last, lambda x: formula.unchecked({name: x}), texts)


def _corners(result: _Plottable, name: str) -> list[Corner]:
    corners = []
    for point in result.breakpoints if isinstance(result, FormulaResult) else ():
        x = point.between[0] if point.between else point.at or 0
        y = point.before.unchecked({name: x})
        assert not isinstance(y, float), "a formula that turns is finite"
        corners.append(Corner(x, y, point.place_text(name)))
    return corners
