"""Attempts at a pairing, until the best one can be trusted or the work is spent.

Growth makes a few choices by chance, such as which axis of a torus is the long one. A wrong choice
soon shows as faults, and that attempt is given up. Other attempts start from similar names, from
the groups of a dragonfly, and from the sound part of the best pairing so far.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

from ptgl.algorithms.audit.fabric import FlatFabric
from ptgl.algorithms.audit.pairing.frontier import GrowthSetup
from ptgl.algorithms.audit.pairing.groups import RouterGroups, pair_by_groups
from ptgl.algorithms.audit.pairing.growth import Attempt, PairingGrowth
from ptgl.algorithms.audit.pairing.incumbent import Incumbent
from ptgl.algorithms.audit.pairing.names import same_names, share_confirmed, similar_names
from ptgl.algorithms.audit.pairing.sides import NodePairing

# The work limit, in cables looked at.
_STEPS, _STEPS_PER_CABLE, _MOST_STEPS = 4_000_000, 600, 25_000_000
_PASSES_PER_SETUP = 4  # A `GrowthSetup` takes about so many steps for each cable.
_MOST_ATTEMPTS, _LENIENT_ATTEMPTS, _GROUP_ATTEMPTS = 400, 100, 12
_VARIANTS = 24  # The ways to assign four axes.
_CHANCE = 1 / 2  # Shared names that fewer of the links confirm may be a coincidence.
_FEW_NAMES = 8  # So few are always taken at their word.


class Paired(NamedTuple):
    image: dict[int, int]
    """The plan's node for each node of the fabric that has one."""
    is_settled: bool = True
    """If not, the search ran out of work before it could trust its result."""
    is_near: bool = True
    """Whether the findings are few for a fabric of this size."""
    ignores_names: bool = False
    """Whether the two share names that plainly do not stand for the same nodes."""


class _Start(NamedTuple):
    """Pairs for most of the switches."""

    pairs: Mapping[int, int]
    is_independent: bool = True
    """Whether it owes nothing to the best pairing so far."""


def pair_nodes(fabric: FlatFabric, plan: FlatFabric) -> Paired:
    """Pair by name where the names are the same, and otherwise by wiring and kind.

    Two lists that both number their nodes from 0 share names by mere chance. So names give way if
    most cables contradict them, and the wiring alone does with a quarter of the findings.
    """
    named = same_names(fabric, plan)
    is_chance = len(named) > _FEW_NAMES and share_confirmed(fabric, plan, named) < _CHANCE
    if len(named) == min(len(fabric), len(plan)) and not is_chance:
        return Paired(named)
    cables = max(len(fabric.cables), len(plan.cables))
    steps = min(_STEPS + _STEPS_PER_CABLE * cables, _MOST_STEPS)
    if not is_chance:
        return _search(Incumbent(fabric, plan, named, steps))
    by_name = Incumbent(fabric, plan, named, steps // 16)
    by_wiring = Incumbent(fabric, plan, {}, steps)
    literal, free = _search(by_name), _search(by_wiring)
    return free._replace(ignores_names=True) if 4 * by_wiring.cost <= by_name.cost else literal


def pair_by_wiring(fabric: FlatFabric, plan: FlatFabric, steps: int) -> Paired:
    """Pair nodes that have no names in common, in about so many steps at most."""
    return _search(Incumbent(fabric, plan, {}, min(steps, _MOST_STEPS)))


def _search(best: Incumbent) -> Paired:
    if len(best.named) == min(len(best.fabric), len(best.plan)):
        best.offer(best.named)
        return Paired(best.image)
    for start in _Starts(best):
        best.offer(start.pairs, is_independent=start.is_independent)
        if best.is_settled():
            return Paired(best.image)
    return Paired(best.image, is_settled=best.times_reached > 1, is_near=best.are_few(best.cost))


class _Starts:
    """The starts of all attempts, the cheapest to make first. At least one is made."""

    def __init__(self, best: Incumbent) -> None:
        self._best, self._named = best, best.named
        self._fits = NodePairing(*best.cores).fits

    def __iter__(self) -> Iterator[_Start]:
        yield from self._by_similar_names()
        yield from self._by_groups()
        setup = GrowthSetup(*self._best.cores, self._named)
        yield from self._by_strict_growth(setup)
        yield from self._by_lenient_growth(setup)

    def _by_similar_names(self) -> Iterator[_Start]:
        fabric, plan, taken = self._best.fabric, self._best.plan, set(self._named.values())
        similar = {
            node: partner
            for node, partner in similar_names(fabric, plan).items()
            if node not in self._named and partner not in taken and self._fits(node, partner)
        }
        pairs = {**similar, **self._named}
        if similar and share_confirmed(fabric, plan, pairs) >= _CHANCE:
            image = self._grown_from(pairs)
            used = set(image.values())
            hosts = {node: partner for node, partner in pairs.items() if partner not in used}
            yield _Start(hosts | image)

    def _by_groups(self) -> Iterator[_Start]:
        best = self._best
        theirs = RouterGroups(best.cores.theirs)
        if not theirs.members or not (ours := RouterGroups(best.cores.ours)).members:
            return
        for _ in range(_GROUP_ATTEMPTS):
            if best.steps > best.allowed_steps / 2:
                return
            found = pair_by_groups(ours, theirs, best.random)
            pairs = {node: partner for node, partner in found.items() if self._fits(node, partner)}
            pairs |= self._named
            if len(set(pairs.values())) == len(pairs):  # Otherwise they contradict the names.
                yield _Start(pairs)

    def _by_strict_growth(self, setup: GrowthSetup) -> Iterator[_Start]:
        """Attempts that are given up once they have met clearly more faults than the best has."""
        best, attempt = self._best, Attempt()
        for number in range(_MOST_ATTEMPTS):
            if best.steps > best.allowed_steps * 3 / 4:
                return
            growth = PairingGrowth(setup, attempt, best.allowed_steps // 4)
            is_complete = growth.run(most_faults=2 * best.cost + 8)
            best.steps += growth.steps
            if is_complete:
                yield _Start(growth.pairing.image)
            attempt = self._after(attempt, growth)
            if number % 4 == 1 and best.are_few(best.cost / 2):
                yield from self._regrown()

    def _after(self, attempt: Attempt, growth: PairingGrowth) -> Attempt:
        """An attempt that came far on few choices had a good start, so its variants are tried."""
        came_far = 4 * len(growth.pairing.image) >= len(self._best.cores.ours.nodes)
        has_more = attempt.variant + 1 < growth.variants <= _VARIANTS
        if came_far and has_more and growth.choices_made <= _VARIANTS // 2:
            return attempt._replace(variant=attempt.variant + 1)
        return Attempt(attempt.seed + 1, by_cycles=attempt.seed % 2 == 0)

    def _by_lenient_growth(self, setup: GrowthSetup) -> Iterator[_Start]:
        """The fabric may be far from its plan, so these attempts go on in spite of faults."""
        best = self._best
        for _ in range(_LENIENT_ATTEMPTS):
            is_spent = best.steps > best.allowed_steps and best.cost < inf
            if is_spent or best.are_few(best.cost):
                return
            yield _Start(self._grown(setup))
            yield from self._regrown()

    def _regrown(self) -> Iterator[_Start]:
        """Undo the pairs at and around some faults of the best pairing, and grow those again."""
        best, links, random = self._best, self._best.sides.ours.links, self._best.random
        undone = {v for v in best.faults if best.is_misplaced(v) or random.random() < 1 / 2}
        for _ in range(random.randrange(3)):
            undone |= {
                v for node in undone for v in links[node] if len(links[v]) <= len(links[node])
            }
        undone.difference_update(self._named)
        if undone:
            sound = {node: partner for node, partner in best.image.items() if node not in undone}
            yield _Start(self._grown_from(sound), is_independent=False)

    def _grown_from(self, pairs: Mapping[int, int]) -> dict[int, int]:
        best = self._best
        best.steps += _PASSES_PER_SETUP * best.cables
        return self._grown(GrowthSetup(*best.cores, best.in_cores(pairs)))

    def _grown(self, setup: GrowthSetup) -> dict[int, int]:
        """The pairs of one attempt that is never given up."""
        best = self._best
        growth = PairingGrowth(setup, Attempt(best.random.getrandbits(32)), best.allowed_steps // 4)
        growth.run(most_faults=None)
        best.steps += growth.steps
        return growth.pairing.image
