"""`paths` with `free=`: whether the paths exist at any setting of some counts.

More copies of a block lose no path. So the search runs on the template with each free count as
large as can be, and then reports the least counts that hold the paths which it found. Rings are the
exception, since their length matters: `algorithms/patterns/paths/settings.py` tries those in turn.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.algorithms.patterns.paths import settings
from ptgl.algorithms.patterns.paths.request import Demand
from ptgl.checker.dependence import Dependence
from ptgl.checker.program import Program
from ptgl.checker.symbolic import requirements
from ptgl.diagnostics import Error
from ptgl.exact import Rational, show
from ptgl.model.selection import Instance
from ptgl.queries import lookup
from ptgl.queries.base import QueryContext
from ptgl.queries.results import Result
from ptgl.queries.results.searches import PathsResult
from ptgl.syntax import ast

_SETTINGS_TRIED = 1_000


class ColourCoding(NamedTuple):
    """The search to use instead of the exact one, and its chance of a miss."""

    find: Callable[[Instance, Instance], list[list[Instance]] | None]
    error: Rational


def paths_at_any_setting(
    context: QueryContext, demand: Demand, limit: int, coding: ColourCoding | None
) -> Result:
    counted = Dependence(context.program, context.free).bare_counts(_numbers_in(context))
    model = context.program.model
    largest = settings.with_counts(
        model.written, counted, dict.fromkeys(counted, 10**limits.DIGITS)
    )
    program = replace(context.program, model=replace(model, written=largest))
    template = program.model.template
    wholes = list(map(template.written_index, range(len(template.indices))))
    free = {
        name: [piece for piece, whole in enumerate(wholes) if whole in indices]
        for name, indices in counted.items()
    }
    ends = _instance(context, program, "source"), _instance(context, program, "target")
    if ends[0] == ends[1]:
        raise context.fault("the paths need two different ends", "target")
    if coding:  # Where colour coding applies, the paths use no copy of anything.
        found = coding.find(*ends)
        outcome = (settings.least_counts(template, free, found), found) if found else None
    else:
        outcome = settings.find_setting(template, free, ends, demand, limit)
    setting, found = outcome or ({}, None)
    if found:
        rings = {relation.over for relation in template.relations if relation.wraps}
        setting = _valid_setting(context, setting, [n for n in free if rings.isdisjoint(free[n])])
    return PathsResult(context.text, template, found, coding.error if coding else None, setting)


def _valid_setting(
    context: QueryContext, least: dict[str, int], may_grow: list[str]
) -> dict[str, int]:
    """A setting that meets the program's requirements. More values of an index lose no path."""
    unmet = requirements(context.program, context.free)
    if not (error := unmet(least)):
        return least
    defaults = context.program.model.parameters
    steps = max(2, int(_SETTINGS_TRIED ** (1 / len(may_grow)))) if may_grow else 1
    choices = []
    for name in may_grow:
        near, default = list(range(least[name], least[name] + steps)), defaults[name].value
        is_further = isinstance(default, int) and default > near[-1]
        choices.append([*near, int(default)] if is_further else near)
    for counts in product(*choices):
        progress.step("looking for a valid setting")
        if not unmet(setting := least | dict(zip(may_grow, counts, strict=True))):
            return setting
    shown = ", ".join(f"{name} = {show(count)}" for name, count in least.items())
    message = f"the paths exist at {shown}, but no setting near it meets the requirements"
    hint = "set the parameters with -D"
    raise Error(error.diagnostics[0]._replace(code="bad-query", message=message, hint=hint))


def _instance(context: QueryContext, program: Program, argument: str) -> Instance:
    scope = program.scope.aside()
    remaining = lookup.instances(program, scope, context.items[argument], context.written[argument])
    if remaining is None:
        raise Error(*scope.errors)
    selection = program.model.select(remaining)
    if [box.size for box in selection] != [1]:
        raise context.fault(f"`{argument}` must be one instance", argument, "give every index")
    return selection[0].first


def _numbers_in(context: QueryContext) -> Iterator[ast.Value]:
    """The expressions in a query: its ends' subscripts, and its other arguments but `free`."""
    for item in (*context.items["source"], *context.items["target"]):
        for part in item.subscripts:
            bounds = (part.start, part.stop) if isinstance(part, ast.Slice) else (part,)
            yield from filter(None, bounds)
    for name, value in context.written.items():
        if name not in ("source", "target", "free"):
            yield value
