"""The number of connected components of the expanded graph.

Take one connected part of the fold. If some node in it lacks an index, a walk can go there and
come back with any value of that index. On the indices that all its nodes have, an edge shifts the
position by a fixed step, or, with `other` and three or more values, by any step. The closed walks
thus generate a group of shifts, and the components are its cosets. No ring is unfolded.

With `link a -- b -- c -- a with next i cyclic` on a ring of 6, the one closed walk shifts `i` by 3.
It joins a[0] to a[3], a[1] to a[4] and a[2] to a[5], which makes 3 components.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from ptgl import progress
from ptgl.algorithms.traversal import components, incidence
from ptgl.model.folding.fold import Fold
from ptgl.model.relations import Relation
from ptgl.model.template import Template

_Shift = tuple[int, ...]
_Incidence = list[list[tuple[int, int]]]


def count_components(template: Template) -> int:
    fold = Fold(template)
    progress.report("finding components", 0)
    around = incidence(fold.order, fold.tails, fold.heads, directed=False)
    parts = components(range(fold.order), lambda here: [there for there, _ in around[here]])
    return sum(_copies(fold, part, around) for part in parts)


def _copies(fold: Fold, part: list[int], around: _Incidence) -> int:
    """The number of components over one connected part, given in the order of a search."""
    template = fold.template
    if fold.size(part[0]) == 1:
        return 1  # Every instance in the part has a path to that one.
    # Keep the indices that all nodes have, and whose values are not yet told apart.
    sizes = {index: cell.size for index, cell in fold.cells(part[0]).items() if cell.size > 1}
    for block in {template.node_blocks[fold.node(number)] for number in progress.paced(part)}:
        sizes = {index: sizes[index] for index in template.block_indices[block] if index in sizes}
    origins = {fold.origins[b] for here in progress.paced(part) for _, b in around[here]}
    relations = {relation for origin in origins if (relation := template.edges[origin].relation)}
    for relation in relations:
        if relation.step is None and sizes.get(relation.over, 0) > 2:
            del sizes[relation.over]  # There and back again leads from any value to any other.
    moving = sorted(sizes.keys() & {relation.over for relation in relations})
    fixed = prod(size for index, size in sizes.items() if index not in moving)
    if not moving:
        return fixed
    closed = _closed_walks(fold, part, around, moving)
    return fixed * _cosets([sizes[index] for index in moving], closed)


def _closed_walks(
    fold: Fold, part: list[int], around: _Incidence, moving: list[int]
) -> set[_Shift]:
    """Shifts that generate those of all closed walks.

    Each class gets the shift of the first walk that reaches it. Any other way there differs from
    that one by a closed walk.
    """
    offsets: dict[int, _Shift] = {part[0]: (0,) * len(moving)}
    closed: set[_Shift] = set()
    for here in progress.paced(part):
        for there, bundle in around[here]:
            relation = fold.template.edges[fold.origins[bundle]].relation
            sign = 1 if fold.tails[bundle] == here else -1
            pairs = zip(offsets[here], moving, strict=True)
            offset = tuple(at + sign * _step(relation, index) for at, index in pairs)
            first = offsets.setdefault(there, offset)
            closed.add(tuple(map(int.__sub__, offset, first)))
    return closed


def _step(relation: Relation | None, index: int) -> int:
    if not relation or relation.over != index:
        return 0
    # Only an index of two values gets here without a step, and the other value is then the next.
    return 1 if relation.step is None else relation.step


def _cosets(sizes: list[int], shifts: Iterable[_Shift]) -> int:
    """The index of the subgroup that shifts generate in a product of cyclic groups.

    Euclid's algorithm keeps a triangular basis of their lattice; its determinant is the index.
    """
    basis = [[size * (row == axis) for axis in range(len(sizes))] for row, size in enumerate(sizes)]
    for shift in shifts:
        progress.step()
        rest = list(shift)
        for axis in range(len(sizes)):
            # Leave the greatest common divisor on this axis in the basis, and 0 in the rest.
            rest = list(map(int.__mod__, rest, sizes))
            while rest[axis]:
                quotient = basis[axis][axis] // rest[axis]
                reduced = [b - quotient * r for b, r in zip(basis[axis], rest, strict=True)]
                basis[axis], rest = rest, reduced
    return prod(basis[axis][axis] for axis in range(len(sizes)))
