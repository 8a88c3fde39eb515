"""Polynomials in named parameters, with exact coefficients.

A polynomial maps each monomial to its factor, and holds none whose factor is 0:

    >>> n = Polynomial.symbol("N")
    >>> n * (n - 3) + 2
    Polynomial({(('N', 2),): 1, (('N', 1),): -3, (): 2})
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from ptgl import limits
from ptgl.exact import Rational, common_measure, simplest

Monomial = tuple[tuple[str, int], ...]
"""Names in order, each with its exponent."""


class Polynomial:
    """Immutable. Numbers mix with it on the right of an operator."""

    __slots__ = ("_hash", "terms")

    def __init__(self, terms: Mapping[Monomial, Rational]) -> None:
        self.terms = {monomial: simplest(factor) for monomial, factor in terms.items() if factor}
        self._hash: int | None = None

    @classmethod
    def of(cls, value: Polynomial | Rational) -> Polynomial:
        return value if isinstance(value, Polynomial) else cls({(): value})

    @classmethod
    def symbol(cls, name: str) -> Polynomial:
        return cls({((name, 1),): 1})

    @classmethod
    def sum(cls, parts: Iterable[Polynomial]) -> Polynomial:
        terms: dict[Monomial, Rational] = defaultdict(int)
        for part in parts:
            for monomial, factor in part.terms.items():
                terms[monomial] += factor
        return cls(terms)

    @classmethod
    def product(cls, parts: Iterable[Polynomial]) -> Polynomial:
        result = cls.of(1)
        for part in parts:
            result *= part
        return result

    @property
    def names(self) -> list[str]:
        return sorted({name for monomial in self.terms for name, _ in monomial})

    @property
    def constant(self) -> Rational | None:
        """The value, if it depends on no name."""
        return None if any(self.terms) else self.terms.get((), 0)

    @property
    def degree(self) -> int:
        return max(map(degree_of, self.terms), default=0)

    @property
    def content(self) -> Fraction:
        """The largest number of which each coefficient is a whole multiple; 1 if there is none."""
        return common_measure(self.terms.values() or [1])

    def primitive(self) -> Polynomial:
        """The positive multiple with the smallest whole coefficients."""
        return self * (1 / self.content)

    def coefficients(self, name: str) -> list[Polynomial]:
        """As a polynomial in one name: the factors of its powers, from the 0th."""
        powers: dict[int, dict[Monomial, Rational]] = defaultdict(dict)
        for monomial, factor in self.terms.items():
            rest = tuple(power for power in monomial if power[0] != name)
            powers[dict(monomial).get(name, 0)][rest] = factor
        return [Polynomial(powers[power]) for power in range(max(powers, default=0) + 1)]

    def substitute(self, values: Mapping[str, Rational]) -> Polynomial:
        terms: dict[Monomial, Rational] = defaultdict(int)
        for monomial, factor in self.terms.items():
            for name, exponent in monomial:
                factor *= values.get(name, 1) ** exponent
            terms[tuple(power for power in monomial if power[0] not in values)] += factor
        return Polynomial(terms)

    def composed(self, name: str, value: Polynomial) -> Polynomial:
        """With a polynomial in the place of a name (by Horner's rule)."""
        result = Polynomial({})
        for factor in reversed(self.coefficients(name)):
            result = result * value + factor
        return result

    def at(self, values: Mapping[str, Rational]) -> Rational:
        """The value, given one for every name."""
        result: Rational = 0
        for monomial, factor in self.terms.items():
            for name, exponent in monomial:
                factor *= values[name] ** exponent
            result += factor
        return simplest(result)

    def divided(self, divisor: Polynomial) -> Polynomial | None:
        """The exact quotient, if there is one."""
        quotient, rest = self.long_division(divisor)
        return None if rest else quotient

    def long_division(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        """A quotient, and a rest whose leading term the divisor's does not divide."""
        names = sorted({*self.names, *divisor.names})

        def leading(polynomial: Polynomial) -> Monomial:
            return max(polynomial.terms, key=lambda m: [dict(m).get(name, 0) for name in names])

        quotient, rest, lead = Polynomial({}), self, leading(divisor)
        while rest.terms:
            top = leading(rest)
            powers = Counter(dict(top))
            powers.subtract(dict(lead))
            if min(powers.values(), default=0) < 0:
                break
            factor = Fraction(rest.terms[top], divisor.terms[lead])
            step = Polynomial({tuple(sorted((+powers).items())): factor})
            quotient, rest = quotient + step, rest - step * divisor
        return quotient, rest

    def __add__(self, other: Polynomial | Rational) -> Polynomial:
        return Polynomial.sum((self, Polynomial.of(other)))

    def __neg__(self) -> Polynomial:
        return self * -1

    def __sub__(self, other: Polynomial | Rational) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial | Rational) -> Polynomial:
        if not isinstance(other, Polynomial):
            return Polynomial({monomial: factor * other for monomial, factor in self.terms.items()})
        if len(self.terms) * len(other.terms) > limits.FORMULA_MONOMIALS:
            hint = "leave fewer parameters free"
            raise limits.exceeded("terms in a product", limits.FORMULA_MONOMIALS, hint)
        terms: dict[Monomial, Rational] = defaultdict(int)
        for left, factor in self.terms.items():
            for right, other_factor in other.terms.items():
                terms[_times(left, right)] += factor * other_factor
        return Polynomial(terms)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return Polynomial, (self.terms,)  # The hash of a name differs from process to process.

    def __repr__(self) -> str:
        return f"Polynomial({self.terms})"


def degree_of(monomial: Monomial) -> int:
    return sum(exponent for _, exponent in monomial)


def _times(left: Monomial, right: Monomial) -> Monomial:
    if not left or not right:
        return left or right
    powers = dict(left)
    for name, exponent in right:
        powers[name] = powers.get(name, 0) + exponent
    return tuple(sorted(powers.items()))
