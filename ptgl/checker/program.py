"""A whole file: its parameters, its graph, its patterns and its queries."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ptgl.checker import expressions
from ptgl.checker.blocks import Layout, declare_indices
from ptgl.checker.edges import Wiring
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Diagnostic, Span, did_you_mean
from ptgl.model.model import Model, Parameter
from ptgl.model.template import Template
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text

_TopLevel = ast.Param | ast.Index | ast.Pattern | ast.Query
_TOP_LEVEL_NAMES = {
    ast.Param: "`param`",
    ast.Index: "`index`",
    ast.Pattern: "`pattern`",
    ast.Query: "a query",
}


@dataclass(frozen=True)
class Program:
    """A model, and what queries about it need to know of its text. A flat graph has no text."""

    model: Model
    scope: Scope = field(default_factory=Scope)
    queries: tuple[ast.Query, ...] = ()
    definitions: Mapping[str, ast.Expression] = field(default_factory=dict)
    """The expression of each parameter, in order."""
    counts: tuple[ast.Expression | None, ...] = ()
    weights: tuple[ast.Expression | None, ...] = ()
    """Like `counts` for the template's indices: the expression of each of its edges."""
    layout: Layout | None = None
    """Where the nodes are declared, and what errors have left in doubt."""

    def node_line(self, node: int) -> tuple[int | None, str | None]:
        """The line that declares a node of the written template, and its file if imported."""
        name = self.model.written.nodes[node].name
        return self.layout.places[name].line if self.layout else None, None

    @property
    def unknown_counts(self) -> set[int]:
        """The indices whose count an error has hidden."""
        return self.layout.unknown_counts if self.layout else set()


def check(
    tree: ast.File, overrides: Mapping[str, ast.Expression] | None = None
) -> tuple[Program, list[Diagnostic]]:
    """The program that a tree stands for, and all that is wrong with it apart from its queries.

    With errors the program is good only for checking its queries and for an editor's hints.
    """
    scope = Scope()
    statements = list(ast.walk(tree.statements))
    for statement in statements:
        if isinstance(statement, ast.Broken):
            scope.uncertain.update(statement.words)
    directed = _direction(scope, statements)
    top = list(_top_level(scope, tree.statements))
    indices = [statement for statement in top if isinstance(statement, ast.Index)]
    _reserve(scope, [s for s in top if isinstance(s, ast.Param | ast.Index)])
    definitions = _parameters(scope, [s for s in top if isinstance(s, ast.Param)], overrides or {})
    named = declare_indices(scope, indices)

    layout = Layout(scope, named)
    layout.add(tree.statements)
    for name in named:
        layout.named_index(name)
    template, wiring = _template(layout, directed, tree.span)
    patterns = _patterns(scope, [s for s in top if isinstance(s, ast.Pattern)], named, directed)

    parameters = {
        name: Parameter(scope.parameters[name] or 0, expressions.as_written(expression))
        for name, expression in definitions.items()
    }
    queries = tuple(statement for statement in top if isinstance(statement, ast.Query))
    model = Model(template, parameters, patterns, tuple(map(query_text, queries)))
    written = tuple(layout.counts), tuple(wiring.weights)
    return Program(
        model, replace(scope, errors=[]), queries, definitions, *written, layout
    ), scope.errors


def misplaced_statements(tree: ast.File) -> list[Diagnostic]:
    """The syntax errors that the grammar lets through, such as a `param` inside a block."""
    scope = Scope()
    list(_top_level(scope, tree.statements))
    return scope.errors


def _direction(scope: Scope, statements: list[ast.Statement]) -> bool:
    arrows = [
        a for statement in statements if isinstance(statement, ast.Edge) for a in statement.arrows
    ]
    odd = next((arrow for arrow in arrows if arrow.directed != arrows[0].directed), None)
    if odd:
        message = f"this is `{odd.span.text}`, but the first edge has `{arrows[0].span.text}`"
        hint = "a file has one kind of arrow; in a directed one, write `a -> b -> a` for both ways"
        related = (("the first edge", arrows[0].span),)
        scope.errors.append(Diagnostic("mixed-arrows", message, odd.span, hint, "error", related))
    return not arrows or arrows[0].directed


def _top_level(scope: Scope, statements: tuple[ast.Statement, ...]) -> Iterator[_TopLevel]:
    """The statements that belong at the top. Those that stand deeper are reported but count."""
    for outer in statements:
        if isinstance(outer, _TopLevel):
            yield outer
        if not isinstance(outer, ast.Repeat | ast.Pattern | ast.Broken) or not outer.body:
            continue
        sound = outer.body.closed and not isinstance(outer, ast.Broken)
        own = outer.body.statements if isinstance(outer, ast.Pattern) else ()
        for inner in ast.walk(outer.body.statements):
            if isinstance(inner, ast.Node) and isinstance(outer, ast.Pattern) and not sound:
                scope.uncertain.update(name.text for name in inner.names)
            if not isinstance(inner, _TopLevel) or (isinstance(inner, ast.Index) and inner in own):
                continue
            if sound:
                message = f"{_TOP_LEVEL_NAMES[type(inner)]} cannot stand inside a block"
                scope.error("syntax", message, inner.span, "move it to the top level")
            if not isinstance(inner, ast.Query):
                yield inner


def _reserve(scope: Scope, statements: list[ast.Param | ast.Index]) -> None:
    """Enter parameters and indices into their one namespace."""
    for statement in statements:
        for name in statement.names if isinstance(statement, ast.Index) else (statement.name,):
            if name.text == "inf":
                message = "`inf` is infinity, and cannot name a parameter or an index"
                scope.error("syntax", message, name.span, "choose another name")
            elif scope.is_new(name, scope.places):
                scope.places[name.text] = name.span


def _parameters(
    scope: Scope, statements: list[ast.Param], overrides: Mapping[str, ast.Expression]
) -> dict[str, ast.Expression]:
    definitions = {}
    declared = {statement.name.text for statement in statements}
    scope.indices = dict.fromkeys(scope.places.keys() - declared)
    for name, default, _ in statements:
        expression = overrides.get(name.text, default)
        value = expressions.evaluate(scope, expression)
        if expression is not default:  # Its value plays no part, but its names must exist.
            aside = replace(scope, errors=[])
            expressions.evaluate(aside, default)
            scope.errors += (error for error in aside.errors if error.code == "unknown-name")
        if scope.places.get(name.text) is name.span:
            scope.parameters[name.text], definitions[name.text] = value, expression
        elif name.text != "inf":
            scope.uncertain.add(name.text)
    scope.errors += unknown_overrides(overrides, declared | scope.uncertain)
    return definitions


def unknown_overrides(overrides: Mapping[str, ast.Expression], known: set[str]) -> list[Diagnostic]:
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


def _template(layout: Layout, directed: bool, span: Span) -> tuple[Template, Wiring]:
    wiring = Wiring(layout)
    parts = tuple(layout.blocks), tuple(layout.indices), span.source
    return Template(tuple(layout.nodes), tuple(wiring.edges), directed, *parts), wiring


def _patterns(
    scope: Scope, statements: list[ast.Pattern], named: dict[str, ast.Expression], directed: bool
) -> dict[str, Template]:
    """A pattern sees the file's parameters and indices; its own indices may hide the latter."""
    patterns: dict[str, Template] = {}
    places: dict[str, Span] = {}
    for name, body, span in statements:
        if not body.closed:
            scope.uncertain.add(name.text)
            continue
        inner = replace(
            scope,
            indices=dict(scope.indices),
            places={parameter: scope.places[parameter] for parameter in scope.parameters},
        )
        indices = [statement for statement in body.statements if isinstance(statement, ast.Index)]
        _reserve(inner, [*indices])
        layout = Layout(inner, named | declare_indices(inner, indices))
        if not layout.add(body.statements):
            hint = "declare its nodes; the first is its root"
            scope.error("empty-block", f"the pattern `{name.text}` has no node", name.span, hint)
        template, _ = _template(layout, directed, span)
        if scope.is_new(name, places):
            places[name.text], patterns[name.text] = name.span, template
    return patterns
