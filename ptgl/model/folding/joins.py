"""The third step of the fold: which groups an edge joins, and by how many of its instances.

Start with a row for each group of the tail, and walk down the tree of the head's groups, one index
at a time and with all rows at once. At an index that

- both ends have, the row goes to the child with the rank of the tail's cell;
- the relation steps along, it goes to the child one rank on;
- only the head has, it goes to every child, and its count is multiplied by that cell's size;
- the relation only wants different, likewise, with one value less in the tail's own cell.

Ranks can stand for cells, since the two ends cut a common index alike (see `outer_indices`). For
`link a -> b with other i`, with the cells {0} and {1, 2, 3} of `i`:

    tail group   0   1   1
    head group   1   0   1      (0, 0) has 1 * (1 - 1) edges, and is dropped
    count        3   3   6
"""

from __future__ import annotations

from operator import add, eq, floordiv, le, lt, mod, mul, sub
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.diagnostics import Error
from ptgl.model.columns import Column, column_sum, combine, nonzero, spread, take
from ptgl.model.folding.groups import Groups
from ptgl.model.relations import Relation
from ptgl.model.template import Edge, Template


class Join(NamedTuple):
    """Rows of a tail group, a head group, and the number of edges between them."""

    tails: Column
    heads: Column
    counts: Column

    def rows(self, positions: Column) -> Join:
        return Join(*(take(column, positions) for column in self))


class _Shape(NamedTuple):
    """All that an edge's join depends on. An *axis* is a place in a node's list of indices."""

    tail: Groups
    head: Groups
    tail_axes: tuple[int | None, ...]
    """For each axis of the head, the tail's axis with the same index, if it has one."""
    relation: Relation | None
    """Its `over` is an axis of the head."""
    is_clique: bool


def edge_joins(template: Template, groups: list[Groups]) -> tuple[list[Join], list[int]]:
    """Some joins, and for each edge which of them is its own. Edges of one shape share a join."""
    shapes: dict[_Shape | int, int] = {}
    seen: dict[tuple[object, ...], int] = {}
    blocks, chosen = template.node_blocks, []
    for edge in progress.paced(template.edges, "folding"):
        key = blocks[edge.tail], blocks[edge.head], edge.relation, edge.tail == edge.head
        if key not in seen:
            seen[key] = shapes.setdefault(_shape(template, groups, edge), len(shapes))
        chosen.append(seen[key])

    uses = [0] * len(shapes)
    for number in chosen:
        uses[number] += 1
    if sum(map(mul, map(_least_rows, shapes), uses)) > limits.FOLD_EDGES:
        raise too_many_bundles()
    joins, room = [], limits.FOLD_EDGES
    for shape, times in zip(shapes, uses, strict=True):
        progress.step()
        if isinstance(shape, int):
            joins.append(Join([0], [0], [shape]) if shape else Join([], [], []))
        else:
            joins.append(_join(shape, room // times))
        room -= len(joins[-1].counts) * times
        if room < 0:
            raise too_many_bundles()
    return joins, chosen


def too_many_bundles() -> Error:
    hint = "shorten chains and rings, or select along fewer indices"
    return limits.exceeded("edges in the folded graph", limits.FOLD_EDGES, hint)


def _shape(template: Template, groups: list[Groups], edge: Edge) -> _Shape | int:
    """Only the number of the edge's instances, if they are one bundle or none."""
    tail, head = groups[template.node_blocks[edge.tail]], groups[template.node_blocks[edge.head]]
    if tail.count == head.count == 1:  # Nothing is cut: the paper's reweighting.
        return template.edge_instances(edge)
    head_indices, relation = template.node_indices(edge.head), edge.relation
    if relation:
        if not template.related_pairs(edge, relation):
            return 0
        relation = relation._replace(over=head_indices.index(relation.over))
    axis_of = {index: axis for axis, index in enumerate(template.node_indices(edge.tail))}
    tail_axes = tuple(map(axis_of.get, head_indices))
    return _Shape(tail, head, tail_axes, relation, template.is_clique(edge))


def _least_rows(shape: _Shape | int) -> int:
    """A bound that is quick to find, to refuse a fold that is far too large before it is made."""
    if isinstance(shape, int) or (shape.relation and shape.relation.runs_out):
        return 0
    return max(shape.tail.count, shape.head.count) // (2 if shape.is_clique else 1)


def _join(shape: _Shape, room: int) -> Join:
    tail, head, tail_axes, relation, is_clique = shape
    # Down to some depth the ends have the same indices, so there the head's group is the tail's.
    common, deepest = 0, relation.over if relation else len(tail_axes)
    while common < deepest and tail_axes[common] == common:
        common += 1
    ancestors: Column = range(tail.count)
    tail_ranks: dict[int | None, Column] = {}
    for axis in reversed(range(common, len(tail.path))):
        parents, ranks = tail.path[axis].lineage
        if axis in tail_axes:
            tail_ranks[axis] = take(ranks, ancestors)
        ancestors = take(parents, ancestors)
    join = Join(range(tail.count), ancestors, tail.sizes)
    if relation and relation.step and relation.runs_out:
        # A chain is unfolded everywhere, and its last value leads nowhere.
        last = head.path[relation.over].widths[0] - relation.step
        join = join.rows(nonzero(combine(lt, tail_ranks[tail_axes[relation.over]], last)))

    for axis in range(common, len(head.path)):
        groups, own = head.path[axis], tail_ranks.get(tail_axes[axis])
        related = relation if relation and relation.over == axis else None
        if own is None or (related and related.step is None):
            # Each row may lose one child, and a clique then loses half of the rest.
            most = (room + len(join.tails)) * (2 if is_clique else 1)
            join = _to_every_child(join, groups, own, most)
            continue
        ranks = take(own, join.tails)
        if related and related.step is not None:
            # A ring is unfolded, so that ranks are values, or is one cell, which leads to itself.
            ranks = combine(mod, combine(add, ranks, related.step), take(groups.widths, join.heads))
        join = join._replace(heads=groups.children(join.heads, ranks))
    return _each_pair_once(join) if is_clique else join


def _to_every_child(join: Join, groups: Groups, tail_ranks: Column | None, most: int) -> Join:
    """With `tail_ranks`, the head's value must differ from the tail's."""
    widths = take(groups.widths, join.heads)
    if column_sum(widths) > most:
        raise too_many_bundles()
    rows, ranks = spread(widths)
    tails, outer, counts = join.rows(rows)
    heads = groups.children(outer, ranks)
    values = take(groups.cell_sizes, heads)
    if tail_ranks is not None:
        values = combine(sub, values, combine(eq, ranks, take(tail_ranks, tails)))
    return Join(tails, heads, combine(mul, counts, values)).rows(nonzero(values))


def _each_pair_once(join: Join) -> Join:
    """A clique's edges were counted from both ends: in two rows, or twice in a group's own row."""
    tails, heads, counts = join.rows(nonzero(combine(le, join.tails, join.heads)))
    times_counted = combine(add, combine(eq, tails, heads), 1)
    return Join(tails, heads, combine(floordiv, counts, times_counted))
