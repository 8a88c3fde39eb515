"""A program with components and imports as one text that needs no other program.

The components of the imported files are written in front of the program. In one file they share
one namespace with everything else, so each whose name is also used otherwise gets a new one.
The flat files of `use read` and `demands` are data, and are still read, from the program's folder.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from ptgl.backends.model_formats import component_names
from ptgl.backends.model_sources import data_files
from ptgl.checker.imports import DataFile, Module, data_paths
from ptgl.checker.program import Provenance
from ptgl.diagnostics import Source, Span
from ptgl.model.names import quote, unused
from ptgl.syntax import ast
from ptgl.syntax.formatter import format_file
from ptgl.syntax.parser import parse
from ptgl.syntax.printer import spliced, value_text


def standalone_text(text: Provenance) -> str:
    """The text has no comments, and the parameters that were set have those values as defaults."""
    main = text.module
    modules = main.closure()
    library: dict[Module, str] = {}  # The modules that come with ptgl are still imported by name.
    for module in modules:
        for statement, imported in module.imports.items():
            if imported and isinstance(statement.target, ast.Name):
                library[imported] = statement.target.text
    files = [module for module in modules if module not in library]
    names = _new_names(files, list(library)) if len(files) > 1 else {}
    paths = data_files(main)
    sections = ["".join(f"import {name}\n" for name in dict.fromkeys(library.values()))]
    for module in reversed(files):
        edits = [*_renamings(module, names), *_moved_paths(module, paths)]
        if module is main:
            edits += _new_defaults(text)
        tree, _ = parse(Source("", spliced(module.source.text, edits)))
        if module is main:
            kept = tuple(s for s in tree.statements if not isinstance(s, ast.Import))
        else:
            kept = tuple(s for s in tree.statements if isinstance(s, ast.Component))
        sections.append(format_file(ast.File(kept, (), tree.span)))
    return "\n".join(filter(None, sections))


def _new_defaults(text: Provenance) -> Iterator[tuple[Span, str]]:
    for statement in text.module.tree.statements:
        if isinstance(statement, ast.Param) and statement.name.text in text.overrides:
            yield statement.value.span, value_text(text.overrides[statement.name.text])


def _moved_paths(module: Module, paths: dict[DataFile, str]) -> Iterator[tuple[Span, str]]:
    """The paths of the files that a module reads, as they are written in the main file's folder."""
    for path in data_paths(module.tree.statements):
        file = module.data.get(path.text)
        if isinstance(file, DataFile):
            yield path.span, quote(paths[file])


def _components(module: Module) -> list[ast.Component]:
    return [s for s in module.tree.statements if isinstance(s, ast.Component)]


def _new_names(files: list[Module], library: list[Module]) -> dict[tuple[Module, str], str]:
    """A new name for each component of the files whose name is declared more than once."""
    declared = Counter(c.name.text for module in library for c in _components(module))
    for module in files:
        declared.update(
            name.text for s in ast.walk(module.tree.statements) for name in ast.declared(s)
        )
    names = {}
    for module in files:
        for name in (c.name.text for c in _components(module) if declared[c.name.text] > 1):
            names[module, name] = unused(name, declared)
            declared[names[module, name]] = 1
    return names


def _renamings(module: Module, names: dict[tuple[Module, str], str]) -> Iterator[tuple[Span, str]]:
    """The edits that give a module's mentions of renamed components their new names.

    Nothing else can have the name of a component that the module sees, so each mention is meant.
    """
    seen = {module, *module.imports.values()}
    visible = {old: new for (home, old), new in names.items() if home in seen}
    for statement in ast.walk(module.tree.statements):
        for name in component_names(statement):
            if name.text in visible:
                yield name.span, visible[name.text]
