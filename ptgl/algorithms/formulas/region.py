"""A set of parameter values, and proofs that a polynomial is not negative there.

A region is a box, with a range for each parameter, and perhaps some inequalities that cut into it.
To prove a polynomial, write it in powers of `p - low`, and of `high - p` if there is an upper end
(Bernstein's basis), and see that no coefficient is negative. For N >= 3,

    N^2 - 2N - 3  =  (N - 3)^2 + 4(N - 3)

so it is proved. Where M <= N is assumed, 2N - M = (N - M) + N is proved too. A proof may fail for a
polynomial that is never negative, so "not proved" tells nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import comb, lcm

from ptgl import limits, progress
from ptgl.diagnostics import Error, Span
from ptgl.exact import Rational
from ptgl.model.polynomial import Polynomial


class SignVaries(Exception):
    """Work cannot go on until the region is split by the sign of a polynomial."""

    def __init__(self, polynomial: Polynomial, span: Span | None = None) -> None:
        self.polynomial, self.span = polynomial, span


@dataclass(frozen=True)
class Region:
    lows: Mapping[str, Rational]
    """No low is negative."""
    highs: Mapping[str, Rational] = field(default_factory=dict)
    """Inclusive, and only for the parameters that have an upper end."""
    assumed: tuple[Polynomial, ...] = ()
    """These are at least 0 in the region."""
    _verdicts: dict[Polynomial, bool] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def with_range(self, name: str, low: Rational, high: Rational | None) -> Region:
        highs = {other: end for other, end in self.highs.items() if other != name}
        if high is not None:
            highs[name] = high
        return Region({**self.lows, name: low}, highs, self.assumed)

    def assuming(self, polynomial: Polynomial) -> Region:
        """The part in which a polynomial is at least 0."""
        if self.box_proves(polynomial):
            return self
        return replace(self, assumed=(*self.assumed, polynomial))

    def proves(self, polynomial: Polynomial) -> bool:
        """True only if the polynomial is at least 0 everywhere in the region."""
        if polynomial not in self._verdicts:
            progress.step()
            self._verdicts[polynomial] = self.box_proves(polynomial) or any(
                self._follows(polynomial, fact) for fact in self.assumed
            )
        return self._verdicts[polynomial]

    def require_one_sign(self, polynomial: Polynomial) -> None:
        """Raise `SignVaries` unless the polynomial is above 0 at all whole points, or at none."""
        opposite = -polynomial
        if not self.proves(opposite) and not self.proves(complement(opposite)):
            raise SignVaries(opposite)

    def box_proves(self, polynomial: Polynomial) -> bool:
        """Whether the box alone proves it: no coefficient in its basis is negative."""
        pending, seen = [polynomial], set()
        while pending:
            part = pending.pop()
            if part in seen or all(factor > 0 for factor in part.terms.values()):
                continue
            if part.at(self.lows) < 0:
                return False
            seen.add(part)
            pending += self._in_basis(part, part.names[0], 0)
        return True

    def _follows(self, polynomial: Polynomial, fact: Polynomial) -> bool:
        """Whether the polynomial is seen to be at least some multiple of one that is assumed."""
        # The multiples worth trying are those that cancel one of its negative terms.
        cancelling = (
            Fraction(factor, fact.terms[monomial])
            for monomial, factor in polynomial.terms.items()
            if factor < 0 and fact.terms.get(monomial, 0) < 0
        )
        if any(self.box_proves(polynomial - fact * times) for times in {Fraction(1), *cancelling}):
            return True
        quotient = polynomial.divided(fact)
        return quotient is not None and self.box_proves(quotient)

    def coordinates(
        self, polynomial: Polynomial, degrees: Mapping[str, int]
    ) -> dict[tuple[int, ...], Rational]:
        """The coefficients in the basis of the proofs, by the power of each parameter.

        Polynomials that are given the same `degrees` get the same basis.
        """
        parts: dict[tuple[int, ...], Polynomial] = {(): polynomial}
        for name, degree in degrees.items():
            parts = {
                (*key, power): factor
                for key, part in parts.items()
                for power, factor in enumerate(self._in_basis(part, name, degree))
                if factor
            }
            if len(parts) > limits.FORMULA_MONOMIALS:
                raise too_many_pieces(list(degrees))
        return {key: part.at({}) for key, part in parts.items()}

    def _in_basis(self, polynomial: Polynomial, name: str, degree: int) -> list[Polynomial]:
        """The factor of each basis function of one parameter, up to a positive multiple."""
        progress.step()
        factors, low = polynomial.coefficients(name), self.lows[name]
        shifted = [  # By the binomial theorem on (low + t)^n.
            Polynomial.sum(
                f * (comb(n, power) * low ** (n - power))
                for n, f in enumerate(factors)
                if f and n >= power
            )
            for power in range(len(factors))
        ]
        if name not in self.highs:
            return shifted
        # Likewise on t^n (t + u)^(degree - n), where u is the way to the upper end.
        degree, width = max(degree, len(factors) - 1), self.highs[name] - low
        return [
            Polynomial.sum(
                f * (width**n * comb(degree - n, power - n))
                for n, f in enumerate(shifted[: power + 1])
            )
            for power in range(degree + 1)
        ]


def complement(polynomial: Polynomial) -> Polynomial:
    """What is at least 0 at just those whole points where a polynomial is not.

    There k/2 - 3 is a multiple of 1/2, so if it is below 0 it is at most -1/2.
    """
    grain = Fraction(1, lcm(*(factor.denominator for factor in polynomial.terms.values())))
    return -polynomial - grain


def lower_end(first: Rational | None, second: Rational | None) -> Rational | None:
    """The lower of two upper ends, where None is no end."""
    return min((end for end in (first, second) if end is not None), default=None)


def first_where(low: int, high: int, holds: Callable[[int], bool | None]) -> int | None:
    """The least number in a range at which something holds that then goes on holding.

    It tries small numbers first, so a range far too wide costs little.
    """
    if not holds(high):
        return None
    reach = 1
    while low < high:
        middle = min(low + reach - 1, (low + high) // 2)
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
        reach *= 2
    return low


class TooManyPieces(Error):
    """A formula has grown past a limit."""


def too_many_pieces(names: list[str]) -> Error:
    choice = " or ".join(f"`{name}`" for name in names[:4])
    return TooManyPieces.of(
        "limit", "the formula has too many pieces", hint=f"fix {choice}: take it out of `free`"
    )
