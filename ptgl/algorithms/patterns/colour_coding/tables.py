"""The dynamic programme for one levelling, over many colourings at once.

A table belongs to a subtree and to the host vertex at which it is rooted. It maps each set of
colours to the colourings under which the subtree occurs there with exactly those colours. Both are
sets of small numbers, held in the bits of an integer, so that one `&` serves thousands of
colourings. `{0b011: 0b0101}` says that colours 0 and 1 occur under colourings 0 and 2.

Joining that with a child's `{0b100: 0b0110, 0b010: 0b1111}` gives `{0b111: 0b0100}`: the first
entry has other colours and shares colouring 2, and the second would use colour 1 twice.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import accumulate
from math import comb, prod
from random import Random
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.patterns.colour_coding.host import Direction, Host
from ptgl.algorithms.patterns.colour_coding.levellings import Levelling, RootedTree

_Table = dict[int, int]
_OPERATIONS_PER_COLOUR = 10
"""Roughly what it takes to draw one colour of one vertex."""


class Occurrence(NamedTuple):
    vertex: int
    branches: list[Occurrence]


class TableCost(NamedTuple):
    """Upper bounds for one batch."""

    operations: int
    entries: int
    colours: Counter[int]
    """How many the subtree uses on each level."""


class Subproblem:
    """A coloured subtree, with the host's vertices at which it could start, given the roots."""

    def __init__(
        self,
        host: Host,
        levelling: Levelling,
        starts: Iterable[int],
        rooted_at: Callable[[RootedTree], Iterable[int]],
        level: int = 0,
    ) -> None:
        progress.step()
        self.levelling, self.level = levelling, level
        self.vertices = set(levelling.starts).intersection(starts)
        for branch in {
            branch for _, branch in levelling.branches if isinstance(branch, RootedTree)
        }:
            self.vertices &= host.leading_into(frozenset(rooted_at(branch)), Direction.FRESH)
        self.children: list[tuple[dict[int, set[int]], Subproblem]] = []
        for direction, coloured in levelling.branches:
            if isinstance(coloured, Levelling):
                arcs = host.arcs[direction]
                heads = (head for vertex in self.vertices for head in arcs.get(vertex, ()))
                child = Subproblem(host, coloured, heads, rooted_at, level + direction)
                self.children.append((arcs, child))

    def cost(self, palettes: Counter[int]) -> TableCost:
        def sets(used: Counter[int]) -> int:
            return prod(comb(palettes[level], count) for level, count in used.items())

        used = Counter([self.level])
        entries = len(self.vertices) * palettes[self.level]
        operations = _OPERATIONS_PER_COLOUR * entries
        for arcs, child in self.children:
            below = child.cost(palettes)
            edges = sum(len(arcs.get(vertex, ())) for vertex in self.vertices)
            for_each_set = edges + len(self.vertices) * sets(used)
            operations += below.operations + sets(below.colours) * for_each_set
            used += below.colours
            entries += below.entries + len(self.vertices) * sets(used)
        return TableCost(operations, entries, used)


class Batch:
    """`width` random colourings, and which roots have a colourful occurrence under any of them."""

    def __init__(self, root: Subproblem, width: int, random: Random) -> None:
        self.root, self.width, self.random = root, width, random
        self.palettes = root.levelling.palettes
        first_colours = accumulate(self.palettes.values(), initial=0)
        self.offsets = dict(zip(self.palettes, first_colours, strict=False))
        self.colours: dict[tuple[int, int], _Table] = {}
        self.stages: dict[Subproblem, list[dict[int, _Table]]] = {}
        """For each part, the tables of its vertices before any child, and after each."""
        self.found = self._solve(root)

    def occurrence_at(self, vertex: int) -> Occurrence:
        """The coloured part as it was found at a root."""
        colours, colourings = next(iter(self.found[vertex].items()))
        one_colouring = colourings & -colourings  # The lowest bit.
        return self._trace(self.root, vertex, colours, one_colouring)

    def _solve(self, part: Subproblem) -> dict[int, _Table]:
        tables = {vertex: self._colour(part.level, vertex) for vertex in sorted(part.vertices)}
        self.stages[part] = [tables]
        for arcs, child in part.children:
            below, before, tables = self._solve(child), tables, {}
            for vertex, table in progress.paced(before.items()):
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
            progress.step("colouring")
            for theirs, others in offered.items():
                if not mine & theirs and (both := colourings & others):
                    joined[mine | theirs] |= both
        return joined

    def _colour(self, level: int, vertex: int) -> _Table:
        """The table of a single vertex, which has a random colour in each colouring."""
        if (level, vertex) not in self.colours:
            progress.step("colouring")
            by_colour = enumerate(self._draw(self.palettes[level]), self.offsets[level])
            self.colours[level, vertex] = {
                1 << colour: under for colour, under in by_colour if under
            }
        return self.colours[level, vertex]

    def _draw(self, size: int) -> list[int]:
        """For each of `size` colours, the colourings that draw it, all with the same chance."""
        chosen, undecided = [0] * size, (1 << self.width) - 1
        while undecided:
            # Each random digit halves every group, until there is a group for each colour.
            groups = [undecided]
            while len(groups) < size:
                digits = self.random.getrandbits(self.width)
                ones = [group & digits for group in groups]
                zeros = [group ^ part for group, part in zip(groups, ones, strict=True)]
                groups = zeros + ones
            chosen = [old | new for old, new in zip(chosen, groups, strict=False)]
            undecided = sum(groups[size:])  # The groups without a colour draw again.
        return chosen

    def _trace(self, part: Subproblem, vertex: int, colours: int, colouring: int) -> Occurrence:
        """Undo the joins, last child first, to find which head gave which of the colours."""
        branches = []
        for at, (arcs, child) in reversed(list(enumerate(part.children))):
            before = self.stages[part][at][vertex]
            head, theirs = next(
                (head, theirs)
                for head in sorted(arcs[vertex])
                for theirs, others in self.stages[child][-1].get(head, {}).items()
                if not theirs & ~colours  # The child uses only some of the colours,
                and before.get(colours & ~theirs, 0) & others & colouring  # and the rest fit too.
            )
            branches.append(self._trace(child, head, theirs, colouring))
            colours &= ~theirs
        return Occurrence(vertex, branches[::-1])
