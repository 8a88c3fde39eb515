"""What a routing of the averaged job puts on each edge when the real job follows it.

Follow one value of a path, say its rack. It is the sender's rack until the path reaches a switch
outside all racks. When the path enters a rack again, that is the receiver's, or else one of the
others at random. So on each edge of a path each index has a *role*, and an edge carries the pairs
whose ends have its values in those roles:

    edge            host -- tor      tor -- core     core -- tor      tor -- host
    rack's role     sender's         sender's        receiver's       receiver's
    host's role     sender's                                          receiver's

The pinned fold knows which values are the receiver's. To know which are still the sender's, a
vertex here is a class of that fold with the set of those. Arcs with one orbit and the same roles
are one *leg*, and a *route* says what share of a pair's traffic each leg carries.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.jobs.averaging import AveragedJob, CellName, Role, Roles
from ptgl.algorithms.jobs.load_tables import Kind, LoadTable
from ptgl.algorithms.traffic.bounds import Loads
from ptgl.algorithms.traffic.ecmp.next_hops import Hop, NextHops
from ptgl.algorithms.traffic.optimal.problem import ArcGraph, Commodity, by_orbit, cheapest_tree
from ptgl.exact import Rational

Route = Mapping[int, Rational]
"""For each leg, the share of a pair's traffic that it carries."""


class _Leg(NamedTuple):
    orbit: int
    roles: Roles


class _Vertex(NamedTuple):
    number: int
    """A class of the pinned fold."""
    kept: frozenset[CellName]
    """The uneven cells in which the path still has the sender's value."""


class _Pair(NamedTuple):
    """Two vertices, and the demands between them."""

    source: int
    target: int
    demands: list[int]


class RouteGraph:
    """The graph of those vertices and legs. Routes are given in the order of its `pairs`."""

    def __init__(self, job: AveragedJob) -> None:
        self.job = job
        self._roles = cache(self._roles_of)
        self._numbers: dict[_Vertex, int] = {}
        self._vertices: list[_Vertex] = []
        ends: dict[tuple[int, int], list[int]] = defaultdict(list)
        for number, (source, target, _) in enumerate(job.demands):
            # A pinned value is the receiver's too, so that only one vertex is the receiver.
            roles = self._roles(source).items()
            kept = frozenset(name for name, role in roles if role is not Role.RECEIVER)
            ends[self._vertex(source, kept), self._vertex(target, frozenset())].append(number)
        self.pairs = [_Pair(*pair, demands) for pair, demands in ends.items()]
        legs: dict[_Leg, int] = {}
        self._hops = list(self._explore(legs))
        self._legs = list(legs)
        self._relays = [job.graph.relays[vertex.number] for vertex in self._vertices]
        self.legs_of: dict[int, list[int]] = defaultdict(list)
        """The legs in each orbit."""
        for number, leg in enumerate(self._legs):
            self.legs_of[leg.orbit].append(number)

    @property
    def size(self) -> int:
        """The steps that one search for each pair takes."""
        return len(self.pairs) * len(self._hops)

    def equal_cost_routes(self) -> list[Route]:
        """Each pair's route under ECMP."""
        loads = Loads(len(self._legs))
        next_hops = NextHops(self._hops, self._relays, loads)
        routes: list[Route] = []
        for done, (source, target, _) in enumerate(self.pairs):
            progress.report("routing", done, len(self.pairs))
            loads.numerators, loads.denominator = [0] * len(self._legs), 1
            next_hops.send(target, {source: 1}, Fraction(1))
            shares = enumerate(loads.numerators)
            routes.append({leg: Fraction(n, loads.denominator) for leg, n in shares if n})
        return routes

    def cheapest_route(self, pair: int, prices: Mapping[int, int]) -> Route:
        """Of the paths that are cheapest at some legs' prices, one with the fewest edges."""
        source, target, _ = self.pairs[pair]
        lengths = [1] * len(self._legs)
        for leg, price in prices.items():
            lengths[leg] += price * len(self._vertices)
        commodity = Commodity(self._arc_graph, source, {target: 1}, Fraction(1))
        return by_orbit(self._arc_graph, cheapest_tree(commodity, lengths))

    def load(self, pair: int, leg: int, kind: Kind) -> Rational:
        """What an orbit would carry if a pair took its leg, and all its edges were of one kind."""
        roles = self._legs[leg].roles
        return sum(self.job.load(demand, roles, kind) for demand in self.pairs[pair].demands)

    def tables(self, routes: Sequence[Route]) -> dict[int, LoadTable]:
        """The loads of each orbit that has any."""
        shares: dict[int, dict[tuple[int, Roles], Rational]] = defaultdict(dict)
        for pair, route in zip(progress.paced(self.pairs), routes, strict=True):
            for leg, share in route.items():
                orbit, roles = self._legs[leg]
                shares[orbit].update(((demand, roles), share) for demand in pair.demands)
        orbits = shares.keys() & range(len(self.job.orbits.edges))  # Not a torus's free cliques.
        return {orbit: self.job.table(shares[orbit]) for orbit in sorted(orbits)}

    @cached_property
    def _arc_graph(self) -> ArcGraph:
        return ArcGraph(self._relays, (hop[:3] for hop in self._hops))

    def _vertex(self, number: int, kept: frozenset[CellName]) -> int:
        vertex = _Vertex(number, kept)
        if vertex not in self._numbers:
            self._numbers[vertex] = len(self._vertices)
            self._vertices.append(vertex)
        return self._numbers[vertex]

    def _explore(self, legs: dict[_Leg, int]) -> Iterator[Hop]:
        """The arcs out of every vertex, and of all those that they lead to."""
        graph, leaving = self.job.graph, defaultdict(list)
        for tail, *arc in zip(graph.tails, graph.heads, graph.orbits, graph.counts, strict=True):
            leaving[tail].append(arc)
        for here, (tail, kept) in enumerate(self._vertices):
            for head, orbit, count in leaving[tail]:
                progress.step("following the routing")
                roles = self._roles(tail) | self._roles(head) | dict.fromkeys(kept, Role.SENDER)
                leg = legs.setdefault(_Leg(orbit, tuple(sorted(roles.items()))), len(legs))
                there = self._vertex(head, kept.intersection(self._roles(head)))
                yield here, there, leg, count // graph.sizes[tail]

    def _roles_of(self, number: int) -> dict[CellName, Role]:
        """The role that a class of the pinned fold has in each of its uneven cells."""
        pinning, found = self.job.pinning, dict[CellName, Role]()
        if number >= pinning.fold.order:  # It lies on a ring of a torus.
            return found
        own = pinning.fold.cells(number)
        for index, cell in pinning.base.cells(pinning.in_base[number]).items():
            if (name := (index, cell.first)) not in self.job.uneven:
                continue
            if own[index].size == cell.size:
                found[name] = Role.ANYBODY
            else:
                found[name] = Role.RECEIVER if cell.first in own[index] else Role.NOT_RECEIVER
        return found
