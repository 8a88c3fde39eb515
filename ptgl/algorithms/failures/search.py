"""The search over sets of failures: all sets of one, then all of two, and so on.

Take the worst set. Unless it is no worse than a part of it that has been tried, it has one more
failure that the answer for that part rests on. So each set is only extended by such failures, one
of each kind. A set that is reached in two orders is tried once. For a flow there is also a bound:
losing an edge costs at most its load, so a set that cannot beat the worst so far is passed over.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.algorithms.failures.damage import Damaged, Failure
from ptgl.algorithms.failures.outcome import Outcome
from ptgl.exact import INF, Weight, times, total

AMONG = "among"
_ASK_FOR_LESS = "ask for fewer failures, narrow them with `among=`, or raise this with --limit"
_FEW_SETS, _SMALL_SET = 200, 16
"""So few sets, and sets of so few failures, are tried whatever the forecast for later rounds is.
They may end the search, or sharpen that forecast."""


class FailureModel(NamedTuple):
    """What may fail."""

    most: int
    """How many failures there are at most."""
    of_nodes: bool
    protected: Collection[str] = ()
    """The selections whose nodes do not fail. If there is one called `AMONG`, only its parts do."""


class WorstCase(NamedTuple):
    value: Weight
    intact: Outcome
    state: Damaged
    """It has a smallest set of failures that gives the value."""
    bounds: tuple[Weight, Weight] | None
    left_out: int | None


class _Branch(NamedTuple):
    """A set of failures, and the edges or nodes to extend it by, the most loaded first."""

    state: Damaged
    lower: Weight
    """Its value, or the lower bound on that."""
    candidates: list[tuple[int, Weight]]
    greatest_loss: Weight
    """What any one further failure can take off the value."""


def find_worst(
    intact: Damaged,
    measure: Callable[[Damaged], Outcome],
    higher_is_worse: bool,
    failing: FailureModel,
    limit: int,
) -> WorstCase:
    """The worst outcome that `measure` gives after any of the failures that the model allows.

    `limit` is the most sets of failures that may be tried.
    """
    outcome = measure(intact)
    worst = WorstCase(outcome.value, outcome, intact, outcome.bounds, outcome.left_out)
    worst_possible, tried = INF if higher_is_worse else 0, 0
    branches = [_branch(intact, outcome, failing)]
    for size in range(1, failing.most + 1):
        planned = sum(len(branch.candidates) for branch in branches)
        if not planned or worst.value == worst_possible:
            break
        if tried + _forecast(planned, len(branches), size, failing.most, limit) > limit:
            raise limits.exceeded("sets of failures to try", limit, _ASK_FOR_LESS)
        if size > _SMALL_SET or tried > _FEW_SETS:
            _require_small_sets(branches[0], size, failing, limit)
        seen: set[frozenset[Failure]] = set()
        extended, done = [], 0
        for branch in branches:
            state = branch.state
            describe = state.node_failure if failing.of_nodes else state.edge_failure
            damage = state.without_node if failing.of_nodes else state.without_edge
            for candidate, loss in branch.candidates:
                done += 1
                progress.report(f"trying {size} failed", done, planned)
                if not _can_beat(branch, loss, failing.most - size, worst):
                    break
                failures = frozenset((*state.failures, describe(candidate)))
                if failures in seen:
                    continue
                seen.add(failures)
                damaged = damage(candidate)
                outcome = measure(damaged)
                worst = _worse(worst, damaged, outcome, higher_is_worse)
                if worst.value == worst_possible:
                    return worst
                if size < failing.most:
                    extended.append(_branch(damaged, outcome, failing))
        branches, tried = extended, tried + len(seen)
    return worst


def _worse(worst: WorstCase, state: Damaged, outcome: Outcome, higher_is_worse: bool) -> WorstCase:
    """The worst so far, after one more case. Each of its bounds is the worst of the cases'."""
    pick = max if higher_is_worse else min
    if worst.bounds and outcome.bounds:
        lower, upper = map(pick, worst.bounds, outcome.bounds)
        worst = worst._replace(bounds=(lower, upper))
    if pick(worst.value, outcome.value) != worst.value:
        worst = worst._replace(value=outcome.value, state=state, left_out=outcome.left_out)
    return worst


def _can_beat(branch: _Branch, loss: Weight, more: int, worst: WorstCase) -> bool:
    """Whether a failure, and some more after it, might give a lower value than the worst so far."""
    lost = total([loss, times(branch.greatest_loss, more) if more else 0])
    least = worst.bounds[0] if worst.bounds else worst.value
    return isinstance(lost, float) or branch.lower - lost < least


def _branch(state: Damaged, outcome: Outcome, failing: FailureModel) -> _Branch:
    if failing.of_nodes:
        losses = _node_losses(state, outcome, failing)
    else:
        losses = _edge_losses(state, outcome)
    candidates = sorted(losses.items(), key=lambda pair: pair[1], reverse=True)
    lower = outcome.bounds[0] if outcome.bounds else outcome.value
    return _Branch(state, lower, candidates, max(losses.values(), default=0))


def _edge_losses(state: Damaged, outcome: Outcome) -> dict[int, Weight]:
    """One edge of each kind that may fail and could hurt, with the most that it can take off."""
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


def _node_losses(state: Damaged, outcome: Outcome, failing: FailureModel) -> dict[int, Weight]:
    """The same for nodes.

    A node takes all its edges with it. A flow through it uses two of them, and counts once.
    """
    template, ends = state.template, 2 if outcome.is_flow else 1
    carried: dict[int, list[Weight]] = defaultdict(list)
    for number, load in sorted(outcome.exposed.items()):
        edge = template.edge_columns.record(number)
        if instances := template.edge_instances(edge):
            for end in (edge.tail, edge.head):
                carried[end].append(times(load, instances))
    admitted = carried.keys() & state.nodes_of(AMONG) if AMONG in state.selections else set(carried)
    losses: dict[int, Weight] = {}
    for node in sorted(admitted.difference(*map(state.nodes_of, failing.protected))):
        load, shares = total(carried[node]), ends * template.node_instances(node)
        losses[node] = INF if isinstance(load, float) else Fraction(load, shares)
    return losses


def _forecast(planned: int, branches: int, size: int, most: int, limit: int) -> Fraction:
    """About how many sets the largest round will try, or any number above the limit.

    If each set has c candidates, there are about c/s times as many sets of s failures as of s - 1.
    """
    each, sets = Fraction(planned, branches), Fraction(planned, size)
    if planned > _FEW_SETS:
        for failures in range(size + 1, min(most, int(each)) + 1):
            if sets > limit:
                break
            sets *= each / failures
    return sets


def _require_small_sets(branch: _Branch, size: int, failing: FailureModel, limit: int) -> None:
    """Refuse a search that would go on to very large sets, however few there are of each size.

    It goes on at least until some kind of failure is used up. Each failure in a set makes its
    template larger, so the sets of sizes up to n cost as much as about n^2/2 small ones.
    """
    template = branch.state.template
    left = (
        template.node_instances(number)
        if failing.of_nodes
        else template.edge_instances(template.edge_columns.record(number))
        for number, _ in branch.candidates
    )
    rounds = min(failing.most, size + min(left, default=0))
    if rounds**2 // 2 > limit:
        raise limits.exceeded("failures in all the sets to try", limit, _ASK_FOR_LESS)
