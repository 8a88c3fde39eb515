"""The plot of an answer that is a formula in one parameter."""

from __future__ import annotations

from collections.abc import Iterable

from ptgl.backends.plot import Stretch, plot
from ptgl.diagnostics import Error
from ptgl.queries.formula_results import FormulaResult, Piece, SizeFormulaResult
from ptgl.queries.results import Result


def plot_first(results: Iterable[Result | None]) -> str:
    """The SVG for the first of some answers that has ranges; of a size, the edges are drawn."""
    for result in results:
        if isinstance(result, FormulaResult | SizeFormulaResult) and result.pieces:
            (name,) = result.holds_from
            if result.value == "inf":
                raise Error.of("bad-query", f"`{result.query}` is infinite, so it has no curve")
            return plot(result.query, name, [_stretch(result, name, p) for p in result.pieces])
    hint = "ask for a formula in one parameter: -q 'maxflow(a, b, free=[N])'"
    raise Error.of("bad-query", "there is nothing to plot", hint=hint)


def _stretch(result: FormulaResult | SizeFormulaResult, name: str, piece: Piece) -> Stretch:
    if isinstance(result, FormulaResult):
        edges, lines = result.bottleneck(piece)
        formula, cause = piece.value, f"{edges} (line {lines})" if edges else ""
    else:
        formula, cause = piece.value["edges"], "edges"
    texts = f"{name} = {piece.range_text()}", formula, cause
    return Stretch(piece.first, piece.last, lambda x: formula(**{name: x}), texts)
