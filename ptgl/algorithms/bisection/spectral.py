"""The lower bound by the second eigenvalue of the Laplacian (Fiedler; Donath and Hoffman).

Let x be 1 inside a cut and 0 outside, L the Laplacian and m the vertices' masses, n in all. The cut
weighs xᵀLx. With a members inside, xᵀVx = a(n - a)/n for V = diag(m) - mmᵀ/n. So if L - λV is
positive semidefinite, every such cut weighs at least λ a(n - a)/n. On a Slim Fly that is within a
few percent of the best cut, where flows give two thirds.

Floats find λ and a Cholesky factor R. The proof rounds R to whole numbers, and checks that
L - λV - RRᵀ is diagonally dominant: the matrix is then a sum of two semidefinite ones. Both L
and V are 0 on a constant x. A multiple of the matrix of ones lifts that direction alone, which
leaves room for the rounding.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
from scipy import linalg

from ptgl import progress
from ptgl.algorithms.bisection.switch_graph import SwitchGraph
from ptgl.exact import Rational

MOST_VERTICES = 3_000
"""The work grows with the cube of their number."""
_WEIGHT_BITS = 16
_MASS_BITS = 24
ENTRY_BITS = 50
"""Whole numbers up to 2^53 are exact as floats, and so is their matrix product up to there."""
_MARGINS = (1e-5, 1e-3, 1e-1)
"""How far below the eigenvalue λ is tried, to leave room for the rounding."""


def spectral_bound(graph: SwitchGraph, upper: int) -> Rational:
    """A lower bound on the bisection, in the graph's whole weights."""
    unit = graph.mass_unit
    edges = list(graph.mutual_edges(upper))
    if not edges or (graph.members // unit).bit_length() > _MASS_BITS:
        return Fraction()
    shift = max(0, max(weight for *_, weight in edges).bit_length() - _WEIGHT_BITS)
    laplacian = np.zeros((graph.order, graph.order), dtype=np.int64)
    for tail, head, weight in edges:
        laplacian[tail, head] = laplacian[head, tail] = -(weight >> shift)
    np.fill_diagonal(laplacian, -laplacian.sum(axis=1))
    masses = np.array([mass // unit for mass in graph.masses], dtype=np.int64)
    total = int(masses.sum())
    variance = total * np.diag(masses) - np.outer(masses, masses)  # This is n times V.

    eigenvalue = _proved_eigenvalue(laplacian, variance)
    return graph.bound_from_pairs(eigenvalue * 2**shift / unit**2)


def _proved_eigenvalue(laplacian: Any, variance: Any) -> Fraction:
    """A large λ at which `laplacian - λ * variance` is proved to be positive semidefinite."""
    progress.report("finding an eigenvalue", 0)
    last = len(laplacian) - 1
    lift = laplacian.max() / len(laplacian)
    try:
        (inverse,) = linalg.eigvalsh(variance, laplacian + lift, subset_by_index=(last, last))
    except linalg.LinAlgError:  # The graph is not connected.
        return Fraction()
    scale = 2 ** (ENTRY_BITS - int(laplacian.max()).bit_length())
    for margin in _MARGINS if inverse > 0 else ():
        progress.check()
        multiple = int(scale * (1 - margin) / inverse)
        fits = multiple * int(np.abs(variance).max()) < 2 ** (ENTRY_BITS + 1)
        if fits and is_semidefinite(scale * laplacian + int(scale * lift) - multiple * variance):
            return Fraction(multiple, scale)
    return Fraction()


def is_semidefinite(matrix: Any) -> bool:
    """True only if it is proved of a symmetric matrix of whole numbers below 2^52."""
    # Rounding R changes each entry of RRᵀ by about the length of a row of R, and the diagonal
    # must keep enough to outweigh a whole row of such errors.
    reserve = len(matrix) * np.sqrt(max(1, matrix.diagonal().max()))
    try:
        factor = np.rint(linalg.cholesky(matrix - reserve * np.eye(len(matrix)), lower=True))
    except linalg.LinAlgError:
        return False
    if not (factor**2).sum(axis=1).max() < 2**52:  # No partial sum of the product is then larger.
        return False
    rest = matrix - (factor @ factor.T).astype(np.int64)
    beside = np.abs(rest - np.diag(rest.diagonal()))
    return bool(
        beside.max() < 2**62 // len(matrix) and (rest.diagonal() >= beside.sum(axis=1)).all()
    )
