"""The cuts that some prices suggest.

Where a cut limits the rate, prices gather on it only slowly. But measured in prices, its two sides
are far apart long before that. So sort the vertices by their distance from a sender, and try each
prefix of that order as one side, as Leighton and Rao do for the sparsest cut.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ptgl import progress
from ptgl.algorithms.traffic.tables import Array, Sender, Tables, own_entries


class CutFinder:
    """It works in floats, and only suggests: a cut proves nothing until it is given prices."""

    def __init__(self, tables: Tables, demands: Sequence[Array], capacities: Array) -> None:
        """Takes the table of demands of each batch, and the capacity of each orbit."""
        self._tables, self._demands = tables, demands
        self._senders = [own_entries(batch)[0] for batch in tables.batches()]
        arcs_in_orbit = np.bincount(tables.orbits, minlength=len(capacities))
        self._capacities = capacities[tables.orbits] / arcs_in_orbit[tables.orbits]

    def fullest(self, centres: Sequence[Sender], prices: Array) -> tuple[float, Array]:
        """The greatest ratio of demand to capacity across a cut, and 1 for each orbit in it."""
        tables = self._tables
        distances = tables.distances(centres, prices + 1).reached
        cuts: list[tuple[float, Array]] = []
        for column in distances.T:
            order = np.argsort(column, kind="stable")
            cuts += (self._best_prefix(np.argsort(way)) for way in (order, order[::-1]))
        fullness, is_inside = max(cuts, key=lambda cut: cut[0])
        in_cut = np.zeros(len(prices), np.int64)
        in_cut[tables.orbits[is_inside[tables.tails] & ~is_inside[tables.heads]]] = 1
        return fullness, in_cut

    def _best_prefix(self, ranks: Array) -> tuple[float, Array]:
        """Given each vertex's rank in an order: how full its fullest prefix is, and who is in it.

        A demand or an arc from one rank to a higher one leaves all prefixes that end between them.
        """
        progress.check()
        order = len(ranks)

        def leaving(starts: Array, started: Array, ends: Array, ended: Array) -> Array:
            """For each prefix, the amounts that have started in it less those that have ended."""
            changes = np.bincount(starts, started, order) - np.bincount(ends, ended, order)
            return np.cumsum(changes)[:-1]

        demand = np.zeros(order - 1)
        for senders, table in zip(self._senders, self._demands, strict=True):
            upwards = table * (ranks[:, None] > ranks[senders])
            demand += leaving(ranks[senders], upwards.sum(axis=0), ranks, upwards.sum(axis=1))
        tails, heads = ranks[self._tables.tails], ranks[self._tables.heads]
        upwards = self._capacities * (tails < heads)
        capacity = np.maximum(leaving(tails, upwards, heads, upwards), self._capacities.min())
        last = int((demand / capacity).argmax())
        return float(demand[last] / capacity[last]), ranks <= last
