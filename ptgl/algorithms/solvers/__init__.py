"""Flows, cuts and paths in plain graphs with whole numbers. They know nothing of templates.

network          what the solvers take and give
dinic, scaling   maximum flow, in plain Python and with OR-Tools; `max_flow` chooses
stoppable        a library's solver, run so that a timeout can stop it
global_cut       the minimum cut between any two vertices
shortest         shortest paths
"""

from __future__ import annotations

import sys
from importlib.util import find_spec

from ptgl.algorithms.solvers import dinic
from ptgl.algorithms.solvers.network import Network, Residual

_WORTH_ORTOOLS = 4_000  # Below this many arcs, importing OR-Tools takes longer than solving.
_PER_IMPORT = 200_000
"""So many arcs, summed over Dinic's phases, take as long as importing NumPy and OR-Tools."""


def max_flow(network: Network, source: int, sink: int) -> Residual:
    """What is left of a network under a maximum flow, by the best solver that is installed."""
    if len(network.tails) >= _WORTH_ORTOOLS and find_spec("ortools"):
        # Machines are shallow networks, for which a few phases are often enough.
        phases = 0 if "numpy" in sys.modules else _PER_IMPORT // max(len(network.tails), 1)
        if phases and (found := dinic.max_flow_within(network, source, sink, phases)):
            return found
        from ptgl.algorithms.solvers import scaling

        return scaling.max_flow(network, source, sink)
    return dinic.max_flow(network, source, sink)
