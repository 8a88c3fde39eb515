"""Who sends how much to whom, between the vertices of a `ClassGraph`.

Demands are a list of `Exchange` and `Transfers`, which add up. What a vertex would send to itself
is dropped. Four hosts that each split 1 among the others, and pass 5 round a ring as well, are

    Exchange({0: 1, 1: 1, 2: 1, 3: 1}, {0: 1, 1: 1, 2: 1, 3: 1}, Fraction(1, 3))
    Transfers([0, 1, 2, 3], [1, 2, 3, 0], 5)

An amount is the total between two vertices. A pinned instance sends for all that it stands for.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import repeat
from math import lcm
from typing import NamedTuple

from ptgl import progress
from ptgl.exact import Rational
from ptgl.model.selection import Selection

_FEW_PAIRS = 20_000
_FEW_RECEIVERS, _FEW_SHARE = 8, 1 / 4  # Either so many, or such a share of all, counts as few.


class Traffic(NamedTuple):
    """The arguments of `alltoall`."""

    senders: Selection
    receivers: Selection
    within: Sequence[Collection[int]] = ()
    """For each named index, its pieces. Every selected node must have one of them."""
    through: Selection | None = None

    @property
    def team_indices(self) -> set[int]:
        """The pieces of all the indices in `within`."""
        return {piece for pieces in self.within for piece in pieces}


class Exchange(NamedTuple):
    """Each sender u sends `amount * senders[u] * receivers[v]` to each receiver v."""

    senders: Mapping[int, int]
    receivers: Mapping[int, int]
    amount: Rational = 1


class Transfers(NamedTuple):
    """The i-th sender sends `amount * multiples[i]` to the i-th receiver; by default `amount`.

    The columns may be NumPy arrays.
    """

    senders: Sequence[int]
    receivers: Sequence[int]
    amount: Rational = 1
    multiples: Sequence[int] | None = None


Demands = Sequence[Exchange | Transfers]
_Amounts = Mapping[int, int]


class DemandMatrix(NamedTuple):
    """Demands as whole multiples of one `unit`, all above 0."""

    exchanges: Sequence[tuple[_Amounts, _Amounts]]
    """The senders and the receivers of each, as in `Exchange`."""
    pairs: Mapping[tuple[int, int], int]
    """What else is sent, by the sender and the receiver."""
    unit: Fraction

    @classmethod
    def of(cls, demands: Demands) -> DemandMatrix:
        parts = lcm(*{demand.amount.denominator for demand in demands})
        exchanges, pairs = [], defaultdict[tuple[int, int], int](int)
        for demand in progress.paced(demands):
            scale = int(demand.amount * parts)
            if isinstance(demand, Exchange):
                senders = {u: scale * amount for u, amount in demand.senders.items()}
                exchanges.append((senders, demand.receivers))
                continue
            tails, heads = _listed(demand.senders), _listed(demand.receivers)
            multiples = repeat(1) if demand.multiples is None else _listed(demand.multiples)
            for tail, head, multiple in zip(progress.paced(tails), heads, multiples, strict=False):
                pairs[tail, head] += scale * multiple
        return cls(exchanges, pairs, Fraction(1, parts)).moved()

    @property
    def is_empty(self) -> bool:
        return not (self.exchanges or self.pairs)

    def transposed(self) -> DemandMatrix:
        """The demands with senders and receivers exchanged."""
        pairs = {(v, u): amount for (u, v), amount in self.pairs.items()}
        return DemandMatrix([(r, s) for s, r in self.exchanges], pairs, self.unit)

    def moved(self, senders: Sequence[int] = (), receivers: Sequence[int] = ()) -> DemandMatrix:
        """The demands once each vertex u sends from `senders[u]` and receives at `receivers[u]`.

        By default they stay where they are. Whatever then has nothing to deliver is left out.
        """
        # Exchanges that come to have the same receivers are one.
        joined: dict[frozenset[tuple[int, int]], tuple[dict[int, int], _Amounts]] = {}
        for sent, received in progress.paced(self.exchanges):
            tails, heads = _moved(sent, senders), _moved(received, receivers)
            if len(heads) == 1:
                tails.pop(min(heads), None)
            if tails and heads:
                known, _ = joined.setdefault(frozenset(heads.items()), ({}, heads))
                known.update({u: known.get(u, 0) + amount for u, amount in tails.items()})
        pairs: dict[tuple[int, int], int] = {}
        for (u, v), amount in progress.paced(self.pairs.items()):
            tail, head = senders[u] if senders else u, receivers[v] if receivers else v
            if amount and tail != head:
                pairs[tail, head] = pairs.get((tail, head), 0) + amount
        return DemandMatrix(list(joined.values()), pairs, self.unit)

    def sent(self) -> dict[int, int]:
        """For each sender, all that it sends to others."""
        totals = defaultdict[int, int](int)
        for senders, receivers in progress.paced(self.exchanges):
            everybody = sum(receivers.values())
            for u, amount in senders.items():
                totals[u] += amount * (everybody - receivers.get(u, 0))
        for (u, _), amount in progress.paced(self.pairs.items()):
            totals[u] += amount
        return {u: total for u, total in totals.items() if total}

    def received(self) -> dict[int, int]:
        """For each receiver, all that it gets from others."""
        return self.transposed().sent()

    def rows(self) -> Iterator[tuple[int, int, _Amounts]]:
        """Each sender, a factor, and what it sends to each vertex in multiples of that factor.

        The senders of one exchange share its table, in which a sender's own entry means nothing.
        """
        parts = defaultdict[int, list[tuple[int, _Amounts]]](list)
        for senders, receivers in self.exchanges:
            for u, amount in senders.items():
                if len(receivers) > (u in receivers):
                    parts[u].append((amount, receivers))
        singly = defaultdict[int, dict[int, int]](dict)
        for (u, v), amount in progress.paced(self.pairs.items()):
            singly[u][v] = amount
        for u, row in singly.items():
            parts[u].append((1, row))
        for u, tables in parts.items():
            factor, table = tables[0] if len(tables) == 1 else (1, _summed(tables))
            yield u, factor, table

    def has_few_pairs(self) -> bool:
        """Whether they are few in all, and a sender has few of the receivers, on average."""
        counts = [len(row) for _, _, row in self.rows()]
        few_receivers = max(_FEW_RECEIVERS, len(self.received()) * _FEW_SHARE)
        return sum(counts) <= min(_FEW_PAIRS, few_receivers * len(counts))

    def pair_among(self, senders: Collection[int], receivers: Collection[int]) -> tuple[int, int]:
        """A sender of the first set and one of its receivers in the second. There must be one."""
        rows = ((u, row) for u, _, row in self.rows() if u in senders)
        return next((u, v) for u, row in rows for v in row if v in receivers and v != u)


def _listed(column: Sequence[int]) -> Sequence[int]:
    """The column with Python's own integers, which do not overflow as NumPy's do."""
    return column.tolist() if hasattr(column, "tolist") else column


def _moved(amounts: _Amounts, places: Sequence[int]) -> dict[int, int]:
    found: dict[int, int] = {}
    for vertex, amount in amounts.items():
        if amount:
            place = places[vertex] if places else vertex
            found[place] = found.get(place, 0) + amount
    return found


def _summed(tables: Iterable[tuple[int, _Amounts]]) -> dict[int, int]:
    found: dict[int, int] = {}
    for factor, table in tables:
        for vertex, amount in table.items():
            found[vertex] = found.get(vertex, 0) + factor * amount
    return found
