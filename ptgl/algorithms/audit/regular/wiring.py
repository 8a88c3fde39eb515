"""A proposal for a fabric's regular wiring: its nodes in tiers, and the cables between them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from ptgl.algorithms.audit.fabric import FlatFabric, Pair
from ptgl.algorithms.audit.votes import usual_count

FEW_FAULTS = 3
"""So many faults are believed even of a very small fabric."""


class Tiers:
    """The nodes that a fabric should have, tier by tier from the bottom.

    A node that is missing is numbered on from the fabric's own. A node out of reach is in no tier.
    """

    def __init__(
        self, fabric: FlatFabric, members: Iterable[Iterable[int]], host_tier: int | None
    ) -> None:
        self.fabric = fabric
        self.members = [list(nodes) for nodes in members]
        self.host_tier = host_tier
        """None if there are no hosts. It is 1 if the servers' backplanes are a tier below them."""
        self.tier_of = {node: tier for tier, nodes in enumerate(self.members) for node in nodes}
        self.size = len(fabric)
        """The number of nodes, with the missing ones."""
        self.extra: set[int] = set()
        """The nodes that should not be there."""

    @property
    def hosts(self) -> list[int]:
        return [] if self.host_tier is None else self.members[self.host_tier]

    def is_host(self, node: int) -> bool:
        return self.host_tier is not None and self.tier_of.get(node) == self.host_tier

    def is_missing(self, node: int) -> bool:
        return node >= len(self.fabric)

    def carries_hosts(self, node: int) -> bool:
        around = {} if self.is_missing(node) else self.fabric.neighbours[node]
        return any(self.is_host(other) and not self.fabric.is_built_in(other) for other in around)

    def add_missing(self, tier: int) -> int:
        """Put a new node into a tier, and return its number."""
        node, self.size = self.size, self.size + 1
        self.tier_of[node] = tier
        self.members[tier].append(node)
        return node


class RegularWiring:
    """`cables` has the number of cables that there should be for each pair of nodes.

    `link_kinds` tells apart links that the tiers do not, such as those of the axes of a HyperX.
    """

    def __init__(
        self, tiers: Tiers, cables: Mapping[Pair, int], link_kinds: Mapping[Pair, int] | None = None
    ) -> None:
        self.tiers, self.cables, self.link_kinds = tiers, cables, link_kinds or {}

    @cached_property
    def changes(self) -> dict[Pair, int]:
        """How many cables are to be added between two nodes, or taken away if it is negative."""
        wanted, found = self.cables, self.tiers.fabric.cable_counts
        pairs = {pair for pair, _ in wanted.items() ^ found.items()}
        return {pair: wanted.get(pair, 0) - found.get(pair, 0) for pair in sorted(pairs)}

    def changes_between_staying_nodes(self) -> dict[Pair, int]:
        """The changes, but for the cables of missing and extra nodes."""
        staying = set(range(len(self.tiers.fabric))) - self.tiers.extra
        return {pair: count for pair, count in self.changes.items() if staying.issuperset(pair)}

    @property
    def node_faults(self) -> int:
        """The number of extra nodes and missing switches."""
        tiers = self.tiers
        missing = range(len(tiers.fabric), tiers.size)
        return len(tiers.extra) + sum(not tiers.is_host(node) for node in missing)

    @cached_property
    def cost(self) -> int:
        """The changes, and twice what they leave uneven. The proposal that costs least is taken."""
        return sum(map(abs, self.changes.values())) + self.node_faults + 2 * self.unevenness

    @cached_property
    def unevenness(self) -> int:
        """By how many cables in all the switches differ from the usual one of their tier."""
        total = 0
        for degrees in self.switch_degrees:
            usual = usual_count(degrees)
            total += sum(abs(degree - usual) for degree in degrees)
        return total

    @cached_property
    def switch_degrees(self) -> list[list[int]]:
        """For each two neighbouring tiers of switches, both ways: each node's cables across."""
        tiers = self.tiers
        degrees: dict[Pair, Counter[int]] = defaultdict(Counter)
        for (one, other), count in self.cables.items():
            own, far = tiers.tier_of.get(one, -1), tiers.tier_of.get(other, -1)
            if own != far and tiers.host_tier not in (own, far):
                degrees[own, far][one] += count
                degrees[far, own][other] += count
        return [
            [tally[node] for node in tiers.members[own] if node not in tiers.extra]
            for (own, _), tally in degrees.items()
        ]


def fault_count(changes: Mapping[Pair, int]) -> float:
    """About how many mishaps some changes are.

    A missing or an extra cable is one, and shows in the degrees of its ends. The changes that leave
    the degrees alone are taken for swaps, of which each is four.
    """
    gained: Counter[int] = Counter()
    for (one, other), count in changes.items():
        gained[one] += count
        gained[other] += count
    single = sum(map(abs, gained.values())) / 2
    return single + (sum(map(abs, changes.values())) - single) / 4
