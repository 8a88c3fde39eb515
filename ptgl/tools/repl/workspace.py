"""The program of a REPL, and the states that it has been in."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from ptgl.api.graph import Graph, program_of
from ptgl.api.loading import from_source
from ptgl.backends.model_sources import data_files
from ptgl.checker.imports import data_paths
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Diagnostic, Error, Source, Span
from ptgl.model.names import quote
from ptgl.readers.detection import read_input
from ptgl.syntax import ast
from ptgl.syntax.parser import parse
from ptgl.syntax.printer import spliced, value_text

NAME = "<repl>"
_NAMES_A_FILE = re.compile("import|read|demands")
"""A text without these words need not be parsed for its paths."""
_Definition = ast.Param | ast.Let | ast.Component | ast.JobDeclaration


class HomeFile(NamedTuple):
    """The file that the program was last read from or written to."""

    path: str
    content: bytes | None
    """What it held then, if it is a .ptg file that may be written again."""


class Snapshot(NamedTuple):
    """The program after one change. `:undo` goes back to the one before."""

    graph: Graph
    text: str | None
    """None for a graph that came without a program's text."""
    origin: HomeFile | None = None
    base: Path = Path()
    """The folder that imports are relative to."""
    stored: Mapping[str, bytes] = MappingProxyType({})
    """The flat files that came inside a model file, by their paths."""
    use_read: str | None = None
    """The statement that reads a flat graph, if its edges as text would lose a unit or relays."""


class Additions(NamedTuple):
    """What an entry has brought into the program."""

    warnings: list[Diagnostic]
    requirements: list[ast.Require]
    """Those on answers. The others have held, or the entry would have been refused."""


class Workspace:
    """Every change is checked first, so a faulty one leaves the program as it was."""

    def __init__(self) -> None:
        self._states = [Snapshot(from_source(Source(NAME, ""), {}), "")]

    @property
    def text(self) -> str:
        state = self._states[-1]
        if state.text is None:
            return state.use_read or self.graph.to_ptg()
        return state.text

    @property
    def graph(self) -> Graph:
        return self._states[-1].graph

    @property
    def origin(self) -> HomeFile | None:
        return self._states[-1].origin

    @property
    def base(self) -> Path:
        return self._states[-1].base

    @property
    def has_text(self) -> bool:
        """False if `text` would first have to be written, which is slow for a large flat graph."""
        return self._states[-1].text is not None

    def components(self) -> dict[str, ast.Component]:
        """Those that the program can use: its own, and those that it imports."""
        scope: Scope | None = program_of(self.graph).scope
        found: dict[str, ast.Component] = {}
        while scope:
            found = {name: d.component for name, d in scope.names.items() if d.component} | found
            scope = scope.parent
        return found

    def text_for(self, path: str) -> str:
        """The text to save at a path, with paths that lead to the same files from there."""
        text, folder = self.text, Path(path).parent.resolve()
        if stored := self._states[-1].stored:
            message = f"the program reads `{next(iter(stored))}`, which only its model file holds"
            raise Error.of("usage", message, hint="start from the .ptg file that was compiled")
        if folder == self.base.resolve() or not _NAMES_A_FILE.search(text):
            return text
        statements = _statements(text)
        imports = (s.target for s in statements if isinstance(s, ast.Import))
        edits = []
        for target in (*imports, *data_paths(statements)):
            if isinstance(target, ast.String) and not Path(target.text).is_absolute():
                moved = os.path.relpath((self.base / target.text).resolve(), folder)
                edits.append((target.span, quote(Path(moved).as_posix())))
        return spliced(text, edits)

    def adopt(self, graph: Graph, origin: HomeFile, use_read: str) -> None:
        """Start from a model file, or from a flat graph that the statement `use_read` reads."""
        program = program_of(graph)
        files = data_files(program.text.module) if program.text else {}
        stored = {os.path.normpath(path): file.content for file, path in files.items()}
        says_more = not program.text and (
            program.model.unit or program.model.forwarders is not None
        )
        statement = use_read if says_more else None
        self._states.append(Snapshot(graph, None, origin, stored=stored, use_read=statement))

    def replace(
        self, text: str, values: Mapping[str, ast.Expression], origin: HomeFile | None, base: Path
    ) -> None:
        """Start from a text in which some parameters get other values."""
        text = _with_values(Source(NAME, text).text, values)
        graph = from_source(Source(NAME, text), {}, base=base)
        self._states.append(Snapshot(graph, text, origin, base))

    def saved(self, origin: HomeFile) -> None:
        """The earlier states of the same program now belong to that file too."""
        before = self.origin
        self._states = [
            s._replace(origin=origin) if s.origin is before else s for s in self._states
        ]

    def enter(self, entry: ast.File) -> Additions:
        """Add all but the queries. A known `param`, `let`, component or job is replaced."""
        redefined = self._redefined(entry)
        added = _text_without(entry, redefined.values())
        if not added and not redefined:
            return Additions([], [])
        before = spliced(self.text, [_edit(old, new) for old, new in redefined.items()])
        if before and not before.endswith("\n"):
            before += "\n"
        self._rewrite(before + added)

        def is_new(span: Span | None) -> bool:
            return span is not None and span.source.name == NAME and span.start >= len(before)

        questions = program_of(self.graph).queries
        return Additions(
            [d for d in self.graph.diagnostics if d.severity == "warning" and is_new(d.span)],
            [q for q in questions if isinstance(q, ast.Require) and is_new(q.span)],
        )

    def _redefined(self, entry: ast.File) -> dict[ast.Statement, ast.Statement]:
        """For each of the program's statements that the entry defines anew, the new statement."""
        program = program_of(self.graph)
        names = {*program.scope.names, *self.components(), *program.model.jobs}
        new = _definitions(entry.statements)
        if names.isdisjoint(name for _, name in new):  # So a long text need not be parsed.
            return {}
        old = _definitions(_statements(self.text))
        return {old[key]: statement for key, statement in new.items() if key in old}

    def _rewrite(self, text: str) -> None:
        """Go on with the same program, in a new text."""
        state = self._states[-1]

        def read(path: str) -> bytes:
            return state.stored[path] if path in state.stored else read_input(path)

        source = Source(NAME, text)
        graph = from_source(source, {}, base=state.base, read=read)
        self._states.append(state._replace(graph=graph, text=source.text))

    def undo(self) -> None:
        if len(self._states) == 1:
            raise Error.of("usage", "there is nothing to undo")
        self._states.pop()


def _statements(text: str) -> tuple[ast.Statement, ...]:
    return parse(Source(NAME, text))[0].statements


def _definitions(statements: Iterable[ast.Statement]) -> dict[tuple[type, str], ast.Statement]:
    """The statements that can be typed again, by their class and the name that they define."""
    return {(type(s), s.name.text): s for s in statements if isinstance(s, _Definition)}


def _text_without(entry: ast.File, replacements: Collection[ast.Statement]) -> str:
    """What is left of an entry without its queries and some statements, as whole lines."""
    left_out = [s for s in entry.statements if isinstance(s, ast.Query) or s in replacements]
    is_comment = entry.comments and not entry.statements
    if len(left_out) == len(entry.statements) and not is_comment:
        return ""
    text = spliced(entry.span.text, [(statement.span, "") for statement in left_out])
    return text.strip("; \n") + "\n"


def _edit(old: ast.Statement, new: ast.Statement) -> tuple[Span, str]:
    """The place in the program that a new definition changes, and its text."""
    if isinstance(old, ast.Param | ast.Let) and isinstance(new, ast.Param | ast.Let):
        return old.value.span, value_text(new.value)
    return old.span, new.span.text


def _with_values(text: str, values: Mapping[str, ast.Expression]) -> str:
    statements = _statements(text) if values else ()
    params = (s for s in statements if isinstance(s, ast.Param) and s.name.text in values)
    return spliced(text, [(s.value.span, value_text(values[s.name.text])) for s in params])
