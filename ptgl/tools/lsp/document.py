"""One version of an open file, analysed together with the files that it imports."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types as lsp

from ptgl.diagnostics import Error
from ptgl.files import decode
from ptgl.syntax import ast
from ptgl.tools.console.streams import line_end
from ptgl.tools.editing.imports import Readings, real_path, scopes_of
from ptgl.tools.editing.members import Members
from ptgl.tools.editing.scopes import LexicalScope, Scopes, Symbol
from ptgl.tools.editing.symbols import Mention, mentions
from ptgl.tools.lsp.positions import Positions


class Project(NamedTuple):
    """The files in which some symbol can be mentioned."""

    trees: list[ast.File]
    scopes: Scopes

    @property
    def mentions(self) -> list[Mention]:
        return [mention for tree in self.trees for mention in mentions(tree, self.scopes)]

    @property
    def all_scopes(self) -> list[LexicalScope]:
        return [scope for tree in self.trees for scope in self.scopes.of(tree)]


class Document:
    def __init__(
        self, path: str, readings: Readings, positions: Positions, folders: Sequence[Path] = ()
    ) -> None:
        """`folders` are those of the editor's workspace."""
        self.module, compiled = readings.compile(path)
        self.tree, self.program, self.diagnostics, self.usable = compiled
        self.source, self.positions = self.module.source, positions
        self.line_end = line_end(readings.texts[real_path(self.source)])
        self._texts, self._folders = readings.texts, folders

    @cached_property
    def scopes(self) -> Scopes:
        return scopes_of(self.module)

    @cached_property
    def mentions(self) -> list[Mention]:
        return mentions(self.tree, self.scopes)

    @cached_property
    def nodes_read(self) -> list[Symbol]:
        """The nodes that `use read(...)` brings in. No text declares them, so the model tells."""
        if not any(use.name.text == "read" for scope in self.scopes for use, _ in scope.uses):
            return []
        top, members = self.scopes.of(self.tree)[0], Members(self.scopes)
        names = self.program.model.written.node_ids
        return [Symbol("node", n, top.home) for n in names if not members.meanings(top, "node", n)]

    def mention_at(self, position: lsp.Position) -> Mention | None:
        offset = self.positions.offset(self.source, position)
        near = (m for m in self.mentions if m.written.span.start <= offset <= m.written.span.end)
        return next((m for m in near if m.span.start <= offset <= m.span.end), None)

    def imported(self, mention: Mention) -> ast.File | None:
        """The file that a mention imports, if it is the target of an `import`."""
        imports = self.module.imports.items()
        found = (m.tree for s, m in imports if m and s.target.span == mention.written.span)
        return next(found, None)

    def project(self, symbol: Symbol) -> Project:
        """The files that can mention a symbol.

        Most symbols stay in this file. A component, or what it declares, can also be mentioned by
        any file that imports it, so the open files and those of the workspace are searched.
        """
        declarations = self.scopes.declarations.get(symbol, ())
        owners = (d.scope.graph.owner for d in declarations)
        if symbol.kind != "component" and not any(isinstance(o, ast.Component) for o in owners):
            return Project([self.tree], self.scopes)
        readings, modules = Readings(self._texts), self.module.closure()
        for path in dict.fromkeys([*self._texts, *_programs_in(self._folders)]):
            with suppress(Error):
                if "import" in decode(readings.read(path), path)[0]:
                    modules += readings.module(path)[0].closure()
        scopes, home = scopes_of(*modules), symbol.home.path
        seeing = (m for m in modules if any(real_path(o.source) == home for o in m.closure()))
        # What they import may get a component of theirs as an argument, and name its nodes.
        trees = {real_path(file.source): file.tree for m in seeing for file in m.closure()}
        return Project(list(trees.values()), scopes)


def _programs_in(folders: Sequence[Path]) -> Iterator[str]:
    for folder in folders:
        for parent, inner, names in os.walk(folder):
            inner[:] = sorted(n for n in inner if n[0] != "." and n != "node_modules")
            yield from (str(Path(parent, n).resolve()) for n in sorted(names) if n.endswith(".ptg"))
