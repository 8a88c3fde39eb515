"""Searches from many senders at once, with NumPy.

A *table* has a row for each vertex and a column for each sender of a batch. One step at some
vertices reads the rows of their neighbours, and so advances all searches. Steps are repeated, in
sweeps forwards and backwards over the vertices, until no row changes. For distances that is the
method of Bellman and Ford. On the path a -2- b -3- c, from a and from c:

              at first      forwards      backwards
    a          0  far        0  far         0  5
    b         far far        2   3          2  3
    c         far  0         5   0          5  0

A vertex that does not relay keeps its first row while the others settle, so nothing passes it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ptgl import progress
from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.algorithms.traversal import adjacency, distances

Array = NDArray[Any]
_TABLE_ENTRIES = 2**23  # A table of floats then takes 64 MB.
_STEP_ENTRIES = 2**15  # What one step reads then stays in the processor's cache.


class Sender(NamedTuple):
    """It sends `factor * amounts[i]` to `receivers[i]`, unless that is itself."""

    vertex: int
    factor: int
    receivers: Array
    amounts: Array
    """Python's own integers. The senders of one exchange share these two arrays."""


class Neighbourhoods(NamedTuple):
    """Some vertices that have equally many arcs on one side, and can so be worked on together."""

    vertices: Array
    arcs: Array
    ends: Array
    """With `arcs`, a row for each vertex: its arcs, and the vertices at their other ends."""
    relay: bool


class Distances(NamedTuple):
    reached: Array
    """The table of the distances from each sender."""
    onward: Array
    """The same table, but `far` wherever a path cannot go on."""
    far: int
    """It stands for no path."""


class Tables:
    """A graph and its demands as arrays."""

    def __init__(self, graph: ClassGraph, matrix: DemandMatrix) -> None:
        self.graph, self.matrix, self.order = graph, matrix, graph.order
        self.tails, self.heads, self.orbits = (
            np.array(column, np.intp) for column in (graph.tails, graph.heads, graph.orbits)
        )
        self.relays = np.array(graph.relays, bool)
        self.senders: list[Sender] = []
        rows = list(matrix.rows())
        arrays = {}  # By the identity of a row, which many senders may share.
        for vertex, factor, row in progress.paced(rows):
            if id(row) not in arrays:
                arrays[id(row)] = np.array([*row], np.intp), np.array([*row.values()], object)
            self.senders.append(Sender(vertex, factor, *arrays[id(row)]))

    @cached_property
    def entering(self) -> list[Neighbourhoods]:
        """All vertices with the arcs into them, in the order of a sweep."""
        return self._neighbourhoods(self.heads, self.tails)

    @cached_property
    def leaving(self) -> list[Neighbourhoods]:
        """Likewise with the arcs out of them."""
        return self._neighbourhoods(self.tails, self.heads)

    def batches(self) -> list[Sequence[Sender]]:
        """The senders, in groups of about one size whose tables are not too large."""
        count = ceil(len(self.senders) * self.order / _TABLE_ENTRIES)
        size = ceil(len(self.senders) / count)
        return [self.senders[start : start + size] for start in range(0, len(self.senders), size)]

    def start(self, batch: Sequence[Sender], at_sender: Any, elsewhere: Any, kind: Any) -> Array:
        """A new table with one value where a sender's column meets its own row, and another."""
        table = np.full((self.order, len(batch)), elsewhere, kind)
        table[own_entries(batch)] = at_sender
        return table

    def demands(
        self, batch: Sequence[Sender], convert: Callable[[int, Array], Array], kind: Any
    ) -> Array:
        """A table of what each receiver gets. `convert` takes a sender's factor and amounts."""
        columns, made = np.zeros((len(batch), self.order), kind), {}
        for column, (_, factor, receivers, amounts) in zip(columns, batch, strict=True):
            if (key := (factor, id(amounts))) not in made:
                made[key] = convert(factor, amounts).astype(kind)
            column[receivers] = made[key]
        table = np.ascontiguousarray(columns.T)
        table[own_entries(batch)] = 0
        return table

    def settle(
        self,
        table: Array,
        sweep: Sequence[Neighbourhoods],
        step: Callable[[Neighbourhoods], Array],
        differ: Callable[[Array, Array], Array] = np.not_equal,
    ) -> None:
        """Replace the relays' rows by what `step` makes of them, until no row would `differ`.

        A group is passed over if none of the rows that it reads has changed since its last turn.
        """
        groups = [group for group in sweep if group.relay and group.arcs.size]
        turns = list(range(len(groups)))
        # The clock counts turns. It tells when each row last changed, and each group last read.
        clock, changed_at, read_at = 0, np.zeros(self.order, np.int64), [0] * len(groups)
        while changed_at.max() >= min(read_at, default=1):
            for turn in progress.paced(turns):
                group, clock = groups[turn], clock + 1
                if changed_at[group.ends].max() >= read_at[turn]:
                    rows = step(group)
                    has_changed = differ(rows, table[group.vertices]).any(axis=1)
                    changed_at[group.vertices[has_changed]] = clock
                    table[group.vertices] = rows
                read_at[turn] = clock
            turns.reverse()

    def arrivals(self, table: Array, step: Callable[[Neighbourhoods], Array]) -> Array:
        """A settled table, with one more step into the vertices that do not relay."""
        reached = table if self.relays.all() else table.copy()
        for group in progress.paced(self.entering):
            if not group.relay:
                reached[group.vertices] = step(group)
        return reached

    def distances(self, batch: Sequence[Sender], lengths: Array) -> Distances:
        """From each sender, given a whole length for each orbit. The sums must fit 62 bits."""
        far = int(lengths.max(initial=0)) * self.order + 1
        kind = np.min_scalar_type(2 * far)  # Narrow numbers are quicker.
        of_arcs = lengths.astype(kind)[self.orbits, None]
        onward = self.start(batch, 0, far, kind)

        def nearest(group: Neighbourhoods) -> Array:
            through = onward.take(group.ends, axis=0)
            through += of_arcs[group.arcs]
            rows: Array = through.min(axis=1, initial=far)
            return np.minimum(rows, onward[group.vertices], out=rows)

        self.settle(onward, self.entering, nearest)
        return Distances(self.arrivals(onward, nearest), onward, far)

    def pair_amounts(self) -> Iterator[int]:
        """What each sender sends to each of its receivers."""
        for vertex, factor, receivers, amounts in self.senders:
            yield from factor * amounts[receivers != vertex]

    def shortest_paths(self, lengths: Array) -> Iterator[tuple[int, list[int]]]:
        """For each of the `pair_amounts`: its sender's position, and the arcs of a shortest path.

        The lengths are as for `distances`, and above 0. Every pair must have a path.
        """
        tails, position = self.graph.tails, 0
        for batch in self.batches():
            for sender, last_arcs in zip(batch, self._last_arcs(batch, lengths), strict=True):
                for vertex in sender.receivers[sender.receivers != sender.vertex].tolist():
                    progress.step()
                    path = []
                    while vertex != sender.vertex:
                        path.append(last_arcs[vertex])
                        vertex = tails[path[-1]]
                    yield position, path
                position += 1

    def _last_arcs(self, batch: Sequence[Sender], lengths: Array) -> list[Sequence[int]]:
        """For each sender and each vertex, the last arc of a shortest path between them."""
        onward = self.distances(batch, lengths).onward
        of_arcs = lengths.astype(onward.dtype)[self.orbits, None]
        table = np.zeros(onward.shape, np.int32)
        for group in progress.paced(self.entering):
            if group.arcs.size:
                through = onward.take(group.ends, axis=0) + of_arcs[group.arcs]
                best = through.argmin(axis=1)
                table[group.vertices] = np.take_along_axis(group.arcs, best, axis=1)
        # A view of a row gives Python's own integers, without a list of them all.
        return [row.data for row in np.ascontiguousarray(table.T)]

    def cheapest_cost(self, prices: Sequence[int]) -> Fraction:
        """What all demands pay on their cheapest paths, at a whole price for each orbit."""
        lengths, cost = np.array(prices, np.int64), 0
        narrowed: dict[int, Array] = {}  # Amounts in 64 bits, where their cost will fit those too.
        for batch in self.batches():
            reached, _, far = self.distances(batch, lengths)
            for sender, column in zip(batch, reached.T.copy(), strict=True):
                if (key := id(sender.amounts)) not in narrowed:
                    fits = sender.amounts.sum() * far < 2**63
                    narrowed[key] = sender.amounts.astype(np.int64 if fits else object)
                amounts = narrowed[key]
                to_receivers = column[sender.receivers].astype(amounts.dtype)
                cost += sender.factor * int(amounts @ to_receivers)
        return cost * self.matrix.unit

    @cached_property
    def depths(self) -> list[int]:
        """The depth of each vertex in a breadth-first search of its component."""
        around = adjacency(self.order, self.graph.tails, self.graph.heads, directed=False)
        depths: dict[int, int] = {}
        for start in range(self.order):
            if start not in depths:
                depths |= distances([start], around.__getitem__)
        return [depths[vertex] for vertex in range(self.order)]

    def _neighbourhoods(self, owners: Array, others: Array) -> list[Neighbourhoods]:
        """All vertices, each with the arcs that it owns, in groups that one step can work on.

        They come in the order of their depths, in which one sweep carries a search a long way.
        """
        by_owner = np.argsort(owners, kind="stable")
        degrees = np.bincount(owners, minlength=self.order)
        first_arcs = np.cumsum(degrees) - degrees
        keys = zip(self.depths, degrees.tolist(), self.graph.relays, strict=True)
        alike = defaultdict(list)
        for vertex, key in enumerate(keys):
            alike[key].append(vertex)
        found, width = [], len(self.batches()[0])
        for (_, degree, relay), members in progress.paced(sorted(alike.items())):
            size = max(1, _STEP_ENTRIES // (width * max(degree, 1)))
            for start in range(0, len(members), size):
                vertices = np.array(members[start : start + size])
                arcs = by_owner[first_arcs[vertices, None] + np.arange(degree)]
                found.append(Neighbourhoods(vertices, arcs, others[arcs], relay))
        return found


def own_entries(batch: Sequence[Sender]) -> tuple[Array, Array]:
    """Where each sender's column meets its own row."""
    return np.array([sender.vertex for sender in batch]), np.arange(len(batch))
