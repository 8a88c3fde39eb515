"""`remove` statements, and the rule that one with an arrow must match an edge."""

from __future__ import annotations

from itertools import product

from ptgl.checker.ends import Ends
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Error
from ptgl.model.model import Model
from ptgl.model.splitting.wiring import Pick, Removal
from ptgl.syntax import ast


class Removals:
    def __init__(self, ends: Ends) -> None:
        self._ends = ends
        self.found: list[Removal] = []
        self._of_edges: list[tuple[ast.Remove, Scope, range]] = []
        """Each run of a statement with an arrow, and the removals that its lists come to."""

    def add(self, statement: ast.Remove, scope: Scope, block: int) -> None:
        reported: set[str] = set()
        tails = self._picks(statement.tails, scope, block, reported)
        heads = self._picks(statement.heads, scope, block, reported)
        if not statement.arrow:
            self.found += (Removal(pick) for pick, _ in tails)
        elif len(tails) + len(heads) == len(statement.tails) + len(statement.heads):
            first = len(self.found)
            for (tail, around_tail), (head, around_head) in product(tails, heads):
                self.found.append(Removal(tail, head, shared=min(around_tail, around_head)))
            self._of_edges.append((statement, scope, range(first, len(self.found))))

    def require_effect(self, model: Model) -> None:
        """Report each removal of edges that matches none in the model."""
        if not self._of_edges:
            return
        try:
            effective = model.split(for_counting=True).effective_removals()
        except Error as error:
            raise error.at(self._of_edges[0][0].span) from None
        for statement, scope, numbers in self._of_edges:
            if effective.isdisjoint(numbers):
                hint = "no edge runs from the first selection to the second, removed or not"
                scope.error("bad-remove", "this removes no edge", statement.span, hint)

    def _picks(
        self, written: tuple[ast.End, ...], scope: Scope, block: int, reported: set[str]
    ) -> list[tuple[Pick, int]]:
        """What each sound end picks, and how many of its blocks enclose the statement."""
        picks = []
        for one in written:
            end = self._ends.resolve(one, scope, block, reported)
            if end and (subscripts := self._ends.pick(end, scope)) is not None:
                picks.append((Pick(end.node, subscripts), end.enclosing))
        return picks
