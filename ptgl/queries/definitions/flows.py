"""`maxflow`, `mincut`, `distance` and `hops`: flows, cuts and paths."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ptgl.algorithms.cut import min_cut
from ptgl.algorithms.distance import attribute_lengths, shortest_path
from ptgl.algorithms.failures.outcome import Outcome, along, edge_weights
from ptgl.algorithms.flow import Flow, max_flow
from ptgl.diagnostics import Error
from ptgl.exact import INF, Weight
from ptgl.model.names import instance_name
from ptgl.model.selection import Instance, Selection, common_instance
from ptgl.queries.arguments import keyword, positional, relays
from ptgl.queries.base import CheckedQuery, query
from ptgl.queries.definitions.inventory import attribute_unit
from ptgl.queries.definitions.structure import instance_total
from ptgl.queries.results import Result
from ptgl.queries.results.flows import CutResult, FlowResult, PathResult
from ptgl.units import Unit

if TYPE_CHECKING:
    from ptgl.algorithms.failures.damage import Damaged


@query("maxflow", example="maxflow(host[0], storage)")
class MaxFlowQuery(CheckedQuery[FlowResult]):
    """The maximum flow from one selection to another, and its bottleneck.

    Args:
        source: The instances at which the flow starts.
        sink: The instances at which it ends.
        free: Parameters to leave open. The value is then a formula in them.
        through: The only instances that pass traffic on. The ends need not be among them.

    Returns:
        A `FlowResult`, with the `cut` nearest the source and the `flow` on each edge. With `free`
        it is a `FormulaResult`.

    Raises:
        Error: A selection is not valid, or the two overlap.

    Example:
        >>> graph = ptgl.loads("param n = 9; node s, t; repeat n < node w; s -> w -> t : 7 >")
        >>> graph.maxflow("s", "t").value
        63
        >>> graph.maxflow("s", "t", free="n").value
        '7*n'
    """

    needs_weights = True
    worse = "lower"

    source: Selection = positional("selection")
    sink: Selection = positional("selection")
    free: tuple[str, ...] = keyword("parameters", ())
    through: Selection | None = relays()

    def validate(self) -> None:
        if shared := common_instance(self.source, self.sink):
            message = f"`{instance_name(self.template, shared)}` is both a source and a sink"
            raise self.fault(message, "sink", "a flow runs between selections that do not overlap")

    def solve(self) -> FlowResult:
        return FlowResult(self.text, self.template, self._flow())

    def formula(self) -> Result:
        from ptgl.queries.formulas import answers

        return answers.maxflow(self.context)

    def under_failure(self, state: Damaged) -> Outcome:
        flow = self._flow()
        if flow.path:
            return Outcome(INF, along(self.template, flow.path))
        loads = {strand.edge: load for strand, load in flow.loads()}
        return Outcome(flow.value, loads, is_flow=True)

    def _flow(self) -> Flow:
        return max_flow(self.template, self.source, self.sink, self.through)


@query("mincut", example="mincut()")
class MinCutQuery(CheckedQuery[CutResult]):
    """The least weight of edges that leave any proper subset of the nodes.

    Args:
        free: Parameters to leave open. The value is then a formula in them.

    Returns:
        A `CutResult`, with the `cut` and the `side` that it leaves. With `free` it is a
        `FormulaResult`.

    Raises:
        Error: The graph has fewer than two nodes.

    Example:
        >>> cut = ptgl.loads("node hub; repeat 9 < node a, b; hub -- a : 5; a -- b : 2 >").mincut()
        >>> cut.value, cut.side
        (2, ['b[0]'])
    """

    needs_weights = True
    relays_anywhere = True
    worse = "lower"

    free: tuple[str, ...] = keyword("parameters", ())

    def validate(self) -> None:
        if not self.free and instance_total(self.context.program.model) < 2:
            raise self.fault("a cut needs two nodes or more")

    def solve(self) -> CutResult:
        return CutResult(self.text, self.template, min_cut(self.template))

    def formula(self) -> Result:
        from ptgl.queries.formulas import answers

        return answers.mincut(self.context)

    def under_failure(self, state: Damaged) -> Outcome:
        left = state.without_failed_nodes()
        if left.node_total < 2:  # There is no cut, so this is no candidate for the least.
            return Outcome(INF, {})
        return Outcome(min_cut(left).value, edge_weights(self.template))


@query("distance", example="distance(host[0, 0], storage)")
class DistanceQuery(CheckedQuery[PathResult]):
    """The least weight of a path from one selection to another.

    Args:
        source: The instances at which the path may start.
        target: The instances at which it may end.
        through: The only instances that pass traffic on. The ends need not be among them.
        by: An attribute to add up instead of the weight. Every edge must have it.

    Returns:
        A `PathResult`, whose `witness` is such a path. The value is infinite if there is none.

    Raises:
        Error: A selection is not valid, or an edge has no number from 0 under `by`.

    Example:
        >>> path = ptgl.loads("node a, b, c; a -- b -- c : 2; a -- c : 9").distance("a", "c")
        >>> path.value, path.witness
        (4, ['a', 'b', 'c'])
    """

    worse = "higher"

    source: Selection = positional("selection")
    target: Selection = positional("selection")
    through: Selection | None = relays()
    by: str | None = keyword("text")

    def validate_graph(self) -> None:
        if self.by is not None:
            try:
                attribute_lengths(self.template, self.by)
            except Error as error:
                raise error.at(self.context.written["by"].span) from None

    def solve(self) -> PathResult:
        value, path = self._path()
        return PathResult(self.text, value, self.template, path)

    def under_failure(self, state: Damaged) -> Outcome:
        value, path = self._path()
        template = self.template
        weights = template.edge_columns.weights
        lengths = weights if self.by is None else attribute_lengths(template, self.by)
        return Outcome(value, along(template, path or (), lengths))

    def unit(self) -> Unit | None:
        model = self.context.program.model
        if self.by is None:
            return model.unit
        return attribute_unit(model.template.edges, self.by, self.context.span)

    def _path(self) -> tuple[Weight, list[Instance] | None]:
        if self.by is None:
            self.context.program.model.require_weights()
        return shortest_path(
            self.template, self.source, self.target, weighted=True, through=self.through, by=self.by
        )


@query("hops", example="hops(host[0, 0], host[1, 0])")
class HopsQuery(CheckedQuery[PathResult]):
    """The fewest edges on a path from one selection to another.

    Args:
        source: The instances at which the path may start.
        target: The instances at which it may end.
        through: The only instances that pass traffic on. The ends need not be among them.

    Returns:
        A `PathResult`, whose `witness` is such a path. The value is infinite if there is none.

    Raises:
        Error: A selection names no node, is out of range, or is all removed.

    Example:
        >>> star = ptgl.loads("node hub; repeat 10^9 < node leaf; hub -- leaf >")
        >>> star.hops("leaf[0]", "leaf[1]").witness
        ['leaf[0]', 'hub', 'leaf[1]']
    """

    worse = "higher"

    source: Selection = positional("selection")
    target: Selection = positional("selection")
    through: Selection | None = relays()

    def solve(self) -> PathResult:
        value, path = self._path()
        return PathResult(self.text, value, self.template, path)

    def under_failure(self, state: Damaged) -> Outcome:
        value, path = self._path()
        return Outcome(value, along(self.template, path or ()))

    def _path(self) -> tuple[Weight, list[Instance] | None]:
        return shortest_path(
            self.template, self.source, self.target, weighted=False, through=self.through
        )
