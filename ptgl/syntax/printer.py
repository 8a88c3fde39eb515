"""Expressions and queries as text, on one line and in one layout."""

from __future__ import annotations

import operator
import re
from itertools import pairwise
from typing import assert_never

from ptgl.diagnostics import Span
from ptgl.syntax import ast

_TIGHT = frozenset("*/^")
_ENDS_IN_DATA = re.compile(r"[0-9]\s*[A-Za-z]{0,2}[bB]\Z")
_STARTS_WITH_S = re.compile(r"s(?![\w.])")


def value_text(value: ast.Part) -> str:
    """No spaces stand around `*`, `/` and `^`; the author's parentheses and literals are kept."""
    stack: list[str] = []
    for part in ast.postorder(value):
        first = len(stack) - len(ast.operands(part))
        stack[first:] = [_joined(part, stack[first:])]
    return stack[0]


def _joined(part: ast.Part, inner: list[str]) -> str:
    """The text of a part, given those of its operands."""
    match part:
        case ast.Number(text):
            return text
        case ast.NumberWithUnit(text, unit):
            return f"{text} {unit}"
        case ast.Name():
            return label_text(part)
        case ast.String():
            return part.span.text
        case ast.Parenthesised():
            return f"({inner[0]})"
        case ast.Signed(sign, operand):
            needs_space = sign == "not" or isinstance(operand, ast.Signed)  # `--` is an arrow.
            return f"{sign} {inner[0]}" if needs_space else sign + inner[0]
        case ast.Operation(_, operators):
            signs = map(_spaced, operators, pairwise(inner))
            return inner[0] + "".join(map(operator.add, signs, inner[1:]))
        case ast.Call(name, arguments):
            return f"{name.text}({', '.join(map(_with_keyword, arguments, inner))})"
        case ast.Slice(start, stop):
            return f"{inner[0] if start else ''}:{inner[-1] if stop else ''}"
        case ast.Range():
            return ":".join(inner)
        case ast.Subscripted(node):
            return f"{label_text(node)}[{', '.join(inner)}]"
        case ast.Values():
            return f"[{', '.join(inner)}]"
        case _:
            assert_never(part)


def _spaced(symbol: str, operands: tuple[str, str]) -> str:
    """An operator with its spaces. `8 GB / s` keeps them, since `8 GB/s` would be a rate."""
    is_tight = symbol in _TIGHT and not (symbol == "/" and would_be_rate(*operands))
    return symbol if is_tight else f" {symbol} "


def would_be_rate(left: str, right: str) -> bool:
    """Whether a bare `/` between two texts would join an amount of data and `s` into one unit."""
    return bool(_STARTS_WITH_S.match(right) and _ENDS_IN_DATA.search(left))


def label_text(name: ast.Name) -> str:
    """A node's name or an attribute's key, quoted if the author quoted it."""
    span = name.span
    return span.text if span.source.text.startswith('"', span.start) else name.text


def _with_keyword(argument: ast.Argument, value: str) -> str:
    return f"{label_text(argument.keyword)}={value}" if argument.keyword else value


def argument_text(argument: ast.Argument) -> str:
    return _with_keyword(argument, value_text(argument.value))


def query_text(question: ast.Question) -> str:
    """A query, a requirement or arithmetic on answers."""
    if isinstance(question, ast.Require):
        message = f" {question.message.span.text}" if question.message else ""
        return f"require ({value_text(question.condition)}){message}"
    if isinstance(question, ast.Query):
        return f"{question.name.text}({', '.join(map(argument_text, question.arguments))})"
    return value_text(question)


def spliced(text: str, edits: list[tuple[Span, str]]) -> str:
    """A text with some of its spans replaced. They must not overlap."""
    pieces, position = [], 0
    for span, replacement in sorted(edits, key=lambda edit: edit[0].start):
        pieces += [text[position : span.start], replacement]
        position = span.end
    return "".join(pieces) + text[position:]
