"""Which nodes there should be, and in which blocks, under one reading of a fabric's tiers.

The cables between two neighbouring tiers are a *layer*, and each layer votes on its blocks alone.
The draft then makes them agree. It takes out the nodes that fit no block, moves nodes so that the
blocks of two layers cross evenly, and adds or takes away a switch where a block differs from the
others by that.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ptgl import progress
from ptgl.algorithms.audit.regular.blocks import LOWER, UPPER, Blocks
from ptgl.algorithms.audit.regular.crossings import CrossingTable
from ptgl.algorithms.audit.regular.peers import peer_links
from ptgl.algorithms.audit.regular.wiring import Tiers
from ptgl.algorithms.audit.votes import usual_count
from ptgl.algorithms.traversal import components

_LEAST_FIT = 2 / 5  # A switch with no more of its cables than this is not part of the fabric.
_MOST_VACANT = 1 / 8  # With more of a tier lacking than this, it was built so.
_WORD = re.compile(r"[0-9]+|[^\W0-9_]+")


class Draft:
    """It adds the missing nodes to the tiers that it is given, and marks the extra ones there.

    `layers[t]` has the blocks between the tiers t and t + 1. There are none for hosts that have one
    cable each, since any switch may have any number of those. Hosts are added only if `fill_hosts`.
    """

    def __init__(self, tiers: Tiers, fill_hosts: bool) -> None:
        self.tiers, self._fabric, self._fill_hosts = tiers, tiers.fabric, fill_hosts
        are_multihomed = usual_count(len(self._fabric.neighbours[v]) for v in tiers.hosts) > 1
        self.layers = {
            tier: Blocks(self._uplinks(tier))
            for tier in range(len(tiers.members) - 1)
            if tier != tiers.host_tier or are_multihomed
        }
        self._drop_misfits()
        for tier in self.layers:
            if tier - 1 in self.layers:
                self._cross(tier)
        if tiers.host_tier == 0 and 0 in self.layers:
            self._cross_servers()
        for tier in self.switch_layers():
            for side in (LOWER, UPPER):
                self._even_out(tier, side)

    def switch_layers(self) -> dict[int, Blocks]:
        """The layers that have no hosts on either side."""
        host_tier = self.tiers.host_tier
        return {
            tier: layer for tier, layer in self.layers.items() if host_tier not in (tier, tier + 1)
        }

    def layers_around(self, tier: int) -> Iterator[tuple[Blocks, int]]:
        """The layers that a tier is part of, each with its side in it."""
        for layer, side in ((tier - 1, UPPER), (tier, LOWER)):
            if layer in self.layers:
                yield self.layers[layer], side

    def _uplinks(self, tier: int) -> dict[int, dict[int, int]]:
        neighbours, above = self._fabric.neighbours, set(self.tiers.members[tier + 1])
        return {
            node: {other: cables for other, cables in neighbours[node].items() if other in above}
            for node in progress.paced(self.tiers.members[tier])
        }

    def _drop_misfits(self) -> None:
        """Take out of the blocks what has few of their cables: a stray switch, or an odd host."""
        for tier, nodes in enumerate(self.tiers.members):
            fits = [layer.fits(side) for layer, side in self.layers_around(tier)]
            for node in nodes if fits else ():
                fit = max(each.get(node, 0) for each in fits)
                if tier == self.tiers.host_tier:
                    if fit < 1 / 2:
                        self._take_out(node)
                elif fit <= _LEAST_FIT:
                    self._discard([node], 1)

    def _take_out(self, node: int) -> None:
        for layer, side in self.layers_around(self.tiers.tier_of[node]):
            layer.block_of[side].pop(node, None)

    def _discard(self, nodes: Iterable[int], count: int) -> None:
        """Mark so many of some switches as extra: those with no hosts and the fewest cables."""
        tiers = self.tiers
        idle = [v for v in nodes if not (tiers.is_missing(v) or tiers.carries_hosts(v))]
        for node in sorted(idle, key=self._fabric.degrees.__getitem__)[:count]:
            self._take_out(node)
            tiers.extra.add(node)

    def _cross(self, tier: int) -> None:
        """Make the blocks below a tier cross those above it evenly."""
        nodes = [node for node in self.tiers.members[tier] if node not in self.tiers.extra]
        table = CrossingTable(nodes, self.layers[tier - 1], self.layers[tier])
        if not table.has_pattern:
            return
        table.settle(self._likeness)
        are_hosts = tier == self.tiers.host_tier
        if are_hosts:
            self._adopt_orphans(table, tier)
        vacant = list(table.vacant.elements())
        is_few = len(vacant) <= max(1, _MOST_VACANT * len(nodes)) and len(nodes) > 2 * len(vacant)
        if is_few and (self._fill_hosts or not are_hosts):
            for place in vacant:
                table.put(self.tiers.add_missing(tier), place)
        for crowd, count in () if are_hosts else table.surplus():
            self._discard(crowd, count)

    def _cross_servers(self) -> None:
        """Hosts that are cabled to one another are a server, as those on one backplane are."""
        peers: dict[int, list[int]] = defaultdict(list)
        for one, other in peer_links(self.tiers, 0):
            peers[one].append(other)
            peers[other].append(one)
        servers = components(list(peers), peers.__getitem__)
        below = Blocks({hosts[0]: dict.fromkeys(hosts, 1) for hosts in servers})
        table = CrossingTable(list(peers), below, self.layers[0])
        if table.has_pattern:
            table.settle(self._likeness)

    def _adopt_orphans(self, table: CrossingTable, host_tier: int) -> None:
        """Give a new leaf, or a new backplane, to the hosts that have all lost the same one."""
        for layer, host_side in reversed(list(self.layers_around(host_tier))):
            side = 1 - host_side
            if layer.usual_size(side) == 1:
                for orphans in table.orphans(side):
                    block = layer.new_block()
                    switch = self.tiers.add_missing(host_tier + (1 if side == UPPER else -1))
                    layer.block_of[side][switch] = block
                    layer.block_of[host_side].update(dict.fromkeys(orphans, block))

    def _even_out(self, layer_number: int, side: int) -> None:
        """Give an outer side of each block the size that most have, if it is off by a little."""
        tiers, layer, tier = self.tiers, self.layers[layer_number], layer_number + side
        block_of, members = layer.block_of[side], layer.members(side)
        unplaced = [v for v in tiers.members[tier] if v not in block_of and v not in tiers.extra]
        if len(members) == 1:
            block_of.update(dict.fromkeys(unplaced, next(iter(members))))
        if len(members) < 2 or len(list(self.layers_around(tier))) > 1:
            return
        usual = layer.usual_size(side)
        agreed = sum(len(nodes) == usual for nodes in members.values())
        # Of two pods one may well be smaller, but not of two planes.
        is_clear = 2 * agreed + (side == UPPER) > len(members)
        is_tree = layer.usual_size(UPPER) == 1
        for block, nodes in members.items():
            lacking = usual - len(nodes)
            while lacking > 0 and unplaced:
                block_of[unplaced.pop()] = block
                lacking -= 1
            if is_clear and not is_tree and abs(lacking) <= max(1, _MOST_VACANT * usual):
                for _ in range(lacking):
                    block_of[tiers.add_missing(tier)] = block
                if lacking < 0:
                    self._discard(nodes, -lacking)

    def _likeness(self, node: int, others: Sequence[int]) -> int:
        """How often others have a node's last word, or its ports on their neighbours.

        The wiring cannot tell apart two adapters of one server on one leaf, but these often can.
        """
        own = set(self._traits(node))
        return sum(len(own.intersection(self._traits(other))) for other in others)

    def _traits(self, node: int) -> list[object]:
        if self.tiers.is_missing(node):
            return []
        return [*_WORD.findall(self._fabric.description(node))[-1:], *self._fabric.far_ports(node)]
