"""Answering queries for a person or a script, one after another."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ptgl.api import arguments
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, Error, Undecided
from ptgl.exact import show
from ptgl.memory import collector_paused
from ptgl.queries.questions import answer, bind
from ptgl.queries.results import Result
from ptgl.queries.results.quantities import quantity_range
from ptgl.queries.results.requirements import RequirementResult
from ptgl.queries.stops import bounds_replaced, proved_before
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text
from ptgl.tools.console.terminal import report, watching


class Answerer(NamedTuple):
    """The flags `--json`, `--flow`, `--timeout` and `--limit`, and answering under them."""

    as_json: bool = False
    full: bool = False
    timeout: float | None = None
    limit: int | None = None

    def result(self, program: Program, question: ast.Question) -> Result:
        with watching(self.timeout) as monitor:
            return answer(program, question, monitor, self.limit)

    def print_all(
        self, program: Program, questions: Sequence[ast.Question | str]
    ) -> list[Result | None]:
        """Print each answer, or why there is none. Ctrl-C leaves the rest unasked.

        A requirement that is not met is printed, and then counts as an error.
        """
        results: list[Result | None] = []
        for question in _parsed(questions):
            results.append(None)
            if question is None:
                continue
            try:
                results[-1] = self._print(program, question)
            except KeyboardInterrupt as stop:
                self._undecided(program, question, stop)
                report([Diagnostic("undecided", "undecided: interrupted", question.span)])
                break
            except Undecided as error:
                self._undecided(program, question, error)
                report(error.diagnostics)
            except Error as error:
                report(error.at(question.span).diagnostics)
        return results

    def _print(self, program: Program, question: ast.Question) -> Result:
        # Rows are made as they are read, so that too is under the clock and the progress bar.
        with watching(self.timeout) as monitor, collector_paused():
            result = answer(program, question, monitor, self.limit)
            with bounds_replaced(result.bounds):
                if self.as_json:
                    text = result.json_text()
                else:
                    text = result.to_text(self.full, for_people=sys.stdout.isatty())
        print(text, flush=True)
        report(result.warnings)
        if isinstance(result, RequirementResult) and not result:
            raise Error(result.diagnostic())
        return result

    def _undecided(self, program: Program, question: ast.Question, stop: BaseException) -> None:
        """Print that there is no answer, with the bounds that were proved before the stop."""
        text, bounds = query_text(question), proved_before(stop)
        unit = None
        if bounds and isinstance(question, ast.Query) and question.name.text in QUERIES:
            unit = bind(program, question).unit()
        if self.as_json:
            fields = {"query": text, "value": "undecided"}
            if bounds:
                fields["lower"], fields["upper"] = map(show, bounds)
            if unit:
                fields["unit"] = unit.name
            print(json.dumps(fields))
            return
        print(f"{text} = undecided")
        if bounds:
            print(f"  proved to be from {quantity_range(*bounds, unit)}")


def _parsed(questions: Sequence[ast.Question | str]) -> Iterator[ast.Question | None]:
    """The questions one by one. A text that does not parse is reported, and gives None."""
    for question in questions:
        try:
            yield from arguments.questions(question) if isinstance(question, str) else [question]
        except Error as error:
            report(error.diagnostics)
            yield None
