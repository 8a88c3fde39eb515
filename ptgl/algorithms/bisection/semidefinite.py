"""The semidefinite relaxation of a bisection in which some vertices have their sides already.

Let x be +1 inside and -1 outside. The cut is then a quadratic form in x, once a further variable,
which is always +1, carries the linear terms and stands for the placed vertices. So is the square
of the imbalance m·x, where m has the masses, which bounds the cost of the pendants. The relaxation
lets each variable be any unit vector, and `interior_point` finds the least sum of the two.

Vectors also keep the imbalance in a range from a to b. With two more variables u and v, the sum
(b + a)/2 u + (b - a)/2 v can be any vector whose length is in that range. So the form has a high
price on the square of its difference to m·x, which the partitions in the range need not pay.

Each branch hands on the `inequalities` that mattered most to it, and some that its solution broke.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor
from typing import Any

import numpy as np

from ptgl.algorithms.bisection.imbalance import ImbalanceRange, imbalance_ranges
from ptgl.algorithms.bisection.inequalities import broken_neighbourhoods, broken_triangles
from ptgl.algorithms.bisection.interior_point import solution_up_to
from ptgl.algorithms.bisection.switch_graph import SwitchGraph

_HEAVIEST = 2**20
"""The weights are scaled so that the heaviest arc has this, and rounded down."""
_RANGE_PRICE = 8 * _HEAVIEST
"""For a vertex of the mean mass. More would hardly raise the bound, and leave fewer bits."""
_KEPT_INEQUALITIES = 80
_EXTRA_VARIABLES = 3
"""After the vertices come u, v and the variable that is always +1."""


@dataclass(frozen=True)
class Relaxation:
    """It holds the bisections whose imbalance is in one range."""

    imbalances: ImbalanceRange
    form: Any
    """At most `scale` times the sum of the cut and the range's term in t²."""
    scale: Fraction
    adjacency: Any
    inequalities: Any
    """A row b for each (b·x)² ≥ 1, with a column for each vertex."""

    def branch(self, sides: Mapping[int, bool], upper: int) -> tuple[int, Relaxation] | None:
        """The free vertex whose side is least certain, and a tighter relaxation for its branches.

        It is None if no bisection with these sides weighs less than `upper`.
        """
        order = len(self.adjacency)
        free = [vertex for vertex in range(order) if vertex not in sides]
        # This matrix gives all variables in terms of those that are left.
        left = [*free, *range(order, order + _EXTRA_VARIABLES)]
        substitution = np.eye(len(self.form), dtype=np.int64)[:, left]
        substitution[list(sides), -1] = [1 if is_inside else -1 for is_inside in sides.values()]
        form = substitution.T @ self.form @ substitution
        inequalities = self.inequalities @ substitution[:order]
        is_open = np.abs(inequalities).sum(axis=1) > 1  # The others have become x² ≥ 1.

        limit = floor(self.scale * self.imbalances.allowance(upper))
        solution = solution_up_to(limit, form, inequalities[is_open], _HEAVIEST)
        if not solution:
            return None
        products = substitution[:order] @ solution.products @ substitution[:order].T
        strongest = (-solution.multipliers).argsort()[:_KEPT_INEQUALITIES]
        handed_on = [
            self.inequalities[is_open][strongest],
            broken_triangles(products, [*free, *list(sides)[:1]]),
            broken_neighbourhoods(products, self.adjacency),
        ]
        certainty = np.abs(solution.products[-1, : len(free)])
        return free[certainty.argmin()], replace(self, inequalities=np.vstack(handed_on))


def relaxations(graph: SwitchGraph, upper: int) -> list[Relaxation]:
    """Together they hold every bisection below `upper`."""
    order, size = graph.order, graph.order + _EXTRA_VARIABLES
    heaviest = max((weight for arcs in graph.arcs for weight in arcs.values()), default=1)
    weight_scale = Fraction(_HEAVIEST, max(1, min(heaviest, upper)))
    weights = np.zeros((size, size), dtype=np.int64)
    for tail, arcs in enumerate(graph.arcs):
        for head, weight in arcs.items():
            weights[tail, head] = floor(min(weight, upper) * weight_scale)
    adjacency = np.sign(weights + weights.T)[:order, :order]

    # An arc from i to j is cut (1 + x[i])(1 - x[j])/4 times. This form is 8 times the cut.
    cut, scale = -(weights + weights.T), 8 * weight_scale
    cut[-1] = cut[:, -1] = weights.sum(axis=1) - weights.sum(axis=0)
    cut[-1, -1] = 2 * weights.sum()

    masses = [mass // graph.mass_unit for mass in graph.masses]
    price = _RANGE_PRICE / Fraction(sum(masses), order) ** 2
    no_inequalities = np.zeros((0, order), dtype=np.int64)
    found = []
    for imbalances in imbalance_ranges(graph, upper):
        first, last = imbalances.first, imbalances.last
        outside_range = _square([*masses, (last + first) // 2, (last - first) // 2, 0], price)
        pendants = _square([*masses, 0, 0, 0], min(price, scale * imbalances.factor))
        form = cut + outside_range + pendants
        found.append(Relaxation(imbalances, form, scale, adjacency, no_inequalities))
    return found


def _square(coefficients: Sequence[int], factor: Fraction) -> Any:
    """A form in whole numbers that is no more than `factor * (coefficients · x)²`."""
    vector = np.array(coefficients, dtype=object)
    form = np.outer(vector, vector) * factor.numerator // factor.denominator
    form[-1, -1] -= form.size  # Rounding an entry may add up to 1.
    return form.astype(np.int64)
