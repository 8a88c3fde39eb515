"""From flows in floats to loads that are proved in whole numbers.

Demands are rounded up to whole multiples of a tiny unit, and a little is added to each before it is
routed. The flows are then rounded down, and nothing more is believed of them. Rounding leaves a few
vertices that pass on more than they get. Whatever these make up together might all go to one
receiver, so each receiver must keep its demand and that much more:

    sender --1003--> relay --1005--> receiver        the relay makes up 2, and 1005 >= 1000 + 2

Then paths from the sender carry every demand in full, within the rounded flows.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from ptgl import progress
from ptgl.algorithms.traffic.tables import Array, Neighbourhoods, Sender, Tables, own_entries

_FLOAT_ERROR = 2.0**-29  # Of all that a sender sends. Sums over walks are more precise than this.


class FixedPoint:
    """The demands as whole multiples of a `unit`."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        # No sum below has more terms than this, so flows of up to `most` cannot overflow it.
        terms = max(
            tables.order, *(int(np.bincount(ends).max()) for ends in (tables.tails, tables.heads))
        )
        self._most = 2 ** min(52, 61 - terms.bit_length())
        largest = max(tables.matrix.sent().values())
        self._per_amount = Fraction(self._most // 4, largest)
        self.unit = tables.matrix.unit / self._per_amount

    def demands(self, batch: Sequence[Sender]) -> Array:
        top, bottom = self._per_amount.as_integer_ratio()

        def rounded_up(factor: int, amounts: Array) -> Array:
            # A sender's own entry may be far larger than all that it sends.
            return np.minimum(-(-factor * top * amounts // bottom), self._most)  # type: ignore[no-any-return]

        return self._tables.demands(batch, rounded_up, np.int64)

    def padded(self, batch: Sequence[Sender]) -> Array:
        """As floats, with enough added to each demand to cover the rounding of all arcs."""
        demands = self.demands(batch).astype(float)
        spare = len(self._tables.tails) + _FLOAT_ERROR * demands.sum(axis=0)
        return np.add(demands, spare, out=demands, where=demands > 0)  # type: ignore[no-any-return]

    def proved_loads(
        self, batch: Sequence[Sender], flows: Callable[[Neighbourhoods], Array]
    ) -> Array:
        """The units on each arc, once the flows are seen to deliver the demands.

        `flows` gives what each arc into some vertices carries for each sender.
        """
        tables = self._tables
        kept = np.zeros((tables.order, len(batch)), np.int64)
        loads = np.zeros(len(tables.tails), np.int64)
        own_rows, own_columns = own_entries(batch)
        for group in progress.paced(tables.entering):
            proposed = flows(group)
            if not (proposed.min(initial=0) >= 0 and proposed.max(initial=0) <= self._most):
                raise AssertionError("a flow of the routing is out of range")
            whole = proposed.astype(np.int64)
            for tail, row in zip(group.ends.flat, whole.reshape(-1, len(batch)), strict=True):
                if not tables.relays[tail] and row[own_rows != tail].any():
                    raise AssertionError("the routing passes through a node that does not relay")
                kept[tail] -= row
            kept[group.vertices] += whole.sum(axis=1)
            loads[group.arcs] = whole.sum(axis=2)
        kept[own_rows, own_columns] = 0
        made_up = -np.minimum(kept, 0).sum(axis=0)
        demands = self.demands(batch)
        if kept.min() < -self._most or ((kept - made_up < demands) & (demands > 0)).any():
            raise AssertionError("the routing does not deliver what is sent")
        return loads
