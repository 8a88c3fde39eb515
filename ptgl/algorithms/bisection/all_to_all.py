"""The lower bound by an all-to-all, for a network with members at every switch.

If each member can send r to each other, with both directions of an edge sharing its weight, then a
cut weighs at least 2r for each pair of members that it parts. Where some switches only relay, as in
a fat tree, the flows of `tree_packing` can prove twice as much. But the traffic engine needs only a
few rounds for a large dragonfly, and finds the exact bisection of Frontier's.
"""

from __future__ import annotations

from fractions import Fraction

from ptgl.algorithms.bisection.switch_graph import SwitchGraph
from ptgl.algorithms.traffic.bounds import Interrupted, Stopped
from ptgl.algorithms.traffic.demands import Exchange
from ptgl.algorithms.traffic.engine import route
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.exact import INF, Rational

_MOST_WORK = 300_000_000
"""Vertices times arcs. A round takes some seconds then."""
_TOLERANCE = Fraction(3, 100)


def is_suited(graph: SwitchGraph) -> bool:
    """Whether every vertex has members, and the graph is small enough."""
    return all(graph.masses) and graph.order * sum(map(len, graph.arcs)) <= _MOST_WORK


def all_to_all_bound(graph: SwitchGraph, upper: int) -> Rational:
    """A lower bound on the bisection, in the graph's whole weights."""
    edges = list(graph.mutual_edges(upper))
    if not edges:
        return 0
    tails, heads, weights = map(list, zip(*edges, strict=True))
    both_ways = ClassGraph(
        sizes=[1] * graph.order,
        relays=[True] * graph.order,
        tails=tails + heads,
        heads=heads + tails,
        orbits=2 * list(range(len(edges))),
        counts=[1] * (2 * len(edges)),
        capacities=weights,
    )
    masses = dict(enumerate(graph.masses))
    try:
        rate = route(both_ways, [Exchange(masses, masses)], tolerance=_TOLERANCE).lower
    except (Stopped, Interrupted) as stop:
        stop.lower, stop.upper = 0, INF  # Bounds on the rate are none on the bisection.
        raise
    assert not isinstance(rate, float), "all capacities are finite"
    return graph.bound_from_pairs(2 * rate)
