"""The exact rate: shrink the program, solve it with what suits its size, and prove the answer."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib.util import find_spec

from ptgl import extras, progress
from ptgl.algorithms.traffic.bounds import (
    Bounds,
    Capacities,
    Loads,
    Routed,
    finite_prices,
    highest_rate,
    price_bound,
)
from ptgl.algorithms.traffic.optimal import column_generation
from ptgl.algorithms.traffic.optimal.colour_refinement.plain import TooLargeError
from ptgl.algorithms.traffic.optimal.colour_refinement.quotient import Quotient
from ptgl.algorithms.traffic.optimal.problem import Problem, Solution, by_orbit, cheapest_tree
from ptgl.algorithms.traffic.optimal.proof import cost_of, loads_of, prove
from ptgl.exact import INF

FEW_COUPLINGS = 24  # Then the exact solver needs few rounds, however large the graph is.
# What the exact solver may spend: about as long as importing HiGHS takes, or else some seconds.
_EFFORT_BESIDE_HIGHS = 500_000
_EFFORT_ALONE = 25_000_000
_EFFORT_TO_BALANCE = 500_000  # The rate is known by then, so this costs only evenness.


def is_easy(senders: int, capacities: Capacities) -> bool:
    """Whether `solve_by_trees` is quick."""
    return senders + len(capacities) - capacities.count(None) <= FEW_COUPLINGS


def solve_if_small(problem: Problem, bounds: Bounds, most_variables: int) -> Routed | None:
    """The exact rate, or None if too many variables are left once the symmetry is taken out."""
    if problem.couplings <= FEW_COUPLINGS:
        return solve_by_trees(problem, bounds)
    try:
        quotient = Quotient(problem, most_variables)
    except TooLargeError:
        return None
    smaller = quotient.problem
    if _try_fewest_finite_edges(smaller, bounds).lower == INF:
        return _try_fewest_finite_edges(problem, bounds)
    solution = _solve(smaller, bounds)
    proved = prove(problem, quotient.lift(solution))
    return replace(proved, even_out=partial(_even_out, problem, quotient, solution, proved))


def solve_by_trees(problem: Problem, bounds: Bounds) -> Routed:
    """The exact rate of a program of any size: this needs no variable for each arc."""
    if (first := _try_fewest_finite_edges(problem, bounds)).lower == INF:
        return first
    solution = column_generation.solve(problem, bounds)
    assert solution
    proved = prove(problem, solution)
    return replace(proved, even_out=partial(_even_out, problem, None, solution, proved))


def _try_fewest_finite_edges(problem: Problem, bounds: Bounds) -> Routed:
    """Bounds from one search for each commodity, with a price of 1 on every finite orbit."""
    prices = finite_prices(problem.capacities)
    sums, cost = Loads(len(prices)), Fraction()
    for done, commodity in enumerate(problem.commodities):
        progress.report("finding first bounds", done, len(problem.commodities))
        tree = by_orbit(commodity.graph, cheapest_tree(commodity, prices))
        sums.add(tree, commodity.share)
        cost += commodity.share * cost_of(prices, tree)
    loads = sums.fractions()
    lower = highest_rate(problem.capacities, loads)
    upper = price_bound(problem.capacities, prices, cost)
    bounds.tighten(lower, upper)
    return Routed(lower, upper, loads, is_evenest=True)


def _solve(problem: Problem, bounds: Bounds) -> Solution:
    """In fractions if that is quick, and otherwise with HiGHS."""
    effort = _EFFORT_BESIDE_HIGHS if find_spec("highspy") else _EFFORT_ALONE
    # A large graph with few couplings is easy for trees, and hard for a variable on each arc.
    has_few = problem.couplings <= FEW_COUPLINGS
    solution = column_generation.solve(problem, bounds, INF if has_few else effort)
    if not solution:
        extras.require("highspy", "fast", "the best routing of a network this irregular")
        from ptgl.algorithms.traffic.optimal import arc_program

        # Floats fail on weights that are many powers of ten apart. Fractions are only slower.
        solution = arc_program.solve(problem) or column_generation.solve(problem, bounds)
    assert solution
    return solution


def _even_out(
    problem: Problem, quotient: Quotient | None, solution: Solution, proved: Routed
) -> Routed:
    """A routing with the proved rate that is as even as the effort allows. It is checked too."""
    smaller = quotient.problem if quotient else problem
    evened, is_evenest = column_generation.balance(smaller, solution, _EFFORT_TO_BALANCE)
    if loads_of(smaller, evened.flows) == loads_of(smaller, solution.flows):
        return replace(proved, is_evenest=is_evenest)
    loads = loads_of(problem, (quotient.lift(evened) if quotient else evened).flows)
    if highest_rate(problem.capacities, loads) != proved.lower:
        raise AssertionError("evening the routing out has changed its rate")
    return replace(proved, loads=loads, is_evenest=is_evenest)
