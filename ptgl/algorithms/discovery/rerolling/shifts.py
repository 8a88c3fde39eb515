"""Finding chains and rings, by growing the map that takes each layer to the next.

Colours are no help with a chain, since each layer lies at its own distance from the ends. Instead,
guess that a vertex moves to a near and similar one, and let `growth` extend that to a *shift*.

    a0 - b0 - a1 - b1 - a2 - b2     From a0 -> a1:   a0 -> a1 -> a2
         |         |         |                       b0 -> b1 -> b2
         c0        c1        c2                      c0 -> c1 -> c2

Those columns become the nodes a, b and c. If they close up, it is a ring. In a mesh or a torus the
shift is kept from turning corners, so it finds one axis at a time. Each shift follows a few
guesses, for about twice as many steps as it has mapped vertices.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from heapq import nlargest
from itertools import islice

from ptgl.algorithms.colour_refinement import Signature, likeness, signatures_of
from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.layout import CLIQUE
from ptgl.algorithms.discovery.rerolling.columns import layered_groups
from ptgl.algorithms.discovery.rerolling.growth import ShiftGrowth
from ptgl.algorithms.discovery.rerolling.rolled import Copies, RolledGraph
from ptgl.algorithms.traversal import layers

_RADIUS = 4  # How far around two vertices their likeness is measured.
_STARTS = 4  # The vertices that a shift is tried from.
_TARGETS = 12  # The images that are tried for each start.
_NEAREST = 2000  # The targets are chosen from so many vertices nearest to the start.
_TWO_LAYER_GROUPS = 2  # Of the chains with only two layers, so many of the widest are offered.


def shifted_groups(
    graph: RolledGraph, budget: WorkBudget, wanted: Callable[[], bool]
) -> Iterator[Copies]:
    """Chains and rings of different shapes, for as long as they are `wanted`.

    Two layers are easily an accident, so those come last.
    """
    if not wanted() or not budget.allows_more():
        return
    signatures = signatures_of(graph, _RADIUS)
    budget.spend(_RADIUS * graph.size)
    shapes: set[tuple[object, ...]] = set()
    short: dict[frozenset[int], Copies] = {}
    guesses = [(start, target, True) for start, target in _guesses(graph, signatures)]
    guesses.sort(key=lambda guess: guess[1] not in graph.links[guess[0]])  # Mesh axes come first.
    for start, target, straight in guesses:
        if not wanted() or not budget.allows_more():
            return
        growth = ShiftGrowth(graph, signatures, straight, budget)
        group = _first_group(graph, growth.shifts(start, target))
        if growth.avoided_corner and not group:
            # Layers that are joined by several edges hold squares too, so try again at the end.
            guesses.append((start, target, False))
        if group is None:
            continue
        first, *_, last = group.copies
        if len(group.copies) == 2:
            if len(first) > 1 or graph.tags[start]:  # A lone edge is no chain.
                short.setdefault(min(frozenset(first), frozenset(last), key=min), group)
        elif (shape := (group.relation, len(group.copies), len(first))) not in shapes:
            shapes.add(shape)
            yield group
    for group in nlargest(
        _TWO_LAYER_GROUPS, short.values(), key=lambda group: len(group.copies[0])
    ):
        if wanted():
            yield group


def _first_group(graph: RolledGraph, shifts: Iterator[dict[int, int]]) -> Copies | None:
    groups = (group for shift in shifts for group in layered_groups(graph, shift))
    group = next(filter(graph.admits, groups), None)
    # Copies that can be permuted are found by swaps.
    return None if not group or graph.admits(Copies(group.copies, CLIQUE)) else group


def _guesses(graph: RolledGraph, signatures: list[Signature]) -> Iterator[tuple[int, int]]:
    """Pairs of vertices that may be the same node in neighbouring layers."""
    # The middle of a chain holds the vertices whose surroundings are most common.
    counts = Counter(signature for seen in signatures for signature in seen)
    labels = Counter(graph.labels)
    ranked = sorted(
        (vertex for vertex in range(len(graph)) if labels[graph.labels[vertex]] > 1),
        key=lambda v: (
            [-counts[signature] for signature in reversed(signatures[v])],
            -len(graph.links[v]),
        ),
    )
    starts = {signatures[vertex][0]: vertex for vertex in reversed(ranked)}
    ranks = {vertex: rank for rank, vertex in enumerate(ranked)}
    for start in sorted(starts.values(), key=ranks.__getitem__)[:_STARTS]:
        near = (
            (vertex, distance)
            for distance, layer in enumerate(layers([start], graph.links.__getitem__))
            for vertex in layer
            if distance and graph.labels[vertex] == graph.labels[start]
        )
        # A neighbour suggests a mesh. Otherwise the next layer has the nearest look-alike.
        alike = defaultdict(list)
        for vertex, distance in islice(near, _NEAREST):
            rounds = min(2, likeness(signatures[start], signatures[vertex]))
            alike[distance > 1, -rounds, distance, signatures[vertex]].append(vertex)
        targets = (vertex for key in sorted(alike) for vertex in alike[key][:2])
        yield from ((start, target) for target in islice(targets, _TARGETS))
