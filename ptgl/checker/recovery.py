"""Going on after an error without reporting others that only follow from it.

A statement with an error is left out, so the names that it would have declared are missing. Each
use of one would be a second error. They are noted here, and such uses pass in silence.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import assert_never

from ptgl.syntax import ast


@dataclass(eq=False)
class Recovery:
    names: set[str] = field(default_factory=set)
    """Names that a statement with an error may have meant to declare."""
    prefixes: set[str] = field(default_factory=set)
    """Of each `use` that could not be carried out: how its nodes' names would have started."""
    declared_keys: set[str] = field(default_factory=set)
    set_keys: set[str] = field(default_factory=set)
    """Attributes that a faulty `node` or `set` was to give, so that `nodes(...)` may miss them."""
    imports: bool = False
    """Whether an import has failed, so that any component may exist."""
    duplicates: set[str] = field(default_factory=set)
    """Names that are declared twice, so that it is unclear which is meant."""
    clashes: set[ast.Use] = field(default_factory=set)
    """The outermost uses that have brought in a name that was taken."""

    def excuse(self, statements: Iterable[ast.Statement], prefix: str) -> None:
        """Note what some statements would declare, in a namespace with this prefix."""
        for statement in ast.walk(tuple(statements)):
            match statement:
                case ast.NodeDeclaration(names) | ast.IndexDeclaration(names):
                    self.names.update(name.text for name in names)
                case ast.Let(name) | ast.JobDeclaration(name):
                    self.names.add(name.text)
                case ast.Use(alias=alias):
                    self.prefixes.add(f"{prefix}{alias.text}." if alias else prefix)
                case ast.Broken(words):
                    self.prefixes.update([prefix] if words[:1] == ("use",) else ())
                case ast.Param() | ast.Pattern() | ast.Component() | ast.Import():
                    pass  # These count wherever they stand.
                case ast.EdgeStatement() | ast.EdgeRun() | ast.Require() | ast.Query():
                    pass
                case ast.Remove() | ast.RandomRemove() | ast.SetStatement():
                    pass
                case ast.Repeat() | ast.For() | ast.If():
                    pass  # The walk goes on into their bodies.
                case _:
                    assert_never(statement)

    def may_be_declared(self, kind: str, name: str, prefix: str) -> bool:
        """Whether a name that seems unknown, in a namespace with this prefix, is excused."""
        if name in self.names or name.rpartition(".")[2] in self.names:
            return True
        if kind == "node" or "." in name:
            return any(map((prefix + name).startswith, self.prefixes))
        return kind == "component" and self.imports
