"""The best pairing so far, and whether it can be trusted.

Real faults are few and scattered, whereas a wrong pairing leaves some nodes with most of their
cables wrong. So a result of the first sort is trusted once another attempt has reached it too.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from functools import cached_property, partial
from itertools import zip_longest
from math import inf
from random import Random

from ptgl.algorithms.audit.fabric import FlatFabric
from ptgl.algorithms.audit.pairing.exchanges import improve, pair_neighbours, pair_the_rest
from ptgl.algorithms.audit.pairing.sides import NodePairing, Sides, sides_of

# Work is counted in steps, which are cables looked at, so that no result depends on the machine.
_LEAST_STEPS = 60_000  # So much is spent in any case, since small graphs hide better pairings.
_LEAST_STEPS_IF_UNEVEN = 16 * _LEAST_STEPS
_PASSES_PER_OFFER = 6  # Finishing a pairing takes about so many steps for each cable.
_SHARE_PER_IMPROVEMENT = 1 / 8  # Of all the steps, for one run of exchanges.
_SMALL = 24  # Nodes.
_PERTURBATIONS = 4
_FEW, _VERY_FEW = 1 / 16, 1 / 400  # Findings for each cable.
_ALWAYS_FEW = 6  # A swap and two more findings.


class Incumbent:
    """It takes pairings of most switches, finishes each, and keeps the one with fewest findings.

    The `named` pairs are never changed. It also counts the work that the whole search has done.
    """

    def __init__(
        self, fabric: FlatFabric, plan: FlatFabric, named: Mapping[int, int], allowed_steps: int
    ) -> None:
        self.fabric, self.plan, self.named = fabric, plan, named
        self.steps, self.allowed_steps = 0, allowed_steps
        self.random = Random(0)
        self.cables = max(len(fabric.cables), len(plan.cables))
        ours, theirs = (Counter(each.flat.edge_columns.weights) for each in (fabric, plan))
        self._same_weights = (ours & theirs).total()
        # If most speeds are wrong, they would only hide the wiring.
        self._weights_count = 2 * self._same_weights >= min(ours.total(), theirs.total())
        self.sides = sides_of(fabric, plan, self._weights_count)
        self.cores = Sides(self.sides.ours.core(named), self.sides.theirs.core(set(named.values())))

        self.image: dict[int, int] = {}
        self.cost = inf
        """The number of findings under `image`."""
        self.faults: Counter[int] = Counter()
        """The findings at each node, as `NodePairing.faults_at` gives them."""
        self.times_reached = 0
        # Where names mostly agree, a node with another name and other cables is another node.
        self._pairs_at_any_cost = 2 * len(named) <= len(fabric)

    def in_cores(self, pairs: Mapping[int, int]) -> dict[int, int]:
        ours, theirs = self.cores
        return {node: p for node, p in pairs.items() if node in ours and p in theirs}

    def offer(self, start: Mapping[int, int], *, is_independent: bool = True) -> None:
        """Improve some pairs of switches, add the hosts, and keep the result if it is the best.

        A start that derives from the best pairing is not independent, and cannot confirm it.
        """
        core = NodePairing(*self.cores, self.in_cores(start).items())
        self._improve(core, core.faults_at())
        self.steps += _PASSES_PER_OFFER * self.cables
        whole = NodePairing(*self.sides, core.image.items())
        for node, partner in start.items():
            if node not in self.cores.ours and partner not in whole.source:
                whole.pair(node, partner)
        self._complete(whole)
        self._keep_if_best(whole, is_independent)
        is_small = len(self.fabric) <= _SMALL and self._pairs_at_any_cost
        for _ in range(_PERTURBATIONS if is_small else 0):
            if self.cost > self._lower_bound:
                self._perturb()

    def is_settled(self) -> bool:
        """Whether the best pairing can be trusted, so that the search may end."""
        if self.cost <= self._lower_bound:
            return True
        if self.steps < self._least_steps or not self.are_few(self.cost):
            return False
        links = self.sides.ours.links
        misplaced = sum(len(links[node]) > 2 and self.is_misplaced(node) for node in self.faults)
        if misplaced > self.cost // 16:  # A few are where faults have met by chance.
            return self.times_reached >= 4
        return self.times_reached >= 2 or self.cost <= _VERY_FEW * self.cables

    def are_few(self, findings: float) -> bool:
        return findings <= self._lower_bound + _FEW * self.cables + _ALWAYS_FEW

    def is_misplaced(self, node: int) -> bool:
        """Whether a node has as many findings as half its links to other switches."""
        return 2 * self.faults[node] >= max(len(self.cores.ours.links[node]), 2)

    def _improve(self, pairing: NodePairing, faults: Counter[int]) -> None:
        steps = int(_SHARE_PER_IMPROVEMENT * self.allowed_steps)
        self.steps += improve(pairing, self.named, faults, steps)

    def _complete(self, whole: NodePairing) -> None:
        marks = partial(_marks, self.fabric), partial(_marks, self.plan)
        pair_neighbours(whole, list(whole.image), marks)
        if self._pairs_at_any_cost:
            pair_the_rest(whole, marks)

    def _keep_if_best(self, whole: NodePairing, is_independent: bool) -> None:
        faults, before = whole.faults_at(), dict(whole.image)
        self._improve(whole, faults)
        self.steps += self.cables
        if whole.image != before:
            self._complete(whole)
            faults = whole.faults_at()
        unpaired = len(self.fabric) + len(self.plan) - 2 * len(whole.image)
        cost = (faults.total() + whole.ends_at_missing_nodes()) // 2 + unpaired
        if cost < self.cost:
            self.image, self.cost, self.faults, self.times_reached = whole.image, cost, faults, 1
        elif cost == self.cost and is_independent:
            self.times_reached += 1

    def _perturb(self) -> None:
        """In a small graph, a few exchanges at random may lead out of a local optimum."""
        nodes = [node for node in range(len(self.fabric)) if node not in self.named]
        partners = sorted(set(range(len(self.plan))).difference(self.named.values()))
        whole = NodePairing(*self.sides, self.image.items())
        for _ in range(self.random.randint(2, 4) if nodes and partners else 0):
            whole.exchange(self.random.choice(nodes), self.random.choice(partners))
        if all(whole.fits(node, whole.image[node]) for node in nodes if node in whole.image):
            self._keep_if_best(whole, is_independent=True)

    @cached_property
    def _least_steps(self) -> int:
        """A plan with faults of its own has many pairings that are nearly as good as the best."""
        core = self.cores.theirs
        sorts = Counter((core.own[node], core.profiles[node]) for node in core.nodes)
        is_even = len(core.nodes) <= _SMALL or len(sorts) <= 2 or min(sorts.values()) > 2
        return _LEAST_STEPS if is_even or self.named else _LEAST_STEPS_IF_UNEVEN

    @cached_property
    def _lower_bound(self) -> int:
        """No pairing mends the numbers of nodes, the weights or the degrees with fewer findings."""
        fabric, plan = self.fabric, self.plan
        degrees = (sorted(each.degrees, reverse=True) for each in (fabric, plan))
        by_degree = sum(abs(one - other) for one, other in zip_longest(*degrees, fillvalue=0)) // 2
        by_weight = self.cables - self._same_weights if self._weights_count else 0
        return abs(len(fabric) - len(plan)) + max(by_degree, by_weight)


def _marks(fabric: FlatFabric, node: int) -> Hashable:
    """What tells a host from the others on its switch."""
    return fabric.is_built_in(node), *fabric.far_ports(node)
