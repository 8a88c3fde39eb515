"""Cables within a tier: between paired leaves, or between the GPUs of one server.

They are meant if nearly all nodes of the tier have equally many. A cable between two nodes that
both have too many is then extra, and one is missing between two near ones with too few.
"""

from __future__ import annotations

from collections import Counter

from ptgl.algorithms.audit.fabric import Pair, ordered
from ptgl.algorithms.audit.regular.wiring import Tiers
from ptgl.algorithms.audit.votes import clear_majority


def peer_links(tiers: Tiers, tier: int) -> dict[Pair, int]:
    """The number of cables that there should be for each pair of a tier's nodes."""
    neighbours = tiers.fabric.neighbours
    nodes = {v for v in tiers.members[tier] if not tiers.is_missing(v)} - tiers.extra
    degrees = tiers.fabric.degrees_among(nodes)
    usual = clear_majority(degrees.values())
    if not usual or sum(degrees.values()) <= 2:  # One cable is no pattern.
        return {}
    peers = {node: nodes.intersection(neighbours[node]) for node in sorted(nodes)}
    cables = Counter(
        {(v, peer): neighbours[v][peer] for v in peers for peer in peers[v] if v < peer}
    )

    def add(one: int, other: int, count: int) -> None:
        cables[ordered(one, other)] += count
        degrees[one] += count
        degrees[other] += count

    for node in (node for node in peers if degrees[node] != usual):
        for peer in sorted(peers[node]):
            if min(degrees[node], degrees[peer]) > usual:
                add(node, peer, -1)
        near = peers[node].union(*(peers[peer] for peer in peers[node])) - {node}
        for other in sorted(near, key=lambda other: cables[ordered(node, other)]):
            if max(degrees[node], degrees[other]) < usual:
                add(node, other, 1)
    return dict(+cables)
