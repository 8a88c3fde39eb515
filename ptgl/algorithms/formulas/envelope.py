"""The least cut of a graph for all parameter values at once (Eisner and Severance's method).

Write each capacity as a sum of *basis functions* that are never negative, with coefficients that
are not negative either. For N >= 1 the basis is 1 and N - 1, so 3N is (3, 3) and 10 is (10, 0).
Now forget what the functions are, and let them take any values (u, v) from 0 up. The least cut is
then concave and piecewise linear in (u, v), and lies below the minimum of the cuts found so far.
If the two agree on each extreme ray of the cone under that minimum, they agree everywhere. Where
they do not, one flow with numbers as capacities finds a new cut.

With the cut (3, 3) alone, the rays are (1, 0) and (0, 1). At (0, 1) the cut (10, 0) is less, so it
joins. That makes a new ray (3, 7), where both weigh 30. If no cut is less there, or at the other
two, the answer is min(3N, 10).
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import gcd
from operator import mul
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.flow import leaving
from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.region import Region, too_many_pieces
from ptgl.algorithms.formulas.trees import INFINITE, Tree
from ptgl.algorithms.solvers.network import Network
from ptgl.exact import INF, Rational, Weight, common_measure
from ptgl.model.columns import Column, take
from ptgl.model.polynomial import Polynomial

_MOST_RAYS = 3_000
"""With more, the formula is refused as having too many pieces."""
_MOST_ALTERNATIVES = 16
"""A capacity that is the minimum of more polynomials is not multiplied out."""

_Vector = tuple[int, ...]


class SymbolicArc(NamedTuple):
    tail: int
    head: int
    capacity: Tree


class SymbolicNetwork(NamedTuple):
    """Edge `e` runs from `tails[e]` to `heads[e]`, and has the capacity `capacities[kinds[e]]`."""

    order: int
    tails: Column
    heads: Column
    kinds: Column
    capacities: Sequence[Tree]
    directed: bool


class EnvelopeCut(NamedTuple):
    side: set[int]
    edges: Column
    capacities: list[Tree]
    """For each of the edges, the alternative of its capacity that counts in this cut."""


Solver = Callable[[Network], set[int]]
"""Gives the side of a least cut for numbers as capacities."""


def lower_envelope(arcs: Sequence[SymbolicArc], order: int, solve: Solver, region: Region) -> Tree:
    """The minimum of all cuts that the solver can find among the vertices 0 to `order`."""
    tails, heads = [arc.tail for arc in arcs], [arc.head for arc in arcs]
    capacities = [arc.capacity for arc in arcs]
    network = SymbolicNetwork(order, tails, heads, range(len(arcs)), capacities, directed=True)
    cuts = envelope_cuts(network, solve, region)
    return trees.minimum([trees.total(cut.capacities) for cut in cuts], region)


def envelope_cuts(network: SymbolicNetwork, solve: Solver, region: Region) -> Iterator[EnvelopeCut]:
    """Cuts of which one is the least at each point. There are none if all are infinite."""
    order, tails, heads, kinds, capacities, directed = network
    options = [
        [tree] if tree.alternatives > _MOST_ALTERNATIVES else trees.multiplied_out(tree)
        for tree in capacities
    ]
    vectors = _vectors([tree for choices in options for tree in choices], region)
    size = len(next(iter(vectors.values()), ()))
    above_all = 1 + sum(
        times * sum(vectors[tree])
        for kind, times in Counter(kinds).items()
        for tree in options[kind]
    )

    @cache
    def best_cut(point: _Vector) -> tuple[EnvelopeCut, _Vector | None]:
        """The least cut at a point, and its coordinates unless it is infinite."""
        progress.check()
        # Move a little off the point in every direction: a tie then goes to a cut that none beats.
        point = tuple(x * above_all + 1 for x in point)
        price = {vector: _dot(vector, point) for vector in set(vectors.values())}
        chosen = [
            min(choices, key=lambda t: price[vectors[t]], default=INFINITE) for choices in options
        ]
        weights: list[Weight] = [INF if t is INFINITE else price[vectors[t]] for t in chosen]
        side = solve(Network.scaled(order, tails, heads, take(weights, kinds), directed)[0])
        edges = leaving(order, tails, heads, side, directed)
        cut = EnvelopeCut(side, edges, [chosen[kind] for kind in take(kinds, edges)])
        if INFINITE in cut.capacities:
            return cut, None
        return cut, tuple(sum(vectors[t][axis] for t in cut.capacities) for axis in range(size))

    # Any cut will do to start with. That on the first axis is needed anyway.
    cut, vector = best_cut(tuple(int(axis == 0) for axis in range(size)))
    if vector is None:
        return
    yield cut
    cone = _Cone(vector)
    while ray := cone.next_to_check():
        progress.report("finding cuts", len(cone.checked))
        cut, vector = best_cut(ray.point)
        assert vector is not None, "a finite cut is finite at every point"
        if _dot(vector, ray.point) < ray.height:
            yield cut
            cone.restrict(vector)
            if len(cone.rays) > _MOST_RAYS:
                raise too_many_pieces(list(region.lows))


def _dot(first: _Vector, second: _Vector) -> int:
    return sum(map(mul, first, second))


def _vectors(capacities: list[Tree], region: Region) -> dict[Tree, _Vector]:
    """Whole coordinates of at least 0 for each capacity.

    One that has none in the region's basis, such as (N - 3)^2 or a large minimum, is a basis
    function of its own. That is sound, as no capacity is negative where the program is valid.
    """
    shapes = dict.fromkeys(map(trees.shape, capacities))
    degrees: dict[str, int] = defaultdict(int)
    for shape in shapes:
        if isinstance(shape, Polynomial):
            for name in shape.names:
                degrees[name] = max(degrees[name], len(shape.coefficients(name)) - 1)

    columns: dict[object, dict[object, Rational]] = defaultdict(dict)  # By function, then capacity.
    for shape in progress.paced(shapes):
        if not isinstance(shape, Polynomial):
            columns[shape][shape] = 1
        elif region.box_proves(shape):
            for function, factor in region.coordinates(shape, degrees).items():
                columns[function][shape] = factor
        else:
            columns[shape.primitive()][shape] = shape.content

    # Basis functions that always occur in proportion are taken as one.
    distinct = {}
    for column in columns.values():
        unit = common_measure(column.values())
        whole = {shape: factor // unit for shape, factor in column.items()}
        distinct[frozenset(whole.items())] = whole
    of_shape = {shape: tuple(c.get(shape, 0) for c in distinct.values()) for shape in shapes}
    return {tree: of_shape[trees.shape(tree)] for tree in capacities}


class _Ray(NamedTuple):
    point: _Vector
    height: int
    """The least of the cuts so far, at the point."""
    tight: int
    """The bounds that the ray lies on, as a set: bit b stands for bound b."""


class _Cone:
    """What lies under the cuts so far, by its extreme rays (the double description method).

    Bound b < `size` says that coordinate b is not negative. Each later one is a cut.
    """

    def __init__(self, cut: _Vector) -> None:
        self.size = size = len(cut)
        self.bounds = size + 1
        axes, first_cut = (1 << size) - 1, 1 << size
        self.rays = []
        for axis in range(size):  # Along an axis, on the cut: all other coordinates are 0.
            unit = tuple(int(other == axis) for other in range(size))
            self.rays.append(_Ray(unit, cut[axis], (axes & ~(1 << axis)) | first_cut))
        downwards = _Ray((0,) * size, -1, axes)
        self.rays.append(downwards)
        self.checked = {(downwards.point, downwards.height)}

    def next_to_check(self) -> _Ray | None:
        """A ray that has not been handed out before."""
        for ray in self.rays:
            if (ray.point, ray.height) not in self.checked:
                self.checked.add((ray.point, ray.height))
                return ray
        return None

    def restrict(self, cut: _Vector) -> None:
        """Drop the rays above a new cut, and add one where it crosses each face that they span."""
        bound, self.bounds = 1 << self.bounds, self.bounds + 1
        slacks = [(_dot(cut, ray.point) - ray.height, ray) for ray in self.rays]
        below = [(slack, ray) for slack, ray in slacks if slack > 0]
        above = [(-slack, ray) for slack, ray in slacks if slack < 0]
        rays = [
            ray if slack else ray._replace(tight=ray.tight | bound)
            for slack, ray in slacks
            if slack >= 0
        ]
        for excess, outer in above:
            progress.check()
            near = [ray.tight & outer.tight for ray in self.rays if ray is not outer]
            near = [shared for shared in near if shared.bit_count() >= self.size - 1]
            for slack, inner in below:
                # Two rays span a face if they share enough bounds, and no third has all of those.
                shared = inner.tight & outer.tight
                if shared.bit_count() < self.size - 1:
                    continue
                if sum(other & shared == shared for other in near) == 1:
                    rays.append(_between(outer, slack, inner, excess, shared | bound))
        self.rays = rays


def _between(first: _Ray, times: int, second: _Ray, other_times: int, tight: int) -> _Ray:
    """A weighted sum of two rays, in lowest terms."""
    ends = zip((*first.point, first.height), (*second.point, second.height), strict=True)
    mixed = [times * a + other_times * b for a, b in ends]
    common = gcd(*mixed)
    *point, height = (x // common for x in mixed)
    return _Ray(tuple(point), height, tight)
