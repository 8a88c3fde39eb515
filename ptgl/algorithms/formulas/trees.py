"""Formulas as trees of sums and minima, whose leaves are the values of sets of edges."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod

from ptgl import limits
from ptgl.algorithms.formulas.region import Region, too_many_pieces
from ptgl.exact import Rational
from ptgl.model.fold import Strand
from ptgl.model.polynomial import Polynomial

_MULTIPLIED_OUT = 64
_DEEPEST = 60


@dataclass(frozen=True, eq=False)
class Leaf:
    value: Polynomial
    cut: tuple[Strand, ...] = ()
    ways = 1
    """How many leaves the term would have if it were multiplied out."""
    depth = 0


@dataclass(frozen=True, eq=False)
class Branch:
    is_sum: bool
    parts: tuple[Tree, ...]
    ways: int
    depth: int


Tree = Leaf | Branch

ZERO = Leaf(Polynomial.of(0))
INFINITE = Branch(False, (), 0, 0)
"""The least of nothing."""


def total(parts: Iterable[Tree]) -> Tree:
    """A sum, with all its leaves as one."""
    listed = [inner for part in parts for inner in _parts(part, is_sum=True)]
    if INFINITE in listed:
        return INFINITE
    plain = add([part for part in listed if isinstance(part, Leaf)])
    minima: list[Tree] = [part for part in listed if isinstance(part, Branch)]
    return _branch(True, [plain, *minima] if plain.value or not minima else minima)


def minimum(parts: Iterable[Tree], region: Region) -> Tree:
    """The least of some terms, without those that another is proved to beat in the region."""
    kept: list[Tree] = []
    for part in parts:  # The alternatives of one part have been compared already.
        fresh = [new for new in _parts(part, False) if not _is_beaten(new, kept, region)]
        kept = [old for old in kept if not _is_beaten(old, fresh, region)] + fresh
        if len(kept) > limits.FORMULA_TERMS:
            raise too_many_pieces(list(region.lows))
    nested = _branch(False, kept)
    if nested.depth > 1 and nested.ways <= _MULTIPLIED_OUT:
        flat = minimum(multiplied_out(nested), region)
        return flat if flat.ways <= len(list(leaves(nested))) else nested
    if nested.depth > _DEEPEST:
        raise too_many_pieces(list(region.lows))
    return nested


def rebuilt(term: Tree, region: Region, change: Callable[[Leaf], Tree] = lambda leaf: leaf) -> Tree:
    """The term simplified for a region, after a change to each leaf."""
    if isinstance(term, Leaf):
        return change(term)
    parts = [rebuilt(part, region, change) for part in term.parts]
    return total(parts) if term.is_sum else minimum(parts, region)


def leaves(term: Tree) -> Iterator[Leaf]:
    if isinstance(term, Leaf):
        yield term
    else:
        for part in term.parts:
            yield from leaves(part)


def multiplied_out(term: Tree) -> list[Leaf]:
    """Leaves whose minimum is the term."""
    if isinstance(term, Leaf):
        return [term]
    options = list(map(multiplied_out, term.parts))
    return list(map(add, product(*options))) if term.is_sum else [x for xs in options for x in xs]


def evaluate(term: Tree, values: Mapping[str, Rational]) -> Rational:
    """The value of a term that is not infinite."""
    if isinstance(term, Leaf):
        return term.value.at(values)
    found = [evaluate(part, values) for part in term.parts]
    return sum(found) if term.is_sum else min(found)


def are_equal(first: Tree, second: Tree, region: Region) -> bool:
    """True only if the two agree everywhere in the region."""
    if shape(first) == shape(second):
        return True
    return _is_beaten(first, [second], region) and _is_beaten(second, [first], region)


def _parts(term: Tree, is_sum: bool) -> tuple[Tree, ...]:
    return term.parts if isinstance(term, Branch) and term.is_sum == is_sum else (term,)


def _branch(is_sum: bool, parts: list[Tree]) -> Tree:
    if len(parts) < 2:
        return parts[0] if parts else INFINITE
    ways = [part.ways for part in parts]
    depth = 1 + max(part.depth for part in parts)
    return Branch(is_sum, tuple(parts), prod(ways) if is_sum else sum(ways), depth)


def add(parts: Iterable[Leaf]) -> Leaf:
    listed = list(parts)
    if len(listed) == 1:
        return listed[0]
    cut = tuple(strand for leaf in listed for strand in leaf.cut)
    return Leaf(Polynomial.sum(leaf.value for leaf in listed), cut)


def shape(term: Tree) -> object:
    """What two terms have in common if they are the same formula."""
    if isinstance(term, Leaf):
        return term.value
    return term.is_sum, frozenset(Counter(map(shape, term.parts)).items())


def _is_beaten(term: Tree, rivals: list[Tree], region: Region) -> bool:
    if term.ways > _MULTIPLIED_OUT:
        return any(not rival.value for rival in rivals if isinstance(rival, Leaf)) or any(
            shape(term) == shape(rival) for rival in rivals
        )
    offers = [x for rival in rivals if rival.ways <= _MULTIPLIED_OUT for x in multiplied_out(rival)]
    return all(
        any(region.proves(leaf.value - offer.value) for offer in offers)
        for leaf in multiplied_out(term)
    )
