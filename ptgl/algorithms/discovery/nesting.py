"""Pure nesting from the outside in, for a graph of any size.

A vertex that is alone in its colour cannot be repeated, so it belongs to the current block. What
remains falls into components, and those that are copies become a block inside. In a data centre
the core is alone; without it the racks are copies; and within one rack its switch is alone.

Sometimes nothing is alone and nothing falls apart, as with spines and leaves. A small colour class
is then taken into the block to break the tie. That is a guess, so `search` then tries
`rerolling` too, which chooses exactly what to write out.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from ptgl.algorithms.colour_refinement import Colours, classes, single_out
from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.isomorphism import group_copies
from ptgl.algorithms.discovery.nest import Nest, RepeatedNest

_VERTICES_PER_CLASS_TAKEN = 200  # A large part takes several classes at once, to get on faster.


def find_nest(graph: FlatGraph, budget: WorkBudget) -> tuple[Nest, bool]:
    """A nesting, and whether it took a guess."""
    search = _NestingSearch(graph, budget)
    return search.nest(dict(graph.colours), ()), search.guessed


class _NestingSearch:
    def __init__(self, graph: FlatGraph, budget: WorkBudget) -> None:
        self.graph, self.fresh, self.budget = graph, graph.fresh_colours(), budget
        self.guessed = False

    def nest(self, colours: Colours, forced: Collection[int]) -> Nest:
        """The nesting of the vertices that have colours, with the `forced` ones outermost."""
        nest, pending = Nest([], []), [(colours, forced)]
        while pending:
            colours, forced = pending.pop()
            sizes = Counter(colours.values())
            if tied := [(vertex,) for vertex in forced if sizes[colours[vertex]] > 1]:
                self.guessed = True
                single_out(self.graph, colours, tied, self.fresh)
                sizes = Counter(colours.values())
            nest.own.extend(vertex for vertex, colour in colours.items() if sizes[colour] == 1)
            parts = self.graph.components(v for v, colour in colours.items() if sizes[colour] > 1)
            for first, copies in group_copies(self.graph, parts, colours, self.fresh, self.budget):
                part = {vertex: colours[vertex] for vertex in first}
                if not copies:
                    pending.append((part, self._tie_breakers(part)))
                elif len(first) == 1:
                    nest.repeats.append(RepeatedNest(Nest(first, []), copies))
                else:
                    # What touches the outside is the block's own, or an edge would skip a level.
                    inner = self.nest(part, self.graph.touching_outside(first))
                    nest.repeats.append(RepeatedNest(inner, copies))
        return nest

    def _tie_breakers(self, colours: Colours) -> Collection[int]:
        """The vertices to take into the block, so that the rest of a part may fall apart."""
        links = self.graph.links
        ranked = sorted(classes(colours).values(), key=lambda c: (len(c), -len(links[min(c)])))
        if len(ranked[0]) == 1:
            return ()
        return set[int]().union(*ranked[: 1 + len(colours) // _VERTICES_PER_CLASS_TAKEN])
