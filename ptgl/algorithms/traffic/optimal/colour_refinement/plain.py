"""Colour refinement of the linear program, in plain Python. `quotient` says what it is for."""

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.traffic.optimal.problem import Problem, hops_from_source


class TooLargeError(Exception):
    """There are too many colours for a program that could be solved."""


class Colouring(NamedTuple):
    """Each commodity has a row in `vertices` and in `arcs`. Orbits' colours count from 0."""

    vertices: Sequence[Sequence[int]]
    arcs: Sequence[Sequence[int]]
    orbits: list[int]


def refine(problem: Problem, most: int, split_orbits: bool = True) -> Colouring:
    """The coarsest colouring that no round splits, if the vertices need at most `most` colours.

    All commodities must share one graph. Unless `split_orbits`, each is refined alone.
    """
    graph = problem.commodities[0].graph
    leaving, entering = _Groups(graph.tails, graph.order), _Groups(graph.heads, graph.order)
    in_orbit = _Groups(graph.orbits, len(problem.capacities))
    vertices, orbits = first_colours(problem), numbered(problem.capacities)
    before = None
    while True:
        arc_colour, vertex_colour = _numbering(), _numbering()
        of_orbit = [orbits[orbit] for orbit in graph.orbits]
        arcs = []
        for number, old in enumerate(vertices):
            progress.report("finding symmetries", number, len(vertices))
            ends = map(old.__getitem__, graph.tails), map(old.__getitem__, graph.heads)
            row = list(map(arc_colour.__getitem__, zip(of_orbit, *ends, strict=True)))
            keys = zip(old, leaving.bags(row), entering.bags(row), strict=True)
            vertices[number] = list(map(vertex_colour.__getitem__, keys))
            arcs.append(array("i", row))
            if len(vertex_colour) > most:
                raise TooLargeError
        if split_orbits:
            across = zip(progress.paced(graph.orbits), zip(*arcs, strict=True), strict=True)
            in_all = numbered(tuple(sorted(colours)) for _, colours in across)
            orbits = numbered(zip(orbits, in_orbit.bags(in_all), strict=True))
        # A round only splits colours, so it has changed nothing if there are no more of them.
        if before == (len(vertex_colour), max(orbits)):
            return Colouring(vertices, arcs, orbits)
        before = len(vertex_colour), max(orbits)


def numbered(keys: Iterable[Hashable]) -> list[int]:
    """Equal keys get equal numbers, from 0 in the order in which they first appear."""
    return list(map(_numbering().__getitem__, keys))


def first_colours(problem: Problem) -> list[list[int]]:
    """The colours that each commodity's vertices start with.

    They include the distance from the source, which saves a round for each step of it.
    """
    shares = numbered(commodity.share for commodity in problem.commodities)
    colour = _numbering()
    rows: list[list[int]] = []
    for commodity, share in zip(problem.commodities, shares, strict=True):
        progress.report("finding symmetries", len(rows), len(shares))
        hops, demands = hops_from_source(commodity), commodity.demands
        relays = enumerate(commodity.graph.relays)
        rows.append([colour[share, hops.get(v), demands.get(v), relay] for v, relay in relays])
    return rows


class _Groups:
    """The arcs that share a tail, a head or an orbit."""

    def __init__(self, owners: Sequence[int], groups: int) -> None:
        self._arcs = sorted(range(len(owners)), key=owners.__getitem__)
        sizes = Counter(owners)
        bounds = accumulate((sizes[group] for group in range(groups)), initial=0)
        self._slices = [slice(start, stop) for start, stop in pairwise(bounds)]

    def bags(self, colours: Sequence[int]) -> Iterator[tuple[int, ...]]:
        """For each group, the colours of its arcs, sorted so that equal multisets are equal."""
        grouped = list(map(colours.__getitem__, self._arcs))
        return map(tuple, map(sorted, map(grouped.__getitem__, self._slices)))


def _numbering() -> dict[Hashable, int]:
    """A table that gives each new key the next number."""
    return defaultdict(count().__next__)
