"""The order in which a pattern's vertices are placed, and which of them are interchangeable.

Each vertex is placed next to as many placed ones as possible, since every such *anchor* narrows its
candidates. Where a symmetry of the pattern exchanges two vertices, only one of the two orders of
their images is tried. For a star with centre c and leaves x, y, z, the plan is

    vertex  anchors  ranked after  followers
    c
    x       c                      2
    y       c        x             1
    z       c        y             0

So 3 leaves among 12 neighbours are tried in 220 ways rather than 1,320, and x is not put on the
last two neighbours, which would leave no room for its followers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.colour_refinement import Colours, Labelled
from ptgl.algorithms.patterns.subgraphs.pattern import ROOT_VERTEX, PatternGraph


class Anchor(NamedTuple):
    """A neighbour that is placed earlier."""

    vertex: int
    forward: bool
    """Whether the edge leads away from it."""


class PlannedVertex(NamedTuple):
    vertex: int
    anchors: list[Anchor]
    """The first is used to find candidates, and the others to check them."""
    ranked_after: list[int]
    """Earlier vertices that could swap with it, so that its image may be ranked after theirs."""
    followers: int = 0
    """How many later vertices are interchangeable with it and have the same anchors."""


def make_plan(pattern: PatternGraph, choices: Sequence[int], rooted: bool) -> list[PlannedVertex]:
    """`choices` says how many nodes each vertex could be. A `rooted` plan starts at the root."""
    order = _order(pattern, choices, rooted)
    place = {vertex: at for at, vertex in enumerate(order)}
    steps = []
    for vertex in order:
        progress.step("planning")
        around = [Anchor(other, forward=True) for other in pattern.predecessors[vertex]]
        if pattern.directed:
            around += [Anchor(other, forward=False) for other in pattern.successors[vertex]]
        earlier = [anchor for anchor in around if place[anchor.vertex] < place[vertex]]
        earlier.sort(key=lambda anchor: place[anchor.vertex])
        steps.append(PlannedVertex(vertex, earlier, []))

    colours = _colours(pattern, rooted)
    following: dict[tuple[object, ...], PlannedVertex] = {}
    for at in reversed(range(len(steps))):
        progress.check()
        step = steps[at]
        key = colours[step.vertex], *step.anchors[:1]
        twin = following.get(key)
        if twin and (swap := _swap(pattern, colours, step.vertex, twin.vertex)):
            # The symmetry may move earlier vertices too. Only its first pair can be put in order.
            first = min(swap, key=place.__getitem__)
            steps[place[swap[first]]].ranked_after.append(first)
            if first == step.vertex:
                steps[at] = step._replace(followers=twin.followers + 1)
        following[key] = steps[at]
    return steps


def _order(pattern: PatternGraph, choices: Sequence[int], rooted: bool) -> list[int]:
    """Next is always the vertex with the most anchors, and of those the hardest to place."""
    around = [pattern.neighbours(vertex) for vertex in range(len(choices))]
    anchors = dict.fromkeys(range(len(choices)), 0)
    # Leaves come last, then vertices with many choices, then those with few neighbours.
    hardness = [(len(near) > 1, -choices[v], len(near), -v) for v, near in enumerate(around)]
    order: list[int] = []
    while anchors:
        progress.step("planning")
        hardest = max(anchors, key=lambda vertex: (anchors[vertex], hardness[vertex]))
        vertex = ROOT_VERTEX if rooted and not order else hardest
        order.append(vertex)
        del anchors[vertex]
        for other in around[vertex] & anchors.keys():
            anchors[other] += 1
    return order


def _colours(pattern: PatternGraph, rooted: bool) -> Colours:
    """Two vertices differ in colour only if no symmetry maps one to the other."""
    numbers: dict[object, int] = {}
    labels, links = [], []
    for vertex, label in enumerate(pattern.labels):
        progress.step()
        kind = label, vertex in pattern.loops, rooted and vertex == ROOT_VERTEX
        labels.append(numbers.setdefault(kind, len(numbers)))
        onward, back = pattern.successors[vertex], pattern.predecessors[vertex]
        links.append({other: (other in onward) - (other in back) for other in onward | back})
    return Labelled(labels, links).colours


def _swap(
    pattern: PatternGraph, colours: Colours, first: int, second: int
) -> dict[int, int] | None:
    """A symmetry that exchanges two vertices, if a greedy attempt finds one; it is checked."""
    swap, pairs = {first: second, second: first}, [(first, second)]
    for one, two in pairs:
        # Neighbours that the two do not share must be exchanged too: pair them up by colour.
        for forward in (True, False):
            ones, twos = pattern.around(one, forward), pattern.around(two, forward)
            own = (
                sorted((v for v in mine - theirs if v not in swap), key=lambda v: (colours[v], v))
                for mine, theirs in ((ones, twos), (twos, ones))
            )
            for a, b in zip(*own, strict=False):
                swap |= {a: b, b: a}
                pairs.append((a, b))
    is_symmetry = all(
        colours[vertex] == colours[image]
        and {swap.get(v, v) for v in pattern.around(vertex, way)} == pattern.around(image, way)
        for vertex, image in swap.items()
        for way in (True, False)
    )
    return swap if is_symmetry else None
