"""A checked program, and the parameter values that it is given from outside."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.graph.edges import Connections
from ptgl.checker.graph.finishing import FinishedGraph
from ptgl.checker.imports import Module
from ptgl.checker.scope import Scope
from ptgl.checker.steps import Condition
from ptgl.diagnostics import Diagnostic, did_you_mean
from ptgl.model.model import Model
from ptgl.syntax import ast

Overrides = Mapping[str, ast.Expression]


@dataclass(frozen=True)
class Provenance:
    """What a program was made from, and where each part of its template comes from."""

    module: Module
    overrides: Overrides
    nesting: Nesting
    connections: Connections
    finished: FinishedGraph
    conditions: list[Condition]


@dataclass(frozen=True)
class Program:
    """A model, and what queries about it need to know of its text. A flat graph has no text."""

    model: Model
    scope: Scope = field(default_factory=Scope)
    queries: tuple[ast.Query | ast.Require, ...] = ()
    """The queries and the requirements on answers, in their order."""
    text: Provenance | None = None

    def node_line(self, node: int) -> tuple[int | None, str | None]:
        """The line that declares a node of the written template, and its file if imported."""
        if not self.text:
            return None, None
        place = self.text.nesting.declarations[node].place
        return place.line, None if place.source is self.text.module.source else place.source.name

    @property
    def unknown_counts(self) -> set[int]:
        """The indices whose count an error has hidden."""
        return self.text.nesting.unknown_counts if self.text else set()


def unknown_overrides(overrides: Overrides, known: set[str]) -> list[Diagnostic]:
    """An error for each parameter that is set from outside but not declared."""
    fallback = f"there are {', '.join(sorted(known)[:20])}" if known else "this graph has none"
    return [
        Diagnostic(
            "unknown-name",
            f"there is no parameter `{name}` to set",
            hint=did_you_mean(name, known) or fallback,
            path=expression.span.source.name,
        )
        for name, expression in overrides.items()
        if name not in known
    ]
