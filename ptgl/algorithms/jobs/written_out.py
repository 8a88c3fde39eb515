"""A job's demands between single instances.

Only the instances that send or receive are told apart. Idle ones, and switches that differ in no
index of theirs, stay in classes. A group's all-to-all stays one demand, however large the group.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, product
from operator import add, eq, mod, mul
from typing import assert_never

from ptgl import progress
from ptgl.algorithms.jobs.machine import Machine
from ptgl.algorithms.traffic.demands import Exchange, Transfers
from ptgl.algorithms.traffic.symmetry.orbits import Orbits, rings_with_cliques
from ptgl.algorithms.traffic.symmetry.pinning import Pinning
from ptgl.exact import Rational, common_measure
from ptgl.model.columns import Column, combine, nonzero, spread, take
from ptgl.model.intervals import Interval
from ptgl.model.jobs import Collective, DemandFile, JobTraffic, RankPlacement, Send
from ptgl.model.selection import Box, Selection

Sizes = Mapping[JobTraffic, Rational]
"""Statements, each with its size."""

Numbering = Callable[[Iterable[Box]], list[int]]
"""Gives the numbers of the instances in some boxes of `ends_of`: for one node, in index order."""


def ends_of(statements: Iterable[JobTraffic]) -> set[Box]:
    """The instances that send or receive, in boxes of the written template that may overlap."""
    found: set[Box] = set()
    for traffic in statements:
        match traffic:
            case Collective(_, placement):
                found.update(*placement.parts)
            case Send(senders, receivers):
                found.update(senders, receivers)
            case DemandFile(entries):
                found.update(end.box for end in {end for entry in entries for end in entry[:2]})
            case _:
                assert_never(traffic)
    return found


def demands_between(sizes: Sizes, in_order: Numbering) -> Iterator[Exchange | Transfers]:
    """The statements as demands between the numbers of their instances."""
    for traffic, size in sizes.items():
        match traffic:
            case Collective(_, placement):
                ranks = [number for part in placement.parts for number in in_order(part)]
                yield from _collective(traffic, ranks, size * traffic.share)
            case Send(senders, receivers):
                tails, heads = (dict.fromkeys(in_order(end), 1) for end in (senders, receivers))
                yield Exchange(tails, heads, size)
            case DemandFile(entries):
                ends = {end for entry in entries for end in entry[:2]}
                numbers = {end: in_order([end.box])[0] for end in progress.paced(ends)}
                unit = common_measure([amount for _, _, amount in entries])
                yield Transfers(
                    [numbers[tail] for tail, _, _ in entries],
                    [numbers[head] for _, head, _ in entries],
                    size * unit,
                    [int(amount / unit) for _, _, amount in progress.paced(entries)],
                )
            case _:
                assert_never(traffic)


class WrittenOutJob:
    """The `demands` between the classes of a fold in which each of their instances is a class."""

    def __init__(self, machine: Machine, sizes: Sizes, through: Selection | None) -> None:
        template = machine.template
        pieces = {box: machine.select(box) for box in progress.paced(ends_of(sizes))}
        boxes = {piece for own in pieces.values() for piece in own}
        cuts = (*boxes, *(cut for box in boxes for cut in _slices(box)))
        unfolded = rings_with_cliques(template)
        pinning = Pinning(template, (), cuts, through, unfolded=unfolded, tori=False)
        self.orbits = Orbits(pinning, reversible=False)

        self._classes: dict[Box, list[tuple[tuple[int, ...], int]]] = {}
        """For each written box, the position and the class of each of its instances."""
        for box, own in progress.paced(pieces.items(), "writing the job out"):
            self._classes[box] = []
            for piece in own:
                ranges = (range(*interval) for interval in machine.written(piece).intervals)
                classes = pinning.fold.classes((piece,))
                self._classes[box] += zip(product(*ranges), classes, strict=True)
        self.demands = list(demands_between(sizes, self._in_order))

    def _in_order(self, boxes: Iterable[Box]) -> list[int]:
        return [number for _, number in sorted(chain(*map(self._classes.__getitem__, boxes)))]


def _collective(
    collective: Collective, ranks: Column, amount: Rational
) -> Iterator[Exchange | Transfers]:
    members = take(ranks, _by_groups(collective.placement, collective.over))
    size = collective.members
    if collective.operation == "alltoall":
        for start in progress.paced(range(0, len(members), size)):
            group = dict.fromkeys(members[start : start + size], 1)
            yield Exchange(group, group, amount)
        return
    # For each member: its group, its number in that, and the number that it sends to.
    groups, numbers = spread([size] * (len(members) // size))
    reached = combine(add, numbers, collective.by)
    wrapped = combine(mod, reached, size)
    receivers = take(members, combine(add, combine(mul, groups, size), wrapped))
    sending = range(len(members)) if collective.wraps else nonzero(combine(eq, reached, wrapped))
    yield Transfers(take(members, sending), take(receivers, sending), amount)


def _slices(box: Box) -> Iterator[Box]:
    """The parts of a box with a single value of one index. They tell all its instances apart."""
    node, intervals = box
    for axis, interval in enumerate(intervals):
        for value in range(*interval) if interval.size > 1 else ():
            yield Box(node, (*intervals[:axis], Interval(value, value + 1), *intervals[axis + 1 :]))


def _by_groups(placement: RankPlacement, over: tuple[int, ...]) -> Column:
    """The ranks, one group after another, and in each in the order of its members."""
    others = (axis for axis in range(len(placement.axes)) if axis not in over)
    ranks: Column = [0]
    for axis in (*others, *over):
        earlier, values = spread([placement.axes[axis].size] * len(ranks))
        ranks = combine(add, take(ranks, earlier), combine(mul, values, placement.stride(axis)))
    return ranks
