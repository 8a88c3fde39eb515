"""What the page shows on the card of an answer or an audit.

A card has a `value`, the `meaning` that follows it on its line, and `parts` below. Each part is a
`line`, a table with a `header`, or an audit's list of `faults`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ptgl.backends.pictures.marks import Marks
from ptgl.diagnostics import Error
from ptgl.exact import counted
from ptgl.queries.results import Result, Table, TextResult

if TYPE_CHECKING:
    from ptgl.api.auditing import Audit
    from ptgl.api.auditing.traffic import TrafficCosts

_ROWS_SENT = 200
_ROWS_UNFOLDED = 6


def answer_card(result: Result) -> dict[str, Any]:
    """The tables that the command prints only with --flow come last, `folded` as long ones are."""
    shown = result.exact_value(full=True) + result.caveats() + result.details()
    further = [p for p in result.details(full=True) if isinstance(p, Table) and p not in shown]
    return {
        "value": result.short_value(),
        "meaning": result.meaning(),
        "parts": [*map(_part, shown), *(_table(table, folded=True) for table in further)],
        "program": result.value if isinstance(result, TextResult) else None,
        "marks": has_marks(result),
        "plots": bool(getattr(result, "pieces", None)),
    }


def audit_card(audit: Audit) -> dict[str, Any]:
    """Each fault has the lines that the command prints for it."""
    value = counted(len(audit.faults), "fault") if audit.faults else "no findings"
    if audit.checks == "nothing":
        value = "nothing was checked"
    faults = [audit.describe(fault) for fault in audit.faults[:_ROWS_SENT]]
    return {
        "value": value,
        "meaning": audit.summary().removeprefix(value),
        "parts": [{"faults": faults, "more": len(audit.faults) - len(faults)}] if faults else [],
        "marks": True,
    }


def costs_card(costs: TrafficCosts) -> dict[str, Any]:
    """The table that the command prints under an audit. Where there is none, a warning says why."""
    if not costs.table:
        return {"value": "not known"}
    return {"meaning": costs.title, "parts": [_table(costs.table, folded=False)]}


def has_marks(result: Result) -> bool:
    try:
        return result.marks() != Marks()
    except Error:  # A formula has many cuts, and refuses to mark one.
        return False


def _part(part: str | Table) -> dict[str, Any]:
    if isinstance(part, str):
        return {"line": part}
    return _table(part, folded=len(part.rows) > _ROWS_UNFOLDED)


def _table(table: Table, folded: bool) -> dict[str, Any]:
    return {
        "header": list(table.header),
        "align": table.align,
        "rows": [list(row) for row in table.rows[:_ROWS_SENT]],
        "more": max(0, len(table.rows) - _ROWS_SENT),
        "folded": folded,
    }
