"""Which format a program's model file has: the oldest one that can hold the program.

So a ptgl that knows only the older formats opens every file whose program it could run. An
imported component counts only if the program can use it. Otherwise `import networks` alone would
need format 3, since the library's expanders call `shuffle`.

A program's model file also stays the same from release to release, byte for byte. Format 2 stores
the library's text, and the library grows. So `library/format_2/` keeps it as it was when that
format came, and a program for which that text is enough is stored with it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ptgl.checker.checking import check
from ptgl.checker.imports import Module
from ptgl.checker.program import Program, Provenance
from ptgl.diagnostics import Source
from ptgl.syntax import ast, features
from ptgl.syntax.parser import parse

PLAIN = 1
"""The template and its parameters."""
COMPOSED = 2
"""The program's sources beside their template, for components, loops, removals and the like."""
WORKLOADS = 3
"""As `COMPOSED`, for units, jobs, `set` and draws, and with the files that the program reads."""

_LIBRARY = Path(__file__).parent.parent / "library"
_Components = dict[str, tuple[ast.Component, Module]]
"""The components that a file sees, each with the file that declares it."""


def model_format(program: Program) -> int:
    if not program.text:
        return PLAIN
    if _needs_format_3(program.text):
        return WORKLOADS
    return COMPOSED if program.model.is_composed else PLAIN


def _needs_format_3(text: Provenance) -> bool:
    overrides = text.overrides.values()
    if any(features.has_unit(value) or features.has_format_3_call(value) for value in overrides):
        return True
    # Every source is stored whole, and has to be parsed whether it is used or not.
    stored = (s for module in text.module.closure() for s in ast.walk(module.tree.statements))
    if any(map(features.has_format_3_syntax, stored)):
        return True
    for statement, components in _reachable_statements(text.module):
        is_read = isinstance(statement, ast.Use) and statement.name.text == "read"
        if is_read and "read" not in components:
            return True
        parts = [ast.Call(*statement)] if isinstance(statement, ast.Query) else ast.parts(statement)
        if any(map(features.has_format_3_call, parts)):
            return True
    return False


def with_format_2_library(program: Program) -> Program:
    """The program checked anew with the library of format 2, if it needs nothing of a later one."""
    assert program.text
    main = program.text.module
    modules = main.closure()
    library = _imported_library(modules)
    # A program that came from a model file has its own copy, and keeps it.
    if not library or library.source.text != (_LIBRARY / "networks.ptg").read_text("utf-8"):
        return program
    old_text = (_LIBRARY / "format_2" / "networks.ptg").read_text("utf-8")
    old = replace(library, tree=parse(Source(library.source.name, old_text))[0])
    if not _could_use_instead(main, library, old):
        return program
    copies = {module: replace(module) for module in modules} | {library: old}
    for copy in copies.values():
        copy.imports = {statement: m and copies[m] for statement, m in copy.imports.items()}
    return check(copies[main], program.text.overrides)[0]


def _imported_library(modules: Iterable[Module]) -> Module | None:
    for module in modules:
        for statement, imported in module.imports.items():
            if statement.target.span.text == "networks":
                return imported
    return None


def _could_use_instead(main: Module, library: Module, old: Module) -> bool:
    """Whether an older library has each component and parameter that a program takes from one."""
    older = {name: component for name, (component, _) in _visible_components(old).items()}
    for statement, visible in _reachable_statements(main):
        if statement.span.source is library.source:
            continue
        for name in component_names(statement):
            component, home = visible.get(name.text, (None, None))
            if not component or home is not library:
                continue
            if name.text not in older:
                return False
            needed = [formal.name.text for formal in component.parameters]
            if isinstance(statement, ast.Use) and name is statement.name:
                keywords = [given.keyword.text for given in statement.arguments if given.keyword]
                needed = needed[: len(statement.arguments) - len(keywords)] + keywords
            if not {formal.name.text for formal in older[name.text].parameters}.issuperset(needed):
                return False
    return True


def _reachable_statements(main: Module) -> Iterator[tuple[ast.Statement, _Components]]:
    """The statements that some setting of the parameters might reach, with what each can use."""
    visible = {module: _visible_components(module) for module in main.closure()}
    outside = tuple(s for s in main.tree.statements if not isinstance(s, ast.Component))
    pending: list[tuple[tuple[ast.Statement, ...], Module]] = [(outside, main)]
    reached: set[tuple[str, Module]] = set()
    while pending:
        statements, module = pending.pop()
        for statement in ast.walk(statements):
            yield statement, visible[module]
            for name in component_names(statement):
                if name.text in visible[module]:
                    component, home = visible[module][name.text]
                    if (name.text, home) not in reached:
                        reached.add((name.text, home))
                        pending.append(((component,), home))


def component_names(statement: ast.Statement) -> list[ast.Name]:
    """The names in a statement that stand where a component's can: used, passed or a default."""
    if not isinstance(statement, ast.Use | ast.Component):
        return []
    return [statement.name, *(part for part in ast.parts(statement) if isinstance(part, ast.Name))]


def _visible_components(module: Module) -> _Components:
    """A file's own components hide those of imported files, and these hide the library's."""
    imports = sorted(module.imports, key=lambda statement: isinstance(statement.target, ast.String))
    homes = [*filter(None, map(module.imports.get, imports)), module]
    return {
        statement.name.text: (statement, home)
        for home in homes
        for statement in home.tree.statements
        if isinstance(statement, ast.Component)
    }
