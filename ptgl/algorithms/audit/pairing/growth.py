"""Pairing node after node, always where the pairs so far leave no real choice.

The node with the most paired neighbours comes next. If all its candidates are interchangeable, any
will do: the first spine of a leaf-spine may be any spine. Otherwise it waits. So does a node near a
fault, which has no candidate, until so many of its neighbours are paired that one partner is
clearly the cheapest. When all nodes wait, one choice is made by looking ahead, or by chance.
"""

from __future__ import annotations

import heapq
from collections import Counter
from itertools import islice
from random import Random
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.audit.pairing.frontier import GrowthSetup, PairingFrontier
from ptgl.algorithms.audit.pairing.lookahead import Lookahead, Shortlist, short_cycles
from ptgl.algorithms.audit.votes import usual_count
from ptgl.algorithms.colour_refinement import classes

_ANCHORS = 3  # The paired neighbours among whose partners' neighbours a faulty node's is sought.
_LOOKAHEADS = 8  # The waiting nodes that are looked ahead from, for one choice.
_MOST_CANDIDATES = 2_000
_MOST_FIRSTS = 64  # The nodes that are considered as the first of a further component.
_CLEAR_LEAD = 3  # How much cheaper than the next a partner must be, while other work is left.
_BURST = 12  # So many faults in one stretch, and one for each link of a node, show a wrong choice.


class Attempt(NamedTuple):
    """What makes one attempt differ from another."""

    seed: int = 0
    variant: int = 0
    """Its digits pick among the partners where looking ahead leaves a tie. So with one seed, the
    variants 0 to 5 try the six ways to assign the axes of a torus."""
    by_cycles: bool = False
    """Whether the first pair must be on equally many short cycles, and looking ahead counts all
    nodes. That suits a graph without symmetry; in one that has it, faults would decide."""


class _Estimate(NamedTuple):
    cost: int
    partner: int


class PairingGrowth:
    """One attempt. After so many `steps` it turns greedy: no node waits, and none looks ahead."""

    def __init__(self, setup: GrowthSetup, attempt: Attempt, steps: int) -> None:
        self._frontier = PairingFrontier(setup)
        self.pairing = self._frontier.pairing
        self.steps = len(setup.ours.nodes)
        self.choices_made = 0
        self.variants = 1
        """How many variants the ties so far have had between them."""
        self._setup, self._attempt, self._random = setup, attempt, Random(attempt.seed)
        self._careful_steps = steps
        counted = set(setup.labels[1].values()) if attempt.by_cycles else setup.unusual
        self._lookahead = Lookahead(self.pairing, setup.labels, counted)
        self._queue: list[tuple[int, int]] = []
        self._waiting: dict[int, None] = {}
        self._anchors_when_estimated: dict[int, int] = {}
        """How many anchors a faulty node had when its partners were last estimated."""
        self._faults = 0
        self._recent_faults = 0.0
        """The faults of late, less some for each cable since."""
        for node, partner in progress.paced(setup.given.items()):
            self._pair(node, partner)
        self._recent_faults = self._faults = 0

    def run(self, most_faults: float | None) -> bool:
        """Grow the pairing, and return whether it came to the end.

        Too many faults, in all or of late, show that an earlier choice was wrong. It then gives up,
        unless `most_faults` is None, in which case it only turns greedy.
        """
        frontier, plan = self._frontier, self._setup.theirs
        burst = _BURST + usual_count(len(plan.links[node]) for node in plan.nodes)
        while frontier.ours and frontier.theirs:
            progress.step("pairing the nodes")
            if most_faults is not None and (
                self._faults > most_faults or self._recent_faults > burst
            ):
                return False
            if self._recent_faults > burst:
                self._careful_steps = 0
            if self._queue:
                urgency, node = heapq.heappop(self._queue)
                if node in frontier.ours and urgency == self._urgency(node):
                    self._consider(node)
            elif self._waiting:
                self._break_deadlock()
            elif not self._start():
                break
        return True

    @property
    def _is_greedy(self) -> bool:
        return self.steps > self._careful_steps

    def _urgency(self, node: int) -> int:
        """The key of a node in the queue. The one with the most paired neighbours is first."""
        return -len(self._frontier.anchors[node])

    def _pair(self, node: int, partner: int) -> None:
        frontier, links = self._frontier, self.pairing.ours.links[node]
        faults = frontier.link_cost(node, partner)
        self._faults += faults
        self._recent_faults = max(0, self._recent_faults + faults - frontier.cables[node] / 4)
        self._waiting.pop(node, None)
        frontier.pair(node, partner)
        for other in links:
            if other in frontier.ours:
                heapq.heappush(self._queue, (-len(frontier.anchors[other]), other))
        self.steps += 4 * len(links) + 10

    def _consider(self, node: int) -> None:
        """Pair a node if its partner is clear, and otherwise let it wait."""
        if self._is_greedy:
            self._waiting.pop(node, None)
            any_candidate = islice(self._frontier.candidates(node), 1)
            fitting = self._frontier.one_of_each_colour(node, any_candidate)
            if partners := fitting or [partner for _, partner in self._estimates(node)]:
                self._pair(node, partners[0])
        elif not self._pair_if_evident(node):
            self._waiting[node] = None
            if len(self._frontier.anchors[node]) >= max(
                3, 2 * self._anchors_when_estimated.get(node, 0)
            ):
                self._pair_if_cheapest(node, _CLEAR_LEAD)

    def _pair_if_evident(self, node: int) -> bool:
        partner = self._frontier.evident_partner(node)
        if partner is None or not self._is_confirmed(node, partner):
            return False
        self._pair(node, partner)
        return True

    def _is_confirmed(self, node: int, partner: int) -> bool:
        """A single link to a paired node may be a stray cable, which then lacks short cycles."""
        anchors, pairing = self._frontier.anchors[node], self.pairing
        if len(anchors) != 1:
            return True
        self.steps += len(pairing.ours.links[node])
        theirs = short_cycles(pairing.theirs, partner, anchors[0])
        return (
            not theirs or 2 * short_cycles(pairing.ours, node, pairing.source[anchors[0]]) >= theirs
        )

    def _pair_if_cheapest(self, node: int, lead: int) -> None:
        """Pair a faulty node, if one partner has most of its links and leads by so much."""
        frontier = self._frontier
        if frontier.candidates(node):
            return
        self._anchors_when_estimated[node] = len(frontier.anchors[node])
        estimates = self._estimates(node)
        if not estimates or (len(estimates) > 1 and estimates[1].cost - estimates[0].cost < lead):
            return
        if frontier.link_cost(node, estimates[0].partner) < frontier.cables[node]:
            self._pair(node, estimates[0].partner)

    def _estimates(self, node: int) -> list[_Estimate]:
        """Partners that share a paired neighbour with a node, one a colour, cheapest first."""
        links, anchors = self.pairing.theirs.links, self._frontier.anchors[node]
        chosen = anchors if len(anchors) <= 2 * _ANCHORS else self._random.sample(anchors, _ANCHORS)
        near = (partner for anchor in chosen for partner in links[anchor])
        return self._by_estimate(node, self._frontier.one_of_each_colour(node, near))

    def _by_estimate(self, node: int, partners: list[int]) -> list[_Estimate]:
        self._random.shuffle(partners)
        self.steps += len(partners) * (len(self.pairing.ours.links[node]) // 2 + 4)
        estimates = (_Estimate(self._frontier.estimate(node, v), v) for v in partners)
        return sorted(estimates, key=lambda estimate: estimate.cost)

    def _break_deadlock(self) -> None:
        """When all nodes wait, pair those that have become clear, or else make one choice."""
        waiting = list(self._waiting)
        self.steps += len(waiting)
        if self._is_greedy:
            self._waiting.clear()
            self._queue = sorted((self._urgency(node), node) for node in waiting)
            return
        self._random.shuffle(waiting)
        waiting.sort(key=self._urgency)
        paired = len(self.pairing.image)
        for node in progress.paced(waiting):
            anchors = len(self._frontier.anchors[node])
            if not self._pair_if_evident(node) and anchors > self._anchors_when_estimated.get(
                node, 1
            ):
                self._pair_if_cheapest(node, lead=1)
        if len(self.pairing.image) > paired or self._choose(waiting):
            return
        for node in waiting:
            if estimates := self._estimates(node):
                self._pair_with_cheapest(node, estimates)
                return
            del self._waiting[node]

    def _choose(self, waiting: list[int]) -> bool:
        """Look ahead from some nodes that have few candidates, and take the surest partner."""
        frontier = self._frontier
        shortlists: list[tuple[int, Shortlist]] = []
        asked: Counter[int] = Counter()
        sound = filter(frontier.candidates, waiting)
        for node in sorted(sound, key=lambda node: len(frontier.candidates(node))):
            asked[frontier.ours[node]] += 1
            if asked[frontier.ours[node]] > 2:
                continue
            partners = frontier.one_of_each_colour(node, frontier.candidates(node))
            if len(partners) > 1:  # A single one has not been confirmed.
                self._random.shuffle(partners)
                shortlists.append((node, shortlist := self._shortlist(node, partners)))
                if shortlist.is_certain or len(shortlists) == _LOOKAHEADS:
                    break
        if not shortlists:
            return False
        node, shortlist = min(shortlists, key=lambda each: each[1].doubt)
        # The variant is a number in mixed radix, and each tie takes its next digit.
        tied = len(shortlist.partners)
        self._pair(node, shortlist.partners[self._attempt.variant // self.variants % tied])
        self._recent_faults += 2 * (shortlist.distance > 0)
        self.choices_made += 1
        self.variants = min(self.variants * tied, _MOST_CANDIDATES)
        return True

    def _pair_with_cheapest(self, node: int, estimates: list[_Estimate]) -> None:
        cheapest = [partner for cost, partner in estimates if cost == estimates[0].cost]
        self._pair(node, self._shortlist(node, cheapest).partners[0])

    def _shortlist(self, node: int, partners: list[int]) -> Shortlist:
        if self._is_greedy:
            return Shortlist(partners, 0, 0)
        shortlist = self._lookahead.shortlist(node, partners[:_MOST_CANDIDATES])
        self.steps += shortlist.steps
        return shortlist

    def _start(self) -> bool:
        """Pair the first node of a component, if one is left."""
        frontier, links = self._frontier, self.pairing.ours.links
        untouched = (node for node in frontier.ours if links[node] and not frontier.anchors[node])
        nodes = list(islice(untouched, _MOST_FIRSTS if self.pairing.image else None))
        if not nodes:
            return False
        self._random.shuffle(nodes)
        node, partners = self._rarest(nodes)
        self.steps += len(partners) // 4
        self._random.shuffle(partners)
        if self._attempt.by_cycles and len(partners) <= _MOST_FIRSTS:
            partners = [partner for partner in partners if self.pairing.fits(node, partner)]
        else:
            partners = frontier.one_of_each_colour(node, partners)
        if partners:
            self._pair_with_cheapest(node, self._by_estimate(node, partners))
        else:
            del frontier.ours[node]
        return True

    def _rarest(self, nodes: list[int]) -> tuple[int, list[int]]:
        """A node of a sort that is about equally rare on both sides, and the plan's like it."""
        frontier = self._frontier
        cycles = self._setup.cycles if self._attempt.by_cycles else [{}, {}]
        ours = classes({v: hash((frontier.ours[v], cycles[0].get(v, ()))) for v in nodes})
        one_of_each_signature = {frontier.ours[node]: node for node in nodes}.values()
        partners = (
            partner for node in one_of_each_signature for partner in frontier.candidates(node)
        )
        theirs = classes({v: hash((frontier.theirs[v], cycles[1].get(v, ()))) for v in partners})

        def rarity(sort: int) -> float:
            """Least for a small sort of equal size on both sides. Noise varies the attempts."""
            few, many = sorted((len(ours[sort]), len(theirs[sort])))
            return many**2 / few * self._random.lognormvariate(0, 1)

        if not (shared := [sort for sort in ours if sort in theirs]):
            return nodes[0], list(frontier.theirs)
        sort = min(shared, key=rarity)
        return next(node for node in nodes if node in ours[sort]), sorted(theirs[sort])
