"""The exact bisection of a small graph, by branch and bound.

The search gives one vertex after another a side, and drops a branch once it cannot weigh less than
the best cut so far. A count of what must still be cut does that for about 25 vertices. With the
`fast` extra the semidefinite relaxation is tried next, which reaches 60.

Where automorphisms that keep the sides so far can take a vertex to others, either one of these is
inside, and it may be any, or all are outside. This is orbital branching. It makes a symmetric
graph, whose many equal cuts would each keep a branch alive, the easier kind.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ptgl import progress
from ptgl.algorithms.bisection.automorphisms import Automorphisms
from ptgl.algorithms.bisection.switch_graph import Bipartition, SwitchGraph

if TYPE_CHECKING:
    from ptgl.algorithms.bisection.semidefinite import Relaxation

_Sides = dict[int, bool]
"""For the vertices that have a side, whether it is the inside."""

_FEW_FREE = 6
"""So many free vertices are tried out sooner than their relaxation is solved."""
_RELAXATION_WORK, _REFINEMENT_WORK = 100, 5
"""A relaxation, and a colour refinement, take about as long as so many plain branches."""


class _PartialCut(NamedTuple):
    sides: _Sides
    relaxation: Relaxation | None
    may_be_symmetric: bool = True


class BranchAndBound:
    def __init__(
        self, graph: SwitchGraph, upper: int, relaxations: Sequence[Relaxation] | None = None
    ) -> None:
        """Each relaxation holds some of the bisections below `upper`, and is searched apart."""
        self._graph, self._upper = graph, upper
        self._automorphisms = Automorphisms(graph)
        # The two sides of an undirected cut can change places, so its first vertex needs only one.
        start = {} if graph.directed else {0: True}
        parts = [None] if relaxations is None else relaxations
        self._open = [_PartialCut(start, relaxation) for relaxation in parts]

    @property
    def is_complete(self) -> bool:
        """Whether nothing is lighter than the last partition found, or else the upper bound."""
        return not self._open

    def run(self, work: float) -> Iterator[Bipartition]:
        """Ever lighter partitions, for so many branches."""
        graph = self._graph
        while self._open and work > _REFINEMENT_WORK * self._automorphisms.refinements:
            progress.step("proving that no cut is lighter")
            sides, relaxation, may_be_symmetric = self._open.pop()
            work -= 1
            least, vertex = self._count(sides)
            if least >= self._upper:
                continue
            if vertex is None:
                found = graph.balanced([sides[v] for v in range(graph.order)])
                if found and found.weight < self._upper:
                    self._upper = found.weight
                    yield found
                continue
            if relaxation and graph.order - len(sides) > _FEW_FREE:
                progress.check()
                work -= _RELAXATION_WORK
                if (branch := relaxation.branch(sides, self._upper)) is None:
                    continue
                vertex, relaxation = branch
            # Once the sides leave no symmetry, further ones seldom bring any back.
            orbit = self._automorphisms.orbit(vertex, sides) if may_be_symmetric else None
            for choice in (dict.fromkeys(orbit or [vertex], False), {vertex: True}):
                self._open.append(_PartialCut(sides | choice, relaxation, bool(orbit)))

    def _count(self, sides: _Sides) -> tuple[int, int | None]:
        """The least that these sides cut, and the free vertex with the most weight to them.

        Each free vertex will cut at least the lesser of its weights to the two sides.
        """
        graph, arcs = self._graph, self._graph.arcs
        if_outside, if_inside = [0] * graph.order, [0] * graph.order
        masses = [0, 0]
        for vertex, is_inside in sides.items():
            masses[is_inside] += graph.masses[vertex]
            for other, weight in arcs[vertex].items():
                if is_inside:
                    if_outside[other] += weight
                else:
                    if_inside[other] += arcs[other][vertex]
        free = [vertex for vertex in range(graph.order) if vertex not in sides]
        least = sum(if_inside[vertex] for vertex, is_inside in sides.items() if is_inside)
        least += sum(min(if_outside[vertex], if_inside[vertex]) for vertex in free)
        least += graph.moving_cost(max(0, max(masses) - graph.larger_half))
        return least, max(free, key=lambda v: if_outside[v] + if_inside[v], default=None)
