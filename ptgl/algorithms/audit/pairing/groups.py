"""Pairing two dragonflies group by group.

Every router of a dragonfly looks alike for a long way out, so growth has to guess. The groups are
another matter. Call two groups the *closer*, the more routers have cables to both. These counts
are large, so a fault hardly changes them, and they show how the global cables were dealt out: if
each router serves a run of consecutive groups, they show the order of the groups.

So the groups are paired by their closeness to those paired before. A router's partner is then the
one in the partner group that reaches most of the same groups.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import permutations, zip_longest
from random import Random

from ptgl import progress
from ptgl.algorithms.audit.pairing.sides import Side
from ptgl.algorithms.audit.votes import usual_count
from ptgl.algorithms.traversal import components

_SAMPLES = 16  # The nodes whose triangles say how large a clique is.
_LEAST_TRIANGLES = 0.6  # The share of a clique's triangles that a link within it must be on.


class RouterGroups:
    """The disjoint cliques that a graph nearly consists of. There are none if it does not."""

    def __init__(self, side: Side) -> None:
        self.members = _cliques(side)
        group_of = {node: group for group, nodes in enumerate(self.members) for node in nodes}
        self.reach = {
            node: {group_of.get(other, group) for other in side.links[node]} - {group}
            for node, group in group_of.items()
        }
        """For each router, the other groups that it has cables to."""
        self.closeness: list[Counter[int]] = [Counter() for _ in self.members]
        for reached in progress.paced(self.reach.values()):
            for one, other in permutations(reached, 2):
                self.closeness[one][other] += 1
        self.profiles = [sorted(row.values(), reverse=True) for row in self.closeness]
        """For each group, its closeness to the others without regard to which they are."""


def _cliques(side: Side) -> list[list[int]]:
    """The components of the links that are on many triangles, if there are three or more."""
    links = side.links

    def triangles(one: int, other: int) -> int:
        return len(links[one].keys() & links[other].keys())

    sample = side.nodes[:: max(1, len(side.nodes) // _SAMPLES)]
    usual = usual_count(max((triangles(v, w) for w in links[v]), default=0) for v in sample)
    if not usual:
        return []
    parts = list(
        components(
            side.nodes,
            lambda v: (w for w in links[v] if triangles(v, w) >= _LEAST_TRIANGLES * usual),
        )
    )
    cliques = [part for part in parts if len(part) > 2]
    group_of = {node: group for group, nodes in enumerate(cliques) for node in nodes}
    for node in side.nodes:  # Faults may have cost a router most of its triangles.
        votes = Counter(group_of[other] for other in links[node] if other in group_of)
        if node not in group_of and votes:
            cliques[max(votes, key=votes.__getitem__)].append(node)
    return cliques if len(cliques) > 2 else []


def pair_by_groups(ours: RouterGroups, theirs: RouterGroups, random: Random) -> dict[int, int]:
    """The plan's router for most routers of the fabric. Ties are broken by chance."""
    partners = _pair_groups(ours, theirs, random)
    image: dict[int, int] = {}
    for group, partner in progress.paced(partners.items()):
        reach = {v: {partners.get(g) for g in ours.reach[v]} for v in ours.members[group]}
        offers = [
            (len(reach[v] & theirs.reach[w]), v, w) for v in reach for w in theirs.members[partner]
        ]
        taken = set()
        for _, node, router in sorted(offers, reverse=True):
            if node not in image and router not in taken:
                image[node] = router
                taken.add(router)
    return image


def _pair_groups(ours: RouterGroups, theirs: RouterGroups, random: Random) -> dict[int, int]:
    """Next is always the group that is closest to the paired ones, since most is known of it."""
    left, free = (random.sample(range(len(g.members)), len(g.members)) for g in (ours, theirs))
    partners: dict[int, int] = {}
    our_total: dict[int, int] = defaultdict(int)
    their_total: dict[int, int] = defaultdict(int)

    def distance(group: int, known: Mapping[int, int], candidate: int) -> int:
        """How far the two differ in closeness: to each paired group, and in their profiles."""
        row = theirs.closeness[candidate]
        shared = sum(min(count, row[paired]) for paired, count in known.items())
        profiles = zip_longest(ours.profiles[group], theirs.profiles[candidate], fillvalue=0)
        in_general = sum(abs(one - other) for one, other in profiles)
        return our_total[group] + their_total[candidate] - 2 * shared + in_general

    while left and free:
        progress.check()
        group = max(left, key=our_total.__getitem__)
        known = {partners[g]: count for g, count in ours.closeness[group].items() if g in partners}
        distances = [distance(group, known, candidate) for candidate in free]
        partners[group] = free.pop(distances.index(min(distances)))
        left.remove(group)
        for other, count in ours.closeness[group].items():
            our_total[other] += count
        for other, count in theirs.closeness[partners[group]].items():
            their_total[other] += count
    return partners
