"""The loads of an orbit's edges, where a job makes them differ from one kind of edge to another.

A table is a decision diagram. It forks on one index after another, and equal branches are one, so
twelve nested indices of three kinds each need not have 3^12 entries. For a pipeline's uplinks:

    pod is the last:   rack is the last:   0
                       any other rack:     1
    any other pod:                         1
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from operator import mul
from typing import NamedTuple, Protocol

from ptgl import progress
from ptgl.algorithms.jobs.machine import IndexCut
from ptgl.algorithms.jobs.periods import Run
from ptgl.exact import Rational
from ptgl.model.folding.fold import Strand
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box
from ptgl.model.template import Template

Kind = tuple[int, ...]
"""A kind of edge: the kind of its value along each axis of a table."""

Profile = tuple[Rational, ...]
"""A number for each kind of value along one axis."""


class TableAxis(Protocol):
    """The values of one cell, sorted into kinds."""

    @property
    def index(self) -> int: ...

    @property
    def sizes(self) -> Sequence[int]:
        """For each kind, its number of values."""

    def example(self, kind: int) -> Interval:
        """Some neighbouring values of a kind."""

    def runs(self, interval: Interval, groups: Sequence[int]) -> Iterator[Run]:
        """Some of the values, in runs whose kinds are in one group. Each kind has a group."""


class _Fork:
    """A branch for each kind along one axis. A branch is a load, or forks along a later axis."""

    def __init__(self, axis: int, branches: tuple[_Branch, ...]) -> None:
        self.axis, self.branches = axis, branches
        self.peak: Rational = max(map(_peak, branches))


_Branch = _Fork | Rational


def _fork_maker() -> Callable[[int, tuple[_Branch, ...]], _Branch]:
    """A function that makes each fork once, and none whose branches are all the same."""

    @cache
    def fork(axis: int, branches: tuple[_Branch, ...]) -> _Branch:
        progress.step()
        return branches[0] if len(set(branches)) == 1 else _Fork(axis, branches)

    return fork


class LoadTable(NamedTuple):
    """A kind's load is what the whole orbit would carry if all its edges were of that kind."""

    axes: Sequence[TableAxis]
    root: _Branch

    @classmethod
    def of_sum(
        cls, axes: Sequence[TableAxis], terms: Mapping[tuple[Profile, ...], Rational]
    ) -> LoadTable:
        """The sum of some amounts, each of which is spread by a profile along each axis."""
        fork = _fork_maker()
        rows = list(terms)

        @cache
        def branch(axis: int, amounts: tuple[tuple[int, Rational], ...]) -> _Branch:
            """It takes the terms that are not 0 so far, by number, with their partial products."""
            if axis == len(axes) or not amounts:
                return sum(amount for _, amount in amounts)
            found = []
            for kind in range(len(axes[axis].sizes)):
                left: dict[int, Rational] = defaultdict(int)
                for term, amount in amounts:
                    if factor := rows[term][axis][kind]:
                        left[alike[axis][term]] += amount * factor
                found.append(branch(axis + 1, tuple(sorted(left.items()))))
            return fork(axis, tuple(found))

        # Past an axis, the first of the terms that have the same later profiles stands for all.
        alike = [_firsts(row[axis + 1 :] for row in rows) for axis in range(len(axes))]
        return cls(axes, branch(0, tuple(enumerate(terms.values()))))

    @classmethod
    def of_entries(
        cls, axes: Sequence[TableAxis], loads: Sequence[Rational], entries: Sequence[int]
    ) -> LoadTable:
        """The table in which each kind has one of some different `loads`.

        `entries` has each kind's position in those, with the last axis changing fastest.
        """
        fork, branches = _fork_maker(), list[_Branch](loads)
        for axis in reversed(range(len(axes))):
            width, numbers = len(axes[axis].sizes), dict[tuple[int, ...], int]()
            rows = (tuple(entries[at : at + width]) for at in range(0, len(entries), width))
            entries = [numbers.setdefault(row, len(numbers)) for row in rows]
            branches = [fork(axis, tuple(branches[entry] for entry in row)) for row in numbers]
        return cls(axes, branches[0])

    @property
    def peak(self) -> Rational:
        return _peak(self.root)

    @property
    def fullest(self) -> Kind:
        """A kind whose load is the peak."""
        kind, here = [0] * len(self.axes), self.root
        while isinstance(here, _Fork):
            kind[here.axis] = list(map(_peak, here.branches)).index(here.peak)
            here = here.branches[kind[here.axis]]
        return tuple(kind)

    def load(self, kind: Kind) -> Rational:
        here = self.root
        while isinstance(here, _Fork):
            here = here.branches[kind[here.axis]]
        return here

    def where(self, other: LoadTable, holds: Callable[[Rational, Rational], bool]) -> LoadTable:
        """1 for the kinds whose loads here and in another table pass a test, and else 0."""
        fork = _fork_maker()

        @cache
        def branch(own: _Branch, others: _Branch) -> _Branch:
            if not isinstance(own, _Fork) and not isinstance(others, _Fork):
                return int(holds(own, others))
            axis = min(each.axis for each in (own, others) if isinstance(each, _Fork))
            pairs = self._along(own, axis), self._along(others, axis)
            return fork(axis, tuple(map(branch, *pairs)))

        return LoadTable(self.axes, branch(self.root, other.root))

    def _along(self, here: _Branch, axis: int) -> Sequence[_Branch]:
        """What a branch has for each kind along an axis, whether or not it forks there."""
        if isinstance(here, _Fork) and here.axis == axis:
            return here.branches
        return [here] * len(self.axes[axis].sizes)

    def mean(self) -> Rational:
        """The mean load over the orbit's edges."""

        @cache
        def mean_of(here: _Branch) -> Rational:
            if not isinstance(here, _Fork):
                return here
            sizes = self.axes[here.axis].sizes
            return Fraction(sum(map(mul, sizes, map(mean_of, here.branches))), sum(sizes))

        return mean_of(self.root)

    def cuts_around(self, kind: Kind, if_loads_differ: bool) -> set[IndexCut]:
        """Cuts that tell some edges of a kind from the others.

        With `if_loads_differ`, an axis is cut only if another kind along it has another load.
        """
        cuts = set()
        for number, axis in enumerate(self.axes):
            line = ((*kind[:number], own, *kind[number + 1 :]) for own in range(len(axis.sizes)))
            if not if_loads_differ or len(set(map(self.load, line))) > 1:
                cuts.add((axis.index, axis.example(kind[number])))
        return cuts

    def split(self, template: Template, strand: Strand) -> Iterator[tuple[Strand, Rational]]:
        """The parts of one of the orbit's strands whose edges have one load, if that is not 0."""
        here = self.root
        if not isinstance(here, _Fork):
            if here:
                yield strand, here
            return
        axis, ends = self.axes[here.axis], (strand.tail, strand.head)
        values = (_intervals(template, strand.tail) | _intervals(template, strand.head))[axis.index]
        for run, kind in axis.runs(values, _firsts(here.branches)):
            tail, head = (_narrowed(template, end, axis.index, run) for end in ends)
            part = Strand(strand.edge, tail, head, strand.size // values.size * run.size)
            yield from LoadTable(self.axes, here.branches[kind]).split(template, part)


def _peak(branch: _Branch) -> Rational:
    return branch.peak if isinstance(branch, _Fork) else branch


def _firsts(items: Iterable[object]) -> list[int]:
    """For each item, the position of the first that is equal to it."""
    positions: dict[object, int] = {}
    return [positions.setdefault(item, position) for position, item in enumerate(items)]


def _intervals(template: Template, box: Box) -> dict[int, Interval]:
    return dict(zip(template.node_indices(box.node), box.intervals, strict=True))


def _narrowed(template: Template, box: Box, index: int, values: Interval) -> Box:
    pairs = _intervals(template, box).items()
    return Box(box.node, tuple(values if own == index else interval for own, interval in pairs))
