"""A graph with some indices rolled up, and the step that rolls up one more.

Rolling up the triangle a, b, c, with a leaf on each, leaves a and its leaf. Both now carry an index
of size 3. The link between them records that its ends agree in that index, and the label of a
records that it is joined to its other copies. Later steps compare labels and links as before, so
they keep all of this without knowing of it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ptgl.algorithms.colour_refinement import Labelled
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.layout import Layout, UnnamedIndex
from ptgl.algorithms.traversal import components
from ptgl.model.relations import Relation
from ptgl.model.selection import Instance

_Places = dict[int, tuple[int, int]]
"""For each vertex of some copies, which copy and which column it is in."""


class Copies(NamedTuple):
    """Equal parts of a graph. The vertices at one place in all copies, a column, become a node."""

    copies: list[list[int]]
    relation: Relation | None = None

    @property
    def vertices(self) -> list[int]:
        return [vertex for copy in self.copies for vertex in copy]

    def places(self) -> _Places:
        return {v: (value, k) for value, copy in enumerate(self.copies) for k, v in enumerate(copy)}


class IndexTag(NamedTuple):
    """An index as a vertex carries it.

    A tag says what the index is like, and not which it is: the heads of one layer and those of the
    next are rolled apart, and must still look equal. Neighbours have the same index if their link
    says that they share the tag.
    """

    axis: UnnamedIndex
    serial: int
    """Tells apart two equal axes of one vertex."""


Crossing = tuple[IndexTag, int, int]
"""Edges between copies: their index, the step from this end's value to the other's, their link."""


class RolledLink(NamedTuple):
    """What the number of a link stands for, once indices are rolled up."""

    within: int | None
    """The flat graph's link between the ends' first instances."""
    shared: frozenset[IndexTag] = frozenset()
    """The indices that both ends have."""
    crossings: frozenset[Crossing] = frozenset()


class _Numbering:
    """Numbers for labels and links, which all rollings of one graph have in common."""

    def __init__(self, graph: FlatGraph) -> None:
        self.directed, self.inward = graph.flat.directed, graph.inward
        highest = max((max(links.values()) for links in graph.links if links), default=0)
        self.meanings = [RolledLink(link) for link in range(highest + 1)]
        self._links: dict[RolledLink, int] = {}
        self._labels: dict[object, int] = {}

    def link(self, meaning: RolledLink) -> int:
        if meaning not in self._links:
            self._links[meaning] = len(self.meanings)
            self.meanings.append(meaning)
        return self._links[meaning]

    def label(self, *parts: object) -> int:
        """These are negative, unlike those of the flat graph."""
        return self._labels.setdefault(parts, -1 - len(self._labels))


class RolledGraph(Labelled):
    def __init__(
        self,
        graph: Labelled,
        numbering: _Numbering,
        tags: list[tuple[IndexTag, ...]],
        source: tuple[RolledGraph, list[tuple[int, int | None]]] | None = None,
    ) -> None:
        super().__init__(graph.labels, graph.links)
        self.numbering, self.tags = numbering, tags
        self.source = source
        """The graph before the last step, and where each of its vertices went: node and value."""
        self.size = len(self) + sum(map(len, self.links))
        self.label_count = len(set(self.labels))
        """No step merges vertices with different labels."""

    @classmethod
    def of(cls, graph: FlatGraph) -> RolledGraph:
        rolled = cls(graph, _Numbering(graph), [()] * len(graph))
        rolled.colours = graph.colours
        return rolled

    def admits(self, group: Copies) -> bool:
        """Whether the copies are equal, attached alike, and joined as their relation says."""
        places = group.places()
        if len(places) != len(group.copies) * len(group.copies[0]):
            return False
        columns = zip(*group.copies, strict=True)
        return all(self._admits_column(column, places, group) for column in columns)

    def _admits_column(self, column: Sequence[int], places: _Places, group: Copies) -> bool:
        """Whether the vertices at one place of all copies can become one node."""
        if len({self.labels[vertex] for vertex in column}) > 1:
            return False
        # The first copy shows the links forwards and the last those backwards.
        first, last = (self._view(column[end], places, group) for end in (0, -1))
        if first is None or last is None:
            return False
        pattern = first | last
        crossing = [(step, link) for (_, step), link in pattern.items() if step]
        if not all(self._may_cross(link, step, group.relation) for step, link in crossing):
            return False
        # All links between two nodes compare the same indices: those that both have.
        _, own = places[column[0]]
        shared = {own: frozenset(self.tags[column[0]])}
        for (other, step), link in pattern.items() if crossing else ():
            tags = self.numbering.meanings[link].shared
            if step is not None and shared.setdefault(other, tags) != tags:
                return False
        for value, vertex in enumerate(column):
            view = self._view(vertex, places, group)
            if view is None or not view.items() <= pattern.items():
                return False
            # It has no link that the pattern lacks, so it has them all if the count is right.
            across = sum(_partners(value, step, group) for step, _ in crossing)
            if len(self.links[vertex]) != len(pattern) - len(crossing) + across:
                return False
        return True

    def rolled(self, groups: Sequence[Copies]) -> RolledGraph | None:
        """The graph with only the first copy of each group. Those are disjoint, and admitted."""
        dropped = {v for group in groups for copy in group.copies[1:] for v in copy}
        kept = [vertex for vertex in range(len(self)) if vertex not in dropped]
        numbers = {vertex: number for number, vertex in enumerate(kept)}
        labels, tags = [self.labels[v] for v in kept], [self.tags[v] for v in kept]
        links = [
            {numbers[other]: link for other, link in self.links[v].items() if other in numbers}
            for v in kept
        ]
        moves: list[tuple[int, int | None]] = [(numbers.get(v, -1), None) for v in range(len(self))]
        for group in groups:
            first = [numbers[vertex] for vertex in group.copies[0]]
            for value, copy in enumerate(group.copies):
                for vertex, node in zip(copy, first, strict=True):
                    moves[vertex] = node, value
            tag = self._new_tag(group)
            for k, meanings in enumerate(self._links_inside(group, tag)):
                node, own = first[k], meanings.pop(k, None)
                labels[node] = self.numbering.label(labels[node], tag, own)
                tags[node] += (tag,)
                links[node] |= {
                    first[j]: self.numbering.link(meaning) for j, meaning in meanings.items()
                }
        rolled = RolledGraph(Labelled(labels, links), self.numbering, tags, (self, moves))
        # Only edges between copies can join two indices that were apart.
        joins = any(group.relation for group in groups)
        return rolled if not joins or rolled._is_consistent() else None

    def layout(self) -> Layout:
        """Where the vertices of the flat graph lie in this one."""
        axes, indices = self._indices()
        nodes = [tuple(indices[v, tag] for tag in tags) for v, tags in enumerate(self.tags)]
        instances, graph = [Instance(node) for node in range(len(self))], self
        while graph.source:
            # A vertex got its tags in the order of the steps, which are undone last first.
            graph, moves = graph.source
            instances = [
                instances[v]
                if value is None
                else Instance(instances[v].node, (value, *instances[v].position))
                for v, value in moves
            ]
        return Layout(axes, nodes, instances)

    def _view(
        self, vertex: int, places: _Places, group: Copies
    ) -> dict[tuple[int, int | None], int] | None:
        """A vertex's links in terms that all copies have in common, if its relation allows them.

        The key is (column, step in value) for a neighbour in the group, or else (vertex, None).
        """
        view: dict[tuple[int, int | None], int] = {}
        value, size, relation = places[vertex][0], len(group.copies), group.relation
        for other, link in self.links[vertex].items():
            if other not in places:
                view[other, None] = link
                continue
            there, column = places[other]
            if there == value:
                step = 0
            elif relation and relation.holds(value, there, size):
                step = 1
            elif relation and relation.holds(there, value, size):
                step = -1
            else:
                return None
            if view.setdefault((column, step), link) != link:
                return None
        return view

    def _may_cross(self, link: int, step: int, relation: Relation | None) -> bool:
        meaning = self.numbering.meanings[link]
        if meaning.crossings or relation is None:
            return False  # A link has one relation at most.
        # Arrows along a chain or a ring all point forwards.
        return relation.is_mutual or step < 0 or meaning.within not in self.numbering.inward

    def _new_tag(self, group: Copies) -> IndexTag:
        axis = UnnamedIndex(len(group.copies), group.relation)
        taken = {tag for vertex in group.copies[0] for tag in self.tags[vertex]}
        return next(tag for serial in count() if (tag := IndexTag(axis, serial)) not in taken)

    def _links_inside(self, group: Copies, tag: IndexTag) -> Iterator[dict[int, RolledLink]]:
        """For each column, its links to columns once the group is rolled."""
        copies = group.copies if group.relation else group.copies[:1]
        places = Copies(copies).places()
        for first, last in zip(copies[0], copies[-1], strict=True):
            meanings: dict[int, RolledLink] = {}
            views = (self._view(vertex, places, group) or {} for vertex in (first, last))
            for (column, step), link in {item for view in views for item in view.items()}:
                if step is None:
                    continue
                old = self.numbering.meanings[link]
                within, _, crossings = meanings.get(column, RolledLink(None))
                if step:
                    crossings |= {(tag, step, link)}
                else:
                    within, crossings = old.within, crossings | old.crossings
                meanings[column] = RolledLink(within, old.shared | {tag}, crossings)
            yield meanings

    def _indices(self) -> tuple[list[UnnamedIndex], dict[tuple[int, IndexTag], int]]:
        """The indices, and which one each tag of each vertex is. Later steps come first."""

        def sharers(held: tuple[int, IndexTag]) -> Iterator[tuple[int, IndexTag]]:
            vertex, tag = held
            for other, link in self.links[vertex].items():
                if tag in self.numbering.meanings[link].shared:
                    yield other, tag

        held = ((v, tag) for v, tags in enumerate(self.tags) for tag in reversed(tags))
        parts = list(components(held, sharers))
        axes = [part[0][1].axis for part in parts]
        return axes, {holder: index for index, part in enumerate(parts) for holder in part}

    def _is_consistent(self) -> bool:
        """Whether the ends of each link agree in all indices that they have in common."""
        _, indices = self._indices()
        for vertex, links in enumerate(self.links):
            for other, link in links.items():
                shared = self.numbering.meanings[link].shared
                free = (tag for tag in self.tags[vertex] if tag not in shared)
                if any(indices[vertex, tag] == indices.get((other, tag)) for tag in free):
                    return False
        return True


def _partners(value: int, step: int, group: Copies) -> int:
    """How many copies a link with this step joins one copy to."""
    assert group.relation
    reach = group.relation.image if step > 0 else group.relation.preimage
    return sum(interval.size for interval in reach(value, len(group.copies)))
