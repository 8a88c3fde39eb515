"""The vertices that can change places, when some others have their sides already.

An automorphism is looked for as a map between two copies of the graph. To send v to w, give v in
the first copy and w in the second a colour of their own, and refine the colours. If the copies then
differ in their colours, there is no such map. Otherwise guess it, by pairing the vertices of each
colour in order. If the guess fails, pin one more vertex to each of its possible images in turn.

Every map is checked, so a search that gives up can only make an orbit too small.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count, islice

from ptgl.algorithms.bisection.switch_graph import SwitchGraph
from ptgl.algorithms.colour_refinement import Colours, Labelled, classes, first_colours, single_out
from ptgl.algorithms.traversal import search_tree

_MOST_PINNINGS = 50
"""The search for one automorphism gives up after so many."""


class Automorphisms:
    """Vertex v of the graph is v in the first copy, and v + `order` in the second."""

    def __init__(self, graph: SwitchGraph) -> None:
        self._order = order = graph.order
        hanging: list[list[tuple[int, int, int]]] = [[] for _ in range(order)]
        for group in graph.pendants:
            hanging[group.anchor].append((group.size, group.down, group.up))
        self._kinds = list(zip(graph.is_member, map(frozenset, hanging), strict=True))
        self._numbers: dict[object, int] = {}
        first = [
            {head: self._number((weight, graph.arcs[head][tail])) for head, weight in arcs.items()}
            for tail, arcs in enumerate(graph.arcs)
        ]
        second = [{head + order: link for head, link in links.items()} for links in first]
        self._links = first + second
        self._fresh = count()
        self.refinements = 0
        """The work so far."""

    def orbit(self, vertex: int, sides: Mapping[int, bool]) -> list[int] | None:
        """Where the automorphisms that keep the sides take a vertex.

        It is None if they are seen to move no vertex at all.
        """
        labels = [self._number((kind, sides.get(v))) for v, kind in enumerate(self._kinds)]
        copies = Labelled(2 * labels, self._links)
        colours = first_colours(copies, self._fresh)
        self.refinements += 1
        if len(set(colours.values())) == self._order:
            return None
        found: list[dict[int, int]] = []

        def images(vertex: int) -> list[int]:
            return [image[vertex] for image in found]

        orbit = [vertex]
        # From the last, so that among twins a single guess moves them all round.
        for target in reversed(range(self._order)):
            if colours[target] == colours[vertex] and target not in orbit:
                guesses = self._guesses(copies, colours, vertex, target + self._order)
                for image in islice(guesses, _MOST_PINNINGS):
                    if image and _is_automorphism(copies, image):
                        found.append(image)
                        orbit = list(search_tree([vertex], images))
                        break
        return orbit

    def _guesses(
        self, copies: Labelled, colours: Colours, vertex: int, target: int
    ) -> Iterator[dict[int, int] | None]:
        """A map for each pinning that is tried, or None where the copies' colours differ."""
        colours = dict(colours)
        single_out(copies, colours, [(vertex, target)], self._fresh)
        self.refinements += 1
        image: dict[int, int] = {}
        undecided: list[list[int]] = []
        for members in map(sorted, classes(colours).values()):
            ours = [v for v in members if v < self._order]
            theirs = [v - self._order for v in members if v >= self._order]
            if len(ours) != len(theirs):
                yield None
                return
            image.update(zip(ours, theirs, strict=True))
            if len(ours) > 1:
                undecided.append(members)
        yield image
        members = max(undecided, key=len, default=[])
        for target in members[len(members) // 2 :]:
            yield from self._guesses(copies, colours, members[0], target)

    def _number(self, value: object) -> int:
        return self._numbers.setdefault(value, len(self._numbers))


def _is_automorphism(graph: Labelled, image: Mapping[int, int]) -> bool:
    labels, links = graph.labels, graph.links
    return all(
        labels[vertex] == labels[target]
        and links[target] == {image[head]: link for head, link in links[vertex].items()}
        for vertex, target in image.items()
    )
