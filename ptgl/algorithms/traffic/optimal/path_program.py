"""The best routing of demands with few pairs, such as a ring or a pipeline: path generation.

The program has a variable for each path, and beside the rows that `highs` has for the orbits

    for each pair    the sum of the flows on its paths  =  its demand

Each pair starts with one path of fewest edges. HiGHS finds the best mix of the paths so far, and
each pair then gains its cheapest path at that mix's prices, until the mix meets the upper bound or
no path is cheaper. Only the last mix is made exact. As in `column_generation`, the search first
tries prices near those of the best bound.

The prices come from the interior-point method. Where 256 rings of a torus are equally full, it puts
a price on all of them. The simplex method would pick one, and need a round for each.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import gcd
from typing import NamedTuple

import numpy as np

from ptgl import progress
from ptgl.algorithms.traffic.best_known import BestKnown
from ptgl.algorithms.traffic.optimal.highs import (
    CentralOptimum,
    CongestionProgram,
    central_optimum,
    exact_optimum,
)
from ptgl.algorithms.traffic.optimal.problem import ArcFlow, linear_program
from ptgl.algorithms.traffic.optimal.proof import cheapest_cost, cost_of, loads_of
from ptgl.algorithms.traffic.tables import Array, Tables
from ptgl.exact import Rational

_PRECISION = 1e-7  # Rates and costs in floats that differ by less than this share count as equal.
_SMOOTHING = 0.9  # The share of the best prices in those that are tried first.
_PRICE_LEVELS = 2**24
# Effort is counted in entries of the program, for each iteration of HiGHS. These are some seconds,
# after which the gap must halve every few rounds, and a few minutes.
_FREE_EFFORT, _MOST_EFFORT = 3_000_000, 300_000_000
_ROUNDS_TO_HALVE = 6
_MOST_ENTRIES = 5_000_000  # They take about 1 GB.
_SEARCHED_PER_ENTRY = 32  # A search passes so many arcs in the time that HiGHS takes for an entry.


class _TooHardError(Exception):
    """Floats have failed, or the work is more than is allowed."""


class _Path(NamedTuple):
    sender: int
    """Its position among the senders."""
    arcs: list[int]


def close_gap(tables: Tables, known: BestKnown, tolerance: Rational, is_limited: bool) -> None:
    """Improve finite bounds until they are within a tolerance, which may be 0.

    It gives up if floats fail, and if it `is_limited` also when the work turns out to be long.
    """
    with suppress(_TooHardError):
        _PathGenerator(tables, known, tolerance, is_limited).run()


class _PathGenerator:
    """Pairs are numbered in the order of `Tables.shortest_paths`."""

    def __init__(
        self, tables: Tables, known: BestKnown, tolerance: Rational, is_limited: bool
    ) -> None:
        self._tables, self._known, self._tolerance = tables, known, tolerance
        self._is_limited = is_limited
        amounts = list(tables.pair_amounts())
        common = gcd(*amounts)
        self._demands = [amount // common for amount in amounts]
        self._common, self._unit = common, common * tables.matrix.unit
        self._program = CongestionProgram(tables.graph.capacities)
        self._rows = [self._program.add_row(demand) for demand in self._demands]
        self._paths: dict[int, _Path] = {}
        """By their variables."""
        self._columns: set[tuple[int, frozenset[tuple[int, int]]]] = set()
        """Each path's pair and its crossings of orbits. Paths that agree in these are one."""
        self._effort = self._entries = 0
        self._gaps: list[Fraction] = []
        """For each round so far, the share of the upper bound that its mix fell short by."""

    def run(self) -> None:
        self._add_cheapest_paths([0] * len(self._known.prices))
        while True:
            mix = self._best_mix()
            falls_short = (1 - self._gaps[-1]) * (1 + self._tolerance) < 1 - _PRECISION
            if falls_short and self._add_better_paths(mix):
                continue
            prices = self._offer_exact_mix()
            self._effort += mix.effort
            if self._is_done():
                return
            # The exact prices are a corner of all the best ones, where other paths may be cheaper.
            if not self._add_cheapest_paths(self._rounded(_shares(prices))):
                return

    def _is_done(self) -> bool:
        return self._known.bounds.are_within(self._tolerance)

    def _best_mix(self) -> CentralOptimum:
        progress.report("adding paths", len(self._gaps))
        gaps = self._gaps[-1 - _ROUNDS_TO_HALVE :]
        is_slow = len(gaps) > _ROUNDS_TO_HALVE and 2 * gaps[-1] > gaps[0]
        if self._is_limited and self._effort > (_FREE_EFFORT if is_slow else _MOST_EFFORT):
            raise _TooHardError
        mix = central_optimum(self._program)
        if not mix:
            raise _TooHardError
        self._effort += mix.effort
        self._gaps.append(1 - mix.rate / self._unit / Fraction(self._known.bounds.upper))
        return mix

    def _add_better_paths(self, mix: CentralOptimum) -> bool:
        """Add paths that cost their pairs less than the mix does, and say if there are any."""
        latest = np.maximum(self._program.prices(mix.duals), 0)
        best = _shares(self._known.prices)
        capacities = _shares([c or 0 for c in self._tables.graph.capacities])
        # Each set of prices is divided by what the capacities are worth at it.
        smoothed = _SMOOTHING * best * (latest @ capacities)
        smoothed += (1 - _SMOOTHING) * latest * (best @ capacities)
        trials = (prices for prices in (smoothed, latest) if prices.any())
        return any(self._add_cheapest_paths(self._rounded(prices), mix) for prices in trials)

    def _rounded(self, prices: Array) -> list[int]:
        """Whole prices in proportion to these, small enough for `Tables.distances`."""
        levels = min(_PRICE_LEVELS, 2**60 // self._tables.order**2)
        whole: list[int] = np.rint(prices / prices.max() * levels).astype(np.int64).tolist()
        return whole

    def _add_cheapest_paths(self, prices: Sequence[int], mix: CentralOptimum | None = None) -> bool:
        """Add each pair's cheapest path, unless it would not improve a mix. Say if any was new.

        What the paths cost is offered as a bound.
        """
        before, cost = len(self._paths), 0
        at_mix = self._program.prices(mix.duals) if mix else []
        for pair, (path, crossings) in enumerate(self._cheapest_paths(prices)):
            cost += self._demands[pair] * cost_of(prices, crossings)
            row, column = self._rows[pair], (pair, frozenset(crossings.items()))
            if mix and cost_of(at_mix, crossings) >= mix.duals[row] * (1 - _PRECISION):
                continue
            if column not in self._columns:
                self._columns.add(column)
                self._paths[self._program.add_flow(crossings, [(row, 1)])] = path
                self._entries += len(path.arcs)
            if self._entries > _MOST_ENTRIES:
                raise _TooHardError
        self._known.offer_prices(prices, cost * self._unit)
        return len(self._paths) > before

    def _cheapest_paths(self, prices: Sequence[int]) -> Iterator[tuple[_Path, Counter[int]]]:
        """For each pair, of its cheapest paths one with the fewest arcs, and the orbits of that."""
        tables = self._tables
        self._effort += len(tables.senders) * len(tables.tails) // _SEARCHED_PER_ENTRY
        lengths = np.array(prices, np.int64) * tables.order + 1
        for sender, arcs in tables.shortest_paths(lengths):
            yield _Path(sender, arcs), Counter(map(tables.graph.orbits.__getitem__, arcs))

    def _offer_exact_mix(self) -> list[int]:
        """Offer the best mix in fractions, and its prices, which are returned."""
        optimum = exact_optimum(self._program)
        if not optimum:
            raise _TooHardError
        tables, (values, denominator) = self._tables, optimum.values
        amounts = [Counter[int]() for _ in tables.senders]
        for variable, (sender, arcs) in progress.paced(self._paths.items()):
            if values[variable]:
                amounts[sender].update(dict.fromkeys(arcs, values[variable] * self._common))
        flows = [
            ArcFlow(own, denominator * sender.factor)
            for own, sender in zip(amounts, tables.senders, strict=True)
        ]
        problem = linear_program(tables.graph, tables.matrix)
        self._known.offer_routing(loads_of(problem, flows))
        prices = self._program.prices(optimum.duals.numerators)
        if not self._is_done():
            self._effort += problem.variables
            self._known.offer_prices(prices, cheapest_cost(problem, prices))
        return prices


def _shares(values: Sequence[Rational]) -> Array:
    """Each value over the largest, in floats, however large the values are."""
    largest = max(values)
    return np.array([float(value / largest) for value in values])
