"""The lines of which large files are made, read by regular expressions instead of the parser.

They are `node a, b, c` and `a -> b : 5 Gb/s`, with ASCII names or strings without escapes. The
result is what the parser would give, some twenty times sooner; a test holds the two equal.

A run is at least eight such edges in a row, in one layout. It can become a single `EdgeRun`, whose
columns are cut out of the text at once, so that no tree is built for each line.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from ptgl import progress
from ptgl.diagnostics import Source, Span
from ptgl.syntax import ast
from ptgl.syntax.clauses import BLOCK_AHEAD
from ptgl.units import UNITS

_LABEL = r'(?:[A-Za-z_][A-Za-z0-9_]*+|"[ !#-\[\]-~]*+")'
_WEIGHT = r"[0-9]++(?:\.[0-9]++)?"
_UNIT = "|".join(UNITS)
_END = rf" *+\n(?!{BLOCK_AHEAD})"
_EDGE = re.compile(
    rf"\s*+(?P<tail>{_LABEL}) *+(?P<arrow>->|--) *+(?P<head>{_LABEL})"
    rf"(?: *+: *+(?P<weight>{_WEIGHT})(?: *+(?=\S)(?P<unit>{_UNIT}))?)?{_END}"
)
_NODES = re.compile(rf"\s*+(node) ++((?>{_LABEL},\s*+)*+{_LABEL}){_END}")
_LABELS = re.compile(_LABEL)
_SHORTEST_RUN = 8
_FIELDS = re.compile(rf"({_LABEL}) .. ({_LABEL})(?: : (.*))?\n")


def read_plain_lines(
    source: Source, position: int, statements: list[ast.Statement], in_runs: bool
) -> int:
    """Add the statements of the plain lines from a position on, and return where they end."""
    text = source.text
    while True:
        progress.step()
        if found := _EDGE.match(text, position):
            pattern = _run_pattern(found["arrow"], found["unit"]) if in_runs else None
            run = pattern.match(text, found.start("tail")) if pattern else None
            statements.append(_run(source, run, found) if run else _edge(source, found))
            position = (run or found).end()
        elif found := _NODES.match(text, position):
            labels = _LABELS.finditer(text, *found.span(2))
            names = tuple(_name(source, label, 0) for label in labels)
            statements.append(
                ast.NodeDeclaration(names, (), Span(source, found.start(1), found.end(2)))
            )
            position = found.end()
        else:
            return position


def unpacked(run: ast.EdgeRun) -> Iterator[ast.EdgeStatement]:
    """The statements that a run stands for."""
    source, position, end = run.span
    while position < end and (found := _EDGE.match(source.text, position)):
        yield _edge(source, found)
        position = found.end()


@cache
def _run_pattern(arrow: str, unit: str | None) -> re.Pattern[str]:
    """Edges in the layout of `ptgl fmt`, one to a line, with one arrow and one unit or none."""
    weight = f" : {_WEIGHT} {unit}" if unit else f"(?: : {_WEIGHT})?"
    line = rf"{_LABEL} {arrow} {_LABEL}{weight}\n(?!{BLOCK_AHEAD})"
    return re.compile(f"(?>{line}){{{_SHORTEST_RUN},}}+")


def _name(source: Source, found: re.Match[str], group: int | str) -> ast.Name:
    return ast.Name(found[group].strip('"'), Span(source, *found.span(group)))


def _arrow(source: Source, found: re.Match[str]) -> ast.Arrow:
    return ast.Arrow(found["arrow"] == "->", Span(source, *found.span("arrow")))


def _edge(source: Source, found: re.Match[str]) -> ast.EdgeStatement:
    groups = (_name(source, found, "tail"),), (_name(source, found, "head"),)
    weight = _weight(source, found)
    span = Span(source, found.start("tail"), weight.span.end if weight else found.end("head"))
    return ast.EdgeStatement(groups, (_arrow(source, found),), weight, (), False, None, span)


def _weight(source: Source, found: re.Match[str]) -> ast.Number | ast.NumberWithUnit | None:
    number, unit = found.group("weight", "unit")
    if unit:
        return ast.NumberWithUnit(
            number, unit, Span(source, found.start("weight"), found.end("unit"))
        )
    return ast.Number(number, Span(source, *found.span("weight"))) if number else None


def _run(source: Source, run: re.Match[str], first: re.Match[str]) -> ast.EdgeRun:
    unit = first["unit"] or ""
    text = run[0].replace(f" {unit}\n", "\n") if unit else run[0]
    lines = text.count("\n")
    words = [] if '"' in text else text.split()
    if len(words) == 5 * lines:  # Every line is `tail -> head : weight`.
        tails, heads, weights = words[0::5], words[2::5], words[4::5]
    else:
        rows = _FIELDS.findall(text)
        tails, heads = ([row[end].strip('"') for row in rows] for end in (0, 1))
        weights = [row[2] for row in rows]
    span = Span(source, run.start(), run.end() - 1)
    return ast.EdgeRun(tails, heads, weights, unit, _arrow(source, first), span)
