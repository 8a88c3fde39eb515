"""The rule that a file has one kind of arrow."""

from __future__ import annotations

from collections.abc import Sequence

from ptgl.checker.graph.edges import Connections
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Diagnostic, Source
from ptgl.syntax import ast


def direction(graphs: Sequence[Connections], main: Source, scope: Scope) -> bool:
    """Whether a file's graph and patterns are directed.

    The first arrow decides. An imported one counts as earlier, since it is harder to change.
    """

    def place(arrow: ast.Arrow) -> tuple[bool, int]:
        return arrow.span.source is main, arrow.span.start

    arrows = [arrow for graph in graphs for arrow in graph.arrows]
    if not arrows:
        return True
    first = min(arrows, key=place)
    if odd := min((a for a in arrows if a.directed != first.directed), key=place, default=None):
        scope.report(_mixed_arrows(odd, first))
        for graph in graphs:
            graph.is_complete = False
    return first.directed


def _mixed_arrows(odd: ast.Arrow, first: ast.Arrow) -> Diagnostic:
    """The error. A flat file's direction counts as an arrow that stands at its `use read(...)`."""
    message = f"this is `{odd.span.text}`, but the first edge has `{first.span.text}`"
    hint = "a file has one kind of arrow; in a directed one, write `a -> b -> a` for both ways"
    if flat := next((arrow for arrow in (odd, first) if arrow.span.text not in ("->", "--")), None):
        kinds = ["directed" if arrow.directed else "undirected" for arrow in (odd, first)]
        message = f"this is {kinds[0]}, but the graph's first edge is {kinds[1]}"
        hint = f"give `read` the argument `directed={int(not flat.directed)}`"
    related = (("the first edge", first.span),)
    return Diagnostic("mixed-arrows", message, odd.span, hint, "error", related)
