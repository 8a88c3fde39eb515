"""The least of a quadratic form xᵀCx over unit vectors x, given some inequalities (b·x)² ≥ 1.

Write x² = 1 in the same way, with a row b that has a single 1. Give each row a multiplier y, which
for an inequality is not negative, and let the *slack* Z be C less the sum of all y bbᵀ. Then

    xᵀCx = xᵀZx + the sum of all y (b·x)² ≥ sum(y)    whenever Z is positive semidefinite.

The interior-point method of Helmberg, Rendl, Vanderbei and Wolkowicz looks for the best y in
floats, together with the products X of the best vectors. Whole numbers then prove the bound.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from ptgl.algorithms.bisection.spectral import ENTRY_BITS, is_semidefinite

_ITERATIONS = 50
_PRECISION = 1e-9
"""Nearer to the optimum than this, the matrices are too nearly singular to invert."""
_BOLDEST, _MOST_CAUTIOUS = 0.1, 0.8
"""The share of the gap that a step aims to leave, after a full step and after none."""
_RETREAT, _RETREATS = 0.7, 40
"""A step is shortened by this factor until it stays among the semidefinite matrices."""
_CLEARANCE = 0.95  # It then stops a little short of their boundary.


class RelaxedSolution(NamedTuple):
    products: Any
    multipliers: Any
    """Those of the inequalities. A high one marks an inequality that is worth keeping."""


def solution_up_to(limit: int, form: Any, inequalities: Any, unit: int) -> RelaxedSolution | None:
    """None if the form is proved to be above a limit. Otherwise, nearly the best vectors.

    Both matrices have whole numbers. `unit` is the size of a typical entry of the form.
    """
    rows = np.vstack([np.eye(len(form), dtype=np.int64), inequalities])
    method = _InteriorPoint(form.astype(float), rows.astype(float), unit)
    method.run(limit)
    if _is_proof(form, rows, method.multipliers, limit):
        return None
    return RelaxedSolution(method.products, method.multipliers[len(form) :])


def _is_proof(form: Any, rows: Any, multipliers: Any, limit: int) -> bool:
    """Whether the multipliers, rounded to whole multiples of a small step, give a higher bound."""
    if multipliers.sum() <= limit:
        return False
    largest = np.abs(form).max() + (np.abs(rows).T * np.abs(multipliers) @ np.abs(rows)).max()
    if not largest < 2**ENTRY_BITS:
        return False
    scale = 2 ** (ENTRY_BITS - int(largest).bit_length())
    whole = np.floor(multipliers * scale).astype(np.int64)
    if whole[len(form) :].min(initial=0) < 0 or sum(whole.tolist()) <= limit * scale:
        return False
    return is_semidefinite(scale * form - rows.T * whole @ rows)


class _InteriorPoint:
    """The products and the multipliers are strictly feasible throughout."""

    def __init__(self, form: Any, rows: Any, unit: int) -> None:
        self._form, self._rows, size = form, rows, len(form)
        self._inequalities = np.arange(size, len(rows))
        self.products = np.eye(size)
        self.multipliers = np.r_[np.zeros(size), np.full(len(rows) - size, float(unit))]
        self.multipliers[:size] = np.linalg.eigvalsh(self._slack())[0] - unit

    def run(self, limit: int) -> None:
        """Go on until the optimum is seen to be above the limit, or is below it."""
        least_gap = _PRECISION * (1 + np.abs(self._form).sum())
        step = 1.0
        for _ in range(_ITERATIONS):
            bound, value = self.multipliers.sum(), (self._form * self.products).sum()
            if not step or value - bound < least_gap or not bound <= limit <= value:
                return
            share = _MOST_CAUTIOUS + step * (_BOLDEST - _MOST_CAUTIOUS)
            step = self._advance(target=share * (value - bound) / len(self._rows))

    def _slack(self) -> Any:
        return self._form - self._rows.T * self.multipliers @ self._rows

    def _advance(self, target: float) -> float:
        """Take as much as is feasible of Newton's step, and say which share that was.

        It aims at ZX = target * I, and at y * (bᵀXb - 1) = target for each inequality.
        """
        rows, added, slack = self._rows, self._inequalities, self._slack()
        inverse = np.linalg.inv(slack)
        by_products, by_inverse = rows @ self.products, rows @ inverse
        primal, dual = by_products @ rows.T, by_inverse @ rows.T
        rooms, multipliers = primal[added, added] - 1, self.multipliers[added]
        system, right_side = primal * dual, 1 - target * dual.diagonal()
        system[added, added] += rooms / multipliers
        right_side[added] += target / multipliers
        _, rise, has_failed = lapack.dposv(system, right_side)
        if has_failed:
            return 0

        change = target * inverse - self.products + by_inverse.T * rise @ by_products
        change = (change + change.T) / 2
        room_changes = (rows[added] @ change * rows[added]).sum(axis=1)
        primal_step = _longest_step(self.products, change, room_changes / rooms)
        dual_step = _longest_step(slack, -rows.T * rise @ rows, rise[added] / multipliers)
        self.products = self.products + primal_step * change
        self.multipliers = self.multipliers + dual_step * rise
        return min(primal_step, dual_step)


def _longest_step(matrix: Any, change: Any, relative_changes: Any) -> float:
    """The share of a change that keeps a matrix semidefinite, and some numbers above 0."""
    step = 1 / max(_CLEARANCE, -float(relative_changes.min(initial=0)))
    for _ in range(_RETREATS):
        _, has_failed = lapack.dpotrf(matrix + step * change)
        if not has_failed:
            return step * _CLEARANCE
        step *= _RETREAT
    return 0
