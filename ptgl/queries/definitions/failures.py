"""`worst`, and its result."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

from ptgl import limits
from ptgl.backends.pictures.marks import Marks
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic
from ptgl.exact import Rational
from ptgl.model.selection import Selection
from ptgl.queries.base import CheckedQuery, keyword, positional, query
from ptgl.queries.results import Result, Table
from ptgl.queries.stops import bounds_replaced
from ptgl.units import Unit

if TYPE_CHECKING:
    from ptgl.algorithms.failures.damage import Damaged
    from ptgl.algorithms.failures.outcome import Outcome
    from ptgl.algorithms.failures.search import WorstCase


class WorstResult(Result):
    """The answer to `worst`.

    `failed` has a smallest set of failures that gives the value, as `remove` statements to add to
    the program. `intact` is the value with none.
    """

    def __init__(self, query: str, program: Program, worst: WorstCase) -> None:
        from ptgl.queries.results.remove_statements import remove_statements

        super().__init__(query, worst.value)
        self.intact, self.bounds = worst.intact.value, worst.bounds
        self.left_out = worst.left_out
        self._intact_bounds = worst.intact.bounds
        self._model, self._failures = program.model, worst.state.failures
        self.failed = remove_statements(program, self._failures)

    def fields(self) -> dict[str, Any]:
        return {"failed": self.failed, "intact": self.intact}

    def details(self, full: bool = False) -> list[str | Table]:
        if not self.failed:
            return [f"no such failure {'makes' if self.exact else 'was found to make'} it worse"]
        intact = Result(self.query, self.intact)
        intact.bounds, intact.measured_in = self._intact_bounds, self.measured_in
        worst = "the worst failure" if self.exact else "the worst failure found"
        return [f"intact it is {intact.inline()}; {worst}:", *self.failed]

    def marks(self) -> Marks:
        ends = [
            [self._model.select([end.box])[0].first for end in (tail, head) if end]
            for tail, head, _ in self._failures
        ]
        nodes = [pair[0] for pair in ends if len(pair) == 1]
        return Marks(instances=nodes, steps=[step for pair in ends for step in pairwise(pair)])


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
        more, alike = inner.told_apart(self.among, of_nodes=of_nodes, most=most)
        among = {} if self.among is None else {AMONG: self.among}
        selections = {**inner.selections, **more, **among}
        intact = Damaged.intact(self.template, selections, self.context.alike | alike)
        failing = FailureModel(most, of_nodes, inner.protected())
        limit = max(self.context.limit or 0, limits.FAILURE_CASES)
        with bounds_replaced():  # Those on one of the cases would be mistaken for the answer's.
            found = find_worst(intact, measure, inner.worse == "higher", failing, limit)
        return WorstResult(self.text, self.context.program, found)

    def unit(self) -> Unit | None:
        return self.query.unit()

    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.query.warnings()

    def tightened(self, tolerance: Rational) -> Self | None:
        inner = self.query.tightened(tolerance)
        return replace(self, query=inner) if inner else None
