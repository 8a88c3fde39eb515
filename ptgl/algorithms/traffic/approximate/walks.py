"""Soft routing: each demand takes all walks at once, each in proportion to its weight.

An arc has the weight `a = base * exp(-price)`, and a walk the product of those of its arcs, so dear
and long walks get little. Traffic engineers know this as logit assignment. No walk is ever listed.
For one sender, two sums over all walks are enough:

    ahead[u]     the weight of the walks from the sender to u
    behind[v]    over the receivers r: demand[r] / ahead[r] * the weight of the walks from v to r

The arc from u to v then carries `ahead[u] * a * behind[v]`. If 10 goes over two parallel arcs with
the weights 0.04 and 0.01, then ahead is 0.05 at the receiver and behind is 200, so they carry 8
and 2. Both sums solve a linear system, and there are three ways to do that: by the inverse of a
dense matrix, by sweeps where that is too large, and by sweeps over logarithms where the weights of
long walks are too small for floats.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ptgl import progress
from ptgl.algorithms.traffic.approximate.proof import FixedPoint
from ptgl.algorithms.traffic.tables import Array, Neighbourhoods, Sender, Tables, own_entries

_CONTINUING = 0.4  # The bases of the arcs out of a vertex add up to this, so all sums are finite.
_ROUGH, _PRECISE = 1e-4, 1e-13  # How closely sweeps settle for a round, and for the proof.
_SMALLEST = 1e-250  # A smaller sum is too near the end of the range of floats.
_SMALLEST_HALVED = 64  # A matrix of up to so many rows is inverted in one piece.
_LARGEST_INVERSE = 5000  # The inverse of so many vertices takes 200 MB.
# All the sweeps of a round take as long for one arc and one sender as so many of the inverse's
# multiplications, and for a vertex as for so many arcs.
_SWEEPING_COST, _ROW_COST = 400, 8


class UnderflowError(Exception):
    """The walks to some receiver weigh too little for floats."""


class Sums(NamedTuple):
    """The two tables for a batch of senders."""

    ahead: Array
    behind: Array


class SweptWalks:
    """The walks at some weights. Sweeps stop once no sum changes by more than `precision`."""

    def __init__(self, tables: Tables, log_weights: Array, precision: float) -> None:
        self._tables, self._precision = tables, precision
        self._weights = self._stored(log_weights)

    def sums(self, batch: Sequence[Sender], demands: Array) -> Sums:
        ahead, arriving = self._ahead(batch)
        arriving = np.where(demands > 0, arriving, 1)
        if arriving.min() < _SMALLEST:
            raise UnderflowError
        return Sums(ahead, self._behind(demands / arriving))

    def loads(self, sums: Sums) -> Array:
        """What each arc carries for the whole batch."""
        loads = np.zeros(len(self._weights))
        for group in progress.paced(self._tables.entering):
            products = sums.ahead.take(group.ends, axis=0) @ sums.behind[group.vertices, :, None]
            loads[group.arcs] = products[:, :, 0]
        return loads * self._weights

    def flows(self, sums: Sums, group: Neighbourhoods) -> Array:
        """What each arc into some vertices carries for each sender."""
        flows: Array = sums.ahead.take(group.ends, axis=0)
        flows *= self._weights[group.arcs, None]
        flows *= sums.behind[group.vertices, None]
        return flows

    def _stored(self, logarithms: Array) -> Array:
        """Some weights in the form in which the tables hold them."""
        return np.exp(logarithms)

    def _ahead(self, batch: Sequence[Sender]) -> tuple[Array, Array]:
        """The walks that may go on from each vertex, and those that end there."""
        nothing, empty_walk = self._stored(np.array([-np.inf, 0]))
        start = self._tables.start(batch, empty_walk, nothing, float)
        ahead = self._solved(start, self._tables.entering)
        return ahead, self._tables.arrivals(ahead, partial(self._rows, start, ahead))

    def _behind(self, ending: Array) -> Array:
        """The walks from each vertex, each times the entry of `ending` where it ends."""
        return self._solved(ending, self._tables.leaving)

    def _solved(self, start: Array, sweep: Sequence[Neighbourhoods]) -> Array:
        """The table in which each relay's row is its start plus the weighted rows that it reads."""
        table = start.copy()
        self._tables.settle(table, sweep, partial(self._rows, start, table), self._exceed)
        return table

    def _rows(self, start: Array, table: Array, group: Neighbourhoods) -> Array:
        sums = self._weights[group.arcs][:, None] @ table.take(group.ends, axis=0)
        rows: Array = sums[:, 0] + start[group.vertices]
        return rows

    def _exceed(self, new: Array, old: Array) -> Array:
        return np.greater(new, old * (1 + self._precision))


class InvertedWalks(SweptWalks):
    """The weights of all walks between two vertices are the entries of (I - A)^-1."""

    def __init__(self, tables: Tables, log_weights: Array, precision: float) -> None:
        super().__init__(tables, log_weights, precision)
        matrix = np.zeros((tables.order, tables.order))
        np.subtract.at(matrix, (tables.tails, tables.heads), self._weights)
        self._ends = np.flatnonzero(~tables.relays)
        self._into_ends = -matrix[:, self._ends]
        """The weights of the arcs into vertices that do not relay, which only end a walk."""
        matrix[:, self._ends] = 0
        np.fill_diagonal(matrix, 1)
        _invert(matrix)
        self._inverse = matrix

    def _ahead(self, batch: Sequence[Sender]) -> tuple[Array, Array]:
        ahead = np.ascontiguousarray(self._inverse[own_entries(batch)[0]].T)
        if not len(self._ends):
            return ahead, ahead
        arriving = ahead.copy()
        arriving[self._ends] = self._into_ends.T @ ahead
        return ahead, arriving

    def _behind(self, ending: Array) -> Array:
        at_ends = ending[self._ends]
        if len(self._ends):
            ending = ending + self._into_ends @ at_ends
            ending[self._ends] = 0
        behind: Array = self._inverse @ ending
        behind[self._ends] = at_ends
        progress.check()
        return behind


class LogarithmicWalks(SweptWalks):
    """The sweeps, with the logarithm in place of every weight and sum."""

    _NOTHING = -1e30  # It stands for the logarithm of 0, and can be subtracted from itself.
    _LEAST_TERM = -50

    def sums(self, batch: Sequence[Sender], demands: Array) -> Sums:
        ahead, arriving = self._ahead(batch)
        is_wanted = demands > 0
        arriving = np.where(is_wanted, arriving, 0)
        ending = np.log(demands, out=np.full_like(demands, self._NOTHING), where=is_wanted)
        return Sums(ahead, self._behind(ending - arriving))

    def loads(self, sums: Sums) -> Array:
        loads = np.zeros(len(self._weights))
        for group in progress.paced(self._tables.entering):
            loads[group.arcs] = self.flows(sums, group).sum(axis=2)
        return loads

    def flows(self, sums: Sums, group: Neighbourhoods) -> Array:
        logarithms: Array = self._terms(sums.ahead, group) + sums.behind[group.vertices, None]
        return np.exp(logarithms)

    def _stored(self, logarithms: Array) -> Array:
        return np.maximum(logarithms, self._NOTHING)

    def _terms(self, table: Array, group: Neighbourhoods) -> Array:
        terms: Array = table.take(group.ends, axis=0) + self._weights[group.arcs, None]
        return terms

    def _rows(self, start: Array, table: Array, group: Neighbourhoods) -> Array:
        terms = np.concatenate([start[group.vertices, None], self._terms(table, group)], axis=1)
        largest = terms.max(axis=1)
        terms -= largest[:, None]
        # Terms that are smaller still add nothing, and their powers are slow to work out.
        np.maximum(terms, self._LEAST_TERM, out=terms)
        rows: Array = largest + np.log(np.exp(terms, out=terms).sum(axis=1))
        return rows

    def _exceed(self, new: Array, old: Array) -> Array:
        return np.greater(new, old + self._precision)


def quickest_walks(tables: Tables) -> type[SweptWalks]:
    """Inverting or sweeping, whichever takes less time on a graph of this shape."""
    vertices, arcs, senders = tables.order, len(tables.tails), len(tables.senders)
    inverting = vertices**2 * (vertices + senders)
    sweeping = _SWEEPING_COST * (arcs + _ROW_COST * vertices) * max(senders, _ROW_COST)
    return InvertedWalks if vertices <= _LARGEST_INVERSE and inverting < sweeping else SweptWalks


def _invert(matrix: Array) -> None:
    """In place, by halves and the Schur complement.

    That is nearly all products of matrices, which are twice as quick as LAPACK's inverse. The
    diagonal dominates, so it needs no pivots, and even the tiniest entries come out precise.
    """
    if len(matrix) <= _SMALLEST_HALVED:
        matrix[:] = np.linalg.inv(matrix)
        return
    half = len(matrix) // 2
    a, b = matrix[:half, :half], matrix[:half, half:]
    c, d = matrix[half:, :half], matrix[half:, half:]
    _invert(a)
    a_b, c_a = a @ b, c @ a
    d -= c @ a_b
    progress.check()
    _invert(d)
    b[:], c[:] = -(a_b @ d), -(d @ c_a)
    a -= b @ c_a


class SoftRouter:
    """Soft routing of all demands, given as a table for each batch of senders."""

    def __init__(self, tables: Tables, demands: Sequence[Array]) -> None:
        self._tables, self._method = tables, quickest_walks(tables)
        self._batches = list(zip(tables.batches(), demands, strict=True))
        logs = np.array([math.log(count) for count in tables.graph.counts])
        at_tails = np.full(tables.order, -np.inf)
        np.logaddexp.at(at_tails, tables.tails, logs)
        self._log_bases = math.log(_CONTINUING) + logs - at_tails[tables.tails]

    def loads(self, prices: Array) -> Array:
        """Roughly what each orbit carries, given the price of each."""
        on_arcs = sum(walks.loads(sums) for _, walks, sums in self._solved(prices, _ROUGH))
        return np.bincount(self._tables.orbits, on_arcs, len(prices))

    def proved_loads(self, prices: Array, fixed_point: FixedPoint) -> list[int]:
        """The whole units that each orbit carries."""
        totals = np.zeros(len(prices), object)
        for batch, walks, sums in self._solved(prices, _PRECISE):
            on_arcs = fixed_point.proved_loads(batch, partial(walks.flows, sums))
            np.add.at(totals, self._tables.orbits, on_arcs.astype(object))
        return totals.tolist()

    def _solved(
        self, prices: Array, precision: float
    ) -> Iterator[tuple[Sequence[Sender], SweptWalks, Sums]]:
        log_weights = self._log_bases - prices[self._tables.orbits]
        walks = self._method(self._tables, log_weights, precision)
        for batch, demands in self._batches:
            try:
                sums = walks.sums(batch, demands)
            except UnderflowError:
                self._method = LogarithmicWalks
                walks = self._method(self._tables, log_weights, precision)
                sums = walks.sums(batch, demands)
            yield batch, walks, sums
