"""The distribution of each value over the rows of a sweep."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ptgl.api.records import AnswerRecord
from ptgl.api.sweeping.output import plot_title
from ptgl.api.sweeping.rows import Row
from ptgl.backends.sweep_plot import PlotPoint, sweep_plot
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import INF, Weight, counted, simplest, total
from ptgl.queries.results import Table, jsonable
from ptgl.units import Unit

_FIGURE_NAMES = {
    "min": "least",
    "p1": "1st percentile",
    "median": "median",
    "mean": "mean",
    "p99": "99th percentile",
    "max": "most",
}
_PLOTTED_POINTS = 201


class Distribution(AnswerRecord):
    """How the answers to `query` are spread over the `count` rows of a sweep that have one.

    `values` has their `min`, `p1`, `median`, `mean`, `p99` and `max`. If some answers are not
    exact, `bounds` has a pair for each of those figures.
    """

    def __init__(self, query: str, sample: _Sample) -> None:
        super().__init__(statistics(sample.values))
        self.query, self.count, self.unit = query, len(sample.values), sample.unit
        if sample.unit:
            self.units = dict.fromkeys(self.values, sample.unit)
        if not sample.is_exact:
            lower, upper = statistics(sample.lowers), statistics(sample.uppers)
            self.bounds = {figure: (lower[figure], upper[figure]) for figure in self.values}

    def labels(self) -> dict[str, Any]:
        return {"query": self.query, "count": self.count}

    def to_json(self) -> dict[str, Any]:
        """The object that `--summary --json` prints, with every number in a string."""
        fields = self.labels() | self.values
        if self.bounds:
            fields["lower"] = {figure: lower for figure, (lower, _) in self.bounds.items()}
            fields["upper"] = {figure: upper for figure, (_, upper) in self.bounds.items()}
        if self.unit:
            fields["unit"] = self.unit.name
        return dict(jsonable(fields))

    def __repr__(self) -> str:
        return f"Distribution(query={self.query!r}, count={self.count}, values={self.values!r})"


class Summary:
    """Collects the numbers of some rows. `queries` come first, in their order."""

    def __init__(self, queries: Sequence[str] = ()) -> None:
        self._samples = defaultdict(_Sample, {query: _Sample() for query in queries})
        self._statuses: Counter[str] = Counter()
        self._first_error: Diagnostic | None = None
        self._left_out: list[int] = []
        """For each row that has left out members, the most that one of its answers has."""

    def add(self, row: Row) -> None:
        self._statuses[row.status] += 1
        if row.status == "invalid" and row.faults:
            self._first_error = self._first_error or row.faults[0]
        if row.left_out:
            self._left_out.append(max(row.left_out.values()))
        for query, value in row.values.items():
            if isinstance(value, Weight) and not isinstance(value, bool):
                self._samples[query].add(value, row.bounds.get(query), row.units.get(query))

    def warnings(self) -> Iterator[Diagnostic]:
        """What is missing from the figures: settings with no answer, and members left out."""
        settings = counted(self._statuses.total(), "setting")
        if error := self._first_error:
            invalid = self._statuses["invalid"]
            message = f"{invalid} of {settings} are invalid; the first has: {error.message}"
            yield error._replace(message=message, severity="warning")
        if self._left_out:
            most = counted(max(self._left_out), "member")
            message = f"in {len(self._left_out)} of {settings}, up to {most} had to be left out"
            yield Diagnostic("left-out", message, severity="warning")

    def require_numbers(self) -> None:
        if not self._filled():
            hint = "ask for one, as with -q 'alltoall(host)'"
            raise Error.of("bad-query", "no setting has a number to sum up", hint=hint)

    def distributions(self) -> list[Distribution]:
        return [Distribution(query, sample) for query, sample in self._filled().items()]

    def lines(self) -> list[str]:
        """A table with a column for each query, and then how many settings miss a requirement."""
        lines = []
        if columns := self.distributions():
            rows = [
                [name, *(column.readable_cell(figure) for column in columns)]
                for figure, name in _FIGURE_NAMES.items()
            ]
            rows.append(["settings", *(str(column.count) for column in columns)])
            header = ["", *(column.query for column in columns)]
            lines += Table(header, rows, "<" + ">" * len(columns)).lines(None)
        if unmet := self._statuses["unmet"]:
            settings = counted(self._statuses.total(), "setting")
            lines.append(f"a requirement is not met in {unmet} of {settings}")
        return lines

    def plot(self) -> str:
        """For each query, its value against the percentile."""
        panels = {}
        for query, sample in self._filled().items():
            values = sorted(sample.values)
            steps = max(1, min(len(values), _PLOTTED_POINTS) - 1)
            shares = (Fraction(100 * step, steps) for step in range(steps + 1))
            points = ((share, percentile(values, share)) for share in shares)
            if curve := [PlotPoint(x, y, True) for x, y in points if not isinstance(y, float)]:
                panels[plot_title(query, sample.unit, sample.is_exact)] = {"": curve}
        return sweep_plot("percentile of the settings", panels, from_zero=False)

    def _filled(self) -> dict[str, _Sample]:
        return {query: sample for query, sample in self._samples.items() if sample.values}


class _Sample:
    """One query's answers, and their bounds."""

    def __init__(self) -> None:
        self.values: list[Weight] = []
        self.lowers: list[Weight] = []
        self.uppers: list[Weight] = []
        self.unit: Unit | None = None
        self.is_exact = True

    def add(self, value: Weight, bounds: tuple[Weight, Weight] | None, unit: Unit | None) -> None:
        lower, upper = bounds or (value, value)
        self.values.append(value)
        self.lowers.append(lower)
        self.uppers.append(upper)
        self.unit = self.unit or unit
        self.is_exact &= not bounds


def statistics(values: Sequence[Weight]) -> dict[str, Weight]:
    """None of these falls if a value rises, so those of the bounds are bounds on them."""
    ordered, whole = sorted(values), total(values)
    return {
        "min": ordered[0],
        "p1": percentile(ordered, 1),
        "median": percentile(ordered, 50),
        "mean": INF if isinstance(whole, float) else simplest(Fraction(whole, len(ordered))),
        "p99": percentile(ordered, 99),
        "max": ordered[-1],
    }


def percentile(ordered: Sequence[Weight], percent: int | Fraction) -> Weight:
    """Between two values it lies on the straight line, as in NumPy and pandas."""
    position, part = divmod(Fraction(percent * (len(ordered) - 1), 100), 1)
    if not part:
        return ordered[position]
    below, above = ordered[position : position + 2]
    if isinstance(below, float) or isinstance(above, float):
        return INF
    return simplest(below + part * (above - below))
