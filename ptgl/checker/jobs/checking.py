"""From a job as written to its ranks and its traffic."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from math import prod
from typing import cast

from ptgl import progress
from ptgl.checker.evaluation import count, measure, plain_number
from ptgl.checker.jobs import ranks
from ptgl.checker.jobs.arguments import Arguments, arguments_of, listed, traffic_in
from ptgl.checker.jobs.demand_files import demand_file
from ptgl.checker.loops.running import written_out
from ptgl.checker.parts import FlatFiles
from ptgl.checker.program import Program
from ptgl.checker.scope import Scope
from ptgl.checker.selections import leaves, resolve, select
from ptgl.diagnostics import Span
from ptgl.exact import Rational, counted, show
from ptgl.model.jobs import (
    Collective,
    Job,
    JobStep,
    JobTraffic,
    Operation,
    RankAxis,
    RankPlacement,
    Send,
)
from ptgl.model.selection import Box, Selection
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text
from ptgl.units import DATA


def check_jobs(
    program: Program, jobs: Sequence[ast.JobDeclaration], scope: Scope, files: FlatFiles
) -> dict[str, Job]:
    """The jobs by their names. One with an error lacks what that has spoilt."""
    found: dict[str, Job] = {}
    places: dict[str, Span] = {}
    for job in jobs:
        checked = _JobChecker(program, job, scope, files).job()
        if scope.is_new(job.name, places):
            found[job.name.text] = checked
    return found


class _JobChecker:
    def __init__(
        self, program: Program, job: ast.JobDeclaration, scope: Scope, files: FlatFiles
    ) -> None:
        self._program, self._job, self._scope, self._files = program, job, scope, files
        self._axes: dict[str, int] = {}
        """The position of each axis."""
        places: dict[str, Span] = {}
        for position, (name, _, _) in enumerate(job.axes):
            if scope.is_new(name, places):
                self._axes[name.text] = position
        self._placement = self._place(job.selection) if job.selection else None

    def job(self) -> Job:
        job, steps = self._job, []
        # Statements are judged by their form also where no round of a loop reaches them.
        written = traffic_in(job.body, self._scope)
        forms = {id(own): (arguments_of(own, job, self._scope), query_text(own)) for own in written}
        for query, scope in written_out(job.body.statements, self._scope.inner()):
            progress.step("checking jobs")
            arguments, text = forms[id(query)]
            if arguments and (found := self._traffic(query, arguments, scope)):
                steps.append(JobStep(*found, text, query.span.line))
        return Job(job.name.text, self._placement, tuple(steps))

    def _place(self, selection: ast.Value) -> RankPlacement | None:
        """The job's axes and the instances that its ranks are on, or None after an error."""
        job, scope = self._job, self._scope
        parts = self._parts(selection, scope)
        sizes = [(axis.name.text, count(scope, axis.size)) for axis in job.axes]
        axes = tuple(RankAxis(name, size) for name, size in sizes if size)
        if parts is None or len(axes) < len(sizes):
            return None
        instances = ranks.size_of(parts)
        axes = axes or (RankAxis("", instances),)
        wanted = prod(axis.size for axis in axes)
        if instances < wanted:
            has, selects = counted(wanted, "rank"), counted(instances, "instance")
            message = f"the job `{job.name.text}` needs {has}, and its selection has {selects}"
            hint = "the ranks are the product of the axes, and a removed instance takes none"
            scope.error("bad-job", message, selection.span, hint)
            return None
        return RankPlacement(ranks.first_ranks(parts, wanted), axes)

    def _parts(self, selection: ast.Value, scope: Scope) -> list[Selection] | None:
        """The instances of a selection in their order, or None after an error."""
        # An empty list has no leaf, and is itself the item that gets the error.
        of_leaves = [self._items(leaf, scope) for leaf in list(leaves(selection)) or [selection]]
        if None in of_leaves:
            return None
        items = [item for own in of_leaves for item in own or ()]
        if parts := ranks.in_order(self._program.model, items):
            return parts
        message = "all of this selection is removed" if items else "no node matches this"
        scope.error("bad-index", message, selection.span)
        return None

    def _items(self, leaf: ast.Value, scope: Scope) -> list[Selection] | None:
        """The boxes of each node that one item of a list selects, in the order of their names."""
        items = resolve(self._program, scope, leaf)
        boxes = None if items is None else select(self._program, scope, items)
        if boxes is None:
            return None
        of_node: dict[int, list[Box]] = defaultdict(list)
        for box in boxes:
            of_node[box.node].append(box)
        names = self._program.model.written.node_columns.names
        nodes = sorted(of_node, key=lambda node: ranks.name_order(names[node]))
        return [tuple(of_node[node]) for node in nodes]

    def _traffic(
        self, query: ast.Query, arguments: Arguments, scope: Scope
    ) -> tuple[JobTraffic, Rational] | None:
        """Who sends to whom in one round of a statement, and the size."""
        name = query.name.text
        found: JobTraffic | None
        if name == "demands":
            flat, place = self._files.part(query, scope), arguments["file"].span
            found = demand_file(self._program, flat.model, scope, place) if flat else None
            return (found, 1) if found else None
        size = _amount(arguments["size"], scope)
        if name == "send":
            found = self._send(arguments, scope)
        else:
            found = self._collective(cast(Operation, name), arguments, scope)
        return (found, size) if found and size is not None else None

    def _send(self, arguments: Arguments, scope: Scope) -> Send | None:
        senders, receivers = (
            self._parts(arguments[end], scope) for end in ("senders", "receivers")
        )
        if senders is None or receivers is None:
            return None
        return Send(tuple(chain(*senders)), tuple(chain(*receivers)))

    def _collective(
        self, operation: Operation, arguments: Arguments, scope: Scope
    ) -> Collective | None:
        by = _places(arguments["by"], scope) if "by" in arguments else 1
        if not self._placement or by is None:
            return None
        over = tuple(range(len(self._placement.axes)))
        if "over" in arguments:
            names = cast("tuple[ast.Name, ...]", listed(arguments["over"]))
            over = tuple(self._axes[name.text] for name in names)
        return Collective(operation, self._placement, over, by)


def _amount(value: ast.Value, scope: Scope) -> Rational | None:
    if not isinstance(value, ast.Expression):
        scope.error("bad-job", "a size must be a number, such as `1 GB`", value.span)
        return None
    size = measure(scope, value)
    if size is None:
        return None
    if size.dimension and size.dimension != DATA:
        message = f"a job's amount must be data, and this is {size.dimension.noun}"
        hint = "write it like `1 GB` or `64 MiB`"
        if size.dimension == DATA.power(-1):
            hint = "`1/2 GB` divides by 2 GB: write `0.5 GB` or `1 GB/2`"
        scope.error("bad-unit", message, value.span, hint)
    elif isinstance(size.value, int | Fraction) and size.value >= 0:
        return size.value
    else:
        message = f"a job's amount must be finite and 0 or more, and this is {size}"
        scope.error("bad-job", message, value.span)
    return None


def _places(value: ast.Value, scope: Scope) -> int | None:
    if not isinstance(value, ast.Expression):
        scope.error("bad-job", "`by` must be a whole number", value.span)
        return None
    by = plain_number(scope, value, "a number of places")
    if by is None or isinstance(by, int):
        return by
    scope.error("bad-job", f"`by` must be a whole number, and this is {show(by)}", value.span)
    return None
