"""Chains that have something attached to single layers, such as a model's input and its output.

    input -> a0 -> b0 -> a1 -> b1 -> a2 -> b2 -> output

No symmetry moves these layers, and `rerolling` finds a chain only if all else sees them alike. So
guess that a vertex moves to a near one that looks the same, and grow that shift as far as it keeps
the links. Its paths a0 a1 a2 and b0 b1 b2 become the columns of a chain. Edges that not every layer
has, here the first and the last, are set aside, and are later written as links with subscripts.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from heapq import heappop, heappush, nsmallest
from itertools import islice
from typing import NamedTuple

from ptgl.algorithms.colour_refinement import Signature, likeness, signatures_of
from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.rerolling.columns import columns_of
from ptgl.algorithms.traversal import layers

_RADIUS = 6  # How far around two vertices their likeness is measured.
_TARGETS = 3  # The images that are tried for each start.
_NEAREST = 5_000  # They are chosen from so many vertices nearest to the start.
_STARTS_PER_SIGNATURE = 3  # After so many starts that look alike have failed, the rest are skipped.
_ANCHORS = 2  # A vertex's image is sought next to those of so many of its neighbours.
_LENGTHS_TRIED = 4  # The columns differ in length, and so many of the commonest lengths are tried.
_LEAST_GAIN = 3
"""A chain takes about so many lines to declare, and must save more."""


class OpenChain(NamedTuple):
    layers: list[list[int]]
    set_aside: set[tuple[int, int]]
    """The pairs of vertices whose edges do not repeat in every layer, the lower vertex first."""

    @property
    def gain(self) -> int:
        """The lines saved: a node and an edge for each vertex, less the edges set aside."""
        return 2 * (len(self.layers) - 1) * len(self.layers[0]) - len(self.set_aside)


def open_chains(graph: FlatGraph, budget: WorkBudget) -> list[OpenChain]:
    """Disjoint chains, the best first."""
    finder = _ChainFinder(graph, budget)
    chosen: list[OpenChain] = []
    while candidates := sorted(finder.candidates(), key=lambda chain: -chain.gain):
        for chain in candidates:
            vertices = {vertex for layer in chain.layers for vertex in layer}
            if not vertices.isdisjoint(finder.taken):
                break  # What is left of this one may still beat the rest, so look again.
            finder.taken |= vertices
            chosen.append(chain)
    return chosen


class _ChainFinder:
    def __init__(self, graph: FlatGraph, budget: WorkBudget) -> None:
        self._graph, self._budget = graph, budget
        self._signatures = signatures_of(graph, _RADIUS)
        self.taken: set[int] = set()

    def candidates(self) -> Iterator[OpenChain]:
        """The middle of a chain has the commonest surroundings, so guesses start there."""
        signatures = self._signatures
        free = [vertex for vertex in range(len(self._graph)) if vertex not in self.taken]
        counts = Counter(radius for vertex in free for radius in signatures[vertex])
        free.sort(key=lambda vertex: [-counts[radius] for radius in reversed(signatures[vertex])])
        tried: set[tuple[int, int]] = set()
        covered: set[int] = set()
        failures: Counter[int] = Counter()
        for start in free:
            own = signatures[start][0]
            if counts[own] < 2 or start in covered or failures[own] >= _STARTS_PER_SIGNATURE:
                continue
            if not self._budget.allows_more():
                return
            failures[own] += 1
            for target in self._targets(start):
                if (start, target) not in tried:
                    shift = _PartialShift(self._graph, self._signatures, self.taken, self._budget)
                    moves = shift.grown(start, target)
                    tried.update(moves.items())
                    if chain := self._best_chain(moves):
                        covered.update(vertex for layer in chain.layers for vertex in layer)
                        failures[own] = 0
                        yield chain

    def _targets(self, start: int) -> list[int]:
        """The nearest vertices that look like the start. Arrows are followed only forwards."""
        graph, signature = self._graph, self._signatures[start]

        def onwards(vertex: int) -> list[int]:
            self._budget.spend(len(graph.links[vertex]))
            return [
                other for other, link in graph.links[vertex].items() if link not in graph.inward
            ]

        near = islice((v for layer in layers([start], onwards) for v in layer), 1, _NEAREST)
        found: dict[int, int] = {}
        for vertex in near:
            alike = likeness(signature, self._signatures[vertex])
            if alike and vertex not in self.taken:
                found.setdefault(alike, vertex)  # The nearest of each degree of likeness.
                if alike == _RADIUS:
                    break
        return [found[alike] for alike in sorted(found, reverse=True)[:_TARGETS]]

    def _best_chain(self, moves: dict[int, int]) -> OpenChain | None:
        """The chain along a shift that saves most, if it saves enough."""
        columns = sorted(columns_of(moves))
        lengths = Counter(map(len, columns))
        # A shift reaches a little past the whole layers, so one less is worth a try too.
        tried = {n - less for n, _ in lengths.most_common(_LENGTHS_TRIED) for less in (0, 1)}
        chains = (self._chain([c for c in columns if len(c) >= n], n) for n in sorted(tried - {1}))
        best = max(filter(None, chains), key=lambda chain: chain.gain, default=None)
        return best if best and best.gain > _LEAST_GAIN else None

    def _chain(self, columns: list[list[int]], length: int) -> OpenChain | None:
        """The layers, if edges lead from each to the next."""
        graph = self._graph
        columns = self._aligned(columns, length)
        places = {
            v: (k, layer) for k, column in enumerate(columns) for layer, v in enumerate(column)
        }
        # An edge repeats if it has the same two columns and step, or the same end outside.
        repeats: dict[tuple[int, int, int | None, int], list[tuple[int, int]]] = defaultdict(list)
        for vertex, (column, layer) in places.items():
            self._budget.spend(len(graph.links[vertex]))
            for other, link in graph.links[vertex].items():
                pair = min(vertex, other), max(vertex, other)
                if other not in places:
                    repeats[column, other, None, link].append(pair)
                    continue
                far_column, far_layer = places[other]
                if far_layer >= layer:
                    repeats[column, far_column, far_layer - layer, link].append(pair)
        set_aside, is_joined = set(), False
        for (*_, step, link), pairs in repeats.items():
            if step == 1 and len(pairs) == length - 1 and link not in graph.inward:
                is_joined = True
            elif step or len(pairs) < length:
                set_aside.update(pairs)
        return OpenChain([*map(list, zip(*columns, strict=True))], set_aside) if is_joined else None

    def _aligned(self, columns: list[list[int]], length: int) -> list[list[int]]:
        """So many vertices of each column, from where its edges lead at most one layer on.

        These are difference constraints on where the columns start, and each start is moved on
        until they hold. A column that runs out stays at its end, and its edges are set aside.
        """
        graph = self._graph
        places = {v: (k, at) for k, column in enumerate(columns) for at, v in enumerate(column)}
        starts, pending = [0] * len(columns), list(range(len(columns)))
        while pending:
            number = pending.pop()
            middle = columns[number][len(columns[number]) // 2]
            for other, link in graph.links[middle].items():
                if other in places:
                    far, at = places[other]
                    allowed = 0 if link in graph.inward else 1
                    least = at - places[middle][1] + starts[number] - allowed
                    if starts[far] < (start := min(least, len(columns[far]) - length)):
                        starts[far] = start
                        pending.append(far)
        return [column[at : at + length] for column, at in zip(columns, starts, strict=True)]


class _PartialShift:
    """A map that keeps labels and, at each vertex, most links, grown without backtracking.

    The surest vertex is mapped next. One that finds no image lies past an end of the chain.
    """

    def __init__(
        self,
        graph: FlatGraph,
        signatures: list[Signature],
        taken: Collection[int],
        budget: WorkBudget,
    ) -> None:
        self._graph, self._signatures, self._taken, self._budget = graph, signatures, taken, budget
        self._image: dict[int, int] = {}
        self._images: set[int] = set()
        self._images_around: Counter[int] = Counter()

    def grown(self, start: int, target: int) -> dict[int, int]:
        """The vertices that move, each with its image."""
        links = self._graph.links
        queue = [_Proposal(_Doubt(), start, target)]
        while queue:
            queued = heappop(queue)
            if queued.vertex in self._image:
                continue
            # Its neighbours may have been mapped since it was queued.
            choice = self._choice(queued.vertex) if self._image else queued
            if choice is None:
                continue
            doubt, vertex, image = choice
            if doubt > queued.doubt:
                heappush(queue, choice)
                continue
            self._image[vertex] = image
            self._images.add(image)
            self._images_around.update(links[image].keys())
            for other in links[vertex] if image != vertex else ():
                if other not in self._image and (further := self._choice(other)):
                    heappush(queue, further)
        return {vertex: image for vertex, image in self._image.items() if vertex != image}

    def _choice(self, vertex: int) -> _Proposal | None:
        """The likeliest image of a neighbour of a vertex that moves."""
        links, labels, image = self._graph.links, self._graph.labels, self._image
        mapped = [(other, link) for other, link in links[vertex].items() if other in image]
        moved = (links[image[other]] for other, _ in mapped if image[other] != other)
        offered = {target for around in nsmallest(_ANCHORS, moved, key=len) for target in around}
        self._budget.spend(len(links[vertex]) + len(offered))
        fitting = []
        for target in offered:
            is_free = target == vertex or not (target in self._taken or vertex in self._taken)
            if is_free and labels[target] == labels[vertex] and target not in self._images:
                kept = sum(links[target].get(image[other]) == link for other, link in mapped)
                broken = len(mapped) + self._images_around[target] - 2 * kept
                alike = likeness(self._signatures[vertex], self._signatures[target])
                if broken <= kept:
                    fitting.append((broken, -alike, target == vertex, target))
        if not fitting:
            return None
        (broken, unlikeness, _, best), *others = sorted(fitting)
        is_tied = bool(others) and others[0][:2] == (broken, unlikeness)
        return _Proposal(_Doubt(broken, not unlikeness, is_tied, unlikeness), vertex, best)


class _Doubt(NamedTuple):
    """Why an image may be wrong. Less doubt sorts first."""

    broken_links: int = 0
    looks_different: bool = False
    is_tied: bool = False
    unlikeness: int = 0


class _Proposal(NamedTuple):
    doubt: _Doubt
    vertex: int
    image: int
