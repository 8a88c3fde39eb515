"""What a search for paths to one instance can rule out before it tries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import prod

from ptgl.algorithms import solvers
from ptgl.algorithms.patterns.lazy import LazyGraph
from ptgl.algorithms.solvers.network import Network
from ptgl.model.fold import Fold
from ptgl.model.selection import Instance

_LARGEST_FOLD = 200_000


class Guide:
    """The lengths of the walks to a target, as far as a quotient of the graph can tell.

    The quotient is the fold that pins the ends. Where links make that large, it is the template,
    helped by how far apart two instances are on the indices that every node has.
    """

    def __init__(
        self, graph: LazyGraph, target: Instance, source: Instance | None, longest: int
    ) -> None:
        self.template, self.target, self.source = graph.template, target, source
        pins = [end.box for end in (source, target) if end]
        self.fold = Fold(self.template, pins) if _fold_size(graph) <= _LARGEST_FOLD else None
        self.graph = graph
        self._gates: tuple[set[int], set[int]] | None = None
        self._known: dict[Instance, int] = {}
        self._shared = set(range(len(self.template.indices)))
        for block, members in enumerate(self.template.members):
            if members and not self.fold:
                self._shared.intersection_update(self.template.block_indices[block])
        self._chains, self._jumps = (
            graph.chains - self.template.indices_with("cyclic"),
            self.template.indices_with("other"),
        )
        self._arcs = set(self._quotient_arcs())
        self._to_target = self._walks(target, longest, forward=False)

    def lengths(self, instance: Instance) -> int:
        """Bit n is clear if no path of n edges leads from the instance to the target."""
        if instance not in self._known:
            least = 0 if self.fold else self._least_steps(instance)
            walks = self._to_target[self._class(instance)]
            self._known[instance] = walks >> least << least if least < walks.bit_length() else 0
        return self._known[instance]

    def admits(self, paths: int, lengths: int) -> bool:
        """Whether a flow allows this many disjoint paths whose lengths are among some bits."""
        if not self.fold or not self.source:
            return True
        longest = lengths.bit_length() - 1
        from_source = self._walks(self.source, longest, forward=True)
        wanted = {  # Bit n: the class, reached after n edges, can go on to the target in time.
            number: int(f"{walks:0{longest + 1}b}"[: -longest - 2 : -1], 2)
            for number, walks in self._to_target.items()
        }
        if lengths >> longest - 1 & 1:  # Shorter will do.
            wanted = {number: (1 << bits.bit_length()) - 1 for number, bits in wanted.items()}
        source, target = self._class(self.source), self._class(self.target)
        arcs = [
            (2 * tail + 1, 2 * head, paths)
            for tail, head in self._arcs
            if from_source[tail] << 1 & wanted.get(head, 0) and (tail, head) != (source, target)
        ]
        self._gates = (
            {head // 2 for tail, head, _ in arcs if tail // 2 == source},
            {tail // 2 for tail, head, _ in arcs if head // 2 == target},
        )
        inner = {head // 2 for _, head, _ in arcs} - {source, target}
        arcs += [
            (2 * number, 2 * number + 1, min(self.fold.group(number).size, paths))
            for number in inner
        ]
        tails, heads, capacities = ([arc[field] for arc in arcs] for field in range(3))
        network = Network(2 * self.fold.order, tails, heads, capacities, True)
        flows = solvers.max_flow(network, 2 * source + 1, 2 * target).flows
        return sum(f for f, head in zip(flows, heads, strict=True) if head == 2 * target) >= paths

    def gates(self) -> tuple[int, int]:
        """How many neighbours the source and the target have that a path could use, at most.

        It is sharper once `admits` has been asked.
        """
        assert self.source
        if self.fold and self._gates:
            starts, finishes = (sum(self.fold.group(c).size for c in cs) for cs in self._gates)
            return starts, finishes
        return self.graph.degree(self.source.node, True), self.graph.degree(self.target.node, False)

    def is_gate(self, instance: Instance) -> tuple[bool, bool]:
        """Whether an instance is among those that `gates` counts, for each end."""
        assert self.source
        if self._gates:
            number = self._class(instance)
            return number in self._gates[0], number in self._gates[1]
        return self.graph.adjacent(self.source, instance), self.graph.adjacent(
            instance, self.target
        )

    def spans_all_classes(self, length: int) -> bool:
        """Whether a walk of this length can pass through any class that a longer one can."""
        return self.fold is not None and 2 * self.fold.order <= length

    def _class(self, instance: Instance) -> int:
        return self.fold.class_of(instance) if self.fold else instance.node

    def _quotient_arcs(self) -> Iterator[tuple[int, int]]:
        pairs: Iterator[tuple[int, int]]
        if self.fold:
            pairs = zip(self.fold.tails, self.fold.heads, strict=True)
        else:
            pairs = ((edge.tail, edge.head) for edge in self.template.edges)
        for tail, head in pairs:
            yield tail, head
            if not self.template.directed:
                yield head, tail

    def _walks(self, start: Instance, longest: int, forward: bool) -> dict[int, int]:
        """For each class, the lengths of the walks from or to an end that pass through no end."""
        ends = {self._class(end) for end in (self.source, self.target) if end and self.fold}
        onward = defaultdict(set)
        for tail, head in self._arcs:
            onward[tail if forward else head].add(head if forward else tail)
        walks: dict[int, int] = defaultdict(int, {self._class(start): 1})
        layers: list[set[int]] = [set(walks)]
        for length in range(1, longest + 1):
            passable = layers[-1] - ends if length > 1 else layers[-1]
            layer = set[int]().union(*map(onward.__getitem__, passable))
            if length > 3 and layer == layers[-2]:  # From here on, two layers take turns.
                every_other = (4 ** ((longest - length) // 2 + 1) - 1) // 3 << length
                for shift, numbers in enumerate((layer, layers[-1])):
                    for number in numbers:
                        walks[number] |= every_other << shift & (2 << longest) - 1
                break
            for number in layer:
                walks[number] |= 1 << length
            layers = [layers[-1], layer]
        return walks

    def _least_steps(self, instance: Instance) -> int:
        """An edge changes one of the shared indices at most."""
        here, there = (
            dict(zip(self.template.node_indices(node), position, strict=True))
            for node, position in (instance, self.target)
        )
        steps = 0
        for index in self._shared:
            apart = abs(here[index] - there[index])
            if index not in self._chains:
                apart = min(apart, self.template.indices[index].size - apart)
            steps += min(apart, 1) if index in self._jumps else apart
        return steps


def _fold_size(graph: LazyGraph) -> int:
    """A bound on the edges that links give a fold with two pins."""
    template = graph.template
    cells = [
        i.size if n in graph.ordered else min(i.size, 3) for n, i in enumerate(template.indices)
    ]
    return sum(
        prod(cells[index] for index in template.edge_indices(edge))
        * (cells[edge.relation.over] if edge.relation and edge.relation.kind == "other" else 1)
        for edge in template.edges
        if template.links
    )
