"""Maximum flow with OR-Tools, exact for capacities of any size.

OR-Tools takes 64-bit numbers, so each round solves the top bits of what is left of the
capacities. In decimal, with a solver of two digits and a path of capacities 1234 and 5678: the
first round solves 12 and 56, and sends 1200. The second solves the 34 that is left.

A round leaves less than one unit of its scale on each arc of some cut, so the next round starts
about 60 - log2(arcs) bits lower. Most networks need one round.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from ptgl import progress
from ptgl.algorithms.solvers import stoppable
from ptgl.algorithms.solvers.network import Network, Residual
from ptgl.model.columns import as_array, as_column

_BITS = 60
WORTH_FORKING = 50_000
"""Fewer arcs are solved so soon that stopping can wait."""


def max_flow(network: Network, source: int, sink: int) -> Residual:
    # Arc `e` runs along edge `e`, and arc `edges + e` against it.
    edges = len(network.tails)
    ends = as_array(network.tails), as_array(network.heads)
    tails, heads = (np.concatenate(pair, dtype=np.int32) for pair in (ends, ends[::-1]))
    capacities = as_array(network.capacities)
    if capacities is None or int(capacities.max(initial=0)) * edges >= 2**_BITS:
        capacities = np.array(network.capacities, dtype=object)  # Python's integers, in NumPy.
    else:
        capacities = capacities.astype(np.int64, copy=False)
    against = np.zeros_like(capacities) if network.directed else capacities
    residual = np.concatenate([capacities, against])
    residual[(tails == heads) | (heads == source) | (tails == sink)] = 0  # These never help.

    most = int(min(residual[tails == source].sum(), residual[heads == sink].sum()))
    flows = np.zeros(edges, dtype=capacities.dtype)
    while True:
        # No arc needs more than the most that can still flow; one more keeps it out of the cut.
        scaled = np.minimum(residual, most + 1)
        if shift := max(0, most.bit_length() - _BITS):
            scaled >>= shift
        pushed, side = _solve(network.order, tails, heads, scaled, source, sink)
        moved = (pushed[:edges] - pushed[edges:]).astype(flows.dtype, copy=False) << shift
        flows += moved
        if shift == 0:
            found = flows.tolist() if flows.dtype == object else as_column(flows)
            return Residual(found, set(np.flatnonzero(side).tolist()))
        residual[:edges] -= moved
        residual[edges:] += moved
        sent = moved[tails[:edges] == source].sum() - moved[heads[:edges] == source].sum()
        most = int(min(most - sent, residual[side[tails] & ~side[heads]].sum()))


def _solve(
    order: int, tails: Any, heads: Any, capacities: Any, source: int, sink: int
) -> tuple[Any, Any]:
    """The flow on each arc, and for each vertex whether it is on the source's side."""

    def solve() -> tuple[Any, Any, Any]:
        solver, used = SimpleMaxFlow(), np.flatnonzero(capacities)
        arcs = solver.add_arcs_with_capacity(
            tails[used], heads[used], capacities[used].astype(np.int64, copy=False)
        )
        # One wide arc into the source keeps every sum inside 64 bits, and is never full.
        solver.add_arc_with_capacity(order, source, 2 ** (_BITS + 1))
        status = solver.solve(order, sink)
        assert status == solver.OPTIMAL, status
        amounts = solver.flows(arcs)
        return used[amounts > 0], amounts[amounts > 0], np.array(solver.get_source_side_min_cut())

    progress.check()
    loaded, amounts, reached = stoppable.run(solve) if len(tails) >= WORTH_FORKING else solve()
    flows, side = np.zeros(len(tails), dtype=np.int64), np.zeros(order + 1, dtype=bool)
    flows[loaded], side[reached] = amounts, True
    return flows, side[:order]
