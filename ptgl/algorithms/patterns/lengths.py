"""Sets of lengths, held in the bits of an integer: 0b10100 is {2, 4}.

Union is `|`, intersection is `&`, and `<< 1` makes every length one more. The functions here name
the other operations. Lengths above a `longest` are of no interest and are dropped.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from ptgl import progress

Lengths = int
Vertex = TypeVar("Vertex", bound=Hashable)


def only(length: int) -> Lengths:
    return 1 << length


def up_to(longest: int) -> Lengths:
    """0 to `longest`, inclusive."""
    return (1 << (longest + 1)) - 1


def shortest(lengths: Lengths) -> int:
    """The least length in a set that is not empty."""
    lowest_bit = lengths & -lengths
    return lowest_bit.bit_length() - 1


def left_of(longest: int, lengths: Lengths) -> Lengths:
    """`longest` minus each length, which is the bits in reverse order."""
    return int(f"{lengths:0{longest + 1}b}"[::-1], 2)


def padded(lengths: Lengths, period: int, longest: int) -> Lengths:
    """Each length plus any multiple of a period: {1} padded by 2 is {1, 3, 5, ...}."""
    wanted = up_to(longest)
    lengths &= wanted
    # Each round doubles the number of multiples that are covered.
    while 0 < period <= longest and (more := (lengths << period) & wanted & ~lengths):
        lengths |= more
        period *= 2
    return lengths


def walk_lengths(
    start: Vertex, arcs: Callable[[Vertex], Iterable[tuple[Vertex, int, int]]], longest: int
) -> dict[Vertex, Lengths]:
    """The lengths of the walks from a start to every vertex that they reach.

    An arc is its head, its length, and a period by which a walk over it can be padded, or 0. An
    undirected edge has the period 2, since a walk can go back and forth on it. Saying so at once
    lets a vertex be visited about twice, instead of once for each length.
    """
    found = {start: only(0)}
    queue, queued = deque([start]), {start}
    while queue:
        progress.step()
        here = queue.popleft()
        queued.remove(here)
        extended: dict[tuple[int, int], Lengths] = {}
        for there, length, period in arcs(here):
            if (length, period) not in extended:
                extended[length, period] = padded(found[here] << length, period, longest)
            known = found.get(there, 0)
            if extended[length, period] & ~known:
                found[there] = known | extended[length, period]
                if there not in queued:
                    queued.add(there)
                    queue.append(there)
    return found
