"""Flows and cuts in plain graphs with whole-number capacities. They know nothing of templates."""

from __future__ import annotations

from importlib.util import find_spec

from ptgl.algorithms.solvers import dinic
from ptgl.algorithms.solvers.network import Network, Residual

_WORTH_ORTOOLS = 4_000  # Below this many arcs, importing OR-Tools takes longer than solving.


def max_flow(network: Network, source: int, sink: int) -> Residual:
    """What is left of a network under a maximum flow, by the best solver that is installed."""
    if len(network.tails) >= _WORTH_ORTOOLS and find_spec("ortools"):
        from ptgl.algorithms.solvers import scaling

        return scaling.max_flow(network, source, sink)
    return dinic.max_flow(network, source, sink)
