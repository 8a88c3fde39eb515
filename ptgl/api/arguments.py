"""Python values as arguments: of a query, as parameters, and as timeouts, limits and paths.

A query's argument becomes the syntax that the binder would take from a file. Only a string that
holds a selection, an expression or a query is parsed, and alone, so it cannot add an argument.
"""

from __future__ import annotations

import os
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Integral
from typing import TypeGuard

from ptgl.checker.program import Overrides
from ptgl.diagnostics import Error, Source, Span, WrongType, did_you_mean
from ptgl.exact import Weight, from_python, show
from ptgl.model.names import quote, spell, stem
from ptgl.model.template import Template
from ptgl.queries.arguments import SELECTION_KINDS, ArgumentSpec
from ptgl.queries.base import CheckedQuery
from ptgl.queries.results import Result
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_expression, parse_queries, parse_value
from ptgl.syntax.printer import value_text
from ptgl.units import Measure

Selector = str | int | Iterable["Selector"]
"""A selection as in a query, a node's name as it is, or a list of those."""

Names = str | Iterable[str]
"""One name, or several."""

Number = int | float | Fraction | str
"""A number, or an expression in a string. A float counts as the decimal that it prints as."""


def as_syntax(
    template: Template, kind: type[CheckedQuery[Result]], values: Mapping[str, object]
) -> tuple[dict[str, ast.Value], Span]:
    """The arguments that are not left out, and the whole query as a file would have it."""
    specs = {spec.name: spec for spec in kind.arguments}
    written, texts = {}, []
    for name, value in values.items():
        if name not in specs:
            message = f"`{kind.name}` has no argument `{name}`"
            raise WrongType.of("bad-query", message, hint=did_you_mean(name, specs))
        spec = specs[name]
        if value is not None or (spec.positional and not spec.optional):
            written[name] = _argument(template, spec, value)
            texts.append(("" if spec.positional else f"{name}=") + value_text(written[name]))
    return written, Source("<query>", f"{kind.name}({', '.join(texts)})").whole()


def _argument(template: Template, spec: ArgumentSpec, value: object) -> ast.Value:
    name = spec.name
    if spec.kind in SELECTION_KINDS:
        return selection(template, name, value)
    if spec.kind == "number":
        if isinstance(value, str):
            return _parsed(name, value, "one number")
        if (exact := from_python(value)) is None:
            raise WrongType.given(name, "a number", value)
        return _number(name, exact)
    if spec.kind == "text":
        text = _string(name, value, "a string")
        return ast.String(text, _span(name, quote(text)))
    if spec.kind == "query":
        return _parsed(name, _string(name, value, "a query in a string"), "one query")
    if spec.kind == "pattern":
        return _name(name, value)
    if _is_list(value):
        return _listed(name, [_name(name, item) for item in value])
    return _name(name, _string(name, value, "a name or a list of names"))


def selection(template: Template, argument: str, value: object) -> ast.Value:
    """The syntax of a `Selector`. The template is the one as written."""
    text = str(value)
    node = template.node_ids.get(text)
    if node is not None and stem(template, node) == text:
        # Any object can be a node of NetworkX, and its `str` is its name here.
        return ast.Name(text, _span(argument, spell(template.node_columns.names[node])))
    if isinstance(value, str):
        return _parsed(argument, value, "one selection")
    if isinstance(value, Integral) and not isinstance(value, bool):
        return _number(argument, int(value))
    if _is_list(value):
        return _listed(argument, [selection(template, argument, item) for item in value])
    raise WrongType.given(argument, "a selection such as 'host[0]', or a list of them", value)


def _name(argument: str, value: object) -> ast.Value:
    return _parsed(argument, _string(argument, value, "a name in a string"), "one name")


def _number(argument: str, value: Weight) -> ast.Expression:
    span = _span(argument, show(value))
    if isinstance(value, float):
        return ast.Name("inf", span)
    if value < 0:
        return ast.Signed("-", _number(argument, -value), span)
    if value.denominator > 1:
        parts = _number(argument, value.numerator), _number(argument, value.denominator)
        return ast.Operation(parts, ("/",), span)
    return ast.Number(span.text, span)


def _string(argument: str, value: object, wanted: str) -> str:
    if not isinstance(value, str):
        raise WrongType.given(argument, wanted, value)
    return value


def _is_list(value: object) -> TypeGuard[Iterable[object]]:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | bytearray)


def _listed(argument: str, items: list[ast.Value]) -> ast.Values:
    return ast.Values(tuple(items), _span(argument, f"[{', '.join(map(value_text, items))}]"))


def _parsed(argument: str, text: str, wanted: str) -> ast.Value:
    return parse_value(source(argument, text), wanted)


def _span(argument: str, text: str) -> Span:
    """What an error about this argument shows."""
    return source(argument, text).whole()


def seconds(value: object) -> float | None:
    """The argument `timeout` as a float."""
    if value is None:
        return None
    exact = from_python(value)
    if exact is None:
        raise WrongType.given("timeout", "a number of seconds", value)
    return float(min(exact, sys.float_info.max))


def size_limit(value: object) -> int | None:
    """The argument `limit` as an int."""
    if value is None:
        return None
    exact = from_python(value)
    if not isinstance(exact, int):
        raise WrongType.given("limit", "a whole number", value)
    return exact


def as_overrides(values: Mapping[str, object], origin: str = "parameter") -> Overrides:
    """Parameter values from outside: numbers, or expressions as text."""
    overrides = {}
    for name, value in values.items():
        if isinstance(value, Measure):
            value = value.expression
        elif not isinstance(value, str):
            number = from_python(value)
            if number is None:
                message = f"`{name}` must be a number or an expression, not {value!r}"
                is_number = isinstance(value, float)  # Only its value is wrong.
                raise (Error if is_number else WrongType).of("bad-expression", message)
            value = show(number)
        expression = parse_expression(source(f"{origin} {name}", value))
        overrides[unicodedata.normalize("NFC", name)] = expression
    return overrides


def questions(texts: str | Iterable[str]) -> list[ast.Question]:
    """The questions in one text or in several."""
    listed = texts if _is_list(texts) else [texts]
    return [question for text in listed for question in parse_queries(source("query", text))]


def source(argument: str, text: object) -> Source:
    """A text that errors will call by the name of its argument."""
    return Source(f"<{argument}>", _string(argument, text, "a string"))


def path_text(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise WrongType.given("path", "a string or a Path", path)
    return os.fsdecode(path)
