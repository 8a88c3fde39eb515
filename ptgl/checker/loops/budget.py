"""How much a program may write out, and which names decide how much it does."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import assert_never

from ptgl import limits
from ptgl.checker.references import names_in
from ptgl.diagnostics import Error, Span
from ptgl.syntax import ast

Counted = ast.NodeDeclaration | ast.EdgeStatement | ast.EdgeRun | ast.Change
"""The statements that write out nodes, edges or changes themselves."""

_SameAmount = (
    Counted
    | ast.Repeat
    | ast.Query
    | ast.Param
    | ast.Let
    | ast.IndexDeclaration
    | ast.Import
    | ast.Pattern
    | ast.Component
    | ast.JobDeclaration
    | ast.Broken
)
"""The statements that write out the same amount whatever the values in them are."""


@dataclass(slots=True)
class ProgramSize:
    """How much has been written out so far."""

    nodes: int = 0
    edges: int = 0
    loop_steps: int = 0
    uses: int = 0
    changes: int = 0

    def add(self, statement: Counted, times: int = 1) -> None:
        """Count a statement that is run so many times."""
        if isinstance(statement, ast.EdgeStatement):
            for tails, heads in pairwise(statement.groups):
                self.edges += times * len(tails) * len(heads)
        elif isinstance(statement, ast.NodeDeclaration):
            self.nodes += times * len(statement.names)
        elif isinstance(statement, ast.EdgeRun):
            self.edges += times * len(statement.tails)
        else:
            self.changes += times

    def require_within_limits(self, span: Span) -> None:
        if self.loop_steps > limits.LOOP_STEPS:
            hint = "a `for` is written out, while `repeat` and `link` cost nothing"
            raise limits.exceeded("loop steps", limits.LOOP_STEPS, hint, span)
        if self.edges > limits.TEMPLATE_EDGES:
            hint = "write what repeats as `repeat` blocks, and all pairs as a `link`"
            raise limits.exceeded("edges in the template", limits.TEMPLATE_EDGES, hint, span)
        if self.changes > limits.LOOP_STEPS:
            hint = "one `remove` or `set` can take a range, such as `host[10:20]`"
            raise limits.exceeded("runs of `remove` and `set`", limits.LOOP_STEPS, hint, span)
        hint = "each `use` is written out; inside a `repeat`, one use makes all the copies"
        if self.nodes > limits.TEMPLATE_NODES:
            raise limits.exceeded("nodes in the template", limits.TEMPLATE_NODES, hint, span)
        if self.uses > limits.LOOP_STEPS:
            raise limits.exceeded("uses of components", limits.LOOP_STEPS, hint, span)


def too_many_nested_uses(span: Span) -> Error:
    hint = "a component that uses itself needs an `if` that ends the recursion"
    return limits.exceeded("nested uses", limits.NESTED_USES, hint, span)


def names_behind(parts: Iterable[ast.Part], statements: Iterable[ast.Statement]) -> list[ast.Name]:
    """The names in some parts, followed through the `let` and `index` among some statements."""
    defined: dict[str, list[ast.Expression]] = {}
    for statement in statements:
        if isinstance(statement, ast.Let | ast.IndexDeclaration):
            for name in ast.declared(statement):
                defined.setdefault(name.text, []).append(statement.value)
    found = list(names_in(parts))
    for name in found:  # The list grows as it is read.
        found += names_in(defined.pop(name.text, ()))
    return found


def governing_names(
    body: Sequence[ast.Statement], component: ast.Component | None = None
) -> set[str]:
    """The names on which it depends how much some statements write out.

    These are the names in conditions, ranges and arguments. If the statements are the body of a
    `component`, its defaults, and the arguments that it passes to itself, count only where the
    parameter that takes them does.
    """
    statements = list(ast.walk(tuple(body)))
    formals = component.parameters if component else ()
    own_name = component.name.text if component else None
    parts: list[ast.Part] = []
    passed: dict[str, list[ast.Part]] = {f.name.text: [f.default] for f in formals if f.default}
    for statement in statements:
        if isinstance(statement, ast.Use) and statement.name.text == own_name:
            for formal, (keyword, value, _) in zip(formals, statement.arguments, strict=False):
                passed.setdefault((keyword or formal.name).text, []).append(value)
        elif isinstance(statement, ast.Use):
            parts += [statement.name, *ast.parts(statement)]
        elif isinstance(statement, ast.If | ast.For | ast.Require):
            parts += ast.parts(statement)
        elif not isinstance(statement, _SameAmount):
            assert_never(statement)
    while True:
        names = {name.text for name in names_behind(parts, statements)}
        if names.isdisjoint(passed):
            return names
        for name in names.intersection(passed):
            parts += passed.pop(name)
