"""Splitting the valid parameter values into cases that each have one formula.

Try to solve a whole region. If that needs the sign of a polynomial which varies there, split the
region by that sign and try each part. For the flow from `up[:M]` to `down[8:]` in a block of 10,
M is valid from 1 to 10, and the order of M and 8 is open. That makes two cases:

    M from 9 to 10:  2              M from 1 to 8:  min(M, 2)
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.algorithms.formulas.networks import RegionFormula
from ptgl.algorithms.formulas.ordering import Ordering
from ptgl.algorithms.formulas.region import Region, SignVaries, complement, too_many_pieces
from ptgl.algorithms.formulas.trees import Tree
from ptgl.algorithms.formulas.validity import Invalid, Validity
from ptgl.diagnostics import Error
from ptgl.exact import INF
from ptgl.model.family import Family

Method = Callable[[Family, Region], RegionFormula]
"""Solves one region, or raises `SignVaries` or `Invalid`."""


class Case(NamedTuple):
    region: Region
    tree: Tree
    ordering: Ordering


class Cases(NamedTuple):
    solved: list[Case]
    """The highest first; there is at least one."""
    unsolved: list[Region]
    """What the limit on cases left. Only several free parameters can leave any."""
    tie: SignVaries | None
    """The first split that had to assume an order of two parameters."""


def solve_cases(family: Family, validity: Validity, method: Method) -> Cases:
    found: list[Case] = []
    errors: list[Error] = []
    tie = None
    # A stack, with the highest region on top. A part keeps the answer for the whole if it can.
    pending: list[tuple[Region, RegionFormula | None]] = [
        (r, None) for r in validity.regions()[::-1]
    ]
    while pending and len(found) + len(errors) < limits.FORMULA_TERMS:
        progress.report("solving cases", len(found), len(found) + len(pending))
        region, solved = pending.pop()
        try:
            if not solved or any(region.proves(-need) for need in solved.needs):
                solved = None  # Should the method need a split, the parts start afresh.
                solved = method(family, region)
            for need in solved.needs:
                region.require_one_sign(need)
            found.append(Case(region, solved.tree, solved.ordering))
        except Invalid as error:
            errors.append(error)
        except SignVaries as question:
            value = question.polynomial
            parts = [
                *validity.parts_where(value, region),
                *validity.parts_where(complement(value), region),
            ]
            pending += [(part, solved) for part in sorted(parts, key=_by_upper_ends)]
            if len(value.names) > 1:
                tie = tie or question
    if pending and (len(family.free) == 1 or not found):
        raise too_many_pieces(list(family.free))
    if not found:
        raise errors[0] if errors else Invalid.of("bad-query", "no values make this query valid")
    return Cases(found, [region for region, _ in pending], tie)


def _by_upper_ends(region: Region) -> tuple[object, ...]:
    return [region.highs.get(name, INF) for name in region.lows], list(region.lows.values())
