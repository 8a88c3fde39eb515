"""A statement as a sum of products, with one factor for each of the machine's indices.

Ranks count through the job's axes, and their instances through the machine's indices. If each
stride of either kind divides the next larger one, both are made of the same digits. The job is
then *in step* with the machine. On 4 racks of 6 hosts:

    digits       2    2    3    2
    indices      rack      host           strides 6 and 1
    axes         pp   dp        tp        strides 12, 2 and 1

A step round the ring of `dp` is an addition with carries, and each way in which the carries can
fall is one product. Either the 3 moves from 0 or 1 to the next value, and all else stays; or it
moves from 2 to 0, and the rack's second digit moves too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from math import prod
from typing import NamedTuple, assert_never

from ptgl.algorithms.jobs.pairings import Digit, IndexPairing
from ptgl.exact import Rational
from ptgl.model.intervals import Interval
from ptgl.model.jobs import Collective, DemandFile, JobTraffic, Send
from ptgl.model.selection import Box, Selection


class Product(NamedTuple):
    """An instance of `tails` sends the `amount` to each of `heads` that every index pairs it with.

    The boxes are those of the template as written.
    """

    tails: Box
    heads: Box
    amount: Rational
    digits: tuple[tuple[Digit, ...], ...] = ()
    """If the two boxes are one, the digits of each of its indices. With none, all pairs send."""

    def pairing(self, tail_axis: int, head_axis: int) -> IndexPairing:
        """The factor of an index that both boxes have, given its position in each."""
        digits = self.digits[tail_axis] if self.digits else ()
        return IndexPairing(
            self.tails.intervals[tail_axis], self.heads.intervals[head_axis], digits
        )


class _Place(NamedTuple):
    """One digit of a rank."""

    stride: int
    radix: int


def is_silent(traffic: JobTraffic) -> bool:
    """Whether nobody sends to anybody but itself."""
    match traffic:
        case Send(senders, receivers):
            is_to_itself = senders == receivers and [box.size for box in senders] == [1]
            return is_to_itself or not (senders and receivers)
        case DemandFile(entries):
            return not entries
        case Collective(by=by):
            members = traffic.members
            return not by % members or (abs(by) >= members and not traffic.wraps)
        case _:
            assert_never(traffic)


def products(traffic: JobTraffic, size: Rational) -> Iterator[Product] | None:
    """The products of a statement that is not silent; None if it is out of step."""
    match traffic:
        case Send(senders, receivers):
            return _all_pairs(senders, receivers, size)
        case DemandFile(entries):
            return (Product(tail.box, head.box, size * amount) for tail, head, amount in entries)
        case Collective():
            return _collective(traffic, size * traffic.share)
        case _:
            assert_never(traffic)


def _all_pairs(senders: Selection, receivers: Selection, amount: Rational) -> Iterator[Product]:
    return (Product(tails, heads, amount) for tails, heads in product(senders, receivers))


def _collective(collective: Collective, amount: Rational) -> Iterator[Product] | None:
    placement, members = collective.placement, collective.members
    boxes = tuple(box for part in placement.parts for box in part)
    if collective.operation == "alltoall" and members == placement.ranks:
        return _all_pairs(boxes, boxes, amount)  # The order of the ranks plays no part.
    if len(boxes) > 1:
        return None

    box, axes = boxes[0], _joined_axes(collective)
    sizes = [interval.size for interval in box.intervals]
    indices = [_Place(prod(sizes[axis + 1 :]), size) for axis, size in enumerate(sizes)]
    places = _common_digits([*indices, *axes])
    if places is None:
        return None
    moving = [place for axis in axes for place in _within(axis, places)]
    if collective.operation == "alltoall":
        moves: Iterable[Sequence[Digit]] = [[Digit.whole(radix, None) for _, radix in moving]]
    else:
        moves = _additions([radix for _, radix in moving], collective.by, collective.wraps)

    def as_product(move: Sequence[Digit]) -> Product:
        digits = {place: Digit.whole(place.radix) for place in places}
        digits.update(zip(moving, move, strict=True))
        by_index = (tuple(digits[place] for place in _within(index, places)) for index in indices)
        return Product(box, box, amount, tuple(by_index))

    return map(as_product, moves)


def _joined_axes(collective: Collective) -> list[_Place]:
    """The axes that number a group. Neighbours that count as one longer axis does are joined."""
    placement = collective.placement
    found: list[_Place] = []
    for axis in collective.over:
        stride, size = placement.stride(axis), placement.axes[axis].size
        if found and found[-1].stride == stride * size:
            found[-1] = _Place(stride, size * found[-1].radix)
        elif size > 1:
            found.append(_Place(stride, size))
    return found


def _common_digits(places: Iterable[_Place]) -> list[_Place] | None:
    """The digits that all of some larger ones are made of, slowest first, if there are any."""
    strides = {bound for stride, radix in places for bound in (stride, stride * radix)}
    steps = list(pairwise(sorted(strides, reverse=True)))
    if any(larger % smaller for larger, smaller in steps):
        return None
    return [_Place(smaller, larger // smaller) for larger, smaller in steps]


def _within(whole: _Place, places: Sequence[_Place]) -> list[_Place]:
    return [place for place in places if whole.stride <= place.stride < whole.stride * whole.radix]


def _additions(radices: Sequence[int], by: int, wraps: bool) -> Iterator[Sequence[Digit]]:
    """Adding to a number of some digits, slowest first: once for each way that carries can fall."""
    members = prod(radices)
    # Subtracting is adding the complement, and stays in range just where that overflows.
    last_carry = int(by < 0)
    # Each case has its faster digits so far, and what is left to add, with the carry.
    pending: list[tuple[tuple[Digit, ...], int]] = [((), by % members)]
    while pending:
        faster, left = pending.pop()
        if len(faster) == len(radices):
            if left == last_carry:
                yield faster
            continue
        radix = radices[-1 - len(faster)]
        left, added = divmod(left, radix)
        if wraps and len(faster) == len(radices) - 1:
            yield Digit.whole(radix, added), *faster
            continue
        pending.append(((Digit(radix, Interval(0, radix - added), added), *faster), left))
        if added:
            carrying = Digit(radix, Interval(radix - added, radix), added)
            pending.append(((carrying, *faster), left + 1))
