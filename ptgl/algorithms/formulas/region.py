"""A range of values for each free parameter, and proofs that a polynomial is not negative there.

The proof is always the same: written in powers of `p - low`, and of `high - p` if there is an upper
end, the polynomial has no negative coefficient.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, comb

from ptgl import limits
from ptgl.diagnostics import Error
from ptgl.exact import Rational
from ptgl.model.polynomial import Polynomial


@dataclass(frozen=True)
class Region:
    lows: Mapping[str, int]
    highs: Mapping[str, int] = field(default_factory=dict)
    _verdicts: dict[Polynomial, bool] = field(default_factory=dict, init=False, repr=False)

    def proves(self, polynomial: Polynomial) -> bool:
        """True only if the polynomial is at least 0 everywhere in the region."""
        if polynomial not in self._verdicts:
            self._verdicts[polynomial] = self._has_no_negative_coefficient(polynomial)
        return self._verdicts[polynomial]

    def _has_no_negative_coefficient(self, polynomial: Polynomial) -> bool:
        pending, seen = [polynomial], set()
        while pending:
            part = pending.pop()
            if part in seen or all(factor > 0 for factor in part.terms.values()):
                continue
            if part.at(self.lows) < 0:
                return False
            seen.add(part)
            pending += self._rewritten(part, part.names[0], 0)
        return True

    def coordinates(
        self, polynomial: Polynomial, degrees: Mapping[str, int]
    ) -> dict[tuple[int, ...], Rational]:
        """The coefficients in the basis of the proofs, which `degrees` fixes for several."""
        parts: dict[tuple[int, ...], Polynomial] = {(): polynomial}
        for name, degree in degrees.items():
            parts = {
                (*key, power): factor
                for key, part in parts.items()
                for power, factor in enumerate(self._rewritten(part, name, degree))
                if factor
            }
            if len(parts) > limits.FORMULA_MONOMIALS:
                raise too_many_pieces(list(degrees))
        return {key: part.at({}) for key, part in parts.items()}

    def raised(self, polynomial: Polynomial) -> Region | None:
        """The region with lower ends just high enough to prove the polynomial, if any are."""
        names = polynomial.names

        def lifted(lows: Mapping[str, int]) -> Region:
            capped = {name: min(low, self.highs.get(name, low)) for name, low in lows.items()}
            return Region({**self.lows, **capped}, self.highs)

        if self.proves(polynomial):
            return self
        top = (
            magnitude([polynomial]) * (1 + max(self.highs.values(), default=0)) ** polynomial.degree
        )
        step = _least(
            0, top, lambda n: lifted({p: self.lows[p] + n for p in names}).proves(polynomial)
        )
        if step is None:
            return None
        lows = {name: self.lows[name] + step for name in names}
        for name in names:

            def suffices(low: int, name: str = name) -> bool:
                return lifted(lows | {name: low}).proves(polynomial)

            lows[name] = _least(self.lows[name], lows[name], suffices) or 0
        return lifted(lows)

    def _rewritten(self, polynomial: Polynomial, name: str, degree: int) -> list[Polynomial]:
        factors, low = polynomial.coefficients(name), self.lows[name]
        shifted = [
            Polynomial.sum(
                f * (comb(n, power) * low ** (n - power))
                for n, f in enumerate(factors)
                if f and n >= power
            )
            for power in range(len(factors))
        ]
        if name not in self.highs:
            return shifted
        degree, width = max(degree, len(factors) - 1), self.highs[name] - low
        return [
            Polynomial.sum(
                f * (width**n * comb(degree - n, power - n))
                for n, f in enumerate(shifted[: power + 1])
            )
            for power in range(degree + 1)
        ]


def magnitude(polynomials: Iterable[Polynomial]) -> int:
    """A number beyond every root of these polynomials and of their differences."""
    factors = [factor for polynomial in polynomials for factor in polynomial.terms.values()]
    finest = max((factor.denominator for factor in factors), default=1)
    return 2 + ceil(2 * sum(map(abs, map(Fraction, factors))) * finest**2)


def first_negative(polynomial: Polynomial, start: int) -> int | None:
    """The least whole number from `start` on at which a polynomial in one name is below 0."""
    if polynomial.constant is not None:
        return start if polynomial.constant < 0 else None
    (name,) = polynomial.names
    pending = [(start, max(start, magnitude([polynomial])))]
    while pending:
        low, high = pending.pop()
        if polynomial.at({name: low}) < 0:
            return low
        if low < high and not Region({name: low}, {name: high}).proves(polynomial):
            middle = (low + high) // 2
            pending += [(middle + 1, high), (low, middle)]
    return None


def too_many_pieces(names: list[str]) -> Error:
    choice = " or ".join(f"`{name}`" for name in names[:4])
    return Error.of(
        "limit", "the formula has too many pieces", hint=f"fix {choice}: take it out of `free`"
    )


def _least(low: int, high: int, holds: Callable[[int], bool]) -> int | None:
    """The least number in a range at which something holds that then goes on holding."""
    if not holds(high):
        return None
    reach = 1
    while low < high:
        middle = min(low + reach - 1, (low + high) // 2)
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
        reach *= 2
    return low
