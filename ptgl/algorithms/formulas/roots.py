"""Where a polynomial in one parameter is negative: among whole numbers, and among all.

A root is held exactly. 3x - 10 has the root 10/3. That of x^2 - 2 is no fraction, and is kept as
"the only root of x^2 - 2 between 1 and 2": an interval that is halved whenever more is needed.
Sturm's theorem, which counts the roots in an interval, finds those intervals.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor

from ptgl import progress
from ptgl.algorithms.formulas.region import Region, complement
from ptgl.exact import Rational, simplest
from ptgl.model.polynomial import Polynomial


def root_bound(polynomial: Polynomial) -> int:
    """A number beyond every root (after Cauchy). With several parameters it is only large."""
    return 2 + ceil(sum(max(f, -f) for f in polynomial.primitive().terms.values()))


def first_negative(polynomial: Polynomial, start: int) -> int | None:
    """The least whole number from `start` on at which the polynomial is below 0."""
    if polynomial.constant is not None:
        return start if polynomial.constant < 0 else None
    (name,) = polynomial.names
    if polynomial.degree == 1 and polynomial.at({name: start}) >= 0:
        offset, slope = _coefficients(polynomial)
        return floor(Fraction(-offset, slope)) + 1 if slope < 0 else None
    pending = [(start, max(start, root_bound(polynomial)))]
    while pending:
        low, high = pending.pop()
        if polynomial.at({name: low}) < 0:
            return low
        if low < high and not Region({name: low}, {name: high}).box_proves(polynomial):
            middle = (low + high) // 2
            pending += [(middle + 1, high), (low, middle)]
    return None


def whole_ranges(polynomial: Polynomial, start: int) -> Iterator[tuple[int, int | None]]:
    """The first and last of each run of whole numbers at which it is at least 0; None is no end."""
    while (first := first_negative(complement(polynomial), start)) is not None:
        stop = first_negative(polynomial, first)
        yield first, None if stop is None else stop - 1
        if stop is None:
            return
        start = stop


@dataclass(eq=False)
class Root:
    """A fraction if `low == high`; else the only root of the polynomial between the two."""

    polynomial: Polynomial
    low: Rational
    high: Rational
    crosses: bool = True
    """Whether the polynomial changes its sign there, rather than touching 0."""

    @classmethod
    def at(cls, value: Rational) -> Root:
        return cls(Polynomial.of(0), value, value)

    @property
    def exact(self) -> Rational | None:
        return simplest(self.low) if self.low == self.high else None

    def narrow(self, width: Rational) -> None:
        """Halve the interval until it is narrower than this."""
        if self.exact is not None:
            return
        simple = self.polynomial if self.crosses else _without_repeats(self.polynomial)
        while self.high - self.low >= width:
            progress.step()
            middle = Fraction(self.low + self.high, 2)
            side = _value(simple, middle) * _value(simple, self.low)
            self.low = middle if side >= 0 else self.low
            self.high = middle if side <= 0 else self.high

    def __lt__(self, other: Root) -> bool:
        if self.exact is None and other.exact is None:
            # Halving never parts equal roots. They are a root of the common divisor.
            low, high = max(self.low, other.low), min(self.high, other.high)
            if low < high and _roots_between(
                _sturm_chain(_gcd(self.polynomial, other.polynomial)), low, high
            ):
                return False
        elif self.exact is not None and other.exact is not None:
            return self.low < other.low
        while self.low < other.high and other.low < self.high:
            for root in (self, other):
                root.narrow(root.high - root.low)
        return self.high <= other.low


def real_roots(polynomial: Polynomial) -> list[Root]:
    """The roots in rising order, each once."""
    if polynomial.degree < 2:
        offset, *slope = _coefficients(polynomial)
        return [Root.at(Fraction(-offset, slope[0]))] if slope else []
    chain, bound = _sturm_chain(polynomial), root_bound(polynomial)
    lead = abs(int(_coefficients(polynomial.primitive())[-1]))
    found: list[Root] = []
    pending: list[tuple[Rational, Rational]] = [(-bound, bound)]
    while pending:
        low, high = pending.pop()
        count = _roots_between(chain, low, high)
        if count > 1:
            middle = Fraction(low + high, 2)
            while not _value(polynomial, middle):  # No interval may end at a root.
                middle = (low + middle) / 2
            pending += [(middle, high), (low, middle)]
        elif count:
            crosses = _value(polynomial, low) * _value(polynomial, high) < 0
            root = Root(polynomial, low, high, crosses)
            # A root that is a fraction is a multiple of 1/lead, and this leaves room for just one.
            root.narrow(Fraction(1, lead))
            guess = Fraction(ceil(root.low * lead), lead)
            if guess <= root.high and not _value(polynomial, guess):
                root.low = root.high = guess
            found.append(root)
    return found


def _coefficients(polynomial: Polynomial) -> list[Rational]:
    (name,) = polynomial.names or ["any"]
    return [factor.at({}) for factor in polynomial.coefficients(name)]


def _value(polynomial: Polynomial, x: Rational) -> Rational:
    return polynomial.at(dict.fromkeys(polynomial.names, x))


def _derivative(polynomial: Polynomial) -> Polynomial:
    powers = ((*monomial[0], factor) for monomial, factor in polynomial.terms.items() if monomial)
    return Polynomial({((x, n - 1),) if n > 1 else (): n * factor for x, n, factor in powers})


def _remainders(first: Polynomial, second: Polynomial) -> list[Polynomial]:
    """Euclid's algorithm, with each remainder's sign turned. The last is the common divisor."""
    chain = [first, second]
    while chain[-1]:
        progress.check()
        _, rest = chain[-2].long_division(chain[-1])
        chain.append(-rest.primitive())
    return chain[:-1]


def _gcd(first: Polynomial, second: Polynomial) -> Polynomial:
    return _remainders(first, second)[-1]


def _sturm_chain(polynomial: Polynomial) -> list[Polynomial]:
    return _remainders(polynomial, _derivative(polynomial))


def _without_repeats(polynomial: Polynomial) -> Polynomial:
    """The same roots, each crossed."""
    return polynomial.long_division(_sturm_chain(polynomial)[-1])[0]


def _roots_between(chain: list[Polynomial], low: Rational, high: Rational) -> int:
    """The roots between two numbers that are none. The chain loses a change of sign at each."""

    def changes(x: Rational) -> int:
        progress.check()
        signs = [value > 0 for value in (_value(member, x) for member in chain) if value]
        return sum(a != b for a, b in pairwise(signs))

    return changes(low) - changes(high)
