"""A flat graph as discovery sees it: numbered vertices, with a number for all that they carry.

Two things that must be equal in copies get the same number. So for `a -> b : 5` twice and
`b -> c : 5`, `links[a][b]` means "two arrows of weight 5, outwards" and `links[c][b]` means "one
arrow of weight 5, inwards". Comparing two neighbourhoods is then comparing two dictionaries.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from ptgl.algorithms.colour_refinement import Labelled
from ptgl.model.template import Attribute, Template


class FlatGraph(Labelled):
    """A vertex's label stands for its kept attributes and its loops."""

    def __init__(self, flat: Template, keep: Collection[str]) -> None:
        self.flat, self.keep = flat, keep
        self.inward: set[int] = set()
        """The links that hold an arrow towards the vertex that they are seen from."""
        numbers: dict[object, int] = {}
        links = self._links(numbers)
        labels = []
        for vertex, node in enumerate(flat.nodes):
            loops = links[vertex].pop(vertex, None)
            labels.append(numbers.setdefault((self.kept(node.attributes), loops), len(numbers)))
        super().__init__(labels, links)

    def kept(self, attributes: tuple[Attribute, ...]) -> tuple[Attribute, ...]:
        """The attributes that copies must agree in, as bare values."""
        if not self.keep:
            return ()
        chosen = (each for key in self.keep for each in attributes if each.key == key)
        return tuple(Attribute(each.key, each.value) for each in chosen)

    def _links(self, numbers: dict[object, int]) -> list[dict[int, int]]:
        """An edge's number is even at its tail, and one more at the head of an arrow."""
        flat = self.flat
        links: list[dict[int, int]] = [{} for _ in flat.nodes]
        parallel: dict[tuple[int, int], list[int]] = defaultdict(list)
        for tail, head, weight, attributes, *_ in flat.edges:
            code = 2 * numbers.setdefault((weight, self.kept(attributes)), len(numbers))
            for one, other, seen in ((tail, head, code), (head, tail, code + flat.directed)):
                if other in links[one]:
                    parallel[one, other].append(seen)
                else:
                    links[one][other] = seen
        self.inward.update(range(1, 2 * len(numbers), 2))
        for (one, other), codes in parallel.items():
            bundle = tuple(sorted([links[one][other], *codes]))
            links[one][other] = 2 * numbers.setdefault(bundle, len(numbers))
            if any(code % 2 for code in bundle):
                self.inward.add(links[one][other])
        return links
