"""A job's pairs as NumPy arrays.

The *hull* of a node is the least box around all its instances that send or receive. An instance is
known by its number in that, with the last index changing fastest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ptgl import progress
from ptgl.algorithms.jobs.machine import IndexCut, Machine
from ptgl.algorithms.jobs.written_out import Sizes, demands_between, ends_of
from ptgl.algorithms.traffic.demands import Exchange, Transfers
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box

_MOST_NODES = 16  # A job on more has little symmetry to use.
_SYMMETRY_WORTH_USING = 8  # The instances in a class, on average.
_MOST_PAIRS = 10_000_000
_MOST_EDGE_KINDS = 4_000_000


class PairList(NamedTuple):
    """Each of the `senders` sends its multiple of the unit to the receiver beside it."""

    tails: Box
    """The hull of the senders. Likewise for the receivers."""
    heads: Box
    senders: Any
    receivers: Any
    multiples: Any
    unit: Fraction

    @property
    def total(self) -> Fraction:
        return self.unit * int(self.multiples.sum())

    def only(self, chosen: Any) -> PairList:
        return self._replace(
            senders=self.senders[chosen],
            receivers=self.receivers[chosen],
            multiples=self.multiples[chosen],
        )

    def are_equal(self, tail_axis: int, head_axis: int) -> Any:
        """For each pair, whether its ends have the same value of an index."""
        tails, heads = self.tails.intervals[tail_axis], self.heads.intervals[head_axis]
        if not tails.overlap(heads):
            return np.zeros(len(self.senders), dtype=bool)
        at_tail = values_of(self.tails, tail_axis, self.senders)
        at_head = values_of(self.heads, head_axis, self.receivers)
        return at_tail + (tails.start - heads.start) == at_head


class _NumberedPairs(NamedTuple):
    """As `PairList`, where the instances of all hulls are numbered together."""

    senders: Any
    receivers: Any
    multiples: Any
    unit: Fraction


class PairLists(NamedTuple):
    hulls: list[Box]
    lists: list[PairList]
    cuts: set[IndexCut]
    """Those around the hulls, and into single values where an edge has two values of an index."""


def pair_lists(machine: Machine, sizes: Sizes, most_instances: int) -> PairLists | None:
    """The pairs of all statements; None if they are too many, or the machine too irregular."""
    hulls = _hulls(ends_of(sizes))
    instances = sum(hull.size for hull in hulls.values())
    if len(hulls) > _MOST_NODES or instances > most_instances:
        return None
    pieces = [piece for hull in hulls.values() for piece in machine.select(hull)]
    ranges = {cut for piece in pieces for cut in machine.ranges(piece)}
    classes = sum(machine.least_classes(piece) for piece in pieces)
    has_symmetry = classes * _SYMMETRY_WORTH_USING <= instances
    if not has_symmetry or _edge_kinds(machine, ranges) > _MOST_EDGE_KINDS:
        return None

    # The instances of all hulls are numbered together, one hull after another.
    starts = dict(zip(hulls, accumulate((h.size for h in hulls.values()), initial=0), strict=False))
    numbers = {
        node: np.arange(starts[node], starts[node] + hull.size).reshape(_shape(hull))
        for node, hull in hulls.items()
    }

    def in_order(boxes: Iterable[Box]) -> list[int]:
        found = [numbers[box.node][window(hulls[box.node], box)].ravel() for box in boxes]
        ordered: list[int] = np.sort(np.concatenate(found)).tolist()
        return ordered

    demands = list(demands_between(sizes, in_order))
    if sum(map(_pair_count, demands)) > _MOST_PAIRS or not all(map(_fits_64_bits, demands)):
        return None
    lists = [own for pairs in _arrays(demands) for own in _by_nodes(hulls, starts, pairs)]
    cuts = machine.cuts_around(pieces) | machine.unfolded(ranges)
    return PairLists(list(hulls.values()), lists, cuts)


def window(hull: Box, box: Box) -> tuple[slice, ...]:
    """Where a box lies in an array that has the shape of its hull."""
    pairs = zip(box.intervals, hull.intervals, strict=True)
    return tuple(slice(start - whole.start, stop - whole.start) for (start, stop), whole in pairs)


def values_of(hull: Box, axis: int, instances: Any) -> Any:
    """How far some instances are from the start of their hull, along one index."""
    shape = _shape(hull)
    return instances // prod(shape[axis + 1 :]) % shape[axis]


def _shape(box: Box) -> list[int]:
    return [interval.size for interval in box.intervals]


def _hulls(boxes: Iterable[Box]) -> dict[int, Box]:
    """For each node that some boxes have, the least box around them."""
    hulls: dict[int, Box] = {}
    for box in sorted(boxes):
        pairs = zip(box.intervals, hulls.get(box.node, box).intervals, strict=True)
        spans = (Interval(min(a.start, b.start), max(a.stop, b.stop)) for a, b in pairs)
        hulls[box.node] = Box(box.node, tuple(spans))
    return hulls


def _edge_kinds(machine: Machine, ranges: Iterable[IndexCut]) -> int:
    """The most combinations of values in some ranges that the instances of one edge have."""
    template, widths = machine.template, {index: interval.size for index, interval in ranges}
    indices = map(template.edge_indices, progress.paced(template.edges))
    return max((prod(widths.get(index, 1) for index in own) for own in indices), default=0)


def _pair_count(demand: Exchange | Transfers) -> int:
    return len(demand.senders) * (len(demand.receivers) if isinstance(demand, Exchange) else 1)


def _fits_64_bits(demand: Exchange | Transfers) -> bool:
    return isinstance(demand, Exchange) or sum(demand.multiples or ()) < 2**63


def _arrays(demands: Iterable[Exchange | Transfers]) -> Iterator[_NumberedPairs]:
    """The demands as arrays. Exchanges of one amount, as a statement's groups are, share theirs."""
    exchanges = defaultdict(list)
    for demand in demands:
        progress.step("writing the job out")
        if isinstance(demand, Exchange):
            tails, heads = np.meshgrid(list(demand.senders), list(demand.receivers))
            exchanges[demand.amount].append(np.stack([tails.ravel(), heads.ravel()]))
        else:
            tails, heads = np.asarray(demand.senders), np.asarray(demand.receivers)
            multiples = np.asarray(demand.multiples or [1] * len(tails))
            yield _NumberedPairs(tails, heads, multiples, Fraction(demand.amount))
    for amount, groups in exchanges.items():
        tails, heads = np.concatenate(groups, axis=1)
        yield _NumberedPairs(tails, heads, np.ones(len(tails), dtype=np.int8), Fraction(amount))


def _by_nodes(
    hulls: dict[int, Box], starts: dict[int, int], pairs: _NumberedPairs
) -> Iterator[PairList]:
    """The pairs between each two nodes. What an instance sends to itself is dropped."""
    tails, heads, multiples, unit = pairs
    for tail, tail_hull in hulls.items():
        senders = tails - starts[tail]
        is_sent = (senders >= 0) & (senders < tail_hull.size) & (tails != heads)
        if not is_sent.any():
            continue
        for head, head_hull in hulls.items():
            receivers = heads - starts[head]
            chosen = is_sent & (receivers >= 0) & (receivers < head_hull.size)
            if chosen.any():
                everybody = PairList(tail_hull, head_hull, senders, receivers, multiples, unit)
                yield everybody.only(chosen)
