"""Cycles in the expanded graph, and the paper's template cycles (section 2).

The two differ. In `node s, t; repeat 9 < node w; s -> w -> t >` the expanded graph has no cycle,
but the walk s, w, t leaves the top level's own nodes and comes back to them: a template cycle.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from ptgl import progress
from ptgl.algorithms.components import count_components
from ptgl.algorithms.traversal import adjacency, layers, path_to, search_tree
from ptgl.model.folding.fold import Fold
from ptgl.model.template import Template
from ptgl.model.transforms import require_nesting


def is_acyclic(template: Template) -> bool:
    """Whether the expanded graph has no cycle; if undirected, whether it is a forest.

    A directed cycle of the fold can be followed for ever among finitely many instances, so the
    expanded graph has a cycle exactly if the fold has.
    """
    if not template.directed:
        # A forest has one edge less than it has nodes in each component.
        surplus = template.edge_total - template.node_total
        return surplus < 0 and surplus + count_components(template) == 0
    fold = Fold(template)
    progress.report("looking for a cycle", 0)
    successors = adjacency(fold.order, fold.tails, fold.heads, directed=True)
    waiting = Counter(fold.heads)  # For each class, its bundles from classes not yet taken away.

    def freed_by(tail: int) -> Iterator[int]:
        for head in successors[tail]:
            waiting[head] -= 1
            if not waiting[head]:
                yield head

    # Take away classes that nothing leads to, for as long as there are any (Kahn). Cycles remain.
    first = [number for number in range(fold.order) if number not in waiting]
    return sum(map(len, layers(first, freed_by))) == fold.order


def template_cycle(template: Template) -> list[int] | None:
    """The nodes of a walk that leaves a block's own nodes and returns to them, if there is one.

    Blocks form a tree, so such a walk turns round somewhere: it steps from one block into a
    neighbour, stays among that one's own nodes, and steps back.
    """
    require_nesting(template, "the test for template cycles")
    within = defaultdict(list)
    # For each pair of blocks, the steps from the first into the second, by either end.
    by_tail: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    by_head: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    arcs = list(zip(template.edge_columns.tails, template.edge_columns.heads, strict=True))
    for tail, head in progress.paced(arcs if template.directed else arcs + [a[::-1] for a in arcs]):
        blocks = template.node_blocks[tail], template.node_blocks[head]
        if blocks[0] == blocks[1]:
            within[tail].append(head)
        else:
            by_tail[blocks][tail], by_head[blocks][head] = head, tail
    for (home, away), entries in by_head.items():
        if exits := by_tail.get((away, home)):
            reached = search_tree(entries, within.__getitem__)
            for node in reached:
                if node in exits:
                    inside = path_to(reached, node)
                    return [entries[inside[0]], *inside, exits[node]]
    return None
