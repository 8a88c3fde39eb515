"""A template whose counts, weights and selections are polynomials in some free parameters.

With k free, `repeat k/2 < node a; hub -- a : 3*k >` has the count k/2 and the weight 3k, and the
selection `a[1:]` runs from 1 to k/2. Every valid k gives one member of the family.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ptgl.diagnostics import Error, Span
from ptgl.model.polynomial import Polynomial
from ptgl.model.template import Edge, Template


class Quantity(NamedTuple):
    """A polynomial, and where it is written."""

    value: Polynomial
    span: Span | None = None


class FreeBox(NamedTuple):
    """A box whose every interval has polynomials as its start and its stop."""

    node: int
    intervals: tuple[tuple[Quantity, Quantity], ...]


class Family(NamedTuple):
    """`template` gives the structure; its own counts and weights play no part."""

    template: Template
    free: tuple[str, ...]
    counts: list[Quantity]
    weights: list[Quantity | None]
    """None is infinity."""
    selections: tuple[list[FreeBox], ...] = ()

    def instances(self, indices: tuple[int, ...]) -> Polynomial:
        return Polynomial.product(self.counts[index].value for index in indices)

    def node_instances(self, node: int) -> Polynomial:
        return self.instances(self.template.node_indices(node))

    def edge_instances(self, edge: Edge) -> Polynomial:
        indices = self.template.edge_indices(edge)
        if not edge.relation:
            return self.instances(indices)
        related = edge.relation.over
        pairs = self.instances(tuple(index for index in indices if index != related))
        pairs *= edge.relation.pair_count(self.counts[related].value)
        return pairs * Fraction(1, 2) if self.template.is_clique(edge) else pairs


def refusal(problem: str, names: Sequence[str], span: Span | None) -> Error:
    """Why there is no formula, and which parameter to fix."""
    hint = f"fix {' or '.join(f'`{name}`' for name in names)}: take it out of `free`"
    return Error.of("bad-query", f"there is no formula, since {problem}", span, hint)
