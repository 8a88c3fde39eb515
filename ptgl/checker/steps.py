"""What elaboration leaves of a graph: a flat list of statements, each with its scope."""

from __future__ import annotations

from typing import NamedTuple

from ptgl.checker.parts import FlatPart
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Span
from ptgl.syntax import ast


class BlockEnd(NamedTuple):
    """The end of the innermost block that a `repeat` step has opened."""

    span: Span


Connection = ast.EdgeStatement | ast.EdgeRun | ast.Change | ast.For | FlatPart
"""What makes or changes edges, and so must wait until all nodes are known."""


class Step(NamedTuple):
    """A statement, and the scope that gives its names their meaning."""

    statement: ast.NodeDeclaration | Connection | ast.Repeat | ast.Broken | BlockEnd
    scope: Scope


class Condition(NamedTuple):
    """An `if`, a `require` or a `use read(...)` that was reached outside loops."""

    statement: ast.If | ast.Require | ast.Use
    scope: Scope
