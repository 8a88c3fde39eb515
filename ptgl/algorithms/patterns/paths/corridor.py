"""The corridor: the part of the graph that a path of a wanted length could run through.

For paths of 4 edges from `v[0,0]` to `v[2,2]` on a torus, it is the 3 by 3 square between them,
however large the torus is. Its vertices are orbits. Where those are too many, it is *coarse*: each
end is a vertex, and all other instances of a node together are one.

Either way every wanted path maps to a walk in the corridor, which visits a vertex no more often
than that has instances. So what is impossible in the corridor is impossible in the graph.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from ptgl import progress
from ptgl.algorithms import traversal
from ptgl.algorithms.patterns.lengths import Lengths, left_of, up_to, walk_lengths
from ptgl.algorithms.patterns.paths.orbits import ANY, Orbit, PinnedOrbits
from ptgl.algorithms.patterns.paths.request import Request
from ptgl.exact import INF
from ptgl.model.selection import Instance

_MOST_ARCS, _ARCS_PER_EDGE = 60_000, 20
"""How much is explored before the corridor is made coarse: this, and so much a template edge."""
_PRUNINGS = 4
"""The most rounds of taking out arcs."""

Arcs = dict[Orbit, set[Orbit]]


class Corridor:
    """No arc enters the source, leaves the target, or joins the two."""

    def __init__(self, request: Request, any_length: bool = False) -> None:
        self.request = request
        self.source, self.target = request.source, request.target
        self._orbits: PinnedOrbits = request.orbits
        self._to_target: dict[Orbit, Lengths] = {}
        most_arcs = _MOST_ARCS + _ARCS_PER_EDGE * len(request.adjacency.template.edges)
        arcs = self._explore(partial(self._orbits.around, forward=True), any_length, most_arcs)
        self.is_coarse = arcs is None
        if arcs is None:
            arcs = self._explore(self._coarse_successors, any_length=True, room=INF)
        self.successors: Arcs = arcs or {}
        if not any_length:
            self._prune()

    def vertex_of(self, instance: Instance) -> Orbit:
        if self.is_coarse and instance not in (self.source, self.target):
            return self._whole(instance.node)
        return self._orbits.of(instance)

    def size(self, vertex: Orbit) -> int:
        """How many instances a vertex stands for."""
        if self.is_coarse and vertex not in (self.source, self.target):
            ends = [self.source.node, self.target.node].count(vertex.node)
            return self.request.adjacency.template.node_instances(vertex.node) - ends
        return self._orbits.size(vertex)

    def lengths(self, instance: Instance) -> Lengths:
        """The lengths of the walks within the corridor from an instance to the target."""
        return self._to_target.get(self.vertex_of(instance), 0)

    def inner(self) -> list[Orbit]:
        return [vertex for vertex in self.successors if vertex not in (self.source, self.target)]

    def predecessors(self) -> Arcs:
        found: Arcs = defaultdict(set)
        for tail in progress.paced(self.successors):
            for head in self.successors[tail]:
                found[head].add(tail)
        return found

    def _explore(
        self, around: Callable[[Orbit], Iterator[Orbit]], any_length: bool, room: float
    ) -> Arcs | None:
        """The arcs on which the target can still be reached in time, or None if `room` runs out."""
        request = self.request
        arcs: Arcs = {}
        reached, in_time = {self.source}, up_to(request.longest)

        def is_usable(head: Orbit) -> bool:
            if request.adjacency.is_dead_end(head.node):
                return False
            return any_length or bool(request.to_target(head) & in_time)

        def onward(tail: Orbit) -> Iterator[Orbit]:
            """Also keeps the arcs, so the search below maps the corridor as far as it goes."""
            nonlocal room
            progress.step("mapping the corridor")
            arcs[tail] = set()
            for head in around(tail):
                room -= 1
                if room < 0:
                    return
                if head == self.target:
                    if tail != self.source:
                        arcs[tail].add(head)
                elif head != self.source and (head in reached or is_usable(head)):
                    reached.add(head)
                    arcs[tail].add(head)
                    yield head

        for _ in traversal.layers([self.source], onward):
            in_time >>= 1  # A path has one edge less to spend from the next layer.
        return None if room < 0 else arcs

    def _whole(self, node: int) -> Orbit:
        return Instance(node, (ANY,) * len(self.request.adjacency.template.node_indices(node)))

    def _coarse_successors(self, vertex: Orbit) -> Iterator[Orbit]:
        for node in self.request.adjacency.around(vertex.node, True):
            yield self._whole(node)
            if node == self.target.node:
                yield self.target

    def _prune(self) -> None:
        """Take out the arcs that no wanted path needs. One loss may bring about another."""
        for _ in range(_PRUNINGS):
            before = sum(map(len, self.successors.values()))
            self._drop_dead_ends()
            self._drop_mistimed_arcs()
            self._reserve_neighbours_of_the_ends()
            if sum(map(len, self.successors.values())) == before:
                return

    def _drop_dead_ends(self) -> None:
        """An instance with a single neighbour is on no path, and then perhaps nor is that one."""
        successors, predecessors = self.successors, self.predecessors()
        pending = self.inner()
        while pending:
            progress.step()
            vertex = pending.pop()
            if vertex not in successors or vertex in (self.source, self.target):
                continue
            onward, back = successors[vertex], predecessors[vertex]
            is_dead = not onward or not back
            if len(onward) == 1 and onward == back:
                is_dead = self._one_neighbour_in(vertex, next(iter(onward)))
            if is_dead:
                pending += onward | back
                for head in onward - {vertex}:
                    predecessors[head].discard(vertex)
                for tail in back - {vertex}:
                    successors[tail].discard(vertex)
                del successors[vertex]

    def _one_neighbour_in(self, vertex: Orbit, other: Orbit) -> bool:
        """Whether an instance of a vertex has only one neighbour in another."""
        adjacency = self.request.adjacency
        onward, back = (adjacency.around(vertex.node, way)[other.node] for way in (True, False))
        is_single = onward == back and adjacency.fan_out(vertex.node, other.node, True) < 2
        return is_single or self.size(other) < 2

    def _drop_mistimed_arcs(self) -> None:
        """Keep an arc if a walk from the source and one to the target add up to a wanted length."""
        longest = self.request.longest
        from_source = self._walks(self.source, self.successors, self.target)
        self._to_target = self._walks(self.target, self.predecessors(), self.source)
        kept: Arcs = {}
        for tail in progress.paced(from_source):
            if tail != self.target:
                needed = left_of(longest, from_source[tail]) >> 1  # After one more edge.
                if not self.request.exact:
                    needed = up_to(needed.bit_length() - 1)
                heads = self.successors[tail]
                kept[tail] = {head for head in heads if self._to_target.get(head, 0) & needed}
        self.successors = kept

    def _walks(self, start: Orbit, arcs: Arcs, end: Orbit) -> dict[Orbit, Lengths]:
        two_way = not self.request.adjacency.template.directed

        def onward(here: Orbit) -> Iterator[tuple[Orbit, int, int]]:
            for there in arcs.get(here, ()):
                if not self.request.exact:
                    yield there, 1, 1
                else:  # A walk can go back and forth, but not on an edge at an end.
                    yield there, 1, 2 if two_way and here != start and there != end else 0

        return walk_lengths(start, onward, self.request.longest)

    def _reserve_neighbours_of_the_ends(self) -> None:
        """If the paths need all of an end's neighbours, none can be passed on the way.

        Nor need one be if shorter paths will do, since it would give a shortcut.
        """
        if self.is_coarse:
            return
        request = self.request
        firsts = self.successors.get(self.source, set())
        lasts = {tail for tail, heads in self.successors.items() if self.target in heads}
        reserve_firsts, reserve_lasts = (
            not request.exact or sum(map(self.size, neighbours)) <= request.paths
            for neighbours in (firsts, lasts)
        )
        for tail in self.inner():
            if reserve_lasts and tail in lasts:
                self.successors[tail] = {self.target}
            elif reserve_firsts:
                self.successors[tail] -= firsts
