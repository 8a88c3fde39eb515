"""What each fault costs: a query's answer on the fabric as it is, as mended, and in between."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ptgl.algorithms.audit.faults import Fault
from ptgl.api.auditing.wording import fault_noun
from ptgl.checker.program import Program
from ptgl.diagnostics import Error, Undecided, printable
from ptgl.exact import INF, Weight
from ptgl.memory import collector_paused
from ptgl.progress import Monitor
from ptgl.queries.questions import answer
from ptgl.queries.results import Result, jsonable
from ptgl.queries.results.quantities import brief, quantity_range
from ptgl.queries.results.tables import Table
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text

Answer = Result | Error
"""A query may fail in one state alone, as when it names a node that mending takes away."""

Mender = Callable[[Sequence[Fault]], Program]
"""Makes the program of the fabric with some of its faults mended."""


class FaultCosts(NamedTuple):
    """One query's answers. Each is a `Result`, or the `Error` that says why there is none."""

    query: str
    as_is: Answer
    mended: Answer
    faults: Sequence[Fault]
    alone: Sequence[Answer]
    """For each of the faults, the answer with that one mended."""

    def ranking(self) -> list[int]:
        """The positions of the faults, first the one whose mending helps most."""
        before, after = _number(self.as_is), _number(self.mended)

        def gain(position: int) -> tuple[bool, Weight]:
            """Numbers rank first. Mending everything shows which way is the better one."""
            value = _number(self.alone[position])
            if before is None or value is None:
                return False, _shown(self.alone[position]) != _shown(self.as_is)
            if after is None or after == before:
                return True, 0 if value == before else max(value - before, before - value)
            return True, value if after > before else -value

        return sorted(range(len(self.alone)), key=gain, reverse=True)

    def timeout(self) -> Undecided | None:
        """The error of the answers for which the time ran out, if it did."""
        answers = (self.as_is, self.mended, *self.alone)
        return next((each for each in answers if isinstance(each, Undecided)), None)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints. A fault lists its findings by position, from 0."""
        bounds = accumulate((len(fault.findings) for fault in self.faults), initial=0)
        positions = [list(range(start, stop)) for start, stop in pairwise(bounds)]
        faults = [{"findings": positions[at], **_fields(self.alone[at])} for at in self.ranking()]
        states = {"mended": _fields(self.mended), "faults": faults}
        return {"query": self.query, **_fields(self.as_is), **states}

    def json_text(self) -> str:
        return json.dumps(self.to_json())

    def title(self) -> str:
        """The query, and the unit of its answers."""
        results = (each for each in (self.as_is, self.mended) if isinstance(each, Result))
        unit = next((each.unit for each in results if each.unit), None)
        return f"{self.query}, in {unit}" if unit else self.query

    def table(self, heading: str = "value") -> Table:
        """A row for each state of repair, with its answer and the change from the fabric's own."""

        def row(state: str, own: Answer) -> list[str]:
            return [state, _shown(own), _change(self.as_is, own)]

        if not self.faults:
            return Table(["", heading], [["as it is", _shown(self.as_is)]], "<>")
        rows = [["as it is", _shown(self.as_is), ""], row("all mended", self.mended)]
        if len(self.alone) > 1:
            rows.append(["one mended, the best first:", "", ""])
            for at in self.ranking():
                rows.append(
                    row(f"  {fault_noun(self.faults[at])} (fault {at + 1})", self.alone[at])
                )
        return Table(["", heading, "change"], rows, "<>>")

    def to_text(self) -> str:
        return titled(self.title(), self.table())

    def __str__(self) -> str:
        return self.to_text()


def fault_costs(
    question: ast.Question,
    faults: Sequence[Fault],
    mender: Mender,
    monitor: Monitor,
    limit: int | None,
    *,
    each_alone: bool = True,
) -> FaultCosts:
    """Ask a query in each state of repair. If it fails both as is and as mended, that is raised."""
    timeout: Undecided | None = None

    def ask(mended_faults: Sequence[Fault]) -> Answer:
        nonlocal timeout
        try:
            with monitor.active(), collector_paused():
                return timeout or answer(mender(mended_faults), question, monitor, limit)
        except Undecided as error:
            timeout = error
            return error
        except Error as error:
            return error

    as_is = ask(())
    mended = ask(faults) if faults else as_is
    if isinstance(as_is, Error) and isinstance(mended, Error) and not timeout:
        raise as_is
    alone = [mended] if len(faults) == 1 else [ask([fault]) for fault in faults if each_alone]
    return FaultCosts(query_text(question), as_is, mended, faults, alone)


def titled(title: str, table: Table) -> str:
    """The text of a table, indented under its title."""
    return "\n  ".join([printable(title), *table.lines(None)])


def _number(answer: Answer) -> Weight | None:
    value = answer.value if isinstance(answer, Result) else None
    return value if isinstance(value, Weight) else None


def _shown(answer: Answer) -> str:
    if isinstance(answer, Error):
        return "undecided" if isinstance(answer, Undecided) else answer.diagnostics[0].message
    if not answer.exact:
        return quantity_range(answer.lower, answer.upper)
    return brief(answer.value) if isinstance(answer.value, Fraction) else answer.headline()


def _change(before: Answer, after: Answer) -> str:
    """The change as a share of the value before. Bounds that overlap show none."""
    old, new = _number(before), _number(after)
    if old is None or new is None or isinstance(before, Error) or isinstance(after, Error):
        return ""
    if old == new and before.exact and after.exact:
        return "0%"
    overlap = max(before.lower, after.lower) <= min(before.upper, after.upper)
    if overlap or not old or INF in (old, new):
        return ""
    return f"{float(Fraction(new) / Fraction(old) - 1):+.2%}"


def _fields(answer: Answer) -> dict[str, Any]:
    if isinstance(answer, Undecided):
        return {"value": "undecided"}
    if isinstance(answer, Error):
        return {"error": answer.diagnostics[0].message}
    return dict(jsonable({"value": answer.value, **answer.qualifiers()}))
