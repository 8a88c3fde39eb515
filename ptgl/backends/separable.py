"""Rows whose numbers are sums with one term for each axis, put together from two small tables.

In a mesh or a HyperX the numbers in a row are not linear in its position: the switches on a face
have fewer ports, and a list of a clique's members skips the switch itself. But each number is still
a sum, in which each term follows one axis. So the axes are divided into outer and inner ones, and
the rows are seen as a matrix, of which one row and one column say all there is to know:

                  inner 0            inner 1            inner 2
    outer 0       s0-0 port 1        s0-1 port 2        s0-2 port 2
    outer 1       s1-0 port 2        .                  .
    outer 2       s2-0 port 2        .                  .

The text is cut into fields. Here `s0-` follows the outer position, the next number the inner one,
and the port both. For one outer position each field gives its text at all inner positions, and one
call of `str.join` interleaves those. So 1,000 + 1,000 rows are worked out, and a million written.

A row is given in parts, such as one for each bundle of cables. A part may stop short or be empty,
as at the end of a chain, if that depends on one axis and the part is whole at an end of that axis.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise, product, repeat
from math import prod
from typing import NamedTuple

from ptgl.backends.linear import Position, Row, RowAt, row_text
from ptgl.model.expansion import stretches

_FEW_TERMS = 32
"""If a number has so few outer terms, as a port has, its texts for each of them are kept."""

_Field = Callable[[int], list[str] | None]
"""For the number of an outer position, the texts at all inner ones. None if the field is absent."""


class SeparableRows(NamedTuple):
    """A row for each combination of some values, in order, with the last axis running fastest."""

    axes: Sequence[Sequence[int]]
    parts: Sequence[RowAt]

    @property
    def size(self) -> int:
        return prod(map(len, self.axes))

    def chunks(self, start: int, stop: int) -> Iterator[bytes]:
        """A range of the rows, with a chunk for each outer position."""
        outer_count, _ = halves(list(map(len, self.axes)))
        outers = list(product(*self.axes[:outer_count]))
        inners = list(product(*self.axes[outer_count:]))
        fields = [field for part in self.parts for field in _fields(part, outers, inners)]
        for outer, low, high in stretches(repeat(len(inners), len(outers)), start, stop):
            columns = [texts for field in fields if (texts := field(outer))]
            width = len(columns)
            pieces = [""] * (width * len(inners))
            for place, texts in enumerate(columns):
                pieces[place::width] = texts
            if high - low < len(inners):  # A shard begins or ends here.
                pieces = pieces[low * width : high * width]
            yield "".join(pieces).encode()


def halves(shape: Sequence[int]) -> tuple[int, int]:
    """How many axes are best taken as the outer ones, and how many rows are then worked out."""
    costs = {count: prod(shape[:count]) + prod(shape[count:]) for count in range(len(shape) + 1)}
    best = min(reversed(costs), key=costs.__getitem__)  # Short chunks suit the processor's cache.
    return best, costs[best]


def _fields(part: RowAt, outers: list[Position], inners: list[Position]) -> Iterator[_Field]:
    corners = (outers[0], inners[0]), (outers[-1], inners[-1])
    outer, inner = max(corners, key=lambda corner: len(part(corner[0] + corner[1])))
    whole = part(outer + inner)
    by_outer = [part(position + inner) for position in outers]
    by_inner = [part(outer + position) for position in inners]
    with_outer, with_inner = _changing(whole, by_outer), _changing(whole, by_inner)

    # A field ends where the part may stop, and before a number that follows something else.
    cuts = {0, *map(len, by_outer), *map(len, by_inner)}
    sums = with_outer & with_inner
    cuts.update(
        place
        for earlier, place in pairwise(sorted(with_outer | with_inner))
        if earlier in sums or place in sums or (earlier in with_outer) != (place in with_outer)
    )
    for start, stop in pairwise(sorted(cuts)):
        outer_rows = [row[start:stop] for row in by_outer]
        inner_rows = [row[start:stop] for row in by_inner]
        if own_sums := sums.intersection(range(start, stop)):
            yield _sum_field(whole[start:stop], own_sums.pop() - start, outer_rows, inner_rows)
        elif with_outer.isdisjoint(range(start, stop)):
            yield _inner_field(outer_rows, inner_rows)
        else:
            yield _outer_field(outer_rows, inner_rows)


def _changing(whole: Row, rows: list[Row]) -> set[int]:
    """The places at which some of the rows have another number than the whole one."""
    numbers = (place for place, item in enumerate(whole) if isinstance(item, int))
    return {
        place
        for place in numbers
        if any(place < len(row) and row[place] != whole[place] for row in rows)
    }


def _inner_field(outer_rows: list[Row], inner_rows: list[Row]) -> _Field:
    is_present, texts = list(map(bool, outer_rows)), list(map(row_text, inner_rows))
    return lambda outer: texts if is_present[outer] else None


def _outer_field(outer_rows: list[Row], inner_rows: list[Row]) -> _Field:
    texts, is_present = list(map(row_text, outer_rows)), list(map(bool, inner_rows))
    missing = [inner for inner, present in enumerate(is_present) if not present]

    def field(outer: int) -> list[str]:
        column = [texts[outer]] * len(is_present)
        for inner in missing:
            column[inner] = ""
        return column

    return field


def _sum_field(whole: Row, place: int, outer_rows: list[Row], inner_rows: list[Row]) -> _Field:
    """A field with one changing number, at `place`, to which both positions add a term."""
    before, after = row_text(whole[:place]), row_text(whole[place + 1 :])
    outer_terms = [int(row[place]) - int(whole[place]) if row else None for row in outer_rows]
    inner_terms = [int(row[place]) if row else None for row in inner_rows]

    def texts(added: int | None) -> list[str] | None:
        if added is None:
            return None
        return ["" if term is None else f"{before}{term + added}{after}" for term in inner_terms]

    column = cache(texts) if len(set(outer_terms)) <= _FEW_TERMS else texts
    return lambda outer: column(outer_terms[outer])
