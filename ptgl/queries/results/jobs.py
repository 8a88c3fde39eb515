"""The answer of `time`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeVar

from ptgl import limits, progress
from ptgl.backends.pictures.marks import Marks
from ptgl.exact import INF, Rational
from ptgl.model.names import instance_name
from ptgl.model.template import Template
from ptgl.queries.results.base import Result
from ptgl.queries.results.edge_rows import EdgeRow, Load, Priced, PricedRow, flow_rows, priced_rows
from ptgl.queries.results.edge_tables import (
    LimitingEdges,
    OtherEdges,
    PriceColumn,
    bottleneck_table,
    bottleneck_words,
    flow_table,
    limiting_strands,
    other_edges_table,
)
from ptgl.queries.results.grouping import ROWS_APART, limited_by, lines_of
from ptgl.queries.results.job_steps import StepRow, bus_bandwidth, step_table
from ptgl.queries.results.quantities import quantity
from ptgl.queries.results.tables import Table
from ptgl.units import RATE, Unit

if TYPE_CHECKING:
    from ptgl.algorithms.jobs.delivery import Delivery
    from ptgl.algorithms.jobs.schedule import Schedule

_Row = TypeVar("_Row")


class TimeResult(Result):
    """The answer to `time`.

    `bottleneck` has the edges that limit the jobs, and `flow` the rate on every loaded edge. With
    `overlap="none"` they have the rows of each statement in turn. Both are empty if the time is 0
    or infinite, and None if they would have more than `limits.LISTED_ROWS` rows. `steps` has each
    statement's time alone. `written_out` says whether the demands had to be listed rank by rank.
    """

    def __init__(
        self, query: str, template: Template, schedule: Schedule, weight_unit: Unit | None
    ) -> None:
        super().__init__(query, schedule.bounds[1])
        self.bounds = schedule.bounds
        self._template, self._schedule = template, schedule
        self._weight_unit = weight_unit or RATE.unit
        self.written_out = any(part.is_written_out for part in schedule.deliveries)

    @cached_property
    def steps(self) -> list[StepRow]:
        return [row for row, _ in self._steps]

    @cached_property
    def bottleneck(self) -> list[PricedRow] | None:
        limiting = _listed(self._limiting(), limits.LISTED_ROWS)
        return None if limiting is None else priced_rows(self._template, limiting)

    @cached_property
    def flow(self) -> list[EdgeRow] | None:
        loads = _listed(self._loads(), limits.LISTED_ROWS)
        return None if loads is None else flow_rows(self._template, loads)

    def fields(self) -> dict[str, Any]:
        names = ("bottleneck", "flow", "steps", "written_out")
        return {name: getattr(self, name) for name in names}

    def meaning(self) -> str:
        return limited_by(bottleneck_words(chain.from_iterable(self._turns)))

    def details(self, full: bool = False) -> list[str | Table]:
        if not self._schedule.deliveries:
            return ["nothing is sent"]
        parts: list[str | Table] = []
        if self.value == INF:
            apart = next(filter(None, (part.routing.apart for part in self._schedule.deliveries)))
            start, end = (instance_name(self._template, instance) for instance in apart)
            parts.append(f"no path leads from {start} to {end}")
        elif not self.value:
            parts.append("all traffic runs over infinite edges")
        else:
            parts.append(self._bottleneck_table(full))
            parts += other_edges_table(self._template, self._other_edges(), full)
        parts.append(self._step_table())
        if self.written_out:
            parts.append(
                "the traffic does not line up with the machine's indices, "
                "so it was listed rank by rank, which is slower"
            )
        if full and self._routed:
            too_long = f"the flow is not listed past {limits.LISTED_ROWS:,} rows"
            parts.append(flow_table(self.flow) if self.flow else too_long)
        return parts

    def marks(self) -> Marks:
        most = limits.LISTED_ROWS
        limiting, loads = _listed(self._limiting(), most), _listed(self._loads(), most)
        if limiting is None or loads is None:
            hint = "draw a smaller machine, or draw it without the query"
            raise limits.exceeded("kinds of loaded edge to draw", most, hint)
        cut = [strand for strand, _ in limiting]
        return Marks(cut=cut, loads=loads or None, template=self._template)

    @cached_property
    def _routed(self) -> list[Delivery]:
        """The deliveries that load a finite edge, each with its loads evened out."""
        parts = self._schedule.deliveries if self.value != INF else ()
        return [part.evened() for part in parts if part.upper]

    @cached_property
    def _turns(self) -> list[list[LimitingEdges]]:
        """The bottleneck of each of those deliveries."""
        return [self._limiting_lines(part) for part in self._routed]

    @cached_property
    def _steps(self) -> list[tuple[StepRow, Delivery | None]]:
        """Each statement alone, and its delivery if it sends anything."""
        steps = [(job, step) for job in self._schedule.jobs for step in job.steps]
        found = []
        for job, step in progress.paced(steps):
            (lower, upper), delivery = self._schedule.alone(step)
            row = StepRow(job.name, step.line, step.text, upper, lower, bus_bandwidth(step, upper))
            found.append((row, delivery))
        return found

    def _limiting(self) -> Iterator[Priced]:
        return chain.from_iterable(part.bottleneck() for part in self._routed)

    def _loads(self) -> Iterator[Load]:
        return chain.from_iterable(part.flow() for part in self._routed)

    def _limiting_lines(self, delivery: Delivery) -> list[LimitingEdges]:
        """A bottleneck, named by the lines of the program and not by selections."""
        line_of, by_edge = lines_of(self._template), delivery.bottleneck_by_edge()
        return [LimitingEdges(line_of(edge), *amounts) for edge, amounts in by_edge.items()]

    def _bottleneck_table(self, full: bool) -> Table:
        """The selections of several turns would overlap, so only a `full` table names those."""
        turns = self._turns
        most = limits.LISTED_ROWS if full else ROWS_APART
        if (full or len(turns) == 1) and _listed(self._limiting(), most) is not None:
            turns = [limiting_strands(self._template, list(p.bottleneck())) for p in self._routed]
        title = f"+1 {self._weight_unit} saves at most"
        savings = PriceColumn(title, partial(quantity, unit=self.measured_in, like=self.lower))
        return bottleneck_table(self._template, turns, savings, full)

    def _other_edges(self) -> list[OtherEdges]:
        """The finite edges of the lines that have no part in any bottleneck."""
        peaks: dict[int, Rational] = defaultdict(int)
        for routing in (part.routing for part in self._routed):
            for edge, load in zip(routing.orbits.edges, routing.loads, strict=True):
                peaks[edge] = max(peaks[edge], load)
        limiting = {edges.line for turn in self._turns for edges in turn}
        line_of, sizes = lines_of(self._template), self._template.edge_counts
        return [
            OtherEdges(line, sizes[edge], peak)
            for edge, peak in progress.paced(peaks.items())
            if (line := line_of(edge)).weight != INF and line not in limiting
        ]

    def _step_table(self) -> Table:
        bottlenecks = {
            step: bottleneck_words(self._limiting_lines(delivery)) if delivery else ""
            for step, delivery in progress.paced(dict(self._steps).items())
        }
        return step_table(self.steps, bottlenecks)


def _listed(rows: Iterable[_Row], most: int) -> list[_Row] | None:
    """The rows as a list, or None if there are more than `most`."""
    found = list(islice(rows, most + 1))
    return found if len(found) <= most else None
