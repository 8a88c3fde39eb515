"""The proof of an exact rate: a routing and prices whose `bounds` are equal.

Nothing here trusts a solver. Flows are checked vertex by vertex, and cheapest paths are searched
anew, all in whole numbers.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from ptgl import progress
from ptgl.algorithms.traffic.bounds import Loads, Routed, highest_rate, multiples, price_bound
from ptgl.algorithms.traffic.optimal.problem import (
    ArcFlow,
    Commodity,
    Problem,
    Solution,
    by_orbit,
    cheapest_tree,
)
from ptgl.exact import Rational

_Price = TypeVar("_Price", int, float)


def prove(problem: Problem, solution: Solution) -> Routed:
    """The rate that a solution's routing reaches and its prices allow. They must be the same."""
    cost = cheapest_cost(problem, solution.prices)
    loads = loads_of(problem, solution.flows)
    rate = highest_rate(problem.capacities, loads)
    if not cost or rate != price_bound(problem.capacities, solution.prices, cost):
        raise AssertionError("the prices do not prove that the routing is the best")
    return Routed(rate, rate, loads, multiples(solution.prices, 1 / cost), is_evenest=False)


def cheapest_cost(problem: Problem, prices: Sequence[int]) -> Fraction:
    """What all demands pay on their cheapest paths at rate 1."""
    cost = Fraction()
    for done, commodity in enumerate(problem.commodities):
        progress.report("checking the proof", done, len(problem.commodities))
        cheapest = by_orbit(commodity.graph, cheapest_tree(commodity, prices))
        cost += commodity.share * cost_of(prices, cheapest)
    return cost


def loads_of(problem: Problem, flows: Iterable[ArcFlow]) -> list[Rational]:
    """What a routing puts on each orbit at rate 1, once it is seen to deliver everything."""
    loads = Loads(len(problem.capacities))
    for commodity, flow in zip(problem.commodities, flows, strict=True):
        progress.check()
        if not _delivers(commodity, flow):
            raise AssertionError("the routing does not deliver what is sent")
        loads.add(by_orbit(commodity.graph, flow.amounts), commodity.share / flow.scale)
    return loads.fractions()


def cost_of(prices: Sequence[_Price], loads: Mapping[int, int]) -> _Price:
    return sum(prices[orbit] * load for orbit, load in loads.items())


def _delivers(commodity: Commodity, flow: ArcFlow) -> bool:
    graph, source = commodity.graph, commodity.source
    owed = [0] * graph.order
    for vertex, demand in commodity.demands.items():
        owed[vertex] = demand * flow.scale
    for arc, amount in flow.amounts.items():
        tail = graph.tails[arc]
        if amount < 0 or not (graph.relays[tail] or tail == source):
            return False
        owed[tail] += amount
        owed[graph.heads[arc]] -= amount
    owed[source] = 0
    return flow.scale > 0 and not any(owed)
