"""Adapters on another rail's leaf, in a dump that does not show the servers.

InfiniBand lists each adapter as a host of its own, so the wiring cannot tell which belong together.
Their descriptions can: `gpu01 mlx5_3` is the adapter mlx5_3 of the server gpu01. A leaf on which
nearly all adapters are called alike is a rail's. An adapter that is called otherwise belongs on the
leaf that has its name and the same servers.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ptgl.algorithms.audit.fabric import FlatFabric, Pair
from ptgl.algorithms.audit.votes import clear_majority


class OffRail(NamedTuple):
    adapter: int
    leaf: int
    right_leaf: int


class _Adapter(NamedTuple):
    node: int
    server: str
    name: str


def off_rail(fabric: FlatFabric) -> list[OffRail]:
    """The adapters that, by their descriptions, are on the wrong leaf."""
    on_leaf: dict[int, list[_Adapter]] = defaultdict(list)
    for node, around in enumerate(fabric.neighbours):
        if len(around) == 1 and len(words := fabric.description(node).split()) == 2:
            on_leaf[next(iter(around))].append(_Adapter(node, *words))
    rail_of = {leaf: clear_majority(each.name for each in on_leaf[leaf]) for leaf in on_leaf}

    leaves_of: dict[str, list[int]] = defaultdict(list)
    """For each server, the leaves of those of its adapters that are on their rails."""
    strays = []
    for leaf, adapters in on_leaf.items():
        for adapter in adapters if rail_of[leaf] else ():
            if adapter.name == rail_of[leaf]:
                leaves_of[adapter.server].append(leaf)
            else:
                strays.append((adapter, leaf))

    found = []
    for adapter, leaf in strays:
        # The servers that share leaves with this one vote for their own leaf on the adapter's rail.
        unit = {each.server for other in leaves_of[adapter.server] for each in on_leaf[other]}
        votes = Counter(
            v for server in unit for v in leaves_of[server] if rail_of[v] == adapter.name
        )
        for right_leaf, count in votes.most_common(1):
            if 2 * count > len(unit):
                found.append(OffRail(adapter.node, leaf, right_leaf))
    return found


def exchanged_adapters(strays: Iterable[OffRail]) -> Iterator[tuple[OffRail, OffRail]]:
    """The pairs of adapters that have each other's leaves, so that the wiring has not changed."""
    unmatched: dict[Pair, list[OffRail]] = defaultdict(list)
    for stray in strays:
        if opposite := unmatched[stray.right_leaf, stray.leaf]:
            yield opposite.pop(), stray
        else:
            unmatched[stray.leaf, stray.right_leaf].append(stray)
