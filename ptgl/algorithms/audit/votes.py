"""What most of some values are. An audit takes that for the design, and the rest for faults."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import TypeVar

CLEAR_MAJORITY = 3 / 4
"""What this share of the nodes or cables have in common is taken to be meant."""

_Value = TypeVar("_Value", bound=Hashable)


def commonest(values: Iterable[_Value]) -> _Value:
    """The most frequent of one or more values. A tie goes to the one that comes first."""
    tally = Counter(values)
    return max(tally, key=tally.__getitem__)


def clear_majority(values: Iterable[_Value]) -> _Value | None:
    """The value that three quarters of all are, if there is one."""
    tally = Counter(values)
    least = CLEAR_MAJORITY * tally.total()
    return next((value for value, count in tally.items() if count >= least), None)


def usual_count(counts: Iterable[int]) -> int:
    """The most frequent of some counts, or 0 if there are none.

    A tie goes to the larger, since cables are more often lost than added.
    """
    tally = Counter(counts)
    return max(tally, key=lambda count: (tally[count], count), default=0)
