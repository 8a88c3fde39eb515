"""The rows of a sweep as a table, as CSV and as a plot."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeGuard

from ptgl.api.records import csv_line
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.settings import Settings
from ptgl.backends.sweep_plot import PlotPoint, sweep_plot
from ptgl.exact import Rational, counted, needs_rounding, show_decimal, show_rounded
from ptgl.queries.results import Table
from ptgl.queries.results.quantities import with_unit
from ptgl.units import Unit


def table_lines(rows: Sequence[Row], columns: Sequence[str]) -> list[str]:
    """`columns` are the texts of the questions. The reasons have one only if there are any."""
    figures = [*rows[0].params, *columns]
    remarks = ["status", "reason"] if any(row.reason for row in rows) else ["status"]
    cells = []
    for row in rows:
        params = (with_unit(show_decimal(v), row.units.get(name)) for name, v in row.params.items())
        answers = (_readable(row, column) if column in row.values else "" for column in columns)
        cells.append([*params, *answers, *(getattr(row, remark) or "" for remark in remarks)])
    return Table([*figures, *remarks], cells, ">" * len(figures) + "<" * len(remarks)).lines(None)


def csv_header(settings: Settings, columns: Sequence[str]) -> str:
    return csv_line([*settings.axes, *columns, "status", "reason"])


def csv_row(row: Row, columns: Sequence[str]) -> str:
    """The bounds of an answer that is not exact, and who it leaves out, stand among the reasons."""
    values = (row.exact_cell(column) if column in row.values else "" for column in columns)
    reasons = [row.reason] if row.reason else []
    for query, (lower, upper) in row.bounds.items():
        ends = f"from {show_decimal(lower)} to {show_decimal(upper)}"
        reasons.append(f"{query} is proved to be {ends}")
    for query, members in row.left_out.items():
        reasons.append(f"{query} leaves out {counted(members, 'member')}")
    return csv_line([*row.params.values(), *values, row.status, "; ".join(reasons)])


def plot(settings: Settings, rows: Sequence[Row], columns: Sequence[str]) -> str:
    """A panel for each numeric column, along the parameter with the most values.

    Each setting of the other parameters has a curve.
    """
    along = max(settings.axes, key=lambda name: settings.axes[name].length)
    panels: dict[str, dict[str, list[PlotPoint]]] = {}
    for column in columns:
        unit = next((row.units[column] for row in rows if column in row.units), None)
        title = plot_title(column, unit, is_exact=not any(column in row.bounds for row in rows))
        for row in rows:
            x, y = row.params[along], row.values.get(column)
            if _is_finite_number(x) and _is_finite_number(y):
                others = (f"{n} = {show_decimal(v)}" for n, v in row.params.items() if n != along)
                curve = panels.setdefault(title, {}).setdefault(", ".join(others), [])
                curve.append(PlotPoint(x, y, row.status == "ok"))
    return sweep_plot(plot_title(along, rows[0].units.get(along)), panels)


def plot_title(text: str, unit: Unit | None, is_exact: bool = True) -> str:
    """What a plot's panel or axis is called."""
    return text + (f", in {unit}" if unit else "") + ("" if is_exact else " (not all exact)")


def _is_finite_number(value: object) -> TypeGuard[Rational]:
    return isinstance(value, Rational) and not isinstance(value, bool)


def _readable(row: Row, column: str) -> str:
    """A fraction without a unit is shown exactly too."""
    value = row.values[column]
    is_qualified = column in row.units or column in row.bounds or column in row.left_out
    if is_qualified or not isinstance(value, Fraction):
        return row.readable_cell(column)
    return show_decimal(value) + (f" (~{show_rounded(value)})" if needs_rounding(value) else "")
