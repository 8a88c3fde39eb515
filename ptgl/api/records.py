"""Answers by their queries, as a sweep has them for a setting and a comparison for a design."""

from __future__ import annotations

from collections.abc import ItemsView, Iterable, Iterator, KeysView, Mapping
from fractions import Fraction
from typing import Any

from ptgl.backends import escapes
from ptgl.exact import Weight, show
from ptgl.queries.results import Result, SizeResult, jsonable
from ptgl.queries.results.quantities import quantity, quantity_range
from ptgl.units import Unit


@Mapping.register
class AnswerRecord:
    """`values` has the exact answers. As a mapping it has flat columns with floats, for pandas.

    An answer that is not exact has its proved `bounds`, and one with a dimension its `units`.
    `left_out` has the number of members that an answer with `lost="drop"` leaves out, if any.
    """

    def __init__(self, values: dict[str, Any] | None = None) -> None:
        self.values: dict[str, Any] = values or {}
        self.bounds: dict[str, tuple[Weight, Weight]] = {}
        self.units: dict[str, Unit] = {}
        self.left_out: dict[str, int] = {}

    def add(self, query: str, result: Result) -> None:
        self.values[query] = result.value
        if not result.exact:
            self.bounds[query] = result.lower, result.upper
        if result.measured_in:
            self.units[query] = result.measured_in
        if result.left_out:
            self.left_out[query] = result.left_out

    def labels(self) -> dict[str, Any]:
        """The fields beside the answers, as flat columns."""
        return {}

    def answer_columns(self) -> dict[str, str]:
        """The query of each answer, by the name of its flat column."""
        return {query: query for query in self.values}

    def answers_json(self) -> dict[str, Any]:
        """`values`, and whichever of `bounds`, `units` and `left_out` are not empty."""
        optional = {
            "bounds": {key: {"lower": low, "upper": up} for key, (low, up) in self.bounds.items()},
            "units": {key: unit.name for key, unit in self.units.items()},
            "left_out": self.left_out,
        }
        return dict(jsonable({"values": self.values} | {k: v for k, v in optional.items() if v}))

    def exact_cell(self, query: str) -> str | Weight:
        """An answer for CSV: a number, or a text."""
        value = self.values[query]
        if isinstance(value, Mapping):
            sizes = value["nodes"], value["edges"]  # Numbers, or with `free=` formulas.
            if isinstance(sizes[0], int):
                return SizeResult("", value, {}).headline()
            return "{} nodes, {} edges".format(*sizes)
        if isinstance(value, bool | list):
            return Result("", value).headline()
        cell: str | Weight = value
        return cell

    def readable_cell(self, query: str) -> str:
        """An answer for a person, with its unit. A `~` marks a number that is rounded."""
        value, unit = self.values[query], self.units.get(query)
        if isinstance(value, bool) or not isinstance(value, Weight):
            return escapes.text(self.exact_cell(query))
        lower, upper = self.bounds.get(query, (value, value))
        text = quantity(value, unit) if lower == upper else quantity_range(lower, upper, unit)
        return f"{text} ({show(self.left_out[query])} left out)" if query in self.left_out else text

    def flat_columns(self) -> dict[str, Any]:
        columns = self.labels()
        for title, query in self.answer_columns().items():
            value = self.values[query]
            if isinstance(value, Mapping):
                columns |= {f"{title} {name}": part for name, part in value.items()}
            else:
                columns[title] = value
            if query in self.bounds:
                columns[f"{title} lower"], columns[f"{title} upper"] = self.bounds[query]
            if query in self.left_out:
                columns[f"{title} left_out"] = self.left_out[query]
        return {name: _as_float(value) for name, value in columns.items()}

    # It is no subclass of `Mapping`, since that has a method `values`.

    def keys(self) -> KeysView[str]:
        return self.flat_columns().keys()

    def items(self) -> ItemsView[str, Any]:
        return self.flat_columns().items()

    def __getitem__(self, column: str) -> Any:
        return self.flat_columns()[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self.flat_columns())

    def __len__(self) -> int:
        return len(self.flat_columns())


def csv_line(cells: Iterable[str | Weight]) -> str:
    return ",".join("" if cell == "" else escapes.csv(cell) for cell in cells) + "\n"


def _as_float(value: Any) -> Any:
    if not isinstance(value, Fraction):
        return value
    try:
        return float(value)
    except OverflowError:
        return value
