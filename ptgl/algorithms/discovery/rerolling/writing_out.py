"""From indices to pure nesting, by writing out those that are cheapest to do without.

Pure nesting has no relations, no indices that cross, and no edge that skips a level. So some pairs
of indices *conflict*, and one of each pair must be written out, value by value. In a leaf-spine
network, the edge from spine[s] to leaf[l] makes s and l conflict:

    write out s:  4 spines, 1 leaf, 1 host                     6 nodes
    write out l:  1 spine, 32 leaves, 32 hosts (one for each)  65 nodes

That is a vertex cover of the conflicts, found by branch and bound. It works on the template, so
larger counts make it no harder, and a count that is not written out has no effect on the result.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from math import prod

from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.layout import Layout
from ptgl.algorithms.traversal import components
from ptgl.model.selection import Instance
from ptgl.model.template import Edge

_STEPS_PER_NODE = 4  # A node has about so many indices to multiply.


def nested(layout: Layout, edges: Iterable[Edge], budget: WorkBudget) -> Layout:
    """A layout in pure nesting for the same graph as one that has no relations."""
    holders = list(map(set, layout.holders()))
    conflicts = _conflicts(layout, edges, holders)

    def entangled(index: int) -> set[int]:
        """The choice for an index matters to its rivals, and to the other indices of its nodes."""
        beside = {other for node in holders[index] for other in layout.nodes[node]}
        return conflicts[index] | (beside & conflicts.keys())

    written: set[int] = set()
    for part in components(list(conflicts), entangled):
        nodes = [layout.nodes[node] for node in set[int]().union(*(holders[i] for i in part))]
        written |= _cheapest_cover({i: conflicts[i] for i in part}, nodes, layout, budget)
    return _written_out(layout, written, holders)


def _conflicts(
    layout: Layout, edges: Iterable[Edge], holders: list[set[int]]
) -> dict[int, set[int]]:
    """For each index that has any, the indices that it conflicts with."""
    # The ends of a plain edge differ in one index at most.
    ends = {(layout.nodes[edge.tail], layout.nodes[edge.head]) for edge in edges}
    pairs = {pair for tail, head in ends for pair in combinations({*tail} ^ {*head}, 2)}
    # Of two blocks around a node, one contains the other.
    for one, other in {pair for indices in layout.nodes for pair in combinations(indices, 2)}:
        if not (holders[one] <= holders[other] or holders[other] <= holders[one]):
            pairs.add((one, other))
    conflicts = defaultdict(set)
    for one, other in sorted(pairs):
        conflicts[one].add(other)
        conflicts[other].add(one)
    return dict(conflicts)


def _cheapest_cover(
    conflicts: dict[int, set[int]], nodes: list[tuple[int, ...]], layout: Layout, budget: WorkBudget
) -> set[int]:
    """The indices to write out, one of each conflict at least, that leave the fewest nodes."""

    def cost(written: set[int]) -> int:
        budget.spend(_STEPS_PER_NODE * len(nodes))
        return sum(prod(layout.axes[i].size for i in node if i in written) for node in nodes)

    best: tuple[int, set[int]] | None = None
    pending = [(0, set[int]())]
    while pending and (best is None or budget.allows_more()):
        size, written = pending.pop()
        if best and size >= best[0]:
            continue  # Writing out more never makes it smaller.
        undecided = (i for i in conflicts if i not in written and conflicts[i] - written)
        if (index := next(undecided, None)) is None:
            best = size, written
            continue
        # Either it is written out, or all its rivals are. The cheaper is tried first.
        choices = [(cost(more), more) for more in (written | {index}, written | conflicts[index])]
        pending += sorted(choices, key=lambda choice: -choice[0])
    assert best
    return best[1]


def _written_out(layout: Layout, written: set[int], holders: list[set[int]]) -> Layout:
    """A node becomes one for each value of its written indices. So does a block inside those."""
    around = [
        sorted(written.intersection(*(layout.nodes[node] for node in nodes))) for nodes in holders
    ]
    blocks: dict[tuple[int, ...], int] = {}
    numbers: dict[tuple[int, ...], int] = {}
    nodes: list[tuple[int, ...]] = []
    instances = []
    for node, at in layout.instances:
        values = dict(zip(layout.nodes[node], at, strict=True))
        key = (node, *(value for index, value in values.items() if index in written))
        kept = [index for index in values if index not in written]
        if key not in numbers:
            numbers[key] = len(nodes)
            keys = ((index, *map(values.__getitem__, around[index])) for index in kept)
            nodes.append(tuple(blocks.setdefault(block, len(blocks)) for block in keys))
        instances.append(Instance(numbers[key], tuple(map(values.__getitem__, kept))))
    return Layout([layout.axes[index] for index, *_ in blocks], nodes, instances)
