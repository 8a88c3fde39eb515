"""A whole sweep and its summary, for a caller in Python."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping

from ptgl.api.sweeping.best import BestRow
from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.scheduling import WorkerOptions, sweep
from ptgl.api.sweeping.settings import Builder, Settings, Values
from ptgl.api.sweeping.study import Study, goal_of, questions_of
from ptgl.api.sweeping.summary import Distribution, Summary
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
    rows = sweep(study, WorkerOptions(jobs, scheduler, _warn))
    if not goal:
        return list(rows)
    best = BestRow(goal)
    for row in rows:
        best.add(row)
    if warning := best.warning():
        _warn(warning)
    return [best.result()]


def summarize(rows: Iterable[Row]) -> list[Distribution]:
    """The distribution of each value over the rows of a sweep, as `ptgl sweep --summary` gives it.

    Every row that has a number counts, also one that misses a requirement. A warning tells of rows
    that are invalid, and of members that `lost="drop"` has left out.

    Args:
        rows: What `Graph.sweep` has returned, or some of it.

    Returns:
        A `Distribution` for each query whose answers are numbers. `pandas.DataFrame` takes the list
        as it is.

    Raises:
        Error: No row has a number.

    Example:
        >>> graph = ptgl.loads("param n = 1; node hub; repeat n < node a; a -- hub : 25 >")
        >>> (flows,) = ptgl.summarize(graph.sweep({"n": "1:6"}, "maxflow(a, hub)", jobs=1))
        >>> flows.count, flows.values["min"], flows.values["median"], flows.values["p99"]
        (5, 25, 75, 124)
    """
    summary = Summary()
    for row in rows if isinstance(rows, Iterable) else [rows]:
        if not isinstance(row, Row):
            raise WrongType.given("rows", "a list of the rows of a sweep", row)
        summary.add(row)
    for warning in summary.warnings():
        warnings.warn(warning.message, stacklevel=2)
    summary.require_numbers()
    return summary.distributions()


def _warn(warning: Diagnostic) -> None:
    warnings.warn(warning.message, stacklevel=4)
