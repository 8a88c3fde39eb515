"""One small template for a graph: the best of what the searches find."""

from __future__ import annotations

from typing import NamedTuple

from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.layout import Layout
from ptgl.algorithms.discovery.nesting import find_nest
from ptgl.algorithms.discovery.rerolling.grids import with_uniform_axes
from ptgl.algorithms.discovery.rerolling.rolled import RolledGraph
from ptgl.algorithms.discovery.rerolling.search import smallest_rolling
from ptgl.algorithms.discovery.rerolling.writing_out import nested
from ptgl.model.template import Template

# The work limit of a search: so many steps, and more for each vertex and edge.
_STEPS, _STEPS_PER_EDGE = 3_000_000, 100
# To advise `--links`, that search is tried on up to so many vertices and edges, for so many steps.
_QUICK_GRAPH, _QUICK_STEPS = 10_000, 1_000_000
_RADIUS = 4  # In a larger graph, nodes are of a sort if they look alike within this distance.


class FoundLayout(NamedTuple):
    layout: Layout
    cut_short: bool
    """Whether a work limit kept a search from trying all that it would have."""


def find_nesting(graph: FlatGraph) -> FoundLayout:
    """A small layout in pure nesting."""
    budget = full_budget(graph)
    nest, guessed = find_nest(graph, budget)
    layout = nest.layout()
    if guessed and len(layout.nodes) > graph.colour_count:
        # With all indices known, there is no need to guess which to write out.
        rolled = smallest_rolling(RolledGraph.of(graph), budget, relations=False).layout()
        if len(rolled.nodes) < len(layout.nodes):
            rival = nested(rolled, rolled.edges(graph.flat), budget)
            layout = min(layout, rival, key=lambda found: len(found.nodes))
    return FoundLayout(layout, budget.cut_short and len(layout.nodes) > graph.colour_count)


def find_links(graph: FlatGraph) -> FoundLayout:
    """A small layout with indices of any kind. It is never larger than `find_nesting`'s."""
    budget = full_budget(graph)
    rolled = smallest_rolling(RolledGraph.of(graph), budget, relations=True)
    if len(rolled) > graph.colour_count:
        nesting = find_nesting(graph)
        if len(nesting.layout.nodes) <= len(rolled):
            return FoundLayout(nesting.layout, nesting.cut_short or budget.cut_short)
    return FoundLayout(with_uniform_axes(graph, rolled.layout()), budget.cut_short)


def size_with_links(graph: FlatGraph) -> int | None:
    """The nodes that `find_links` needs at most, if that is quick to find out."""
    if len(graph) + len(graph.flat.edges) > _QUICK_GRAPH:
        return None
    return len(smallest_rolling(RolledGraph.of(graph), WorkBudget(_QUICK_STEPS), relations=True))


def links_may_help(graph: FlatGraph, template: Template) -> bool:
    """Whether a nesting has at least twice as many nodes as there are sorts of them.

    Nodes of one colour are of a sort, as written-out spines are. So are those that see the same
    within a few steps, as the inner layers of a chain do. That takes a few passes to find out.
    """
    if 2 * graph.colour_count <= len(template.nodes):
        return True
    sorts = [hash(template.shape(node)) for node in range(len(template.nodes))]
    for _ in range(_RADIUS):
        seen = [0] * len(sorts)
        for tail, head, *_ in template.edges:
            seen[tail] += sorts[head]
            seen[head] += sorts[tail]
        sorts = [hash(pair) ** 2 for pair in zip(sorts, seen, strict=True)]
        if 2 * len(set(sorts)) > len(sorts):
            return False
    return True


def full_budget(graph: FlatGraph) -> WorkBudget:
    return WorkBudget(_STEPS + _STEPS_PER_EDGE * (len(graph) + len(graph.flat.edges)))
