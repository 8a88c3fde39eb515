"""A template with some failures, in which each edge and each node is one kind of further failure.

Two failures are of one kind if a symmetry that keeps the query's selections maps one to the other.
The template is split at those selections, so that all instances of one of its edges, or nodes, are
of one kind, and the first stands for all. To fail that one, it is cut out by another split, and
then left out. For `maxflow(leaf[0], leaf[1:])` in a leaf-spine the kinds of edge are

    intact                  leaf[0] -- spine          leaf[1:] -- spine
    without                 leaf[0] -- spine[1:]      leaf[1:] -- spine[0]
    leaf[0] -- spine[0]                               leaf[1:] -- spine[1:]

whatever the counts are. A chain has no symmetry, and a ring keeps only its rotations, which do not
map all edges of a clique on the same index onto each other. So these two are unfolded at the start.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

from ptgl.algorithms.traffic.symmetry.orbits import rings_with_cliques
from ptgl.model.expansion import edge_grid
from ptgl.model.intervals import Interval
from ptgl.model.records import EdgeColumns
from ptgl.model.selection import Instance, Selection, everything, written_box, written_instance
from ptgl.model.splitting.split import Split
from ptgl.model.splitting.wiring import Pick, Removal, Wiring
from ptgl.model.template import Origin, Template


class Failure(NamedTuple):
    """A node, or with a `head` an instance of an `edge`, in terms of the written template."""

    tail: Instance
    head: Instance | None = None
    edge: int = -1


class Damaged(NamedTuple):
    template: Template
    selections: Mapping[str, Selection]
    """The query's selections by name. Each is made of whole nodes of the template."""
    alike: frozenset[int]
    """The written indices whose values the query compares across their outer indices."""
    failures: tuple[Failure, ...] = ()

    @classmethod
    def intact(
        cls, template: Template, selections: Mapping[str, Selection], alike: frozenset[int]
    ) -> Damaged:
        """The state with no failures, split at the selections."""
        boxes = (box for selection in selections.values() for box in selection)
        cuts = [Pick(*box) for box in boxes if box != everything(template, box.node)]
        cuts += _first_values(template, template.chains | rings_with_cliques(template))
        origin = template.origin or _as_its_own_origin(template)
        state = cls(_with(template, template.edge_columns, origin), selections, alike)
        if cuts:
            state, _ = state._cut(cuts)
        return state

    @property
    def origin(self) -> Origin:
        assert self.template.origin
        return self.template.origin

    def nodes_of(self, name: str) -> set[int]:
        """The nodes that make up one of the selections."""
        return {box.node for box in self.selections[name]}

    def pieces_of(self, written: Collection[int]) -> frozenset[int]:
        """The indices that are pieces of some written ones."""
        return frozenset(n for n, whole in enumerate(self.origin.indices) if whole in written)

    def edge_failure(self, edge: int) -> Failure:
        tail, head = (written_instance(self.template, end) for end in self._first_ends(edge))
        return Failure(tail, head, self.origin.edges[edge])

    def node_failure(self, node: int) -> Failure:
        return Failure(written_instance(self.template, everything(self.template, node).first))

    def without_edge(self, edge: int) -> Damaged:
        """The same, with the first instance of an edge gone."""
        failure = self.edge_failure(edge)
        state, ends = self._isolate(self._first_ends(edge))
        columns = state.template.edge_columns
        rows = zip(columns.tails, columns.heads, state.origin.edges, strict=True)
        gone = (*ends, failure.edge)
        return state._keeping([row != gone for row in rows], failure)

    def without_node(self, node: int) -> Damaged:
        """The same, with the first instance of a node bare of edges and in no selection."""
        state, (gone,) = self._isolate([everything(self.template, node).first])
        selections = {
            name: tuple(box for box in selection if box.node != gone)
            for name, selection in state.selections.items()
        }
        columns = state.template.edge_columns
        kept = [gone not in ends for ends in zip(columns.tails, columns.heads, strict=True)]
        return state._replace(selections=selections)._keeping(kept, self.node_failure(node))

    def without_failed_nodes(self) -> Template:
        """The template less its failed nodes, for a question to which a bare node matters."""
        failed = {failure.tail.box for failure in self.failures if not failure.head}
        if not failed:
            return self.template
        wholes = (everything(self.template, n) for n in range(len(self.template.node_blocks)))
        gone = (box for box in wholes if written_box(self.template, box) in failed)
        removals = tuple(Removal(Pick(*box)) for box in gone)
        return Split(self.template, Wiring(removals=removals)).template

    def _first_ends(self, number: int) -> list[Instance]:
        edge = self.template.edge_columns.record(number)
        positions = next(edge_grid(self.template, edge).positions(0, 1))
        return list(map(Instance, (edge.tail, edge.head), positions))

    def _isolate(self, instances: Sequence[Instance]) -> tuple[Damaged, list[int]]:
        """A state in which each of some instances is a node of its own, and those nodes."""
        if all(self.template.node_instances(node) == 1 for node, _ in instances):
            return self, [node for node, _ in instances]
        state, split = self._cut([Pick(*instance.box) for instance in instances])
        return state, [next(split.select(instance.box)).node for instance in instances]

    def _cut(self, cuts: Sequence[Pick]) -> tuple[Damaged, Split]:
        split = Split(self.template, Wiring(cuts=tuple(cuts)), self.pieces_of(self.alike))
        selections = {
            name: tuple(dict.fromkeys(piece for box in selection for piece in split.select(box)))
            for name, selection in self.selections.items()
        }
        return self._replace(template=split.template, selections=selections), split

    def _keeping(self, kept: list[bool], failure: Failure) -> Damaged:
        """The state after a failure, which leaves the edges that are marked as kept."""
        columns: list[Any] = [list(compress(column, kept)) for column in self.template.edge_columns]
        origin = self.origin._replace(edges=list(compress(self.origin.edges, kept)))
        template = _with(self.template, EdgeColumns(*columns), origin)
        return self._replace(template=template, failures=(*self.failures, failure))


def _as_its_own_origin(template: Template) -> Origin:
    parts = template.node_columns.names, template.edge_columns.tails, template.indices
    nodes, edges, indices = (range(len(part)) for part in parts)
    return Origin(template, nodes, edges, indices, [0] * len(indices))


def _with(template: Template, edges: EdgeColumns, origin: Origin) -> Template:
    parts = template.directed, template.blocks, template.indices, template.source
    return Template(template.node_columns, edges, *parts, origin)


def _first_values(template: Template, indices: Iterable[int]) -> Iterator[Pick]:
    """For each index, a cut after its first value, which unfolds it if it is a chain or a ring."""
    holders = {
        index: members[0]
        for block, members in enumerate(template.members)
        for index in (template.block_indices[block] if members else ())
    }
    for index in indices:
        around = template.node_indices(holders[index])
        yield Pick(holders[index], tuple(Interval(0, 1) if i == index else None for i in around))
