"""The answer of `time`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeVar

from ptgl import limits, progress
from ptgl.backends.pictures.marks import Marks
from ptgl.exact import INF, Rational
from ptgl.model.folding.fold import Strand
from ptgl.model.names import instance_name
from ptgl.model.template import Template
from ptgl.queries.results import bottlenecks as tables
from ptgl.queries.results.base import Result
from ptgl.queries.results.flows import EdgeRow, edge_rows
from ptgl.queries.results.grouping import ROWS_APART
from ptgl.queries.results.job_steps import StepRow as StepRow
from ptgl.queries.results.job_steps import bus_bandwidth, step_table
from ptgl.queries.results.tables import Table
from ptgl.queries.results.traffic import PricedRow

if TYPE_CHECKING:
    from ptgl.algorithms.jobs.delivery import Delivery
    from ptgl.algorithms.jobs.schedule import Schedule

_Row = TypeVar("_Row")


class TimeResult(Result):
    """`bottleneck` has the edges that limit the jobs, and `flow` the rate on every loaded edge.

    With `overlap="none"` they have the rows of each statement in turn. Both are empty if the time
    is 0 or infinite, and None if they would have more than `limits.LISTED_ROWS` rows.
    `written_out` says whether the demands had to be listed rank by rank.
    """

    def __init__(self, query: str, template: Template, schedule: Schedule) -> None:
        super().__init__(query, schedule.bounds[1])
        self.bounds = schedule.bounds
        self._template, self._schedule = template, schedule
        self.written_out = any(part.is_written_out for part in schedule.deliveries)

    @cached_property
    def steps(self) -> list[StepRow]:
        return [row for row, _ in self._steps]

    @cached_property
    def bottleneck(self) -> list[PricedRow] | None:
        if (limiting := _listed(self._limiting())) is None:
            return None
        rows = edge_rows(self._template, [(strand, None) for strand, _ in limiting])
        pairs = zip(rows, limiting, strict=True)
        return [PricedRow(**vars(row), price=price) for row, (_, price) in pairs]

    @cached_property
    def flow(self) -> list[EdgeRow] | None:
        loads = _listed(self._loads())
        return None if loads is None else edge_rows(self._template, loads)

    def fields(self) -> dict[str, Any]:
        names = ("bottleneck", "flow", "steps", "written_out")
        return {name: getattr(self, name) for name in names}

    def meaning(self) -> str:
        culprits = tables.culprits(chain.from_iterable(self._limits))
        return f", limited by {culprits}" if culprits else ""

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
            parts += self._edge_tables(full)
        parts.append(step_table(self._template, self._steps))
        if self.written_out:
            parts.append("the demands were written out, rank by rank")
        else:
            parts.append("in step with the machine: nothing was written out")
        if full and self._routed:
            loads = _listed(self._loads())
            too_long = f"the flow is not listed past {limits.LISTED_ROWS:,} rows"
            parts.append(tables.flow_table(self._template, loads) if loads else too_long)
        return parts

    def marks(self) -> Marks:
        cut, loads = _listed(self._limiting()), _listed(self._loads())
        if cut is None or loads is None:
            hint = "draw a smaller machine, or draw it without the query"
            raise limits.exceeded("kinds of loaded edge to draw", limits.LISTED_ROWS, hint)
        return Marks(
            cut=[strand for strand, _ in cut], loads=loads or None, template=self._template
        )

    @cached_property
    def _routed(self) -> list[Delivery]:
        """The deliveries that load a finite edge, each with its loads evened out."""
        parts = self._schedule.deliveries if self.value != INF else ()
        return [part.evened() for part in parts if part.upper]

    @cached_property
    def _limits(self) -> list[list[tables.Limit]]:
        return [tables.limits_by_line(self._template, part) for part in self._routed]

    @cached_property
    def _steps(self) -> list[tuple[StepRow, Delivery | None]]:
        steps = [(job, step) for job in self._schedule.jobs for step in job.steps]
        found = []
        for job, step in progress.paced(steps):
            (lower, upper), delivery = self._schedule.alone(step)
            row = StepRow(job.name, step.line, step.text, upper, lower, bus_bandwidth(step, upper))
            found.append((row, delivery))
        return found

    def _limiting(self) -> Iterator[tuple[Strand, Rational | None]]:
        return chain.from_iterable(part.bottleneck() for part in self._routed)

    def _loads(self) -> Iterator[tuple[Strand, Rational]]:
        return chain.from_iterable(part.flow() for part in self._routed)

    def _edge_tables(self, full: bool) -> Iterator[str | Table]:
        template, most = self._template, limits.LISTED_ROWS if full else ROWS_APART
        turns = self._limits
        if len(list(islice(self._limiting(), most + 1))) <= most:
            turns = [tables.limits_by_strand(template, part.bottleneck()) for part in self._routed]
        yield tables.bottleneck_table(template, turns, full)
        limiting = {line for own in self._limits for line, _, _ in own}
        yield from tables.other_edges(template, self._routed, limiting, full)


def _listed(rows: Iterable[_Row]) -> list[_Row] | None:
    """None if there are too many."""
    found = list(islice(rows, limits.LISTED_ROWS + 1))
    return found if len(found) <= limits.LISTED_ROWS else None
