"""The least cut of a graph for all parameter values at once (Eisner and Severance's method).

In the region's basis every capacity is a sum of basis functions with coefficients of at least 0.
Let those functions take any values of at least 0, independently. The least cut is then concave and
piecewise linear on a cone, and lies below the minimum of the cuts found so far. If the two agree on
each edge of that minimum's cone, they agree everywhere. Where they do not, there is a new cut.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import gcd
from operator import mul
from typing import NamedTuple

from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.region import Region, too_many_pieces
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Tree
from ptgl.algorithms.solvers.network import Network
from ptgl.exact import INF, Rational, Weight, common_measure
from ptgl.progress import Monitor

_MOST_RAYS = 3_000
_OPAQUE_FROM = 17
"""An arc with this many alternatives counts as one more basis function, and stays as it is."""

_Vector = tuple[int, ...]


def lower_envelope(
    arcs: Sequence[tuple[int, int, Tree]],
    order: int,
    solve: Callable[[Network], set[int]],
    region: Region,
    monitor: Monitor,
) -> Tree:
    """`solve` gives the side of a least cut for numbers as capacities."""
    options = [[t] if t.ways >= _OPAQUE_FROM else trees.multiplied_out(t) for _, _, t in arcs]
    vectors = _vectors([term for choices in options for term in choices], region)
    size = len(next(iter(vectors.values()), ()))
    tails, heads = [arc[0] for arc in arcs], [arc[1] for arc in arcs]
    above_all = 1 + sum(sum(vectors[term]) for choices in options for term in choices)

    def best_cut(point: _Vector) -> tuple[Tree, _Vector]:
        monitor.step("finding cuts")
        point = tuple(x * above_all + 1 for x in point)  # A tie goes to a cut that none beats.
        price = {vector: sum(map(mul, vector, point)) for vector in set(vectors.values())}
        chosen = [
            min(choices, key=lambda t: price[vectors[t]], default=INFINITE) for choices in options
        ]
        weights: list[Weight] = [INF if t is INFINITE else price[vectors[t]] for t in chosen]
        side = solve(Network.scaled(order, tails, heads, weights, directed=True)[0])
        cut = [
            t
            for t, tail, head in zip(chosen, tails, heads, strict=True)
            if tail in side and head not in side
        ]
        if INFINITE in cut:
            return INFINITE, ()
        return trees.total(cut), tuple(
            sum(vectors[term][axis] for term in cut) for axis in range(size)
        )

    first, vector = best_cut((1,) * size)
    if first is INFINITE:
        return INFINITE
    found, cone = [first], _Cone(vector)
    while ray := cone.unchecked():
        cut, vector = best_cut(ray.point)
        if sum(map(mul, vector, ray.point)) < ray.height:
            found.append(cut)
            cone.restrict(vector, monitor)
            if len(cone.rays) > _MOST_RAYS:
                raise too_many_pieces(list(region.lows))
    return trees.minimum(found, region)


def _vectors(capacities: list[Tree], region: Region) -> dict[Tree, _Vector]:
    """Whole coordinates. Basis functions that always occur in proportion are taken as one."""
    polynomials = {term.value for term in capacities if isinstance(term, Leaf)}
    degrees = {name: 0 for polynomial in polynomials for name in polynomial.names}
    for name in degrees:
        degrees[name] = max(len(polynomial.coefficients(name)) for polynomial in polynomials) - 1
    columns: dict[object, dict[object, Rational]] = defaultdict(dict)
    for polynomial in polynomials:
        for function, factor in region.coordinates(polynomial, degrees).items():
            columns[function][polynomial] = factor
    for term in capacities:
        if not isinstance(term, Leaf):
            columns[trees.shape(term)][trees.shape(term)] = 1
    distinct = {}
    for column in columns.values():
        unit = common_measure(column.values())
        whole = {key: factor // unit for key, factor in column.items()}
        distinct[frozenset(whole.items())] = whole
    return {
        term: tuple(c.get(trees.shape(term), 0) for c in distinct.values()) for term in capacities
    }


class _Ray(NamedTuple):
    point: _Vector
    height: int
    tight: int
    """One bit for each bound that the ray lies on: first the axes', then the cuts'."""


class _Cone:
    """What lies under the cuts so far, by its extreme rays (the double description method)."""

    def __init__(self, cut: _Vector) -> None:
        self.size = size = len(cut)
        self.bounds = size + 1
        every = (1 << self.bounds) - 1
        units = [tuple(int(axis == one) for axis in range(size)) for one in range(size)]
        self.rays = [_Ray(unit, cut[axis], every ^ 1 << axis) for axis, unit in enumerate(units)]
        self.rays.append(_Ray((0,) * size, -1, every >> 1))
        self.checked = {self.rays[-1][:2]}

    def unchecked(self) -> _Ray | None:
        ray = next((ray for ray in self.rays if ray[:2] not in self.checked), None)
        if ray:
            self.checked.add(ray[:2])
        return ray

    def restrict(self, cut: _Vector, monitor: Monitor) -> None:
        bit, self.bounds = 1 << self.bounds, self.bounds + 1
        slacks = [(sum(map(mul, cut, ray.point)) - ray.height, ray) for ray in self.rays]
        rays = [ray if s else ray._replace(tight=ray.tight | bit) for s, ray in slacks if s >= 0]
        inside = [(slack, ray) for slack, ray in slacks if slack > 0]
        for excess, outer in (pair for pair in slacks if pair[0] < 0):
            monitor.step("finding cuts")
            near = [r.tight & outer.tight for r in self.rays if r is not outer]
            near = [shared for shared in near if shared.bit_count() >= self.size - 1]
            for slack, inner in inside:
                shared = inner.tight & outer.tight
                if (
                    shared.bit_count() >= self.size - 1
                    and sum(t & shared == shared for t in near) == 1
                ):
                    ends = zip(
                        (*outer.point, outer.height), (*inner.point, inner.height), strict=True
                    )
                    mixed = [slack * a - excess * b for a, b in ends]
                    common = gcd(*mixed)
                    *point, height = (x // common for x in mixed)
                    rays.append(_Ray(tuple(point), height, shared | bit))
        self.rays = rays
