"""`paths` with `free=`: whether the paths exist at any setting of some counts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ptgl import limits
from ptgl.algorithms.patterns import settings
from ptgl.checker.dependence import first_mention
from ptgl.checker.selections import select
from ptgl.diagnostics import Error
from ptgl.model.selection import Instance
from ptgl.model.template import Template
from ptgl.queries.findings import PathsResult
from ptgl.queries.results import Result
from ptgl.queries.searches import demand_of, error_bound, limit_of, path_finder, same_ends
from ptgl.queries.spec import Call
from ptgl.syntax import ast


def paths_at_any_setting(call: Call) -> Result:
    free = _bare_counts(call)
    ample = settings.with_counts(call.template, free, dict.fromkeys(free, 10**limits.DIGITS))
    ends = _instance(call, ample, "source"), _instance(call, ample, "target")
    if ends[0] == ends[1]:
        raise same_ends(call)
    if error_bound(call):  # Where colour coding applies, the paths use no copy of anything.
        found = path_finder(call).find(*ends)
        outcome = (settings.least_counts(ample, free, found), found) if found else None
    else:
        outcome = settings.find_setting(ample, free, ends, demand_of(call), limit_of(call))
    setting, found = outcome or ({}, None)
    return PathsResult(call.text, ample, found, error_bound(call), setting)


def _instance(call: Call, template: Template, argument: str) -> Instance:
    program = replace(call.program, model=replace(call.program.model, written=template))
    scope = replace(program.scope, errors=[])
    selection = select(program, scope, call.items[argument])
    if selection is None:
        raise Error(*scope.errors)
    if [box.size for box in selection] != [1]:
        raise call.fault(f"`{argument}` must be one instance", argument, "give every index")
    return selection[0].first


def _bare_counts(call: Call) -> dict[str, list[int]]:
    """The indices that each free parameter counts. A use that could go wrong is refused."""
    free: dict[str, list[int]] = {name: [] for name in call.values["free"]}
    others = list(_numbers_in(call))
    others += filter(None, call.program.weights)
    others += (value for name, value in call.program.definitions.items() if name not in free)
    for index, count in enumerate(call.program.counts):
        if isinstance(count, ast.Name) and count.text in free:
            free[count.text].append(index)
        elif count:
            others.append(count)
    if mention := first_mention(call.program, others, set(free)):
        name, span = mention
        message = (
            f"`paths` can leave `{name}` free only where it is a whole count, as in `repeat {name}`"
        )
        raise Error.of("bad-query", message, span, f"take `{name}` out of `free`")
    return free


def _numbers_in(call: Call) -> Iterator[ast.Value]:
    """The expressions in a query: its ends' subscripts, and its other arguments but `free`."""
    for item in (*call.items["source"], *call.items["target"]):
        for part in item.subscripts:
            yield from filter(
                None, (part.start, part.stop) if isinstance(part, ast.Slice) else [part]
            )
    for keyword, value, _ in call.query.arguments:
        if keyword and keyword.text not in ("source", "target", "free"):
            yield value
