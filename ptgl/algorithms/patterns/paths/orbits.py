"""The instances that a query's ends cannot tell apart, named and explored one orbit at a time.

With `host[0,0]` and `host[1,0]` as the ends, every host of another rack plays the same part. That
*orbit* is written `host[ANY,ANY]`, and the other hosts of rack 0 are `host[0,ANY]`. Orbits are the
classes of the fold that pins the ends. Unlike the fold they are made on demand, so a search near
its ends never unfolds the rest of a long chain or ring.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from ptgl import progress
from ptgl.algorithms.patterns.adjacency import Adjacency
from ptgl.model.selection import Instance

ANY = -1
"""Stands for the values of an index that no end has."""

Orbit = Instance


class PinnedOrbits:
    def __init__(self, adjacency: Adjacency, ends: Iterable[Instance]) -> None:
        self.adjacency, self._template = adjacency, adjacency.template
        self._pinned: dict[tuple[int, ...], set[int]] = defaultdict(set)
        for node, position in ends:
            for axis, value in enumerate(position):
                self._pinned[adjacency.scope(node, position, axis)].add(value)

    def of(self, instance: Instance) -> Orbit:
        position: tuple[int, ...] = ()
        for value in instance.position:
            named, _ = self._values(instance.node, position)
            position += (value if value in named else ANY,)
        return Instance(instance.node, position)

    def first(self, orbit: Orbit) -> Instance:
        """One instance of an orbit."""
        position = list(orbit.position)
        for axis, value in enumerate(orbit.position):
            if value == ANY:
                named, _ = self._values(orbit.node, orbit.position[:axis])
                position[axis] = next(v for v in count() if v not in named)
        return Instance(orbit.node, tuple(position))

    def size(self, orbit: Orbit) -> int:
        size = 1
        for axis, value in enumerate(orbit.position):
            if value == ANY:
                size *= self._values(orbit.node, orbit.position[:axis])[1]
        return size

    def around(self, orbit: Orbit, forward: bool) -> Iterator[Orbit]:
        """The orbits that an edge leads to, or comes from, perhaps more than once."""
        for node, moves in self.adjacency.around(orbit.node, forward).items():
            shape = self._template.shape(node)
            for move in moves:
                size = shape[move.axis] if move.relation else 0
                values, avoided = move.far_values(orbit.position, size)
                if move.step and (origin := move.origins[move.axis]) is not None:
                    if orbit.position[origin] == ANY:
                        values[move.axis] = ANY  # A ring without an end on it is one orbit.
                    elif values[move.axis] not in range(size):
                        continue
                yield from self._completions(node, (), values, (move.axis, avoided))

    def _values(self, node: int, prefix: tuple[int, ...]) -> tuple[range | set[int], int]:
        """On the axis after a prefix: the values that stand alone, and how many ANY stands for."""
        scope = self.adjacency.scope(node, prefix, len(prefix))
        index, pinned = scope[0], self._pinned.get(scope, set())
        size = self._template.indices[index].size
        if index in self.adjacency.chains or (pinned and index in self.adjacency.ordered):
            return range(size), 0
        return pinned, size - len(pinned)

    def _completions(
        self,
        node: int,
        prefix: tuple[int, ...],
        values: list[int | None],
        avoided: tuple[int, int | None],
    ) -> Iterator[Orbit]:
        """The orbits with the given values, and any but an avoided one wherever there is None."""
        for value in values[len(prefix) :]:
            if value is None:
                axis = len(prefix)
                named, others = self._values(node, prefix)
                if (axis, ANY) == avoided:  # The near end has one of the values behind ANY.
                    others -= 1
                if others > 0:
                    yield from self._completions(node, (*prefix, ANY), values, avoided)
                for choice in named:
                    progress.step()
                    if (axis, choice) != avoided:
                        yield from self._completions(node, (*prefix, choice), values, avoided)
                return
            prefix += (value,)
        yield Instance(node, prefix)
