"""A flat graph as discovery sees it, and the nesting that discovery finds in it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from ptgl.model.template import Attribute, Template


class Plain:
    """`links[u][v]` numbers all that joins two vertices: weights, directions and parallels."""

    def __init__(self, flat: Template, keep: Collection[str]) -> None:
        self.flat, self.keep = flat, keep
        kinds: dict[object, int] = {}
        single = [
            kinds.setdefault((e.weight, self.kept(e.attributes)), len(kinds)) for e in flat.edges
        ]
        self.links: list[dict[int, int]] = [{} for _ in flat.nodes]
        several: dict[tuple[int, int], list[int]] = defaultdict(list)
        for (tail, head, *_), kind in zip(flat.edges, single, strict=True):
            for one, other, code in (
                (tail, head, 2 * kind),
                (head, tail, 2 * kind + flat.directed),
            ):
                if other in self.links[one]:
                    several[one, other].append(code)
                else:
                    self.links[one][other] = code
        for (one, other), codes in several.items():
            bundle = tuple(sorted([self.links[one][other], *codes]))
            self.links[one][other] = 2 * kinds.setdefault(bundle, len(kinds))
        self.labels = [
            kinds.setdefault((self.kept(node.attributes), self.links[v].pop(v, None)), len(kinds))
            for v, node in enumerate(flat.nodes)
        ]
        """What a vertex has by itself: its kept attributes and its loops."""

    def kept(self, attributes: tuple[Attribute, ...]) -> tuple[Attribute, ...]:
        if not self.keep:
            return ()
        return tuple(Attribute(k, v) for k in self.keep for key, v, _ in attributes if key == k)

    def components(self, vertices: Iterable[int]) -> Iterator[list[int]]:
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
        """These must be the block's own nodes, or their edges would skip a level."""
        inside = set(component)
        return [vertex for vertex in component if not inside.issuperset(self.links[vertex])]


class Nest(NamedTuple):
    """One instance of a block: its own vertices, and the repeated parts inside it."""

    own: list[int]
    repeats: list[Repeat]

    @property
    def size(self) -> int:
        """The number of nodes in its template."""
        return len(self.own) + sum(repeat.first.size for repeat in self.repeats)

    def absorb(self, other: Nest) -> None:
        self.own.extend(other.own)
        self.repeats.extend(other.repeats)

    def moved(self, image: dict[int, int]) -> Nest:
        repeats = [
            Repeat(
                first.moved(image),
                [{image[a]: image[b] for a, b in copy.items()} for copy in copies],
            )
            for first, copies in self.repeats
        ]
        return Nest([image[vertex] for vertex in self.own], repeats)


class Repeat(NamedTuple):
    first: Nest
    copies: list[dict[int, int]]
    """For each further instance, where the vertices of the first lie in it."""
