"""The paper's enumeration: every nesting with few boundary vertices in each block.

Try each small set of vertices as the boundary. Without it the graph falls into components; those
that are copies become a block, whose inside is enumerated in the same way. For a star with four
leaves, the boundary {hub} gives a block of 4, and {hub, leaf} gives a block of 3 beside that leaf.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import combinations, product
from math import comb, prod
from operator import eq
from typing import TYPE_CHECKING

from ptgl import limits, progress
from ptgl.algorithms.colour_refinement import Colours, single_out
from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.isomorphism import EqualParts, group_copies
from ptgl.algorithms.discovery.nest import Nest, RepeatedNest

if TYPE_CHECKING:
    import networkx as nx

_MOST_VISITS = 30_000_000  # Boundary sets times vertices: a few minutes.
_LARGEST_COUNTED = 40  # The sets up to this size are too many already.


def all_nests(graph: FlatGraph, boundary: int, limit: int, budget: WorkBudget) -> list[Nest]:
    """No two give isomorphic templates. The smallest comes first, and the flat graph last."""
    order = len(graph)
    largest = min(boundary, order, _LARGEST_COUNTED)
    if order * sum(comb(order, size) for size in range(largest + 1)) > _MOST_VISITS:
        hint = "lower --boundary, or leave out --all to get one good template"
        raise limits.exceeded("sets of boundary vertices to try", _MOST_VISITS // order, hint)
    enumeration = _Enumeration(graph, boundary, limit, budget)
    found = enumeration.nests(graph.colours, (), top=True)
    return sorted(found, key=lambda nest: nest.size)


class _Enumeration:
    def __init__(self, graph: FlatGraph, boundary: int, limit: int, budget: WorkBudget) -> None:
        self.graph, self.boundary, self.limit, self.budget = graph, boundary, limit, budget
        self.fresh = graph.fresh_colours()

    def nests(self, colours: Colours, forced: Collection[int], top: bool = False) -> list[Nest]:
        """The different nests of the vertices that have colours, with the `forced` outermost."""
        import networkx as nx

        found: dict[str, list[tuple[Nest, nx.DiGraph[int]]]] = {}
        kept = 0
        for nest in self._candidates(colours, set(forced), top):
            progress.step("comparing templates")
            shape = self._shape(nest, colours)
            rivals = found.setdefault(_fingerprint(shape), [])
            if not any(nx.is_isomorphic(shape, other, eq, eq) for _, other in rivals):
                rivals.append((nest, shape))
                kept += 1
                self._require_few(kept)
        return [nest for rivals in found.values() for nest, _ in rivals]

    def _candidates(self, colours: Colours, forced: set[int], top: bool) -> Iterator[Nest]:
        """The flat nest, and those of each boundary that leaves other vertices repeated."""
        yield Nest(list(colours), [])
        sizes = range(min(self.boundary, len(colours)) + 1)
        boundaries = (chosen for size in sizes for chosen in combinations(colours, size))
        total, tried = sum(comb(len(colours), size) for size in sizes), set()
        for done, chosen in enumerate(boundaries):
            if top:
                progress.report("trying boundaries", done, total)
            parts = self.graph.components(vertex for vertex in colours if vertex not in chosen)
            free = [part for part in parts if forced.isdisjoint(part)]
            if len(free) < 2:
                continue
            finer = dict(colours)
            single_out(self.graph, finer, [(vertex,) for vertex in chosen], self.fresh)
            groups = group_copies(self.graph, free, finer, self.fresh, self.budget)
            groups = [group for group in groups if group.copies]
            copies = (copy for group in groups for copy in group.copies)
            repeated = frozenset(v for copy in copies for pair in copy.items() for v in pair)
            if repeated and repeated not in tried:
                tried.add(repeated)
                own = [vertex for vertex in colours if vertex not in repeated]
                yield from (Nest(own, repeats) for repeats in self._repeats(groups, finer))

    def _repeats(self, groups: list[EqualParts], colours: Colours) -> Iterator[list[RepeatedNest]]:
        """Each way to choose a nest for the inside of every group."""
        choices = []
        for first, copies in groups:
            insides = self.nests({v: colours[v] for v in first}, self.graph.touching_outside(first))
            choices.append([RepeatedNest(inside, copies) for inside in insides])
        self._require_few(prod(map(len, choices)))
        return map(list, product(*choices))

    def _require_few(self, templates: int) -> None:
        if templates > self.limit:
            raise limits.exceeded("templates", self.limit, "lower --boundary, or raise --limit")

    def _shape(self, nest: Nest, among: Collection[int]) -> nx.DiGraph[int]:
        """A template as one labelled graph, with a negative vertex for each block."""
        import networkx as nx

        shape: nx.DiGraph[int] = nx.DiGraph()
        blocks = [(nest, 1, 0)]
        for number, (inner, copies, parent) in enumerate(blocks, 1):
            shape.add_node(-number, label=f"x{copies}")
            shape.add_edge(-(parent or number), -number, label="holds")
            for vertex in inner.own:
                links = self.graph.links[vertex].items()
                outside = sorted((other, link) for other, link in links if other not in among)
                shape.add_node(vertex, label=f"{self.graph.labels[vertex]} {outside}")
                shape.add_edge(-number, vertex, label="holds")
            blocks += [(first, len(others) + 1, number) for first, others in inner.repeats]
        for vertex in [vertex for vertex in shape if vertex >= 0]:
            links = self.graph.links[vertex].items()
            shape.add_edges_from(
                (vertex, v, {"label": str(link)}) for v, link in links if v in shape
            )
        return shape


def _fingerprint(shape: nx.DiGraph[int]) -> str:
    """A text that isomorphic shapes share, so that few need to be compared."""
    labels = {vertex: shape.nodes[vertex]["label"] for vertex in shape}
    around = []
    for vertex in shape:
        links = sorted((link["label"], labels[other]) for other, link in shape[vertex].items())
        around.append((labels[vertex], links))
    return str(sorted(around))
