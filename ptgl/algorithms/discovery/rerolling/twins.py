"""The copies that are quick to find: twins, and parts that hang on vertices without a copy.

Twins have the same neighbours: the hosts of a leaf switch, or all spines. If they are also joined
to one another, they are a clique. Once the spines of a leaf-spine network are one vertex, it is
alone in its colour, and the rest falls into equal components: the leaves with their hosts.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.isomorphism import group_copies
from ptgl.algorithms.discovery.layout import CLIQUE
from ptgl.algorithms.discovery.rerolling.rolled import Copies, RolledGraph


def twins(graph: RolledGraph) -> list[Copies]:
    """The sets of vertices that have the same label and the same links."""
    alike = defaultdict(list)
    for vertex, (label, links) in enumerate(zip(graph.labels, graph.links, strict=True)):
        alike[label, frozenset(links.items())].append([vertex])
    return [Copies(copies) for copies in alike.values() if len(copies) > 1]


def joined_twins(graph: RolledGraph) -> list[Copies]:
    """The members of such a clique have equal neighbours once each counts itself among them."""
    alike = defaultdict(list)
    for vertex, (label, links) in enumerate(zip(graph.labels, graph.links, strict=True)):
        around = sum(hash(item) ** 2 for item in links.items())
        for link in set(links.values()):
            alike[label, link, around + hash((vertex, link)) ** 2].append([vertex])
    groups = (Copies(copies, CLIQUE) for copies in alike.values() if len(copies) > 1)
    return [group for group in groups if graph.admits(group)]


def equal_components(graph: RolledGraph, budget: WorkBudget) -> list[Copies]:
    """The isomorphic components of what is left without the vertices that are alone in a colour."""
    colours = graph.colours
    sizes = Counter(colours.values())
    parts = graph.components(v for v, colour in colours.items() if sizes[colour] > 1)
    return [
        Copies([first, *([image[vertex] for vertex in first] for image in images)])
        for first, images in group_copies(graph, parts, colours, graph.fresh_colours(), budget)
        if images
    ]
