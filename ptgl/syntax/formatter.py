"""A syntax tree as text in the one layout of `ptgl fmt`.

Each statement has a line, and a block with a single statement shares it if that fits. Of the
author's layout only single blank lines remain. A comment inside a statement moves above it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

from ptgl.diagnostics import Span
from ptgl.syntax import ast
from ptgl.syntax.printer import argument_text, expression_text, label_text, value_text

_WIDTH = 100
_INDENT = "  "


def format_file(tree: ast.File) -> str:
    """The tree must have no syntax errors."""
    formatter = _Formatter(tree)
    formatter.body(tree.statements, tree.span.end, "")
    return "".join(line + "\n" for line in formatter.lines)


class _Formatter:
    def __init__(self, tree: ast.File) -> None:
        self.source = tree.span.source
        self.comments = deque(tree.comments)
        self.lines: list[str] = []
        self.last_line: int | None = None
        """Where the item before ended in the source; None at the start of a block."""

    def body(self, statements: tuple[ast.Statement, ...], end: int, indent: str) -> None:
        self.last_line = None
        limits = [statement.span.start for statement in statements[1:]]
        for statement, limit in zip(statements, [*limits, end], strict=False):
            self.own_line_comments(statement.span.start, indent)
            self.keep_gap(statement.span)
            if isinstance(statement, ast.Repeat | ast.Pattern):
                self.block(statement, indent)
            else:
                self.hoist_comments(statement.span.end, indent)
                self.lines += _wrapped(_words(statement), indent)
            self.last_line = self.source.line_of(statement.span.end)
            self.trailing_comment(statement.span.end, limit)
        self.own_line_comments(end, indent)

    def block(self, statement: ast.Repeat | ast.Pattern, indent: str) -> None:
        inner, _, span = statement.body
        self.hoist_comments(span.start, indent)
        if line := self.one_line(statement, _WIDTH - len(indent)):
            self.lines.append(indent + line)
            return
        self.lines.append(f"{indent}{_header(statement)} <")
        self.trailing_comment(span.start, inner[0].span.start if inner else span.end)
        self.body(inner, span.end, indent + _INDENT)
        self.lines.append(f"{indent}>")

    def one_line(self, statement: ast.Statement, room: int) -> str | None:
        opening, closing = "", ""
        while isinstance(statement, ast.Repeat | ast.Pattern):
            commented = self.comments and self.comments[0].span.start < statement.span.end
            if commented or len(statement.body.statements) != 1:
                return None
            opening, closing = f"{opening}{_header(statement)} < ", f"{closing} >"
            (statement,) = statement.body.statements
        line = opening + " ".join(_words(statement)) + closing
        return line if len(line) <= room else None

    def keep_gap(self, span: Span) -> None:
        if self.last_line is not None and span.line > self.last_line + 1:
            self.lines.append("")

    def own_line_comments(self, before: int, indent: str) -> None:
        while self.comments and self.comments[0].span.start < before:
            text, span = self.comments.popleft()
            self.keep_gap(span)
            self.lines.append(indent + text.rstrip())
            self.last_line = span.line

    def hoist_comments(self, before: int, indent: str) -> None:
        while self.comments and self.comments[0].span.start < before:
            self.lines.append(indent + self.comments.popleft().text.rstrip())

    def trailing_comment(self, after: int, before: int) -> None:
        span = self.comments[0].span if self.comments else None
        if span and span.start < before and span.line == self.source.line_of(after):
            self.lines[-1] += f"  {self.comments.popleft().text.rstrip()}"


def _header(statement: ast.Repeat | ast.Pattern) -> str:
    if isinstance(statement, ast.Repeat):
        return f"repeat {expression_text(statement.times)}"
    return f"pattern {statement.name.text}"


def _words(statement: ast.Statement) -> list[str]:
    """A statement in the pieces between which a line may end."""
    match statement:
        case ast.Param(name, value):
            return [f"param {name.text} = {expression_text(value)}"]
        case ast.Index(names, value):
            return _listed("index ", (name.text for name in names), f" = {expression_text(value)}")
        case ast.Query(name, arguments):
            return _listed(f"{name.text}(", map(argument_text, arguments), ")")
        case ast.Node(names, attributes):
            return _with(_listed("node ", map(label_text, names), ""), attributes)
        case ast.Edge(groups, arrows, weight, attributes, link, relation):
            after = f" with {_relation_text(relation)}" if relation else ""
            after += f" : {expression_text(weight)}" if weight else ""
            ends = [*(" ->" if arrow.directed else " --" for arrow in arrows), after]
            words = [
                word
                for group, end in zip(groups, ends, strict=True)
                for word in _listed("", map(label_text, group), end)
            ]
            return _with(["link " * link + words[0], *words[1:]], attributes)
    raise ValueError("a file with syntax errors cannot be formatted")


def _relation_text(relation: ast.Relation) -> str:
    name = relation.over.text
    return f"next {name} cyclic" if relation.kind == "cyclic" else f"{relation.kind} {name}"


def _listed(opening: str, items: Iterable[str], closing: str) -> list[str]:
    words = [f"{item}," for item in items] or [","]
    words[0] = opening + words[0]
    words[-1] = words[-1][:-1] + closing
    return words


def _with(words: list[str], attributes: tuple[ast.Attribute, ...]) -> list[str]:
    pairs = (f"{label_text(key)}={value_text(value)}" for key, value, _ in attributes)
    return [*words[:-1], *_listed(f"{words[-1]} [", pairs, "]")] if attributes else words


def _wrapped(words: list[str], indent: str) -> list[str]:
    lines = [indent + words[0]]
    for word in words[1:]:
        if len(lines[-1]) + 1 + len(word) <= _WIDTH:
            lines[-1] += f" {word}"
        else:
            lines.append(indent + 2 * _INDENT + word)
    return lines
