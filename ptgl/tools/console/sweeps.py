"""A sweep for a person or a script: the rows as they come, and the files once all are there."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack, closing
from functools import partial
from typing import IO

from ptgl import limits
from ptgl.api.arguments import as_overrides
from ptgl.api.graph import program_at
from ptgl.api.loading import recipe_of
from ptgl.api.sweeping import output
from ptgl.api.sweeping.best import BestRow
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.scheduling import WorkerOptions, sweep
from ptgl.api.sweeping.settings import Settings
from ptgl.api.sweeping.study import Study, goal_of, questions_of
from ptgl.api.sweeping.summary import Summary
from ptgl.diagnostics import Error
from ptgl.files import replacing
from ptgl.tools.console import streams
from ptgl.tools.console.input_flags import reading
from ptgl.tools.console.terminal import report, watching

_PAGE = 10_000  # A table's columns fit all its rows, so a long one is printed a page at a time.


def run_sweep(options: Namespace) -> int:
    _require_outputs(options)
    study = _study(options)
    columns = study.columns()
    best = BestRow(study.goal) if study.goal else None
    summary = Summary(columns) if options.summary else None
    plotted: list[Row] = []
    with ExitStack() as files:  # They are opened first, so that a bad path wastes no sweep.
        csv, svg = (_opened(files, path) for path in (options.output, options.plot))
        printer = _Printer(options, columns, csv)
        if csv:
            csv.write(output.csv_header(study.settings, columns).encode())
        rows = sweep(study, WorkerOptions(options.jobs, options.scheduler, lambda w: report([w])))
        try:
            # A progress bar would get in the way of rows that are printed as they come.
            is_streaming = sys.stdout.isatty() and not (best or summary or printer.is_table)
            with watching(show=not is_streaming), closing(rows):
                for row in rows:
                    (best or printer).add(row)
                    if summary:
                        summary.add(row)
                    elif svg:
                        plotted.append(row)
        finally:  # After Ctrl-C too, what is done is shown.
            if best and best.best:
                printer.add(best.best)
            printer.flush()
            if summary:
                report(summary.warnings())
                printer.print_summary(summary)
        if best:
            report(filter(None, [best.warning()]))
            best.result()  # It raises an error if no setting has passed.
        if summary:
            summary.require_numbers()
        if svg:
            picture = summary.plot() if summary else output.plot(study.settings, plotted, columns)
            svg.write(picture.encode())
    return 0


def _require_outputs(options: Namespace) -> None:
    if options.plot in ("-", options.output or "-"):
        raise Error.of("usage", "the plot needs a file of its own")
    for path in (options.output, options.plot):
        streams.refuse_program(path, options.file)
    if (options.json or options.summary) and options.output == "-":
        other = "JSON" if options.json else "the summary"
        raise Error.of("usage", f"standard output can take {other} or CSV, but not both")


def _study(options: Namespace) -> Study:
    over = dict(options.over)
    if len(over) < len(options.over):
        raise Error.of("usage", "a parameter is given to --over twice")
    overrides = as_overrides(dict(options.define), "-D")
    with watching(options.timeout):
        recipe = recipe_of(*streams.read(options.file), overrides, reading(options))
        build = partial(program_at, recipe.rebuild)
        settings = Settings.of(over, recipe.parameters, build)
    report(recipe.notes)
    if options.plot and not options.summary and settings.size > limits.PLOT_POINTS:
        raise limits.exceeded("settings in a plot", limits.PLOT_POINTS, "take larger steps")
    goal = goal_of(options.minimize, options.maximize)
    questions = questions_of(options.query or (), recipe.queries, goal)
    study = Study(build, settings, questions, goal, options.timeout, options.limit)
    return study._replace(needs_all_rows=bool(options.plot))


def _opened(files: ExitStack, path: str | None) -> IO[bytes] | None:
    if path == "-":
        return sys.stdout.buffer
    return files.enter_context(replacing(path)) if path else None


class _Printer:
    def __init__(self, options: Namespace, columns: Sequence[str], csv: IO[bytes] | None) -> None:
        self._as_json, self._columns, self._csv = options.json, columns, csv
        self.is_table = not options.json and options.output != "-"
        self._shows_rows = not options.summary
        self._page: list[Row] = []

    def add(self, row: Row) -> None:
        if self._csv:
            self._csv.write(output.csv_row(row, self._columns).encode())
        if not self._shows_rows:
            return
        if self._as_json:
            sys.stdout.write(json.dumps(row.to_json()) + "\n")
            sys.stdout.flush()
        elif self.is_table:
            self._page.append(row)
            if len(self._page) == _PAGE:
                self.flush()

    def print_summary(self, summary: Summary) -> None:
        if self._as_json:
            lines = [json.dumps(each.to_json()) for each in summary.distributions()]
        else:
            lines = summary.lines()
        sys.stdout.writelines(f"{line}\n" for line in lines)

    def flush(self) -> None:
        page, self._page = self._page, []
        if page:
            print("\n".join(output.table_lines(page, self._columns)), flush=True)
