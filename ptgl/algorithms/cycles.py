"""Cycles in the expanded graph, and the paper's template cycles (section 2)."""

from __future__ import annotations

from collections import defaultdict

from ptgl.algorithms.components import count_components
from ptgl.model.fold import Fold
from ptgl.model.template import Template
from ptgl.model.transforms import require_nesting


def is_acyclic(template: Template) -> bool:
    """Whether the expanded graph has no cycle; if undirected, whether it is a forest.

    A directed cycle of the fold can be followed for ever among finitely many instances, so the
    expanded graph has a cycle exactly if the fold has.
    """
    if not template.directed:
        surplus = template.edge_total - template.node_total
        return surplus < 0 and surplus + count_components(template) == 0
    fold = Fold(template)
    successors: list[list[int]] = [[] for _ in range(fold.order)]
    waiting = [0] * fold.order
    for tail, head in zip(fold.tails, fold.heads, strict=True):
        successors[tail].append(head)
        waiting[head] += 1
    ready = [number for number, count in enumerate(waiting) if not count]
    for tail in ready:
        for head in successors[tail]:
            waiting[head] -= 1
            if not waiting[head]:
                ready.append(head)
    return len(ready) == fold.order


def template_cycle(template: Template) -> list[int] | None:
    """The nodes of a walk that leaves a block's own nodes and returns to them, if there is one.

    Blocks form a tree, so such a walk turns round somewhere: it steps from one block into a
    neighbour, stays among that one's own nodes, and steps back.
    """
    require_nesting(template, "the test for template cycles")
    within = defaultdict(list)
    by_tail: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    by_head: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    arcs = [(edge.tail, edge.head) for edge in template.edges]
    for tail, head in arcs if template.directed else arcs + [arc[::-1] for arc in arcs]:
        blocks = template.nodes[tail].block, template.nodes[head].block
        if blocks[0] == blocks[1]:
            within[tail].append(head)
        else:
            by_tail[blocks][tail], by_head[blocks][head] = head, tail
    for (home, away), previous in by_head.items():
        exits = by_tail.get((away, home), {})
        queue = list(previous) if exits else []
        for node in queue:
            if node in exits:
                walk = [exits[node], node]
                while walk[-1] in previous:
                    walk.append(previous[walk[-1]])
                return walk[::-1]
            fresh = [head for head in within[node] if head not in previous]
            previous |= dict.fromkeys(fresh, node)
            queue += dict.fromkeys(fresh)
    return None
