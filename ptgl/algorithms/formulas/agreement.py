"""Whether two formulas have the same value at every valid point of a region.

With one parameter that is decided: both are cut into segments, and two polynomials are the same if
they agree at more points than their degree. With several, the region is halved until the two
simplify to the same in each part, or differ at a corner. min(2N, N*M) and N*min(2, M) are the same
at once; min(3, 2N, N + 1) and min(3, 2N) are, for whole N, once N = 1 is parted from N >= 2.
"""

from __future__ import annotations

from collections import deque
from fractions import Fraction

from ptgl import progress
from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.segments import segments, valid_in, valid_values
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Tree
from ptgl.algorithms.formulas.validity import Validity
from ptgl.exact import INF, Rational

MOST_PARTS = 100


def agree(
    first: Tree, second: Tree, region: Region, validity: Validity, parts: int = MOST_PARTS
) -> bool | None:
    """The answer is None if so many `parts` gave neither a proof nor a counterexample."""
    if first is second:
        return True
    if INFINITE in (first, second):
        return False
    if len(validity.free) == 1:
        return _agree_by_segments(first, second, region, validity)
    first, second = _on_line(first, region), _on_line(second, region)
    return _agree_by_halving(first, second, region, validity, parts)


def _on_line(tree: Tree, region: Region) -> Tree:
    """Where M = N is assumed, the tree with N for M: no halving would narrow a box to that line."""
    line = next((f for f in region.assumed if f.degree == 1 and region.proves(-f)), None)
    if line is None:
        return tree
    name = line.names[0]
    rest, factor = line.coefficients(name)
    value = rest * Fraction(-1, factor.at({}))
    return trees.simplified(tree, region, lambda leaf: Leaf(leaf.value.composed(name, value)))


def _agree_by_segments(first: Tree, second: Tree, region: Region, validity: Validity) -> bool:
    ((name, low),) = region.lows.items()
    high, next_valid = region.highs.get(name, INF), valid_in([region], validity)
    for one in segments(first, name, int(low), high, next_valid):
        for two in segments(second, name, one.first, one.last, next_valid):
            assert one.value is not None and two.value is not None
            difference = one.value - two.value
            points = valid_values(two.first, two.last, difference.degree + 1, next_valid)
            if any(difference.at({name: point}) for point in points):
                return False
    return True


def _agree_by_halving(
    first: Tree, second: Tree, region: Region, validity: Validity, parts: int
) -> bool | None:
    pending = deque([(region, 0)])
    for _ in range(parts):
        if not pending:
            break
        progress.check()
        part, depth = pending.popleft()
        corner = part.lows
        is_valid = not validity.fault(corner) and all(f.at(corner) >= 0 for f in part.assumed)
        if is_valid and trees.value_at(first, corner) != trees.value_at(second, corner):
            return False
        simpler = trees.simplified(first, part), trees.simplified(second, part)
        if trees.are_equal(*simpler, part):
            continue
        varying = [name for name, low in corner.items() if low != part.highs.get(name)]
        used = {name for t in simpler for leaf in trees.leaves(t) for name in leaf.value.names}
        # A parameter that neither uses is worth halving only to get away from an invalid corner.
        if names := [name for name in varying if name in used or not is_valid]:
            halves = _halves(part, names[depth % len(names)], validity)
            pending += ((half, depth + 1) for half in halves)
    return None if pending else True


def _halves(region: Region, name: str, validity: Validity) -> list[Region]:
    low, high = region.lows[name], region.highs.get(name)
    middle: Rational = 2 * low if high is None else Fraction(low + high, 2)
    if name in validity.whole:
        below, above = middle // 1, middle // 1 + 1
        ranges: list[tuple[Rational, Rational | None]] = [(low, below), (above, high)]
    else:
        ranges = [(low, middle or 1), (middle or 1, high)]
    parts = (validity.part_from(region.lows, region.with_range(name, *ends)) for ends in ranges)
    return [part for part in parts if part]
