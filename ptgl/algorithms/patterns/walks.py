"""Which lengths a walk between two instances can have, by arithmetic on their positions.

On a torus of 318 by 318, a walk from `v[0,0]` to `v[3,317]` needs 3 or 315 steps along the first
ring and 1 or 317 along the second, and can waste steps only in pairs. So its length is even and at
least 4. No instance has to be visited to see that, whatever the sizes and the dimension.

In general a walk *keeps* those indices of its start that every node on it has; through a node that
lacks an index it can reach any value. Each edge is a *step*, if its relation changes a kept index,
or else *idle*. One pass over the template finds the possible numbers of idle edges for each node
and set of kept indices. The steps that two given positions need are then added, index by index.

The result may include lengths that no walk has, but it never lacks one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from enum import Enum
from typing import NamedTuple

from ptgl.algorithms.patterns.adjacency import Adjacency, Move
from ptgl.algorithms.patterns.lengths import Lengths, padded, walk_lengths
from ptgl.model.relations import Relation
from ptgl.model.selection import Instance


class _WalkEnd(NamedTuple):
    """A node, and the indices that a walk has kept on its way there."""

    node: int
    kept: frozenset[int]


class Heading(Enum):
    """How walks follow the edges; each value lists the `forward` of the moves that they make."""

    ALONG = (True,)
    AGAINST = (False,)
    EITHER = (True, False)


class _Arrival(NamedTuple):
    """The walks that reach a node having kept the same indices."""

    edges: Lengths
    """The numbers of all their edges."""
    idle: Lengths
    """The numbers of idle edges, and of any steps that cancel out."""
    kept: list[tuple[int, int, int]]
    """Each index, with its axis at the start and at the node."""


class Walks:
    """The walks of up to `longest` edges from the instances of one node that avoid some nodes."""

    def __init__(
        self,
        adjacency: Adjacency,
        start: int,
        heading: Heading,
        longest: int,
        avoided: Container[int] = (),
        exact: bool = True,
    ) -> None:
        """If not `exact`, a length stands for all greater ones too, which is quicker."""
        template = adjacency.template
        self.longest = longest
        self._adjacency, self._avoided = adjacency, avoided
        self._heading = heading if template.directed else Heading.ALONG
        self._two_way = heading is Heading.EITHER or not template.directed
        self._period = (2 if self._two_way else 0) if exact else 1
        self._axes = {index: axis for axis, index in enumerate(template.node_indices(start))}
        kept = frozenset(index for index in self._axes if template.indices[index].size > 1)
        edges = walk_lengths(_WalkEnd(start, kept), self._edge_arcs, longest)
        has_steps = not kept.isdisjoint(adjacency.relations)
        idle = walk_lengths(_WalkEnd(start, kept), self._idle_arcs, longest) if has_steps else edges
        self._arrivals: dict[int, list[_Arrival]] = defaultdict(list)
        for state, lengths in edges.items():
            self._arrivals[state.node].append(self._arrival(state, lengths, idle[state]))

    def to_node(self, node: int) -> Lengths:
        """The lengths of the walks to any instance of a node."""
        found = 0
        for arrival in self._arrivals.get(node, ()):
            found |= arrival.edges
        return found

    def between(self, start: Instance, end: Instance) -> Lengths:
        """The lengths of the walks from one instance to another."""
        found = 0
        for edges, lengths, kept in self._arrivals.get(end.node, ()):
            for index, start_axis, end_axis in kept:
                before, lengths = lengths, 0
                for steps in self._steps(index, start.position[start_axis], end.position[end_axis]):
                    if steps <= self.longest:
                        lengths |= before << steps
                if not lengths:
                    break
            found |= lengths & edges
        return found

    def _steps(self, index: int, start: int, end: int) -> tuple[int, ...]:
        """Numbers of steps between two values. All others are one of these plus round trips."""
        if index not in self._adjacency.relations:
            return (0,) if start == end else ()
        tail, head = (end, start) if self._heading is Heading.AGAINST else (start, end)
        return self._widest(index).step_counts(tail, head, self._size(index), self._two_way)

    def _widest(self, index: int) -> Relation:
        """The relation on an index that allows all the walks of its others."""
        return max(self._adjacency.relations[index], key=lambda relation: relation.symmetry)

    def _size(self, index: int) -> int:
        return self._adjacency.template.indices[index].size

    def _arrival(self, state: _WalkEnd, edges: Lengths, idle: Lengths) -> _Arrival:
        node, kept = state
        idle = padded(idle, self._period, self.longest)
        for index in kept.intersection(self._adjacency.relations):
            round_trip = self._widest(index).round_trip(self._size(index), self._two_way)
            idle = padded(idle, round_trip, self.longest)
        indices = self._adjacency.template.node_indices(node) if kept else ()
        axes = [(i, self._axes[i], axis) for axis, i in enumerate(indices) if i in kept]
        return _Arrival(edges, idle, axes)

    def _onward(self, state: _WalkEnd) -> Iterator[tuple[_WalkEnd, tuple[Move, ...]]]:
        node, kept = state
        indices_of = self._adjacency.template.node_indices
        for forward in self._heading.value:
            for other, moves in self._adjacency.around(node, forward).items():
                if other not in self._avoided:
                    yield _WalkEnd(other, kept and kept.intersection(indices_of(other))), moves

    def _edge_arcs(self, state: _WalkEnd) -> Iterator[tuple[_WalkEnd, int, int]]:
        return ((there, 1, self._period) for there, _ in self._onward(state))

    def _idle_arcs(self, state: _WalkEnd) -> Iterator[tuple[_WalkEnd, int, int]]:
        for there, moves in self._onward(state):
            # Earlier steps along an index that is lost here turn out to be idle: any number.
            loses_steps = not (state.kept - there.kept).isdisjoint(self._adjacency.relations)
            for move in moves:
                is_step = move.relation is not None and move.relation.over in there.kept
                yield there, 0 if is_step else 1, 1 if loses_steps else self._period
