"""The highest rate at which all senders can send at once, with the best routing or with ECMP."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from importlib.util import find_spec
from typing import NamedTuple

from ptgl import extras, limits
from ptgl.algorithms.traffic import columns
from ptgl.algorithms.traffic.bounds import Bounds, Proof, first_bounds, highest_rate, prove
from ptgl.algorithms.traffic.colours import TooLargeError
from ptgl.algorithms.traffic.demands import Demands, NoPathError, Team, Traffic
from ptgl.algorithms.traffic.ecmp import ecmp_loads
from ptgl.algorithms.traffic.orbits import Orbits
from ptgl.algorithms.traffic.problem import Commodity, Graph, Problem, Solution, hops_from_source
from ptgl.algorithms.traffic.refinement import Quotient
from ptgl.diagnostics import Error
from ptgl.exact import INF, Rational, Weight, simplest
from ptgl.model.fold import Strand
from ptgl.model.selection import Instance
from ptgl.model.template import Template

_FEW_COUPLINGS = 24  # Then the exact solver needs few rounds, however large the graph is.
# What the exact solver may spend: about as long as importing HiGHS takes, or else some seconds.
_EFFORT_BESIDE_HIGHS = 500_000
_EFFORT_ALONE = 25_000_000
_EFFORT_TO_BALANCE = 500_000  # The rate is known by then, so this costs only evenness.


class Throughput(NamedTuple):
    """A rate, and a routing that reaches it. If the rate is 0 or infinite there is no routing."""

    value: Weight
    orbits: Orbits
    loads: Sequence[Rational] = ()
    """For each orbit, what one of its edges carries in that direction."""
    prices: Sequence[Rational] | None = None
    """For each orbit, the most that a unit of weight on one of its edges gains; None with ECMP."""
    apart: tuple[Instance, Instance] | None = None
    """If the rate is 0: a sender and a receiver of it that no path joins."""

    def flow(self) -> Iterator[tuple[Strand, Rational]]:
        """The edges that carry traffic, in its direction, and how much each instance carries."""
        return self.orbits.directed_strands(self.loads) if self.loads else iter(())

    def bottleneck(self) -> Iterator[tuple[Strand, Rational | None]]:
        """The full edges that limit the rate, with the price of each strand as a whole."""
        if self.prices:
            for strand, price in self.orbits.whole_strands(self.prices):
                yield strand, simplest(price * strand.size)
        elif self.loads:
            is_full = [share == 1 for share in self._fullness()]
            yield from ((strand, None) for strand, _ in self.orbits.whole_strands(is_full))

    def next_fullest(self) -> Rational:
        """The largest share of its weight that an edge outside the bottleneck carries.

        With the bottleneck widened, the same routing can be sped up until that edge is full.
        """
        shares = self._fullness()
        limiting = self.prices or [share == 1 for share in shares]
        return max((s for s, is_in in zip(shares, limiting, strict=True) if not is_in), default=0)

    def _fullness(self) -> list[Rational]:
        weights = (self.orbits.pinning.template.edges[edge].weight for edge in self.orbits.edges)
        pairs = zip(self.loads, weights, strict=True)
        return [
            0 if isinstance(weight, float) else Fraction(load, weight) for load, weight in pairs
        ]

    def used_edges(self) -> set[int]:
        """The template's edges of which the routing may load an instance.

        The rate survives the loss of any others. With ECMP too: its next hops stay the same.
        """
        if self.value == INF:
            edges = self.orbits.pinning.template.edges
            return {edge for edge in self.orbits.edges if edges[edge].weight == INF}
        return {edge for edge, load in zip(self.orbits.edges, self.loads, strict=False) if load}

    def used_nodes(self) -> set[int]:
        """The template's nodes at the ends of the `used_edges`."""
        edges = self.orbits.pinning.template.edges
        return {end for edge in self.used_edges() for end in edges[edge][:2]}


def all_to_all(
    template: Template,
    traffic: Traffic,
    ecmp: bool = False,
    limit: int | None = None,
    balanced: bool = False,
) -> Throughput:
    """If it is stopped, the error has bounds: see `Stopped`.

    `limit` allows a larger linear program. A `balanced` routing has the same rate, and spreads the
    traffic over the edges that have room, so that their loads tell a person more.
    """
    bounds = Bounds()
    with bounds.told_when_stopped():
        # The best routing is chosen at the sender, and that of ECMP by the receiver.
        demands = Demands(template, traffic, pin_senders=not ecmp)
        orbits = demands.orbits(may_reverse=not ecmp)
        try:
            if ecmp:
                loads = ecmp_loads(demands, orbits, bounds)
                rate, gains = highest_rate(orbits.capacities(), loads), None
            else:
                problem = linear_program(demands, orbits)
                rate, loads, gains = best_routing(problem, bounds, limit, balanced)
        except NoPathError as error:
            return Throughput(0, orbits, apart=demands.pair(error))
    if isinstance(rate, float):
        return Throughput(INF, orbits)
    each = [
        simplest(Fraction(rate * load * orbits.stretch(orbit), orbits.sizes[orbit]))
        for orbit, load in enumerate(loads)
    ]
    if gains is None:
        return Throughput(rate, orbits, each)
    prices = [Fraction(gain) / orbits.stretch(orbit) for orbit, gain in enumerate(gains)]
    return Throughput(rate, orbits, each, prices)


def linear_program(demands: Demands, orbits: Orbits) -> Problem:
    pinning = demands.pinning
    graph = Graph(pinning.relays, (arc[:3] for arc in orbits.arcs()))
    receivers: dict[Team, dict[int, int]] = {}
    commodities = []
    for sender, stands_for in pinning.pinned.items():
        team = demands.team(sender)
        if team not in receivers:
            receivers[team] = {number: pinning.sizes[number] for number in demands.partners(team)}
        share = Fraction(stands_for, demands.audience(sender))
        commodities.append(Commodity(graph, sender, receivers[team], share))
    return Problem(commodities, orbits.capacities())


def best_routing(problem: Problem, bounds: Bounds, limit: int | None, balanced: bool) -> Proof:
    """Shrink the problem, solve it with what suits its size, and prove the answer on the whole."""
    quotient = _quotient(problem, limit) if problem.couplings > _FEW_COUPLINGS else None
    smaller = quotient.problem if quotient else problem
    bounds.tighten(*first_bounds(smaller))
    if bounds.lower == INF:
        return Proof(INF, (), ())
    solution = _solve(smaller, bounds)
    if balanced:
        solution = columns.balance(smaller, solution, _EFFORT_TO_BALANCE)
    return prove(problem, quotient.lift(solution) if quotient else solution)


def _quotient(problem: Problem, limit: int | None) -> Quotient:
    pairs = max(limit or 0, limits.TRAFFIC_PAIRS)
    variables = max(limit or 0, limits.TRAFFIC_VARIABLES)
    if problem.variables > pairs:
        # A network in pieces has the rate 0, however large it is, and one search shows that.
        hops_from_source(problem.commodities[0])
        raise _too_large("pairs of a sender and an edge", pairs)
    try:
        return Quotient(problem, variables)
    except TooLargeError:
        raise _too_large("variables in the linear program", variables) from None


def _solve(problem: Problem, bounds: Bounds) -> Solution:
    effort = _EFFORT_BESIDE_HIGHS if find_spec("highspy") else _EFFORT_ALONE
    # A large graph with few couplings is easy for trees, and hard for a variable on each arc.
    is_easy = problem.couplings <= _FEW_COUPLINGS
    solution = columns.solve(problem, bounds, INF if is_easy else effort)
    if not solution:
        extras.require("highspy", "fast", "the best routing of a network this irregular")
        from ptgl.algorithms.traffic import highs

        # Floats fail on weights that are many powers of ten apart. Fractions are only slower.
        solution = highs.solve(problem) or columns.solve(problem, bounds)
    assert solution
    return solution


def _too_large(what: str, limit: int) -> Error:
    hint = 'ask for routing="ecmp", which needs no linear program, or raise this with --limit'
    return limits.exceeded(what, limit, hint)
