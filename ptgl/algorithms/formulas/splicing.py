"""One formula for pieces of which no minimum can be made.

An overlap such as that of `a[:M]` and `b[5:]` is 0 up to M = 5 and then M - 5. It bends upwards,
and a minimum only bends down. But min(5, M) - 5 is M - 5 on the left and 0 on the right, so it
switches a difference on and off:

    (M - 5)  -  (min(5, M) - 5)   =   M - min(5, M)

Where two pieces do not meet, min(6, M) - min(5, M) is the switch: 0 up to 5, and 1 from 6 on.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.formulas.cases import Case
from ptgl.algorithms.formulas.ranges import CutRange
from ptgl.algorithms.formulas.roots import Root, real_roots
from ptgl.algorithms.formulas.trees import Leaf, Minimum, Tree
from ptgl.algorithms.formulas.validity import Validity
from ptgl.exact import Rational
from ptgl.model.polynomial import Polynomial

Combination = Sequence[tuple[Polynomial, Tree]]
"""A sum of trees, each times a factor. All but a spliced formula are one tree times 1."""

_ZERO, _ONE = Polynomial.of(0), Polynomial.of(1)


class _Finite(NamedTuple):
    """A polynomial, and the first and last valid values at which it is the answer."""

    first: int
    last: int | None
    value: Polynomial


def as_combination(tree: Tree) -> Combination:
    return [(_ONE, tree)]


def splice_ranges(ranges: list[CutRange], validity: Validity) -> tuple[Combination, int] | None:
    """With one parameter: a formula and the value from which it holds, unless it ends infinite."""
    (name,) = validity.free
    pieces: list[_Finite] = []
    for first, last, bottleneck, _ in ranges:
        if bottleneck.value is None:
            pieces.clear()  # The formula can only hold above an infinite piece.
        else:
            end = validity.next_whole(name, last, -1) if isinstance(last, int) else None
            pieces.append(_Finite(first, end, bottleneck.value))
    if not pieces:
        return None
    pieces = _without_exceptions(pieces, name)

    x, rest = Polynomial.symbol(name), pieces[-1].value
    factors: dict[Rational, Polynomial] = defaultdict(lambda: _ZERO)  # Of min(key, x).
    for left, right in pairwise(pieces):
        difference, at = left.value - right.value, _meeting_point(left, right)
        if at is None:
            rest += difference
            factors[right.first] -= difference
            factors[right.first - 1] += difference
        else:
            slope = difference.long_division(x - at)[0]
            rest -= slope * at
            factors[at] += slope
    switches = [(f, _minimum(Polynomial.of(at), x)) for at, f in factors.items() if f]
    return [*as_combination(Leaf(rest)), *switches], pieces[0].first


def splice_cases(cases: list[Case]) -> Combination | None:
    """With several: the highest case's polynomial, plus multiples of min(0, gap), if that will do.

    Each gap must have one sign in each case. Where it is negative, its multiple is switched on.
    """
    values = [case.tree.value for case in cases if isinstance(case.tree, Leaf)]
    if len(values) < len(cases):
        return None
    factors: dict[Polynomial, Polynomial] = {}
    gaps: list[Polynomial] = []  # Those that were not negative in any case so far.
    for number, ((region, _, ordering), value) in enumerate(zip(cases, values, strict=True)):
        progress.check()
        if not all(region.proves(gap) or region.proves(-gap) for gap in factors):
            return None
        switched = (gap * factor for gap, factor in factors.items() if not region.proves(gap))
        missing = value - values[0] - Polynomial.sum(switched)
        if not (region.proves(missing) and region.proves(-missing)):
            for gap in gaps:  # One that has just turned negative must make up the difference.
                if region.proves(-gap) and (factor := missing.divided(gap)):
                    factors[gap] = factor
                    break
            else:
                return None
        own = [g for g in ordering.gaps if all(case.region.proves(g) for case in cases[:number])]
        gaps = [
            gap for gap in dict.fromkeys(gaps + own) if region.proves(gap) and gap not in factors
        ]

    # min(0, a - b) reads better as min(a, b) - b.
    rest, switches = values[0], []
    for gap, factor in factors.items():
        below = Polynomial({monomial: -f for monomial, f in gap.terms.items() if f < 0})
        rest -= factor * below
        switches.append((factor, _minimum(below, gap + below)))
    return [*as_combination(Leaf(rest)), *switches]


def _without_exceptions(pieces: list[_Finite], name: str) -> list[_Finite]:
    """The pieces, less any single values at the bottom that do not meet the rest.

    Those are exceptions, such as a block with one copy, which is what `holds_from` is for. A switch
    for each would be hard to read.
    """
    start = next((at for at, p in enumerate(pieces) if p.first != p.last), len(pieces) - 1)
    kept = pieces[start:]
    for lone in reversed(pieces[:start]):
        if kept[0].value.at({name: lone.first}) == lone.value.at({name: lone.first}):
            kept[0] = kept[0]._replace(first=lone.first)
        elif _meeting_point(lone, kept[0]) is not None:
            kept.insert(0, lone)
        else:
            break
    return kept


def _meeting_point(left: _Finite, right: _Finite) -> Rational | None:
    """A fraction at which two pieces agree, from the end of one to the start of the next."""
    if left.value == right.value:
        return right.first
    end, start = Root.at(left.last or left.first), Root.at(right.first)
    roots = (root for root in real_roots(left.value - right.value) if root.exact is not None)
    return next((root.exact for root in roots if not root < end and not start < root), None)


def _minimum(first: Polynomial, second: Polynomial) -> Tree:
    return Minimum((Leaf(first), Leaf(second)))
