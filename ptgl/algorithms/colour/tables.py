"""The dynamic programme for one guess, over many colourings at once.

A table maps each set of colours (the bits of a key) to the colourings (the bits of a value) under
which part of the spine occurs at a vertex with exactly those colours.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import accumulate
from math import comb, prod
from random import Random
from typing import NamedTuple

from ptgl.algorithms.colour.guesses import Guess, Tree
from ptgl.algorithms.colour.terrain import Slope, Terrain
from ptgl.progress import Monitor

_Table = dict[int, int]


class Occurrence(NamedTuple):
    vertex: int
    branches: list[Occurrence]


class Part:
    """A vertex of the spine, with the terrain's vertices that it can be, given the roots."""

    def __init__(
        self,
        terrain: Terrain,
        guess: Guess,
        starts: Iterable[int],
        rooted_at: Callable[[Tree], Iterable[int]],
        level: int = 0,
    ) -> None:
        self.guess, self.level = guess, level
        self.vertices = set(guess.starts).intersection(starts)
        for branch in {branch for _, branch in guess.branches if isinstance(branch, Tree)}:
            self.vertices &= terrain.leading_into(frozenset(rooted_at(branch)), Slope.FRESH)
        self.children: list[tuple[dict[int, set[int]], Part]] = []
        for slope, spine in guess.branches:
            if isinstance(spine, Guess):
                arcs = terrain.arcs[slope]
                heads = (head for vertex in self.vertices for head in arcs.get(vertex, ()))
                self.children.append((arcs, Part(terrain, spine, heads, rooted_at, level + slope)))

    def cost(self, palettes: Counter[int]) -> tuple[int, int, Counter[int]]:
        """Bounds on the operations and on the table entries, and the colours used on each level."""

        def sets(used: Counter[int]) -> int:
            return prod(comb(palettes[level], count) for level, count in used.items())

        used = Counter([self.level])
        entries = len(self.vertices) * palettes[self.level]
        operations = 10 * entries
        for arcs, child in self.children:
            child_operations, child_entries, child_used = child.cost(palettes)
            edges = sum(len(arcs.get(vertex, ())) for vertex in self.vertices)
            operations += child_operations + sets(child_used) * (
                edges + len(self.vertices) * sets(used)
            )
            used += child_used
            entries += child_entries + len(self.vertices) * sets(used)
        return operations, entries, used


class Batch:
    """`width` random colourings, and which roots have a colourful spine under any of them."""

    def __init__(self, root: Part, width: int, random: Random, monitor: Monitor) -> None:
        self.root, self.width, self.random, self.monitor = root, width, random, monitor
        self.palettes = root.guess.palettes
        self.offsets = dict(
            zip(self.palettes, accumulate(self.palettes.values(), initial=0), strict=False)
        )
        self.colours: dict[tuple[int, int], _Table] = {}
        self.stages: dict[Part, list[dict[int, _Table]]] = {}
        """For each part, the tables of its vertices before any child, and after each."""
        self.found = self._solve(root)

    def spine_at(self, vertex: int) -> Occurrence:
        """The spine that was found at a root."""
        colours, colourings = next(iter(self.found[vertex].items()))
        return self._trace(self.root, vertex, colours, colourings & -colourings)

    def _solve(self, part: Part) -> dict[int, _Table]:
        tables = {vertex: self._colour(part.level, vertex) for vertex in sorted(part.vertices)}
        self.stages[part] = [tables]
        for arcs, child in part.children:
            below, before, tables = self._solve(child), tables, {}
            for vertex, table in before.items():
                offered: _Table = defaultdict(int)
                for head in arcs.get(vertex, ()):
                    for colours, colourings in below.get(head, {}).items():
                        offered[colours] |= colourings
                if joined := self._join(table, offered):
                    tables[vertex] = joined
            self.stages[part].append(tables)
        return tables

    def _join(self, table: _Table, offered: _Table) -> _Table:
        joined: _Table = defaultdict(int)
        for mine, colourings in table.items():
            self.monitor.step("colouring")
            for theirs, others in offered.items():
                if not mine & theirs and (both := colourings & others):
                    joined[mine | theirs] |= both
        return joined

    def _colour(self, level: int, vertex: int) -> _Table:
        """A uniform colour in each colouring: draw binary digits, and again where too high."""
        if (level, vertex) not in self.colours:
            size = self.palettes[level]
            chosen, undecided = [0] * size, (1 << self.width) - 1
            while undecided:
                drawn = [undecided]
                while len(drawn) < size:
                    digit = self.random.getrandbits(self.width)
                    ones = [bits & digit for bits in drawn]
                    drawn = [*map(int.__xor__, drawn, ones), *ones]
                chosen, undecided = list(map(int.__or__, chosen, drawn)), sum(drawn[size:])
            first = self.offsets[level]
            self.colours[level, vertex] = {
                1 << first + c: bits for c, bits in enumerate(chosen) if bits
            }
        return self.colours[level, vertex]

    def _trace(self, part: Part, vertex: int, colours: int, colouring: int) -> Occurrence:
        branches = []
        for at, (arcs, child) in reversed(list(enumerate(part.children))):
            before = self.stages[part][at][vertex]
            head, theirs = next(
                (head, theirs)
                for head in sorted(arcs[vertex])
                for theirs, others in self.stages[child][-1].get(head, {}).items()
                if theirs & colours == theirs
                and before.get(colours ^ theirs, 0) & others & colouring
            )
            branches.append(self._trace(child, head, theirs, colouring))
            colours ^= theirs
        return Occurrence(vertex, branches[::-1])
