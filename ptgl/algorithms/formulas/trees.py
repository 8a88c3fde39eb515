"""Formulas as trees of sums and minima, whose leaves are the weights of sets of edges.

min(3N, 10) + min(N, 7) is a sum of two minima with two leaves each. *Multiplied out* it is
min(4N, 3N + 7, N + 10, 17), which has four *alternatives*. That form is the easier to compare, but
grows exponentially, so only small trees are brought into it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product
from math import prod

from ptgl import limits, progress
from ptgl.algorithms.formulas.ordering import Ordering
from ptgl.algorithms.formulas.region import Region, too_many_pieces
from ptgl.exact import INF, Rational, Weight, common_measure
from ptgl.model.folding.fold import Strand
from ptgl.model.polynomial import Polynomial

FEW_ALTERNATIVES = 64
"""A tree with more is not multiplied out."""
_DEEPEST = 60


@dataclass(frozen=True, eq=False)
class Leaf:
    value: Polynomial
    cut: tuple[tuple[Strand, Ordering], ...] = ()
    """The edges, each with what gives its stand-in numbers their meaning."""
    alternatives = 1
    depth = 0


@dataclass(frozen=True, eq=False)
class _InnerNode:
    parts: tuple[Tree, ...]

    @cached_property
    def depth(self) -> int:
        return max((1 + part.depth for part in self.parts), default=0)


class Sum(_InnerNode):
    @cached_property
    def alternatives(self) -> int:
        return prod(part.alternatives for part in self.parts)


class Minimum(_InnerNode):
    @cached_property
    def alternatives(self) -> int:
        return sum(part.alternatives for part in self.parts)


Tree = Leaf | Sum | Minimum

ZERO = Leaf(Polynomial.of(0))
INFINITE = Minimum(())
"""The least of nothing."""


def total(parts: Iterable[Tree]) -> Tree:
    """The sum of some trees, in which those that are leaves are added up to one."""
    terms = [term for part in parts for term in _parts_as(Sum, part)]
    if INFINITE in terms:
        return INFINITE
    leaf = leaf_sum(term for term in terms if isinstance(term, Leaf))
    minima = _like_terms_joined(term for term in terms if isinstance(term, Minimum))
    return _node(Sum, [leaf, *minima] if leaf.value or not minima else minima)


def leaf_sum(parts: Iterable[Leaf]) -> Leaf:
    """One leaf with the weight and the edges of them all."""
    listed = list(parts)
    if len(listed) == 1:
        return listed[0]
    cut = tuple(chain.from_iterable(leaf.cut for leaf in listed))
    return Leaf(Polynomial.sum(leaf.value for leaf in listed), cut)


def _like_terms_joined(minima: Iterable[Minimum]) -> list[Tree]:
    """min(a, b) + min(2a, 2b) is min(3a, 3b), so many pieces of one block make one minimum."""
    alike: dict[object, list[dict[Polynomial, Leaf]]] = {}
    joined: list[Tree] = []
    for tree in minima:
        progress.step()
        if tree.depth > 1:
            joined.append(tree)
            continue
        unit = 1 / common_measure([leaf.value.content for leaf in leaves(tree)])
        scaled = {leaf.value * unit: leaf for leaf in leaves(tree)}
        alike.setdefault(frozenset(scaled), []).append(scaled)
    for like in alike.values():
        joined.append(_node(Minimum, [leaf_sum(one[key] for one in like) for key in like[0]]))
    return joined


def minimum(parts: Iterable[Tree], region: Region) -> Tree:
    """The least of some trees, without those that another is proved to beat in the region."""
    kept: list[Tree] = []
    for part in parts:  # The alternatives of one part have been compared already.
        progress.step()
        fresh = [new for new in _parts_as(Minimum, part) if not _is_beaten(new, kept, region)]
        kept = [old for old in kept if not _is_beaten(old, fresh, region)] + fresh
        if len(kept) > limits.FORMULA_TERMS:
            raise too_many_pieces(list(region.lows))
    nested = _node(Minimum, kept)
    if nested.depth > 1 and nested.alternatives <= FEW_ALTERNATIVES:
        flat = minimum(multiplied_out(nested), region)
        return flat if flat.alternatives <= len(list(leaves(nested))) else nested
    if nested.depth > _DEEPEST:
        raise too_many_pieces(list(region.lows))
    return nested


def value_at(tree: Tree, point: Mapping[str, Rational]) -> Weight:
    if isinstance(tree, Leaf):
        return tree.value.at(point)
    found = [value_at(part, point) for part in tree.parts]
    return sum(found) if isinstance(tree, Sum) else min(found, default=INF)


def simplified(tree: Tree, region: Region, change: Callable[[Leaf], Tree] | None = None) -> Tree:
    """The tree without what never wins in a region, after any change to each leaf."""
    if isinstance(tree, Leaf):
        return change(tree) if change else tree
    parts = [simplified(part, region, change) for part in tree.parts]
    return total(parts) if isinstance(tree, Sum) else minimum(parts, region)


def restricted_to(tree: Tree, kept: Container[Leaf], region: Region) -> Tree:
    """The tree without the alternatives that use any other leaf than those to be kept."""
    return simplified(tree, region, lambda leaf: leaf if leaf in kept else INFINITE)


def without_cuts(tree: Tree) -> Tree:
    """The same formula without the edges behind it."""
    if isinstance(tree, Leaf):
        return Leaf(tree.value)
    return _node(type(tree), list(map(without_cuts, tree.parts)))


def leaves(tree: Tree) -> Iterator[Leaf]:
    if isinstance(tree, Leaf):
        yield tree
    else:
        for part in tree.parts:
            yield from leaves(part)


def multiplied_out(tree: Tree) -> list[Leaf]:
    """Leaves whose minimum is the tree."""
    if isinstance(tree, Leaf):
        return [tree]
    options = list(map(multiplied_out, tree.parts))
    if isinstance(tree, Sum):
        return list(map(leaf_sum, product(*options)))
    return list(chain.from_iterable(options))


def are_equal(first: Tree, second: Tree, region: Region) -> bool:
    """True only if the two agree everywhere in the region."""
    if shape(first) == shape(second):
        return True
    return _is_beaten(first, [second], region) and _is_beaten(second, [first], region)


def shape(tree: Tree) -> object:
    """A key that is equal for two trees if they differ only in the order of their parts."""
    if isinstance(tree, Leaf):
        return tree.value
    return type(tree), frozenset(Counter(map(shape, tree.parts)).items())


def _parts_as(kind: type[Sum | Minimum], tree: Tree) -> tuple[Tree, ...]:
    """The parts of which a tree is the sum, or the minimum."""
    return tree.parts if isinstance(tree, kind) else (tree,)


def _node(kind: type[Sum | Minimum], parts: list[Tree]) -> Tree:
    if len(parts) < 2:
        return parts[0] if parts else INFINITE
    return kind(tuple(parts))


def _is_beaten(tree: Tree, rivals: list[Tree], region: Region) -> bool:
    """True only if, everywhere in the region, one of the rivals is no more than the tree."""
    if tree.alternatives > FEW_ALTERNATIVES:
        return any(shape(rival) in (ZERO.value, shape(tree)) for rival in rivals)
    small = (rival for rival in rivals if rival.alternatives <= FEW_ALTERNATIVES)
    offers = [offer for rival in small for offer in multiplied_out(rival)]
    return all(
        any(region.proves(leaf.value - offer.value) for offer in offers)
        for leaf in multiplied_out(tree)
    )
