"""What a sweep asks, and how it makes the row of one setting."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from ptgl.api import arguments
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.settings import Builder, Settings
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import Weight
from ptgl.memory import collector_paused
from ptgl.progress import Monitor
from ptgl.queries.questions import answer
from ptgl.queries.results import Result
from ptgl.queries.results.requirements import RequirementResult
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_expression, parse_query
from ptgl.syntax.printer import query_text
from ptgl.units import Measure


class Goal(NamedTuple):
    """The expression of `--minimize` or `--maximize`."""

    expression: ast.Question
    is_lowest: bool

    def value(self, row: Row) -> Weight:
        return cast(Weight, row.values[query_text(self.expression)])

    def at_best(self, row: Row) -> Weight:
        """The value, or if that is not exact the better of its bounds."""
        lower, upper = self._bounds(row)
        return lower if self.is_lowest else upper

    def at_worst(self, row: Row) -> Weight:
        lower, upper = self._bounds(row)
        return upper if self.is_lowest else lower

    def beats(self, value: Weight, best: Weight | None) -> bool:
        """A tie goes to the earlier setting."""
        return best is None or (value < best if self.is_lowest else value > best)

    def _bounds(self, row: Row) -> tuple[Weight, Weight]:
        return row.bounds.get(query_text(self.expression), (self.value(row), self.value(row)))


class Batch(NamedTuple):
    """The settings with the numbers from `start` up to `stop`, which one worker tries in turn."""

    start: int
    stop: int
    best: Weight | None
    """The goal's value that a setting must beat to get a row, if any."""


class Study(NamedTuple):
    """All that a worker needs. It holds the parsed program with its imports, and reads no file."""

    build: Builder
    settings: Settings
    questions: Sequence[ast.Question]
    goal: Goal | None = None
    timeout: float | None = None
    limit: int | None = None
    needs_all_rows: bool = False
    """Otherwise a setting that cannot beat an earlier one at the goal has no row."""

    def columns(self) -> list[str]:
        """The keys of a row's `values`. A requirement among the questions only sets its status."""
        asked = [self.goal.expression] if self.goal else []
        asked += (question for question in self.questions if not isinstance(question, ast.Require))
        return list(dict.fromkeys(map(query_text, asked)))

    def run(self, batch: Batch) -> list[Row]:
        rows, best = [], batch.best
        for number in range(batch.start, batch.stop):
            with collector_paused():
                row = _Trial(self, self.settings.setting(number)).row(best)
            if row is not None:
                rows.append(row)
                best = self.best_after(row, best)
        return rows

    def best_after(self, row: Row, best: Weight | None) -> Weight | None:
        """The value that later settings must beat, once this row is known."""
        if not self.goal or self.needs_all_rows or row.status != "ok":
            return best
        value = self.goal.value(row)
        return value if self.goal.beats(value, best) else best


def questions_of(
    texts: str | Iterable[str], own: Sequence[ast.Query], goal: Goal | None
) -> list[ast.Question]:
    """Those that are given, or else the program's own queries, or else its size."""
    return arguments.questions(texts) or list(own) or ([] if goal else [parse_query("size()")])


def goal_of(minimize: str | None, maximize: str | None) -> Goal | None:
    if minimize is not None and maximize is not None:
        raise Error.of("usage", "a sweep can minimize or maximize, but not both")
    if minimize is not None:
        return Goal(parse_expression(arguments.source("minimize", minimize)), is_lowest=True)
    if maximize is not None:
        return Goal(parse_expression(arguments.source("maximize", maximize)), is_lowest=False)
    return None


class _Trial:
    """The program is checked at one setting, and asked its requirements and the questions."""

    def __init__(self, study: Study, setting: dict[str, Measure]) -> None:
        self._study, self._setting = study, setting
        self._row = Row({name: measure.value for name, measure in setting.items()})
        units = ((name, measure.dimension.unit) for name, measure in setting.items())
        self._row.units = {name: unit for name, unit in units if unit}
        self._monitor = Monitor(study.timeout)
        self._known: dict[str, Result] = {}
        """A query that stands in several questions is answered once."""
        self._unmet: list[Diagnostic] = []
        self._errors: list[Diagnostic] = []

    def row(self, best: Weight | None) -> Row | None:
        """None if the setting cannot beat `best` at the goal, which is found out first."""
        study, row = self._study, self._row
        try:
            with self._monitor.active():
                program = study.build(arguments.as_overrides(self._setting))
        except Error as error:
            self._note(error)
            return self._finish()
        requirements = [query for query in program.queries if isinstance(query, ast.Require)]
        if study.goal:
            self._record(program, study.goal.expression)
            if row.values and not study.goal.beats(study.goal.at_best(row), best):
                return None
        for requirement in requirements:
            self._record(program, requirement)
            if self._unmet and best is not None:  # Only the best row will be shown.
                return self._finish()
        for question in study.questions:
            self._record(program, question)
        return self._finish()

    def _record(self, program: Program, question: ast.Question) -> None:
        try:
            result = answer(program, question, self._monitor, self._study.limit, self._known)
        except Error as error:
            self._note(error)
            return
        if not isinstance(result, RequirementResult):
            self._row.add(query_text(question), result)
        elif not result:
            self._unmet.append(result.diagnostic())

    def _note(self, error: Error) -> None:
        for diagnostic in error.diagnostics:
            if diagnostic.severity == "error":
                (self._unmet if diagnostic.code == "unmet" else self._errors).append(diagnostic)

    def _finish(self) -> Row:
        row = self._row
        if faults := list(dict.fromkeys(self._unmet or self._errors)):
            row.status = "unmet" if self._unmet else "invalid"
            row.reason = "; ".join(dict.fromkeys(fault.message for fault in faults))
            row.faults = list(map(_portable, faults))
        return row


def _portable(fault: Diagnostic) -> Diagnostic:
    """The fault without its span, which holds the whole file and so is costly to send.

    The place becomes the `path`. For a requirement that is not met, its text becomes the hint.
    """
    if not fault.span:
        return fault._replace(related=())
    place = f"{fault.file}:{fault.line}:{fault.column}"
    hint = " ".join(fault.span.text.split()) if fault.code == "unmet" else fault.command_hint
    return Diagnostic(fault.code, fault.message, hint=hint, path=place)
