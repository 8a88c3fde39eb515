"""From a file, a text or a NetworkX graph to a `Graph`."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from ptgl.api.compiling import (
    Compiled,
    Overrides,
    as_overrides,
    collector_paused,
    compile_source,
    compile_tree,
)
from ptgl.api.graph import Graph, program_of
from ptgl.checker.program import Program, unknown_overrides
from ptgl.diagnostics import Diagnostic, Error, Source
from ptgl.files import PathLike, read_bytes
from ptgl.model.model import Model
from ptgl.model.sets import nest
from ptgl.readers.detection import format_of, is_program, text_of
from ptgl.readers.options import READERS, ReadOptions
from ptgl.syntax import ast

if TYPE_CHECKING:
    import networkx as nx

_AS_STATED = ReadOptions()


def load(path: PathLike, /, **params: object) -> Graph:
    """Read a .ptg file, a model file or a flat graph. Keywords set parameters.

    `format="csv"` names the format. A flat graph has no parameters, and takes `directed=`,
    `weight=` and `unweighted=` instead.
    """
    name = os.fspath(path)
    text, notes = text_of(read_bytes(path), name)
    is_named = str(params.get("format")) in READERS
    format = str(params.pop("format")) if is_named else format_of(text, name)
    given: dict[str, Any] = {}
    if not is_program(text, format):
        given = {key: params.pop(key) for key in ReadOptions._fields[1:] if key in params}
    return _from_text(text, name, format, as_overrides(params), ReadOptions(**given), notes)


def loads(text: str, /, **params: object) -> Graph:
    """Read a program from a string. Keywords set parameters."""
    return from_source(Source("<string>", text), as_overrides(params))


def from_sets(
    graph: nx.Graph[Any], templates: Sequence[Iterable[Hashable]], counts: Sequence[int]
) -> Graph:
    """The paper's (G, T, P): a template graph, nested sets of its nodes, and their counts."""
    from ptgl.readers.objects import from_networkx

    flat = from_networkx(graph)
    sets = [set(map(str, names)) for names in templates]
    return Graph(Program(replace(flat, written=nest(flat.template, sets, counts))))


def from_bytes(
    data: bytes, name: str, overrides: Overrides, options: ReadOptions = _AS_STATED
) -> Graph:
    text, notes = text_of(data, name)
    return _from_text(
        text, name, options.format or format_of(text, name), overrides, options, notes
    )


def _from_text(
    text: str,
    name: str,
    format: str,
    overrides: Overrides,
    options: ReadOptions,
    notes: list[Diagnostic],
) -> Graph:
    if not is_program(text, format):
        from ptgl.readers.flat import read_flat

        with collector_paused():
            model, remarks = read_flat(text, name, format, options)
        if overrides:
            raise Error(*unknown_overrides(overrides, set()))
        return Graph(Program(model), notes + remarks)
    if options._replace(format=None) != _AS_STATED:
        message = "a program states its own direction and weights, so those options are not used"
        notes = [*notes, Diagnostic("read", message, severity="warning", path=name)]
    if format == "ptg":
        return from_source(Source(name, text), overrides, notes)

    from ptgl.readers import model_file

    stated, source = model_file.read_model(Source(name, text))
    compiled = compile_source(source)
    origin = _Origin(compiled.tree, {}, notes, stated)
    graph = origin.graph(compiled)
    model_file.require_same_values(stated, program_of(graph).model, name)
    return origin.rebuild(overrides) if overrides else graph


def from_source(source: Source, overrides: Overrides, notes: Sequence[Diagnostic] = ()) -> Graph:
    compiled = compile_source(source, overrides)
    return _Origin(compiled.tree, overrides, notes).graph(compiled)


class _Origin(NamedTuple):
    """What a graph was made from, so that it can be made again with other parameter values."""

    tree: ast.File
    overrides: Overrides
    notes: Sequence[Diagnostic]
    stated: Model | None = None
    """What the model file says that the tree stands for, if it came from one."""

    def graph(self, compiled: Compiled) -> Graph:
        _, program, diagnostics, usable = compiled
        if not usable:
            raise Error(*self.notes, *diagnostics)
        if self.stated:
            from ptgl.readers.model_file import with_stated_lines

            program = replace(program, model=with_stated_lines(self.stated, program.model))
        return Graph(program, [*self.notes, *diagnostics], self.rebuild)

    def rebuild(self, more: Overrides) -> Graph:
        overrides = {**self.overrides, **more}
        return self._replace(overrides=overrides).graph(compile_tree(self.tree, overrides, []))
