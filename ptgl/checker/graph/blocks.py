"""The first pass over a graph or a pattern: its blocks, indices and nodes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple, assert_never

from ptgl import progress
from ptgl.checker import expressions
from ptgl.checker.evaluation import count, value_of
from ptgl.checker.parts import FlatPart
from ptgl.checker.scope import Definition, Namespace, Scope
from ptgl.checker.steps import BlockEnd, Connection, Step
from ptgl.diagnostics import Span
from ptgl.model.names import DottedName, find_node
from ptgl.model.records import ROOT_BLOCK
from ptgl.model.template import ROOT, Block, Index, Node
from ptgl.syntax import ast

_NESTING_RULE = "the nesting rule: a node belongs to one block; rename one of the two"


class Written(NamedTuple):
    """An expression, and the scope that gives its names their meaning."""

    expression: ast.Expression
    scope: Scope


class Declaration(NamedTuple):
    """Where a node comes from."""

    place: Span
    statement: ast.NodeDeclaration | FlatPart
    scope: Scope


@dataclass
class _Open:
    """A block whose end has not yet come."""

    block: int
    step: Step | None = None
    may_be_empty: bool = False
    """Whether it has a node, or an error that excuses the lack of one."""


class Nesting:
    """Blocks, indices and nodes. Where the text is at fault, they hold harmless stand-ins."""

    def __init__(self, steps: list[Step]) -> None:
        self.blocks = [ROOT_BLOCK]
        self._ends: dict[int, int] = {}
        """For each block, the first one after it that is not inside it."""
        self.indices: list[Index] = []
        self.counts: list[Written | None] = []
        """For each index, its count as the program gives it."""
        self.index_ids: dict[Definition, int] = {}
        self.nodes: list[Node] = []
        self.node_ids: dict[str, int] = {}
        self.declarations: list[Declaration] = []
        self.connections: list[tuple[Connection, Scope, int]] = []
        """Each with its scope, and the block that it stands in."""
        self.unknown_counts: set[int] = set()
        """Indices whose count has an error."""
        self.unclear_blocks: set[int] = set()
        """Blocks whose extent or index is unclear after an error, and those inside them."""
        self._ambiguous: set[int] = set()
        """Nodes that are declared more than once."""
        self._open = [_Open(ROOT)]
        for step in progress.paced(steps, "laying out blocks"):
            self._take(step)
        self._ends[ROOT] = len(self.blocks)
        self.is_empty = not self._open[0].may_be_empty

    def named_index(self, index: Definition) -> int:
        """The number of a declared index, which it gets when it is first needed."""
        if index not in self.index_ids:
            assert index.expression
            size, namespace = value_of(index), index.scope.namespace
            assert size is None or isinstance(size, int)
            name = namespace.full_name(index.name) if namespace.has_alias else index.name.text
            self.index_ids[index] = self._index(size, name, Written(index.expression, index.scope))
        return self.index_ids[index]

    def find_node(self, name: str, namespace: Namespace) -> int | None:
        """The node that a name stands for in a namespace, which sees no node from outside."""
        node = find_node(self.node_ids, namespace.prefix + name)
        return node if node is not None and self.is_seen_in(namespace, node) else None

    def is_seen_in(self, namespace: Namespace, node: int) -> bool:
        return namespace.contains(self.declarations[node].scope.namespace)

    def names_in(self, namespace: Namespace) -> Iterator[str]:
        """The names by which a namespace knows its nodes."""
        for number, node in enumerate(self.nodes):
            if self.is_seen_in(namespace, number):
                yield node.name.removeprefix(namespace.prefix)

    def holds(self, outer: int, inner: int) -> bool:
        """Whether one block is the other, or is around it."""
        return outer <= inner < self._ends[outer]

    def is_from_flat_file(self, node: int) -> bool:
        return isinstance(self.declarations[node].statement, FlatPart)

    def is_unclear(self, node: int) -> bool:
        """Whether an error hides which blocks are around a node."""
        return self.nodes[node].block in self.unclear_blocks or node in self._ambiguous

    def _take(self, step: Step) -> None:
        (statement, scope), current = step, self._open[-1]
        if isinstance(statement, BlockEnd):
            self._close()
        elif isinstance(statement, ast.NodeDeclaration):
            self._add_nodes(statement, scope, current.block)
            current.may_be_empty = True
        elif isinstance(statement, ast.Repeat | ast.Broken):
            current.may_be_empty = True  # If the inner one is empty, that is reported for it alone.
            self._add_block(statement, scope, current.block)
        elif isinstance(statement, Connection):
            self.connections.append((statement, scope, current.block))
            if isinstance(statement, FlatPart):
                self._add_part(statement, scope, current.block)
                current.may_be_empty |= bool(statement.model.written.node_columns.names)
        else:
            assert_never(statement)

    def _add_nodes(self, statement: ast.NodeDeclaration, scope: Scope, block: int) -> None:
        attributes = expressions.attributes(scope, statement.attributes)
        if len(attributes) < len(statement.attributes):
            scope.recovery.declared_keys.update(each.key.text for each in statement.attributes)
        for written in progress.paced(statement.names):
            node = Node(scope.namespace.full_name(written), block, attributes)
            self._add_node(node, Declaration(written.span, statement, scope))

    def _add_part(self, part: FlatPart, scope: Scope, block: int) -> None:
        declaration, prefix = Declaration(part.span, part, scope), scope.namespace.prefix
        names, _, attributes = part.model.written.node_columns
        for name, own in zip(progress.paced(names), attributes or repeat(()), strict=False):
            full_name = DottedName(prefix + name) if prefix else name
            self._add_node(Node(full_name, block, own), declaration)

    def _add_node(self, node: Node, declaration: Declaration) -> None:
        number = self.node_ids.setdefault(node.name, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
            self.declarations.append(declaration)
            return
        first, (place, _, scope) = self.declarations[number], declaration
        if first.scope.namespace is scope.namespace:
            hint = "remove one" if self.nodes[number].block == node.block else _NESTING_RULE
            scope.duplicate(node.name, first.place, place, hint)
        else:
            scope.clash(node.name, first.place, first.scope.namespace, place)
        self._ambiguous.add(number)

    def _add_block(self, statement: ast.Repeat | ast.Broken, scope: Scope, parent: int) -> None:
        if not statement.body:
            if isinstance(statement, ast.Broken) and statement.words[:1] in (("repeat",), ("for",)):
                self.unclear_blocks.add(parent)  # What follows was meant to be in it.
            return
        if isinstance(statement, ast.Repeat):
            index, unclear = self._index_of(statement.times, scope)
        else:
            index, unclear = self._index(None, None, None), True
        number = len(self.blocks)
        self.blocks.append(Block(parent, index))
        unclear |= not statement.body.closed
        if unclear or parent in self.unclear_blocks:
            self.unclear_blocks.add(number)
        self._open.append(_Open(number, Step(statement, scope), may_be_empty=unclear))

    def _close(self) -> None:
        closed = self._open.pop()
        self._ends[closed.block] = len(self.blocks)
        if closed.step and not closed.may_be_empty:
            statement, scope = closed.step
            assert isinstance(statement, ast.Repeat)
            header = statement.span._replace(end=statement.body.span.start + 1)
            hint = "declare a node in it, or remove it; a block repeats the nodes that it declares"
            scope.error("empty-block", "this block has no node", header, hint)

    def _index_of(self, times: ast.Expression, scope: Scope) -> tuple[int, bool]:
        """A block's index, and whether an error leaves it unclear which one was meant."""
        found = scope.find(times) if isinstance(times, ast.Name) else None
        if not found or found.kind != "index":
            size = count(scope, times)
            may_be_index = not found or found.is_faulty_argument
            unclear = isinstance(times, ast.Name) and size is None and may_be_index
            return self._index(size, None, Written(times, scope)), unclear
        index, name = self.named_index(found), times.span.text
        if all(self.blocks[around.block].over != index for around in self._open):
            return index, index in self.unknown_counts
        hint = f"declare a second index of the same count: `index {name}, {name}2 = ...`"
        message = f"this block is already inside a block over `{name}`"
        scope.error("bad-index", message, times.span, hint)
        return self._index(None, None, None), True

    def _index(self, size: int | None, name: str | None, written: Written | None) -> int:
        if size is None:
            self.unknown_counts.add(len(self.indices))
        text = expressions.as_written(written.expression) if written else None
        self.indices.append(Index(size or 1, name, text))
        self.counts.append(written)
        return len(self.indices) - 1
