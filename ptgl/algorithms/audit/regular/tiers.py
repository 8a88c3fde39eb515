"""The tiers of a fabric, found by a breadth-first search from the hosts.

A tier is what the one below it is cabled to. Three things would upset that, and are corrected:

- One stray cable would pull a spine down among the leaves. But that spine has far fewer cables down
  than the leaves have, or more within the tier than below it, and so it waits for the next tier.
- A leaf with few hosts or none is then reached through the spines, and would stand above them. It
  is put back among the leaves that have the same spines.
- A server's backplane is cabled to hosts alone, so it becomes a tier *below* the hosts.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from ptgl import progress
from ptgl.algorithms.audit.fabric import HOST, FlatFabric, Neighbours
from ptgl.algorithms.audit.regular.wiring import Tiers
from ptgl.algorithms.audit.votes import CLEAR_MAJORITY, commonest, usual_count

_MOST_TIERS = 12
_GUESSES = 3  # How many of the commonest degrees are tried as that of the lowest tier.
_SAMPLES = 3  # How many of a node's neighbours, and of theirs, are searched for a near twin.


def possible_tiers(fabric: FlatFabric) -> Iterator[Tiers]:
    """The ways to read a fabric as two tiers or more, the likeliest first.

    If no hosts are marked, the nodes of each common degree are tried as the lowest tier.
    """
    neighbours = fabric.neighbours
    if HOST in fabric.kinds:
        for members in _tiers_on(fabric, sorted(fabric.hosts), may_grow=False):
            yield _with_backplanes(fabric, members)
        return
    for degree, alike in _common_degrees(fabric):
        # Two hosts that are cabled to each other are still hosts.
        allowed = dict.fromkeys(alike, degree / 2)
        bottom = alike if degree == 1 else _without_cabled_together(neighbours, allowed)
        may_be_hosts = all(fabric.kinds[node] != "switch" for node in bottom)
        for members in _tiers_on(fabric, bottom, may_grow=True):
            are_many = len(members) > 2 and 2 * len(members[0]) >= len(fabric)
            if may_be_hosts and (degree == 1 or are_many):
                yield _with_backplanes(fabric, members)
            if not may_be_hosts or degree > 1:
                yield Tiers(fabric, members, host_tier=None)


def _common_degrees(fabric: FlatFabric) -> list[tuple[int, list[int]]]:
    """The degrees that the lowest tier may have, each with its nodes."""
    by_degree = defaultdict(list)
    for node, (around, degree) in enumerate(zip(fabric.neighbours, fabric.degrees, strict=True)):
        # A node on one switch is a host, even with two cables to it.
        by_degree[1 if len(around) == 1 and degree == 2 else degree].append(node)
    by_degree.pop(0, None)
    if 1 in by_degree and 3 * len(by_degree[1]) >= len(fabric):
        return [(1, by_degree[1])]
    ranked = sorted(by_degree.items(), key=lambda each: -len(each[1]))[:_GUESSES]
    return [(degree, nodes) for degree, nodes in ranked if 4 * len(nodes) >= len(ranked[0][1])]


def _tiers_on(fabric: FlatFabric, bottom: list[int], may_grow: bool) -> Iterator[list[list[int]]]:
    """One or two ways to put tiers on a lowest one, which others join only if it `may_grow`."""
    earlier = None
    for may_wait in (True, False):
        layers = list(islice(_layers(fabric.neighbours, bottom, may_wait), 2 * _MOST_TIERS + 1))
        if not layers or len(layers) > 2 * _MOST_TIERS:
            return
        tier_of = _folded_back(fabric, layers, lowest=0 if may_grow else 1)
        tiers: list[list[int]] = [[] for _ in range(max(tier_of.values()) + 1)]
        for node in sorted(tier_of):
            tiers[tier_of[node]].append(node)
        if tiers != earlier and 2 <= len(tiers) <= _MOST_TIERS and all(tiers):
            yield tiers
        earlier = tiers


def _layers(neighbours: Neighbours, bottom: list[int], may_wait: bool) -> Iterator[list[int]]:
    """A breadth-first search. With `may_wait`, a node with unusually few cables down waits."""
    layer, seen = bottom, set(bottom)
    while layer:
        yield layer
        cables_down: dict[int, int] = defaultdict(int)
        for node in progress.paced(layer, "finding the tiers"):
            for other, cables in neighbours[node].items():
                if other not in seen:
                    cables_down[other] += cables
        usual = _usual_by_cables(cables_down.values())
        if may_wait and usual > 1:
            for node, count in list(cables_down.items()):
                if count <= max(1, usual / 4) and count < len(neighbours[node].keys() - seen):
                    del cables_down[node]
        layer = _without_cabled_together(neighbours, cables_down)
        seen.update(layer)


def _usual_by_cables(degrees: Iterable[int]) -> int:
    """The degree that most cables lead to. So a few stray hosts do not outvote the switches."""
    return usual_count(degree for degree in degrees for _ in range(degree))


def _without_cabled_together(neighbours: Neighbours, allowed: Mapping[int, float]) -> list[int]:
    """The candidates, less those with more cables to other candidates than they are allowed.

    The worst goes first, which may clear its neighbours.
    """
    within = {
        node: sum(cables for other, cables in neighbours[node].items() if other in allowed)
        for node in progress.paced(allowed)
    }
    worst = [(-cables / allowed[v], v) for v, cables in within.items() if cables > allowed[v]]
    heapq.heapify(worst)
    while worst:
        progress.step()
        excess, node = heapq.heappop(worst)
        if within[node] <= allowed[node]:
            continue
        if -excess > within[node] / allowed[node]:  # It has improved since it was queued.
            heapq.heappush(worst, (-within[node] / allowed[node], node))
            continue
        del within[node]
        for other, cables in neighbours[node].items():
            if other in within:
                within[other] -= cables
    return list(within)


def _folded_back(fabric: FlatFabric, layers: list[list[int]], lowest: int) -> dict[int, int]:
    """The tier of each node: its layer, unless it belongs two tiers down or hangs on one that does.

    No node is moved below the tier `lowest`.
    """
    neighbours, degrees = fabric.neighbours, fabric.degrees
    tier_of = {node: tier for tier, nodes in enumerate(layers) for node in nodes}

    def neighbours_in(tier: int, node: int) -> list[int]:
        return [other for other in neighbours[node] if tier_of.get(other) == tier]

    def has_twin_below(node: int, tier: int) -> bool:
        """Whether a node two tiers down has nearly the same neighbours in the tier between."""
        own = set(neighbours_in(tier - 1, node))
        for between in islice(own, _SAMPLES):
            lower = (other for other in neighbours[between] if tier_of.get(other) == tier - 2)
            for twin in islice(lower, _SAMPLES):
                theirs = neighbours_in(tier - 1, twin)
                shared = len(own.intersection(theirs))
                if shared >= max(2, CLEAR_MAJORITY * len(own)) and 2 * shared > len(theirs):
                    return True
        return False

    bottom_degree = usual_count(degrees[node] for node in layers[0])
    for tier, nodes in enumerate(layers[2:], 2):
        usual = _usual_by_cables(degrees[node] for node in nodes)
        # A tier that leaves most of the one below it without uplinks is just some stray switches.
        reached = {other for node in nodes for other in neighbours_in(tier - 1, node)}
        is_stray = tier > 2 and 2 * len(reached) <= len(layers[tier - 1])
        for node in progress.paced(nodes):
            below = commonest(tier_of[v] for v in neighbours[node] if tier_of.get(v, tier) < tier)
            if below < tier - 1:  # What it was reached through has been moved down.
                tier_of[node] = below - 1 if below > lowest else below + 1
            elif tier - 2 >= lowest:
                is_host = tier == 2 and degrees[node] <= min(bottom_degree + 1, usual - 2)
                if is_host or is_stray or has_twin_below(node, tier):
                    tier_of[node] = tier - 2
    return tier_of


def _with_backplanes(fabric: FlatFabric, members: list[list[int]]) -> Tiers:
    """Tiers on hosts. If most are also on a switch without uplinks, those switches go below."""
    neighbours, hosts, switches = fabric.neighbours, set(members[0]), members[1]
    above = set(members[2]) if len(members) > 2 else set()
    uplinks = {switch: len(above.intersection(neighbours[switch])) for switch in switches}

    def backplane_of(host: int) -> int | None:
        """Of a host's switches, the one with the fewest uplinks and then the fewest neighbours."""
        ranked = sorted(
            (uplinks[v], len(neighbours[v]), v) for v in neighbours[host] if v in uplinks
        )
        return ranked[0][-1] if len(ranked) > 1 and ranked[0][:-1] < ranked[1][:-1] else None

    multihomed = {host for host in hosts if len(uplinks.keys() & neighbours[host]) > 1}
    votes = Counter(map(backplane_of, multihomed))
    if 2 * sum(votes[switch] for switch in switches if not uplinks[switch]) <= len(hosts):
        return Tiers(fabric, members, host_tier=0)
    backplanes: list[int] = []
    leaves: list[int] = []
    for switch in switches:
        voters = len(multihomed.intersection(neighbours[switch]))
        # A backplane whose hosts have all lost their other cables has had no vote.
        is_cut_off = bool(above) and not voters and not uplinks[switch]
        (backplanes if is_cut_off or 2 * votes[switch] > voters else leaves).append(switch)
    return Tiers(fabric, [backplanes, members[0], leaves, *members[2:]], host_tier=1)
