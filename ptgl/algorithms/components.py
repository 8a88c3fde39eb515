"""The number of connected components of the expanded graph.

Take one connected part of the fold. If some node in it lacks an index, a walk can go there and
come back with any value of that index. On the indices that all its nodes have, an edge shifts the
position by a fixed step, or, with `other` and three or more values, by any step. The closed walks
thus generate a group of shifts, and the components are its cosets. No ring is unfolded.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from ptgl.model.fold import Fold
from ptgl.model.template import Relation, Template

_Shift = tuple[int, ...]


def count_components(template: Template) -> int:
    fold = Fold(template)
    steps: list[list[tuple[int, Relation | None, int]]] = [[] for _ in range(fold.order)]
    for tail, head, origin in zip(fold.tails, fold.heads, fold.origins, strict=True):
        steps[tail].append((head, template.edges[origin].relation, 1))
        steps[head].append((tail, template.edges[origin].relation, -1))
    seen: set[int] = set()
    components = 0
    for start in range(fold.order):
        if start not in seen:
            part = [start]
            seen.add(start)
            for here in part:
                fresh = {there for there, _, _ in steps[here]} - seen
                seen |= fresh
                part += fresh
            components += _copies(fold, part, steps)
    return components


def _copies(
    fold: Fold, part: list[int], steps: list[list[tuple[int, Relation | None, int]]]
) -> int:
    """The number of components over one connected part, given in the order of a search."""
    template = fold.template
    sizes = {index: cell.size for index, cell in fold.cells(part[0]).items() if cell.size > 1}
    for block in {template.nodes[fold.node(number)].block for number in part} if sizes else ():
        sizes = {index: sizes[index] for index in template.block_indices[block] if index in sizes}
    relations = {relation for here in part for _, relation, _ in steps[here] if relation}
    for kind, index in relations:
        if kind == "other" and sizes.get(index, 0) > 2:
            del sizes[index]
    moving = sorted(sizes.keys() & {relation.over for relation in relations})
    fixed = prod(size for index, size in sizes.items() if index not in moving)
    if not moving:
        return fixed

    offsets: dict[int, _Shift] = {part[0]: (0,) * len(moving)}
    closing: set[_Shift] = set()
    for here in part:
        for there, relation, sign in steps[here]:
            over = relation.over if relation else None
            moved = (
                at + sign * (index == over) for at, index in zip(offsets[here], moving, strict=True)
            )
            offset = tuple(moved)
            first = offsets.setdefault(there, offset)
            closing.add(tuple(map(int.__sub__, offset, first)))
    return fixed * _cosets([sizes[index] for index in moving], closing)


def _cosets(sizes: list[int], shifts: Iterable[_Shift]) -> int:
    """The index of the subgroup that shifts generate in a product of cyclic groups.

    Euclid's algorithm keeps a triangular basis of their lattice; its determinant is the index.
    """
    basis = [[size * (row == axis) for axis in range(len(sizes))] for row, size in enumerate(sizes)]
    for shift in shifts:
        rest = list(shift)
        for axis in range(len(sizes)):
            rest = list(map(int.__mod__, rest, sizes))
            while rest[axis]:
                quotient = basis[axis][axis] // rest[axis]
                reduced = [b - quotient * r for b, r in zip(basis[axis], rest, strict=True)]
                basis[axis], rest = rest, reduced
    return prod(basis[axis][axis] for axis in range(len(sizes)))
