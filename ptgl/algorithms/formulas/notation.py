"""Formulas as a person would write them, in the language's syntax plus `min(...)`.

What all the leaves of a minimum have in common is pulled out in front of it, so that
min(300*racks - 300, 25*hosts*racks - 25*hosts) reads 25*(racks - 1)*min(12, hosts).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce

from ptgl.algorithms.formulas.splicing import Combination
from ptgl.algorithms.formulas.trees import INFINITE, Leaf, Minimum, Tree, leaves
from ptgl.exact import Rational, common_measure, show
from ptgl.model.polynomial import Monomial, Polynomial, degree_of

_ONE = Polynomial.of(1)


class Notation:
    def __init__(self, sizes: Iterable[Polynomial] = ()) -> None:
        """`sizes`, such as N - 1, are never negative, and so can be pulled out of a minimum."""
        sums = {size.primitive() for size in sizes if len(size.terms) > 1}
        self.sizes = sorted(sums, key=lambda size: (size.degree, _sum_text(size)))

    def text(self, formula: Combination) -> str:
        """The text of a formula, in which the terms that are added come first."""
        added: list[str] = []
        subtracted: list[str] = []
        for factor, tree in formula:
            if tree is INFINITE:
                return "inf"
            if isinstance(tree, Leaf) and not tree.value:
                continue
            is_negative = all(number < 0 for number in factor.terms.values())
            text = self._text(tree, _ONE)
            unsigned = -factor if is_negative else factor
            if unsigned != _ONE:
                number, factors = self._factored(Leaf(unsigned), _ONE)
                text = _product_text(number, [*factors, text])
            (subtracted if is_negative else added).append(text)
        if not added:
            return "-" + " - ".join(subtracted) if subtracted else "0"
        added.sort(key=lambda text: text.startswith("-"))
        return " - ".join([_joined_terms(added), *subtracted])

    def polynomial_text(self, polynomial: Polynomial) -> str:
        if not polynomial.names:
            return show(polynomial.at({}))
        return self._text(Leaf(polynomial), _ONE)

    def _text(self, tree: Tree, divisor: Polynomial) -> str:
        """A tree divided by something that divides all its leaves."""
        if isinstance(tree, Leaf | Minimum):
            number, factors = self._factored(tree, divisor)
            return _product_text(number, factors)
        # The parts of a sum that differ only in a number are written as one.
        alike: dict[tuple[str, ...], list[tuple[Tree, Rational]]] = {}
        for part in tree.parts:
            number, factors = self._factored(part, divisor, pulls_number=True)
            alike.setdefault(tuple(factors), []).append((part, number))
        texts = []
        for shared, parts in alike.items():
            if len(parts) == 1:
                texts.append(self._text(parts[0][0], divisor))
            else:
                texts.append(_product_text(sum(number for _, number in parts), shared))
        return " + ".join(texts)

    def _factored(
        self, tree: Tree, divisor: Polynomial, pulls_number: bool = False
    ) -> tuple[Rational, list[str]]:
        """A leaf or a minimum, over a divisor, as a number and the texts of its other factors.

        By default a common number is pulled out only along with a symbol.
        """
        values = [leaf.value.divided(divisor) or Polynomial({}) for leaf in leaves(tree)]
        if isinstance(tree, Leaf) and values[0].constant is not None:
            return values[0].constant, []
        common, factors = self._common_factor(values)
        number = _content(values) if factors or pulls_number else 1
        divisor = divisor * common * number
        if isinstance(tree, Leaf):
            rest = tree.value.divided(divisor) or _ONE
            if rest.constant is not None:
                return number * rest.constant, factors
            return number, [*factors, f"({_sum_text(rest)})"]
        parts = sorted(tree.parts, key=_order)
        return number, [*factors, f"min({', '.join(self._text(part, divisor) for part in parts)})"]

    def _common_factor(self, values: list[Polynomial]) -> tuple[Polynomial, list[str]]:
        """The product of the powers and the sizes that divide all values, and the text of each."""
        monomials = [Counter(dict(monomial)) for value in values for monomial in value.terms]
        powers = reduce(Counter.__and__, monomials or [Counter()])
        monomial = tuple(sorted(powers.items()))
        common, texts = Polynomial({monomial: 1}), _powers_text(monomial)
        if any(value.names for value in values):
            for size in self.sizes:
                while all(value.divided(common * size) is not None for value in values):
                    common *= size
                    texts.append(f"({_sum_text(size)})")
        return common, texts


def _order(tree: Tree) -> tuple[object, ...]:
    """Constants first, then by degree and name."""
    monomials = sorted(
        (degree_of(m), m, f) for leaf in leaves(tree) for m, f in leaf.value.terms.items()
    )
    return (tree.depth, *reversed(monomials))


def _content(values: Sequence[Polynomial]) -> Fraction:
    factors = [factor for value in values for factor in value.terms.values()] or [1]
    return common_measure(factors)


def _powers_text(monomial: Monomial) -> list[str]:
    return [name if exponent == 1 else f"{name}^{exponent}" for name, exponent in monomial]


def _product_text(number: Rational, factors: Sequence[str]) -> str:
    """Such as `3*N*(M - 1)/2`. A sum among the factors comes in parentheses."""
    if number == 1 and len(factors) == 1:
        return factors[0][1:-1] if factors[0].startswith("(") else factors[0]
    if abs(number.numerator) != 1 or not factors:
        factors = [show(abs(number.numerator)), *factors]
    sign = "-" if number < 0 else ""
    divisor = f"/{show(number.denominator)}" if number.denominator > 1 else ""
    return sign + "*".join(factors) + divisor


def _sum_text(polynomial: Polynomial) -> str:
    """Highest degree first, except that it starts with something added, as in `100 - M`."""
    order = sorted(polynomial.terms.items(), key=lambda term: (-degree_of(term[0]), term[0]))
    first_added = next((at for at, (_, factor) in enumerate(order) if factor > 0), 0)
    order.insert(0, order.pop(first_added))
    terms = (_product_text(factor, _powers_text(monomial)) for monomial, factor in order)
    return _joined_terms(terms)


def _joined_terms(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ")
