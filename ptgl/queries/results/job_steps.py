"""The statements of a job, each with the machine to itself, as nccl-tests would measure them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ptgl import progress
from ptgl.exact import INF, Weight, show, show_rounded, simplest
from ptgl.model.jobs import Collective, JobStep
from ptgl.model.template import Template
from ptgl.queries.results.bottlenecks import culprits, limits_by_line
from ptgl.queries.results.tables import Table
from ptgl.units import UNITS

if TYPE_CHECKING:
    from ptgl.algorithms.jobs.delivery import Delivery

_STEP_TIME, _BUS_BANDWIDTH = UNITS["us"], UNITS["GB/s"]  # As nccl-tests prints them.


@dataclass(frozen=True)
class StepRow:
    """One statement with the machine to itself. A statement in a loop has a row for each round."""

    job: str
    line: int
    statement: str
    time: Weight
    """In seconds. Like the whole answer's value, it is the `upper` bound."""
    lower: Weight
    busbw: Weight | None
    """For a collective, the bus bandwidth in GB/s at that time, as nccl-tests works it out."""

    @property
    def upper(self) -> Weight:
        return self.time

    @property
    def exact(self) -> bool:
        return self.lower == self.time

    def to_json(self) -> dict[str, Any]:
        fields = {key: value for key, value in vars(self).items() if value is not None}
        return fields | {"upper": self.upper, "exact": self.exact}


def bus_bandwidth(step: JobStep, time: Weight) -> Weight | None:
    if not isinstance(step.traffic, Collective):
        return None
    sent = step.size * step.traffic.bus_factor
    if not sent or isinstance(time, float):
        return 0
    return _BUS_BANDWIDTH.from_standard(simplest(Fraction(sent, time))) if time else INF


def step_table(template: Template, steps: Sequence[tuple[StepRow, Delivery | None]]) -> Table:
    """Rounds of a loop that take the same time are one row."""
    deliveries, rows = dict(steps), []
    for step, rounds in progress.paced(Counter(step for step, _ in steps).items()):
        at_most, at_least = ("", "") if step.exact else ("<=", ">=")
        delivery = deliveries[step]
        rows.append(
            (
                step.statement + (f", {show(rounds)} times" if rounds > 1 else ""),
                str(step.line),
                at_most + _figure(_STEP_TIME.from_standard(step.time), decimals=1),
                "" if step.busbw is None else at_least + _figure(step.busbw, decimals=2),
                culprits(limits_by_line(template, delivery)) if delivery else "",
            )
        )
    header = "each alone", "line", f"time ({_STEP_TIME})", f"busbw ({_BUS_BANDWIDTH})", "limited by"
    return Table(header, rows, "<>>><")


def _figure(value: Weight, decimals: int) -> str:
    """As nccl-tests would print it, unless that would hide it or be very long."""
    if isinstance(value, float):
        return "inf"
    if value and not 1 <= value < 10**12:
        return show_rounded(value)
    whole, part = divmod(round(value * 10**decimals), 10**decimals)
    return f"{whole}.{part:0{decimals}}"
