"""A job's demands between the classes of a fold: their average over the machine's symmetries.

Symmetries map any pair of instances onto another pair of the same two classes, provided that the
two pairs have equal values in the same indices. So one pair stands for all of those, and sends what
they send together. A ring through 4 racks of 8 hosts, at 1 a step, becomes

    host[0, 7]  to  host[0, 0]    28       the same rack, another host
    host[3, 7]  to  host[0, 0]     4       another rack

Any routing of the job can be averaged in the same way, so the job is at least as slow as its
average. To tell how much slower, a subclass says how each demand is spread over its cells' values:
`factored` works that out from products, and `listed` counts it from arrays of pairs.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from ptgl.algorithms.jobs.load_tables import Kind, LoadTable, TableAxis
from ptgl.algorithms.jobs.machine import IndexCut, Machine
from ptgl.algorithms.traffic.demands import Transfers
from ptgl.algorithms.traffic.engine import route
from ptgl.algorithms.traffic.symmetry.orbits import Orbits, rings_with_cliques
from ptgl.algorithms.traffic.symmetry.pinning import Pinning, first_instance
from ptgl.algorithms.traffic.throughput import Throughput
from ptgl.exact import Rational, common_measure
from ptgl.model.folding.cells import Cell
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box, Instance, Selection

CellName = tuple[int, int]
"""An index of the template, and the first value of one of its cells."""


class Role(Enum):
    """Whose value a path has in one index, at one of its edges."""

    SENDER = auto()
    RECEIVER = auto()
    NOT_RECEIVER = auto()
    ANYBODY = auto()


Roles = tuple[tuple[CellName, Role], ...]
"""One for each uneven cell that an orbit's edges have, in order.

A receiver's role counts as anybody's for a demand whose receivers lie in another cell.
"""


class PairDemand(NamedTuple):
    """What is sent between all the pairs that two vertices stand for. The receiver is pinned."""

    sender: int
    receiver: int
    amount: Rational


class IndexCell(NamedTuple):
    """A cell, and what must be added to its values to get those of the written index."""

    over: int
    cell: Cell
    offset: int

    @property
    def name(self) -> CellName:
        return self.over, self.cell.first

    @property
    def written(self) -> tuple[Interval, ...]:
        return tuple(moved(interval, self.offset) for interval in self.cell.intervals)

    @property
    def spare(self) -> int:
        """A value that is not pinned, if it has one: any but the first."""
        return self.cell.intervals[-1].stop - 1


class AveragedJob(ABC):
    """A job's `demands` on the `graph` of a fold that pins one of each class of receivers.

    The methods take a demand as its position in `demands`.
    """

    demands: Sequence[PairDemand]

    def __init__(
        self,
        machine: Machine,
        receivers: Iterable[Box],
        through: Selection | None,
        cuts: Collection[IndexCut],
        tori: bool = False,
    ) -> None:
        """The receivers are boxes of the written template. The cuts go around them and `through`.

        With `tori`, cliques may stand in for the rings, and the subclass must make up for that.
        """
        self.machine, template = machine, machine.template
        members = sorted({piece for box in receivers for piece in machine.select(box)})
        self.pinning = Pinning(
            template,
            tuple(members),
            tuple(machine.boxes(cuts)),
            through,
            unfolded=rings_with_cliques(template),
            tori=tori,
        )
        self.orbits = self._pinned_orbits = Orbits(self.pinning, reversible=False)
        self.graph = self.orbits.graph()
        self.cells = cache(self._cells)
        """For a class of the fold without pins, its cell of each of its indices."""

    @property
    @abstractmethod
    def uneven(self) -> Mapping[CellName, TableAxis]:
        """The cells whose values may differ in what they send or receive."""

    @abstractmethod
    def load(self, demand: int, roles: Roles, kind: Kind) -> Rational:
        """What an orbit would carry if a demand crossed it, and all its edges were of one kind."""

    @abstractmethod
    def table(self, shares: Mapping[tuple[int, Roles], Rational]) -> LoadTable:
        """The loads of an orbit, given the share of each demand that crosses it in each way."""

    def route(self, ecmp: bool, tolerance: Rational | None, limit: int | None) -> Throughput:
        """The rate of the average."""
        senders = [demand.sender for demand in self.demands]
        receivers = [demand.receiver for demand in self.demands]
        unit = common_measure([demand.amount for demand in self.demands])
        amounts = [int(demand.amount / unit) for demand in self.demands]
        if ecmp:
            transfers = Transfers(senders, receivers, unit, amounts)
            routed = route(self.graph, [transfers], ecmp=True)
        else:  # The best routing is chosen at a pinned sender, so the traffic is run backwards.
            transfers = Transfers(receivers, senders, unit, amounts)
            routed = route(self.graph.reversed(), [transfers], tolerance=tolerance, limit=limit)
            routed = replace(routed, apart=routed.apart[::-1]) if routed.apart else routed
        # A pair without a path is named by classes of the pinned fold.
        return Throughput(routed, self._pinned_orbits if routed.apart else self.orbits)

    def pair(self, sender: int, position: Iterable[int], receiver: int) -> tuple[int, int]:
        """The vertices of an instance of one class without pins, and of the first of another."""
        base, fold = self.pinning.base, self.pinning.fold
        example = Instance(base.node(sender), tuple(position))
        return fold.class_of(example), fold.class_of(first_instance(base, receiver))

    def classes(self, written: Box) -> list[int]:
        """The classes, without pins, that a box of the written template reaches into."""
        return self.pinning.base.classes(tuple(self.machine.select(written)))

    def _cells(self, number: int) -> list[IndexCell]:
        base = self.pinning.base
        offsets = base.template.offsets(base.node(number))
        return list(map(IndexCell, base.cells(number), base.group(number).cells, offsets))


def moved(interval: Interval, by: int) -> Interval:
    return Interval(interval.start + by, interval.stop + by)
