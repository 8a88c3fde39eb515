"""Inequalities that every bisection meets, and that a relaxation's solution may not.

If the whole numbers b have an odd sum, then b·x is odd wherever each x is +1 or -1. So (b·x)² ≥ 1,
which for the products X of the variables is bᵀXb ≥ 1. Two families of b are searched:

- Three entries of +1 or -1. These are the triangle inequalities: no cut parts all three pairs.
- Ones on a vertex's neighbours, less a multiple of the vertex itself. On a regular expander the
  relaxation is an eigenvector, in which each vertex has the same fraction of a neighbour across
  the cut. These forbid that, which settles the Slim Fly of 50 routers.
"""

from __future__ import annotations

from typing import Any

import numpy as np

_SIGNS = np.array([(1, 1, 1), (-1, 1, 1), (1, -1, 1), (1, 1, -1)])
_BROKEN_BELOW = 0.9
_MOST_TRIANGLES = 50


def broken_triangles(products: Any, vertices: list[int]) -> Any:
    """A row b for each of the most broken triangles on some vertices."""
    numbers = np.arange(len(vertices))
    is_rising = (numbers[:, None, None] < numbers[:, None]) & (numbers[:, None] < numbers)
    corners = np.array(vertices)[np.argwhere(is_rising)]
    i, j, k = corners.T
    # A side has the signs of its two ends: those of all corners, less that of the opposite one.
    opposite_sides = np.stack([products[j, k], products[i, k], products[i, j]], axis=1)
    side_signs = _SIGNS * _SIGNS.prod(axis=1, keepdims=True)
    values = (3 + 2 * opposite_sides @ side_signs.T).ravel()
    (broken,) = np.nonzero(values < _BROKEN_BELOW)
    chosen = broken[values[broken].argsort()[:_MOST_TRIANGLES]]
    triangles, signs = np.divmod(chosen, len(_SIGNS))
    rows = np.zeros((len(chosen), len(products)), dtype=np.int64)
    np.put_along_axis(rows, corners[triangles], _SIGNS[signs], axis=1)
    return rows


def broken_neighbourhoods(products: Any, adjacency: Any) -> Any:
    """A row b for each vertex whose neighbours give a broken inequality."""
    ideal = (adjacency * products).sum(axis=1)  # This multiple would make bᵀXb least.
    parity = 1 - adjacency.sum(axis=1) % 2
    multiples = 2 * np.rint((ideal - parity) / 2).astype(np.int64) + parity
    rows = adjacency - np.diag(multiples)
    return rows[(rows @ products * rows).sum(axis=1) < _BROKEN_BELOW]
