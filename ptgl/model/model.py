"""All that a program says, apart from how its text says it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import Weight
from ptgl.model.template import Template


class Parameter(NamedTuple):
    value: Weight
    expression: str | None = None


@dataclass(frozen=True)
class Model:
    """All that a program says: its template, its parameters, its patterns and its queries."""

    written: Template
    """The blocks, nodes and edges as the program declares them."""
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    patterns: Mapping[str, Template] = field(default_factory=dict)
    queries: tuple[str, ...] = ()
    weight_fault: Diagnostic | None = None
    """Why a flat file's weights are unusable. It is raised only by what needs weights."""

    @property
    def template(self) -> Template:
        """The template whose expansion is the graph. Algorithms and exports work on this one."""
        return self.written

    def require_weights(self) -> None:
        if self.weight_fault:
            raise Error(self.weight_fault)
