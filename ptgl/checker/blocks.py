"""The first pass over a graph or a pattern: its blocks, indices and nodes."""

from __future__ import annotations

from ptgl.checker import expressions
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Span
from ptgl.model.template import ROOT, Block, Index, Node
from ptgl.syntax import ast

_NESTING_RULE = "the nesting rule: a node belongs to one block; rename one of the two"


def declare_indices(scope: Scope, statements: list[ast.Index]) -> dict[str, ast.Expression]:
    """Add named indices to the scope, and return their counts as written."""
    written = {}
    for statement in statements:
        size = expressions.count(scope, statement.value)
        for name in statement.names:
            if scope.places.get(name.text) is name.span:
                scope.indices[name.text] = size
                written[name.text] = statement.value
    return written


class Layout:
    """Blocks, indices and nodes. Where the text is at fault, they hold harmless stand-ins."""

    def __init__(self, scope: Scope, named: dict[str, ast.Expression]) -> None:
        self.scope = scope
        self.named = named
        self.blocks = [Block(-1, -1)]
        self.ends: dict[int, int] = {}
        """The blocks inside a block are those after it, up to this one."""
        self.indices: list[Index] = []
        self.counts: list[ast.Expression | None] = []
        self.index_ids: dict[str, int] = {}
        self.nodes: list[Node] = []
        self.places: dict[str, Span] = {}
        self.homes: dict[str, int] = {}
        self.edges: list[tuple[ast.Edge, int]] = []
        self.unknown_counts: set[int] = set()
        self.doubtful_blocks: set[int] = set()
        """Blocks whose extent or index is unclear after an error, and those inside them."""
        self.ambiguous: set[str] = set()
        """Nodes that are declared more than once."""

    def add(self, statements: tuple[ast.Statement, ...], block: int = ROOT) -> bool:
        """Take in a block's statements, and tell whether they may declare a node."""
        occupied = False
        for statement in statements:
            if isinstance(statement, ast.Edge):
                self.edges.append((statement, block))
            elif isinstance(statement, ast.Node):
                self._add_nodes(statement, block)
                occupied = True
            elif isinstance(statement, ast.Repeat | ast.Broken):
                self._add_block(statement, block)
                occupied = True  # If it is empty, that is reported once, for the inner block.
        self.ends[block] = len(self.blocks)
        return occupied

    def named_index(self, name: str) -> int:
        if name not in self.index_ids:
            self.index_ids[name] = self._index(self.scope.indices[name], name, self.named[name])
        return self.index_ids[name]

    def is_doubtful(self, node: int) -> bool:
        name, block, _ = self.nodes[node]
        return block in self.doubtful_blocks or name in self.ambiguous

    def _add_nodes(self, statement: ast.Node, block: int) -> None:
        attributes = expressions.attributes(self.scope, statement.attributes)
        for name in statement.names:
            if name.text in self.places:
                here = self.homes[name.text] == block
                self.scope.is_new(name, self.places, "remove one" if here else _NESTING_RULE)
                self.ambiguous.add(name.text)
            else:
                self.places[name.text], self.homes[name.text] = name.span, block
                self.nodes.append(Node(name.text, block, attributes))

    def _add_block(self, statement: ast.Repeat | ast.Broken, parent: int) -> None:
        body, number = statement.body, len(self.blocks)
        if isinstance(statement, ast.Repeat):
            errors = len(self.scope.errors)
            index = self._index_of(statement.times, parent)
            named = isinstance(statement.times, ast.Name)
            doubtful = named and statement.times.span.text not in self.scope.parameters
            doubtful &= index in self.unknown_counts or len(self.scope.errors) > errors
        elif body and statement.words[:1] != ("pattern",):
            index, doubtful = self._index(None, None, None), True
        else:
            if statement.words[:1] in (("repeat",), ("for",)):
                self.doubtful_blocks.add(parent)  # What follows was meant to be in it.
            return
        assert body
        self.blocks.append(Block(parent, index))
        if doubtful or not body.closed or parent in self.doubtful_blocks:
            self.doubtful_blocks.add(number)
        if not self.add(body.statements, number) and body.closed and not doubtful:
            header = statement.span._replace(end=body.span.start + 1)
            hint = "declare a node in it, or remove it; a block repeats the nodes that it declares"
            self.scope.error("empty-block", "this block has no node", header, hint)

    def _index_of(self, times: ast.Expression, parent: int) -> int:
        if not isinstance(times, ast.Name) or times.text not in self.scope.indices:
            return self._index(expressions.count(self.scope, times), None, times)
        index = self.named_index(times.text)
        while parent != ROOT and self.blocks[parent].over != index:
            parent = self.blocks[parent].parent
        if parent == ROOT:
            return index
        message = f"this block is already inside a block over `{times.text}`"
        hint = (
            f"declare a second index of the same count: `index {times.text}, {times.text}2 = ...`"
        )
        self.scope.error("bad-index", message, times.span, hint)
        return self._index(None, None, None)

    def _index(self, size: int | None, name: str | None, count: ast.Expression | None) -> int:
        if size is None:
            self.unknown_counts.add(len(self.indices))
        self.indices.append(Index(size or 1, name, count and expressions.as_written(count)))
        self.counts.append(count)
        return len(self.indices) - 1
