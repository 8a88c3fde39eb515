"""Sorting components into copies of one another that are also attached in the same way.

Two components can be copies only if they have the same colours. Most often it is then enough to
walk both and pair neighbours of equal colour. In a regular graph that guess can fail: a prism and
K3,3 both have six vertices of one colour. The way out is individualisation and refinement: pin one
vertex to each possible image in turn, refine the colours, and guess again.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.colour_refinement import Colours, Labelled, classes, single_out
from ptgl.algorithms.discovery.budget import WorkBudget

_ATTEMPTS = 300  # Pinnings for one pair of components.
_RIVALS = 50  # Different components with the same colours that a new one is compared with.


class EqualParts(NamedTuple):
    first: list[int]
    copies: list[dict[int, int]]
    """An isomorphism from the first part to each of the others."""


def group_copies(
    graph: Labelled,
    components: Iterable[list[int]],
    colours: Colours,
    fresh: Iterator[int],
    budget: WorkBudget,
) -> list[EqualParts]:
    """The components in groups. An isomorphism that the bounded search misses splits a group."""
    alike: dict[tuple[int, ...], list[EqualParts]] = defaultdict(list)
    for component in components:
        progress.step("comparing parts")
        groups = alike[tuple(sorted(map(colours.__getitem__, component)))]
        for first, copies in groups[-_RIVALS:]:
            if image := isomorphism(graph, first, component, colours, fresh, budget):
                copies.append(image)
                break
        else:
            budget.cut_short |= len(groups) > _RIVALS
            groups.append(EqualParts(component, []))
    return [group for groups in alike.values() for group in groups]


def isomorphism(
    graph: Labelled,
    first: list[int],
    second: list[int],
    colours: Colours,
    fresh: Iterator[int],
    budget: WorkBudget,
) -> dict[int, int] | None:
    """A map between two connected parts that have the same colours, if one is found."""
    if image := _checked_guess(graph, first, second, colours):
        return image
    if len(first) == 1:
        return None
    ours = set(first)
    pending = [_pinnings(graph, ours, {v: colours[v] for v in (*first, *second)}, fresh)]
    for _ in range(_ATTEMPTS):
        while pending and (finer := next(pending[-1], None)) is None:
            pending.pop()
        if not pending or finer is None:
            return None
        budget.spend(len(finer))
        if sorted(map(finer.__getitem__, first)) == sorted(map(finer.__getitem__, second)):
            if image := _checked_guess(graph, first, second, finer):
                return image
            pending.append(_pinnings(graph, ours, finer, fresh))
    budget.cut_short = True
    return None


def _pinnings(
    graph: Labelled, ours: set[int], colours: Colours, fresh: Iterator[int]
) -> Iterator[Colours]:
    """The colourings that come of sending one of our vertices to each place that it could go."""
    open_classes = [members for members in classes(colours).values() if len(members) > 2]
    members = min(open_classes, key=len, default=set())
    for target in sorted(members - ours):
        finer = dict(colours)
        single_out(graph, finer, [(min(members & ours), target)], fresh)
        yield finer


def _checked_guess(
    graph: Labelled, first: list[int], second: list[int], colours: Colours
) -> dict[int, int] | None:
    image = {first[0]: second[0]} if len(first) == 1 else _guess(graph, first, second, colours)
    return image if len(image) == len(first) and _is_isomorphism(graph, image) else None


def _guess(
    graph: Labelled, first: list[int], second: list[int], colours: Colours
) -> dict[int, int]:
    """Walk both components depth first, pairing neighbours of the same colour as they come."""
    links, ours, theirs = graph.links, set(first), set(second)
    image: dict[int, int] = {}

    def pair(
        vertex: int, target: int
    ) -> tuple[Iterator[tuple[int, int]], dict[tuple[int, int], list[int]]]:
        """Map a vertex. Return its links, and the target's free neighbours by link and colour."""
        image[vertex] = target
        ours.remove(vertex)
        theirs.remove(target)
        offers = defaultdict(list)
        for other, link in reversed(links[target].items()):
            if other in theirs:
                offers[link, colours[other]].append(other)
        return iter(links[vertex].items()), offers

    stack = [pair(first[0], next(v for v in second if colours[v] == colours[first[0]]))]
    while stack:
        neighbours, offers = stack[-1]
        for vertex, link in neighbours:
            if vertex in ours:
                options = offers[link, colours[vertex]]
                while options and options[-1] not in theirs:
                    options.pop()
                if not options:
                    return image
                stack.append(pair(vertex, options.pop()))
                break
        else:
            stack.pop()
    return image


def _is_isomorphism(graph: Labelled, image: dict[int, int]) -> bool:
    """Vertices outside the component must stay where they are."""
    links, labels = graph.links, graph.labels
    return all(
        labels[vertex] == labels[target]
        and links[target]
        == {image.get(other, other): link for other, link in links[vertex].items()}
        for vertex, target in image.items()
    )
