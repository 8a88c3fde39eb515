"""Maximum flow with OR-Tools, exact for capacities of any size.

OR-Tools takes 64-bit numbers, so each round solves the top bits of what is left of the
capacities. A round leaves less than one unit of its scale on each arc of some cut, so the next
round starts about 60 - log2(arcs) bits lower.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from ptgl.algorithms.solvers.network import Network, Residual

_BITS = 60


def max_flow(network: Network, source: int, sink: int) -> Residual:
    edges = len(network.tails)
    tails = np.array([*network.tails, *network.heads], dtype=np.int32)
    heads = np.roll(tails, edges)
    capacities = np.array(network.capacities, dtype=object)
    spare = np.concatenate([capacities, capacities * (not network.directed)])
    spare[tails == heads] = 0
    left = min(spare[tails == source].sum(), spare[heads == sink].sum())
    flows = np.zeros(edges, dtype=object)
    while True:
        shift = max(0, int(left).bit_length() - _BITS)
        scaled = (np.minimum(spare, left + 1) >> shift).astype(np.int64)
        pushed, side = _solve(network.order, tails, heads, scaled, source, sink)
        moved = (pushed[:edges] - pushed[edges:]).astype(object) << shift
        flows += moved
        if shift == 0:
            return Residual(flows.tolist(), set(np.flatnonzero(side).tolist()))
        spare[:edges] -= moved
        spare[edges:] += moved
        value = moved[tails[:edges] == source].sum() - moved[heads[:edges] == source].sum()
        left = min(left - value, spare[side[tails] & ~side[heads]].sum())


def _solve(
    order: int, tails: Any, heads: Any, capacities: Any, source: int, sink: int
) -> tuple[Any, Any]:
    """The flow on each arc, and for each vertex whether it is on the source's side."""
    solver, used = SimpleMaxFlow(), np.flatnonzero(capacities)
    arcs = solver.add_arcs_with_capacity(tails[used], heads[used], capacities[used])
    # One wide arc into the source keeps every sum inside 64 bits, and is never full.
    solver.add_arc_with_capacity(order, source, 2 ** (_BITS + 1))
    status = solver.solve(order, sink)
    assert status == solver.OPTIMAL, status
    flows, side = np.zeros(len(tails), dtype=np.int64), np.zeros(order + 1, dtype=bool)
    flows[used] = solver.flows(arcs)
    side[solver.get_source_side_min_cut()] = True
    return flows, side[:order]
