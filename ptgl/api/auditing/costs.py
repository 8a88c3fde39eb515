"""What each fault costs: a query's answer on the fabric as it is, as mended, and in between."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from ptgl.algorithms.audit.faults import Fault
from ptgl.algorithms.audit.findings import mend
from ptgl.checker.program import Program
from ptgl.diagnostics import Error, Undecided, printable
from ptgl.exact import INF, Weight, needs_rounding, show_rounded
from ptgl.memory import collector_paused
from ptgl.model.template import Template
from ptgl.progress import Monitor
from ptgl.queries.questions import answer
from ptgl.queries.results import Result, Table, jsonable
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text

Answer = Result | Error
"""A query may fail in one state alone, as when it names a node that mending takes away."""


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

        def help(position: int) -> tuple[bool, Weight]:
            value = _number(self.alone[position])
            if before is None or value is None:
                return False, _shown(self.alone[position]) != _shown(self.as_is)
            if after is None or after == before:
                return True, 0 if value == before else max(value - before, before - value)
            return True, value if after > before else -value

        return sorted(range(len(self.alone)), key=help, reverse=True)

    def errors(self) -> Iterator[Error]:
        return (each for each in (self.as_is, self.mended, *self.alone) if isinstance(each, Error))

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints. A fault lists its findings by position, from 0."""
        ends = list(accumulate(len(fault.findings) for fault in self.faults))
        faults = [
            {
                "findings": list(range(ends[at] - len(self.faults[at].findings), ends[at])),
                **_fields(self.alone[at]),
            }
            for at in self.ranking()
        ]
        states = {"mended": _fields(self.mended), "faults": faults}
        return {"query": self.query, **_fields(self.as_is), **states}

    def json_text(self) -> str:
        return json.dumps(self.to_json())

    def to_text(
        self, beside: FaultCosts | None = None, titles: tuple[str, str] = ("value", "")
    ) -> str:
        """A table of the states. Another query's answers may stand `beside` these."""
        rows = [["as it is", _shown(self.as_is), "", _shown(beside.as_is) if beside else ""]]
        states = [("all mended", self.mended, beside.mended if beside else None)]
        if len(self.faults) > 1:
            states += [(f"fault {at + 1} mended", self.alone[at], None) for at in self.ranking()]
        for name, own, other in states if self.faults else ():
            change = _change(self.as_is, own)
            rows.append([name, _shown(own), change, "" if other is None else _shown(other)])
        header = ["", titles[0], "change" if self.faults else "", titles[1]]
        answers = (each for each in (self.as_is, self.mended) if isinstance(each, Result))
        unit = next((f", in {each.unit}" for each in answers if each.unit), "")
        lines = Table(header, rows, "<>>>").lines(None)
        return "\n  ".join([printable(self.query + unit), *lines])

    def __str__(self) -> str:
        return self.to_text()


class CostStudy:
    """A fabric in each state of repair. `program` makes what queries are asked of."""

    def __init__(
        self,
        flat: Template,
        faults: Sequence[Fault],
        program: Callable[[Template], Program],
        as_is: Program,
    ) -> None:
        self._flat, self.faults, self._program, self._as_is = flat, faults, program, as_is

    @property
    def cables(self) -> int:
        return len(self._flat.edges)

    def cost(
        self, question: ast.Question, monitor: Monitor, limit: int | None, each_alone: bool = True
    ) -> FaultCosts:
        """A query that fails both as the fabric is and as mended raises its error."""
        stopped: Undecided | None = None

        def ask(faults: Sequence[Fault]) -> Answer:
            nonlocal stopped
            try:
                with monitor.active(), collector_paused():
                    return stopped or answer(self._with_mended(faults), question, monitor, limit)
            except Undecided as error:
                stopped = error
                return error
            except Error as error:
                return error

        as_is = ask(())
        mended = ask(self.faults) if self.faults else as_is
        if isinstance(as_is, Error) and isinstance(mended, Error) and not stopped:
            raise as_is
        if len(self.faults) == 1:
            alone = [mended]
        else:
            alone = [ask([fault]) for fault in self.faults if each_alone]
        return FaultCosts(query_text(question), as_is, mended, self.faults, alone)

    def _with_mended(self, faults: Sequence[Fault]) -> Program:
        findings = [finding for fault in faults for finding in fault.findings]
        return self._program(mend(self._flat, findings)) if findings else self._as_is


def _number(answer: Answer) -> Weight | None:
    value = answer.value if isinstance(answer, Result) else None
    return value if isinstance(value, int | Fraction | float) else None


def _shown(answer: Answer) -> str:
    if isinstance(answer, Error):
        return "undecided" if isinstance(answer, Undecided) else answer.diagnostics[0].message
    if not answer.exact:
        return " to ".join(
            "inf" if v == INF else show_rounded(v) for v in (answer.lower, answer.upper)
        )
    return show_rounded(answer.value) if needs_rounding(answer.value) else answer.headline()


def _change(before: Answer, after: Answer) -> str:
    """As a share of the value before. Bounds that overlap show no change."""
    old, new = _number(before), _number(after)
    if old is None or new is None or isinstance(before, Error) or isinstance(after, Error):
        return ""
    if old == new and before.exact and after.exact:
        return "0%"
    if (
        not old
        or INF in (old, new)
        or max(before.lower, after.lower) <= min(before.upper, after.upper)
    ):
        return ""
    return f"{float(Fraction(new) / Fraction(old) - 1):+.2%}"


def _fields(answer: Answer) -> dict[str, Any]:
    if isinstance(answer, Undecided):
        return {"value": "undecided"}
    if isinstance(answer, Error):
        return {"error": answer.diagnostics[0].message}
    return dict(jsonable({"value": answer.value, **answer.qualifiers()}))
