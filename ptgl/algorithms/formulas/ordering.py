"""Where a family is valid, and in which order the bounds of its selections lie.

With the order known, a template with stand-in numbers has the same fold as every member of the
family in the region, and each stand-in number maps back to a polynomial.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from ptgl.algorithms.formulas.region import Region, first_negative, magnitude
from ptgl.diagnostics import Error
from ptgl.exact import Rational
from ptgl.model.family import Family, Quantity, refusal
from ptgl.model.fold import Strand
from ptgl.model.polynomial import Polynomial
from ptgl.model.selection import Box, Interval, Selection, common_instance

_GAP = 1_000  # The stand-in for a distance that depends on the parameters.


class Invalid(Error):
    """No values of the free parameters make the program and the query valid."""


def whole_quantities(family: Family) -> list[Quantity]:
    """What must be a whole number."""
    bounds = (b for s in family.selections for box in s for ends in box.intervals for b in ends)
    return [*family.counts, *bounds]


def valid_region(family: Family, strict: bool = True) -> Region:
    """The ranges outside which the family is invalid. `strict` refuses what ranges cannot say."""
    region = Region(dict.fromkeys(family.free, 0))
    conditions = dict.fromkeys(_conditions(family))
    for (value, span), code in conditions:
        if _falls(value):
            start = first_negative(value * -1 - Fraction(1, magnitude([value])), 0)
            stop = None if start is None else first_negative(value, start)
            if stop is None:
                raise Invalid.of(
                    code, "this is out of range for all whole values of the free parameters", span
                )
            name = value.names[0]
            region = replace(
                region, highs={**region.highs, name: min(stop - 1, region.highs.get(name, stop))}
            )
    for quantity, code in conditions:
        if len(quantity.value.names) < 2 and not region.raised(quantity.value):
            raise Invalid.of(
                code,
                "this is out of range for all whole values of the free parameters",
                quantity.span,
            )
        region = require(region, quantity) if strict else region.raised(quantity.value) or region
    return region


def require(region: Region, quantity: Quantity) -> Region:
    """The part of a region in which a quantity is provably not negative."""
    raised, names = region.raised(quantity.value), quantity.value.names
    if not raised:
        tied = " to ".join(f"`{name}`" for name in names)
        problem = f"this ties {tied}" if len(names) > 1 else f"this falls as {tied} grows"
        raise refusal(problem, names, quantity.span)
    return raised


class Ordering:
    """`template` and `selections` are the stand-ins for the highest valid values."""

    def __init__(self, family: Family, pinned: bool = False) -> None:
        """`pinned` makes room for a fold that pins the first value of every index."""
        self.family, self.pinned = family, pinned
        valid = valid_region(family)
        self._refuse_unfolding()
        while True:
            self._arrange(valid)
            if len(self.selections) < 2 or not common_instance(*self.selections):
                return
            # Sources and sinks overlap up here, but may come apart for lower values.
            moved = [name for name, low in self.region.lows.items() if low > valid.lows[name]]
            if len(moved) != 1:
                raise _overlap(family)
            low = self.region.lows[moved[0]]
            valid = replace(
                valid, highs={**valid.highs, moved[0]: low - (low == valid.highs.get(moved[0]))}
            )

    def bound(self, index: int, number: int) -> Polynomial:
        """What a stand-in value of an index stands for."""
        numbers, values = self._marks[index]
        at = bisect_right(numbers, number) - 1
        return values[at] + (number - numbers[at])

    def gaps(self) -> Iterator[Polynomial]:
        """The sizes of the stretches between neighbouring bounds."""
        return (high - low for _, values in self._marks for low, high in pairwise(values))

    def count(self, strand: Strand) -> Polynomial:
        """How many edges a strand of the stand-in template stands for."""
        template = self.template
        tail, head = (
            dict(zip(template.node_indices(n), ends, strict=True))
            for n, ends in (strand.tail, strand.head)
        )
        sizes = [self._size(index, ends) for index, ends in (head | tail).items() if ends.size > 1]
        relation = template.edges[strand.edge].relation
        if relation and relation.kind == "other":
            index = relation.over
            sizes.append(self._size(index, head[index]) - int(head[index] == tail[index]))
        return _product(tuple(sizes))

    def _size(self, index: int, interval: Interval) -> Polynomial:
        if (index, interval) not in self._sizes:
            start, stop = (self.bound(index, end) for end in interval)
            self._sizes[index, interval] = stop - start
        return self._sizes[index, interval]

    def _bounds(self) -> list[dict[Polynomial, Quantity]]:
        family = self.family
        fixed = [Quantity(Polynomial.of(number)) for number in range(1 + self.pinned)]
        bounds = [{q.value: q for q in (*fixed, count)} for count in family.counts]
        for node, intervals in (box for selection in family.selections for box in selection):
            for index, ends in zip(family.template.node_indices(node), intervals, strict=True):
                bounds[index] = {end.value: end for end in ends} | bounds[index]
        return bounds

    def _refuse_unfolding(self) -> None:
        template = self.family.template
        chains, rings = template.indices_with("next"), template.indices_with("cyclic")
        for index, bounds in enumerate(self._bounds()):
            count = self.family.counts[index]
            if index in chains or (index in rings and len(bounds) > 2):
                kind = "the chain" if index in chains else "the split ring"
                for value, span in (count, *bounds.values()):
                    if value.names:
                        what = "the length of" if value == count.value else "a position on"
                        problem = f"{what} {kind} `{template.indices[index].name}` is free"
                        raise refusal(problem, value.names, span)

    def _arrange(self, valid: Region) -> None:
        family, bounds = self.family, self._bounds()
        point = _high_point(valid, [value for values in bounds for value in values])
        self.region = valid
        self._sizes: dict[tuple[int, Interval], Polynomial] = {}
        self._marks: list[tuple[list[int], list[Polynomial]]] = []
        for quantities, count in zip(bounds, family.counts, strict=True):
            # Where a range has one value only, a bound can tie with an end and still differ.
            places = {v: (bool(v), v == count.value, v.at(point)) for v in quantities}
            values = sorted(places, key=places.__getitem__)
            numbers = [0]
            for low, high in pairwise(values):
                span = quantities[low if high == count.value else high].span or count.span
                self.region = require(self.region, Quantity(high - low, span))
                gap = (high - low).constant
                if gap is not None and not isinstance(gap, int):
                    raise Invalid.of("bad-index", "this is never a whole number", span)
                numbers.append(numbers[-1] + (gap or _GAP))
            self._marks.append((numbers, values))
        sizes = (numbers[-1] for numbers, _ in self._marks)
        indices = (
            i._replace(size=size) for i, size in zip(family.template.indices, sizes, strict=True)
        )
        self.template = replace(family.template, indices=tuple(indices))
        self.selections: list[Selection] = [
            tuple(self._box(*box) for box in s) for s in family.selections
        ]

    def _box(self, node: int, intervals: tuple[tuple[Quantity, Quantity], ...]) -> Box:
        marks = (self._marks[index] for index in self.template.node_indices(node))
        return Box(
            node,
            tuple(
                Interval(*(numbers[values.index(end.value)] for end in ends))
                for (numbers, values), ends in zip(marks, intervals, strict=True)
            ),
        )


@lru_cache(maxsize=1024)
def _product(sizes: tuple[Polynomial, ...]) -> Polynomial:
    return Polynomial.product(sizes)


def _overlap(family: Family) -> Error:
    bounds = whole_quantities(family)[len(family.counts) :]
    moving = next((bound for bound in bounds if bound.span and bound.value.names), None)
    if moving is None:
        return Invalid.of("bad-query", "the sources overlap the sinks")
    return refusal(
        "the sources overlap the sinks for large values", moving.value.names, moving.span
    )


def _conditions(family: Family) -> Iterator[tuple[Quantity, str]]:
    """What must be at least 0, and the code of the error if it is not."""
    for count, span in family.counts:
        yield Quantity(count - 1, span), "bad-count"
    for weight in filter(None, family.weights):
        yield weight, "bad-weight"
    for node, intervals in (box for selection in family.selections for box in selection):
        for index, (start, stop) in zip(family.template.node_indices(node), intervals, strict=True):
            for value in (
                start.value,
                stop.value - start.value - 1,
                family.counts[index].value - stop.value,
            ):
                yield Quantity(value, stop.span), "bad-index"


def _falls(value: Polynomial) -> bool:
    """Whether it depends on one name, and stays below 0 once it has come down to there."""
    if len(value.names) != 1 or value.degree > 2:
        return False
    return value.coefficients(value.names[0])[-1].at({}) < 0


def _high_point(region: Region, polynomials: list[Polynomial]) -> Mapping[str, Rational]:
    """Values beyond all crossings of the polynomials, or just below a parameter's upper end."""
    degree = max((polynomial.degree for polynomial in polynomials), default=0)
    far = (magnitude(polynomials) * (2 + max(region.highs.values(), default=0))) ** (degree + 1)
    point: dict[str, Rational] = {name: low + far for name, low in region.lows.items()}
    return point | {
        n: high - Fraction(high > region.lows[n], far) for n, high in region.highs.items()
    }
