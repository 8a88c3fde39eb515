"""The kinds of value in a cell: those that send and receive the same.

The fold takes all values of a cell for alike, and a job may not. In a pipeline over 8 racks:

    rack        0     1 to 6     7
    sends       8/7   8/7        0       as a multiple of the mean, which is all that the fold sees
    receives    0     8/7        8/7

That is three kinds, however many racks there are. Each line of the table is a *profile*.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ptgl.algorithms.jobs.averaging import IndexCell, moved
from ptgl.algorithms.jobs.load_tables import Profile
from ptgl.algorithms.jobs.pairings import IndexPairing
from ptgl.algorithms.jobs.periods import Run, all_breaks, runs, samples
from ptgl.exact import simplest
from ptgl.model.intervals import Interval


class Marginal(NamedTuple):
    """For each tail of a pairing, how many heads it has among some values."""

    pairing: IndexPairing
    among: tuple[Interval, ...]
    same: bool | None = None
    """If true only the tail itself counts as a head, and if false only the others."""

    def at(self, tail: int) -> int:
        loops = self.same is not None and self.pairing.has_loop(tail)
        return int(loops) if self.same else self.pairing.count_heads(tail, self.among) - loops

    def total(self, tails: Sequence[Interval]) -> int:
        breaks = self.pairing.breaks(self.among)
        stretches = (sample for interval in tails for sample in samples(interval, breaks))
        return sum(self.at(stretch.start) * stretch.size * times for stretch, times in stretches)


class Kinds:
    """A `TableAxis`: the values of a cell, sorted by what some marginals give for them."""

    def __init__(self, cell: IndexCell, marginals: Collection[Marginal]) -> None:
        """Marginals speak of the values of the written index."""
        self.index, self.name = cell.over, cell.name
        self._offset, self._marginals = cell.offset, list(marginals)
        self._breaks = all_breaks(each.pairing.breaks(each.among) for each in marginals)
        self._numbers: dict[tuple[int, ...], int] = {}
        self.sizes: list[int] = []
        self._examples: list[Interval] = []
        for interval in cell.written:
            for stretch, times in samples(interval, self._breaks):
                self._count(moved(stretch, -cell.offset), self._kind(stretch.start), times)
        self.size = sum(self.sizes)
        self.flat: Profile = (1,) * len(self.sizes)
        self.profiles = {
            marginal: self._over_mean(counts)
            for marginal, counts in zip(marginals, zip(*self._numbers, strict=True), strict=True)
        }

    def example(self, kind: int) -> Interval:
        return self._examples[kind]

    def elsewhere(self, profile: Profile) -> Profile:
        """What each value gets if all that the profile has at a value goes to the other values."""
        return tuple(simplest(Fraction(self.size - own, self.size - 1)) for own in profile)

    def runs(self, interval: Interval, groups: Sequence[int]) -> Iterator[Run]:
        values = moved(interval, self._offset)
        for run, group in runs(values, self._breaks, lambda value: groups[self._kind(value)]):
            yield moved(run, -self._offset), group

    def _kind(self, value: int) -> int:
        counts = tuple(marginal.at(value) for marginal in self._marginals)
        return self._numbers.setdefault(counts, len(self._numbers))

    def _count(self, stretch: Interval, kind: int, times: int) -> None:
        if kind == len(self.sizes):
            self.sizes.append(0)
            self._examples.append(stretch)
        elif self._examples[kind].stop == stretch.start:
            self._examples[kind] = Interval(self._examples[kind].start, stretch.stop)
        self.sizes[kind] += stretch.size * times

    def _over_mean(self, counts: Sequence[int]) -> Profile:
        total = sum(count * size for count, size in zip(counts, self.sizes, strict=True))
        return tuple(simplest(Fraction(count * self.size, total)) for count in counts)
