"""The ends of edges, links and removals: which node each names, and what its subscripts pick."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import lt
from typing import NamedTuple

from ptgl.checker import expressions
from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.labels import kind_hints
from ptgl.checker.loops import batches
from ptgl.checker.loops.rounds import Rounds
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Span
from ptgl.exact import counted
from ptgl.model.intervals import Interval
from ptgl.model.names import spell
from ptgl.model.splitting.wiring import Subscripts
from ptgl.model.template import ROOT
from ptgl.syntax import ast


class End(NamedTuple):
    """What is the same about an end in every round of a loop."""

    node: int
    indices: tuple[int, ...]
    enclosing: int
    """How many of the node's blocks are around the statement. Subscripts number the others."""
    given: dict[int, ast.Expression | ast.Slice]
    """The subscripts by their place among the node's indices. A bare `:` is none."""


class Ends:
    """Reads the ends of one graph's statements."""

    def __init__(self, nesting: Nesting) -> None:
        self._nesting = nesting
        self._indices: list[tuple[int, ...]] = [()]
        """For each block, its index and those of the blocks around it, outermost first."""
        for block in nesting.blocks[1:]:
            self._indices.append((*self._indices[block.parent], block.over))
        self.subscripted: dict[int, Span] = {}
        """For each index that has a subscript, the first."""

    def resolve(self, written: ast.End, scope: Scope, block: int, reported: set[str]) -> End | None:
        """The end that a statement in a block names, or None after an error.

        `reported` has the unknown names that the statement has already had an error for.
        """
        name = ast.node_name(written)
        node = self._nesting.find_node(name.text, scope.namespace)
        if node is None:
            if name.text not in reported:
                self._report_unknown(name, scope)
            reported.add(name.text)
            return None
        if isinstance(written, ast.Name):
            return self.whole(node, block)
        if self._nesting.is_unclear(node) or block in self._nesting.unclear_blocks:
            return None
        return self._subscripted(written, node, scope, block)

    def whole(self, node: int, block: int) -> End:
        """A node with no subscripts, as a statement in a block sees it."""
        nesting = self._nesting
        common = home = nesting.nodes[node].block
        while not nesting.holds(common, block):
            common = nesting.blocks[common].parent
        return End(node, self._indices[home], len(self._indices[common]), {})

    def _report_unknown(self, name: ast.Name, scope: Scope) -> None:
        known: Iterable[str] = self._nesting.names_in(scope.namespace)
        hint = f"declare it: `node {name.span.text}`"
        if scope.namespace.use and name.text in self._nesting.node_ids:
            hint = "a component sees no outer node: join the two with a `link` after the `use`"
        elif name.text in self._kind_hints:
            known, hint = (), self._kind_hints[name.text]
        scope.unknown("node", name, known, hint)

    @cached_property
    def _kind_hints(self) -> dict[str, str]:
        return kind_hints(self._nesting.nodes)

    def _subscripted(
        self, written: ast.Subscripted, node: int, scope: Scope, block: int
    ) -> End | None:
        end = self.whole(node, block)
        open_indices = len(end.indices) - end.enclosing
        if len(written.subscripts) > open_indices:
            has = counted(open_indices, "index", "indices") + ("" if block == ROOT else " here")
            message = f"`{written.node.span.text}` has {has}, not {len(written.subscripts)}"
            hint = "subscripts number the node's blocks that are not around this statement"
            scope.error("bad-index", message, written.subscripts[open_indices].span, hint)
            return None
        for axis, subscript in enumerate(written.subscripts, end.enclosing):
            if not isinstance(subscript, ast.Slice) or subscript.start or subscript.stop:
                end.given[axis] = subscript
                self.subscripted.setdefault(end.indices[axis], subscript.span)
        return end

    def picks(self, end: End, rounds: Rounds) -> Sequence[Subscripts | None]:
        """The values of an end's subscripts in each round, or None after an error."""
        if not end.given:
            return [(None,) * len(end.indices)] * len(rounds)
        given = {axis: self._intervals(end, axis, rounds) for axis in end.given}
        axes = (given.get(axis) or [None] * len(rounds) for axis in range(len(end.indices)))
        picks = list(zip(*axes, strict=True))
        if all(map(all, given.values())):
            return picks
        return [pick if all(pick[axis] for axis in given) else None for pick in picks]

    def _intervals(self, end: End, axis: int, rounds: Rounds) -> Sequence[Interval | None]:
        nesting, index, subscript = self._nesting, end.indices[axis], end.given[axis]
        size = None if index in nesting.unknown_counts else nesting.indices[index].size
        if size and len(rounds) > 1 and (found := _intervals_at_once(subscript, size, rounds)):
            return found
        name = nesting.nodes[end.node].name
        return rounds.each([subscript], lambda at: expressions.interval(at, subscript, size, name))

    def name(self, end: End) -> str:
        return spell(self._nesting.nodes[end.node].name)


def _intervals_at_once(
    subscript: ast.Expression | ast.Slice, size: int, rounds: Rounds
) -> list[Interval] | None:
    """A subscript's interval in each round, unless something is wrong with one of them."""
    if not isinstance(subscript, ast.Slice):
        values = batches.whole_numbers(rounds, subscript)
        if not values or min(values) < 0 or max(values) >= size:
            return None
        intervals = {value: Interval(value, value + 1) for value in set(values)}
        return list(map(intervals.__getitem__, values))
    starts, stops = (
        batches.whole_numbers(rounds, bound) if bound else [default] * len(rounds)
        for bound, default in ((subscript.start, 0), (subscript.stop, size))
    )
    if starts and stops and min(starts) >= 0 and max(stops) <= size and all(map(lt, starts, stops)):
        return list(map(Interval, starts, stops))
    return None
