"""The linear program with a variable for each commodity and arc, for HiGHS.

Beside the rows that `highs` has for the orbits, it has

    for each commodity and vertex    flow in - flow out  =  share * demand
"""

from __future__ import annotations

from math import lcm

from ptgl import progress
from ptgl.algorithms.traffic.optimal.highs import CongestionProgram, exact_optimum
from ptgl.algorithms.traffic.optimal.problem import ArcFlow, Commodity, Problem, Solution

_MOST_MARKED = 2_000  # With more orbits, the rows for the marks would take most of the time.


def solve(problem: Problem) -> Solution | None:
    """None if floats cannot find the optimum. The rate must be finite and more than 0."""
    finite_orbits = problem.couplings - len(problem.commodities)
    program = CongestionProgram(problem.capacities, with_marks=finite_orbits <= _MOST_MARKED)
    per_share = lcm(*(commodity.share.denominator for commodity in problem.commodities))
    shares = [int(commodity.share * per_share) for commodity in problem.commodities]
    variables = [
        _add_commodity(program, commodity, share)
        for commodity, share in zip(problem.commodities, shares, strict=True)
    ]
    optimum = exact_optimum(program)
    if not optimum:
        return None
    values, denominator = optimum.values
    flows = []
    for of_arcs, share in zip(variables, shares, strict=True):
        amounts = {arc: values[variable] for arc, variable in of_arcs.items() if values[variable]}
        flows.append(ArcFlow(amounts, share * denominator))
    return Solution(flows, program.prices(optimum.duals.numerators))


def _add_commodity(program: CongestionProgram, commodity: Commodity, share: int) -> dict[int, int]:
    """Add its rows and variables, and return the variable of each arc that it may take."""
    progress.check()
    graph, source, demands, _ = commodity
    others = (vertex for vertex in range(graph.order) if vertex != source)
    rows = {vertex: program.add_row(demands.get(vertex, 0) * share) for vertex in others}
    variables = {}
    for tail, leaving in enumerate(graph.leaving):
        if tail != source and not graph.relays[tail]:
            continue
        taken_from = [] if tail == source else [(rows[tail], -1)]
        for head, orbit, arc in leaving:
            if head != source:
                variables[arc] = program.add_flow({orbit: 1}, [(rows[head], 1), *taken_from])
    return variables
