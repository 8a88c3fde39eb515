"""The expanded graph as a search sees it: a few instances in use, and all others alike.

Values of an index that no instance in use has are interchangeable, so one of them stands for all.
Positions on a chain or ring are not, but a search with r instances left to place can only tell
apart those within r of a value in use.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise, product
from math import prod
from typing import NamedTuple

from ptgl.model.cells import outer_indices
from ptgl.model.selection import Box, Instance
from ptgl.model.template import Relation, Template

_MOST_PINS = 2


class Move(NamedTuple):
    """How an edge, taken one way, leads from a position of one block to positions of another."""

    origins: tuple[int | None, ...]
    """For each axis of the far end, the axis of the near end with its index, if there is one."""
    axis: int = -1
    """The far end's axis that the relation names."""
    step: int = 0
    """What a chain or ring adds to it; 0 stands for `other`."""
    wraps: bool = False


class LazyGraph:
    def __init__(self, template: Template) -> None:
        self.template = template
        self.taken: set[Instance] = set()
        self._taken_of: Counter[int] = Counter()
        self._used: dict[tuple[int, ...], Counter[int]] = defaultdict(Counter)
        self.chains = template.indices_with("next")
        self.ordered = self.chains | template.indices_with("cyclic")
        outer = outer_indices(template)
        self._contexts = [
            [
                [at for at in range(axis) if indices[at] in outer[index]]
                for axis, index in enumerate(indices)
            ]
            for indices in template.block_indices
        ]
        forward: list[dict[int, tuple[Move, ...]]] = [{} for _ in template.nodes]
        backward = [{} for _ in template.nodes] if template.directed else forward
        self._moves = backward, forward
        self._add_moves()
        self._fans: dict[tuple[int, tuple[Move, ...], bool], int] = {}

    def around(self, node: int, forward: bool) -> Iterable[int]:
        """The nodes that an edge leads to, or comes from."""
        return self._moves[forward][node].keys()

    def fan(self, node: int, other: int, forward: bool) -> int:
        """How many instances of one node an instance of another has as neighbours, at most."""
        moves = self._moves[forward][node][other]
        key = self.template.nodes[other].block, moves, node == other
        if key not in self._fans:
            shape = self.template.shape(other)
            steps: Counter[int] = Counter()
            for move in moves:
                steps[move.axis] += 1 if move.step or move.axis < 0 else shape[move.axis] - 1
            ways = sum(
                min(n, shape[axis] - (node == other)) for axis, n in steps.items() if axis >= 0
            )
            ways += bool(steps[-1]) and node != other
            opened = (size for size, at in zip(shape, moves[0].origins, strict=True) if at is None)
            self._fans[key] = ways * prod(opened)
        return self._fans[key]

    def degree(self, node: int, forward: bool) -> int:
        """How many neighbours an instance of a node has, at most."""
        return sum(self.fan(node, other, forward) for other in self.around(node, forward))

    def adjacent(self, tail: Instance, head: Instance) -> bool:
        moves = self._moves[True][tail.node].get(head.node, ())
        return any(self._leads(move, tail, head) for move in moves)

    def neighbours(
        self, instance: Instance, node: int, forward: bool, left: int
    ) -> Iterator[Instance]:
        """The free neighbours of one node that are worth trying, with `left` still to place."""
        seen = set()
        for move in self._moves[forward][instance.node][node]:
            fixed = [None if at is None else instance.position[at] for at in move.origins]
            avoided = None
            if move.axis >= 0:
                avoided, fixed[move.axis] = fixed[move.axis], None
            if move.step and avoided is not None:
                size, value = self.template.shape(node)[move.axis], avoided + move.step
                if not move.wraps and not 0 <= value < size:
                    continue
                avoided, fixed[move.axis] = None, value % size
            for found in self._completions(node, (), fixed, left):
                if found not in seen and (avoided is None or found.position[move.axis] != avoided):
                    seen.add(found)
                    yield found

    def anywhere(self, node: int, left: int) -> Iterator[Instance]:
        """The free instances of a node that are worth trying."""
        return self._completions(node, (), [None] * len(self.template.node_indices(node)), left)

    def representatives(self, box: Box, left: int) -> Iterator[Instance]:
        """Instances of a box, one of which is as good a start as any other in it."""
        choices: list[Sequence[int]] = []
        for index, (start, stop) in zip(
            self.template.node_indices(box.node), box.intervals, strict=True
        ):
            roomy = max(start, 2 * left)
            if index not in self.chains:
                choices.append([start])
            elif roomy < min(stop, self.template.indices[index].size - 2 * left):
                choices.append([roomy])
            else:
                choices.append(range(start, stop))
        return (Instance(box.node, position) for position in product(*choices))

    def rank(self, instance: Instance) -> tuple[int, tuple[int, ...]]:
        """An order in which a search may demand that interchangeable vertices be placed.

        It agrees with taking the least unused value, which chains and rings do not do.
        """
        return (instance.node, ()) if self.ordered else instance

    def with_room(self, node: int, others: list[int], forward: bool, needed: int) -> list[int]:
        """Of some neighbouring nodes in order, those from which on `needed` instances are free."""
        room = 0
        for at in reversed(range(len(others))):
            instances = self.template.node_instances(others[at])
            room += min(self.fan(node, others[at], forward), instances - self._taken_of[others[at]])
            if room >= needed:
                return others[: at + 1]
        return []

    def take(self, instance: Instance) -> None:
        self.taken.add(instance)
        self._taken_of[instance.node] += 1
        for axis, value in enumerate(instance.position):
            self._values_in_use(instance.node, instance.position, axis)[value] += 1

    def release(self, instance: Instance) -> None:
        self.taken.remove(instance)
        self._taken_of[instance.node] -= 1
        for axis, value in enumerate(instance.position):
            used = self._values_in_use(instance.node, instance.position, axis)
            used[value] -= 1
            if not used[value]:
                del used[value]

    def clear(self) -> None:
        self.taken.clear()
        self._taken_of.clear()
        self._used.clear()

    def _add_moves(self) -> None:
        template = self.template
        known: dict[tuple[int, int, Relation | None, int], Move] = {}
        for edge in template.edges:
            if edge.relation and not template.edge_instances(edge):
                continue
            for near, far, sign in ((edge.tail, edge.head, 1), (edge.head, edge.tail, -1)):
                key = template.nodes[near].block, template.nodes[far].block, edge.relation, sign
                if key not in known:
                    known[key] = _move(template, *key)
                moves = self._moves[sign > 0][near]
                if known[key] not in moves.setdefault(far, ()):
                    moves[far] += (known[key],)

    def _leads(self, move: Move, tail: Instance, head: Instance) -> bool:
        for axis, (origin, value) in enumerate(zip(move.origins, head.position, strict=True)):
            if origin is None:
                continue
            wanted = tail.position[origin] + (move.step if axis == move.axis else 0)
            if move.wraps:
                wanted %= self.template.shape(head.node)[axis]
            must_differ = axis == move.axis and not move.step
            if (value == wanted) == must_differ:
                return False
        return True

    def _values_in_use(self, node: int, position: tuple[int, ...], axis: int) -> Counter[int]:
        """Those of one index, under the position's values of its outer indices."""
        block = self.template.nodes[node].block
        context = map(position.__getitem__, self._contexts[block][axis])
        return self._used[self.template.block_indices[block][axis], *context]

    def _completions(
        self, node: int, prefix: tuple[int, ...], fixed: list[int | None], left: int
    ) -> Iterator[Instance]:
        for value in fixed[len(prefix) :]:
            if value is None:
                for choice in self._choices(node, prefix, left):
                    yield from self._completions(node, (*prefix, choice), fixed, left)
                return
            prefix += (value,)
        if (instance := Instance(node, prefix)) not in self.taken:
            yield instance

    def _choices(self, node: int, prefix: tuple[int, ...], left: int) -> Iterator[int]:
        index = self.template.node_indices(node)[len(prefix)]
        size, used = (
            self.template.indices[index].size,
            self._values_in_use(node, prefix, len(prefix)),
        )
        if index not in self.ordered:
            # Only pinned instances break the run of values from 0.
            fresh = next(v for v in count(max(0, len(used) - _MOST_PINS)) if v not in used)
            yield from [fresh] * (fresh < size)
            yield from list(used)
        elif not used and index not in self.chains:
            yield 0
        else:
            marks = [-1, *sorted(used), size]
            gap = next((low for low, high in pairwise(marks) if high - low > 4 * left), None)
            if gap is None:
                yield from range(size)
                return
            near = (
                v + step for step in sorted(range(-left, left + 1), key=abs) for v in marks[1:-1]
            )
            yield from dict.fromkeys([gap + 2 * left, *(value % size for value in near)])


def _move(template: Template, near: int, far: int, relation: Relation | None, sign: int) -> Move:
    axes = {index: axis for axis, index in enumerate(template.block_indices[near])}
    origins = tuple(map(axes.get, template.block_indices[far]))
    if not relation:
        return Move(origins)
    axis = template.block_indices[far].index(relation.over)
    return Move(origins, axis, sign * (relation.kind != "other"), relation.kind == "cyclic")
