"""Equal-cost multipath: each node splits a receiver's traffic evenly over its next hops.

The rule looks only at the receiver, so one receiver of each class is pinned. A search backwards
from it sorts the classes into layers by their number of hops. The traffic then runs down the
layers, and each class divides what it holds in proportion to the edges of its arcs. A leaf with
one edge to spine a and two to spine b, both a hop nearer, sends a third through a.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from ptgl import progress
from ptgl.algorithms.traffic.bounds import Bounds, Loads, highest_rate
from ptgl.algorithms.traffic.demands import Demands, NoPathError
from ptgl.algorithms.traffic.orbits import Orbits
from ptgl.algorithms.traversal import layers
from ptgl.diagnostics import Undecided
from ptgl.exact import Rational

_Hops = list[tuple[int, int, int]]
"""Ways out of a class: the head, the orbit, and how many such edges one instance has."""


def ecmp_loads(demands: Demands, orbits: Orbits, bounds: Bounds) -> Sequence[Rational]:
    """What each orbit carries at rate 1."""
    pinning, router = demands.pinning, _Router(demands, orbits)
    loads = Loads(len(orbits.edges))
    try:
        for done, (receiver, stands_for) in enumerate(pinning.pinned.items()):
            progress.report("routing", done, len(pinning.pinned))
            amounts, scale = router.towards(receiver)
            loads.add(amounts, Fraction(stands_for, scale))
    except (Undecided, KeyboardInterrupt):
        # The other receivers could only add to the loads.
        bounds.tighten(upper=highest_rate(orbits.capacities(), loads.fractions()))
        raise
    return loads.fractions()


class _Router:
    def __init__(self, demands: Demands, orbits: Orbits) -> None:
        self._demands = demands
        self._sizes, self._relays = demands.pinning.sizes, demands.pinning.relays
        self._leaving: list[_Hops] = [[] for _ in self._sizes]
        self._before: list[list[int]] = [[] for _ in self._sizes]
        for tail, head, orbit, size in orbits.arcs():
            self._leaving[tail].append((head, orbit, size // self._sizes[tail]))
            self._before[head].append(tail)

    def towards(self, receiver: int) -> tuple[dict[int, int], int]:
        """What the traffic for one instance puts on each orbit, times a scale, and that scale."""
        demands, relays = self._demands, self._relays
        senders = [s for s in demands.partners(demands.team(receiver)) if s != receiver]
        audiences = list(map(demands.audience, senders))

        def before(number: int) -> list[int]:
            return self._before[number] if relays[number] or number == receiver else []

        # Each layer divides by its fan-outs, so their least common multiple keeps all whole.
        plan: dict[int, tuple[_Hops, int]] = {}
        scale, nearer = lcm(*set(audiences)), {receiver}
        for layer in list(layers([receiver], before))[1:]:
            fans = set()
            for number in layer:
                hops = [hop for hop in self._leaving[number] if hop[0] in nearer]
                fan = sum([edges for _, _, edges in hops])
                plan[number] = hops, fan
                fans.add(fan)
            scale *= lcm(*fans)
            nearer = {number for number in layer if relays[number]}

        held = [0] * len(relays)
        for sender, audience in zip(senders, audiences, strict=True):
            if sender not in plan:
                raise NoPathError(sender, receiver)
            held[sender] = self._sizes[sender] * (scale // audience)
        amounts: dict[int, int] = {}
        for number, (hops, fan) in reversed(plan.items()):
            if each := held[number] // fan:
                for head, orbit, edges in hops:
                    held[head] += each * edges
                    amounts[orbit] = amounts.get(orbit, 0) + each * edges
        return amounts, scale
