"""ECMP towards one root: a search backwards from it, and then the traffic down its layers.

All amounts are whole numbers over one denominator, which is widened until every division by a
fan-out leaves no remainder. Let a send 1 to r through b and c, and b send 1 as well:

    layer    fan-outs      holds, in halves    gives each edge
      2      a: 2          a: 2                a: 1
      1      b: 1, c: 1    b: 2 + 1, c: 1      b: 3, c: 1
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.traffic.bounds import Loads

Hop = tuple[int, int, int, int]
"""An arc's tail, head and orbit, and how many of its edges one instance of the tail has."""


class _Layer(NamedTuple):
    """The classes at one distance from the root, and their arcs that lead a hop nearer."""

    classes: list[int]
    hops: list[Hop]


class NextHops:
    """It adds what it routes over a graph to some `loads`."""

    def __init__(self, hops: Sequence[Hop], relays: Sequence[bool], loads: Loads) -> None:
        self._relays, self._loads = relays, loads
        self._entering: list[list[Hop]] = [[] for _ in relays]
        for hop in progress.paced(hops):
            self._entering[hop[1]].append(hop)

    def send(self, root: int, supplies: Mapping[int, int], factor: Fraction) -> set[int]:
        """Add the supplies, times a factor, to the loads; or return the senders without a path."""
        layers, fan_outs, missed = self._search(root, supplies)
        if missed:
            return missed
        # Each layer divides by its fan-outs, so their least common multiple keeps all whole.
        divisor = factor.denominator
        for classes, _ in layers:
            divisor *= lcm(*set(map(fan_outs.__getitem__, classes)))
        self._loads.make_divisible(divisor)
        scale, sums = int(self._loads.denominator * factor), self._loads.numerators

        held = [0] * len(fan_outs)
        for number, supply in supplies.items():
            held[number] = supply * scale
        for classes, hops in reversed(layers):
            for number in classes:
                held[number] //= fan_outs[number]  # From here on, what it gives each of its edges.
            for tail, head, orbit, edges in hops:
                amount = held[tail] if edges == 1 else held[tail] * edges
                held[head] += amount
                sums[orbit] += amount
        return set()

    def _search(
        self, root: int, senders: Collection[int]
    ) -> tuple[list[_Layer], list[int], set[int]]:
        """The layers, each class's fan-out, and the senders that it did not reach.

        It stops at the farthest sender. In a network of low diameter the last layer has most of
        the classes, and the arcs into them are then never looked at.
        """
        entering, relays = self._entering, self._relays
        fan_outs = [0] * len(relays)
        is_open = [True] * len(relays)  # Not in any layer that is complete.
        is_open[root] = False
        layers, nearer, missed = [], [root], set(senders) - {root}
        while nearer and missed:
            hops = [
                hop for head in progress.paced(nearer) for hop in entering[head] if is_open[hop[0]]
            ]
            classes = []
            for tail, _, _, edges in hops:
                if not fan_outs[tail]:
                    classes.append(tail)
                fan_outs[tail] += edges
            nearer = []
            for number in classes:
                is_open[number] = False
                if relays[number]:
                    nearer.append(number)
            missed.difference_update(classes)
            layers.append(_Layer(classes, hops))
        return layers, fan_outs, missed
