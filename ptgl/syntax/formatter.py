"""A syntax tree as text in the one layout of `ptgl fmt`.

Each statement has a line, and a block with a single statement shares it if that fits. Of the
author's layout only single blank lines remain. A comment inside a statement moves above it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from typing import assert_never

from ptgl.diagnostics import Span
from ptgl.syntax import ast
from ptgl.syntax.printer import argument_text, label_text, query_text, value_text

_WIDTH = 100
_INDENT = "  "

_Block = ast.Repeat | ast.Pattern | ast.Component | ast.JobDeclaration | ast.For | ast.Branch


def format_file(tree: ast.File) -> str:
    """The tree must have no syntax errors."""
    formatter = _Formatter(tree)
    formatter.body(tree.statements, tree.span.end, "")
    return "".join(line + "\n" for line in formatter.lines)


def header_text(block: _Block) -> str:
    """What stands before a block's `<`, on one line."""
    return " ".join(_header(block, is_first=True))


class _Formatter:
    """Writes statements into `lines`, and takes each comment off a queue as its place is passed."""

    def __init__(self, tree: ast.File) -> None:
        self.source = tree.span.source
        self.comments = deque(tree.comments)
        self.lines: list[str] = []
        self.last_line: int | None = None
        """Where the item before ended in the source; None at the start of a block."""

    def body(self, statements: tuple[ast.Statement, ...], end: int, indent: str) -> None:
        """Write the statements of a file or a block that ends at the position `end`."""
        self.last_line = None
        next_starts = [statement.span.start for statement in statements[1:]]
        for statement, next_start in zip(statements, [*next_starts, end], strict=False):
            self.own_line_comments(statement.span.start, indent)
            self.keep_gap(statement.span)
            if isinstance(statement, ast.Compound):
                self.compound(statement, indent)
            else:
                self.hoist_comments(statement.span.end, indent)
                self.lines += _wrapped(_words(statement), indent)
            self.last_line = self.source.line_of(statement.span.end)
            self.trailing_comment(statement.span.end, next_start)
        self.own_line_comments(end, indent)

    def compound(self, statement: ast.Compound, indent: str) -> None:
        blocks = _blocks(statement)
        self.hoist_comments(blocks[0].body.span.start, indent)
        if line := self.one_line(statement, _WIDTH - len(indent)):
            self.lines.append(indent + line)
            return
        for number, block in enumerate(blocks):
            inner, _, span = block.body
            *words, last = _header(block, is_first=not number)
            header = _wrapped([*words, f"{last} <"], indent)
            self.lines += [f"{indent}> {header[0].lstrip()}"] if number else header
            self.trailing_comment(span.start, inner[0].span.start if inner else span.end)
            self.body(inner, span.end, indent + _INDENT)
        self.lines.append(f"{indent}>")

    def one_line(self, statement: ast.Statement, room: int) -> str | None:
        """The statement on a line, if no block in it has a comment or several statements."""
        if not isinstance(statement, ast.Compound):
            line = " ".join(_words(statement))
            return line if len(line) <= room else None
        if self.comments and self.comments[0].span.start < statement.span.end:
            return None
        line = ""
        for number, block in enumerate(_blocks(statement)):
            line += " ".join(_header(block, is_first=not number))
            room_inside = room - len(line) - len(" <  >")
            if len(block.body.statements) != 1 or room_inside <= 0:
                return None
            if not (inner := self.one_line(block.body.statements[0], room_inside)):
                return None
            line += f" < {inner} > "
        return line.rstrip()

    def keep_gap(self, span: Span) -> None:
        """Write one blank line if the author left any before this span."""
        if self.last_line is not None and span.line > self.last_line + 1:
            self.lines.append("")

    def own_line_comments(self, before: int, indent: str) -> None:
        while self.comments and self.comments[0].span.start < before:
            text, span = self.comments.popleft()
            self.keep_gap(span)
            self.lines.append(indent + text.rstrip())
            self.last_line = span.line

    def hoist_comments(self, before: int, indent: str) -> None:
        """Write the comments from inside the next statement above it."""
        while self.comments and self.comments[0].span.start < before:
            self.lines.append(indent + self.comments.popleft().text.rstrip())

    def trailing_comment(self, after: int, before: int) -> None:
        span = self.comments[0].span if self.comments else None
        if span and span.start < before and span.line == self.source.line_of(after):
            self.lines[-1] += f"  {self.comments.popleft().text.rstrip()}"


def _blocks(statement: ast.Compound) -> tuple[_Block, ...]:
    return statement.branches if isinstance(statement, ast.If) else (statement,)


def _header(block: _Block, is_first: bool) -> list[str]:
    """What stands before a block's `<`, in the pieces between which a line may end."""
    match block:
        case ast.Repeat(times):
            return [f"repeat {value_text(times)}"]
        case ast.Pattern(name):
            return [f"pattern {name.text}"]
        case ast.Component(name, parameters):
            formals = (
                f"{formal.text} = {value_text(default)}" if default else formal.text
                for formal, default, _ in parameters
            )
            return _listed(f"component {name.text}(", formals, ")")
        case ast.JobDeclaration(name, selection, axes):
            start = f"job {name.text}" + (f" on {value_text(selection)}" if selection else "")
            sizes = [f"{axis.name.text} = {value_text(axis.size)}" for axis in axes]
            return _listed(f"{start} as ", sizes, "") if sizes else [start]
        case ast.For(variables):
            ranges = (f"{name.text} in {value_text(values)}" for name, values, _ in variables)
            return _listed("for ", ranges, "")
        case ast.Branch(condition):
            if not condition:
                return ["else"]
            return [f"{'if' if is_first else 'else if'} ({value_text(condition)})"]
        case _:
            assert_never(block)


def _words(statement: ast.Simple | ast.Broken) -> list[str]:
    """A statement in the pieces between which a line may end."""
    match statement:
        case ast.Param(name, value):
            return [f"param {name.text} = {value_text(value)}"]
        case ast.Let(name, value):
            return [f"let {name.text} = {value_text(value)}"]
        case ast.Import(target):
            return [f"import {value_text(target)}"]
        case ast.Require():
            return [query_text(statement)]
        case ast.Use(name, arguments, alias):
            closing = f") as {alias.text}" if alias else ")"
            return _listed(f"use {name.text}(", map(argument_text, arguments), closing)
        case ast.Remove():
            return _target("remove ", statement, "")
        case ast.RandomRemove(how_many=how_many, options=options):
            return _with_attributes(
                _target(f"remove {value_text(how_many)} of ", statement, ""), options
            )
        case ast.SetStatement(weight=weight, attributes=attributes):
            if not weight and not attributes:
                return _target("set ", statement, " []")
            return _with_attributes(_target("set ", statement, _weight_text(weight)), attributes)
        case ast.IndexDeclaration(names, value):
            return _listed("index ", (name.text for name in names), f" = {value_text(value)}")
        case ast.Query(name, arguments):
            return _listed(f"{name.text}(", map(argument_text, arguments), ")")
        case ast.NodeDeclaration(names, attributes):
            return _with_attributes(_listed("node ", map(label_text, names), ""), attributes)
        case ast.EdgeStatement(attributes=attributes):
            return _with_attributes(_edge_words(statement), attributes)
        case ast.Broken() | ast.EdgeRun():
            raise ValueError("only a whole tree without syntax errors can be formatted")
        case _:
            assert_never(statement)


def _edge_words(edge: ast.EdgeStatement) -> list[str]:
    """An edge or a link, without its attributes."""
    arrows = [" ->" if arrow.directed else " --" for arrow in edge.arrows]
    ending = _relation_text(edge.relation) + _weight_text(edge.weight)
    words = []
    for group, closing in zip(edge.groups, [*arrows, ending], strict=True):
        words += _listed("", map(value_text, group), closing)
    return [f"link {words[0]}", *words[1:]] if edge.link else words


def _target(opening: str, change: ast.Change, closing: str) -> list[str]:
    """The instances or edges that `set` or `remove` acts on, between two texts."""
    tails, heads = map(value_text, change.tails), map(value_text, change.heads)
    if not change.arrow:
        return _listed(opening, tails, closing)
    return _listed(opening, tails, f" {change.arrow.span.text}") + _listed("", heads, closing)


def _relation_text(relation: ast.WithClause | None) -> str:
    if not relation:
        return ""
    kind, name = relation.kind, relation.over.text
    return f" with next {name} cyclic" if kind == "cyclic" else f" with {kind} {name}"


def _weight_text(weight: ast.Expression | None) -> str:
    return f" : {value_text(weight)}" if weight else ""


def _listed(opening: str, items: Iterable[str], closing: str) -> list[str]:
    """Items with commas between them, as pieces such as `f(a,` and `b)`."""
    words = [f"{item}," for item in items] or [","]
    words[0] = opening + words[0]
    words[-1] = words[-1][:-1] + closing
    return words


def _with_attributes(words: list[str], attributes: tuple[ast.KeyValue, ...]) -> list[str]:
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
