"""The fabric and the plan in common terms, and a pairing between them.

Were nothing paired, every cable of both graphs would be a finding. Pairing a cable with one of
another weight saves one finding, and with one of the same weight two. The sum of these *gains* is
what the search makes large.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.audit.fabric import FlatFabric
from ptgl.exact import Weight

Bundle = tuple[tuple[Weight, ...], ...]
"""The sorted weights of some cables at a node: those that lead out, those that lead in, and loops.
Without directions, all but loops lead out."""

NO_CABLES = 0
"""The number of the empty bundle."""


class BundleNumbers:
    """A number for each bundle, so that comparing two is a look-up."""

    def __init__(self) -> None:
        self._numbers: dict[Bundle, int] = {}
        self._bundles: list[Bundle] = []
        self.sizes: list[int] = []
        self.gain = cache(self._gain)
        self.number(((), (), ()))

    def number(self, bundle: Bundle) -> int:
        if bundle not in self._numbers:
            self._numbers[bundle] = len(self._bundles)
            self._bundles.append(bundle)
            self.sizes.append(sum(map(len, bundle)))
        return self._numbers[bundle]

    def joined(self, numbers: Iterable[int]) -> int:
        """The bundle that has all the cables of some others."""
        parts = zip(*(self._bundles[number] for number in (NO_CABLES, *numbers)), strict=True)
        return self.number(tuple(tuple(sorted(w for ws in part for w in ws)) for part in parts))

    def cost(self, ours: int, theirs: int) -> int:
        """The findings that make one bundle the other."""
        return self.sizes[ours] + self.sizes[theirs] - self.gain(ours, theirs)

    def _gain(self, ours: int, theirs: int) -> int:
        return sum(
            min(len(one), len(other)) + (Counter(one) & Counter(other)).total()
            for one, other in zip(self._bundles[ours], self._bundles[theirs], strict=True)
        )


class Side:
    """One of the two graphs, with a number for each bundle of cables.

    `links[u][v]` is the bundle from u to v, and `own[u]` that of the cables of u that lead to no
    other of the `nodes`. A kind of None fits any.
    """

    def __init__(
        self,
        bundles: BundleNumbers,
        nodes: Sequence[int],
        links: list[dict[int, int]],
        own: list[int],
        kinds: Sequence[object],
    ) -> None:
        self.bundles, self.nodes, self.links, self.own = bundles, nodes, links, own
        self.kinds = kinds
        self._joined = cache(bundles.joined)

    def __contains__(self, node: int) -> bool:
        return node in self.profiles

    @classmethod
    def of(
        cls,
        fabric: FlatFabric,
        bundles: BundleNumbers,
        kinds: Sequence[object],
        weights_count: bool,
    ) -> Side:
        links: list[dict[int, int]] = [{} for _ in fabric.nodes]
        own = [NO_CABLES] * len(fabric)

        @cache
        def numbers(weights: tuple[Weight, ...]) -> tuple[int, int, int]:
            """The bundle of some parallel cables: from the tail, from the head, and as loops."""
            ws = weights if weights_count else (1,) * len(weights)
            out = bundles.number((ws, (), ()))
            inward = bundles.number(((), ws, ())) if fabric.directed else out
            return out, inward, bundles.number(((), (), ws))

        for (tail, head), weights in progress.paced(fabric.bundles.items(), "pairing the nodes"):
            out, inward, loop = numbers(weights)
            if tail == head:
                own[tail] = loop
                continue
            if head in links[tail]:
                out = bundles.joined((out, links[tail][head]))
                inward = bundles.joined((inward, links[head][tail]))
            links[tail][head], links[head][tail] = out, inward
        return cls(bundles, range(len(fabric)), links, own, kinds)

    def core(self, kept: Collection[int]) -> Side:
        """Without the nodes that hang on one other, as most hosts do, unless they are to be kept.

        Their cables become that node's own, so that they follow it when it changes its partner.
        """
        links, own = list(self.links), list(self.own)
        hanging: dict[int, set[int]] = defaultdict(set)
        for node in progress.paced(self.nodes):
            if len(self.links[node]) == 1 and node not in kept:
                (hub,) = self.links[node]
                if len(self.links[hub]) > 1:
                    hanging[hub].add(node)
                    links[node] = {}
        for hub, gone in hanging.items():
            own[hub] = self._joined((own[hub], *sorted(links[hub][node] for node in gone)))
            links[hub] = {node: link for node, link in links[hub].items() if node not in gone}
        all_gone = set().union(*hanging.values())
        nodes = [node for node in self.nodes if node not in all_gone]
        return Side(self.bundles, nodes, links, own, self.kinds)

    @cached_property
    def profiles(self) -> dict[int, int]:
        """For each node, all its links as one bundle."""
        return {v: self._joined(tuple(sorted(self.links[v].values()))) for v in self.nodes}


class Sides(NamedTuple):
    ours: Side
    theirs: Side


def sides_of(fabric: FlatFabric, plan: FlatFabric, weights_count: bool) -> Sides:
    """A kind that only one of the two uses says nothing, since the other may have its own word."""
    bundles, shared = BundleNumbers(), set(fabric.kinds) & set(plan.kinds)
    ours, theirs = (
        Side.of(
            each, bundles, [kind if kind in shared else None for kind in each.kinds], weights_count
        )
        for each in (fabric, plan)
    )
    return Sides(ours, theirs)


class NodePairing:
    """`image` takes nodes of the fabric to nodes of the plan, and `source` takes them back."""

    def __init__(self, ours: Side, theirs: Side, pairs: Iterable[tuple[int, int]] = ()) -> None:
        self.ours, self.theirs, self.bundles = ours, theirs, ours.bundles
        self.image = dict(pairs)
        self.source = {partner: node for node, partner in self.image.items()}

    def pair(self, node: int, partner: int) -> None:
        self.image[node], self.source[partner] = partner, node

    def exchange(self, node: int, partner: int) -> list[int]:
        """Give a node a partner, and that one's node the old partner. Return who moved."""
        old, rival = self.image.get(node), self.source.get(partner)
        moved = [node] if rival in (None, node) else [node, self.source[partner]]
        for each in moved:
            if each in self.image:
                del self.source[self.image.pop(each)]
        self.pair(node, partner)
        if moved[1:] and old is not None:
            self.pair(moved[1], old)
        return moved

    def fits(self, node: int, partner: int) -> bool:
        """Whether their kinds allow two nodes to be paired."""
        ours, theirs = self.ours.kinds[node], self.theirs.kinds[partner]
        return ours == theirs or ours is None or theirs is None

    def link_gain(self, node: int, partner: int) -> int:
        """What a pair would gain on the cables to the nodes that are paired already."""
        near, far, across = self.ours.links[node], self.theirs.links[partner], self.image
        if len(far) < len(near):
            near, far, across = far, near, self.source
        gain = self.bundles.gain
        return sum(
            gain(link, far[there])
            for other, link in near.items()
            if (there := across.get(other, -1)) in far
        )

    def gain(self, node: int, partner: int) -> int:
        own = self.bundles.gain(self.ours.own[node], self.theirs.own[partner])
        return own + self.link_gain(node, partner)

    def faults_at(self) -> Counter[int]:
        """For each node of the fabric, the findings about its cables."""
        cost, image, source = self.bundles.cost, self.image, self.source
        found: Counter[int] = Counter()
        for node in progress.paced(self.ours.nodes):
            partner = image.get(node)
            ours, own = self.ours.links[node], self.ours.own[node]
            planned = {} if partner is None else self.theirs.links[partner]
            # A node of the plan that has no partner gets a negative number.
            theirs = {source.get(other, ~other): link for other, link in planned.items()}
            if ours != theirs:
                for other in ours.keys() | theirs.keys():
                    found[node] += cost(ours.get(other, NO_CABLES), theirs.get(other, NO_CABLES))
            if own != (wanted := NO_CABLES if partner is None else self.theirs.own[partner]):
                found[node] += 2 * cost(own, wanted)  # Every other cable is counted at two ends.
        return found

    def ends_at_missing_nodes(self) -> int:
        """The ends of missing cables that `faults_at` leaves out, since their nodes are missing."""
        theirs, sizes = self.theirs, self.bundles.sizes
        return sum(
            sizes[theirs.profiles[node]] + 2 * sizes[theirs.own[node]]
            for node in theirs.nodes
            if node not in self.source
        )
