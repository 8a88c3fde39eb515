"""A program in one of the formats of `ptgl compile`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral, Real

from ptgl.api import arguments
from ptgl.backends.formats import FORMATS, format_for
from ptgl.backends.writing import ExportOption, ExportRequest, Format, Output
from ptgl.checker.program import Program
from ptgl.checker.selections import resolve
from ptgl.diagnostics import Error, WrongType
from ptgl.files import PathLike
from ptgl.model.selection import Instance, Selection
from ptgl.progress import Monitor
from ptgl.queries import lookup
from ptgl.queries.binder import Binder
from ptgl.queries.definitions.flows import MaxFlowQuery
from ptgl.syntax import ast


def choose_format(name: str | None, path: PathLike) -> Format:
    """The format that is named, or else the one that the file's ending stands for."""
    if not isinstance(name, str | None):
        raise WrongType.given("to", "the name of a format", name)
    chosen = format_for(os.fspath(path), name)
    if not chosen:
        message = f"there is no format `{name}`" if name else f"cannot tell a format from `{path}`"
        raise Error.of("usage", message, hint=f"name one of {', '.join(FORMATS)}")
    return chosen


def export(
    program: Program,
    format: Format,
    shard: tuple[int, int],
    limit: int,
    monitor: Monitor,
    plain_ids: bool = False,
    hosts: arguments.Selector | None = None,
) -> Output:
    """Warnings about what the format cannot hold, and the output. Refusals are raised at once."""
    if not _is_pair_of_numbers(shard):
        raise WrongType.given("shard", "a pair of whole numbers, such as (3, 100)", shard)
    if not isinstance(limit, Real):
        raise WrongType.given("limit", "a number", limit)
    program.model.require_weights()
    if not 1 <= shard[0] <= shard[1]:
        raise Error.of("usage", f"there is no shard {shard[0]} of {shard[1]}; they count from 1")
    if tuple(shard) != (1, 1):
        _require_option(format, "shard", "shards")
    if plain_ids:
        _require_option(format, "plain_ids", "plain ids")
    if hosts is not None:
        _require_option(format, "hosts", "hosts")
    selected = None if hosts is None else _selection(program, hosts)
    terminals = partial(_terminals, program)
    request = ExportRequest(program, format, shard, limit, monitor, plain_ids, selected, terminals)
    with monitor.active():
        return format.write(request)


def _require_option(format: Format, option: ExportOption, noun: str) -> None:
    if option not in format.options:
        others = ", ".join(other.name for other in FORMATS.values() if option in other.options)
        what = f"`{format.name}`" if format in FORMATS.values() else format.summary
        raise Error.of("usage", f"{what} has no {noun}", hint=f"{noun} are for {others}")


def _selection(program: Program, hosts: arguments.Selector) -> Selection:
    value = arguments.selection(program.model.written, "hosts", hosts)
    scope = replace(program.scope, errors=[])
    items = resolve(program, scope, value)
    boxes = None if items is None else lookup.instances(program, scope, items, value)
    if boxes is None:
        raise Error(*scope.errors)
    return program.model.select(boxes)


def _is_pair_of_numbers(value: object) -> bool:
    if not isinstance(value, Sequence) or len(value) != 2:
        return False
    return all(isinstance(n, Integral) for n in value)


def _terminals(program: Program) -> list[Instance]:
    """The ends of the program's first `maxflow` from one instance to another."""
    for question in program.queries:
        if isinstance(question, ast.Query) and question.name.text == "maxflow":
            query = Binder(program).read(question)
            if isinstance(query, MaxFlowQuery):
                flow = query.on_split()
                if [box.size for box in flow.source + flow.sink] == [1, 1]:
                    return [flow.source[0].first, flow.sink[0].first]
    return []
