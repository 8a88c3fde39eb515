"""A program in one of the formats of `ptgl compile`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from numbers import Integral, Real

from ptgl.backends import losses
from ptgl.backends.expanded import Export
from ptgl.backends.formats import FORMATS, Format, format_for
from ptgl.backends.model_file import model_text
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.nested import template_picture
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, Error, WrongType
from ptgl.files import PathLike
from ptgl.model.selection import Instance
from ptgl.progress import Monitor
from ptgl.queries.binding import Binding
from ptgl.syntax import ast


def choose_format(name: str | None, path: PathLike) -> Format:
    """The format that is named, or else the one that the file's ending stands for."""
    if not isinstance(name, str | None):
        raise WrongType.given("to", "the name of a format", name)
    chosen = name or format_for(os.fspath(path))
    if chosen not in FORMATS:
        message = f"there is no format `{name}`" if name else f"cannot tell a format from `{path}`"
        raise Error.of("usage", message, hint=f"name one of {', '.join(FORMATS)}")
    return FORMATS[chosen]


def export(
    program: Program,
    format: Format,
    shard: tuple[int, int],
    limit: int,
    monitor: Monitor,
    plain_ids: bool = False,
) -> tuple[list[Diagnostic], Iterator[bytes]]:
    """Warnings about what the format cannot hold, and the output. Refusals are raised at once."""
    if not _is_pair_of_numbers(shard):
        raise WrongType.given("shard", "a pair of whole numbers, such as (3, 100)", shard)
    if not isinstance(limit, Real):
        raise WrongType.given("limit", "a number", limit)
    model = program.model
    model.require_weights()
    format = format.with_plain_ids() if plain_ids else format
    if not 1 <= shard[0] <= shard[1]:
        raise Error.of("usage", f"there is no shard {shard[0]} of {shard[1]}; they count from 1")
    if not format.expands:
        if shard != (1, 1):
            raise Error.of("usage", f"`{format.name}` does not expand, so it has no shards")
        if format.name == "model":
            return [], map(str.encode, model_text(program))
        return [], iter([template_picture(model, Marks(), merge_loops=False).dot().encode()])
    warnings = losses.review(model.template, format)
    terminals = _terminals(program) if format.name == "dimacs" else []
    return warnings, Export(model.template, format, shard, limit, terminals).chunks(monitor)


def _is_pair_of_numbers(value: object) -> bool:
    if not isinstance(value, Sequence) or len(value) != 2:
        return False
    return all(isinstance(n, Integral) for n in value)


def _terminals(program: Program) -> list[Instance]:
    """The ends of the program's first `maxflow` from one instance to another."""
    for query in program.queries:
        if not isinstance(query, ast.Query) or query.name.text != "maxflow":
            continue
        call = Binding(program, query).call
        boxes = call.values["source"] + call.values["sink"] if call else ()
        if [box.size for box in boxes] == [1, 1]:
            return [box.first for box in boxes]
    return []
