"""Matching the vertices of two parts of a graph, so that they can be the copies of a group.

Two pods of a fat tree are isomorphic in many ways, but a match must keep each aggregation switch
in its plane. So the parts are cut out as a graph of their own, in which a vertex's label lists its
neighbours outside: the cores. Any isomorphism of that graph leaves the outside in place.
"""

from __future__ import annotations

from ptgl.algorithms.colour_refinement import Labelled
from ptgl.algorithms.discovery.budget import PASSES_TO_REBUILD, WorkBudget
from ptgl.algorithms.discovery.isomorphism import isomorphism

_APEX_LINK = -1


def aligned(
    graph: Labelled, first: list[int], second: list[int], straight: bool, budget: WorkBudget
) -> list[int] | None:
    """The second part in the order of the first, by an isomorphism that moves nothing else.

    With `straight`, an edge between the parts whose ends have one colour joins equal places.
    """
    width = len(first)
    if len(second) != width:
        return None
    local = {vertex: number for number, vertex in enumerate(first + second)}
    numbers: dict[object, int] = {}
    labels: list[int] = []
    links: list[dict[int, int]] = []
    for vertex, number in local.items():
        inside, outside = {}, []
        for other, link in graph.links[vertex].items():
            if other not in local:
                outside.append((other, link))
            elif (local[other] < width) == (number < width):
                inside[local[other]] = link
            elif straight and graph.colours[other] == graph.colours[vertex]:
                outside.append((min(vertex, other), link))
        label = graph.colours[vertex], frozenset(outside)
        labels.append(numbers.setdefault(label, len(numbers)))
        links.append(inside)
    # An apex above each part makes it connected.
    halves = [list(range(width)), list(range(width, 2 * width))]
    for half in halves:
        for number in half:
            links[number][len(links)] = _APEX_LINK
        labels.append(-1)
        links.append(dict.fromkeys(half, _APEX_LINK))
        half.insert(0, len(links) - 1)
    both = Labelled(labels, links)
    budget.spend(PASSES_TO_REBUILD * sum(len(graph.links[vertex]) for vertex in local))
    colours, fresh = both.colours, both.fresh_colours()
    ours, theirs = (sorted(map(colours.__getitem__, half)) for half in halves)
    image = ours == theirs and isomorphism(both, halves[0], halves[1], colours, fresh, budget)
    return [second[image[number] - width] for number in range(width)] if image else None
