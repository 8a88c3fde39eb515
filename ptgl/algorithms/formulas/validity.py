"""The parameter values at which a program and its query are valid.

Each count must be a whole number from 1, each weight at least 0, and each selection in range. For

    repeat k/2 < node a >          and the selection a[3]

that is "k/2 is whole" and k/2 - 4 >= 0, so k is 8, 10, 12, ... A parameter that a count or a
selection uses is called *whole*, and only whole numbers are tried for it. One that only weights
use may be any fraction. No parameter is ever negative.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from math import ceil, floor, gcd, lcm
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.formulas.region import Region, complement, first_where, lower_end
from ptgl.algorithms.formulas.roots import Root, real_roots, root_bound, whole_ranges
from ptgl.diagnostics import Error, Span
from ptgl.exact import Rational, show
from ptgl.model.family import Family, Quantity, refusal
from ptgl.model.polynomial import Polynomial

_LONGEST_SEARCH = 100_000
"""So many values are tried for one at which a count such as N^2/18 is whole."""


class Invalid(Error):
    """No values in a region make the program and the query valid."""


class Rule(NamedTuple):
    """What must hold of a polynomial, and the error if it does not."""

    code: str
    problem: str
    span: Span | None

    def broken(self, where: str) -> Invalid:
        return Invalid.of(self.code, f"{self.problem} {where}", self.span)


class Validity:
    def __init__(
        self, family: Family, cuttable: bool = False, more: Mapping[Polynomial, Rule] | None = None
    ) -> None:
        """A graph that is to be `cuttable` needs two nodes. `more` must be at least 0 too."""
        self.free = family.free
        self._not_negative: dict[Polynomial, Rule] = {}
        self._integral: dict[Polynomial, Rule] = {}
        for count, span in _each_once(family.counts):
            self._integral.setdefault(count, Rule("bad-count", "this count is not whole", span))
            self._require(count - 1, "bad-count", "this count is below 1", span)
        for weight, span in _each_once(family.weights):
            self._require(weight, "bad-weight", "this weight is negative", span)
        self._require_ranges(family)
        if cuttable and len(family.template.nodes) < 2:
            nodes = Polynomial.sum(map(family.node_instances, range(len(family.template.nodes))))
            problem = "a cut needs two nodes, and there are fewer"
            self._require(nodes - 2, "bad-query", problem, None)
        for value, rule in (more or {}).items():
            self._require(value, *rule)
        self.whole = {name for value in self._integral for name in value.names}
        # One with whole coefficients is whole wherever its parameters are.
        self._integral = {v: rule for v, rule in self._integral.items() if _denominator(v) > 1}

    def _require_ranges(self, family: Family) -> None:
        """Each range of a selection must have whole ends within its count, and not be empty."""
        ranges: dict[tuple[Polynomial, Polynomial, Polynomial], Span | None] = {}
        for node, intervals in chain.from_iterable(family.selections):
            indices = family.template.node_indices(node)
            for index, (start, stop) in zip(indices, intervals, strict=True):
                ranges.setdefault((start.value, stop.value, family.counts[index].value), stop.span)
        for (first, end, count), span in ranges.items():
            for bound in (first, end):
                self._integral.setdefault(bound, Rule("bad-index", "this is not whole", span))
            for room in (first, count - end):
                self._require(room, "bad-index", "this is out of range", span)
            self._require(end - first - 1, "bad-index", "this range is empty", span)

    def _require(self, value: Polynomial, code: str, problem: str, span: Span | None) -> None:
        if value.names or value.at({}) < 0:
            self._not_negative.setdefault(value, Rule(code, problem, span))

    def conditions(self) -> list[Polynomial]:
        """What must be at least 0."""
        return list(self._not_negative)

    def fault(self, point: Mapping[str, Rational]) -> Error | None:
        """Why a setting is not valid, if it is not."""
        broken = [rule for v, rule in self._integral.items() if v.at(point).denominator > 1]
        broken += [rule for v, rule in self._not_negative.items() if v.at(point) < 0]
        return broken[0].broken(f"at {setting_text(point)}") if broken else None

    def regions(self) -> list[Region]:
        """Disjoint regions that hold all valid settings, the highest first."""
        everywhere = "for all values of the free parameters from 0 up"
        for value, rule in self._integral.items():
            if not value.names:
                raise rule.broken(everywhere)
        anywhere = self._tightened(Region(dict.fromkeys(self.free, 0)))
        if not anywhere:
            raise next(iter(self._integral.values())).broken(everywhere)
        regions = [anywhere]
        # Conditions on one parameter go first: the box then proves most of the others.
        for value in sorted(self._not_negative, key=lambda value: len(value.names)):
            regions = [part for region in regions for part in self.parts_where(value, region)]
            if not regions:
                raise self._not_negative[value].broken(everywhere)
        return regions

    def parts_where(self, polynomial: Polynomial, region: Region) -> list[Region]:
        """The parts of a region in which a polynomial is at least 0, the highest first."""
        if region.box_proves(polynomial):
            return [region]
        fixed = {name: low for name, low in region.lows.items() if low == region.highs.get(name)}
        reduced = polynomial.substitute(fixed)
        if not reduced.names:
            return []
        parts = [region]
        if len(reduced.names) == 1:
            parts = list(self._ranges(reduced, reduced.names[0], region))[::-1]
        tightened = (self._tightened(part.assuming(polynomial)) for part in parts)
        return [part for part in tightened if part]

    def part_from(self, lows: Mapping[str, Rational], region: Region) -> Region | None:
        """The part of a region from some values on, unless it is seen to be empty."""
        raised = {name: max(low, lows[name]) for name, low in region.lows.items()}
        return self._tightened(Region(raised, region.highs, region.assumed))

    def next_whole(self, name: str, start: int, direction: int = 1) -> int | None:
        """The nearest value from `start` on at which all that depends on it alone is whole."""
        values = [value for value in self._integral if value.names == [name]]
        # Each linear one leaves an arithmetic progression: a*t + b must be a multiple of m.
        stride = direction
        for value in (value for value in values if value.degree == 1):
            modulus = _denominator(value)
            b, following = (int(value.at({name: x}) * modulus) for x in (start, start + stride))
            common = gcd(following - b, modulus)
            if b % common:
                return None
            period = modulus // common
            # Solve a*t = -b modulo the period, where one stride adds a = following - b.
            inverse = pow((following - b) // common, -1, period)
            start += stride * (-b // common * inverse % period)
            stride *= period
        # The others repeat after their denominator, and are tried along the progression.
        for tries in range(lcm(*map(_denominator, values))):
            progress.step()
            point = {name: start + tries * stride}
            missed = next((value for value in values if value.at(point).denominator > 1), None)
            if missed is None:
                return point[name]
            if tries == _LONGEST_SEARCH:
                problem = f"this is not whole for {_LONGEST_SEARCH:,} values in a row"
                raise refusal(problem, [name], self._integral[missed].span)
        return None

    def _ranges(self, polynomial: Polynomial, name: str, region: Region) -> Iterator[Region]:
        """The region cut down to where a polynomial in one parameter may be at least 0."""
        low, high = region.lows[name], region.highs.get(name)
        ranges: list[tuple[Rational, Rational | None]] = []
        if name in self.whole:
            ranges += whole_ranges(polynomial, int(low))
        else:  # One range round them all; what is assumed takes care of the holes in it.
            roots = [root for root in real_roots(polynomial) if not root < Root.at(low)]
            at_low, far_up = (polynomial.at({name: x}) for x in (low, low + root_bound(polynomial)))
            if at_low >= 0 or roots:
                first = low if at_low >= 0 else max(low, roots[0].low)
                ranges.append((first, roots[-1].high if far_up < 0 else None))
        for first, last in ranges:
            yield region.with_range(name, first, lower_end(last, high))

    def _tightened(self, region: Region) -> Region | None:
        """The region with its box drawn in to what it assumes; None if it is seen to be empty."""
        if any(high < region.lows[name] for name, high in region.highs.items()):
            return None
        for fact in region.assumed:
            if region.box_proves(complement(fact)):
                return None
            for name in sorted(self.whole.intersection(fact.names)):
                region = _trimmed(region, name, complement(fact))
        for name in sorted(self.whole):
            low, high = self.next_whole(name, ceil(region.lows[name])), region.highs.get(name)
            if low is None or (high is not None and high < low):
                return None
            high = None if high is None else self.next_whole(name, floor(high), -1)
            region = region.with_range(name, low, high)
        needed = tuple(fact for fact in region.assumed if not region.box_proves(fact))
        return Region(region.lows, region.highs, needed)


def _each_once(quantities: Sequence[Quantity | None]) -> Iterable[tuple[Polynomial, Span | None]]:
    """The different finite values, each with the first place where it is written."""
    # The pieces of a split template share their objects, and comparing those is far quicker.
    objects = dict(zip(map(id, quantities), quantities, strict=True)).values()
    first: dict[Polynomial, Span | None] = {}
    for value, span in filter(None, objects):
        first.setdefault(value, span)
    return first.items()


def _trimmed(region: Region, name: str, outside: Polynomial) -> Region:
    """The region less the ends of a whole parameter's range where `outside` is at least 0."""
    low, high = int(region.lows[name]), region.highs.get(name)
    widest = ceil(max([1, *region.lows.values(), *region.highs.values()]))
    far = low + root_bound(outside) * widest**outside.degree if high is None else int(high)

    def is_outside(first: int, last: Rational | None) -> bool:
        return region.with_range(name, first, last).box_proves(outside)

    start = first_where(low, far, lambda last: not is_outside(low, last)) or low
    beyond = first_where(start + 1, far, lambda first: is_outside(first, high))
    return region.with_range(name, start, high if beyond is None or start == far else beyond - 1)


def _denominator(polynomial: Polynomial) -> int:
    return polynomial.content.denominator


def setting_text(point: Mapping[str, Rational]) -> str:
    return ", ".join(f"{name} = {show(value)}" for name, value in point.items())
