"""The traffic engine: by what factor some demands can be multiplied before a graph is full.

Both `alltoall` and jobs are put to it as a `ClassGraph` and `Demands`. It shrinks the graph to its
`Core`, and ECMP then needs only searches. For the best routing it takes these steps, and ends at
the first that settles the rate:

1. ECMP, so that a run which is stopped later has proved at least as much. If that will take long,
   a rough routing through a few `hubs` comes before it.
2. The `first_bounds` and the `projections`, which are exact for most regular machines.
3. The `path_program`, if the demands have few pairs.
4. The linear program, if it is small enough to be quick.
5. The `search` for bounds within the tolerance.
6. The linear program after all, if an exact answer is due.

A small core takes step 4 before steps 2 and 3, which would have to import NumPy.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ptgl import extras, limits
from ptgl.algorithms.traffic.approximate import first_bounds
from ptgl.algorithms.traffic.approximate.hubs import loads_through_hubs
from ptgl.algorithms.traffic.approximate.projections import projections
from ptgl.algorithms.traffic.best_known import BestKnown
from ptgl.algorithms.traffic.bounds import Bounds, Loads, Routed, highest_rate
from ptgl.algorithms.traffic.demands import DemandMatrix, Demands
from ptgl.algorithms.traffic.ecmp.loads import add_ecmp_loads
from ptgl.algorithms.traffic.graph import ClassGraph, NoPathError
from ptgl.algorithms.traffic.optimal import solving
from ptgl.algorithms.traffic.optimal.problem import hops_from_source, linear_program
from ptgl.algorithms.traffic.shrinking.core import Core
from ptgl.diagnostics import Undecided
from ptgl.exact import INF, Rational

if TYPE_CHECKING:
    from ptgl.algorithms.traffic.tables import Tables

DEFAULT_TOLERANCE = Fraction(1, 100)
_FINEST_TOLERANCE = Fraction(1, 10**5)  # The search rounds too much to come any closer.
# The variables of a linear program, which has one for each sender and arc. With these it takes a
# moment, some seconds, and all the memory allowed.
_INSTANT_VARIABLES, _QUICK_VARIABLES, _MOST_VARIABLES = 2_000, 20_000, 1_000_000
_SMALL_CORE = 50_000  # With up to so many, solving it comes before importing NumPy.
_SLOW_ECMP = 10_000_000  # With so many, ECMP takes half a second.
_SENDERS_PER_HUB = 64  # The routing through hubs then takes a few percent of ECMP's time.


def route(
    graph: ClassGraph,
    demands: Demands,
    ecmp: bool = False,
    tolerance: Rational | None = None,
    limit: int | None = None,
) -> Routed:
    """The rate with the best routing or with ECMP. If it is stopped, the error has bounds.

    For the best routing each sender must be one instance, and for ECMP each receiver. ECMP is
    always exact. The best rate has bounds within the `tolerance`, which may be 0. If none is given
    it is exact where that is quick, or where the linear program has at most `limit` variables.
    """
    bounds = Bounds()
    with bounds.told_when_stopped():
        matrix = DemandMatrix.of(demands)
        if ecmp:
            return _equal_cost(graph, matrix, bounds)
        optimiser = _Optimiser(graph, matrix, bounds, limit)
        # Its first step is ECMP run backwards, which is as good only if all runs both ways.
        if graph.is_reversible() or any(graph.sizes[v] > 1 for v in matrix.received()):
            return optimiser.run(tolerance)
        floor = _equal_cost(graph, matrix, Bounds())
        bounds.tighten(lower=floor.lower)
        best = optimiser.run(tolerance)
        if floor.lower <= best.lower:
            return best
        return replace(best, lower=floor.lower, loads=floor.loads, even_out=None)


def _equal_cost(graph: ClassGraph, matrix: DemandMatrix, bounds: Bounds) -> Routed:
    # ECMP routes by the receiver, and a core pins senders, so everything is turned round for it.
    core = Core(graph.reversed(), matrix.transposed())
    sums = Loads(len(core.graph.capacities))
    try:
        add_ecmp_loads(core.graph, core.matrix, sums)
    except NoPathError as error:
        receiver, sender = core.pair_in_whole(error.sender, error.receiver)
        return Routed(0, 0, apart=(sender, receiver))
    except (Undecided, KeyboardInterrupt):
        # The other receivers could only add to the loads.
        so_far = highest_rate(core.graph.capacities, sums.fractions())
        bounds.tighten(upper=min(core.ceiling, so_far))
        raise
    loads = core.loads_in_whole(sums.fractions(), by_edges=True)
    rate = highest_rate(graph.capacities, loads)
    return Routed(rate, rate, loads if rate < INF else ())


class _Optimiser:
    """The steps towards the best routing, as the introduction lists them."""

    def __init__(
        self, graph: ClassGraph, matrix: DemandMatrix, bounds: Bounds, limit: int | None
    ) -> None:
        """Shrink the graph, and prove what can be proved at once."""
        self._graph, self._matrix, self._bounds, self._limit = graph, matrix, bounds, limit or 0
        self._core = core = Core(graph, matrix)
        self._known = BestKnown(core.graph.capacities, bounds)
        self._variables = _variables(core.graph, core.matrix)
        self._has_numpy = bool(find_spec("numpy"))
        bounds.set_ceiling(core.ceiling)
        first_bounds.by_single_vertices(core.graph, core.matrix, self._known)
        if self._variables >= _SLOW_ECMP:
            hubs = 1 + len(core.matrix.sent()) // _SENDERS_PER_HUB
            if loads := loads_through_hubs(core.graph, core.matrix, hubs):
                self._known.offer_routing(loads)

    def run(self, tolerance: Rational | None) -> Routed:
        try:
            self._start_from_ecmp()
        except NoPathError as error:
            return Routed(0, 0, apart=self._core.pair_in_whole(error.sender, error.receiver))
        if solving.is_easy(len(self._matrix.sent()), self._graph.capacities):
            easy = solving.solve_by_trees(linear_program(self._graph, self._matrix), self._bounds)
            return easy if easy.lower < INF else Routed(INF, INF)

        # Only a tolerance that was given may end the work before the linear program is tried.
        enough, is_within = tolerance or 0, self._bounds.are_within
        is_large = self._variables > _SMALL_CORE
        if is_within(enough) or (is_large and self._try_with_arrays(enough)):
            return self._known_so_far()
        may_search = bool(tolerance) and self._has_numpy
        if solved := self._solve_core(_INSTANT_VARIABLES if may_search else _QUICK_VARIABLES):
            return solved
        if not is_large and self._try_with_arrays(enough):
            return self._known_so_far()

        if self._has_numpy:
            self._search(tolerance or DEFAULT_TOLERANCE)
        if tolerance is None and not is_within(0) and (solved := self._solve_whole()):
            return solved
        due = DEFAULT_TOLERANCE if tolerance is None else tolerance
        return self._known_so_far() if is_within(due) else self._insist(due)

    def _start_from_ecmp(self) -> None:
        graph, matrix = self._core.graph, self._core.matrix
        if not (self._has_numpy or self._may_solve(graph, matrix)):
            # Nothing could follow it. But a graph in pieces has the rate 0, as one search shows.
            hops_from_source(linear_program(graph, matrix).commodities[0])
            _require_numpy()
        sums = Loads(len(graph.capacities))
        add_ecmp_loads(graph, matrix, sums)
        loads = sums.fractions()
        self._known.offer_routing(loads)
        first_bounds.by_all_edges(graph, self._known, loads)

    def _try_with_arrays(self, tolerance: Rational) -> bool:
        """Steps 2 and 3, if NumPy is there. Says whether the bounds are then within a tolerance."""
        if self._has_numpy:
            first_bounds.by_pricing(self._tables, self._known, tolerance)
            self._try_projections(tolerance)
            self._try_paths(tolerance, is_limited=True)
        return self._bounds.are_within(tolerance)

    def _try_projections(self, tolerance: Rational) -> None:
        core = self._core
        if self._bounds.are_within(tolerance):
            return
        for projection in projections(core.graph, core.matrix, core.dimensions()):
            # It has bounds of its own, since its routings are none of the whole.
            optimiser = _Optimiser(projection.graph, projection.matrix, Bounds(), limit=None)
            if gains := optimiser.run(tolerance or None).gains:
                self._known.offer_prices(*projection.whole_prices(gains))

    def _try_paths(self, tolerance: Rational, is_limited: bool) -> None:
        if self._bounds.are_within(tolerance):
            return
        if self._core.matrix.has_few_pairs() and find_spec("highspy"):
            from ptgl.algorithms.traffic.optimal import path_program

            path_program.close_gap(self._tables, self._known, tolerance, is_limited)

    def _search(self, tolerance: Rational) -> None:
        from ptgl.algorithms.traffic.approximate.search import close_gap

        close_gap(self._tables, self._known, max(tolerance, _FINEST_TOLERANCE))

    def _insist(self, tolerance: Rational) -> Routed:
        """Nothing else has met the tolerance, so solve the linear program however long it takes."""
        _require_numpy()
        self._try_paths(tolerance, is_limited=False)
        if self._bounds.are_within(tolerance):
            return self._known_so_far()
        if routed := self._solve_core(max(self._limit, _MOST_VARIABLES)):
            return routed
        self._search(tolerance)
        if self._bounds.are_within(tolerance):
            return self._known_so_far()
        problem = linear_program(self._core.graph, self._core.matrix)
        return self._core.routed_in_whole(solving.solve_by_trees(problem, self._bounds))

    def _solve_core(self, most_variables: int) -> Routed | None:
        routed = self._solve(self._core.graph, self._core.matrix, most_variables)
        return routed and self._core.routed_in_whole(routed)

    def _solve_whole(self) -> Routed | None:
        """The caller's limit is on the program as it was given."""
        return self._solve(self._graph, self._matrix, self._limit) if self._limit else None

    def _solve(self, graph: ClassGraph, matrix: DemandMatrix, most_variables: int) -> Routed | None:
        if not self._may_solve(graph, matrix):
            return None
        return solving.solve_if_small(linear_program(graph, matrix), self._bounds, most_variables)

    def _may_solve(self, graph: ClassGraph, matrix: DemandMatrix) -> bool:
        """Whether the program is small enough even to look for its symmetry."""
        is_easy = solving.is_easy(len(matrix.sent()), graph.capacities)
        return is_easy or _variables(graph, matrix) <= max(self._limit, limits.TRAFFIC_PAIRS)

    def _known_so_far(self) -> Routed:
        routed = self._known.routed()
        if self._bounds.are_within(0) and not routed.is_evenest:
            routed = replace(routed, even_out=partial(self._evened, routed))
        return self._core.routed_in_whole(routed)

    def _evened(self, routed: Routed) -> Routed:
        """Bounds have met without the linear program, but only that can even the loads out."""
        solved = self._solve(self._core.graph, self._core.matrix, _QUICK_VARIABLES)
        if not solved:
            return routed
        evened = solved.evened()
        return replace(routed, loads=evened.loads, is_evenest=evened.is_evenest)

    @cached_property
    def _tables(self) -> Tables:
        from ptgl.algorithms.traffic.tables import Tables

        return Tables(self._core.graph, self._core.matrix)


def _require_numpy() -> None:
    extras.require("numpy", "fast", "the best routing of a network this large and irregular")


def _variables(graph: ClassGraph, matrix: DemandMatrix) -> int:
    return len(matrix.sent()) * len(graph.tails)
