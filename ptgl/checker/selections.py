"""From a selection as written to the instances that it names."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ptgl import progress
from ptgl.checker.expressions import interval
from ptgl.checker.graph.searching import is_search, read_search
from ptgl.checker.labels import kind_hints, label_hint
from ptgl.checker.program import Program
from ptgl.checker.scope import Scope
from ptgl.exact import counted
from ptgl.model.intervals import Interval, Ranges
from ptgl.model.names import find_node, spell
from ptgl.model.selection import Box, Selection, coalesce
from ptgl.syntax import ast


class Item(NamedTuple):
    """One node of a selection, with the subscripts that are written after it."""

    node: int
    subscripts: tuple[ast.Expression | ast.Slice, ...]
    within: Ranges = ()
    """In place of subscripts: the part that `nodes(...)` matches, if `set` has divided the node."""


def resolve(program: Program, scope: Scope, value: ast.Value) -> list[Item] | None:
    """The nodes that a selection names. What is wrong here is wrong for all parameter values.

    The list is empty if `nodes(...)` matches nothing, which may depend on them.
    """
    found: list[list[Item] | None] = []
    for leaf in leaves(value):
        if is_search(leaf):
            found.append(_matching(program, scope, leaf))
        else:
            found.append(_named(program, scope, leaf))
    if not found:
        scope.error("bad-index", "this selection is empty", value.span)
    if not found or None in found:
        return None
    return [item for items in found for item in items or ()]


def select(program: Program, scope: Scope, items: list[Item]) -> Selection | None:
    """The instances of the written template, removed ones too, given the parameters' values."""
    template, unknown, boxes = program.model.written, program.unknown_counts, []
    for node, subscripts, within in items:
        indices, shape = template.node_indices(node), template.shape(node)
        intervals: list[Interval | None] = [*(within or (Interval(0, size) for size in shape))]
        for axis, subscript in enumerate(subscripts):
            size = None if indices[axis] in unknown else shape[axis]
            intervals[axis] = interval(scope, subscript, size, template.node_columns.names[node])
        if None not in intervals and unknown.isdisjoint(indices):
            boxes.append(Box(node, tuple(filter(None, intervals))))
    return tuple(boxes) if len(boxes) == len(items) else None


def leaves(value: ast.Value) -> Iterator[ast.Value]:
    """The items of nested lists, from left to right."""
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, ast.Values):
            pending += reversed(value.items)
        else:
            yield value


def _named(program: Program, scope: Scope, value: ast.Value) -> list[Item] | None:
    """The one item of a selection such as `host` or `host[0, 2:]`."""
    template = program.model.written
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
    node = find_node(template.node_ids, name.text)
    if node is None:
        _report_unknown(program, scope, name)
        return None
    if program.text and program.text.nesting.is_unclear(node):
        return None
    depth = len(template.node_indices(node))
    if len(subscripts) > depth:
        message = (
            f"`{spell(name.text)}` has {counted(depth, 'index', 'indices')}, not {len(subscripts)}"
        )
        hint = "a node has one index for each block around it"
        scope.error("bad-index", message, subscripts[depth].span, hint)
        return None
    return [Item(node, subscripts)]


def _report_unknown(program: Program, scope: Scope, name: ast.Name) -> None:
    template = program.model.written
    reads_flat_graph = not program.text or program.text.module.data
    hint = label_hint(template, name.text) if reads_flat_graph else None
    hint = hint or kind_hints(template.nodes).get(name.text)
    scope.unknown("node", name, () if hint else template.node_ids, hint)


def _matching(program: Program, scope: Scope, call: ast.Call) -> list[Item] | None:
    """`nodes(...)` in a query or a job, which sees the attributes as `set` has left them."""
    model, recovery = program.model, scope.recovery
    nesting = program.text.nesting if program.text else None
    search = read_search(scope, call, "bad-query")
    if not search or recovery.names or recovery.prefixes or (nesting and nesting.unclear_blocks):
        return None  # An error may have hidden some of the nodes.
    keys = {key for key, _ in search.attributes}
    if keys & recovery.set_keys:
        return None
    changed = {
        setting.tail.node
        for setting in model.wiring.settings
        if not setting.head and any(each.key in keys for each in setting.attributes)
    }
    items: list[Item] = []
    for node, (name, _, attributes) in enumerate(progress.paced(model.written.nodes)):
        is_typed = bool(nesting and not nesting.is_from_flat_file(node))
        if not search.admits_name(name):
            continue
        if node in changed:
            pieces = model.split(for_counting=True).attributed_pieces(node)
            boxes = (Box(node, ranges) for ranges, own in pieces if search.admits(own, is_typed))
            items += (Item(node, (), box.intervals) for box in coalesce(boxes))
        elif search.admits(attributes, is_typed):
            items.append(Item(node, ()))
    return items
