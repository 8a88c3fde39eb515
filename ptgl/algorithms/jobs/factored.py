"""The average of a job that is a sum of products, and its real loads.

Both are worked out index by index. The pairs between two classes are the product of the pairs
between their cells, and the load on an edge is a product of one profile for each of its indices.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property
from math import prod
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.jobs.averaging import AveragedJob, CellName, IndexCell, PairDemand, Role, Roles
from ptgl.algorithms.jobs.kinds import Kinds, Marginal
from ptgl.algorithms.jobs.load_tables import Kind, LoadTable, Profile
from ptgl.algorithms.jobs.machine import IndexCut, Machine
from ptgl.algorithms.jobs.pairings import IndexPairing
from ptgl.algorithms.jobs.products import Product
from ptgl.algorithms.jobs.tori import SeparateRings, may_separate_rings
from ptgl.algorithms.traffic.symmetry.orbits import Orbits
from ptgl.algorithms.traffic.symmetry.pinning import Pinning
from ptgl.exact import Rational
from ptgl.model.selection import Box, Selection

_Marginals = dict[CellName, Marginal]


class _Factor(NamedTuple):
    """Pairs of values of one index that are alike: the tail's value in one, and their number."""

    tail: int
    pairs: int
    sent: tuple[tuple[CellName, Marginal], ...] = ()
    """How they are spread over the tails' cell, if that may be uneven. Likewise for the heads'."""
    received: tuple[tuple[CellName, Marginal], ...] = ()


class _SpreadDemand(NamedTuple):
    """A demand, and how its senders and its receivers are spread over each uneven cell."""

    demand: PairDemand
    sent: _Marginals
    received: _Marginals


class FactoredJob(AveragedJob):
    """Each demand keeps the marginals that say how it is spread over the values of its cells."""

    def __init__(
        self,
        machine: Machine,
        products: Sequence[Product],
        through: Selection | None,
        cuts: Collection[IndexCut],
    ) -> None:
        """The cuts must hold the machine's `cuts_for` each product."""
        tori = may_separate_rings(machine, products)
        super().__init__(machine, {each.heads for each in products}, through, cuts, tori)
        self._factors = cache(self._factors_between)
        self._profiles = cache(self._profiles_in)
        self._marginals: dict[IndexCell, dict[Marginal, None]] = defaultdict(dict)
        found = [demand for each in products for demand in self._demands(each)]
        if self.pinning.rings:  # Cliques stand in for them, so the rings themselves are added.
            plain = Pinning(machine.template, (), tuple(machine.boxes(cuts)), through, tori=False)
            cliques, self.orbits = self.orbits, Orbits(plain, reversible=False)
            rings = SeparateRings(cliques, self.orbits)
            self.graph = rings.graph
            for each in products:
                found += (_SpreadDemand(own, {}, {}) for own in rings.demands(machine, each))
        self._spread = found
        self.demands = [own.demand for own in found]

    @cached_property
    def uneven(self) -> dict[CellName, Kinds]:
        found = (Kinds(cell, marginals) for cell, marginals in self._marginals.items())
        return {kinds.name: kinds for kinds in found if len(kinds.sizes) > 1}

    def load(self, demand: int, roles: Roles, kind: Kind) -> Rational:
        factors = zip(self._profiles(demand, roles), kind, strict=True)
        return self.demands[demand].amount * prod(profile[own] for profile, own in factors)

    def table(self, shares: Mapping[tuple[int, Roles], Rational]) -> LoadTable:
        amounts: dict[tuple[Profile, ...], Rational] = defaultdict(int)
        for (demand, roles), share in shares.items():
            amounts[self._profiles(demand, roles)] += share * self.demands[demand].amount
        axes = [self.uneven[name] for name, _ in next(iter(shares))[1]]
        return LoadTable.of_sum(axes, amounts)

    def _demands(self, product: Product) -> Iterator[_SpreadDemand]:
        """What a product sends between each two classes, for each choice of equal indices."""
        base = self.pinning.base
        shared = self.machine.shared_axes(product.tails, product.heads)
        pairings = {axes: product.pairing(*axes) for axes in shared}
        for sender, receiver in self._class_pairs(product, pairings):
            tails, heads = self.cells(sender), self.cells(receiver)
            # An index that only the receiver has pairs all its values.
            paired = prod(heads[head_axis].cell.size for _, head_axis in pairings)
            copies = base.size(receiver) // paired
            partners = {axis: (pairing, heads[own]) for (axis, own), pairing in pairings.items()}
            for factors in self._combinations(tails, partners):
                progress.step("adding the demands up")
                example, pinned = self.pair(sender, (factor.tail for factor in factors), receiver)
                amount = product.amount * copies * prod(factor.pairs for factor in factors)
                if example != pinned:
                    sent = dict(entry for factor in factors for entry in factor.sent)
                    received = dict(entry for factor in factors for entry in factor.received)
                    yield _SpreadDemand(PairDemand(example, pinned, amount), sent, received)

    def _combinations(
        self, tails: Sequence[IndexCell], partners: Mapping[int, tuple[IndexPairing, IndexCell]]
    ) -> list[tuple[_Factor, ...]]:
        """Each choice of a factor for each of a sender's cells, given those that have a partner."""
        # Each choice so far comes with the indices in which its two ends differ.
        found: list[tuple[tuple[_Factor, ...], set[int]]] = [((), set())]
        for axis, own in enumerate(tails):
            longer = []
            for factors, differing in progress.paced(found):
                if axis not in partners:
                    longer.append(((*factors, _Factor(own.spare, own.cell.size)), differing))
                    continue
                pairing, head = partners[axis]
                # In another rack, a host with the receiver's number is like any other.
                is_comparable = own == head and differing.isdisjoint(self.machine.outer[own.over])
                for factor in self._factors(pairing, own, head, is_comparable):
                    is_same = own == head and factor.tail == head.cell.first
                    now_differing = differing if is_same else differing | {own.over}
                    longer.append(((*factors, factor), now_differing))
            found = longer
        return [factors for factors, _ in found]

    def _class_pairs(
        self, product: Product, pairings: Mapping[tuple[int, int], IndexPairing]
    ) -> Iterator[tuple[int, int]]:
        """The classes of senders, each with those of receivers that it may send to."""
        for sender in self.classes(product.tails):
            reach = list(product.heads.intervals)
            for (tail_axis, head_axis), pairing in pairings.items():
                _, cell, offset = self.cells(sender)[tail_axis]
                if cell.size == 1:
                    reach[head_axis] = pairing.span_of_heads(cell.first + offset)
            if all(interval.size for interval in reach):
                receivers = self.classes(Box(product.heads.node, tuple(reach)))
                yield from ((sender, receiver) for receiver in progress.paced(receivers))

    def _factors_between(
        self, pairing: IndexPairing, tails: IndexCell, heads: IndexCell, is_comparable: bool
    ) -> list[_Factor]:
        """The pairs between two cells of a written index, where the head is the first value.

        If they are comparable, the pairs of a value with itself are a factor of their own.
        """
        backwards, first = pairing.reversed(), heads.cell.first
        is_ring = tails.over in self.machine.template.rings and tails.over not in self.pinning.rings
        if is_ring and is_comparable and tails.cell.size > 1:
            # Rotations keep the distance between two values, so each distance is a factor.
            senders = backwards.heads_of(first + heads.offset)
            return [_Factor(value - tails.offset, heads.cell.size) for value in senders]
        found = []
        for same in (True, False) if is_comparable else (None,):
            sent = Marginal(pairing, heads.written, same)
            received = Marginal(backwards, tails.written, same)
            if pairs := sent.total(tails.written):
                spreads = self._noted(tails, sent), self._noted(heads, received)
                found.append(_Factor(first if same else tails.spare, pairs, *spreads))
        return found

    def _noted(self, cell: IndexCell, marginal: Marginal) -> tuple[tuple[CellName, Marginal], ...]:
        """Keep a marginal for sorting its cell's values into kinds, unless it must be even."""
        if cell.cell.size == 1 or not marginal.pairing.digits:
            return ()
        self._marginals[cell][marginal] = None
        return ((cell.name, marginal),)

    def _profiles_in(self, demand: int, roles: Roles) -> tuple[Profile, ...]:
        """How a demand is spread over the kinds of each cell, on edges where it has these roles."""
        found, spread = [], self._spread[demand]
        for name, role in roles:
            kinds = self.uneven[name]
            marginal = (spread.sent if role is Role.SENDER else spread.received).get(name)
            if role is Role.ANYBODY or not marginal:
                found.append(kinds.flat)
            elif role is Role.NOT_RECEIVER:
                found.append(kinds.elsewhere(kinds.profiles[marginal]))
            else:
                found.append(kinds.profiles[marginal])
        return tuple(found)
