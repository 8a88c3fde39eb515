"""What `with other i`, `with next i` and `with next i cyclic` mean. No other module says it.

A relation is a set of pairs (tail's value, head's value) of one index. For an index of 4 values:

    kind     pairs                    image of 3   count      symmetry
    other    all but 00, 11, 22, 33   0, 1, 2      n(n - 1)   every permutation
    next     01, 12, 23               nothing      n - 1      none
    cyclic   01, 12, 23, 30           0            n          rotations

Code elsewhere asks for the image, the count or the symmetry, and never looks at the kind.
"""

from __future__ import annotations

from enum import IntEnum
from typing import Literal, NamedTuple, Protocol, Self, TypeVar, get_args

from ptgl.model.intervals import Interval

Kind = Literal["other", "next", "cyclic"]
KINDS: tuple[Kind, ...] = get_args(Kind)


class Symmetry(IntEnum):
    """The renumberings of an index that keep a relation. Each includes those before it."""

    NONE = 0
    ROTATIONS = 1
    PERMUTATIONS = 2


class _Arithmetic(Protocol):
    def __sub__(self, other: int, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...


_Size = TypeVar("_Size", bound=_Arithmetic)
"""A whole number, or a polynomial."""


class _Meaning(NamedTuple):
    step: int | None
    wraps: bool
    symmetry: Symmetry
    wording: str


_MEANINGS: dict[Kind, _Meaning] = {
    "other": _Meaning(None, False, Symmetry.PERMUTATIONS, "other {}"),
    "next": _Meaning(1, False, Symmetry.NONE, "next {}"),
    "cyclic": _Meaning(1, True, Symmetry.ROTATIONS, "next {} cyclic"),
}


class Relation(NamedTuple):
    """How the ends of a link differ in the index `over`. Below, `size` is that index's count."""

    kind: Kind
    over: int

    @property
    def step(self) -> int | None:
        """What the head's value is more than the tail's; None if it may be any other value."""
        return _MEANINGS[self.kind].step

    @property
    def wraps(self) -> bool:
        """Whether the step is taken modulo the size."""
        return _MEANINGS[self.kind].wraps

    @property
    def runs_out(self) -> bool:
        """Whether the last value has no head, and the first no tail."""
        return self.step is not None and not self.wraps

    @property
    def symmetry(self) -> Symmetry:
        return _MEANINGS[self.kind].symmetry

    @property
    def is_mutual(self) -> bool:
        """Whether, at every size, each pair is also there the other way round."""
        return self.step is None

    def text(self, index: str) -> str:
        """What follows `with` in a program, given the name of the index."""
        return _MEANINGS[self.kind].wording.format(index)

    def holds(self, tail: int, head: int, size: int) -> bool:
        if self.step is None:
            return head != tail
        return head == self.shifted(tail, self.step, size)

    def shifted(self, value: int, by: int, size: int) -> int:
        """The value that lies so far ahead or behind. If the steps run out, it may be off range."""
        return (value + by) % size if self.wraps else value + by

    def image(self, tails: int | Interval, size: int) -> list[Interval]:
        """The heads of a value or of an interval, as disjoint intervals in rising order."""
        return self._reach(tails, size, 1)

    def preimage(self, heads: int | Interval, size: int) -> list[Interval]:
        """The tails of a value or of an interval, as disjoint intervals in rising order."""
        return self._reach(heads, size, -1)

    def pairs(self, tails: Interval, heads: Interval, size: int) -> int:
        """How many pairs have their tail in one interval and their head in another."""
        if self.step is None:
            return tails.size * heads.size - tails.overlap(heads)
        return sum(heads.overlap(reached) for reached in self.image(tails, size))

    def pair_count(self, size: _Size) -> _Size:
        """How many pairs there are in all. The size may be a polynomial."""
        if self.step is None:
            return size * (size - 1)
        return size if self.wraps else size - self.step

    def degree(self, size: int) -> int:
        """The most heads that one tail has, which is also the most tails of one head."""
        return size - 1 if self.step is None else min(1, self.pair_count(size))

    def step_counts(self, tail: int, head: int, size: int, two_way: bool) -> tuple[int, ...]:
        """The lengths of a few walks between two values. Any other is one plus some `round_trip`s.

        A `two_way` walk may also take a pair backwards: on a ring of 7, from 0 to 2 is 2 or 5.
        """
        if self.step is None:
            # A third value allows a detour, which changes the parity.
            direct, detour = (0, 3) if tail == head else (1, 2)
            return (direct, detour) if size > 2 else (direct,)
        ahead = head - tail
        if self.wraps:
            ahead %= size
            return (ahead, size - ahead) if two_way else (ahead,)
        return (abs(ahead),) if two_way or ahead >= 0 else ()

    def round_trip(self, size: int, two_way: bool) -> int:
        """The steps of a walk there and back, or else once round a ring; 0 if none returns."""
        if two_way or self.is_mutual:
            return 2
        return size if self.wraps else 0

    def _reach(self, values: int | Interval, size: int, direction: int) -> list[Interval]:
        start, stop = (values, values + 1) if isinstance(values, int) else values
        if self.step is None:
            # Every value differs from one of two, so only a lone value is missing from its image.
            found = [(0, start), (stop, size)] if stop - start == 1 else [(0, size)]
        elif self.wraps and stop - start == size:
            found = [(0, size)]
        else:
            # What is shifted past one end of a ring comes back at the other.
            turns = (-size, 0, size) if self.wraps else (0,)
            shifts = (direction * self.step + turn for turn in turns)
            found = [(max(start + shift, 0), min(stop + shift, size)) for shift in shifts]
        return [Interval(low, high) for low, high in found if low < high]
