"""The sets of edges that a symmetric routing loads evenly.

A symmetry maps a best routing to a best routing, so the average of all its images is one too. That
average puts the same load on all edges of an *orbit*: those that symmetries carry onto each other.
So an orbit needs one constraint: what all senders put on it together must fit its total weight.

An orbit is a bundle of the fold without pins, taken in one direction. There are three refinements:

- The two directions of a clique within one class are one orbit, as are those of a torus's ring.
- If everybody receives from those that they send to, a routing run backwards is as good as before.
  Then the two directions of every undirected edge share an orbit.
- An index with both a ring and a clique on it can only be rotated. A rotation keeps the difference
  between an edge's ends, so that clique has an orbit for each difference.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from fractions import Fraction
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.algorithms.traffic.symmetry.pinning import Pinning
from ptgl.exact import Rational, simplest
from ptgl.model.folding.fold import Fold, Strand
from ptgl.model.relations import Symmetry
from ptgl.model.template import Template


class OrbitBundle(NamedTuple):
    """A bundle whose edges lie in one orbit when taken forwards, and in one when taken backwards.

    In a directed graph the second is the first again.
    """

    fold: Fold
    bundle: int
    forwards: int
    backwards: int


class _OrbitKey(NamedTuple):
    """What all bundles of one orbit have in common, in either of the two folds."""

    edge: int
    tail: int
    head: int
    difference: int
    backwards: bool


def rings_with_cliques(template: Template) -> set[int]:
    """The indices whose cliques have an orbit for each difference. `Pinning` must unfold them."""
    cliques = {r.over for r in template.relations if r.symmetry is Symmetry.PERMUTATIONS}
    return cliques & template.rings


class Orbits:
    """The orbits of all edges whose weight is not 0, numbered from 0."""

    def __init__(self, pinning: Pinning, reversible: bool) -> None:
        """If the traffic is `reversible`, both directions of an edge share an orbit."""
        self.pinning = pinning
        self._template = template = pinning.template
        self._has_two_ways = not (reversible or template.directed)
        rings, columns = rings_with_cliques(template), template.edge_columns
        self._related = {edge: r for edge, r in enumerate(columns.relations) if r}
        """The edges that have a relation, each with it."""
        self._by_difference = {
            edge for edge, r in self._related.items() if r.over in rings and r.step is None
        }
        """The cliques that have an orbit for each difference."""
        self._numbers: dict[_OrbitKey, int] = {}
        self.edges: list[int] = []
        """For each orbit, the template's edge."""
        self.bundles = [self._with_orbits(fold, bundle) for fold, bundle in self._usable()]
        """They hold every usable edge once."""

        self.sizes = [0] * len(self.edges)
        """For each orbit, its number of edges. One that is in it both ways counts twice."""
        self.opposites = list(range(len(self.edges)))
        """For each orbit, the one that has its edges in the other direction; or else itself."""
        for fold, bundle, forwards, backwards in progress.paced(self.bundles):
            self.sizes[forwards] += fold.counts[bundle]
            if not template.directed:
                self.sizes[backwards] += fold.counts[bundle]
                self.opposites[forwards], self.opposites[backwards] = backwards, forwards

        self.weights = list(map(columns.weights.__getitem__, self.edges))
        rings_of = {edge: pinning.rings.get(r.over) for edge, r in self._related.items()}
        self.stretches: list[Rational] = [
            ring.mean_distance if ring else 1 for ring in map(rings_of.get, self.edges)
        ]
        """How many edges one unit on an arc passes over: more than one on a torus's ring."""

    def graph(self) -> ClassGraph:
        """The pinned fold, as the engine takes it."""
        fold, directed = self.pinning.fold, self._template.directed
        tails: list[int] = []
        heads: list[int] = []
        orbits: list[int] = []
        counts: list[int] = []
        for _, bundle, forwards, backwards in progress.paced(self._pinned_bundles()):
            tail, head, count = fold.tails[bundle], fold.heads[bundle], fold.counts[bundle]
            if tail != head:
                tails += (tail,) if directed else (tail, head)
                heads += (head,) if directed else (head, tail)
                orbits += (forwards,) if directed else (forwards, backwards)
                counts += (count,) if directed else (count, count)
        sizes, relays = self.pinning.sizes, self.pinning.relays
        capacities, dimensions = self.capacities(), self._dimensions()
        return ClassGraph(sizes, relays, tails, heads, orbits, counts, capacities, dimensions)

    def capacities(self) -> list[Rational | None]:
        """How much the arcs of each orbit can carry together; None if there is no end to it."""
        found: list[Rational | None] = []
        for weight, size, stretch in zip(self.weights, self.sizes, self.stretches, strict=True):
            if isinstance(weight, float):
                found.append(None)
            else:
                total = weight * size
                found.append(simplest(total if stretch == 1 else Fraction(total, stretch)))
        return found

    def directed_strands(self, wanted: Container[int]) -> Iterator[tuple[Strand, int]]:
        """The edges of some orbits, in the direction of their orbit, and each with that orbit."""
        for fold, bundle, forwards, backwards in progress.paced(self.bundles):
            if forwards in wanted:
                yield from ((strand, forwards) for strand in fold.strands(bundle))
            # The strands of a clique within one class hold each pair in both orders already.
            is_one_way = self._template.directed or _is_inner_clique(fold, bundle)
            if backwards in wanted and not is_one_way:
                yield from ((strand.reversed(), backwards) for strand in fold.strands(bundle))

    def whole_strands(self, wanted: Container[int]) -> Iterator[tuple[Strand, int]]:
        """As `directed_strands`, but each edge once, even if both its directions are wanted."""
        for fold, bundle, forwards, backwards in progress.paced(self.bundles):
            if forwards not in wanted and backwards not in wanted:
                continue
            for strand in fold.strands(bundle):
                if not _is_inner_clique(fold, bundle) or strand.tail < strand.head:
                    is_along = forwards in wanted
                    yield (strand, forwards) if is_along else (strand.reversed(), backwards)
                elif strand.tail == strand.head:
                    yield strand._replace(size=strand.size // 2), forwards

    def _dimensions(self) -> list[int | None]:
        """For each orbit, the index of its edge's relation, in the template as it is written."""
        relations = self._template.written.edge_columns.relations
        if not any(relations):
            return []
        written = (relations[self._template.written_edge(edge)] for edge in self.edges)
        return [relation.over if relation else None for relation in written]

    def _usable(self) -> Iterator[tuple[Fold, int]]:
        weights, pinning = self._template.edge_columns.weights, self.pinning
        for bundle, edge in enumerate(progress.paced(pinning.base.origins)):
            if weights[edge] and edge not in self._by_difference:
                yield pinning.base, bundle
        if self._by_difference:
            for bundle, edge in enumerate(progress.paced(pinning.fold.origins)):
                if weights[edge] and edge in self._by_difference:
                    yield pinning.fold, bundle

    def _with_orbits(self, fold: Fold, bundle: int) -> OrbitBundle:
        """A bundle with its orbits, which are numbered as they first appear."""
        edge, edges = fold.origins[bundle], self.edges
        if edge not in self._related:  # Then no other bundle shares its orbits.
            first = len(edges)
            edges += (edge, edge) if self._has_two_ways else (edge,)
            return OrbitBundle(fold, bundle, first, len(edges) - 1)
        forwards, backwards = self._keys(fold, bundle)
        for key in (forwards, backwards):
            if self._numbers.setdefault(key, len(edges)) == len(edges):
                edges.append(edge)
        return OrbitBundle(fold, bundle, self._numbers[forwards], self._numbers[backwards])

    def _pinned_bundles(self) -> list[OrbitBundle]:
        """As `bundles`, but all of the pinned fold."""
        base, fold, in_base = self.pinning.base, self.pinning.fold, self.pinning.in_base
        if fold is base:
            return self.bundles
        plain = {
            (base.origins[bundle], base.tails[bundle], base.heads[bundle]): (forwards, backwards)
            for own, bundle, forwards, backwards in progress.paced(self.bundles)
            if own is base
        }
        weights, found = self._template.edge_columns.weights, []
        bundles = zip(progress.paced(fold.origins), fold.tails, fold.heads, strict=True)
        for bundle, (edge, tail, head) in enumerate(bundles):
            if weights[edge] and edge not in self._related:
                found.append(OrbitBundle(fold, bundle, *plain[edge, in_base[tail], in_base[head]]))
            elif weights[edge]:
                forwards, backwards = map(self._numbers.__getitem__, self._keys(fold, bundle))
                found.append(OrbitBundle(fold, bundle, forwards, backwards))
        return found

    def _keys(self, fold: Fold, bundle: int) -> tuple[_OrbitKey, _OrbitKey]:
        """Those of the two directions of a bundle whose edge has a relation."""
        number, tail, head = fold.origins[bundle], fold.tails[bundle], fold.heads[bundle]
        edge = self._template.edges[number]
        difference, size = 0, 1
        if number in self._by_difference:
            index = self._related[number].over
            size = self._template.indices[index].size
            difference = fold.cells(head)[index].first - fold.cells(tail)[index].first
        if fold is not self.pinning.base:
            tail, head = self.pinning.in_base[tail], self.pinning.in_base[head]
        along = _OrbitKey(number, tail, head, difference % size, False)
        if self._template.directed:
            return along, along
        # A clique has no direction of its own, so only its ends tell the two apart.
        has_direction = not (self._template.is_clique(edge) or self.pinning.ring_of(edge))
        against = _OrbitKey(number, head, tail, -difference % size, has_direction)
        if self._has_two_ways:
            return along, against
        shared = min(along, against)
        return shared, shared


def _is_inner_clique(fold: Fold, bundle: int) -> bool:
    if fold.tails[bundle] != fold.heads[bundle]:
        return False
    return fold.template.is_clique(fold.template.edges[fold.origins[bundle]])
