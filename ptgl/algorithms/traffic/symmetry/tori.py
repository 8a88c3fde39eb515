"""The rings of a torus, which traffic can cross without their being unfolded.

Call a node a *hub* if its rings join it to itself, and all else hangs off single instances of it:

    repeat x < repeat y < node router; repeat 4 < node host; router -- host > > >
    link router -- router with next x cyclic
    link router -- router with next y cyclic

A step along x changes nothing else, so a path may take its x-steps in a row, and needs as many as
its ends are apart in x. For traffic that treats all values of x alike, the ring is therefore a
clique whose every crossing stands for the *mean distance* in steps. On a ring of 8 the others are
1, 1, 2, 2, 3, 3 and 4 steps away, so one unit across the clique puts 16/7 on the ring.

Pinning an instance cuts a clique into two cells, where it would cut the ring into all its values.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ptgl.model.relations import Relation, Symmetry
from ptgl.model.selection import Box, Selection
from ptgl.model.template import Template

_SHORTEST = 4  # A shorter ring is as good as a clique already.


class Ring(NamedTuple):
    size: int
    directed: bool

    @property
    def farthest(self) -> int:
        """The most steps from one value to another."""
        return self.size - 1 if self.directed else self.size // 2

    @property
    def mean_distance(self) -> Fraction:
        """The mean number of steps from one value to the others."""
        if self.directed:
            return Fraction(self.size, 2)
        return Fraction(self.size**2 // 4, self.size - 1)


def torus_rings(
    template: Template, boxes: Iterable[Box], through: Selection | None = None
) -> dict[int, Ring]:
    """By index, the rings that cliques can stand in for in a query with these selections."""
    hub = next((e.tail for e in template.links if e.relation and e.relation.wraps), None)
    if hub is None or not (through is None or any(box.node == hub for box in through)):
        return {}  # There is no ring, or traffic cannot go along it.
    axes = set(template.node_indices(hub))
    if axes & template.chains:
        return {}  # The hub's instances are not all alike.
    if not all(axes.issubset(template.node_indices(node)) for node in range(len(template.nodes))):
        return {}  # A node outside the hub's blocks is a short cut.
    for link in template.links:
        if link.relation and link.relation.over in axes and not link.tail == link.head == hub:
            return {}  # A step along that index would change the node too.
    for box in (*boxes, *(through or ())):
        for index, interval in zip(template.node_indices(box.node), box.intervals, strict=True):
            if index in axes and interval.size < template.indices[index].size:
                return {}  # The traffic does not treat all values alike.
    shortcuts = {r.over for r in template.relations if r.symmetry is Symmetry.PERMUTATIONS}
    return {
        index: Ring(template.indices[index].size, template.directed)
        for index in sorted(axes & template.rings - shortcuts)
        if template.indices[index].size >= _SHORTEST
    }


def with_cliques(template: Template, rings: Mapping[int, Ring]) -> Template:
    """The template with a clique for each of the rings. Nodes and edges keep their numbers."""
    if not rings:
        return template
    edges = tuple(
        edge._replace(relation=Relation("other", edge.relation.over))
        if edge.relation and edge.relation.over in rings
        else edge
        for edge in template.edges
    )
    return replace(template, edges=edges)
