"""From a selection as written to the instances that it names."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ptgl.checker.expressions import evaluate
from ptgl.checker.program import Program
from ptgl.checker.scope import Scope
from ptgl.exact import counted, show
from ptgl.model.names import spell
from ptgl.model.selection import Box, Interval, Selection
from ptgl.syntax import ast


class Item(NamedTuple):
    """One node of a selection, with the subscripts that are written after it."""

    node: int
    subscripts: tuple[ast.Expression | ast.Slice, ...]


def resolve(program: Program, scope: Scope, value: ast.Value) -> list[Item] | None:
    """The nodes that a selection names. What is wrong here is wrong for all parameter values."""
    items = [_item(program, scope, leaf) for leaf in _leaves(value)]
    if not items:
        scope.error("bad-index", "this selection is empty", value.span)
    found = [item for item in items if item]
    return found if found and len(found) == len(items) else None


def select(program: Program, scope: Scope, items: list[Item]) -> Selection | None:
    """The instances, given the parameters' values."""
    template, unknown, boxes = program.model.template, program.unknown_counts, []
    for node, subscripts in items:
        indices, shape = template.node_indices(node), template.shape(node)
        intervals: list[Interval | None] = [Interval(0, size) for size in shape]
        for axis, subscript in enumerate(subscripts):
            size = None if indices[axis] in unknown else shape[axis]
            intervals[axis] = _interval(scope, subscript, size, template.nodes[node].name)
        if None not in intervals and unknown.isdisjoint(indices):
            boxes.append(Box(node, tuple(filter(None, intervals))))
    return tuple(boxes) if len(boxes) == len(items) else None


def _leaves(value: ast.Value) -> Iterator[ast.Value]:
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, ast.Values):
            pending += reversed(value.items)
        else:
            yield value


def _item(program: Program, scope: Scope, value: ast.Value) -> Item | None:
    template = program.model.template
    if isinstance(value, ast.Subscripted):
        name, subscripts = value.node, value.subscripts
    elif isinstance(value, ast.Name | ast.String) or (
        isinstance(value, ast.Number) and value.text.isdigit()
    ):
        name, subscripts = ast.Name(value.text, value.span), ()
    else:
        hint = "name a node, as in `host` or `host[0, 2:]`; an unusual name goes in double quotes"
        scope.error("bad-query", "expected a selection", value.span, hint)
        return None
    ids = template.node_ids  # A flat file may spell an accent as a character of its own.
    node = ids.get(name.text, ids.get(unicodedata.normalize("NFD", name.text)))
    if node is None:
        scope.unknown("node", name, template.node_ids, None)
        return None
    if program.layout and program.layout.is_doubtful(node):
        return None
    depth = len(template.node_indices(node))
    if len(subscripts) > depth:
        message = (
            f"`{spell(name.text)}` has {counted(depth, 'index', 'indices')}, not {len(subscripts)}"
        )
        hint = "a node has one index for each block around it"
        scope.error("bad-index", message, subscripts[depth].span, hint)
        return None
    return Item(node, subscripts)


def _interval(
    scope: Scope, subscript: ast.Expression | ast.Slice, size: int | None, node: str
) -> Interval | None:
    if isinstance(subscript, ast.Slice):
        start = _position(scope, subscript.start) if subscript.start else 0
        stop = _position(scope, subscript.stop) if subscript.stop else size
    else:
        start = _position(scope, subscript)
        stop = None if start is None else start + 1
    if start is None or stop is None or size is None:
        return None
    if not 0 <= start < size or not 0 <= stop <= size:
        message = f"out of range: this index of `{spell(node)}` runs from 0 to {show(size - 1)}"
        scope.error("bad-index", message, subscript.span, "nothing is negative or clamped")
    elif start >= stop:
        message = f"the range {show(start)}:{show(stop)} is empty"
        scope.error("bad-index", message, subscript.span, "a range stops before its second bound")
    else:
        return Interval(start, stop)
    return None


def _position(scope: Scope, expression: ast.Expression) -> int | None:
    value = evaluate(scope, expression)
    if value is None or isinstance(value, int):
        return value
    message = f"an index must be a whole number, and this is {show(value)}"
    scope.error("bad-index", message, expression.span)
    return None
