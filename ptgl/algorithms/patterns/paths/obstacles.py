"""Counting arguments which prove that there is no room for some disjoint paths.

A search would find that out too, but only after trying every way to fill the room. Four paths of 4
edges need 12 inner instances, so a clique of 13 is too small: two of its members are the ends.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from itertools import islice

from ptgl import progress
from ptgl.algorithms import solvers
from ptgl.algorithms.patterns.paths.corridor import Corridor
from ptgl.algorithms.patterns.paths.orbits import Orbit
from ptgl.algorithms.patterns.paths.request import Request
from ptgl.algorithms.solvers.network import Network

_COUNTING_WORK = 1_000_000
"""Arcs times edges on a path, over all the sets of nodes whose visits are counted."""


def lacks_hubs(request: Request) -> bool:
    """Whether every path would need an instance of a hub, and those are too few."""
    template, ends = request.adjacency.template, [request.source.node, request.target.node]
    free = {hub: template.node_instances(hub) - ends.count(hub) for hub in request.adjacency.hubs}
    scarce = frozenset(hub for hub in free if free[hub] < request.paths) - {request.source.node}
    if not scarce or sum(free[hub] for hub in scarce) >= request.paths:
        return False
    return not request.to_target(request.source, scarce) & request.lengths


def has_bottleneck(corridor: Corridor) -> bool:
    """Whether fewer instances than there are paths separate the ends (Menger's theorem)."""
    paths = corridor.request.paths
    # Vertex n becomes an arc from 2n to 2n + 1, whose capacity is its number of instances.
    vertices = [corridor.source, corridor.target, *corridor.inner()]
    numbers = {vertex: number for number, vertex in enumerate(vertices)}
    arcs = [(2 * n, 2 * n + 1, min(corridor.size(v), paths)) for v, n in numbers.items() if n > 1]
    all_flow = len(arcs)
    arcs.append((0, 1, paths))
    for tail in progress.paced(corridor.successors):
        heads = sorted(numbers[head] for head in corridor.successors[tail])
        arcs += ((2 * numbers[tail] + 1, 2 * head, paths) for head in heads)
    tails, heads, capacities = (list(column) for column in zip(*arcs, strict=True))
    network = Network(2 * len(vertices), tails, heads, capacities, directed=True)
    return solvers.max_flow(network, 0, 2).flows[all_flow] < paths


def lacks_instances(corridor: Corridor) -> bool:
    """Whether the paths would visit some nodes more often than those have instances."""
    request = corridor.request
    room: Counter[int] = Counter()
    for vertex in corridor.inner():
        room[vertex.node] += corridor.size(vertex)
    if request.exact and room.total() < request.most_inner:
        return True
    # Try each node alone, and all nodes but one.
    suspects = (nodes for node in room for nodes in ({node}, room.keys() - {node}))
    work = request.longest * sum(map(len, corridor.successors.values()))
    for nodes in islice(suspects, _COUNTING_WORK // max(work, len(room), 1)):
        instances = sum(room[node] for node in nodes)
        is_scarce = instances < request.most_inner
        if is_scarce and instances < request.paths * _fewest_visits(corridor, nodes):
            return True
    return False


def _fewest_visits(corridor: Corridor, nodes: Collection[int]) -> int:
    """How often a walk of a wanted length must pass through one of some nodes."""
    request = corridor.request
    fewest = request.longest
    visits: dict[Orbit, int] = {corridor.source: 0}  # By where a walk of this length ends.
    for length in range(1, request.longest + 1):
        before, visits = visits, {}
        for tail in progress.paced(before):
            for head in corridor.successors.get(tail, ()):
                count = before[tail] + (head.node in nodes and head != corridor.target)
                visits[head] = min(count, visits.get(head, count))
        if length == request.longest or not request.exact:
            fewest = min(fewest, visits.get(corridor.target, fewest))
    return fewest
