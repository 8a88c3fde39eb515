"""A whole sweep, for a caller in Python."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping

from ptgl.api.sweeping.best import BestRow
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.scheduling import Venue, sweep
from ptgl.api.sweeping.settings import Builder, Settings, Values
from ptgl.api.sweeping.study import Study, goal_of, questions_of
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, WrongType
from ptgl.syntax import ast


def sweep_rows(
    program: Program,
    build: Builder,
    over: Mapping[str, Values],
    queries: str | Iterable[str],
    *,
    minimize: str | None,
    maximize: str | None,
    jobs: int | None,
    scheduler: str | None,
    timeout: float | None,
    limit: int | None,
) -> list[Row]:
    """The rows that `Graph.sweep` returns. `program` is what `build` gives with no change."""
    if not isinstance(over, Mapping):
        raise WrongType.given("over", "a dict such as {'spines': '1:9'}", over)
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise WrongType.of("usage", "`jobs` must be a whole number from 1")
    goal = goal_of(minimize, maximize)
    own = [query for query in program.queries if isinstance(query, ast.Query)]
    settings = Settings.of(over, program.model.parameters, build)
    study = Study(build, settings, questions_of(queries, own, goal), goal, timeout, limit)
    rows = sweep(study, Venue(jobs, scheduler, _warn), skips=True)
    if not goal:
        return list(rows)
    best = BestRow(goal)
    for row in rows:
        best.consider(row)
    if warning := best.warning():
        _warn(warning)
    return [best.result()]


def _warn(warning: Diagnostic) -> None:
    warnings.warn(warning.message, stacklevel=4)
