"""A pairing as it grows: what the pairs so far say about the other nodes.

A node's *signature* sums up its own cables and its links to paired nodes, so a node far from any
fault has the signature of its partner. One fault would upset colour refinement on the fabric, but
on the plan it tells which nodes are interchangeable now that the paired ones are fixed.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import count

from ptgl.algorithms.audit.pairing.lookahead import cycle_profiles
from ptgl.algorithms.audit.pairing.sides import NodePairing, Side
from ptgl.algorithms.colour_refinement import Labelled, classes, first_colours, refine

_CYCLE_WORK = 30_000_000


class GrowthSetup:
    """What all attempts at growth between two sides have in common. Some pairs may be `given`."""

    def __init__(self, ours: Side, theirs: Side, given: Mapping[int, int]) -> None:
        self.ours, self.theirs, self.given = ours, theirs, given
        has_kinds = all(side.kinds[v] is not None for side in (ours, theirs) for v in side.nodes)
        numbers: dict[object, int] = defaultdict(count().__next__)

        def label(side: Side, node: int) -> int:
            return numbers[has_kinds and side.kinds[node], side.own[node], side.profiles[node]]

        self.labels = [{v: label(side, v) for v in side.nodes} for side in (ours, theirs)]
        """For each side, what each node looks like by itself."""
        tally = Counter(self.labels[1].values())
        self.unusual = {label for label, n in tally.items() if 2 * n <= len(theirs.nodes)}
        """The labels that at most half of the plan's nodes have."""
        plan_labels = [self.labels[1].get(node, -1) for node in range(len(theirs.links))]
        for partner in given.values():  # A node that is paired is like no other.
            plan_labels[partner] = numbers[partner]
        self.plan = Labelled(plan_labels, theirs.links)
        self.fresh = count()
        colours = first_colours(self.plan, self.fresh)
        self.colours = {node: colours[node] for node in theirs.nodes}

    @cached_property
    def cycles(self) -> list[dict[int, tuple[int, ...]]]:
        """For each side, the `cycle_profiles`. There are none if they would take long."""
        work = sum(len(self.theirs.links[node]) ** 3 for node in self.theirs.nodes)
        return [cycle_profiles(s) if work <= _CYCLE_WORK else {} for s in (self.ours, self.theirs)]


class PairingFrontier:
    """`ours` and `theirs` have the signatures of the nodes that are not paired."""

    def __init__(self, setup: GrowthSetup) -> None:
        self.pairing, self._setup = NodePairing(setup.ours, setup.theirs), setup
        self.ours, self.theirs = (dict(labels) for labels in setup.labels)
        self.anchors: dict[int, list[int]] = defaultdict(list)
        """For a node of the fabric, the partners of its paired neighbours."""
        self.cables: dict[int, int] = defaultdict(int)
        """And how many cables lead to those."""
        self._their_cables: dict[int, int] = defaultdict(int)
        self._by_signature = classes(self.theirs)
        self._colours = dict(setup.colours)
        self._by_colour = classes(self._colours)

    def pair(self, node: int, partner: int) -> None:
        """Pair two nodes, and update their neighbours' signatures and the plan's colours."""
        pairing, sizes = self.pairing, self.pairing.bundles.sizes
        ours, theirs, by_signature = self.ours, self.theirs, self._by_signature
        pairing.pair(node, partner)
        del ours[node]
        by_signature[theirs.pop(partner)].remove(partner)
        for other, link in pairing.ours.links[node].items():
            if other in ours:
                ours[other] += hash((partner, link)) ** 2
                self.cables[other] += sizes[link]
                self.anchors[other].append(partner)
        for other, link in pairing.theirs.links[partner].items():
            if other in theirs:
                alike = by_signature[theirs[other]]
                alike.remove(other)
                if not alike:
                    del by_signature[theirs[other]]
                theirs[other] += hash((partner, link)) ** 2
                by_signature[theirs[other]].add(other)
                self._their_cables[other] += sizes[link]
        if len(interchangeable := self._by_colour[self._colours[partner]]) > 1:
            interchangeable.remove(partner)
            self._colours[partner] = colour = next(self._setup.fresh)
            self._by_colour[colour] = {partner}
            refine(self._setup.plan, self._colours, self._by_colour, [partner], self._setup.fresh)

    def candidates(self, node: int) -> set[int]:
        """The free nodes of the plan that have a node's signature."""
        return self._by_signature.get(self.ours[node]) or set()

    def evident_partner(self, node: int) -> int | None:
        """Any candidate, if they all have one colour."""
        candidates = self.candidates(node)
        partner = next(iter(candidates), None)
        if partner is None or len(candidates) != len(self._by_colour[self._colours[partner]]):
            return None
        return partner if self.pairing.fits(node, partner) else None

    def one_of_each_colour(self, node: int, partners: Iterable[int]) -> list[int]:
        """Of some partners, those that are free and fit a node."""
        found = {self._colours[partner]: partner for partner in partners if partner in self.theirs}
        return [partner for partner in found.values() if self.pairing.fits(node, partner)]

    def link_cost(self, node: int, partner: int) -> int:
        """The findings that a pair would have on its cables to the paired nodes."""
        cables = self.cables[node] + self._their_cables[partner]
        return cables - self.pairing.link_gain(node, partner)

    def estimate(self, node: int, partner: int) -> int:
        """Twice the findings that a pair makes certain, and once those that it makes likely."""
        ours, theirs, cost = self.pairing.ours, self.pairing.theirs, self.pairing.bundles.cost
        certain = self.link_cost(node, partner) + cost(ours.own[node], theirs.own[partner])
        return 2 * certain + cost(ours.profiles[node], theirs.profiles[partner])
