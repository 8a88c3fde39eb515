"""The routing of `next_hops` with NumPy, for many receivers and a whole layer at a time.

Exact loads outgrow 64 bits, so they are worked out modulo a few primes, where dividing by a
fan-out is multiplying by its inverse. The loads have a known common denominator and a known limit,
so enough residues determine their numerators (the Chinese remainder theorem). For 1/2 + 1/3, which
is at most 2 and so at most 12 sixths:

    modulo 5     3 + 2 = 0      times 6 is 0
    modulo 7     4 + 5 = 2      times 6 is 5        and up to 12, only 5 leaves 0 and 5
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from math import isqrt, lcm, prod
from typing import NamedTuple

import numpy as np

from ptgl import progress
from ptgl.algorithms.traffic.bounds import Loads
from ptgl.algorithms.traffic.graph import NoPathError
from ptgl.algorithms.traffic.tables import Array, Distances, Sender, Tables

_PRIMES_BELOW = 2**31  # The product of two residues then fits 64 bits.
_HOPS_AT_ONCE = 2**22  # Arcs times receivers.


class _SharedLayer(NamedTuple):
    """What is equally far from some roots, and its next hops.

    An *entry* is a place in the flattened table, so it names a vertex and a root.
    """

    entries: Array
    fan_outs: list[int]
    """The different numbers of edges that those divide among."""
    kinds: Array
    """For each entry, the position of its own in `fan_outs`."""
    arcs: Array
    farther: Array
    nearer: Array
    """With `farther`, the entries at the ends of each of the `arcs`."""


class ResidueRouter:
    """The *roots* are the receivers. In `tables`, which are turned round, they are the senders."""

    def __init__(self, tables: Tables, edges: Sequence[int], loads: Loads) -> None:
        """The arcs must have fewer than 2^30 `edges` in all, so that no prime divides a fan-out."""
        self._tables, self._edges, self._loads = tables, np.array(edges, np.int64), loads
        self._has_single_edges = max(edges, default=1) == 1
        self._most = sum(tables.matrix.sent().values()) * int(np.bincount(tables.orbits).max())
        """No orbit carries more, since no path takes an arc twice."""
        self._denominator = 1
        self._sums: dict[int, Array] = {}
        """By prime, the residues of what is still to be added to the loads."""

    def route(self, of_orbits: Sequence[int]) -> None:
        """Send everything along the shortest paths, given a length above 0 for each orbit."""
        tables, lengths, done = self._tables, np.array(of_orbits, np.int64), 0
        width = max(1, _HOPS_AT_ONCE // max(len(tables.tails), tables.order))
        try:
            for batch in tables.batches():
                reached, onward, far = tables.distances(batch, lengths)
                for start in range(0, len(batch), width):
                    progress.report("routing", done + start, len(tables.senders))
                    part = slice(start, start + width)
                    distances = Distances(reached[:, part], onward[:, part], far)
                    self._send(batch[part], list(self._layers(batch[part], distances, lengths)))
                done += len(batch)
        finally:
            self._flush()

    def _layers(
        self, roots: Sequence[Sender], distances: Distances, lengths: Array
    ) -> Iterator[_SharedLayer]:
        """The layers of some roots, the farthest first."""
        tables, width = self._tables, len(roots)
        reached, onward = _trimmed(roots, distances, int(lengths.max()))
        through = onward.take(tables.tails, axis=0)
        through += lengths.astype(onward.dtype)[tables.orbits, None]
        hops = np.flatnonzero(through == reached.take(tables.heads, axis=0))
        edges_onward, in_layer = np.zeros(reached.size, np.int64), np.flatnonzero(reached)
        layers = zip(_by_value(in_layer, reached), _by_value(hops, through), strict=True)
        for entries, found in layers:
            arcs = found // width
            columns = found - arcs * width
            farther = tables.heads[arcs] * width + columns
            nearer = tables.tails[arcs] * width + columns
            np.add.at(edges_onward, farther, 1 if self._has_single_edges else self._edges[arcs])
            own = edges_onward[entries]
            # Counting is quicker than sorting, but only small numbers can be counted.
            are_small = self._has_single_edges
            fan_outs = np.flatnonzero(np.bincount(own)) if are_small else np.unique(own)
            kinds = np.searchsorted(fan_outs, own)
            yield _SharedLayer(entries, fan_outs.tolist(), kinds, arcs, farther, nearer)

    def _send(self, roots: Sequence[Sender], layers: Sequence[_SharedLayer]) -> None:
        """Add the traffic of some roots to the sums, with more primes if it needs them."""
        # Each layer divides by its fan-outs, so their least common multiple keeps all whole.
        denominator = lcm(self._denominator, prod(lcm(*layer.fan_outs) for layer in layers))
        if prod(self._sums) <= denominator * self._most:
            self._flush()
            zeros = np.zeros(len(self._loads.numerators), np.int64)
            self._sums = dict.fromkeys(_primes_beyond(denominator * self._most), zeros)
        orbits = [self._tables.orbits[layer.arcs] for layer in layers]
        sums = {prime: self._added(roots, layers, orbits, prime) for prime in self._sums}
        self._sums, self._denominator = sums, denominator

    def _added(
        self,
        roots: Sequence[Sender],
        layers: Sequence[_SharedLayer],
        orbits: Sequence[Array],
        prime: int,
    ) -> Array:
        """The sums modulo one prime, with the traffic of these roots."""
        progress.check()
        supplies = self._tables.demands(roots, lambda f, amounts: f * amounts % prime, np.int64)
        held, sums = supplies.ravel(), self._sums[prime].copy()
        for layer, of_hops in zip(layers, orbits, strict=True):
            inverses = np.array([pow(fan_out, -1, prime) for fan_out in layer.fan_outs])
            for_each_edge = _modulo(held[layer.entries], prime) * inverses[layer.kinds]
            held[layer.entries] = _modulo(for_each_edge, prime)
            amounts = held[layer.farther]
            if not self._has_single_edges:
                amounts = _modulo(amounts * self._edges[layer.arcs], prime)
            np.add.at(held, layer.nearer, amounts)
            np.add.at(sums, of_hops, amounts)
        return _modulo(sums, prime)

    def _flush(self) -> None:
        """Bring the loads up to date."""
        sums, self._sums = self._sums, {}
        if sums:
            modulus, numerators = prod(sums), np.zeros(len(self._loads.numerators), object)
            for prime, residues in sums.items():
                others = modulus // prime
                factor = self._denominator * pow(others, -1, prime) % prime
                numerators += _modulo(residues * factor, prime).astype(object) * others
            amounts = dict(enumerate((numerators % modulus).tolist()))
            self._loads.add(amounts, self._tables.matrix.unit / self._denominator)


def _trimmed(roots: Sequence[Sender], distances: Distances, longest: int) -> tuple[Array, Array]:
    """The two tables in the narrowest numbers, without what lies beyond a root's last demand.

    There the first has 0, which is no sum of a distance and a length, and the second has too much.
    """
    reached, onward, far = distances
    farthest = np.zeros(len(roots), reached.dtype)
    for column, root in enumerate(roots):
        found = reached[root.receivers, column]
        farthest[column] = found.max()
        if farthest[column] == far:
            raise NoPathError(root.vertex, int(root.receivers[found.argmax()]))
    most = int(farthest.max())
    kind = np.min_scalar_type(most + longest)
    return (reached * (reached <= farthest)).astype(kind), np.minimum(onward, most).astype(kind)


def _by_value(entries: Array, table: Array) -> list[Array]:
    """Some entries of a flattened table, grouped by their values, the greatest first."""
    values = table.ravel()[entries]
    order = np.argsort(values, kind="stable")
    values = values[order]
    return np.split(entries[order], np.flatnonzero(values[1:] != values[:-1]) + 1)[::-1]


def _modulo(values: Array, prime: int) -> Array:
    """NumPy divides by one number several times as fast as it takes the remainder."""
    multiples: Array = values // prime
    multiples *= prime
    return np.subtract(values, multiples, out=multiples)


def _primes_beyond(product: int) -> Iterator[int]:
    """The fewest of the largest primes whose product is more than a number."""
    prime = _PRIMES_BELOW
    while product:
        prime = _prime_before(prime)
        product //= prime
        yield prime


@cache
def _prime_before(number: int) -> int:
    divisors = np.arange(2, isqrt(number) + 1)
    return next(n for n in range(number - 1, 0, -1) if (n % divisors).all())
