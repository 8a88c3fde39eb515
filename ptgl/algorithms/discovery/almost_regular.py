"""Templates for graphs that are regular but for a few faults, or but for their ends.

The search runs on a regular graph near the given one, and `amendments` then says what differs.
There are two ways to such a graph: the audit's nearest regular fabric, and setting aside
what hangs on single layers of a chain.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ptgl.algorithms.audit.regular.nearest import nearest_regular
from ptgl.algorithms.discovery.amendments import amendments, placed_edges
from ptgl.algorithms.discovery.assembly import FoundTemplate, assemble
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.layout import CHAIN
from ptgl.algorithms.discovery.open_chains import open_chains
from ptgl.algorithms.discovery.rerolling.rolled import Copies, RolledGraph
from ptgl.algorithms.discovery.rerolling.search import LARGE_GRAPH, SMALL_TEMPLATE, smallest_rolling
from ptgl.algorithms.discovery.search import FoundLayout, find_links, full_budget
from ptgl.model.selection import coalesce
from ptgl.model.template import Template

_TINY_TEMPLATE = 4
"""No exception makes a template of so few nodes shorter."""
_LONG = 8  # Layers.


def with_exceptions(graph: FlatGraph, exact: FoundTemplate) -> FoundTemplate:
    """The shortest of a template without exceptions and those that have some."""
    is_large = len(graph) + 2 * len(graph.flat.edges) >= LARGE_GRAPH
    best = exact
    if _may_be_a_faulty_fabric(exact.model.template):
        best = _shortest(best, _mended_fabrics(graph))
    # The search for chains is the slower one, and a template that is small already will do.
    small = SMALL_TEMPLATE if is_large or best is not exact else _TINY_TEMPLATE
    if len(best.model.template.nodes) > small:
        best = _shortest(best, _chains_with_ends(graph))
    return best


def _may_be_a_faulty_fabric(template: Template) -> bool:
    """No fabric that an audit knows has a long chain or ring, with or without faults."""
    is_long = any(template.indices[i].size >= _LONG for i in template.chains | template.rings)
    return len(template.nodes) > _TINY_TEMPLATE and not template.directed and not is_long


def _shortest(known: FoundTemplate, others: Iterator[FoundTemplate]) -> FoundTemplate:
    """The shortest program among a known one and those of the others that have fewer nodes."""
    most = len(known.model.template.nodes)
    smaller = (found for found in others if len(found.model.template.nodes) < most)
    return min([known, *smaller], key=lambda found: found.lines)


def _mended_fabrics(graph: FlatGraph) -> Iterator[FoundTemplate]:
    """The nearest regular fabric, as it is and with a host on every empty port."""
    tried = [graph.flat]
    for fill_hosts in (False, True):
        if not (nearest := nearest_regular(graph.flat, fill_hosts)):
            return
        mended = nearest.flat
        extra = tuple(node for node in graph.flat.nodes if node.name not in mended.node_ids)
        flat = Template(mended.nodes + extra, mended.edges, directed=False)
        if nearest.findings and flat not in tried:
            tried.append(flat)
            regular = FlatGraph(flat, graph.keep)
            yield _amended(graph, regular, find_links(regular))


def _chains_with_ends(graph: FlatGraph) -> Iterator[FoundTemplate]:
    budget = full_budget(graph)
    if not (chains := open_chains(graph, budget)):
        return
    aside = {pair for chain in chains for pair in chain.set_aside}
    edges = (e for e in graph.flat.edges if (min(e.tail, e.head), max(e.tail, e.head)) not in aside)
    regular = FlatGraph(replace(graph.flat, edges=tuple(edges)), graph.keep)
    start = RolledGraph.of(regular)
    groups = [group for chain in chains if start.admits(group := Copies(chain.layers, CHAIN))]
    if rolled := start.rolled(groups):
        rest = full_budget(regular)
        layout = smallest_rolling(rolled, rest, relations=True).layout()
        yield _amended(graph, regular, FoundLayout(layout, budget.cut_short or rest.cut_short))


def _amended(graph: FlatGraph, regular: FlatGraph, search: FoundLayout) -> FoundTemplate:
    """A regular graph's template, amended to give a graph whose nodes it has under their names."""
    found = assemble(regular, search.layout)
    instances = [found.instances[regular.flat.node_ids[node.name]] for node in graph.flat.nodes]
    missing = set(found.instances).difference(instances)
    edges = placed_edges(regular, found.instances), placed_edges(graph, instances)
    changes = amendments(found.model.template, *edges, missing)
    boxes = coalesce(instance.box for instance in missing)
    return FoundTemplate(found.model, instances, search.cut_short, boxes, changes)
