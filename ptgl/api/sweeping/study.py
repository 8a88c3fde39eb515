"""One setting of a sweep: the program is checked there, and its requirements and queries asked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from ptgl.api.arguments import as_overrides
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.settings import Builder, Settings
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, Error, Source, WrongType
from ptgl.exact import Weight
from ptgl.memory import collector_paused
from ptgl.progress import Monitor
from ptgl.queries.questions import answer
from ptgl.queries.results import Result
from ptgl.queries.results.requirements import RequirementResult
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_expression, parse_queries, parse_query
from ptgl.syntax.printer import query_text
from ptgl.units import Measure


class Goal(NamedTuple):
    expression: ast.Question
    is_lowest: bool

    def value(self, row: Row) -> Weight:
        return cast(Weight, row.values[query_text(self.expression)])

    def at_best(self, row: Row) -> Weight:
        """The value, or if that is not exact the better of its bounds."""
        return self._bounds(row)[not self.is_lowest]

    def at_worst(self, row: Row) -> Weight:
        return self._bounds(row)[self.is_lowest]

    def _bounds(self, row: Row) -> tuple[Weight, Weight]:
        return row.bounds.get(query_text(self.expression), (self.value(row), self.value(row)))

    def best_after(self, row: Row, best: Weight | None) -> Weight | None:
        return self.value(row) if row.status == "ok" and self.beats(self.value(row), best) else best

    def beats(self, value: Weight, best: Weight | None) -> bool:
        """A tie goes to the earlier setting."""
        return best is None or (value < best if self.is_lowest else value > best)


class Study(NamedTuple):
    """All that a worker needs. It holds the parsed program with its imports, and reads no file."""

    build: Builder
    settings: Settings
    questions: Sequence[ast.Question]
    goal: Goal | None = None
    timeout: float | None = None
    limit: int | None = None

    def columns(self) -> list[str]:
        """The keys of a row's `values`. A requirement among the questions only sets its status."""
        asked = [self.goal.expression] if self.goal else []
        asked += (question for question in self.questions if not isinstance(question, ast.Require))
        return list(dict.fromkeys(map(query_text, asked)))

    def run(self, start: int, stop: int, best: Weight | None, skips: bool) -> list[Row]:
        """The rows of some settings. With `skips`, those that cannot beat the best are left out."""
        rows = []
        for number in range(start, stop):
            with collector_paused():
                row = _Trial(self, self.settings.setting(number)).row(best)
            if row and skips and self.goal:
                best = self.goal.best_after(row, best)
            rows += [row] if row else []
        return rows


def questions_of(
    texts: str | Iterable[str], own: Sequence[ast.Query], goal: Goal | None
) -> list[ast.Question]:
    """Those that are given, or else the program's own queries, or else its size."""
    return given_questions(texts) or list(own) or ([] if goal else [parse_query("size()")])


def given_questions(texts: str | Iterable[str]) -> list[ast.Question]:
    listed = texts if isinstance(texts, Iterable) and not isinstance(texts, str) else [texts]
    return [question for text in listed for question in parse_queries(_source("query", text))]


def goal_of(minimize: str | None, maximize: str | None) -> Goal | None:
    if minimize is not None and maximize is not None:
        raise Error.of("usage", "a sweep can minimize or maximize, but not both")
    role, text = ("maximize", maximize) if minimize is None else ("minimize", minimize)
    return None if text is None else Goal(parse_expression(_source(role, text)), maximize is None)


def _source(role: str, text: object) -> Source:
    if not isinstance(text, str):
        raise WrongType.given(role, "a string", text)
    return Source(f"<{role}>", text)


class _Trial:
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
                program = study.build(as_overrides(self._setting))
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
    """A span holds its whole file, so between processes its place and its text stand for it."""
    if not fault.span:
        return fault._replace(related=())
    place = f"{fault.file}:{fault.line}:{fault.column}"
    hint = " ".join(fault.span.text.split()) if fault.code == "unmet" else fault.command_hint
    return Diagnostic(fault.code, fault.message, hint=hint, path=place)
