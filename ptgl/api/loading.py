"""From a file, a text or a NetworkX graph to a `Graph`."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ptgl.api.compiling import Compiled, Overrides, as_overrides, compile_source, compile_tree
from ptgl.api.graph import Graph
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, Error, Source
from ptgl.files import PathLike, decode, read_bytes
from ptgl.model.sets import nest
from ptgl.model.template import Template

if TYPE_CHECKING:
    import networkx as nx


def load(path: PathLike, /, **params: object) -> Graph:
    """Read a .ptg file or a model file. Keywords set parameters."""
    return from_bytes(read_bytes(path), os.fspath(path), as_overrides(params))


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
    return Graph(Program(replace(flat, template=nest(flat.template, sets, counts))))


def from_bytes(data: bytes, name: str, overrides: Overrides) -> Graph:
    text, notes = decode(data, name)
    if text.lstrip().startswith("{"):
        from ptgl.readers import model_file

        stated, source = model_file.read_model(json.loads(text), name)
        graph = from_source(source, {}, notes, stated.template)
        model_file.require_same_values(stated, graph.model, name)
        return from_source(source, overrides, notes, stated.template) if overrides else graph
    return from_source(Source(name, text), overrides, notes)


def from_source(
    source: Source,
    overrides: Overrides,
    notes: Sequence[Diagnostic] = (),
    stated: Template | None = None,
) -> Graph:
    """`stated` is the template of the model file that the source stands for, if it does."""

    def finish(compiled: Compiled, overrides: Overrides) -> Graph:
        tree, program, diagnostics, usable = compiled
        if not usable:
            raise Error(*notes, *diagnostics)
        if stated:
            from ptgl.readers.model_file import with_stated_lines

            template = with_stated_lines(stated, program.model.template)
            program = replace(program, model=replace(program.model, template=template))

        def rebuild(more: Overrides) -> Graph:
            merged = {**overrides, **more}
            return finish(compile_tree(tree, merged, []), merged)

        return Graph(program, [*notes, *diagnostics], rebuild)

    return finish(compile_source(source, overrides), overrides)
