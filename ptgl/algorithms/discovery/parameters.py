"""A parameter for each count, and a name for each index that needs one.

Equal counts share a parameter when their indices play the same part, so that `-D` keeps the shape
of the graph. The hosts of two written-out leaves share `host_count`, and the axes of a square torus
share `side`. Four spines and four hosts to a leaf are equal by accident, and do not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ptgl.algorithms.discovery.layout import Layout
from ptgl.algorithms.discovery.naming import Namer
from ptgl.model.relations import Symmetry
from ptgl.model.template import Block, Edge, Index


class NodeFacts(NamedTuple):
    """What is known of a template node."""

    name: str
    stem: str
    """Its name before that was made unique."""
    colour: int


def named_indices(
    layout: Layout, facts: Sequence[NodeFacts], blocks: Sequence[Block], edges: Sequence[Edge]
) -> tuple[Index, ...]:
    """The template's indices, each with its parameter, and with a name if it needs one."""
    holders, namer = layout.holders(), Namer()
    uses = Counter(block.over for block in blocks)
    names = _related_names(layout, edges, holders, namer)
    owners = _parameter_owners(layout, facts, edges, holders)
    sharers = Counter(owners)
    parameters: list[str] = []
    for index, owner in enumerate(owners):
        if index in names:
            is_side = sharers[owner] > 1 and len(names[index]) == 1
            wish = "side" if is_side else f"{names[index]}_count"
        else:
            noun = _noun(layout, facts, index, holders[index])
            wish = f"{noun}_count"
            if uses[index] > 1:
                names[index] = namer.unique(noun)
        parameters.append(namer.unique(wish) if owner == index else parameters[owner])
    return tuple(
        Index(axis.size, names.get(index), parameter)
        for index, (axis, parameter) in enumerate(zip(layout.axes, parameters, strict=True))
    )


def _parameter_owners(
    layout: Layout, facts: Sequence[NodeFacts], edges: Sequence[Edge], holders: list[list[int]]
) -> list[int]:
    """For each index, the first that is equal and has nodes of the same colours or roles."""
    roles = _roles(layout, facts, edges)
    owners: list[int] = []
    firsts: dict[Hashable, int] = {}
    for index, (axis, nodes) in enumerate(zip(layout.axes, holders, strict=True)):
        keys = [
            (axis, "colours", frozenset(facts[node].colour for node in nodes)),
            (axis, "roles", frozenset(roles[node] for node in nodes)),
        ]
        owners.append(next((firsts[key] for key in keys if key in firsts), index))
        for key in keys:
            firsts.setdefault(key, owners[-1])
    return owners


def _noun(layout: Layout, facts: Sequence[NodeFacts], index: int, holders: list[int]) -> str:
    """An index is called after a node that lies directly in it, or is a group of deeper ones."""
    inside = [node for node in holders if layout.nodes[node][-1] == index]
    name = facts[min(inside or holders, key=lambda node: len(layout.nodes[node]))].name
    return name if inside else f"{name}_group"


def _related_names(
    layout: Layout, edges: Sequence[Edge], holders: list[list[int]], namer: Namer
) -> dict[int, str]:
    """Relations on the same nodes are the axes of a grid. One alone has layers, or peers."""
    relations = sorted({edge.relation for edge in edges if edge.relation}, key=lambda r: r.over)
    grids: dict[tuple[int, ...], list[int]] = {}
    for relation in relations:
        grids.setdefault(tuple(holders[relation.over]), []).append(relation.over)
    words = {Symmetry.NONE: "layer", Symmetry.ROTATIONS: "position", Symmetry.PERMUTATIONS: "peer"}
    names = {}
    for relation in relations:
        grid = grids[tuple(holders[relation.over])]
        letters = "xyz" if len(grid) <= 3 else "abcdefghijklmnopqrstuvwxyz"
        letter = letters[grid.index(relation.over) % len(letters)]
        names[relation.over] = namer.unique(letter if len(grid) > 1 else words[relation.symmetry])
    return names


def _roles(layout: Layout, facts: Sequence[NodeFacts], edges: Sequence[Edge]) -> list[int]:
    """Equal for nodes of one name and depth whose edges lead to nodes of equal names and depths."""
    numbers: dict[Hashable, int] = {}
    own = [
        numbers.setdefault((each.stem, len(indices)), len(numbers))
        for each, indices in zip(facts, layout.nodes, strict=True)
    ]
    around: list[set[Hashable]] = [set() for _ in facts]
    for edge in edges:
        for near, far in ((edge.tail, edge.head), (edge.head, edge.tail)):
            # Outer nodes may be written out, each with a name of its own.
            outer = len(layout.nodes[far]) < len(layout.nodes[near])
            around[near].add((edge.weight, None if outer else own[far]))
    return [
        numbers.setdefault((kind, frozenset(seen)), len(numbers))
        for kind, seen in zip(own, around, strict=True)
    ]
