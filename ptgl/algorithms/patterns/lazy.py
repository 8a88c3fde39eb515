"""The expanded graph as a search sees it: a few instances in use, and all others alike.

A search *takes* instances one by one and releases them in the opposite order. Where a move leaves
an index open, only a few of its values are worth trying:

- Values that no taken instance has are interchangeable, so the least stands for all. With `a[0]`
  and `a[1]` taken, a hub's neighbours among a million `b[i]` are `b[2]`, `b[0]` and `b[1]`.
- A ring can be turned, so its first value is 0.
- On a *long* chain or ring, a search with r instances left to place can only tell apart the
  values within r of a used one. One value far from all of those stands for the rest.
- A short chain *slides*: its first value is called 0 wherever it lies, and others may then be
  negative. The graph keeps the offsets at which all used values still fit on the chain. Taking 0,
  -1 and 1 on a chain of 4 leaves the offsets 1 and 2. So a triangle is looked for once in a mesh,
  not once at every position.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise, product

from ptgl import progress
from ptgl.algorithms.patterns.adjacency import Adjacency
from ptgl.model.selection import Box, Instance

_MOST_PINS = 2
"""A query's ends are the only instances whose values the graph does not choose itself."""
_LONG = 4
"""An index is long if it has over so many values for each instance to place. There is then a gap
that the search can fill from its middle without coming near the values on either side."""


class LazyGraph:
    def __init__(
        self, adjacency: Adjacency, most: int, sliding: bool, connected: bool = True
    ) -> None:
        """For a search that takes `most` instances, each next to an earlier one if `connected`."""
        self.adjacency, self.template, self._most = adjacency, adjacency.template, most
        self.taken: set[Instance] = set()
        self._taken_of: Counter[int] = Counter()
        self._used: dict[tuple[int, ...], Counter[int]] = defaultdict(Counter)
        self._long = {index for index in adjacency.ordered if self._size(index) > _LONG * most}
        self.skips_values = bool(self._long & adjacency.open_indices if connected else self._long)
        self._offsets: dict[int, list[range]] = {
            index: [range(self._size(index))]
            for index in (adjacency.chains - self._long if sliding else ())
            if not self._wraps(index)
        }
        """For each sliding chain, the possible offsets at the start and after each `take`."""

    def neighbours(
        self, instance: Instance, node: int, forward: bool, left: int
    ) -> Iterator[Instance]:
        """The free neighbours of one node that are worth trying, with `left` still to place."""
        seen = set()
        indices = self.template.node_indices(node)
        for move in self.adjacency.around(instance.node, forward)[node]:
            size = self._size(indices[move.axis]) if move.relation else 0
            values, avoided = move.far_values(instance.position, size)
            if move.step and values[move.axis] not in self._span(indices[move.axis]):
                continue
            for found in self._completions(node, (), values, left):
                if found not in seen and (avoided is None or found.position[move.axis] != avoided):
                    seen.add(found)
                    yield found

    def anywhere(self, node: int, left: int) -> Iterator[Instance]:
        """The free instances of a node that are worth trying."""
        return self._completions(node, (), [None] * len(self.template.node_indices(node)), left)

    def roots_in(self, box: Box) -> Iterator[Instance]:
        """First instances to take, one of which is as good as any other in a box."""
        self.clear()
        pairs = zip(self.template.node_indices(box.node), box.intervals, strict=True)
        choices = [self._root_values(index, range(*interval)) for index, interval in pairs]
        return (Instance(box.node, position) for position in product(*choices))

    def at_true_position(self, instance: Instance) -> Instance:
        """A taken instance at its true position, with every sliding chain at its least offset."""
        pairs = zip(self.template.node_indices(instance.node), instance.position, strict=True)
        position = (v + self._offsets[i][-1].start if i in self._offsets else v for i, v in pairs)
        return Instance(instance.node, tuple(position))

    def rank(self, instance: Instance) -> tuple[int, ...]:
        """An order in which a search may demand that interchangeable vertices be placed.

        Of all solutions that symmetries make of one, the search must keep the least in this order.
        Taking 0 or the least unused value does so, and skipping along a long index does not.
        """
        if self.skips_values:
            return (instance.node,)
        return instance.node, *map(abs, instance.position)

    def with_room(self, node: int, others: list[int], forward: bool, needed: int) -> list[int]:
        """Some neighbouring nodes, less the last ones, from which on too few instances are free."""
        room = 0
        for at in reversed(range(len(others))):
            room += min(self.adjacency.fan_out(node, others[at], forward), self._free(others[at]))
            if room >= needed:
                return others[: at + 1]
        return []

    def full_hubs(self) -> frozenset[int]:
        """The hubs that have no free instance, so that no further shortcut leads through them."""
        return frozenset(hub for hub in self.adjacency.hubs if not self._free(hub))

    def take(self, instance: Instance) -> None:
        self.taken.add(instance)
        self._taken_of[instance.node] += 1
        for axis, value in enumerate(instance.position):
            scope = self.adjacency.scope(instance.node, instance.position, axis)
            self._used[scope][value] += 1
            if offsets := self._offsets.get(scope[0]):
                low, high = -value, self._size(scope[0]) - value
                offsets.append(range(max(offsets[-1].start, low), min(offsets[-1].stop, high)))

    def release(self, instance: Instance) -> None:
        self.taken.remove(instance)
        self._taken_of[instance.node] -= 1
        for axis, value in enumerate(instance.position):
            scope = self.adjacency.scope(instance.node, instance.position, axis)
            used = self._used[scope]
            used[value] -= 1
            if not used[value]:
                del used[value]
            if offsets := self._offsets.get(scope[0]):
                offsets.pop()

    def clear(self) -> None:
        self.taken.clear()
        self._taken_of.clear()
        self._used.clear()
        self._offsets = {index: [range(self._size(index))] for index in self._offsets}

    def _root_values(self, index: int, allowed: range) -> Sequence[int]:
        """The values that are worth trying for a root, which may have any of those allowed."""
        if index in self._offsets:
            self._offsets[index] = [allowed]
            return [0]
        if index not in self.adjacency.chains:
            return allowed[:1]
        # An occurrence can be squeezed together and moved towards the middle of a long chain. If
        # ring edges let it lie across the chain's ends, it must be moved well clear of them.
        size = self._size(index)
        central = min(max(allowed[0], size // 2), allowed[-1])
        is_clear = self._most <= central < size - self._most
        if index in self._long and (is_clear or not self._wraps(index)):
            return [central]
        return allowed

    def _wraps(self, index: int) -> bool:
        return any(relation.wraps for relation in self.adjacency.relations[index])

    def _size(self, index: int) -> int:
        return self.template.indices[index].size

    def _free(self, node: int) -> int:
        return self.template.node_instances(node) - self._taken_of[node]

    def _span(self, index: int) -> range:
        """The values of an index that can still be used."""
        if index not in self._offsets:
            return range(self._size(index))
        offsets = self._offsets[index][-1]
        return range(-offsets[-1], self._size(index) - offsets[0])

    def _completions(
        self, node: int, prefix: tuple[int, ...], values: list[int | None], left: int
    ) -> Iterator[Instance]:
        """The free instances that have the given values, and a choice wherever there is None."""
        for value in values[len(prefix) :]:
            if value is None:
                for choice in self._choices(node, prefix, left):
                    progress.step()
                    yield from self._completions(node, (*prefix, choice), values, left)
                return
            prefix += (value,)
        if (instance := Instance(node, prefix)) not in self.taken:
            yield instance

    def _choices(self, node: int, prefix: tuple[int, ...], left: int) -> Iterator[int]:
        """The values that are worth trying on the axis after a prefix."""
        scope = self.adjacency.scope(node, prefix, len(prefix))
        index, used = scope[0], self._used[scope]
        size = self._size(index)
        if index not in self.adjacency.ordered:
            # Only pinned instances break the run of values from 0.
            fresh = next(v for v in count(max(0, len(used) - _MOST_PINS)) if v not in used)
            yield from [fresh, *used] if fresh < size else list(used)
        elif len(self._offsets.get(index, ())) == 1 or not (used or index in self.adjacency.chains):
            yield 0  # The first value on a sliding chain, or on a ring.
        elif index not in self._long:
            yield from self._span(index)
        else:
            yield from _far_and_near(sorted(used), size, left)


def _far_and_near(used: list[int], size: int, left: int) -> Iterator[int]:
    """On a long index: one value far from the used ones, and then all within reach of those."""
    gaps = pairwise([-1, *used, size])
    gap = next((low for low, high in gaps if high - low > _LONG * left), None)
    if gap is None:
        yield from range(size)
        return
    yield gap + _LONG * left // 2
    seen: set[int] = set()
    for distance in range(left + 1):
        near = {(value + way * distance) % size for value in used for way in (-1, 1)}
        yield from sorted(near - seen)
        seen |= near
