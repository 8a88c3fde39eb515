"""`time`: how long the traffic of some jobs takes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ptgl.algorithms.failures.outcome import Outcome
from ptgl.diagnostics import Error
from ptgl.exact import INF
from ptgl.model.jobs import Job
from ptgl.model.selection import Selection, everything
from ptgl.queries.arguments import keyword, positional, relays
from ptgl.queries.base import Asymmetry, BoundedQuery, query
from ptgl.queries.definitions.traffic import ROUTINGS
from ptgl.queries.results.jobs import TimeResult
from ptgl.units import RATE, TIME, Unit

if TYPE_CHECKING:
    from ptgl.algorithms.failures.damage import Damaged
    from ptgl.algorithms.jobs.schedule import Schedule

_RANKS = "ranks"


@query("time", example="time(llm)")
class TimeQuery(BoundedQuery[TimeResult]):
    """The least time in which all the traffic of some jobs is delivered, in seconds.

    The traffic is steady flows, without latency or computation.

    Args:
        jobs: The name of a job, or a list of jobs that run together.
        through: The only instances that pass traffic on. The ends need not be among them.
        routing: "optimal", the default, or "ecmp", which splits evenly over the next hops.
        overlap: "full", the default, runs all statements at once, and "none" one after another.
        tolerance: How far apart the bounds may be, as a share of the lower. By default the answer
            is exact where that is within reach, and otherwise within 1/100.

    Returns:
        A `TimeResult`, with the `bottleneck`, the `flow` on each edge, each statement's time alone
        and bus bandwidth in `steps`, and the proved bounds `lower` and `upper`. The value is 0 if
        no finite edge is needed, and infinite if some traffic has no path.

    Raises:
        Error: There is no such job, the weights are not rates, or a job that does not line up with
            the machine has too many ranks to write out.

    Example:
        >>> graph = ptgl.loads('''
        ... node hub; repeat 8 < node gpu; gpu -- hub : 50 GB/s >
        ... job step on gpu < allreduce(1 GB) >
        ... ''')
        >>> result = graph.time("step")
        >>> result.value, result.steps[0].busbw
        (Fraction(7, 200), 50)
    """

    needs_weights = True
    worse = "higher"

    jobs: tuple[Job, ...] = positional("jobs")
    through: Selection | None = relays()
    routing: str = keyword("text", "optimal", choices=ROUTINGS)
    overlap: str = keyword("text", "full", choices=("full", "none"))

    def validate(self) -> None:
        super().validate()
        dimension = self.context.program.model.dimension
        if dimension and dimension != RATE:
            message = f"`time` needs weights that are rates, and these are in {dimension.unit}"
            hint = "write an edge's weight like `400 Gb/s`"
            raise Error.of("bad-unit", message, self.context.span, hint)

    def solve(self) -> TimeResult:
        weight_unit = self.context.program.model.unit
        return TimeResult(self.text, self.template, self._schedule(), weight_unit)

    def unit(self) -> Unit | None:
        return TIME.unit

    def under_failure(self, state: Damaged) -> Outcome:
        schedule = self._schedule()
        used = (edge for part in schedule.deliveries for edge in part.routing.used_edges())
        return Outcome(schedule.bounds[1], dict.fromkeys(used, INF), bounds=schedule.bounds)

    def protected(self) -> list[str]:
        return [_RANKS]

    def asymmetry(self, among: Selection | None, of_nodes: bool, most: int) -> Asymmetry:
        from ptgl.algorithms.jobs.failing import failure_cuts, ranks_of

        template = self.template
        ranks = ranks_of(template, self.jobs)
        wholes = [everything(template, node) for node in range(len(template.node_blocks))]
        safe = set(ranks) if of_nodes else set()
        may_fail = {box.node for box in (wholes if among is None else among) if box not in safe}
        selected = (*ranks, *(among or ()), *(self.through or ()))
        kinds = failure_cuts(template, self.jobs, may_fail, selected, is_single=most == 1)
        # A job may pair a value of an index with the same value under other outer ones.
        every_index = frozenset(range(len(template.written.indices)))
        return Asymmetry({_RANKS: ranks, "kinds": kinds}, alike=every_index)

    def _schedule(self) -> Schedule:
        from ptgl.algorithms.jobs.schedule import Schedule
        from ptgl.algorithms.jobs.timing import RoutingOptions

        unit = self.context.program.model.unit
        ecmp, limit = self.routing == "ecmp", self.context.limit
        options = RoutingOptions(ecmp, self.through, self.tolerance, limit)
        return Schedule(
            self.template, self.jobs, options, self.overlap == "full", unit.size if unit else 1
        )
