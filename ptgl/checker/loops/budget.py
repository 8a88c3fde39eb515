"""What a program may write out, and which names decide how much that is."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, assert_never

from ptgl import limits
from ptgl.checker.references import names_in
from ptgl.diagnostics import Error, Span
from ptgl.syntax import ast

_SameAmount = (
    ast.NodeDeclaration
    | ast.EdgeStatement
    | ast.EdgeRun
    | ast.Change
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


class Cost(NamedTuple):
    nodes: int = 0
    edges: int = 0
    steps: int = 0
    uses: int = 0
    changes: int = 0

    def plus(self, other: Cost, times: int = 1) -> Cost:
        return Cost(*(own + more * times for own, more in zip(self, other, strict=True)))

    def require_within_limits(self, span: Span) -> None:
        if self.steps > limits.LOOP_STEPS:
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


def edges_in(statement: ast.EdgeStatement) -> int:
    """How many edges a statement's lists multiply out to."""
    groups = statement.groups
    return sum(len(groups[at]) * len(groups[at + 1]) for at in range(len(groups) - 1))


def reach(parts: Iterable[ast.Part], statements: Iterable[ast.Statement]) -> list[ast.Name]:
    """The names in some parts, and in the definitions among some statements that those use."""
    defined: dict[str, list[ast.Expression]] = {}
    for statement in statements:
        if isinstance(statement, ast.Let | ast.IndexDeclaration):
            for name in ast.declared(statement):
                defined.setdefault(name.text, []).append(statement.value)
    found = list(names_in(parts))
    for name in found:
        found += names_in(defined.pop(name.text, ()))
    return found


def governing_names(
    body: Sequence[ast.Statement], component: ast.Component | None = None
) -> set[str]:
    """The names on which it depends how much some statements, or a component's, write out."""
    statements = list(ast.walk(tuple(body)))
    formals = component.parameters if component else ()
    parts: list[ast.Part] = []
    passed_on: list[tuple[str, ast.Part]] = [(f.name.text, f.default) for f in formals if f.default]
    for statement in statements:
        if (
            component
            and isinstance(statement, ast.Use)
            and statement.name.text == component.name.text
        ):
            # What a component passes to itself counts only if the parameter that takes it does.
            for formal, (keyword, value, _) in zip(formals, statement.arguments, strict=False):
                passed_on.append(((keyword or formal.name).text, value))
        elif isinstance(statement, ast.Use):
            parts += [statement.name, *ast.parts(statement)]
        elif isinstance(statement, ast.If | ast.For | ast.Require):
            parts += ast.parts(statement)
        elif not isinstance(statement, _SameAmount):
            assert_never(statement)
    while True:
        names = {name.text for name in reach(parts, statements)}
        if not any(formal in names for formal, _ in passed_on):
            return names
        parts += (value for formal, value in passed_on if formal in names)
        passed_on = [(formal, value) for formal, value in passed_on if formal not in names]
