"""A template's edges as moves: rules that lead from an instance to its neighbours.

    repeat i < repeat j < node a > >
    repeat k < repeat i < node b > >
    link a -> b with next i

From `a[3,7]` the link leads to `b[k,4]` for every k. So its move leaves the first axis of `b`
*open*, takes the second from the first of `a`, and applies the relation to that one. An *axis* is
a place in a node's position, and an index is *ordered* if a chain or ring runs along it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from math import prod
from typing import NamedTuple

from ptgl import progress
from ptgl.model.folding.cells import outer_indices
from ptgl.model.relations import Relation, Symmetry
from ptgl.model.selection import Instance
from ptgl.model.template import Template


class Move(NamedTuple):
    """How an edge, taken one way, leads from a position of one block to positions of another."""

    origins: tuple[int | None, ...]
    """For each axis of the far end, the axis of the near end with its index; None if it is open."""
    relation: Relation | None = None
    axis: int = -1
    """The far end's axis that the relation names."""
    step: int | None = None
    """The relation's step, negative if the move goes against the link."""

    def far_values(
        self, position: tuple[int, ...], size: int
    ) -> tuple[list[int | None], int | None]:
        """The far end's values, with None for a choice, and the value that `axis` must not have.

        `size` is the count of `axis`. The caller checks that a step stays on its chain.
        """
        values = [None if origin is None else position[origin] for origin in self.origins]
        if not self.relation:
            return values, None
        here = values[self.axis]
        if self.step is None or here is None:
            values[self.axis] = None
            return values, here
        values[self.axis] = self.relation.shifted(here, self.step, size)
        return values, None


class Adjacency:
    """The moves between the nodes of a template, or between some of them."""

    def __init__(
        self, template: Template, nodes: Container[int] | None = None, parallel: bool = False
    ) -> None:
        """With `parallel`, an edge is kept even if others join the same instances."""
        self.template, self._parallel = template, parallel
        forward: list[dict[int, tuple[Move, ...]]] = [{} for _ in template.nodes]
        backward = [{} for _ in template.nodes] if template.directed else forward
        self._moves = {True: forward, False: backward}
        self._add_moves(range(len(template.nodes)) if nodes is None else nodes)
        self._fan_outs: dict[tuple[int, tuple[Move, ...], bool], int] = {}
        self._degrees: dict[tuple[int, bool], int] = {}

        self.relations: dict[int, set[Relation]] = {}
        """By index, those that make a difference to the graph."""
        self.open_indices: set[int] = set()
        """The ordered indices on which a move can jump to any value."""
        self.hubs: set[int] = set()
        """The nodes that lack an ordered index of a neighbour, and so join all its positions."""
        self.chains: set[int] = set()
        self.ordered: set[int] = set()
        """The indices of the chains and of the rings."""
        if template.relations:
            self._note_relations()

        outer = outer_indices(template)
        self._outer_axes = [_outer_axes(indices, outer) for indices in template.block_indices]

    def around(self, node: int, forward: bool) -> Mapping[int, tuple[Move, ...]]:
        """The nodes that an edge leads to, or comes from, each with the moves that go there."""
        return self._moves[forward][node]

    def scope(self, node: int, position: tuple[int, ...], axis: int) -> tuple[int, ...]:
        """An axis's index, and the outer values under which it can be renumbered on its own."""
        block = self.template.nodes[node].block
        outer_values = map(position.__getitem__, self._outer_axes[block][axis])
        return self.template.block_indices[block][axis], *outer_values

    def fan_out(self, node: int, other: int, forward: bool) -> int:
        """How many instances of `other` an instance of `node` has as neighbours, at most."""
        return self._fan_out(other, self._moves[forward][node][other], node == other)

    def degree(self, node: int, forward: bool) -> int:
        """How many neighbours an instance of a node has, at most."""
        if (node, forward) not in self._degrees:
            fans = (self.fan_out(node, other, forward) for other in self.around(node, forward))
            self._degrees[node, forward] = sum(fans)
        return self._degrees[node, forward]

    def is_dead_end(self, node: int) -> bool:
        """Whether a path that enters an instance of the node could only leave as it came."""
        onward, back = self.around(node, True), self.around(node, False)
        if len(onward) > 1 or len(back) > 1:
            return False
        if not onward or not back:
            return True
        return onward == back and self.degree(node, True) < 2

    def adjacent(self, tail: Instance, head: Instance) -> bool:
        moves = self._moves[True][tail.node].get(head.node, ())
        return any(self._leads(move, tail, head) for move in moves)

    def _leads(self, move: Move, tail: Instance, head: Instance) -> bool:
        for axis, (origin, value) in enumerate(zip(move.origins, head.position, strict=True)):
            if origin is None:
                continue
            if move.relation and axis == move.axis:
                pair = tail.position[origin], value
                start, stop = pair[::-1] if move.step and move.step < 0 else pair
                if not move.relation.holds(start, stop, self.template.shape(head.node)[axis]):
                    return False
            elif value != tail.position[origin]:
                return False
        return True

    def _fan_out(self, far: int, moves: tuple[Move, ...], same_node: bool) -> int:
        key = self.template.nodes[far].block, moves, same_node
        if key not in self._fan_outs:
            shape = self.template.shape(far)
            reached: Counter[int] = Counter()
            for move in moves:
                if move.relation:
                    reached[move.axis] += move.relation.degree(shape[move.axis])
            # An instance is not its own neighbour, and a short ring reaches one value twice.
            ways = sum(min(values, shape[axis] - same_node) for axis, values in reached.items())
            if not same_node and any(not move.relation for move in moves):
                ways += 1
            open_sizes = (n for n, at in zip(shape, moves[0].origins, strict=True) if at is None)
            self._fan_outs[key] = ways * prod(open_sizes)
        return self._fan_outs[key]

    def _add_moves(self, nodes: Container[int]) -> None:
        template = self.template
        known: dict[tuple[int, int, Relation | None, bool], Move] = {}
        for edge in progress.paced(template.edges, "reading the edges"):
            if edge.tail not in nodes or edge.head not in nodes:
                continue
            if edge.relation and not template.edge_instances(edge):
                continue
            for near, far, forward in ((edge.tail, edge.head, True), (edge.head, edge.tail, False)):
                key = template.nodes[near].block, template.nodes[far].block, edge.relation, forward
                if key not in known:
                    known[key] = _move(template, *key)
                move, moves = known[key], self._moves[forward][near]
                if far not in moves:
                    moves[far] = (move,)
                elif not any(self._covers(old, move) for old in moves[far]):
                    moves[far] = (*(old for old in moves[far] if not self._covers(move, old)), move)

    def _covers(self, wide: Move, narrow: Move) -> bool:
        """Whether one move makes another redundant, as a clique does a ring on the same index.

        Dropping the ring gives the index its symmetry back.
        """
        if self._parallel or not wide.relation or not narrow.relation or wide.axis != narrow.axis:
            return wide == narrow
        if wide.step is None:
            return True  # Its index has two values or more, so a step changes the value too.
        return wide.step == narrow.step and wide.relation.symmetry >= narrow.relation.symmetry

    def _note_relations(self) -> None:
        """Fill in the relations that the moves have, and the sets that follow from them."""
        relations = defaultdict(set)
        all_moves = [
            (near, far, move)
            for table in self._moves.values()
            for near, row in enumerate(table)
            for far, moves in row.items()
            for move in moves
        ]
        for _, _, move in all_moves:
            if move.relation:
                relations[move.relation.over].add(move.relation)
        self.relations = dict(relations)
        least = {index: min(r.symmetry for r in found) for index, found in relations.items()}
        self.chains = {index for index in least if least[index] == Symmetry.NONE}
        self.ordered = {index for index in least if least[index] < Symmetry.PERMUTATIONS}
        for near, far, move in all_moves if self.ordered else ():
            for axis, index in enumerate(self.template.node_indices(far)):
                if index in self.ordered and move.origins[axis] is None:
                    self.hubs.add(near)
                    self.open_indices.add(index)
                elif index in self.ordered and axis == move.axis and move.step is None:
                    self.open_indices.add(index)


def _outer_axes(indices: Sequence[int], outer: Mapping[int, set[int]]) -> list[list[int]]:
    """For each axis of a block, the earlier ones whose index is outer to its own."""
    return [
        [earlier for earlier in range(axis) if indices[earlier] in outer[index]]
        for axis, index in enumerate(indices)
    ]


def _move(
    template: Template, near: int, far: int, relation: Relation | None, forward: bool
) -> Move:
    axes = {index: axis for axis, index in enumerate(template.block_indices[near])}
    origins = tuple(map(axes.get, template.block_indices[far]))
    if not relation:
        return Move(origins)
    step = relation.step if forward or relation.step is None else -relation.step
    return Move(origins, relation, template.block_indices[far].index(relation.over), step)
