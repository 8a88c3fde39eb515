"""The rounds that one variable of a loop makes of each round around it."""

from __future__ import annotations

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import cast

from ptgl.checker.arithmetic import dimension_of, with_dimension
from ptgl.checker.loops import batches
from ptgl.checker.loops.column_arithmetic import (
    Scaled,
    filled,
    has_zero,
    joined,
    on_one_denominator,
    rounded_quotients,
    take,
    whole,
)
from ptgl.checker.loops.rounds import Rounds, Series, Values
from ptgl.checker.ranges import Progression, progression
from ptgl.model import columns
from ptgl.model.columns import Column
from ptgl.syntax import ast
from ptgl.units import PLAIN

_ValuesAt = Callable[[Column, Column], Values]
"""Gives the values for some outer rounds' positions, and for a place in the range of each."""


class InnerRounds:
    """The rounds that one more variable makes of a batch. Its range may differ in each."""

    def __init__(self, outer: Rounds, variable: ast.Variable) -> None:
        self._outer, self._variable = outer, variable
        self._progressions: Sequence[Progression | None] = ()
        written = variable.values
        if isinstance(written, ast.Values):
            found = _listed(outer, written)
        else:
            found = _stepped(outer, written)
        if not found:  # Some round may have an error, so each is worked out alone.
            self._progressions = outer.each([written], partial(progression, written=written))
            found = [each.length if each else 0 for each in self._progressions], self._one_by_one
        self.lengths, self._values = found
        """For each outer round its number of inner ones, and a way to find their values."""

    @property
    def is_complete(self) -> bool:
        """False if an error hides some range."""
        return None not in self._progressions

    def batches(self, size: int) -> Iterator[tuple[Column, Rounds]]:
        """The inner rounds in their order, so many at a time, each with its outer one's row."""
        ends = list(accumulate(self.lengths))
        for low in range(0, ends[-1], size):
            high = min(low + size, ends[-1])
            # The batch spans these outer rounds, and may have only a part of the first and last.
            first, last = bisect_right(ends, low), bisect_left(ends, high)
            lengths = list(self.lengths[first : last + 1])
            skipped = low - (ends[first] - lengths[0])
            lengths[-1] -= ends[last] - high
            lengths[0] -= skipped
            owners, ranks = columns.spread(lengths)
            owners = columns.combine(operator.add, owners, first)
            if skipped:
                ranks = columns.joined([range(skipped, skipped + lengths[0]), ranks[lengths[0] :]])
            inner = self._outer.take(owners)
            series = Series("variable", self._variable.name, self._values(owners, ranks))
            yield inner.rows, inner.renumbered().declare(series)

    def _one_by_one(self, owners: Column, ranks: Column) -> Values:
        own = cast("Sequence[Progression]", columns.take(self._progressions, owners))
        pairs = zip(own, ranks, strict=True)
        return [with_dimension(each.at(rank), each.dimension) for each, rank in pairs]


def _listed(rounds: Rounds, written: ast.Values) -> tuple[Column, _ValuesAt] | None:
    """The lists of all rounds at once, unless one has an error or mixes dimensions."""
    items = [batches.attempt(rounds, cast(ast.Expression, item)) for item in written.items]
    usable = [item for item in items if item and (isinstance(item, Scaled) or whole(item))]
    if len(usable) < len(items) or len({dimension_of(item[0]) for item in usable}) != 1:
        return None
    values = joined(usable)

    def values_at(owners: Column, ranks: Column) -> Values:
        firsts = columns.combine(operator.mul, ranks, len(rounds))
        return take(values, columns.combine(operator.add, firsts, owners))

    return cast(Column, filled(len(items), len(rounds))), values_at


def _stepped(rounds: Rounds, written: ast.Range) -> tuple[Column, _ValuesAt] | None:
    """The ranges of all rounds at once, unless one may break a rule of `ranges.progression`."""
    found = [
        batches.attempt(rounds, part) if part else filled(default, len(rounds))
        for part, default in zip(written[:3], (0, 0, 1), strict=True)
    ]
    bounds = [each for each in found if each]
    if len(bounds) < len(found) or not (common := on_one_denominator(*bounds)):
        return None
    (starts, stops, steps), denominator = common
    dimensions = {each.dimension for each in bounds if isinstance(each, Scaled)} - {PLAIN}
    if has_zero(steps) or len(dimensions) > 1 or (dimensions and not written.step):
        return None
    if denominator > 1 and not dimensions:
        some_step_is_whole = has_zero(columns.combine(operator.mod, steps, denominator))
        if some_step_is_whole:  # That needs whole bounds.
            return None
    dimension = dimensions.pop() if dimensions else PLAIN
    lengths = rounded_quotients("ceil", columns.combine(operator.sub, stops, starts), steps)

    def values_at(owners: Column, ranks: Column) -> Values:
        offsets = columns.combine(operator.mul, ranks, columns.take(steps, owners))
        values = columns.combine(operator.add, offsets, columns.take(starts, owners))
        return Scaled(values, denominator, dimension) if denominator > 1 or dimension else values

    is_positive = columns.combine(operator.gt, lengths, 0)
    return columns.combine(operator.mul, lengths, is_positive), values_at
