"""RootedTree patterns and disjoint paths, put as searches for a tree in a host graph.

Three paths of 4 edges from s to t are, without t, a tree: s with three legs of 3 edges, each ending
at a node with an edge to t.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import cache

from ptgl import limits
from ptgl.algorithms import traversal
from ptgl.algorithms.cycles import template_cycle
from ptgl.algorithms.patterns.colour_coding.host import unroll, without_copies
from ptgl.algorithms.patterns.colour_coding.levellings import Levelling, RootedTree
from ptgl.algorithms.patterns.colour_coding.search import Odds, TreeSearch
from ptgl.algorithms.patterns.colour_coding.tables import Occurrence
from ptgl.algorithms.patterns.paths.request import Demand, Paths
from ptgl.algorithms.patterns.subgraphs.pattern import ROOT_VERTEX, Label, PatternGraph, label_of
from ptgl.algorithms.patterns.subgraphs.placing import Embedding
from ptgl.diagnostics import Error
from ptgl.model.names import spell
from ptgl.model.selection import Instance, Selection, everything
from ptgl.model.template import Template
from ptgl.model.transforms import require_nesting

_USE_THE_DEFAULT = "leave out `method`: the default takes any pattern and any graph"
_TALLEST = 100
"""The most edges from a root to a leaf. The search recurses that deep."""


def require_template_acyclic(template: Template) -> None:
    if template.origin:
        require_nesting(template.origin.written, "colour coding")
        message = "colour coding needs pure nesting, but this graph has subscripts or removals"
        raise Error.of("bad-query", message, hint=_USE_THE_DEFAULT)
    require_nesting(template, "colour coding")
    if not template.directed:
        raise Error.of("bad-query", "colour coding needs a directed graph", hint=_USE_THE_DEFAULT)
    if cycle := template_cycle(template):
        walk = " -> ".join(spell(template.nodes[node].name) for node in cycle)
        message = f"colour coding needs a template-acyclic graph; `{walk}` is a template cycle"
        raise Error.of("bad-query", message, hint=_USE_THE_DEFAULT)


class ColourMatcher:
    """Has the methods of the exact `Matcher`, for trees that point away from or to their root."""

    def __init__(self, template: Template, pattern: PatternGraph, odds: Odds) -> None:
        self.template, self.odds = template, odds
        inward = not pattern.successors[ROOT_VERTEX]
        self.pattern = pattern.reversed() if inward else pattern
        self.arcs = [(e.head, e.tail) if inward else (e.tail, e.head) for e in template.edges]
        self.depths = _depths(self.pattern)
        self.children: dict[int, list[int]] = {}

    def find(self, roots: Selection | None = None) -> Embedding | None:
        nodes = range(len(self.template.nodes))
        boxes = {box.node: box for box in roots or (everything(self.template, n) for n in nodes)}
        search, tree = self._prepare(list(boxes), chances=1)
        for vertex, levelling in search.roots(tree, range(len(boxes)), one=True).items():
            root = boxes[search.host.copies[vertex][0]].first
            return self._embed(search, search.occurrence(levelling, vertex), root)
        return None

    def roots(self) -> list[int]:
        nodes = range(len(self.template.nodes))
        search, tree = self._prepare(list(nodes), chances=len(nodes))
        return sorted(search.roots(tree, nodes))

    def _prepare(self, roots: list[int], chances: int) -> tuple[TreeSearch, RootedTree]:
        pattern = self.pattern
        leaves = sum(not children for children in pattern.successors)
        host = unroll(self.template, self.arcs, roots, leaves, max(self.depths.values()))
        labels = [label_of(node) for node in self.template.nodes]

        @cache
        def tree(label: Label, children: tuple[RootedTree, ...]) -> RootedTree:
            allowed = (v for v, (node, _) in enumerate(host.copies) if label <= labels[node])
            return RootedTree(frozenset(allowed), children)

        trees: dict[int, RootedTree] = {}
        numbers: dict[RootedTree, int] = {}  # Sorting by these puts alike subtrees side by side.
        for vertex in reversed(self.depths):
            children = sorted(pattern.successors[vertex], key=lambda child: numbers[trees[child]])
            self.children[vertex] = children
            trees[vertex] = tree(pattern.labels[vertex], tuple(trees[child] for child in children))
            numbers.setdefault(trees[vertex], len(numbers))
        search = TreeSearch(host, self.odds, chances * len(trees))
        return search, trees[ROOT_VERTEX]

    def _embed(self, search: TreeSearch, occurrence: Occurrence, root: Instance) -> Embedding:
        """Follow the occurrence from a given instance; a fresh descent takes the next value."""
        images, placed = {ROOT_VERTEX: root}, {ROOT_VERTEX: occurrence}
        handed_out: Counter[tuple[int, ...]] = Counter()
        for parent in self.depths:
            for child, branch in zip(self.children[parent], placed[parent].branches, strict=True):
                node, copy = search.host.copies[branch.vertex]
                position = images[parent].position[: len(copy)]
                if len(copy) > len(position):
                    block = self.template.nodes[node].block, *position
                    position += (handed_out[block] if copy[-1] is None else copy[-1],)
                    handed_out[block] += 1
                images[child], placed[child] = Instance(node, position), branch
        return [images[vertex] for vertex in range(len(images))]


class ColourPathFinder:
    """Has the methods of the exact `PathFinder`. The paths, less their target, are a tree."""

    def __init__(self, template: Template, demand: Demand, odds: Odds) -> None:
        self.template, self.odds = template, odds
        self.demand = demand._replace(length=min(demand.length, len(template.nodes)))
        _require_low(self.demand.length)

    def find(self, source: Instance, target: Instance) -> Paths | None:
        # Plain edges tie together the values of one block, not those of two over the same index.
        values: dict[int, int] = {}
        for node, position in (source, target):
            for block, value in zip(self._blocks_around(node), position, strict=True):
                if values.setdefault(block, value) != value:
                    return None  # No path leads from one instance of a block to another.
        search, found = self._search([source.node], target.node)
        if not found:
            return None
        paths = []
        for leg in search.occurrence(found[source.node], source.node).branches:
            nodes = [leg.vertex]
            while leg.branches:
                (leg,) = leg.branches
                nodes.append(leg.vertex)
            inner = (Instance(n, tuple(values[b] for b in self._blocks_around(n))) for n in nodes)
            paths.append([source, *inner, target])
        return [[source, target]] * (self.demand.paths - len(paths)) + paths

    def sources(self, target: Instance) -> list[int]:
        others = [node for node in range(len(self.template.nodes)) if node != target.node]
        return sorted(self._search(others, target.node)[1])

    def _blocks_around(self, node: int) -> list[int]:
        return self.template.ancestry(self.template.nodes[node].block)

    def _search(self, sources: list[int], target: int) -> tuple[TreeSearch, dict[int, Levelling]]:
        paths, length, exact = self.demand
        search = TreeSearch(without_copies(self.template, target), self.odds, len(sources))
        edges_in = Counter(edge.tail for edge in self.template.edges if edge.head == target)
        everywhere, last = frozenset(range(len(self.template.nodes))), frozenset(edges_in)
        leg = RootedTree(last if length > 1 else frozenset())
        for _ in range(length - 2):
            leg = RootedTree(everywhere, (leg,), frozenset() if exact else last)
        by_legs = defaultdict(list)
        for source in sources:
            direct = 0 if exact and length > 1 else edges_in[source]
            by_legs[max(paths - direct, 0)].append(source)
        found: dict[int, Levelling] = {}
        for legs, starts in by_legs.items():
            if legs <= len(last):
                found |= search.roots(RootedTree(frozenset(starts), (leg,) * legs), starts)
        return search, found


def _depths(pattern: PatternGraph) -> dict[int, int]:
    """The depth of each vertex of a rooted tree, parents first; other patterns are refused."""
    depths = traversal.distances([ROOT_VERTEX], lambda parent: sorted(pattern.successors[parent]))
    size, edges = len(pattern.names), sum(map(len, pattern.successors))
    if len(depths) < size or edges != size - 1 or pattern.loops or not pattern.directed:
        message = (
            "colour coding needs a pattern that is a tree whose edges all point away from its "
            f"root `{pattern.names[ROOT_VERTEX]}`, or all towards it"
        )
        raise Error.of("bad-query", message, hint=_USE_THE_DEFAULT)
    _require_low(max(depths.values()))
    return depths


def _require_low(height: int) -> None:
    if height > _TALLEST:
        raise limits.exceeded("edges on a path for colour coding", _TALLEST, _USE_THE_DEFAULT)
