"""The lower bound by flows that must cross every bisection.

Let any node, member or not, send one unit to each of m members. At most ⌈n/2⌉ are on its own side,
so m - ⌈n/2⌉ units cross: that is the *gain* of this tree of paths. If a mix of such trees fits
into the weights, with both directions of an edge sharing one, then their gains together are a lower
bound. In a fat tree each core switch sends straight down to all hosts, until the hosts' own cables
are full, and the bound is half of those. In a directed graph the members send back as well, since
either way may be the one that leaves the set. Flows from every node at a rate of its own are
Sensen's idea (*Lower Bounds and Exact Algorithms for the Graph Partitioning Problem Using
Multicommodity Flows*).

The best mix is found as in `traffic.optimal.column_generation`: the simplex method mixes the trees
so far and prices the orbits of edges, and each source then offers its cheapest tree to its nearest
members. Every mix on the way fits, so the work can end at any point.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.bisection.halves import Halves
from ptgl.algorithms.solvers.network import whole_multiples
from ptgl.algorithms.traffic.optimal.problem import ArcGraph, Commodity, cheapest_tree
from ptgl.algorithms.traffic.optimal.simplex import Tableau
from ptgl.algorithms.traffic.symmetry.orbits import Orbits, rings_with_cliques
from ptgl.algorithms.traffic.symmetry.pinning import Pinning
from ptgl.algorithms.traversal import distances
from ptgl.exact import INF, Weight
from ptgl.model.selection import everything

_EFFORT = 5_000_000
"""The work limit, in arcs searched and entries of the tableau. It is a few seconds."""


class _Tree(NamedTuple):
    gain: int
    """Times the number of members, which keeps it whole."""
    loads: Counter[int]
    cost: int


def packing_bounds(halves: Halves) -> Iterator[Weight]:
    """Rising lower bounds, until the best mix or the work limit."""
    template = halves.template
    nodes = tuple(everything(template, node) for node in range(len(template.node_blocks)))
    pinning = Pinning(template, nodes, halves.boxes, unfolded=rings_with_cliques(template))
    round_effort = len(pinning.fold.tails) * len(pinning.pinned)
    if round_effort > _EFFORT:
        return
    orbits = Orbits(pinning, reversible=True)
    sources = _PinnedSources(halves, pinning, orbits)
    finite = {orbit: c for orbit, c in enumerate(orbits.capacities()) if c is not None}
    row_of = {orbit: row for row, orbit in enumerate(finite)}
    limits, factor = whole_multiples(list(finite.values()))
    # An undirected edge is in its orbit once for each direction, and here has one weight.
    scale = factor * halves.count * (1 if template.directed else 2)

    tableau, effort = Tableau(limits), 0
    while (effort := effort + round_effort) + tableau.effort <= _EFFORT:
        progress.step("routing across the cut")
        row_prices = tableau.prices()
        prices = [row_prices[row_of[o]] if o in row_of else 0 for o in range(len(orbits.edges))]
        # The prices are the duals times some factor, by which the limits exceed the objective.
        worth = sum(map(int.__mul__, row_prices, limits))
        trees = filter(None, (sources.best_tree(source, prices) for source in pinning.pinned))
        better = [t for t in trees if not t.cost or t.gain * worth > t.cost * tableau.objective]
        if not better:
            return
        for tree in better:
            loads = {row_of[orbit]: load for orbit, load in tree.loads.items() if orbit in row_of}
            if not loads:  # It takes infinite edges alone, so any amount of it fits.
                yield INF
                return
            tableau.add(loads, tree.gain)
            tableau.maximise()  # Tree by tree, so that the work limit can end a long round.
            if tableau.effort > _EFFORT:
                break
        yield tableau.objective / scale
        tableau.drop_unused()


class _PinnedSources:
    """The pinned instances, each of which stands for all of its class."""

    def __init__(self, halves: Halves, pinning: Pinning, orbits: Orbits) -> None:
        self._count = halves.count
        self._members = {c: pinning.sizes[c] for c in pinning.fold.classes(halves.boxes)}
        self._members_are_alike = len(pinning.base.classes(halves.boxes)) == 1
        graph = orbits.graph()
        self._graphs = [
            ArcGraph(way.relays, zip(way.tails, way.heads, way.orbits, strict=True))
            for way in ([graph, graph.reversed()] if halves.template.directed else [graph])
        ]

    def best_tree(self, source: int, prices: Sequence[int]) -> _Tree | None:
        """The tree with the most gain for its cost, if any has a gain."""
        reached = set(self._members)
        for graph in self._graphs:
            reached &= distances([source], graph.successors.__getitem__).keys()
        paths: dict[int, list[int]] = {member: [] for member in sorted(reached)}
        for graph in self._graphs:
            for member, orbits in _cheapest_paths(graph, source, paths, prices):
                paths[member] += orbits

        costs = {member: sum(prices[orbit] for orbit in path) for member, path in paths.items()}
        best, loads, served, cost = None, Counter[int](), 0, 0
        for member in sorted(paths, key=costs.__getitem__):
            size = self._members[member]
            served, cost = served + size, cost + size * costs[member]
            for orbit in paths[member]:
                loads[orbit] += size
            gain = self._gain(source, served)
            if gain > 0 and (not best or gain * best.cost >= best.gain * cost):
                best = _Tree(gain, loads.copy(), cost)
        return best

    def _gain(self, source: int, served: int) -> int:
        count = self._count
        if served == count and self._members_are_alike and source in self._members:
            # All members send, so each pair with a member on either side crosses twice.
            return 2 * (count // 2) * ((count + 1) // 2)
        return count * (served - (count + 1) // 2)


def _cheapest_paths(
    graph: ArcGraph, source: int, targets: Mapping[int, object], prices: Sequence[int]
) -> Iterator[tuple[int, list[int]]]:
    """Each target with the orbits on a cheapest path to it, and of those a shortest."""
    lengths = [price * graph.order + 1 for price in prices]
    commodity = Commodity(graph, source, dict.fromkeys(targets, 1), Fraction(1))
    arrival = {graph.heads[arc]: arc for arc in cheapest_tree(commodity, lengths)}
    for target in list(targets):
        orbits, here = [], target
        while here != source:
            orbits.append(graph.orbits[arrival[here]])
            here = graph.tails[arrival[here]]
        yield target, orbits
