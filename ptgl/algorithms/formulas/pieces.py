"""With one free parameter: the ranges of whole numbers in which each cut is the least."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from ptgl import limits
from ptgl.algorithms.formulas import trees
from ptgl.algorithms.formulas.region import Region, first_negative, too_many_pieces
from ptgl.algorithms.formulas.trees import Leaf, Tree
from ptgl.exact import INF
from ptgl.model.polynomial import Polynomial

_LONGEST_PERIOD = 10_000
_MOST_INTERVALS = 300


class Segment(NamedTuple):
    first: int
    last: int | float
    """Inclusive; infinite for the last piece, unless the parameter has an upper end."""
    leaves: list[Leaf]
    """The leaves of the formula that add up to the value here."""

    @property
    def value(self) -> Polynomial:
        return Polynomial.sum(leaf.value for leaf in self.leaves)


def split(
    term: Tree, name: str, low: int, high: int | float, is_valid: Callable[[int], bool]
) -> list[Segment]:
    """A piece starts at a valid value, so a cut that wins only where k/2 is no count gets none."""
    pieces: list[Segment] = []
    start: int | float = low
    while isinstance(start, int) and start <= high:
        valid = next((n for n in range(start, start + _LONGEST_PERIOD) if is_valid(n)), start)
        if pieces and valid > high:
            break
        piece = _winner(term, name, valid)
        if not pieces or pieces[-1].leaves != piece.leaves:
            pieces[-1:] = [earlier._replace(last=valid - 1) for earlier in pieces[-1:]]
            pieces.append(piece if pieces else piece._replace(first=low))
        if len(pieces) > limits.FORMULA_TERMS:
            raise too_many_pieces([name])
        start = piece.last + 1
    return [*pieces[:-1], pieces[-1]._replace(last=high)]


def _winner(term: Tree, name: str, start: int) -> Segment:
    """The cut that is least at a value; of several, the one that stays so longest."""
    if isinstance(term, Leaf):
        return Segment(start, INF, [term])
    parts = [_winner(part, name, start) for part in term.parts]
    steady = min(part.last for part in parts)
    if term.is_sum:
        return Segment(start, steady, [leaf for part in parts for leaf in part.leaves])
    values = [part.value for part in parts]
    least = min(value.at({name: start}) for value in values)
    tied = []
    for part, value in zip(parts, values, strict=True):
        if value.at({name: start}) == least:
            losses = (first_negative(rival - value, start) for rival in values)
            last = min((loss - 1 for loss in losses if loss is not None), default=INF)
            tied.append(part._replace(last=last))
    best = max(tied, key=lambda piece: piece.last)
    return best._replace(last=min(best.last, steady))


def without_losers(term: Tree, pieces: list[Segment], region: Region, whole: bool) -> Tree:
    """The formula without the leaves that are part of no piece.

    Unless the parameter must be `whole`, a leaf stays that may win between two whole numbers.
    """
    winners = {leaf for piece in pieces for leaf in piece.leaves}

    def keeping(kept: set[Leaf]) -> Tree:
        return trees.rebuilt(term, region, lambda leaf: leaf if leaf in kept else trees.INFINITE)

    if whole:
        return keeping(winners)
    kept = set(trees.leaves(term))
    for leaf in [leaf for leaf in trees.leaves(term) if leaf not in winners]:
        if _agree_everywhere(term, keeping(kept - {leaf}), region):
            kept.remove(leaf)
    return keeping(kept)


def _agree_everywhere(first: Tree, second: Tree, region: Region) -> bool:
    """True only if that is proved, on ever shorter intervals, for fractions too."""
    ((name, start),) = region.lows.items()
    pending: list[tuple[Any, Any]] = [(start, region.highs.get(name))]
    for _ in range(_MOST_INTERVALS):
        if not pending:
            break
        low, high = pending.pop()
        part = Region({name: low}, {} if high is None else {name: high})
        if not trees.are_equal(trees.rebuilt(first, part), trees.rebuilt(second, part), part):
            middle = 2 * low + 1 if high is None else Fraction(low + high, 2)
            if trees.evaluate(first, {name: middle}) != trees.evaluate(second, {name: middle}):
                return False
            pending += [(middle, high), (low, middle)]
    return not pending
