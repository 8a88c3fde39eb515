"""Colour refinement: vertices keep a colour together while their neighbours' colours agree.

On the path a - b - c - d - e, degrees give the classes {a, e} and {b, c, d}. Only b and d have a
neighbour in the first, so c splits off, and then the colouring is stable. Vertices that a symmetry
exchanges always share a colour. The converse can fail, so colours only propose what repeats.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import count

from ptgl import progress

Colours = dict[int, int]
Signature = tuple[int, ...]
"""Weisfeiler-Leman hashes of a vertex's neighbourhoods of radius 1, 2, and so on."""


class Labelled:
    """A simple graph without loops. `links[u][v]` and `links[v][u]` differ if there are arrows."""

    def __init__(self, labels: list[int], links: list[dict[int, int]]) -> None:
        self.labels, self.links = labels, links

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def colours(self) -> Colours:
        """The stable colouring. Whoever refines it further works on a copy."""
        return first_colours(self, count())

    @cached_property
    def colour_count(self) -> int:
        """Symmetries merge only vertices of one colour, so they leave at least so many."""
        return len(set(self.colours.values()))

    def fresh_colours(self) -> Iterator[int]:
        return count(max(self.colours.values(), default=0) + 1)

    def components(self, vertices: Iterable[int]) -> Iterator[list[int]]:
        """The connected parts of the subgraph on some vertices.

        A large tree is split tens of thousands of times, mostly into single vertices. This loop
        spares each of them the set-up of a search in `traversal.components`.
        """
        order = list(vertices)
        left = set(order)
        for start in order:
            if start in left:
                left.remove(start)
                found = [start]
                for vertex in found:
                    for other in self.links[vertex]:
                        if other in left:
                            left.remove(other)
                            found.append(other)
                yield found

    def touching_outside(self, component: list[int]) -> list[int]:
        """The vertices of a component that have a neighbour outside it."""
        inside = set(component)
        return [vertex for vertex in component if not inside.issuperset(self.links[vertex])]


def first_colours(graph: Labelled, fresh: Iterator[int]) -> Colours:
    """The stable colouring that refines the labels. `fresh` supplies the colours' numbers."""
    numbers: dict[object, int] = defaultdict(fresh.__next__)
    colours = {
        vertex: numbers[label, *sorted(links.values())]
        for vertex, (label, links) in enumerate(zip(graph.labels, graph.links, strict=True))
    }
    members = classes(colours)
    largest = max(members, key=lambda colour: len(members[colour]), default=None)
    refine(graph, colours, members, [v for v in colours if colours[v] != largest], fresh)
    return colours


def single_out(
    graph: Labelled, colours: Colours, groups: Iterable[Collection[int]], fresh: Iterator[int]
) -> None:
    """Give each group a colour of its own, and refine among the vertices that have colours."""
    changed: list[int] = []
    for group in groups:
        colours |= dict.fromkeys(group, next(fresh))
        changed += group
    refine(graph, colours, classes(colours), changed, fresh)


def classes(colours: Colours) -> dict[int, set[int]]:
    """The vertices of each colour."""
    members = defaultdict(set)
    for vertex, colour in colours.items():
        members[colour].add(vertex)
    return members


def refine(
    graph: Labelled,
    colours: Colours,
    members: dict[int, set[int]],
    changed: list[int],
    fresh: Iterator[int],
) -> None:
    """Make `colours` and their `members` stable again, after some vertices have changed colour.

    The largest part of a class keeps its colour, so a vertex changes O(log n) times. What a vertex
    sees of the changes is summed up in a hash. A collision only merges colours.
    """
    links = graph.links
    while changed:
        progress.step()
        seen: dict[int, int] = defaultdict(int)
        for vertex in changed:
            colour = colours[vertex]
            for other, link in links[vertex].items():
                seen[other] += hash((colour, link)) ** 2
        split: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for vertex, signature in seen.items():
            if vertex in colours and len(members[colours[vertex]]) > 1:
                split[colours[vertex]][signature].append(vertex)
        changed = []
        for colour, by_signature in split.items():
            rest, parts = members[colour], list(by_signature.values())
            largest = max(parts, key=len)
            rest.difference_update(*parts)
            if len(rest) < len(largest):  # Then it is the untouched rest that changes colour.
                parts = [part for part in (*parts, list(rest)) if part and part is not largest]
                members[colour] = set(largest)
            for part in parts:
                new = next(fresh)
                members[new] = set(part)
                for vertex in part:
                    colours[vertex] = new
                changed += part


def signatures_of(graph: Labelled, radius: int) -> list[Signature]:
    """Each vertex's signature. Unlike its stable colour, that does not see what is far away."""
    rounds = [graph.labels]
    for _ in range(radius):
        before = rounds[-1]
        around = (
            sum([hash((before[v], link)) ** 2 for v, link in links.items()])
            for links in graph.links
        )
        rounds.append(list(map(hash, zip(before, around, strict=True))))
    return list(zip(*rounds[1:], strict=True))


def likeness(one: Signature, other: Signature) -> int:
    """Up to which radius two vertices look alike."""
    return sum(map(int.__eq__, one, other))
