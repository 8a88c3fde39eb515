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
from ptgl.readers.detection import InputText, read_input, recognise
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
    # Where `format` names no format, it is a parameter like any other.
    format = str(params.pop("format")) if str(params.get("format")) in READERS else None
    file = recognise(read_input(name), name, format)
    given: dict[str, Any] = {}
    if not file.is_program:
        given = {key: params.pop(key) for key in ReadOptions._fields[1:] if key in params}
    return _from_file(file, as_overrides(params), ReadOptions(**given), read_input)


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
    return _from_file(recognise(data, name, options.format), overrides, options, read)


def from_source(
    source: Source,
    overrides: Overrides,
    notes: Sequence[Diagnostic] = (),
    base: PathLike | None = None,
    read: Reader = read_input,
) -> Graph:
    """The graph of a program's text. Its imports are relative to `base`, and `read` gets them."""
    recipe, errors = _read_program(source, overrides, notes, base, read)
    return recipe.graph(errors)


def recipe_of(data: bytes, name: str, overrides: Overrides, options: ReadOptions) -> Recipe:
    """The program in a file's content. It must parse, but need not be valid at its defaults."""
    file = recognise(data, name, options.format)
    if not file.is_program:
        hint = "`ptgl discover` makes a program with parameters of it"
        raise Error.of("unknown-name", "a flat graph has no parameters", hint=hint).at(name)
    source = Source(name, file.text)
    if file.format != "ptg":
        recipe, _ = _read_model_file(source, file.warnings)
        return recipe.setting(overrides)
    folder = PurePath(name).parent
    recipe, errors = _read_program(source, overrides, file.warnings, folder, read_input)
    if errors := errors or unknown_overrides(overrides, set(recipe.parameters)):
        raise Error(*recipe.notes, *in_order(errors))
    return recipe


def _from_file(file: InputText, overrides: Overrides, options: ReadOptions, read: Reader) -> Graph:
    if not file.is_program:
        from ptgl.readers.flat import read_flat

        with collector_paused():
            model, remarks = read_flat(file, options, read, _values(overrides))
        return Graph(Program(model), remarks)
    source, notes = Source(file.name, file.text), list(file.warnings)
    if options._replace(format=None) != _AS_STATED:
        message = "a program states its own direction and weights, so those options are not used"
        notes.append(Diagnostic("read", message, severity="warning", path=file.name))
    if file.format == "ptg":
        return from_source(source, overrides, notes, PurePath(file.name).parent, read)
    recipe, graph = _read_model_file(source, notes)
    return recipe.rebuild(overrides) if overrides else graph


def _values(overrides: Overrides) -> dict[str, Weight]:
    """The values of `-D` for a flat file, which has no names that they could use."""
    scope = Scope()
    values = {name: evaluate(scope, expression) for name, expression in overrides.items()}
    if scope.errors:
        raise Error(*scope.errors)
    return {name: value for name, value in values.items() if value is not None}


def _read_program(
    source: Source,
    overrides: Overrides,
    notes: Sequence[Diagnostic],
    base: PathLike | None,
    read: Reader,
) -> tuple[Recipe, list[Diagnostic]]:
    """The parsed program with its imports, and the errors so far."""
    folder = Folder(source, base, read)
    module, errors = read_module(source, folder)
    return Recipe(module, overrides, [*notes, *folder.warnings]), errors


def _read_model_file(file: Source, notes: list[Diagnostic]) -> tuple[Recipe, Graph]:
    """The program in a model file, and its graph, which must agree with the file's tables."""
    from ptgl.backends.model_formats import PLAIN
    from ptgl.readers.model_files import composed, fields, plain

    try:
        top = fields.open_model(file)
        if top.get("format", int) == PLAIN:
            stated, source = plain.read_model(top, file.name)
            module, errors = read_module(source, Folder(source, None))
            recipe = Recipe(module, {}, notes, stated)
            graph = recipe.graph(errors)
            plain.require_same_values(stated, program_of(graph).model, file.name)
        else:
            files, overrides = composed.read_sources(top, file.name)
            module, errors = read_module(files.main, files)
            recipe = Recipe(module, overrides, notes)
            graph = recipe.graph(errors)
            composed.require_same_tables(top, program_of(graph))
    except Error as error:
        raise error.at(file.name) from None
    return recipe, graph
