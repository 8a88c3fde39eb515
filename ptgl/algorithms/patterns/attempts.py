"""Searches that take turns.

An attempt is a generator that pauses after each small step, and in the end returns what it found,
or None. Running several in turns costs a small multiple of the quickest, which need not be known
beforehand. Turns are counted in steps and not in seconds, so every run gives the same witness.
"""

from __future__ import annotations

from collections.abc import Generator
from itertools import cycle
from typing import TypeVar

Found = TypeVar("Found")
Attempt = Generator[None, None, Found | None]

_STEPS_PER_TURN = 100


def advance(attempt: Attempt[Found], steps: int) -> tuple[bool, Found | None]:
    """Whether an attempt ends within so many steps, and with what."""
    try:
        for _ in range(steps):
            next(attempt)
    except StopIteration as end:
        return True, end.value
    return False, None


def limited(attempt: Attempt[Found], steps: int) -> Attempt[Found]:
    """The attempt, given up after so many steps. Its None therefore proves nothing."""
    for _ in range(steps):
        ended, found = advance(attempt, 1)
        yield
        if ended:
            return found
    return None


def race(*attempts: Attempt[Found]) -> Found | None:
    """The result of the first to end. Each must return None only if there is nothing to find."""
    turns, ended, found = cycle(attempts), False, None
    while not ended:
        ended, found = advance(next(turns), _STEPS_PER_TURN)
    return found
