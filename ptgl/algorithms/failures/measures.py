"""Each query that failures can be tried on: its value, and the edges that this value rests on.

If none of those edges fails, the same flow, routing or path is still there, and the value is no
worse. So only they need be tried, which in a graph without symmetry leaves out most.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ptgl.algorithms.distance import shortest_path
from ptgl.algorithms.failures.damage import Damaged
from ptgl.algorithms.flow import max_flow
from ptgl.algorithms.inventory import count_instances
from ptgl.algorithms.traffic.allgather import all_gather
from ptgl.algorithms.traffic.alltoall import all_to_all
from ptgl.algorithms.traffic.demands import Traffic
from ptgl.algorithms.traffic.diameter import diameter
from ptgl.exact import INF, Weight
from ptgl.model.selection import Instance


class Outcome(NamedTuple):
    value: Weight
    exposed: Mapping[int, Weight]
    """The edges that it rests on, each with the most that the loss of one instance can take off."""


class Measure(NamedTuple):
    ask: Callable[[Damaged], Outcome]
    is_length: bool
    """Whether a higher value is the worse one."""


def _flow(state: Damaged) -> Outcome:
    chosen = state.selections
    flow = max_flow(state.template, chosen["source"], chosen["sink"], chosen.get("through"))
    if flow.path:
        return Outcome(INF, _along(state, flow.path))
    return Outcome(flow.value, {strand.edge: load for strand, load in flow.loads()})


def _hops(state: Damaged) -> Outcome:
    chosen = state.selections
    ends = chosen["source"], chosen["target"]
    value, path = shortest_path(state.template, *ends, False, chosen.get("through"))
    return Outcome(value, _along(state, path or ()))


def _gathering(state: Damaged) -> Outcome:
    weights = state.template.edge_columns.weights
    value = all_gather(state.template, state.selections["members"]).value
    return Outcome(value, {edge: INF for edge, weight in enumerate(weights) if weight})


def _diameter(state: Damaged) -> Outcome:
    members, through = state.selections["members"], state.selections.get("through")
    if count_instances(members) < 2:  # Of a whole graph, so little may be left.
        return Outcome(0, {})
    edges = range(len(state.template.edge_columns.tails))
    return Outcome(diameter(state.template, members, through).value, dict.fromkeys(edges, INF))


MAXFLOW, HOPS = Measure(_flow, is_length=False), Measure(_hops, is_length=True)
ALLGATHER, DIAMETER = Measure(_gathering, is_length=False), Measure(_diameter, is_length=True)


def all_to_all_measure(within: Sequence[Collection[int]], ecmp: bool, limit: int | None) -> Measure:
    """`within` has the written index for each name."""

    def ask(state: Damaged) -> Outcome:
        chosen = state.selections
        senders, teams = chosen["senders"], list(map(state.pieces_of, within))
        traffic = Traffic(senders, chosen.get("receivers", senders), teams, chosen.get("through"))
        throughput = all_to_all(state.template, traffic, ecmp, limit)
        return Outcome(throughput.value, dict.fromkeys(throughput.used_edges(), INF))

    return Measure(ask, is_length=False)


def _along(state: Damaged, path: Sequence[Instance]) -> dict[int, Weight]:
    steps = {(tail.node, head.node) for tail, head in pairwise(path)}
    if not state.template.directed:
        steps |= {(head, tail) for tail, head in steps}
    columns = state.template.edge_columns
    ends = zip(columns.tails, columns.heads, strict=True)
    return {edge: INF for edge, pair in enumerate(ends) if pair in steps}
