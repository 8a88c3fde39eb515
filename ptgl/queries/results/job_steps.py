"""The statements of a job, each with the machine to itself, as nccl-tests would measure them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import Any

from ptgl import progress
from ptgl.exact import INF, Weight, show, show_rounded, simplest
from ptgl.model.jobs import Collective, JobStep
from ptgl.queries.results.tables import Table
from ptgl.units import UNITS

_STEP_TIME, _BUS_BANDWIDTH = UNITS["us"], UNITS["GB/s"]  # As nccl-tests prints them.
_LONG_FIGURE = 10**12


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
    """In GB/s, for a collective that takes so many seconds. Other statements have none."""
    if not isinstance(step.traffic, Collective):
        return None
    sent = step.size * step.traffic.bus_factor
    if not sent or isinstance(time, float):
        return 0
    return _BUS_BANDWIDTH.from_standard(simplest(Fraction(sent, time))) if time else INF


def step_table(steps: Sequence[StepRow], bottlenecks: Mapping[StepRow, str]) -> Table:
    """Rounds of a loop that take the same time are one row."""
    rows = []
    for step, rounds in progress.paced(Counter(steps).items()):
        statement = step.statement + (f", {show(rounds)} times" if rounds > 1 else "")
        time = _STEP_TIME.from_standard(step.time)
        if step.exact:
            time_text, busbw_text = _figure(time, decimals=1), _figure(step.busbw, decimals=2)
        else:
            time_text = "<=" + _figure(time, decimals=1, rounding=ROUND_CEILING)
            least = _figure(step.busbw, decimals=2, rounding=ROUND_FLOOR)
            busbw_text = least and f">={least}"
        rows.append((statement, str(step.line), time_text, busbw_text, bottlenecks[step]))
    figures = f"time ({_STEP_TIME})", f"busbw ({_BUS_BANDWIDTH})"
    return Table(("each statement alone", "line", *figures, "limited by"), rows, "<>>><")


def _figure(value: Weight | None, decimals: int, rounding: str = ROUND_HALF_EVEN) -> str:
    """A number as nccl-tests would print it, unless that would hide it or be very long."""
    if value is None:
        return ""
    if isinstance(value, float):
        return "inf"
    if not value:
        return f"{0:.{decimals}f}"
    if not 1 <= value < _LONG_FIGURE:
        return show_rounded(value, rounding=rounding)
    digits = len(str(int(value))) + decimals
    return f"{Context(digits, rounding).divide(value.numerator, value.denominator):.{decimals}f}"
