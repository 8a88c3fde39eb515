"""The whole answer to a query with free parameters.

The formula is one minimum of cuts if that can be exact at every valid value. If not, and one that
is spliced from the cases reaches lower, it is that one. The cases

    M from 1 to 8: min(M, 2)     M from 9 to 10: 2         merge into min(2, M)
    M from 1 to 5: 0             M from 6 to 10: M - 5     are spliced into M - min(5, M)
"""

from __future__ import annotations

from typing import NamedTuple

from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.breakpoints import Turn, turns
from ptgl.algorithms.formulas.cases import Cases, Method, solve_cases
from ptgl.algorithms.formulas.cuts import edge_sets
from ptgl.algorithms.formulas.merging import hull, merge
from ptgl.algorithms.formulas.ranges import Bottleneck, CutRange, cut_ranges
from ptgl.algorithms.formulas.region import Region
from ptgl.algorithms.formulas.splicing import (
    Combination,
    as_combination,
    splice_cases,
    splice_ranges,
)
from ptgl.algorithms.formulas.trees import INFINITE, Tree
from ptgl.algorithms.formulas.validity import Validity
from ptgl.exact import Rational
from ptgl.model.family import Family, refusal
from ptgl.model.polynomial import Polynomial


class FormulaWithCuts(NamedTuple):
    formula: Combination
    region: Region
    """The formula is exact at every valid point of this."""
    terms: list[Bottleneck]
    may_hold_lower: bool = False


class FormulaSolution(NamedTuple):
    answer: FormulaWithCuts
    valid: Region
    """This holds every valid point."""
    gaps: list[Polynomial]
    """Distances between bounds that are never negative in the answer's region."""
    cut_ranges: list[CutRange]
    turns: list[Turn]
    """Like `cut_ranges`, only with one free parameter."""


def solve(family: Family, validity: Validity, method: Method) -> FormulaSolution:
    cases = solve_cases(family, validity, method)
    valid = hull([*(case.region for case in cases.solved), *cases.unsolved])
    ranges = cut_ranges(cases.solved, validity) if len(family.free) == 1 else []
    answer: FormulaWithCuts | None = None
    breakpoints: list[Turn] = []
    if merged := merge(cases, validity):
        tree, region, may_hold_lower = merged
        if len(family.free) == 1 and not validity.whole and tree is not INFINITE:
            breakpoints, winners = turns(tree, region, validity.conditions())
            tree = trees.restricted_to(tree, winners, region)
        answer = FormulaWithCuts(as_combination(tree), region, _bottlenecks(tree), may_hold_lower)
    if not answer or answer.region.lows != valid.lows:
        spliced = _from_ranges(ranges, valid, validity) if ranges else _from_cases(cases, valid)
        answer = min(filter(None, (answer, spliced)), key=_sum_of_lows, default=None)
    if not answer:
        names = cases.tie.polynomial.names if cases.tie else list(family.free)
        tied = " to ".join(f"`{name}`" for name in names)
        problem = f"this ties {tied}, and the answer changes its form with their order"
        raise refusal(problem, names, cases.tie.span if cases.tie else None)
    gaps = dict.fromkeys(gap for case in cases.solved for gap in case.ordering.gaps)
    never_negative = list(filter(answer.region.proves, gaps))
    return FormulaSolution(answer, valid, never_negative, ranges, breakpoints)


def _from_ranges(
    ranges: list[CutRange], valid: Region, validity: Validity
) -> FormulaWithCuts | None:
    if not (spliced := splice_ranges(ranges, validity)):
        return None
    (name,), (formula, low) = validity.free, spliced
    terms = [piece.bottleneck for piece in ranges if piece.first >= low]
    return FormulaWithCuts(formula, valid.with_range(name, low, valid.highs.get(name)), terms)


def _from_cases(cases: Cases, valid: Region) -> FormulaWithCuts | None:
    if cases.unsolved or not (formula := splice_cases(cases.solved)):
        return None
    terms = {term.value: term for case in cases.solved[::-1] for term in _bottlenecks(case.tree)}
    return FormulaWithCuts(formula, valid, list(terms.values()))


def _bottlenecks(tree: Tree) -> list[Bottleneck]:
    return [Bottleneck(leaf.value, edge_sets(leaf)) for leaf in trees.leaves(tree)]


def _sum_of_lows(answer: FormulaWithCuts) -> Rational:
    return sum(answer.region.lows.values())
