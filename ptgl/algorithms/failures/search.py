"""The search over sets of failures: all sets of one, then all of two, and so on.

Take the worst set. Unless it is no worse than a part of it that has been tried, it has one more
failure that the answer for that part rests on. So each set is only extended by such failures, one
of each kind. A set that is reached in two orders is tried once. For a flow there is also a bound:
losing an edge costs at most its load, so a set that cannot beat the worst so far is passed over.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.algorithms.failures.damage import Damaged, Failure
from ptgl.algorithms.failures.measures import Measure, Outcome
from ptgl.exact import INF, Weight, times, total

AMONG = "among"
_CHEAP_ROUND = 200  # So few cases are just tried: they may end the search, or sharpen the forecast.


class Threat(NamedTuple):
    most: int
    """How many failures there are at most."""
    of_nodes: bool
    protected: Collection[str] = ()
    """The selections whose nodes do not fail. If there is one called `AMONG`, only its parts do."""


class Worst(NamedTuple):
    value: Weight
    intact: Weight
    state: Damaged
    """It has a smallest set of failures that gives the value."""
    cases: int


class _Branch(NamedTuple):
    """A set of failures, and the edges or nodes to extend it by, the most loaded first."""

    state: Damaged
    value: Weight
    candidates: list[tuple[int, Weight]]
    greatest_loss: Weight
    """What any one further failure can take off the value."""


def find_worst(intact: Damaged, measure: Measure, threat: Threat, limit: int) -> Worst:
    """`limit` is the most sets of failures that may be tried."""
    outcome = measure.ask(intact)
    worst = Worst(outcome.value, outcome.value, intact, 0)
    bottom, cases = INF if measure.is_length else 0, 0
    branches = [_branch(intact, outcome, threat)]
    for size in range(1, threat.most + 1):
        planned = sum(len(branch.candidates) for branch in branches)
        if not planned or worst.value == bottom:
            break
        _require_few_cases(cases, planned, len(branches), size, threat.most, limit)
        seen: set[frozenset[Failure]] = set()
        extended, done = [], 0
        for branch in branches:
            state = branch.state
            for candidate, loss in branch.candidates:
                progress.report(f"trying {size} failed", done := done + 1, planned)
                if not _can_beat(branch, loss, threat.most - size, worst.value):
                    break
                failure = (state.node_failure if threat.of_nodes else state.edge_failure)(candidate)
                if (failures := frozenset((*state.failures, failure))) in seen:
                    continue
                seen.add(failures)
                damaged = (state.without_node if threat.of_nodes else state.without_edge)(candidate)
                outcome, cases = measure.ask(damaged), cases + 1
                if (
                    outcome.value > worst.value
                    if measure.is_length
                    else outcome.value < worst.value
                ):
                    worst = worst._replace(value=outcome.value, state=damaged)
                if worst.value == bottom:
                    return worst._replace(cases=cases)
                if size < threat.most:
                    extended.append(_branch(damaged, outcome, threat))
        branches = extended
    return worst._replace(cases=cases)


def _can_beat(branch: _Branch, loss: Weight, more: int, worst: Weight) -> bool:
    """Whether a failure, and some more after it, might give a lower value than the worst so far."""
    lost = total([loss, times(branch.greatest_loss, more) if more else 0])
    return isinstance(lost, float) or branch.value - lost < worst


def _branch(state: Damaged, outcome: Outcome, threat: Threat) -> _Branch:
    losses = (
        _node_losses(state, outcome, threat) if threat.of_nodes else _edge_losses(state, outcome)
    )
    candidates = sorted(losses.items(), key=lambda pair: pair[1], reverse=True)
    return _Branch(state, outcome.value, candidates, max(losses.values(), default=0))


def _edge_losses(state: Damaged, outcome: Outcome) -> dict[int, Weight]:
    template = state.template
    admitted = state.nodes_of(AMONG) if AMONG in state.selections else None
    losses: dict[int, Weight] = {}
    twins: dict[tuple[object, ...], int] = {}
    for number, loss in sorted(outcome.exposed.items()):
        edge = template.edge_columns.record(number)
        is_loop = edge.tail == edge.head and not edge.relation
        if is_loop or not template.edge_instances(edge):
            continue
        if admitted is None or {edge.tail, edge.head} <= admitted:
            # Parallel edges of one weight are of one kind, too.
            first = twins.setdefault((edge.tail, edge.head, edge.weight, edge.relation), number)
            losses[first] = max(loss, losses.get(first, 0))
    return losses


def _node_losses(state: Damaged, outcome: Outcome, threat: Threat) -> dict[int, Weight]:
    """What passes through a node is half of what all its edges carry."""
    template = state.template
    carried: dict[int, list[Weight]] = defaultdict(list)
    for number, load in sorted(outcome.exposed.items()):
        edge = template.edge_columns.record(number)
        if instances := template.edge_instances(edge):
            for end in (edge.tail, edge.head):
                carried[end].append(times(load, instances))
    admitted = carried.keys() & state.nodes_of(AMONG) if AMONG in state.selections else set(carried)
    losses: dict[int, Weight] = {}
    for node in sorted(admitted.difference(*map(state.nodes_of, threat.protected))):
        load = total(carried[node])
        losses[node] = (
            INF if isinstance(load, float) else Fraction(load, 2 * template.node_instances(node))
        )
    return losses


def _require_few_cases(
    done: int, planned: int, branches: int, size: int, most: int, limit: int
) -> None:
    """Refuse as soon as it can be foreseen that the search would pass the limit.

    If each set has c candidates, there are about c/s times as many sets of s failures as of s - 1.
    """
    each = Fraction(planned, branches)
    later = range(size + 1, min(most, int(each)) + 1) if planned > _CHEAP_ROUND else ()
    forecast = Fraction(planned, size)
    for failures in later:
        if forecast <= limit:
            forecast *= each / failures
    if done + forecast > limit:
        hint = "ask for fewer failures, narrow them with `among=`, or raise this with --limit"
        raise limits.exceeded("sets of failures to try", limit, hint)
