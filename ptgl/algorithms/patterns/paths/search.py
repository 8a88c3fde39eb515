"""Paths of bounded length that share only their ends (section 6.4 of the paper, for any graph).

Single edges between the ends are counted here, and `strategy` finds the longer paths. `sources`
asks that of one instance from each orbit near the target, nearest first, until every node that
could be a source has been seen to be one.

With two parallel edges from a to b, `paths(a, b, count=3, max_length=4)` takes both, and leaves
`strategy` one path of 2 to 4 edges to find.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice, takewhile
from random import Random

from ptgl import progress
from ptgl.algorithms import traversal
from ptgl.algorithms.patterns.adjacency import Adjacency
from ptgl.algorithms.patterns.lazy import LazyGraph
from ptgl.algorithms.patterns.lengths import only
from ptgl.algorithms.patterns.paths import obstacles, strategy
from ptgl.algorithms.patterns.paths.corridor import Corridor
from ptgl.algorithms.patterns.paths.orbits import PinnedOrbits
from ptgl.algorithms.patterns.paths.request import Demand, Destination, Paths, Request
from ptgl.algorithms.patterns.subgraphs.pattern import too_large
from ptgl.model.selection import Instance
from ptgl.model.template import Edge, Template

_RANDOM_WALKS = 4


class PathFinder:
    def __init__(self, template: Template, demand: Demand, limit: int) -> None:
        """Paths with more than `limit` instances are not looked for, which is then an error."""
        self._template, self._adjacency, self._limit = template, Adjacency(template), limit
        self._demand = demand._replace(length=min(demand.length, template.node_total))
        self._tried = demand._replace(length=min(self._demand.length, limit))
        """The demand, cut down to the lengths that are looked for."""

    def find(self, source: Instance, target: Instance) -> Paths | None:
        return self._find(source, Destination(self._adjacency, target, self._tried))

    def sources(self, target: Instance) -> list[int]:
        """The nodes with an instance that has the paths to a target; one piece of each."""
        destination = Destination(self._adjacency, target, self._tried)
        predecessors = self._count_predecessors(target)
        pending = defaultdict(set)
        for node in progress.paced(range(len(self._template.nodes)), "searching"):
            if self._could_be_source(node, destination, predecessors):
                pending[self._template.written_node(node)].add(node)
        nodes, found = set[int]().union(*pending.values()), []
        # A source for which the paths almost fit is hard, and a later one may well be easy.
        postponed: list[Instance] = []
        candidates = self._candidates(destination, nodes) if nodes else ()
        for sources, may_postpone in ((candidates, True), (postponed, False)):
            for source in sources:
                progress.step("searching")
                try:
                    if source.node in nodes and self._find(source, destination, may_postpone):
                        found.append(source.node)
                        nodes -= pending[self._template.written_node(source.node)]
                except strategy.NeedsLongSearch:
                    postponed.append(source)
                if not nodes:
                    break
        return found

    def _find(
        self, source: Instance, destination: Destination, may_postpone: bool = False
    ) -> Paths | None:
        target, demand = destination.target, self._demand
        direct = [[source, target]] * self._direct_edges(source, target)
        wanted = demand.paths - len(direct)
        if not wanted:
            return direct
        least_inner = wanted * (demand.length - 1 if demand.exact else 1)
        if demand.length == 1 or least_inner > self._template.node_total - 2:
            return None
        degree = self._adjacency.degree
        if min(degree(source.node, forward=True), degree(target.node, forward=False)) < wanted:
            return None
        request = Request(source, destination, self._tried._replace(paths=wanted))
        if least_inner + 2 <= self._limit:
            found = strategy.find_paths(request, may_postpone)
        elif strategy.is_ruled_out(request):
            found = None
        else:
            raise too_large(self._limit)
        # Lengths past the limit were not tried, so only a bottleneck at any length is a sure no.
        is_unsure = found is None and self._tried != demand
        if is_unsure and not obstacles.has_bottleneck(Corridor(request, any_length=True)):
            raise too_large(self._limit)
        return found and direct + found

    def _direct_edges(self, source: Instance, target: Instance) -> int:
        """How many of the paths can be single edges. Each parallel edge is a path."""
        template = self._template
        if self._demand.exact and self._demand.length > 1:
            return 0
        found = 0
        for edge in self._edges_between.get(frozenset((source.node, target.node)), ()):
            found += template.connects(edge, *source, *target)
            if not template.directed and not template.is_clique(edge):
                found += template.connects(edge, *target, *source)
        return min(found, self._demand.paths)

    @cached_property
    def _edges_between(self) -> dict[frozenset[int], list[Edge]]:
        found = defaultdict(list)
        for edge in progress.paced(self._template.edges):
            found[frozenset((edge.tail, edge.head))].append(edge)
        return found

    def _count_predecessors(self, target: Instance) -> int:
        """How many instances have an edge to the target, counted until they are enough."""
        orbits, seen, found = PinnedOrbits(self._adjacency, [target]), {target}, 0
        for orbit in orbits.around(target, False):
            if orbit not in seen:
                seen.add(orbit)
                found += orbits.size(orbit)
                if found >= self._demand.paths:
                    break
        return found

    def _could_be_source(self, node: int, destination: Destination, predecessors: int) -> bool:
        """Judged by the walks from the node, and by the neighbours that it and the target have."""
        walks = destination.walks().to_node(node) & self._tried.lengths & ~only(0)
        if not walks and self._tried == self._demand:
            return False
        neighbours = self._demand.paths
        if self._tried.lengths & only(1):
            # Parallel edges give several paths through one neighbour. A ring of 2 has two.
            edges = self._edges_between.get(frozenset((node, destination.target.node)), ())
            neighbours -= self._most_parallel(edges) - 1
        return min(self._adjacency.degree(node, True), predecessors) >= neighbours

    def _most_parallel(self, edges: Iterable[Edge]) -> int:
        """How many edges, of some between two nodes, could join the same two instances."""
        along: Counter[int] = Counter()
        plain = 0
        for edge in edges:
            size = self._template.indices[edge.relation.over].size if edge.relation else 1
            if edge.relation and size > 1:
                along[edge.relation.over] += 2 if edge.relation.wraps and size == 2 else 1
            else:
                plain += 1
        return max(1, plain, *along.values())

    def _candidates(self, destination: Destination, nodes: set[int]) -> Iterator[Instance]:
        """Instances that stand for all possible sources among some nodes, which may get fewer."""
        adjacency, target, (paths, longest, _) = self._adjacency, destination.target, self._tried
        if adjacency.relations and self._tried.lengths & only(1):
            adjacency = Adjacency(self._template, parallel=True)  # A second edge is a second path.
        if adjacency.open_indices or self._tried != self._demand:
            most = min(paths * longest, self._limit) + 1
            graph = LazyGraph(adjacency, most + 1, sliding=False)
            graph.take(target)
            for node in sorted(nodes):
                yield from takewhile(lambda at: at.node in nodes, graph.anywhere(node, most))
            return
        orbits = PinnedOrbits(adjacency, [target])
        if adjacency.ordered:  # In many dimensions, the layers take long to get far enough.
            yield from _ends_of_random_walks(orbits, target, longest)
        layers = traversal.layers([target], lambda orbit: orbits.around(orbit, False))
        for layer in islice(layers, 1, longest + 1):
            yield from map(orbits.first, layer)


def _ends_of_random_walks(
    orbits: PinnedOrbits, target: Instance, length: int
) -> Iterator[Instance]:
    """A few instances that have a walk of some length to the target."""
    random = Random(0)
    for _ in range(_RANDOM_WALKS):
        here = target
        for _ in range(length):
            progress.step()
            here = random.choice(list(orbits.around(here, False)) or [here])
        if here != target:
            yield orbits.first(here)
