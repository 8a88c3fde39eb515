"""The ends of edges, links and removals: which node each names, and what its subscripts pick."""

from __future__ import annotations

from collections.abc import Sequence
from operator import lt
from typing import NamedTuple

from ptgl.checker import expressions
from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.loops import batches
from ptgl.checker.loops.rounds import Rounds
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Span
from ptgl.exact import counted
from ptgl.model.names import spell
from ptgl.model.selection import Interval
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
    def __init__(self, nesting: Nesting) -> None:
        self._nesting = nesting
        self._paths: list[tuple[int, ...]] = [()]
        for number, block in enumerate(nesting.blocks[1:], 1):
            self._paths.append((*self._paths[block.parent], number))
        self._indices = [tuple(nesting.blocks[b].over for b in path) for path in self._paths]
        self.subscripted: dict[int, Span] = {}
        """For each index that has a subscript, the first."""

    def resolve(self, written: ast.End, scope: Scope, block: int, reported: set[str]) -> End | None:
        """`reported` has the unknown names that the statement has already been faulted for."""
        nesting, name = self._nesting, ast.node_name(written)
        node = nesting.find_node(name.text, scope.namespace)
        if node is None:
            if name.text not in reported:
                hint = f"declare it: `node {name.span.text}`"
                if scope.namespace.use and name.text in nesting.node_ids:
                    hint = (
                        "a component sees no outer node: join the two with a `link` after the `use`"
                    )
                scope.unknown("node", name, nesting.names_in(scope.namespace), hint)
            reported.add(name.text)
            return None
        _, indices, enclosing, _ = whole = self.whole(node, block)
        if isinstance(written, ast.Name):
            return whole
        if nesting.is_unclear(node) or block in nesting.unclear_blocks:
            return None
        own = len(indices) - enclosing
        if len(written.subscripts) > own:
            message = (
                f"`{name.span.text}` has {counted(own, 'index', 'indices')}"
                f"{' here' * (block != ROOT)}, not {len(written.subscripts)}"
            )
            hint = "subscripts number the node's blocks that are not around this statement"
            scope.error("bad-index", message, written.subscripts[own].span, hint)
            return None
        given = {
            axis: subscript
            for axis, subscript in enumerate(written.subscripts, enclosing)
            if not isinstance(subscript, ast.Slice) or subscript.start or subscript.stop
        }
        for axis, subscript in given.items():
            self.subscripted.setdefault(indices[axis], subscript.span)
        return End(node, indices, enclosing, given)

    def whole(self, node: int, block: int) -> End:
        """A node with no subscripts, as a statement in a block sees it."""
        home, ends = self._nesting.nodes[node].block, self._nesting.ends
        enclosing = sum([around <= block < ends[around] for around in self._paths[home]])
        return End(node, self._indices[home], enclosing, {})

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
        if size and len(rounds) > 1 and (found := _sound_intervals(subscript, size, rounds)):
            return found
        name = nesting.nodes[end.node].name
        return rounds.each([subscript], lambda at: expressions.interval(at, subscript, size, name))

    def name(self, end: End) -> str:
        return spell(self._nesting.nodes[end.node].name)


def _sound_intervals(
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
