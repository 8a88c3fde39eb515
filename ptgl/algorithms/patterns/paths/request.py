"""What a search for disjoint paths is asked for, with what all its parts need to know.

For `paths(a, b, count=3, length=4)`, the *demand* is three paths of exactly 4 edges. The
*destination* is b with the lengths of the walks to it, which `sources` shares among all that it
tries. The *request* adds the source a, and the orbits that the two ends leave.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ptgl.algorithms.patterns.adjacency import Adjacency
from ptgl.algorithms.patterns.lazy import LazyGraph
from ptgl.algorithms.patterns.lengths import Lengths, only, up_to
from ptgl.algorithms.patterns.paths.orbits import Orbit, PinnedOrbits
from ptgl.algorithms.patterns.walks import Heading, Walks
from ptgl.model.selection import Instance

Paths = list[list[Instance]]

_REMEMBERED = 200_000
"""With the lengths of more instances, all are forgotten, so that memory stays bounded."""
_NEIGHBOURS_COUNTED = 10_000
"""An end with more orbits round it counts as having plenty."""


class Demand(NamedTuple):
    """So many paths, of exactly or at most so many edges."""

    paths: int
    length: int
    exact: bool

    @property
    def lengths(self) -> Lengths:
        return only(self.length) if self.exact else up_to(self.length)


class Destination:
    """A target, and the lengths of the walks to it. One serves all sources."""

    def __init__(self, adjacency: Adjacency, target: Instance, demand: Demand) -> None:
        self.adjacency, self.target, self._demand = adjacency, target, demand
        self._walks: dict[frozenset[int], Walks] = {}
        self._from_node: dict[int, Lengths] = {}
        self._known: dict[tuple[Instance, frozenset[int]], Lengths] = {}

    def walks(self, avoided: frozenset[int] = frozenset()) -> Walks:
        if avoided not in self._walks:
            node, (_, longest, exact) = self.target.node, self._demand
            is_single = self.adjacency.template.node_instances(node) == 1
            closed = avoided | {node} if is_single else avoided
            self._walks[avoided] = Walks(
                self.adjacency, node, Heading.AGAINST, longest, closed, exact
            )
        return self._walks[avoided]

    def lengths_from_node(self, node: int) -> Lengths:
        """The lengths of the rest of a path, once it has entered any instance of a node."""
        if node not in self._from_node:
            is_dead_end = self.adjacency.is_dead_end(node)
            self._from_node[node] = 0 if is_dead_end else self.walks().to_node(node)
        return self._from_node[node]

    def lengths(self, instance: Instance, avoided: frozenset[int] = frozenset()) -> Lengths:
        """The lengths that a path from an instance could have, if it stays off some nodes."""
        key = instance, avoided
        if key not in self._known:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
                self._walks.clear()
            self._known[key] = self.walks(avoided).between(self.target, instance)
        return self._known[key]


class Request:
    """Paths of two edges or more between two instances. Single edges have been counted before."""

    def __init__(self, source: Instance, destination: Destination, demand: Demand) -> None:
        self.adjacency, self.source, self.target = destination.adjacency, source, destination.target
        self.paths, self.longest, self.exact = demand
        self.lengths = demand.lengths & ~up_to(1)
        self.most_inner = self.paths * (self.longest - 1)
        self.to_target, self.from_node = destination.lengths, destination.lengths_from_node
        self.orbits = PinnedOrbits(self.adjacency, (source, self.target))

    def new_graph(self, taken: Iterable[Instance] = ()) -> LazyGraph:
        """A graph in which the ends are taken, and perhaps some more instances."""
        graph = LazyGraph(self.adjacency, self.most_inner + 2, sliding=False)
        for instance in dict.fromkeys((self.source, self.target, *taken)):
            graph.take(instance)
        return graph

    def scarce_neighbours(
        self, end: Instance, is_usable: Callable[[Orbit], object]
    ) -> set[Orbit] | None:
        """An end's neighbours that a path could use, or None if they are too many to count."""
        found: set[Orbit] = set()
        instances = 0
        for tried, orbit in enumerate(self.orbits.around(end, forward=end == self.source)):
            if instances > self.most_inner or tried > _NEIGHBOURS_COUNTED:
                return None
            if orbit in found or orbit in (self.source, self.target):
                continue
            if not self.adjacency.is_dead_end(orbit.node) and is_usable(orbit):
                found.add(orbit)
                instances += self.orbits.size(orbit)
        return found
