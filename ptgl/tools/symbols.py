"""Every name in a file, and what it names. Highlighting, completion and navigation share this."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ptgl.checker.dependence import names_in
from ptgl.diagnostics import Span
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast

Kind = Literal["node", "parameter", "index", "pattern", "query", "key", "constant"]


class Symbol(NamedTuple):
    kind: Kind
    name: str
    pattern: str | None = None
    """The pattern that a node or an index is local to."""


class Mention(NamedTuple):
    symbol: Symbol
    span: Span
    declares: bool = False


def mentions(tree: ast.File) -> list[Mention]:
    """In the order of the text. A statement that did not parse has none."""
    indices = {name: Symbol("index", name) for name in _index_names(tree.statements)}
    found: list[Mention] = []
    for statement in tree.statements:
        scope = _Scope(None, indices)
        if isinstance(statement, ast.Pattern):
            pattern = statement.name.text
            local = {
                n: Symbol("index", n, pattern) for n in _index_names(statement.body.statements)
            }
            scope = _Scope(pattern, indices | local)
        for inner in ast.walk((statement,)):
            found += scope.mentions(inner)
    return sorted(found, key=lambda mention: mention.span.start)


def _index_names(statements: tuple[ast.Statement, ...]) -> list[str]:
    return [name.text for s in statements if isinstance(s, ast.Index) for name in s.names]


class _Scope(NamedTuple):
    pattern: str | None
    indices: dict[str, Symbol]

    def mentions(self, statement: ast.Statement) -> Iterator[Mention]:
        match statement:
            case ast.Param(name, value):
                yield Mention(Symbol("parameter", name.text), name.span, declares=True)
                yield from self.numbers(value)
            case ast.Index(names, value):
                yield from (self.number(name)._replace(declares=True) for name in names)
                yield from self.numbers(value)
            case ast.Repeat(times):
                yield from self.numbers(times)
            case ast.Pattern(name):
                yield Mention(Symbol("pattern", name.text), name.span, declares=True)
            case ast.Node(names):
                yield from (self.node(name)._replace(declares=True) for name in names)
            case ast.Edge(groups, _, weight, _, _, relation):
                yield from (self.node(name) for group in groups for name in group)
                yield from self.numbers(weight) if weight else ()
                yield from [self.number(relation.over)] if relation else ()
            case ast.Query():
                yield from self.query(statement)
        for key, written, _ in (
            statement.attributes if isinstance(statement, ast.Node | ast.Edge) else ()
        ):
            yield Mention(Symbol("key", key.text), key.span)
            yield from self.numbers(written)

    def query(self, query: ast.Query) -> Iterator[Mention]:
        yield Mention(Symbol("query", query.name.text), query.name.span)
        expected = QUERIES[query.name.text].arguments if query.name.text in QUERIES else ()
        kinds = {key: a.kind for at, a in enumerate(expected) for key in (at, a.name)}
        for position, (keyword, value, _) in enumerate(query.arguments):
            if keyword:
                yield Mention(Symbol("key", keyword.text), keyword.span)
            kind = kinds.get(keyword.text if keyword else position, "selection")
            if kind == "pattern" and isinstance(value, ast.Name):
                yield Mention(Symbol("pattern", value.text), value.span)
            elif kind in ("selection", "instance", "node"):
                yield from self.selection(value)
            else:
                yield from self.numbers(value)

    def selection(self, value: ast.Value) -> Iterator[Mention]:
        if isinstance(value, ast.Values):
            yield from (mention for item in value.items for mention in self.selection(item))
        elif isinstance(value, ast.Name | ast.String | ast.Number):
            yield self.node(ast.Name(*value))
        else:
            yield from [self.node(value.node)] if isinstance(value, ast.Subscripted) else ()
            yield from self.numbers(value)

    def node(self, name: ast.Name) -> Mention:
        return Mention(Symbol("node", name.text, self.pattern), name.span)

    def number(self, name: ast.Name) -> Mention:
        other = Symbol("constant" if name.text == "inf" else "parameter", name.text)
        return Mention(self.indices.get(name.text, other), name.span)

    def numbers(self, value: ast.Value) -> Iterator[Mention]:
        return map(self.number, names_in(value))
