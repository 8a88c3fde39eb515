"""What a hover says about a name."""

from __future__ import annotations

from typing import assert_never

from ptgl.checker.program import Program
from ptgl.exact import counted, show
from ptgl.model.names import spell
from ptgl.model.template import Template
from ptgl.syntax import ast
from ptgl.syntax.formatter import header_text
from ptgl.syntax.printer import value_text
from ptgl.tools.editing.scopes import DeclaredName, Symbol
from ptgl.tools.editing.signatures import FUNCTIONS_AND_READ, TRAFFIC, documentation, query_lines
from ptgl.tools.editing.symbols import Mention
from ptgl.tools.lsp.document import Document
from ptgl.units import Measure


def describe(document: Document, mention: Mention) -> str | None:
    """The text of the hover, if there is anything to say.

    A declared name is shown with the values that the program gives it. In a component, which has
    other values in each use, it is shown just as it is declared.
    """
    kind, name, _ = mention.symbol
    if kind == "query":
        return "\n".join(query_lines(name))
    if kind in ("function", "traffic"):
        builtin = (TRAFFIC if kind == "traffic" else FUNCTIONS_AND_READ).get(name)
        return "\n".join(builtin.lines) if builtin else None
    if kind == "import":
        return _describe_import(document, mention)
    if mention.symbol in document.nodes_read:
        template = document.program.model.written
        return _describe_node(template, template.node_ids[name], document.usable)
    declarations = document.scopes.declarations.get(mention.symbol)
    if not declarations:
        return None
    own = (d for d in declarations if d.name == mention.written)  # Two branches may have one.
    declaration = next(own, declarations[0])
    return _with_values(document, mention, declaration) or _as_declared(mention.symbol, declaration)


def _with_values(document: Document, mention: Mention, declaration: DeclaredName) -> str | None:
    """None if the checked program adds nothing to the declaration."""
    program, (kind, name, home) = document.program, mention.symbol
    if isinstance(mention.scope.graph.owner, ast.Component):
        return None
    declared = _as_declared(mention.symbol, declaration)
    if kind in ("parameter", "value") and home == mention.scope.file.home:
        value = _top_level_value(program, name)
        adds_nothing = value is None or declared.endswith(f" = {value}")
        return None if adds_nothing else f"{declared} = {value}"
    if kind == "pattern" and name in program.model.patterns:
        return f"{declared}: {counted(program.model.patterns[name].node_total, 'node')}"
    if kind == "job" and name in program.model.jobs:
        job = program.model.jobs[name]
        ranks = [counted(job.placement.ranks, "rank")] if job.placement else []
        size = ", ".join([*ranks, counted(len(job.steps), "step")])
        return f"{declared}\n{size}"
    if kind == "index":
        return _index_with_count(document, mention)
    return _node_with_counts(document, mention) if kind == "node" else None


def _top_level_value(program: Program, name: str) -> str | None:
    definition = program.scope.names.get(name)
    if not definition or definition.value is None:
        return None
    return str(Measure(definition.value, definition.dimension))


def _template_around(document: Document, mention: Mention) -> Template | None:
    """That of the pattern in which a mention stands, or else the program's."""
    model, owner = document.program.model, mention.scope.graph.owner
    return model.patterns.get(owner.name.text) if isinstance(owner, ast.Pattern) else model.written


def _index_with_count(document: Document, mention: Mention) -> str | None:
    template, name = _template_around(document, mention), mention.written.text
    if not template or not (document.usable or document.program.scope.indices.get(name)):
        return None
    sizes = (show(index.size) for index in template.indices if index.name == name)
    return next((f"index {name} = {size}" for size in sizes), None)


def _node_with_counts(document: Document, mention: Mention) -> str | None:
    program, template = document.program, _template_around(document, mention)
    node = template.node_ids.get(mention.written.text) if template else None
    if not template or node is None:
        return None
    if isinstance(mention.scope.graph.owner, ast.Pattern):
        return _describe_node(template, node, document.usable)
    counts_are_known = program.unknown_counts.isdisjoint(template.node_indices(node))
    lacks_some = any(r.tail.node == node and not r.head for r in program.model.wiring.removals)
    text = _describe_node(template, node, counts_are_known)
    return f"{text} before removals" if counts_are_known and lacks_some else text


def _describe_node(template: Template, node: int, counts_are_known: bool) -> str:
    indices = [template.indices[index] for index in template.node_indices(node)]
    counts = [index.name or index.expression or show(index.size) for index in indices]
    title = _node_title(template.nodes[node].name, counts)
    if not counts_are_known:
        return title
    shape = f" ({' * '.join(show(index.size) for index in indices)})" if len(indices) > 1 else ""
    return f"{title}\n{counted(template.node_instances(node), 'instance')}{shape}"


def _node_title(name: str, counts: list[str]) -> str:
    blocks = " < ".join(f"repeat {count}" for count in counts)
    return f"node {spell(name)}, " + (f"in {blocks}" if blocks else "at the top level")


def _as_declared(symbol: Symbol, declaration: DeclaredName) -> str:
    name, scope = symbol.name, declaration.scope
    graph = scope.graph.owner
    around = graph.name.text if isinstance(graph, ast.Component | ast.Pattern) else ""
    match statement := declaration.statement:
        case ast.Param(_, value) | ast.Let(_, value) | ast.IndexDeclaration(_, value):
            word = {"parameter": "param", "value": "let"}.get(symbol.kind, "index")
            return f"{word} {name} = {value_text(value)}"
        case ast.Formal(_, default):
            written = f" = {value_text(default)}" if default else ""
            return f"{name}{written}, a parameter of {around}"
        case ast.Variable(_, values):
            return f"for {name} in {value_text(values)}"
        case ast.Component() as component:
            return "\n".join(documentation(component))
        case ast.Use(used, arguments, _, span):
            return f"use {value_text(ast.Call(used, arguments, span))} as {name}"
        case ast.NodeDeclaration():
            owners = [outer.owner for outer in scope.outwards()][::-1]
            counts = [value_text(o.times) for o in owners if isinstance(o, ast.Repeat)]
            title = _node_title(name, counts)
            return f"{title} of {around}" if around else title
        case ast.Pattern():
            return f"pattern {name}"
        case ast.JobDeclaration():
            return header_text(statement)
        case ast.JobAxis(_, size):
            job = scope.owner.name.text if isinstance(scope.owner, ast.JobDeclaration) else ""
            return f"{name} = {value_text(size)}, an axis of {job}"
        case _:
            assert_never(statement)


def _describe_import(document: Document, mention: Mention) -> str | None:
    tree = document.imported(mention)
    if not tree:
        return None
    components = (
        s for s in tree.statements if isinstance(s, ast.Component) and s.name.text[0] != "_"
    )
    return "\n".join(documentation(component)[0] for component in components)
