"""The program of a REPL, and the states that it has been in."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ptgl.api.graph import Graph
from ptgl.api.loading import from_source
from ptgl.diagnostics import Diagnostic, Error, Source, Span
from ptgl.syntax import ast
from ptgl.syntax.parser import parse
from ptgl.syntax.printer import expression_text

NAME = "<repl>"


class Origin(NamedTuple):
    """The file that the program was last read from or written to."""

    path: str
    content: bytes | None
    """What it held then, if it is a .ptg file that may be written again."""


class State(NamedTuple):
    graph: Graph
    text: str | None
    """None for a graph that came without a program's text."""
    origin: Origin | None = None


class Workspace:
    """Every change is checked first, so a faulty one leaves the program as it was."""

    def __init__(self) -> None:
        self._states = [State(from_source(Source(NAME, ""), {}), "")]

    @property
    def text(self) -> str:
        text = self._states[-1].text
        return self.graph.to_ptg() if text is None else text

    @property
    def graph(self) -> Graph:
        return self._states[-1].graph

    @property
    def origin(self) -> Origin | None:
        return self._states[-1].origin

    def adopt(self, graph: Graph, origin: Origin) -> None:
        self._states.append(State(graph, None, origin))

    def replace(
        self, text: str, values: Mapping[str, ast.Expression], origin: Origin | None
    ) -> None:
        """Start from a text in which some parameters get other values."""
        text = _with_values(Source(NAME, text).text, values)
        self._states.append(State(from_source(Source(NAME, text), {}), text, origin))

    def saved(self, origin: Origin) -> None:
        """The earlier states of the same program now belong to that file too."""
        before = self.origin
        self._states = [
            s._replace(origin=origin) if s.origin is before else s for s in self._states
        ]

    def enter(self, entry: ast.File) -> list[Diagnostic]:
        """Add all but the queries, and return the new warnings. A known `param` is set anew."""
        values = {
            statement.name.text: statement
            for statement in entry.statements
            if isinstance(statement, ast.Param) and statement.name.text in self.graph.params
        }
        taken_out = [
            s for s in entry.statements if isinstance(s, ast.Query) or s in values.values()
        ]
        added = _spliced(entry.span.text, [(statement.span, "") for statement in taken_out])
        if len(taken_out) == len(entry.statements) and (taken_out or not entry.comments):
            added = ""
        if not added and not values:
            return []
        before = self.text
        before += "\n" * (before[-1:] not in ("", "\n"))
        added = added.strip("; \n") + "\n" * bool(added)
        settings = {name: statement.value for name, statement in values.items()}
        self.replace(before + added, settings, self.origin)
        first_new = len(self.text) - len(added)
        warnings = (d for d in self.graph.diagnostics if d.severity == "warning")
        return [d for d in warnings if d.span and d.span.start >= first_new]

    def undo(self) -> None:
        if len(self._states) == 1:
            raise Error.of("usage", "there is nothing to undo")
        self._states.pop()


def _with_values(text: str, values: Mapping[str, ast.Expression]) -> str:
    statements = parse(Source(NAME, text))[0].statements if values else ()
    params = (s for s in statements if isinstance(s, ast.Param) and s.name.text in values)
    return _spliced(text, [(s.value.span, expression_text(values[s.name.text])) for s in params])


def _spliced(text: str, edits: list[tuple[Span, str]]) -> str:
    for span, replacement in reversed(edits):
        text = text[: span.start] + replacement + text[span.end :]
    return text
