"""From a file, a text or a NetworkX graph to a `Graph`."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from ptgl.api.arguments import as_overrides, path_text
from ptgl.api.graph import Graph, program_of
from ptgl.api.loading.imports import Folder, Reader
from ptgl.api.loading.pipeline import read_module
from ptgl.api.loading.recipe import Recipe
from ptgl.checker.evaluation import evaluate
from ptgl.checker.program import Overrides, Program, unknown_overrides
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Diagnostic, Error, Source, WrongType, in_order
from ptgl.exact import Weight
from ptgl.files import PathLike
from ptgl.memory import collector_paused
from ptgl.model.sets import nest
from ptgl.readers.catalogue import READERS
from ptgl.readers.detection import format_of, is_program, read_input, text_of
from ptgl.readers.options import ReadOptions
from ptgl.syntax import ast
from ptgl.syntax.parser import parse

if TYPE_CHECKING:
    import networkx as nx

_AS_STATED = ReadOptions()


def load(path: PathLike, /, **params: object) -> Graph:
    """Read a .ptg file, a model file or a flat graph. Keywords set parameters.

    `format="csv"` names the format. A flat graph takes the other reading flags too, such as
    `directed=`, `weight=` and `names=`. Its only parameters are the open sizes of a neural model.
    """
    name = path_text(path)
    text, notes = text_of(read_input(name), name)
    is_named = str(params.get("format")) in READERS
    format = str(params.pop("format")) if is_named else format_of(text, name)
    given: dict[str, Any] = {}
    if not is_program(text, format):
        given = {key: params.pop(key) for key in ReadOptions._fields[1:] if key in params}
    return _from_text(
        text, name, format, as_overrides(params), ReadOptions(**given), notes, read_input
    )


def loads(text: str, /, **params: object) -> Graph:
    """Read a program from a string. Keywords set parameters.

    It reads no file, unless `base=FOLDER` says where its imports are. If the program has a
    parameter called `base`, only a `Path` is taken as the folder.
    """
    if not isinstance(text, str):
        raise WrongType.given("text", "a program in a string", text)
    source, base = Source("<string>", text), params.get("base")
    if isinstance(base, os.PathLike) or (isinstance(base, str) and not _declares_base(source)):
        del params["base"]
        return from_source(source, as_overrides(params), base=base)
    if base is not None and not _declares_base(source):
        raise WrongType.given("base", "a folder", base)
    if base is None:
        params.pop("base", None)
    return from_source(source, as_overrides(params))


def _declares_base(source: Source) -> bool:
    statements = parse(source, in_runs=True)[0].statements
    return any(isinstance(s, ast.Param) and s.name.text == "base" for s in statements)


def from_networkx(graph: nx.Graph[Any], weight: str | None = None) -> Graph:
    """A NetworkX graph as it is, with one node for each of its nodes.

    `weight` names the edges' attribute; the default is `weight`, or else `capacity`.

    Example:
        >>> import networkx as nx
        >>> ptgl.from_networkx(nx.petersen_graph()).mincut().value
        3
    """
    from ptgl.readers.objects import read_networkx

    model, warnings = read_networkx(graph, weight)
    return Graph(Program(model), warnings)


def from_sets(
    graph: nx.Graph[Any],
    templates: Sequence[Iterable[Hashable]],
    counts: Sequence[int],
    weight: str | None = None,
) -> Graph:
    """The paper's (G, T, P): a template graph, nested sets of its nodes, and their counts.

    `weight` names the edges' attribute; the default is `weight`, or else `capacity`.
    """
    from ptgl.readers.objects import read_networkx

    flat, warnings = read_networkx(graph, weight)
    sets = [set(map(str, names)) for names in templates]
    return Graph(Program(replace(flat, written=nest(flat.template, sets, counts))), warnings)


def from_bytes(
    data: bytes,
    name: str,
    overrides: Overrides,
    options: ReadOptions = _AS_STATED,
    read: Reader = read_input,
) -> Graph:
    """The graph in a file's content. `read` gets the files that it imports."""
    text, notes = text_of(data, name)
    return _from_text(
        text, name, options.format or format_of(text, name), overrides, options, notes, read
    )


def _from_text(
    text: str,
    name: str,
    format: str,
    overrides: Overrides,
    options: ReadOptions,
    notes: list[Diagnostic],
    read: Reader,
) -> Graph:
    if not is_program(text, format):
        from ptgl.readers.flat import read_flat

        with collector_paused():
            model, remarks = read_flat(text, name, format, options, read, _values(overrides))
        return Graph(Program(model), notes + remarks)
    if options._replace(format=None) != _AS_STATED:
        message = "a program states its own direction and weights, so those options are not used"
        notes = [*notes, Diagnostic("read", message, severity="warning", path=name)]
    if format == "ptg":
        return from_source(Source(name, text), overrides, notes, PurePath(name).parent, read)
    origin, graph = _from_model_file(Source(name, text), notes)
    return origin.rebuild(overrides) if overrides else graph


def _values(overrides: Overrides) -> dict[str, Weight]:
    """The values of `-D` for a flat file, which has no names that they could use."""
    scope = Scope()
    values = {name: evaluate(scope, expression) for name, expression in overrides.items()}
    if scope.errors:
        raise Error(*scope.errors)
    return {name: value for name, value in values.items() if value is not None}


def _from_model_file(file: Source, notes: list[Diagnostic]) -> tuple[Recipe, Graph]:
    try:
        return _checked_model(file, notes)
    except Error as error:
        raise error.at(file.name) from None


def _checked_model(file: Source, notes: list[Diagnostic]) -> tuple[Recipe, Graph]:
    from ptgl.readers import composed_model, model_file

    top = model_file.open_model(file)
    if top.get("format", int) > 1:  # Later formats hold the program's sources.
        files, overrides = composed_model.read_sources(top, file.name)
        module, errors = read_module(files.main, files)
        origin = Recipe(module, overrides, notes)
        graph = origin.graph(errors)
        composed_model.require_same_tables(top, program_of(graph))
    else:
        stated, source = model_file.read_model(top, file.name)
        module, errors = read_module(source, Folder(source, None))
        origin = Recipe(module, {}, notes, stated)
        graph = origin.graph(errors)
        model_file.require_same_values(stated, program_of(graph).model, file.name)
    return origin, graph


def from_source(
    source: Source,
    overrides: Overrides,
    notes: Sequence[Diagnostic] = (),
    base: PathLike | None = None,
    read: Reader = read_input,
) -> Graph:
    """The graph of a program's text. Its imports are relative to `base`, and `read` gets them."""
    origin, errors = _read_program(source, overrides, notes, base, read)
    return origin.graph(errors)


def origin_of(data: bytes, name: str, overrides: Overrides, options: ReadOptions) -> Recipe:
    """A program that parses. It need not be valid at its parameters' defaults."""
    text, notes = text_of(data, name)
    format = options.format or format_of(text, name)
    if not is_program(text, format):
        hint = "`ptgl discover` makes a program with parameters of it"
        raise Error.of("unknown-name", "a flat graph has no parameters", hint=hint).at(name)
    if format != "ptg":
        return _from_model_file(Source(name, text), notes)[0].setting(overrides)
    origin, errors = _read_program(
        Source(name, text), overrides, notes, PurePath(name).parent, read_input
    )
    if errors := errors or unknown_overrides(overrides, set(origin.parameters)):
        raise Error(*origin.notes, *in_order(errors))
    return origin


def _read_program(
    source: Source,
    overrides: Overrides,
    notes: Sequence[Diagnostic],
    base: PathLike | None,
    read: Reader,
) -> tuple[Recipe, list[Diagnostic]]:
    folder = Folder(source, base, read)
    module, errors = read_module(source, folder)
    return Recipe(module, overrides, [*notes, *folder.warnings]), errors
