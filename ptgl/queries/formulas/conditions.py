"""Where a program with `remove` or `set` is valid, beyond what its finished graph shows.

A count or a weight must be valid even if all that uses it is removed. And a statement on edges must
match one. After `link r -- r with other i`, the statement `remove r -- r` does so only if i has two
values or more. If it could match on any of several indices, one such index is enough. No count is
below 1, so that is the one condition (i - 1) + (j - 1) + ... >= 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from ptgl import progress
from ptgl.algorithms.formulas.validity import Rule, Validity
from ptgl.checker import symbolic
from ptgl.checker.graph.changes import Draw, PendingChange
from ptgl.checker.program import Program
from ptgl.diagnostics import Error, Undecided
from ptgl.model.family import Family
from ptgl.model.polynomial import Polynomial
from ptgl.model.splitting.finding import EdgeFinder
from ptgl.model.splitting.wiring import Wiring
from ptgl.syntax import ast


def validity_of(program: Program, family: Family, cuttable: bool = False) -> Validity:
    """The settings at which the whole program is valid, and the family's selections too."""
    wiring = program.model.wiring
    if not wiring.removals and not wiring.settings:
        return Validity(family, cuttable)
    as_declared = replace(program, model=replace(program.model, wiring=Wiring()))
    declared = symbolic.family(as_declared, family.free, [], weighted=False)
    if family.weights:
        declared = with_weights(as_declared, declared)
    both = family._replace(
        counts=family.counts + declared.counts, weights=family.weights + declared.weights
    )
    return Validity(both, cuttable, dict(_matching(program, declared)))


def with_weights(program: Program, family: Family) -> Family:
    """The family with its weights, for an answer that ignores them but needs them to be valid."""
    try:
        weighted = symbolic.family(program, family.free, [], weighted=True)
    except Undecided:
        raise
    except Error:  # A weight that is no polynomial does not stop such an answer.
        return family
    return family._replace(weights=weighted.weights)


def _matching(program: Program, declared: Family) -> Iterator[tuple[Polynomial, Rule]]:
    """For each statement that might match no edge, what is at least 0 where it matches one."""
    assert program.text
    if not declared.template.relations:
        return
    finder = EdgeFinder(declared.template, program.model.wiring.subscripts)
    for change in progress.paced(program.text.connections.changes):
        if change.statement.arrow and not isinstance(change.values, Draw):
            indices = _needed_indices(finder, change)
            if indices:
                spare = Polynomial.sum(declared.counts[index].value - 1 for index in indices)
                is_set = isinstance(change.statement, ast.SetStatement)
                code, verb = ("bad-set", "sets") if is_set else ("bad-remove", "removes")
                yield spare - 1, Rule(code, f"this {verb} no edge", change.statement.span)


def _needed_indices(finder: EdgeFinder, change: PendingChange) -> set[int]:
    """The indices of which one needs two values. None are needed if some edge is always there."""
    indices = set()
    for tail, head in product(change.tails, change.heads):
        progress.step()
        for box in finder.between(tail.pick, head.pick, min(tail.enclosing, head.enclosing)):
            relation = finder.relations[box.edge]
            if not relation or relation.holds(0, 0, 1):  # A ring of one has its edge.
                return set()
            indices.add(relation.over)
    return indices
