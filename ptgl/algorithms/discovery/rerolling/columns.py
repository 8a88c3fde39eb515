"""From a shift to the layers of a chain or a ring.

The columns of a chain start where nothing is shifted to. Those of a ring are cycles, and where each
starts matters: in the ring a0 - b0 - a1 - b1 - a2 - b2 - a0, starting b's column at b1 would put
an edge two layers ahead. So each column is turned until no edge goes further than the next layer.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from ptgl.algorithms.discovery.layout import CHAIN, RING
from ptgl.algorithms.discovery.rerolling.rolled import Copies, RolledGraph
from ptgl.algorithms.traversal import search_tree

_TURNING_ROUNDS = 20  # Of Bellman and Ford's relaxation. Layers that need more fail their check.


def layered_groups(graph: RolledGraph, shift: dict[int, int]) -> Iterator[Copies]:
    """The layers in both directions, of which arrows allow one at most. They are not checked."""
    paths = columns_of(shift)
    columns = paths or _cycles(shift)
    if len(set(map(len, columns))) != 1 or not set(chain(*columns)).issuperset(shift):
        return
    for directed in (columns, [column[::-1] for column in columns]):
        layers = zip(*(directed if paths else _turned(graph, directed)), strict=True)
        yield Copies(list(map(list, layers)), CHAIN if paths else RING)


def columns_of(shift: dict[int, int]) -> list[list[int]]:
    """The paths of a shift, each from a vertex that nothing is shifted to."""
    images = set(shift.values())
    return [_orbit(shift, start) for start in shift if start not in images]


def _cycles(shift: dict[int, int]) -> list[list[int]]:
    cycles: list[list[int]] = []
    seen: set[int] = set()
    for start in shift:
        if start not in seen:
            cycles.append(_orbit(shift, start))
            seen.update(cycles[-1])
    return cycles


def _orbit(shift: dict[int, int], start: int) -> list[int]:
    """Where a vertex is shifted to in turn, until that ends or comes round."""
    orbit = [start]
    while shift.get(orbit[-1], start) != start:
        orbit.append(shift[orbit[-1]])
    return orbit


def _turned(graph: RolledGraph, columns: list[list[int]]) -> list[list[int]]:
    """The columns of a ring, each rotated so that its edges lead at most one layer on."""
    size, meanings = len(columns[0]), graph.numbering.meanings
    places = {v: (k, value) for k, column in enumerate(columns) for value, v in enumerate(column)}
    around = [
        [(*places[v], meanings[link]) for v, link in graph.links[column[0]].items() if v in places]
        for column in columns
    ]
    # First put the edges of a spanning tree inside a layer, so that the other edges are short.
    starts = [0] * len(columns)
    for column, parent in search_tree([0], lambda k: [other for other, *_ in around[k]]).items():
        if parent is not None:
            value = next(value for other, value, _ in around[parent] if other == column)
            starts[column] = starts[parent] + value
    # An edge may lead one layer ahead, unless it points back or has a relation already. These are
    # difference constraints, which the relaxation of Bellman and Ford solves.
    limits = []
    for column, edges in enumerate(around):
        for other, value, meaning in edges:
            ahead = (starts[column] + value - starts[other] + size // 2) % size - size // 2
            allowed = 0 if meaning.crossings or meaning.within in graph.numbering.inward else 1
            limits.append((column, other, ahead - allowed))
    turns = [0] * len(columns)
    for _ in range(_TURNING_ROUNDS):
        before = list(turns)
        for column, other, excess in limits:
            turns[other] = max(turns[other], turns[column] + excess)
        if turns == before:
            break
    offsets = ((start + turn) % size for start, turn in zip(starts, turns, strict=True))
    return [column[at:] + column[:at] for column, at in zip(columns, offsets, strict=True)]
