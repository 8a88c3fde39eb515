"""The hosts that are in no block, as those with one cable are.

Any switch may have any number of them, so they mostly stay where they are. Each function changes
`cables`, which has the number of cables that there should be for each pair of nodes. The cables
between the switches are in it already.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from ptgl import progress
from ptgl.algorithms.audit.fabric import Pair, ordered
from ptgl.algorithms.audit.regular.rails import exchanged_adapters, off_rail
from ptgl.algorithms.audit.regular.wiring import Tiers
from ptgl.algorithms.audit.votes import CLEAR_MAJORITY, usual_count

_RARE = 1 / 25  # If more of the hosts are on two switches, that is meant.


def are_most_hosts_on_leaves(tiers: Tiers) -> bool:
    """Whether the hosts, if there are any, bear out the tiers."""
    if tiers.host_tier is None:
        return True
    fabric, leaves = tiers.fabric, set(tiers.members[tiers.host_tier + 1])
    present = (v for v in tiers.hosts if not tiers.is_missing(v) and not fabric.is_built_in(v))
    on_leaves = [not leaves.isdisjoint(around) for v in present if (around := fabric.neighbours[v])]
    return sum(on_leaves) >= CLEAR_MAJORITY * max(len(on_leaves), 1)


def wire_hosts(tiers: Tiers, hosts: list[int], cables: dict[Pair, int], fill: bool) -> None:
    """A host keeps its cables, unless it is a rare one on two switches, or plainly misplaced.

    With `fill`, each leaf that has fewer hosts than most gets new ones.
    """
    fabric, neighbours = tiers.fabric, tiers.fabric.neighbours
    are_all = len(hosts) == len(tiers.hosts)
    tiers.extra.update(filter(tiers.is_missing, hosts))  # A new host without a block is not needed.
    hosts = [host for host in hosts if host not in tiers.extra]
    doubles = sum(len(neighbours[host]) > 1 for host in hosts)
    are_single = are_all and doubles <= max(1, _RARE * len(hosts))
    hosts_at = Counter(switch for host in hosts for switch in neighbours[host])

    def rank(switch: int) -> tuple[int, int]:
        """A leaf comes before a spine, and of two leaves the one that has room."""
        return tiers.tier_of.get(switch) != 1, hosts_at[switch]

    for host in progress.paced(hosts):
        around = [other for other in neighbours[host] if other not in tiers.extra]
        if are_single and len(around) > 1:
            around = [min(around, key=rank)]
        elif not around and neighbours[host] and fabric.is_built_in(host):
            tiers.extra.add(host)
        for other in around:
            cables[ordered(host, other)] = neighbours[host][other]
    _undo_swaps_with_uplinks(tiers, hosts, cables)
    _undo_swaps_between_hosts(tiers, hosts, cables, hosts_at)
    # Adapters that have only changed places leave the wiring regular.
    strays = off_rail(fabric)
    for stray in sorted(set(strays).difference(*exchanged_adapters(strays))):
        _move(cables, *stray)
    if fill and are_all and tiers.host_tier == 0:
        _fill_ports(tiers, cables)


def _undo_swaps_with_uplinks(tiers: Tiers, hosts: list[int], cables: dict[Pair, int]) -> None:
    """A host on a spine is at fault if it has the place of a cable that now ends on a leaf."""
    neighbours, tier_of = tiers.fabric.neighbours, tiers.tier_of
    on_spine: dict[int, list[int]] = defaultdict(list)
    for host in hosts:
        for switch in neighbours[host] if len(neighbours[host]) == 1 else ():
            if tier_of.get(switch) != tier_of[host] + 1 and not tiers.fabric.is_built_in(host):
                on_spine[switch].append(host)

    def leaf_with_a_cable_too_many(switch: int) -> int | None:
        for other, count in neighbours[switch].items():
            if tier_of.get(other) == 1 and count > cables.get(ordered(other, switch), 0):
                return other
        return None

    for pair, count in list(cables.items()) if on_spine else ():
        for spine, partner in (pair, pair[::-1]):
            if not on_spine.get(spine) or tiers.is_missing(partner):
                continue
            is_lacking = neighbours[spine].get(partner, 0) < count
            if is_lacking and (leaf := leaf_with_a_cable_too_many(partner)) is not None:
                _move(cables, on_spine[spine].pop(), spine, leaf)


def _undo_swaps_between_hosts(
    tiers: Tiers, hosts: list[int], cables: dict[Pair, int], hosts_at: Counter[int]
) -> None:
    """Two hosts on one cable were swapped with two leaves on another, if those have room."""
    neighbours = tiers.fabric.neighbours
    single = {host for host in hosts if len(neighbours[host]) == 1}
    couples = [(a, b) for a in sorted(single) for b in neighbours[a] if a < b and b in single]
    if not couples or tiers.host_tier != 0:
        return
    usual = usual_count(hosts_at[leaf] for leaf in tiers.members[1])
    present = (v for v in tiers.members[1] if not tiers.is_missing(v) and v not in tiers.extra)
    roomy = {leaf for leaf in present if hosts_at[leaf] < usual}
    joined = [(a, b) for a in sorted(roomy) for b in neighbours[a] if a < b and b in roomy]
    strays = [(a, b) for a, b in joined if neighbours[a][b] > cables.get((a, b), 0)]
    for couple, leaves in zip(couples, strays, strict=False):
        del cables[couple]
        cables |= dict.fromkeys(map(ordered, couple, leaves), 1)


def _move(cables: dict[Pair, int], host: int, old: int, new: int) -> None:
    if ordered(host, old) in cables:
        cables[ordered(host, new)] = cables.pop(ordered(host, old))


def _fill_ports(tiers: Tiers, cables: dict[Pair, int]) -> None:
    counts = {leaf: 0 for leaf in tiers.members[1] if leaf not in tiers.extra}
    for pair in cables:
        for host, leaf in (pair, pair[::-1]):
            if leaf in counts and tiers.is_host(host) and not tiers.fabric.is_built_in(host):
                counts[leaf] += 1
    usual = usual_count(filter(None, counts.values()))
    for leaf, count in counts.items():
        for _ in range(usual - count):
            cables[leaf, tiers.add_missing(0)] = 1
