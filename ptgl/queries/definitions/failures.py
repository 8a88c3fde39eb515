"""`worst`: the worst value of another query after some edges or nodes fail."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Self

from ptgl import limits
from ptgl.diagnostics import Diagnostic
from ptgl.exact import Rational
from ptgl.model.selection import Selection
from ptgl.queries.arguments import keyword, positional
from ptgl.queries.base import CheckedQuery, query
from ptgl.queries.results import Result
from ptgl.queries.results.failures import WorstResult
from ptgl.queries.stops import bounds_replaced
from ptgl.units import Unit

if TYPE_CHECKING:
    from ptgl.algorithms.failures.damage import Damaged
    from ptgl.algorithms.failures.outcome import Outcome


@query("worst", example="worst(maxflow(host[0], storage), edges=1)")
class WorstQuery(CheckedQuery[WorstResult]):
    """The worst value of a query after some edges, or nodes, fail.

    Args:
        query: A query that failures can make worse: a flow, a cut, a rate, a distance, a time or
            the number of components.
        edges: How many edges fail at most.
        nodes: Or else how many nodes. The instances that the query names as its ends never fail.
        among: The only instances that may fail, or between which edges may.

    Returns:
        A `WorstResult`, with a smallest set of failures that gives the value as `failed`, and the
        value with none as `intact`.

    Raises:
        Error: The query cannot be made worse, or there are too many sets of failures to try.

    Example:
        >>> graph = ptgl.loads("node s, t; repeat 4 < node w; s -- w -- t : 10 >")
        >>> worst = graph.worst("maxflow(s, t)", nodes=1)
        >>> worst.intact, worst.value, worst.failed
        (40, 30, ['remove w[0]'])
    """

    query: CheckedQuery[Result] = positional("query")
    edges: int | None = keyword("number")
    nodes: int | None = keyword("number")
    among: Selection | None = keyword("selection", may_be_empty=True)

    def validate(self) -> None:
        if not self.query.worse:
            message = f"`worst` cannot try failures on `{self.query.name}`"
            hint = "it takes a flow, a cut, a rate, a distance, a time or `components`"
            raise self.fault(message, "query", hint)
        if self.query.context.free:
            raise self.query.fault("`worst` gives no formula", "free", "try `ptgl sweep` instead")
        if (self.edges is None) == (self.nodes is None):
            hint = "`edges=1` tries every single edge"
            raise self.fault("give either `edges` or `nodes`", hint=hint)
        self.require_whole("edges", self.edges, 0)
        self.require_whole("nodes", self.nodes, 0)

    def solve(self) -> WorstResult:
        from ptgl.algorithms.failures.damage import Damaged
        from ptgl.algorithms.failures.search import AMONG, FailureModel, find_worst

        if self.query.needs_weights:
            self.context.program.model.require_weights()
        inner = self.query.on_split()

        def measure(state: Damaged) -> Outcome:
            return inner.moved(state.template, state.selections).under_failure(state)

        most, of_nodes = self.edges or self.nodes or 0, self.nodes is not None
        asymmetry = inner.asymmetry(self.among, of_nodes=of_nodes, most=most)
        among = {} if self.among is None else {AMONG: self.among}
        selections = {**inner.selections, **asymmetry.selections, **among}
        intact = Damaged.intact(self.template, selections, self.context.alike | asymmetry.alike)
        failing = FailureModel(most, of_nodes, inner.protected())
        limit = max(self.context.limit or 0, limits.FAILURE_CASES)
        with bounds_replaced():  # The bounds on one case would be mistaken for the answer's.
            found = find_worst(intact, measure, inner.worse == "higher", failing, limit)
        return WorstResult(self.text, self.context.program, found)

    def unit(self) -> Unit | None:
        return self.query.unit()

    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.query.warnings()

    def tightened(self, tolerance: Rational) -> Self | None:
        inner = self.query.tightened(tolerance)
        return replace(self, query=inner) if inner else None
