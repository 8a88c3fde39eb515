"""Bounds that take no search. On a machine that is built to a plan they often meet.

A damaged Clos network is limited by the uplinks of its worst leaf, a torus by all its edges alike,
and a dragonfly by the cables between its groups. So these sets of edges are each given one price:

- the edges at a single vertex;
- all edges;
- the edges that lie in few triangles, as those between cliques do;
- the edges that are fullest under ECMP.

ECMP may waste such edges, as it does on a dragonfly's paths with two global hops. Counting each of
them as several hops ends the waste, and that routing may then meet the bound.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from ptgl import progress
from ptgl.algorithms.traffic.best_known import BestKnown
from ptgl.algorithms.traffic.bounds import Loads, finite_prices, price_bound, sum_of
from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.ecmp.loads import add_loads_by_lengths
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.exact import INF, Rational

if TYPE_CHECKING:
    from ptgl.algorithms.traffic.tables import Tables

_Cut = frozenset[int]
_PRICED_HOPS = 8  # A path takes fewer free hops than this to avoid one edge with a price.
_NEARLY_BEST = Fraction(51, 50)  # A bound of up to so many times the best one.


def by_all_edges(graph: ClassGraph, known: BestKnown, ecmp_loads: Sequence[Rational]) -> None:
    """The bound of one price on all edges, if they are all finite."""
    if None not in graph.capacities:  # At one price for all, paths of fewest hops are the cheapest.
        known.offer_prices([1] * len(graph.capacities), sum_of(ecmp_loads))


def by_pricing(tables: Tables, known: BestKnown, tolerance: Rational) -> None:
    """Try the sets of edges that take searches, until the bounds are within the tolerance."""
    graph = tables.graph
    if None in graph.capacities:
        finite = finite_prices(graph.capacities)
        known.offer_prices(finite, tables.cheapest_cost(finite))
        if known.upper == INF:  # Infinite edges can carry everything.
            _avoid(tables, finite, tables.order, known)
    for chosen in (_between_cliques, _fullest):
        if known.bounds.are_within(tolerance):
            return
        pairs = zip(chosen(graph, known), graph.capacities, strict=True)
        prices = [int(is_chosen and capacity is not None) for is_chosen, capacity in pairs]
        # Few edges are easy to avoid, and may be worth it even if their bound is not the best.
        are_few = 2 * sum(prices) < len(prices)
        promising = known.upper * _NEARLY_BEST if are_few else known.upper
        # The cheapest routing costs no more than the one that is known.
        paid = sum_of(load for load, price in zip(known.loads, prices, strict=True) if price)
        if price_bound(graph.capacities, prices, paid) < promising:
            cost = tables.cheapest_cost(prices)
            known.offer_prices(prices, cost)
            if price_bound(graph.capacities, prices, cost) < promising:
                _avoid(tables, prices, _PRICED_HOPS, known)


def by_single_vertices(graph: ClassGraph, matrix: DemandMatrix, known: BestKnown) -> None:
    """The bound from the worst vertices: all that one sends or receives crosses its own arcs."""
    sent, senders = _by_orbits(graph, graph.arcs_by_tail(), matrix.sent())
    received, receivers = _by_orbits(graph, graph.arcs_by_head(), matrix.received())
    # A demand pays at both of its ends, unless a single arc may be both its first and its last.
    arcs = zip(progress.paced(graph.tails), graph.heads, strict=True)
    direct = {senders[u] for u, v in arcs if u in senders and senders[u] == receivers.get(v)}
    costs, rates = {}, {}
    for cut in sent.keys() | received.keys():
        ends = sent.get(cut, 0), received.get(cut, 0)
        costs[cut] = max(ends) if cut in direct else sum(ends)
        capacities = [graph.capacities[orbit] for orbit in cut]
        if None not in capacities:
            rates[cut] = Fraction(sum(filter(None, capacities)), costs[cut])
    if not rates:
        return
    least, prices, cost = min(rates.values()), [0] * len(graph.capacities), 0
    for cut in (cut for cut, rate in rates.items() if rate == least):
        cost += costs[cut]
        for orbit in cut:
            prices[orbit] += 1
    known.offer_prices(prices, cost * matrix.unit)


def _between_cliques(graph: ClassGraph, _: BestKnown) -> list[bool]:
    """For each orbit, whether the ends of its arcs have few neighbours in common."""
    neighbours = [set[int]() for _ in graph.sizes]
    for tail, head in zip(progress.paced(graph.tails), graph.heads, strict=True):
        neighbours[tail].add(head)
    ends = dict(zip(graph.orbits, zip(graph.tails, graph.heads, strict=True), strict=True))
    rarity = [0.0] * len(graph.capacities)
    for orbit, (tail, head) in progress.paced(ends.items()):
        rarity[orbit] = -len(neighbours[tail] & neighbours[head])
    return _above_widest_gap(rarity)


def _fullest(graph: ClassGraph, known: BestKnown) -> list[bool]:
    """For each orbit, whether it is among the fullest in the routing that is known."""
    rate = Fraction(known.lower)
    pairs = zip(progress.paced(known.loads), graph.capacities, strict=True)
    return _above_widest_gap([_fullness(load, c, rate) if c else 0 for load, c in pairs])


def _above_widest_gap(values: Sequence[float]) -> list[bool]:
    """For each value, whether it lies above the widest gap between neighbouring ones."""
    gaps = pairwise(sorted(set(values)))
    _, threshold = max(gaps, key=lambda gap: gap[1] - gap[0], default=(0, INF))
    return [value >= threshold for value in values]


def _avoid(tables: Tables, prices: Sequence[int], hops: int, known: BestKnown) -> None:
    """Offer the routing of ECMP in which an edge with a price counts as so many hops."""
    if known.bounds.are_within(0):
        return
    loads = Loads(len(prices))
    add_loads_by_lengths(tables, [hops if price else 1 for price in prices], loads)
    known.offer_routing(loads.fractions())


def _fullness(load: Rational, capacity: Rational, rate: Fraction) -> float:
    """The share of a capacity that a load fills at a rate. It makes no slow fractions."""
    used = load.numerator * rate.numerator * capacity.denominator
    return used / (load.denominator * rate.denominator * capacity.numerator)


def _by_orbits(
    graph: ClassGraph, arcs: Sequence[Sequence[int]], totals: Mapping[int, int]
) -> tuple[dict[_Cut, int], dict[int, _Cut]]:
    """The sum over the vertices whose arcs lie in each set of orbits, and each vertex's set."""
    sums, cuts = defaultdict[_Cut, int](int), {}
    for vertex, total in progress.paced(totals.items()):
        cuts[vertex] = frozenset(map(graph.orbits.__getitem__, arcs[vertex]))
        sums[cuts[vertex]] += total
    return sums, cuts
