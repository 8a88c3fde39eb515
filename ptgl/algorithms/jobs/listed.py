"""The average of a job whose pairs are listed in arrays, and its real loads. This needs NumPy.

A job that is out of step with the machine has no products, but the machine has its symmetry all the
same. So the pairs are sorted by their classes, and what those of a demand put on each edge is
counted: in the role of the sender's rack and the receiver's rail, it is the number of pairs with
each such rack and rail. The fold, and with it the linear program, stays small.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby
from math import lcm, prod
from typing import Any

import numpy as np

from ptgl import progress
from ptgl.algorithms.jobs.averaging import AveragedJob, CellName, IndexCell, PairDemand, Role, Roles
from ptgl.algorithms.jobs.load_tables import Kind, LoadTable
from ptgl.algorithms.jobs.machine import IndexCut, Machine
from ptgl.algorithms.jobs.pair_lists import PairList, PairLists, values_of, window
from ptgl.algorithms.jobs.periods import Run
from ptgl.algorithms.traffic.bounds import multiples
from ptgl.exact import Rational
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box, Selection


class _SingleValues:
    """A cell in which each value is a kind of its own."""

    def __init__(self, cell: IndexCell) -> None:
        self.index = cell.over
        self.sizes = [1] * cell.cell.size
        self._values = [value for interval in cell.cell.intervals for value in range(*interval)]
        self._offset = cell.offset

    def example(self, kind: int) -> Interval:
        return Interval(self._values[kind], self._values[kind] + 1)

    def runs(self, interval: Interval, groups: Sequence[int]) -> Iterator[Run]:
        start, first = interval.start, bisect_left(self._values, interval.start)
        for group, alike in groupby(groups[first : first + interval.size]):
            stop = start + len(list(alike))
            yield Interval(start, stop), group
            start = stop

    def kinds(self, hull: Box, axis: int, instances: Any) -> Any:
        """The kinds that some instances have, which are numbered within a hull."""
        start = hull.intervals[axis].start - self._offset
        own = [value - start for value in self._values]
        return np.searchsorted(own, values_of(hull, axis, instances))


class ListedJob(AveragedJob):
    """Each demand keeps the list of the pairs that it stands for."""

    def __init__(
        self,
        machine: Machine,
        pairs: PairLists,
        through: Selection | None,
        cuts: Collection[IndexCut],
    ) -> None:
        """The cuts must hold those that the lists ask for."""
        super().__init__(machine, {each.heads for each in pairs.lists}, through, cuts)
        self._counts = cache(self._counts_in)
        self._classes = {hull: self._class_of_each(hull) for hull in pairs.hulls}
        found = [demand for each in pairs.lists for demand in self._demands(each)]
        self.demands = [demand for demand, _ in found]
        self._pairs = [own for _, own in found]

    @cached_property
    def uneven(self) -> dict[CellName, _SingleValues]:
        classes = (number for hull in self._classes for number in self.classes(hull))
        cells = {cell for number in classes for cell in self.cells(number) if cell.cell.size > 1}
        return {cell.name: _SingleValues(cell) for cell in sorted(cells, key=lambda c: c.name)}

    def load(self, demand: int, roles: Roles, kind: Kind) -> Rational:
        counts, each = self._counts(demand, roles)
        position = tuple(own % size for own, size in zip(kind, counts.shape, strict=True))
        return each * int(counts[position])

    def table(self, shares: Mapping[tuple[int, Roles], Rational]) -> LoadTable:
        axes = [self.uneven[name] for name, _ in next(iter(shares))[1]]
        terms = [(*self._counts(*way), share) for way, share in progress.paced(shares.items())]
        parts = lcm(*((each * share).denominator for _, each, share in terms))
        wholes = [(counts, int(each * share * parts)) for counts, each, share in terms]
        fits = sum(int(counts.max()) * times for counts, times in wholes) < 2**63
        sums = np.zeros([len(axis.sizes) for axis in axes], dtype=np.int64 if fits else object)
        for counts, times in wholes:
            progress.step()
            sums += counts.astype(sums.dtype) * times
        loads, entries = np.unique(sums.ravel(), return_inverse=True)
        exact = multiples(loads.tolist(), Fraction(1, parts))
        return LoadTable.of_entries(axes, exact, entries.tolist())

    def _class_of_each(self, hull: Box) -> Any:
        """The class of each instance of a hull that is not removed."""
        found = np.zeros([interval.size for interval in hull.intervals], dtype=np.int64)
        for number in progress.paced(self.classes(hull)):
            for box in self.pinning.base.boxes(number):
                found[window(hull, self.machine.written(box))] = number
        return found.ravel()

    def _demands(self, pairs: PairList) -> Iterator[tuple[PairDemand, PairList]]:
        """Sort some pairs by their two classes, and by the indices in which they are equal."""
        progress.step("adding the demands up")
        base, shared = self.pinning.base, self.machine.shared_axes(pairs.tails, pairs.heads)
        senders = self._classes[pairs.tails][pairs.senders]
        receivers = self._classes[pairs.heads][pairs.receivers]
        equalities = [pairs.are_equal(*axes) for axes in shared]
        # A key has the two classes, and then a bit for each index that both ends have.
        keys = senders * base.order + receivers
        for are_equal in equalities:
            keys = 2 * keys + are_equal
        order = np.argsort(keys, kind="stable")
        for alike in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            progress.step()
            first = alike[0]
            sender, receiver = int(senders[first]), int(receivers[first])
            tails, heads = self.cells(sender), self.cells(receiver)
            position = [cell.spare for cell in tails]
            for (tail_axis, head_axis), are_equal in zip(shared, equalities, strict=True):
                if are_equal[first] and tails[tail_axis] == heads[head_axis]:
                    position[tail_axis] = tails[tail_axis].cell.first
            own = pairs.only(alike)
            yield PairDemand(*self.pair(sender, position, receiver), own.total), own

    def _counts_in(self, demand: int, roles: Roles) -> tuple[Any, Fraction]:
        """How much of a demand each kind of edge carries, in units of a load, and that load.

        The array has one entry along an axis on which all kinds are alike.
        """
        pairs, (sender, receiver, _) = self._pairs[demand], self.demands[demand]
        shape, positions, each = [], np.zeros(len(pairs.senders), dtype=np.int64), pairs.unit
        for name, role in roles:
            is_sender = role is Role.SENDER
            cells = self.cells(self.pinning.in_base[sender if is_sender else receiver])
            names = [cell.name for cell in cells]
            if role is Role.ANYBODY or name not in names:
                shape.append(1)
                continue
            hull = pairs.tails if is_sender else pairs.heads
            instances = pairs.senders if is_sender else pairs.receivers
            shape.append(len(self.uneven[name].sizes))
            kinds = self.uneven[name].kinds(hull, names.index(name), instances)
            positions = positions * shape[-1] + kinds
        counts = np.zeros(prod(shape), dtype=np.int64)
        np.add.at(counts, positions, pairs.multiples)
        counts = counts.reshape(shape)
        for axis, (_, role) in enumerate(roles):
            if role is Role.NOT_RECEIVER and shape[axis] > 1:
                # What is meant for one value is spread over all the others.
                counts = counts.sum(axis, keepdims=True) - counts
                each /= shape[axis] - 1
        return counts.astype(np.min_scalar_type(counts.max())), each * prod(shape)
