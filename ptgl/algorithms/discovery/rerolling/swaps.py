"""Finding an index whose values can be permuted, by swapping two vertices and seeing what follows.

Take two aggregation switches of a fat tree, agg[pod 0, plane 0] and agg[pod 1, plane 0]. If they
change places, the cores can stay, since they see both alike. The edge switches of both pods cannot,
and they drag along the hosts and the other aggregation switches. What moves is pods 0 and 1.
Swapping the first switch with agg[pod 2, plane 0] moves pods 0 and 2. The overlap is pod 0, and the
rest of each swap is one more copy. This works just as well for the rows of a HyperX, whose copies
are joined `with other`, and where colours cannot tell a row from a column.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from math import inf

from ptgl.algorithms import colour_refinement
from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.layout import CLIQUE
from ptgl.algorithms.discovery.rerolling.alignment import aligned
from ptgl.algorithms.discovery.rerolling.rolled import Copies, RolledGraph
from ptgl.algorithms.traversal import layers

_KINDS_OF_PEER = 6
"""So many of the nearest kinds are tried, since those differ from the vertex in one index only."""
_LARGEST_CLASSES = 3
"""The search for two copies starts from each of so many colour classes."""
_PAIRINGS = 3
"""For each of those classes, so many different ways to pair its first vertex are offered."""
_FAILED_PASSES = 20
"""The search for aligned groups ends once its failures have cost so many passes over the graph."""
_MISSED_PASSES = 16
"""Likewise for the peers of one vertex that turn out to differ from it in another index."""


class Swaps:
    """The groups of copies that swaps find in one graph.

    A *peer* of a vertex has the same colour, so a symmetry might exchange the two. Peers are of one
    *kind* if they are reached from the vertex by shortest paths that look alike.
    """

    def __init__(self, graph: RolledGraph, relations: bool, budget: WorkBudget) -> None:
        self._graph, self._relations, self._budget = graph, relations, budget

    @cached_property
    def _members(self) -> dict[int, set[int]]:
        return colour_refinement.classes(self._graph.colours)

    @cached_property
    def _classes(self) -> list[list[int]]:
        """The colour classes that can move, largest first."""
        return sorted(
            (sorted(c) for c in self._members.values() if len(c) > 1), key=len, reverse=True
        )

    @cached_property
    def _movable(self) -> set[int]:
        return {vertex for members in self._classes for vertex in members}

    def aligned_groups(self) -> list[Copies]:
        """Groups of three or more copies, such as the rows of a HyperX, in which an edge between
        two copies whose ends have one colour joins a vertex to its own counterpart."""

        def groups_at(vertex: int) -> Iterator[Copies]:
            return filter(self._is_aligned, self._many(vertex))

        # A mesh has thousands of small classes, and each try crosses all of it.
        return self._everywhere(
            self._classes, groups_at, patience=_FAILED_PASSES * self._graph.size
        )

    def doubtful_groups(self, wanted: Callable[[], bool]) -> Iterator[list[Copies]]:
        """Further choices of groups, each of which may rule out a better step.

        A ring, for example, is also two mirror images, and is no ring once those are rolled up.
        """
        yield self._everywhere(self._classes, self._many)
        for first in range(min(_LARGEST_CLASSES, len(self._classes))):
            classes = self._classes[first:] + self._classes[:first]
            for skip in range(_PAIRINGS):
                if not wanted() or not (groups := self._everywhere(classes, self._pairs, skip)):
                    break
                yield groups

    def halves(self) -> list[Copies]:
        """Two copies that are joined at each of their vertices, as along an axis of a hypercube.

        Unlike the mirror images of a ring or a path, which meet in few places, these rule out no
        better step. What hangs on the joined vertices, such as hosts, need not be joined itself.
        """
        links, labels = self._graph.links, self._graph.labels
        for start, *others in self._classes[:_LARGEST_CLASSES]:
            for peer in islice(sorted(links[start].keys() & others), _KINDS_OF_PEER):
                sides = self._moved(start, peer)
                core = [v for v in sides if labels[v] == labels[start] and len(links[v]) > 1]
                joined = all(-sides[v] in map(sides.get, links[v]) for v in core)
                if core and joined and (group := self._group(_by_side(sides))):
                    return [group]
        return []

    def _everywhere(
        self,
        classes: list[list[int]],
        groups_at: Callable[[int], Iterator[Copies]],
        skip: int = 0,
        patience: float = inf,
    ) -> list[Copies]:
        """Disjoint groups, from the first that `groups_at` offers at each vertex of each class.

        Every vertex of a class gets its turn, so that equal parts of the graph are rolled up alike.
        In the first class, `skip` offers are passed over, which gives the caller another choice.
        The search ends once `patience` steps have gone into tries that failed.
        """
        found: list[Copies] = []
        taken: set[int] = set()
        for members in classes:
            for vertex in members:
                if vertex in taken:
                    continue
                if not self._budget.allows_more():
                    return found
                before = self._budget.spent
                group = next(islice(groups_at(vertex), skip, None), None)
                if group is None or not taken.isdisjoint(group.vertices):
                    patience -= self._budget.spent - before
                    break
                found.append(group)
                taken.update(group.vertices)
            if patience < 0 or (skip and not found):
                break
            skip = 0
        return found

    def _many(self, vertex: int) -> Iterator[Copies]:
        """Groups of three or more copies that hold the vertex, one for each kind of peer."""
        if len(self._members[self._graph.colours[vertex]]) < 3:
            return
        for peers in islice(self._peers(vertex), _KINDS_OF_PEER):
            if (parts := self._parts(vertex, peers)) and (group := self._group(parts)):
                yield group

    def _pairs(self, vertex: int) -> Iterator[Copies]:
        """Groups of two copies that hold the vertex, one for each kind of peer."""
        for peers in islice(self._peers(vertex), _KINDS_OF_PEER):
            if (sides := self._moved(vertex, peers[0])) and (group := self._group(_by_side(sides))):
                yield group

    def _is_aligned(self, group: Copies) -> bool:
        links, colours = self._graph.links, self._graph.colours
        first, second, *_ = group.copies
        across = set(second)
        return all(
            other == twin or colours[other] != colours[vertex]
            for vertex, twin in zip(first, second, strict=True)
            for other in across.intersection(links[vertex])
        )

    def _peers(self, start: int) -> Iterator[list[int]]:
        """The peers of a vertex, kind by kind and nearest first. A hash stands for the paths."""
        links, colours = self._graph.links, self._graph.colours
        paths = {start: 1}
        outwards = layers([start], lambda vertex: self._movable.intersection(links[vertex]))
        for layer in islice(outwards, 1, None):
            reached = dict.fromkeys(layer, 0)
            for vertex, path in paths.items():
                for other, link in links[vertex].items():
                    if other in reached:
                        reached[other] += hash((path, link, colours[other])) ** 2
                self._budget.spend(2 * len(links[vertex]))
            paths, peers = reached, defaultdict(list)
            for vertex in sorted(v for v in reached if colours[v] == colours[start]):
                # Its neighbours in the layer tell a HyperX's short axes from its long ones.
                peers[hash((reached[vertex], len(reached.keys() & links[vertex])))].append(vertex)
            yield from (peers[path] for path in sorted(peers, key=lambda p: (len(peers[p]), p)))

    def _moved(self, one: int, other: int) -> dict[int, int]:
        """The vertices that must move if two change places, each with its side: 1 or -1.

        Two vertices that change places get the same hash, on opposite sides. A neighbour that adds
        up the hashes around it, with the signs of their sides, gets 0 if it is joined alike to
        both sides, and can stay. Otherwise it must move too, and the sum gives it its own hash.
        The result is empty if the two sides come to have different hashes, and so are no copies.
        """
        links, colours = self._graph.links, self._graph.colours
        sides, hashes = {one: 1, other: -1}, {one: 1, other: 1}
        while hashes:
            imbalance: dict[int, int] = defaultdict(int)
            pull: dict[int, int] = defaultdict(int)
            for vertex, code in hashes.items():
                side = sides[vertex]
                for near, link in links[vertex].items():
                    if near not in sides:
                        imbalance[near] += side * hash((code, link)) ** 2
                        pull[near] += side
            self._budget.spend(sum(len(links[vertex]) for vertex in hashes))
            hashes = {}
            for vertex, excess in imbalance.items():
                if excess:
                    sides[vertex] = 1 if (pull[vertex] or excess) > 0 else -1
                    hashes[vertex] = hash((excess * sides[vertex], colours[vertex]))
            if sum(sides[vertex] * code for vertex, code in hashes.items()):
                return {}
        return sides

    def _parts(self, vertex: int, peers: list[int]) -> list[list[int]]:
        """Three or more copies, or else none.

        Each swap of the vertex with a peer moves two copies. The vertex's own is what all these
        swaps have in common, and the rest of each is another.
        """
        moved = set(self._moved(vertex, peers[0])) if len(peers) > 1 else set()
        if not moved:
            return []
        parts: list[set[int]] = []
        seen, misses = set(moved), 0
        for peer in peers:
            if peer in seen:
                continue
            further = set(self._moved(vertex, peer))
            overlap = further & seen
            halves = len(further) == len(moved) == 2 * len(overlap)
            if halves and overlap == (parts[0] if parts else overlap):
                parts = parts or [overlap, moved - overlap]
                parts.append(further - overlap)
                seen |= further
            else:
                # The peer differs in another index. Indices of this size have few such peers.
                misses += 1
                if misses * len(moved) > _MISSED_PASSES * len(self._graph):
                    break
        return [sorted(part) for part in parts]

    def _group(self, parts: list[list[int]]) -> Copies | None:
        """The parts with their vertices in matching order, if they are copies."""
        links = self._graph.links
        first, others = parts[0], {vertex for part in parts[1:] for vertex in part}
        joined = any(not others.isdisjoint(links[vertex]) for vertex in first)
        if joined and not self._relations:
            return None
        for straight in (True, False) if joined else (False,):
            copies = [first]
            for part in parts[1:]:
                if not (copy := aligned(self._graph, first, part, straight, self._budget)):
                    break
                copies.append(copy)
            else:
                group = Copies(copies, CLIQUE if joined else None)
                if self._graph.admits(group):
                    return group
        return None


def _by_side(sides: dict[int, int]) -> list[list[int]]:
    return [[vertex for vertex in sides if sides[vertex] == side] for side in (1, -1)]
