"""Port numbers by arithmetic, with nothing stored for each cable.

The cables that one template edge gives an instance are a *bundle*. A node's bundles take
consecutive ranges of ports, those to hosts first, and a cable's place in its range follows from
the position of its far end. For a leaf with 48 hosts under 4 spines:

    bundle          width   ports
    leaf -- host    48      1 + the host's own index
    leaf -- spine    4      49 + the spine's index

Two things shift a number. At the end of a chain a bundle is empty, and the later ones move down.
And the numbers that the graph itself gives to a node's ports are skipped.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain, product
from math import prod

from ptgl import progress
from ptgl.backends import escapes, losses
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.linear import Position
from ptgl.model.names import quote
from ptgl.model.template import PORT_KEYS, Edge, Relation, attribute

_NUMBER = re.compile(r"0*([1-9][0-9]{0,17})")


def interface_prefix(is_host: bool) -> str:
    """What stands before a port's number in the name that Linux gives it."""
    return "eth" if is_host else "swp"


class Reach:
    """Which instances of an edge's far end one instance of its near end is joined to.

    `here` is always the position of the near instance, and `there` that of a far one.
    """

    def __init__(
        self,
        near_axes: tuple[int | None, ...],
        far_shape: Position,
        relation: Relation | None,
        related_axes: tuple[int, int],
        from_tail: bool,
    ) -> None:
        self.near_axes = near_axes
        """For each axis of the far end, the near end's axis of the same index, if it has one."""
        self.relation, self._from_tail, self._shape = relation, from_tail, far_shape
        self._choices = [
            size if axis is None else 1
            for axis, size in zip(self.near_axes, self._shape, strict=True)
        ]
        self.near_axis, self.far_axis = related_axes
        """Where the relation's index is at each end, if there is a relation."""
        if self.relation:
            self._choices[self.far_axis] = self.relation.degree(self._shape[self.far_axis])
        self.width = prod(self._choices)
        """How many far instances there are. At a chain's dead end there are none."""
        self.dead_end: int | None = None
        """For a chain, the near end's value from which the step leads nowhere."""
        if relation and relation.runs_out:
            self.dead_end = self._shape[self.far_axis] - 1 if from_tail else 0

    def ranges(self, here: Position) -> list[list[range]]:
        """The far end's values of each of its indices."""
        found = [
            [range(size) if axis is None else range(here[axis], here[axis] + 1)]
            for axis, size in zip(self.near_axes, self._shape, strict=True)
        ]
        if self.relation:
            reach = self.relation.image if self._from_tail else self.relation.preimage
            reached = reach(here[self.near_axis], self._shape[self.far_axis])
            found[self.far_axis] = [range(*interval) for interval in reached]
        return found

    def positions(self, here: Position) -> Iterable[Position]:
        return product(*map(chain.from_iterable, self.ranges(here))) if self._shape else [()]

    def place(self, here: Position, there: Position) -> int:
        """How many of `positions(here)` come before `there`."""
        place = 0
        for axis, choices, value in zip(self.near_axes, self._choices, there, strict=True):
            if choices > 1:  # An index of both ends leaves a choice only under `other`.
                place = place * choices + value - (axis is not None and value > here[axis])
        return place


@dataclass(slots=True)
class Bundle:
    """The cables of one template edge at one of its ends, `node`."""

    edge: Edge
    node: int
    far_node: int
    is_tail: bool
    reach: Reach
    given: str | None = None
    """The port as the graph gives it."""
    given_number: int | None = None
    """The number in that, if it is like `3` or `swp3`."""
    before: int = 0
    """How many numbered ports of the node belong to earlier bundles."""
    chains_before: tuple[Reach, ...] = ()
    """Those of the earlier bundles that are empty at the end of a chain."""


class Cabling:
    """The two bundles of each edge that has instances."""

    def __init__(self, fabric: CabledGraph) -> None:
        self.fabric, self.template = fabric, fabric.template
        self._reach = cache(Reach)  # The pieces of a split template have few shapes.
        self.pairs = [
            (self._bundle(edge, is_tail=True), self._bundle(edge, is_tail=False))
            for edge, count in zip(self.template.edges, self.template.edge_counts, strict=True)
            if count
        ]

    def _bundle(self, edge: Edge, is_tail: bool) -> Bundle:
        progress.step("cabling")
        node, far_node = (edge.tail, edge.head) if is_tail else (edge.head, edge.tail)
        near, far = self.template.node_indices(node), self.template.node_indices(far_node)
        near_axes = tuple([near.index(index) if index in near else None for index in far])
        relation = edge.relation
        related = (near.index(relation.over), far.index(relation.over)) if relation else (0, 0)
        reach = self._reach(near_axes, self.template.shape(far_node), relation, related, is_tail)
        return Bundle(edge, node, far_node, is_tail, reach)

    @cached_property
    def at_node(self) -> Sequence[list[tuple[Bundle, Bundle]]]:
        """Each node's bundles, each with the one at its far end. A clique is there once."""
        found: list[list[tuple[Bundle, Bundle]]] = [[] for _ in self.template.nodes]
        for tail, head in self.pairs:
            found[tail.node].append((tail, head))
            if not self.template.is_clique(tail.edge):
                found[head.node].append((head, tail))
        return found

    def is_linear(self, bundle: Bundle) -> bool:
        """Whether the numbers that a format writes for the bundle are linear in the positions."""
        return True


class Ports(Cabling):
    """A number for every port. One that the graph calls `e1/3` is numbered after all others."""

    def __init__(self, fabric: CabledGraph) -> None:
        super().__init__(fabric)
        self.reused: list[Bundle] = []
        """The bundles whose given port has more than one cable."""
        self._skips = self._read_given_ports()
        self._numbered = [0] * len(self.template.nodes)
        chains: dict[int, tuple[Reach, ...]] = {}
        for bundle in self._in_order_of_numbering():
            bundle.before = self._numbered[bundle.node]
            bundle.chains_before = chains.get(bundle.node, ())
            self._numbered[bundle.node] += bundle.reach.width
            if bundle.reach.dead_end is not None:
                chains[bundle.node] = (*bundle.chains_before, bundle.reach)
        for tail, head in self.pairs:
            if self._shares_range(tail, head):
                head.before, head.chains_before = tail.before, tail.chains_before

    def number(self, bundle: Bundle, here: Position, there: Position) -> int:
        """The port at `here` of the bundle's cable to `there`."""
        if bundle.given_number:
            return bundle.given_number
        count = 1 + bundle.before
        if bundle.reach.width > 1:
            count += bundle.reach.place(here, there)
        for earlier in bundle.chains_before:
            if here[earlier.near_axis] == earlier.dead_end:
                count -= earlier.width
        return count + self._skipped(bundle.node, count) if self._skips else count

    def require_one_cable_each(self) -> None:
        for bundle in self.reused:
            port = f"port {quote(bundle.given or '')} of `{self.fabric.name(bundle.node)}`"
            rule, fault = "a port takes one cable", f"puts another into {port}"
            hint = "leave the port out, and it gets a number of its own"
            raise losses.bad_edge(self.template, bundle.edge, rule, fault, hint)

    def highest(self, node: int) -> int:
        """No instance of the node has a port with a higher number."""
        skips = self._skips.get(node)
        numbered = self._numbered[node] + self._skipped(node, self._numbered[node])
        return max(numbered, skips[-1] + len(skips) - 1) if skips else numbered

    def first(self, bundle: Bundle) -> int:
        """The bundle's first port at an instance that is not at the end of a chain."""
        count = 1 + bundle.before
        return bundle.given_number or count + self._skipped(bundle.node, count)

    def is_linear(self, bundle: Bundle) -> bool:
        """Whether no given port interrupts the numbers that the bundle may take."""
        if bundle.given_number or bundle.node not in self._skips:
            return True
        least = 1 + bundle.before - sum(earlier.width for earlier in bundle.chains_before)
        most = bundle.before + bundle.reach.width
        return self._skipped(bundle.node, least) == self._skipped(bundle.node, most)

    def _skipped(self, node: int, count: int) -> int:
        """How many given numbers lie below the `count`-th free one."""
        return bisect_right(self._skips.get(node, ()), count)

    def _read_given_ports(self) -> dict[int, list[int]]:
        """Note each bundle's given port, and return where each node's numbering skips.

        If the ports 2 and 5 are given, the free ones are 1, 3, 4, 6, ..., and the list is [2, 4]:
        a given number comes before the second free one, and another before the fourth.
        """
        taken: dict[int, set[int | str]] = defaultdict(set)
        for bundle in chain.from_iterable(p for p in self.pairs if p[0].edge.attributes):
            value = attribute(bundle.edge, PORT_KEYS[0 if bundle.is_tail else 1])
            if value is None or value == "":
                continue
            bundle.given = escapes.text(value)
            prefix = interface_prefix(self.fabric.is_host[bundle.node])
            if digits := _NUMBER.fullmatch(bundle.given.removeprefix(prefix)):
                bundle.given_number = int(digits[1])
            port = bundle.given_number or bundle.given
            if bundle.reach.width > 1 or port in taken[bundle.node]:
                self.reused.append(bundle)
            taken[bundle.node].add(port)
        skips = {}
        for node, ports in taken.items():
            if numbers := sorted(port for port in ports if isinstance(port, int)):
                skips[node] = [number - below for below, number in enumerate(numbers)]
        return skips

    def _in_order_of_numbering(self) -> Iterator[Bundle]:
        to_hosts, others, named = list[Bundle](), list[Bundle](), list[Bundle]()
        for tail, head in self.pairs:
            for bundle in (tail,) if self._shares_range(tail, head) else (tail, head):
                if bundle.given is None:
                    (to_hosts if self.fabric.is_host[bundle.far_node] else others).append(bundle)
                elif not bundle.given_number:
                    named.append(bundle)
        return chain(to_hosts, others, named)

    def _shares_range(self, tail: Bundle, head: Bundle) -> bool:
        """In a clique an instance is the tail of some of its cables, and the head of the rest."""
        return self.template.is_clique(tail.edge) and tail.given is None and head.given is None
