"""The bound of `tree_packing` for a graph with little symmetry, by multiplicative weights.

Each round finds every source's cheapest tree, takes those that gain about the most for their cost,
and raises the prices of the edges that they fill more than the average. The trees join the mix in
the share that leaves its fullest edges emptiest. Floats only choose the trees and their shares.
The loads and the gains are added up in whole numbers, so the bound is exact.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.special import logsumexp

from ptgl import progress
from ptgl.algorithms.bisection.switch_graph import SwitchGraph
from ptgl.exact import Rational

_ARC_VISITS = 300_000_000
"""The work limit: the arcs of all searches together. It is a few seconds."""
_FEWEST_ROUNDS, _ROUNDS = 4, 150
_BATCH_ENTRIES = 1_000_000
_MASS_BITS = 24
_MOST_LOAD = 2**62
"""With these two limits, loads fit into NumPy's integers."""
_FIRST_MULTIPLE = 2**10
"""The first trees are taken so many times that a later round can add a small share."""
_FIRST_PRICE_CHANGE = 0.7
"""The most that the logarithm of a price moves. It falls with the square root of the rounds."""
_FIRST_SHARPNESS = 30
"""How closely the smooth maximum of the fullness follows the true one. It grows every round."""
_LEAST_SHARE = 1e-9
"""No price is less than this share of the highest, so that floats keep a path's steps in order."""
_NEARLY_BEST, _HOPELESS = 0.8, 0.3
"""With these shares of the best gain for its cost a source is used, or is dropped for good."""
_STEPS = np.r_[0.98, 0.9, 0.7, 0.5 ** np.arange(1, 11)]
"""The shares of the mix that a round's trees are tried at."""


class FlowBound(NamedTuple):
    """Both are in the graph's whole weights."""

    proved: Rational
    attainable: Rational
    """No mix of trees gains more, as the prices show in floats. It only guides the search."""


class _Trees(NamedTuple):
    """Some trees together."""

    number: int
    gain: int
    """The members that they are sure to reach across a bisection."""
    loads: Any
    """For each edge, the members reached over it, in multiples of the masses' common divisor."""

    def plus(self, times: int, other: _Trees) -> _Trees:
        return _Trees(*(own + times * more for own, more in zip(self, other, strict=True)))


class _ShortestPaths(NamedTuple):
    """Each array has a row for each source."""

    ratios: Any
    """The gain of its best tree, over that tree's cost."""
    nearest: Any
    """The vertices in the order of their distance."""
    parents: Any
    served: Any
    """How many of the nearest vertices the best tree reaches."""


def flow_bounds(graph: SwitchGraph, upper: int) -> Iterator[FlowBound]:
    """A lower bound on the bisection for each round, until the work limit."""
    unit = graph.mass_unit
    edges = list(graph.mutual_edges(upper))
    if not edges or (graph.members // unit).bit_length() > _MASS_BITS:
        return
    tails, heads, weights = zip(*edges, strict=True)
    heaviest = max(weights)
    widths = np.array([max(weight / heaviest, _LEAST_SHARE) for weight in weights])
    sources = _Sources(graph, np.array(tails), np.array(heads), unit)
    prices = 1 / widths
    trees = sources.best_trees(prices)
    if not trees.loads.any():
        return
    mix = _Trees(0, 0, 0).plus(_FIRST_MULTIPLE, trees)

    for done in range(_ROUNDS):
        progress.report("routing across the cut", done, _ROUNDS)
        share = _largest_share(weights, mix.loads.tolist()) / unit
        proved = _less_pendants(graph, share * mix.gain, share * mix.number)
        yield FlowBound(proved, heaviest * Fraction(sources.best_ratio * (prices @ widths)))
        if sources.arc_visits > _ARC_VISITS:
            return
        average = (prices @ trees.loads) / (prices @ widths)
        excess = np.minimum(trees.loads / widths / average - 1, 1)
        prices = prices * np.exp(excess * _FIRST_PRICE_CHANGE / np.sqrt(1 + done))
        trees = sources.best_trees(prices)
        times = _best_multiple(mix, trees, widths, _FIRST_SHARPNESS + 2 * done)
        if int(mix.loads.max()) + times * int(trees.loads.max()) >= _MOST_LOAD:
            return
        mix = mix.plus(times, trees)


def _largest_share(weights: Sequence[int], loads: Sequence[int]) -> Fraction:
    """The factor on the loads at which the first edge is full."""
    weight, load = 1, 0
    for other_weight, other_load in zip(weights, loads, strict=True):
        if other_weight * load < weight * other_load:
            weight, load = other_weight, other_load
    return Fraction(weight, load)


def _less_pendants(graph: SwitchGraph, crossing: Fraction, rate: Fraction) -> Rational:
    """Each pendant that is moved alone costs its price, and may take `rate` off the crossing."""
    moved_most, bound = crossing / rate, crossing
    for price, size in graph.pendants_by_price.items():
        moved = min(moved_most, Fraction(size))
        bound -= moved * max(Fraction(), rate - price)
        moved_most -= moved
    return bound


def _best_multiple(mix: _Trees, trees: _Trees, widths: Any, sharpness: float) -> int:
    """How many times to add the trees, so that a smooth maximum of the fullness is least."""
    old, new = (part.loads / widths / float(part.gain) for part in (mix, trees))
    blends = (old + step * (new - old) for step in _STEPS)
    peaks = [logsumexp(blend * sharpness / old.max()) for blend in blends]
    step = _STEPS[np.argmin(peaks)]
    return max(1, int(step / (1 - step) * (mix.gain / trees.gain)))


class _Sources:
    """The vertices that are worth sending from."""

    def __init__(self, graph: SwitchGraph, tails: Any, heads: Any, unit: int) -> None:
        self._tails, self._heads, self._unit = tails, heads, unit
        self._order, self._larger_half = graph.order, graph.larger_half
        self._masses = np.array([mass // unit for mass in graph.masses], dtype=np.int64)
        self._edge_numbers = self._matrix(np.arange(len(tails)) + 1)
        # The first round tries an even spread of the vertices, and all if the work allows.
        affordable = max(1, _ARC_VISITS // _FEWEST_ROUNDS // (2 * len(tails)))
        self._vertices = np.random.default_rng(0).permutation(graph.order)[:affordable]
        self.arc_visits = 0
        self.best_ratio = 0.0
        """The most gain for its cost that a tree had at the last prices."""

    def best_trees(self, prices: Any) -> _Trees:
        """One tree from each source whose gain for its cost is nearly the best."""
        lengths = self._matrix(np.maximum(prices, prices.max() * _LEAST_SHARE))
        self.arc_visits += len(self._vertices) * lengths.nnz
        parts = -(-len(self._vertices) * self._order // _BATCH_ENTRIES)
        found = [self._search(lengths, part) for part in np.array_split(self._vertices, parts)]
        ratios, nearest, parents, served = map(np.concatenate, zip(*found, strict=True))
        self.best_ratio = ratios.max()
        chosen = (ratios >= _NEARLY_BEST * self.best_ratio) & (ratios > 0)
        self._vertices = self._vertices[ratios >= _HOPELESS * self.best_ratio]
        return self._trees(nearest[chosen], parents[chosen], served[chosen])

    def _matrix(self, values: Any) -> Any:
        ends = np.r_[self._tails, self._heads], np.r_[self._heads, self._tails]
        return csr_array((np.r_[values, values], ends), shape=(self._order, self._order))

    def _search(self, lengths: Any, sources: Any) -> _ShortestPaths:
        progress.check()
        distances, parents = dijkstra(lengths, indices=sources, return_predecessors=True)
        nearest = np.argsort(distances, axis=1).astype(np.int32)
        distances = np.take_along_axis(distances, nearest, axis=1)
        masses = self._masses[nearest] * np.isfinite(distances)
        gains = masses.cumsum(axis=1) - self._larger_half / self._unit
        costs = (masses * np.nan_to_num(distances, posinf=0)).cumsum(axis=1)
        ratios = np.divide(gains, costs, out=np.zeros_like(costs), where=costs > 0)
        return _ShortestPaths(ratios.max(axis=1), nearest, parents, ratios.argmax(axis=1) + 1)

    def _trees(self, nearest: Any, parents: Any, served: Any) -> _Trees:
        """From the far end inwards, each vertex asks its parent for all that passes through it."""
        trees = np.arange(len(nearest))
        passing = np.zeros(nearest.shape, dtype=np.int64)
        is_served = np.arange(self._order) < served[:, None]
        np.put_along_axis(passing, nearest, self._masses[nearest] * is_served, axis=1)
        reached = passing.sum(axis=1)
        for vertices in nearest.T[:0:-1]:
            passing[trees, np.maximum(parents[trees, vertices], 0)] += passing[trees, vertices]
        if (passing[trees, nearest[:, 0]] != reached).any():
            raise AssertionError("a tree does not deliver what is sent")
        tree, vertex = np.nonzero((passing > 0) & (parents >= 0))
        loads = np.zeros(len(self._tails), dtype=np.int64)
        if len(tree):
            edges = self._edge_numbers[parents[tree, vertex], vertex] - 1
            np.add.at(loads, edges, passing[tree, vertex])
        gain = int(reached.sum()) * self._unit - len(trees) * self._larger_half
        return _Trees(len(trees), gain, loads)
