"""The best routing that treats alike all pairs that the fold does, judged by the real loads.

It is a linear program, which `mix_programs` states. Each pair mixes some routes, and there
is a row for each kind of edge in an orbit, not for the orbit as a whole. Most kinds never fill up,
so a row is added only once a routing has overfilled it, as a route is only once prices favour it.

Whatever the program finds is a routing whose loads are then worked out anew, so it proves a time
that can be reached. The rows with a price show where a finer fold could do better, or prove that
none can.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from importlib.util import find_spec
from math import lcm
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.jobs.load_tables import Kind, LoadTable
from ptgl.algorithms.jobs.machine import IndexCut
from ptgl.algorithms.jobs.mix_programs import ExactMix, RoundedMix
from ptgl.algorithms.jobs.routes import Route, RouteGraph
from ptgl.exact import INF, Rational, Weight, simplest

# Fractions first get one part in so many of the effort, which is about what importing HiGHS takes.
_SHARE_BEFORE_FLOATS = 6
# Floats then get so many times the effort, since their bounds may spare writing the job out.
_EFFORT_OF_FLOATS = 3
_MOST_EXACT_ROWS = 320  # Fractions take over again if the program has no more rows than this.

_Row = tuple[int, Kind]
"""An orbit, and a kind of its edges."""


class RealLoads(NamedTuple):
    """What the real job puts on each orbit, and the rate at which the first edge is full."""

    tables: Mapping[int, LoadTable]
    rate: Weight

    @classmethod
    def of(cls, graph: RouteGraph, routes: Sequence[Route]) -> RealLoads:
        tables, capacities = graph.tables(routes), graph.job.graph.capacities
        finite = ((capacities[orbit], table.peak) for orbit, table in tables.items())
        rates = (simplest(Fraction(capacity, peak)) for capacity, peak in finite if capacity)
        return cls(tables, min(rates, default=INF))


class RouteMixer:
    """It starts from ECMP, and `best` is the best routing that it has found."""

    def __init__(self, graph: RouteGraph) -> None:
        self._graph, self._capacities = graph, graph.job.graph.capacities
        self._shortest = graph.equal_cost_routes()
        self.best = self._latest = RealLoads.of(graph, self._shortest)
        self.effort = graph.size
        self._in_use: list[tuple[int, Route]] = []
        """The routes of the latest mix, each with its pair."""
        self._rows: dict[_Row, LoadTable] = {}
        """The rows so far, each with the table that it was found in."""
        self._limiting: list[_Row] = []
        """The rows that have a price."""
        self._fullness = cache(self._fullness_of)

    def improve(self, goal: Rational, effort: int) -> None:
        """Go on until the rate is the goal, no mix is better, or the effort is spent.

        Floats take over if fractions are slow, and then hand their routes and rows back.
        """
        has_floats = find_spec("highspy") is not None
        if self._mix(ExactMix, goal, effort // _SHARE_BEFORE_FLOATS if has_floats else effort):
            return
        if has_floats:
            self._mix(RoundedMix, goal, _EFFORT_OF_FLOATS * effort)
            if len(self._shortest) + len(self._rows) <= _MOST_EXACT_ROWS:
                self._mix(ExactMix, goal, self.effort + effort)

    def _mix(self, solver: type[ExactMix | RoundedMix], goal: Rational, effort: int) -> bool:
        """Add rows and solve, in turn. Returns whether that came to an end within the effort."""
        is_solved = False
        while self.best.rate < goal * (1 - solver.slack):
            overfull = self._overfull(goal)
            if is_solved and overfull.keys() <= self._rows.keys():
                break
            self._rows |= overfull
            if self.effort > effort:
                self._limiting = self._limiting or list(overfull)
                return False
            program = solver(len(self._shortest), len(self._rows), goal)
            rate, routes = self._solve(program, goal, effort)
            self._latest = RealLoads.of(self._graph, routes)
            if self._latest.rate > self.best.rate:
                self.best = self._latest
            if self.effort > effort:
                return False
            goal, is_solved = rate, True
        return True

    def cuts(self) -> set[IndexCut]:
        """Cuts that single out the edges that limit the best mix, as few as promise to matter."""
        rows = [
            (self._latest.tables.get(orbit, self._rows[orbit, kind]), kind)
            for orbit, kind in self._limiting
        ]
        for if_loads_differ in (True, False):
            cuts = {cut for table, kind in rows for cut in table.cuts_around(kind, if_loads_differ)}
            if cuts:
                return cuts
        return {(axis.index, axis.example(0)) for axis in self._graph.job.uneven.values()}

    def _overfull(self, rate: Rational) -> dict[_Row, LoadTable]:
        """The fullest kind of each orbit that the latest routing overfills at a rate."""
        return {
            (orbit, table.fullest): table
            for orbit, table in self._latest.tables.items()
            if (capacity := self._capacities[orbit]) and table.peak * rate > capacity
        }

    def _solve(
        self, program: ExactMix | RoundedMix, goal: Rational, effort: int
    ) -> tuple[Rational, list[Route]]:
        """The highest rate within the rows so far, and each pair's mix for that."""
        pairs, rows = len(self._shortest), list(self._rows)
        routes: list[tuple[int, Route]] = []
        offers = list(enumerate(self._shortest))
        offers += ((pair, own) for pair, own in self._in_use if own is not self._shortest[pair])
        while offers:
            progress.step("mixing routes")
            for pair, route in offers:
                program.add(pair, self._entries(pair, route, rows))
            routes += offers
            rate = program.solve()
            if rate >= goal * (1 - program.slack) or self.effort + program.effort > effort:
                break
            prices = program.prices()
            priced = {row: price for row, price in zip(rows, prices[pairs:], strict=True) if price}
            self._limiting = list(priced)
            paid = [price * (1 - program.slack) for price in prices[:pairs]]
            offers = [own for own in self._cheaper_routes(paid, priced) if own not in routes]
        self.effort += program.effort
        uses = [(*own, use) for own, use in zip(routes, program.uses(), strict=True) if use]
        self._in_use = [(pair, route) for pair, route, _ in uses]
        return rate, _mixes(self._shortest, uses)

    def _cheaper_routes(
        self, paid: Sequence[Rational], prices: Mapping[_Row, Rational]
    ) -> list[tuple[int, Route]]:
        """For each pair its cheapest route, if that costs less than it pays for its mix."""
        found = []
        for pair in range(len(paid)):
            costs: dict[int, Rational] = defaultdict(int)
            for row, price in prices.items():
                for leg in self._graph.legs_of[row[0]]:
                    costs[leg] += price * self._fullness(pair, leg, row)
            scale = lcm(*(cost.denominator for cost in costs.values()))
            whole = {leg: int(cost * scale) for leg, cost in costs.items()}
            route = self._graph.cheapest_route(pair, whole)
            if sum(costs[leg] * share for leg, share in route.items()) < paid[pair]:
                found.append((pair, route))
        self.effort += self._graph.size
        return found

    def _entries(self, pair: int, route: Route, rows: Sequence[_Row]) -> dict[int, Rational]:
        """How full a route makes the edges of each row at rate 1."""
        legs_of, found = self._graph.legs_of, {}
        for number, row in enumerate(rows):
            taken = (leg for leg in legs_of[row[0]] if leg in route)
            if entry := sum(route[leg] * self._fullness(pair, leg, row) for leg in taken):
                found[number] = entry
        return found

    def _fullness_of(self, pair: int, leg: int, row: _Row) -> Rational:
        """How full a pair makes the edges of a row at rate 1, if all of it takes one leg."""
        orbit, kind = row
        return Fraction(self._graph.load(pair, leg, kind), self._capacities[orbit])


def _mixes(shortest: Sequence[Route], uses: Sequence[tuple[int, Route, int]]) -> list[Route]:
    """Each pair's weighted mean of routes. One that rounding has left none takes the shortest."""
    sums: list[dict[int, Rational]] = [defaultdict(int) for _ in shortest]
    weights = [0] * len(shortest)
    for pair, route, weight in uses:
        weights[pair] += weight
        for leg, share in route.items():
            sums[pair][leg] += weight * share
    return [
        {leg: Fraction(total, weight) for leg, total in legs.items()} if weight else fallback
        for legs, weight, fallback in zip(sums, weights, shortest, strict=True)
    ]
