"""The callbacks that build the tree as Lark's parser reduces."""

from __future__ import annotations

import json
import re
import unicodedata
from typing import Any, NamedTuple

from lark import Token as LarkToken

from ptgl.diagnostics import Span
from ptgl.syntax import ast

_TRAILING_UNIT = re.compile(r"\s*([A-Za-z/]+)$")


def _span(*parts: Any) -> Span:
    """From the first part to the last that is there."""
    present = [part.value if isinstance(part, LarkToken) else part for part in parts if part]
    first: Span = present[0].span
    return first.to(present[-1].span)


def _arrow(token: Any) -> ast.Arrow:
    return ast.Arrow(token.type == "ARROW", token.value.span)


def _empty_body_and_span(parts: list[Any]) -> tuple[ast.Body, Span]:
    """The last two fields of a header. It has an empty body until the block closes."""
    return ast.Body((), False, _span(*parts)), _span(*parts)


class _Children(NamedTuple):
    """The children of a rule that has no node of its own."""

    items: tuple[Any, ...]
    span: Span


def _items(optional: _Children | None) -> tuple[Any, ...]:
    return optional.items if optional else ()


class _Target(NamedTuple):
    """What `set` or `remove` acts on: instances, or with an arrow the edges between them."""

    tails: tuple[ast.Selected, ...]
    arrow: ast.Arrow | None
    heads: tuple[ast.Selected, ...]
    span: Span


class Builder:
    """One method for each rule of the grammar, which gets the rule's children as `parts`.

    A child is a node, None for an optional part that is absent, or a Lark token whose value is our
    `Token`. Lark leaves out what the grammar writes in quotes, such as commas.
    """

    def name(self, parts: list[Any]) -> ast.Name:
        token = parts[0].value
        return ast.Name(unicodedata.normalize("NFC", token.text), token.span)

    def string(self, parts: list[Any]) -> ast.String:
        token = parts[0].value
        return ast.String(json.loads(token.text, strict=False), token.span)

    def quoted(self, parts: list[Any]) -> ast.Name:
        return ast.Name(*self.string(parts))

    def number(self, parts: list[Any]) -> ast.Number:
        return ast.Number(parts[0].value.text, parts[0].value.span)

    def number_with_unit(self, parts: list[Any]) -> ast.NumberWithUnit:
        token = parts[0].value
        number, unit, _ = _TRAILING_UNIT.split(token.text)
        return ast.NumberWithUnit(number, unit, token.span)

    def group(self, parts: list[Any]) -> ast.Parenthesised:
        return ast.Parenthesised(parts[1], _span(*parts))

    def signed(self, parts: list[Any]) -> ast.Signed:
        return ast.Signed(parts[0].value.text, parts[1], _span(*parts))

    def sum(self, parts: list[Any]) -> ast.Operation:
        operators = tuple(part.value.text.replace("**", "^") for part in parts[1::2])
        return ast.Operation(tuple(parts[::2]), operators, _span(parts[0], parts[-1]))

    condition = conjunction = comparison = product = power = sum
    negation = signed

    def call(self, parts: list[Any]) -> ast.Call:
        return ast.Call(*self.query(parts))

    def slice(self, parts: list[Any]) -> ast.Slice:
        return ast.Slice(parts[0], parts[2], _span(*parts))

    def subscripted(self, parts: list[Any]) -> ast.Subscripted:
        return ast.Subscripted(parts[0], tuple(parts[2:-1]), _span(parts[0], parts[-1]))

    def values(self, parts: list[Any]) -> ast.Values:
        return ast.Values(tuple(parts[1:-1]), _span(parts[0], parts[-1]))

    def argument(self, parts: list[Any]) -> ast.Argument:
        return ast.Argument(parts[0], parts[1], _span(*parts))

    def query(self, parts: list[Any]) -> ast.Query:
        return ast.Query(self.name(parts), tuple(parts[2:-1]), _span(parts[0], parts[-1]))

    def attribute(self, parts: list[Any]) -> ast.KeyValue:
        return ast.KeyValue(parts[0], parts[1], _span(*parts))

    def attributes(self, parts: list[Any]) -> _Children:
        return _Children(tuple(parts[1:-1]), _span(parts[0], parts[-1]))

    def nodes(self, parts: list[Any]) -> _Children:
        return _Children(tuple(parts), _span(parts[0], parts[-1]))

    path = link_path = ends = selection = axes = nodes
    bracketed_selection = attributes

    def relation(self, parts: list[Any]) -> ast.WithClause:
        _, word, index, *cyclic = parts
        return ast.WithClause("cyclic" if cyclic else word.value.text, index, _span(*parts))

    def param(self, parts: list[Any]) -> ast.Param:
        return ast.Param(parts[1], parts[2], _span(*parts))

    def let(self, parts: list[Any]) -> ast.Let:
        return ast.Let(*self.param(parts))

    def index(self, parts: list[Any]) -> ast.IndexDeclaration:
        return ast.IndexDeclaration(tuple(parts[1:-1]), parts[-1], _span(parts[0], parts[-1]))

    def node(self, parts: list[Any]) -> ast.NodeDeclaration:
        _, names, attributes = parts
        return ast.NodeDeclaration(names.items, _items(attributes), _span(*parts))

    def edge(self, parts: list[Any]) -> ast.EdgeStatement:
        path, weight, attributes = parts
        return self.link([None, path, None, weight, attributes])

    def link(self, parts: list[Any]) -> ast.EdgeStatement:
        keyword, path, relation, weight, attributes = parts
        return ast.EdgeStatement(
            tuple(group.items for group in path.items[::2]),
            tuple(map(_arrow, path.items[1::2])),
            weight,
            _items(attributes),
            keyword is not None,
            relation,
            _span(*parts),
        )

    def instances(self, parts: list[Any]) -> _Target:
        return _Target(parts[0].items, None, (), parts[0].span)

    def edges(self, parts: list[Any]) -> _Target:
        tails, arrow, heads = parts
        return _Target(tails.items, _arrow(arrow), heads.items, _span(*parts))

    def remove(self, parts: list[Any]) -> ast.Remove:
        tails, arrow, heads, _ = parts[1]
        return ast.Remove(tails, arrow, heads, _span(*parts))

    def random_remove(self, parts: list[Any]) -> ast.RandomRemove:
        _, how_many, _, (tails, arrow, heads, _), options = parts
        return ast.RandomRemove(tails, arrow, heads, how_many, _items(options), _span(*parts))

    def set_attributes(self, parts: list[Any]) -> ast.SetStatement:
        keyword, target, attributes = parts
        return self.set_weight([keyword, target, None, attributes])

    def set_weight(self, parts: list[Any]) -> ast.SetStatement:
        _, (tails, arrow, heads, _), weight, attributes = parts
        return ast.SetStatement(tails, arrow, heads, weight, _items(attributes), _span(*parts))

    def use(self, parts: list[Any]) -> ast.Use:
        _, name, _, *arguments, _, _, alias = parts
        return ast.Use(name, tuple(arguments), alias, _span(*parts))

    def imported(self, parts: list[Any]) -> ast.Import:
        return ast.Import(parts[1], _span(*parts))

    def require(self, parts: list[Any]) -> ast.Require:
        return ast.Require(parts[2], parts[4], _span(*parts))

    def formal(self, parts: list[Any]) -> ast.Formal:
        return ast.Formal(parts[0], parts[1], _span(*parts))

    def variable(self, parts: list[Any]) -> ast.Variable:
        return ast.Variable(parts[0], parts[2], _span(*parts))

    def up_to(self, parts: list[Any]) -> ast.Range:
        return ast.Range(None, parts[0], None, parts[0].span)

    def between(self, parts: list[Any]) -> ast.Range:
        return ast.Range(parts[0], parts[1], parts[2], _span(*parts))

    def repeat(self, parts: list[Any]) -> ast.Repeat:
        return ast.Repeat(parts[1], *_empty_body_and_span(parts))

    def pattern(self, parts: list[Any]) -> ast.Pattern:
        return ast.Pattern(parts[1], *_empty_body_and_span(parts))

    def component(self, parts: list[Any]) -> ast.Component:
        return ast.Component(parts[1], tuple(parts[3:-1]), *_empty_body_and_span(parts))

    def axis(self, parts: list[Any]) -> ast.JobAxis:
        return ast.JobAxis(parts[0], parts[1], _span(*parts))

    def job(self, parts: list[Any]) -> ast.JobDeclaration:
        _, name, _, selection, _, axes = parts
        return ast.JobDeclaration(name, selection, _items(axes), *_empty_body_and_span(parts))

    def loop(self, parts: list[Any]) -> ast.For:
        return ast.For(tuple(parts[1:]), *_empty_body_and_span(parts))

    def branch(self, parts: list[Any]) -> ast.Branch:
        return ast.Branch(parts[3], *_empty_body_and_span(parts))

    def last_branch(self, parts: list[Any]) -> ast.Branch:
        return ast.Branch(None, *_empty_body_and_span(parts))
