"""A template whose counts, weights and selections are polynomials in some free parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ptgl.diagnostics import Error, Span
from ptgl.exact import Rational
from ptgl.model.polynomial import Polynomial
from ptgl.model.template import Edge, Template


class Quantity(NamedTuple):
    """A polynomial, and where it is written."""

    value: Polynomial
    span: Span | None = None

    def substitute(self, values: Mapping[str, Rational]) -> Quantity:
        return Quantity(self.value.substitute(values), self.span)


class FreeBox(NamedTuple):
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

    def fixing(self, name: str, value: int) -> Family:
        values = {name: value}
        selections = (
            [
                FreeBox(
                    node, tuple((a.substitute(values), b.substitute(values)) for a, b in intervals)
                )
                for node, intervals in selection
            ]
            for selection in self.selections
        )
        return Family(
            self.template,
            tuple(other for other in self.free if other != name),
            [count.substitute(values) for count in self.counts],
            [weight and weight.substitute(values) for weight in self.weights],
            tuple(selections),
        )

    def instances(self, indices: tuple[int, ...]) -> Polynomial:
        return Polynomial.product(self.counts[index].value for index in indices)

    def node_instances(self, node: int) -> Polynomial:
        return self.instances(self.template.node_indices(node))

    def edge_instances(self, edge: Edge) -> Polynomial:
        indices = self.template.edge_indices(edge)
        if not edge.relation or edge.relation.kind == "cyclic":
            return self.instances(indices)
        fewer = self.counts[edge.relation.over].value - 1
        if edge.relation.kind == "next":
            return self.instances(tuple(i for i in indices if i != edge.relation.over)) * fewer
        pairs = self.instances(indices) * fewer
        return pairs * Fraction(1, 2) if self.template.is_clique(edge) else pairs


def refusal(problem: str, names: Sequence[str], span: Span | None) -> Error:
    """Why there is no formula, and which parameter to fix."""
    hint = f"fix {' or '.join(f'`{name}`' for name in names)}: take it out of `free`"
    return Error.of("bad-query", f"there is no formula, since {problem}", span, hint)
