"""How the blocks below a tier cross those above it.

Each node of a middle tier is in one block below and one above, so it is an entry in a table with a
row for each block below and a column for each block above. In a regular fabric that table falls
into complete blocks again: every pod of a fat tree has one switch in every plane, and every server
of a rail fabric has one adapter on every leaf of its unit.

    leaf       0  1  2        Server b has two adapters on leaf 1 and none on leaf 2.
    server a   1  1  1        Both tiers of cables are perfect stars, so only this table
    server b   1  2  0        shows that one of the two belongs on the other rail.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.audit.regular.blocks import LOWER, UPPER, Blocks
from ptgl.algorithms.audit.votes import CLEAR_MAJORITY

Place = tuple[int, int]
"""A place in the table: a block below and a block above."""

Likeness = Callable[[int, Sequence[int]], int]
"""How much a node resembles some others, in what the wiring does not show."""


class _Move(NamedTuple):
    """A node's move to a vacant place. The better moves sort first."""

    cables_lost: int
    kept_side: int
    """The side on which it keeps its block."""
    node: int
    vacancy: Place


class CrossingTable:
    """The table for one tier. `settle` moves its nodes between the blocks of the two layers."""

    def __init__(self, nodes: Sequence[int], below: Blocks, above: Blocks) -> None:
        self._block_of = below.block_of[UPPER], above.block_of[LOWER]
        self._below, self._above = below, above
        self._at: dict[Place, list[int]] = defaultdict(list)
        self._unplaced: list[int] = []
        """The nodes that lack a block on one side or on both."""
        for node in progress.paced(nodes, "crossing the blocks"):
            if node in self._block_of[LOWER] and node in self._block_of[UPPER]:
                self._at[self._block_of[LOWER][node], self._block_of[UPPER][node]].append(node)
            else:
                self._unplaced.append(node)

        table: dict[int, dict[int, int]] = defaultdict(dict)
        for (row, column), here in self._at.items():
            table[row][column] = len(here)
        self._units = Blocks(table)
        """The complete blocks of the table, such as the units of a rail fabric."""
        places = [(r, c) for rows, columns in self._units.sides() for r in rows for c in columns]
        wanted = Counter(dict.fromkeys(places, self._units.width))
        found = Counter({place: len(here) for place, here in self._at.items()})
        self.vacant, self._crowded = wanted - found, found - wanted
        in_place = len(nodes) - self._crowded.total()
        self.has_pattern = bool(places) and in_place >= CLEAR_MAJORITY * len(nodes)
        self._vacancies: tuple[dict[int, list[Place]], ...] = defaultdict(list), defaultdict(list)
        for place in self.vacant:
            for side in (LOWER, UPPER):
                self._vacancies[side][place[side]].append(place)

    def settle(self, likeness: Likeness) -> None:
        """Fill vacant places from crowded ones, and with unplaced nodes. Each keeps one block."""
        in_column = self._above.members(LOWER)
        # Where the cost is the same, an adapter is rather on a wrong leaf than in a wrong server.
        for kept_sides in ((LOWER,), (LOWER, UPPER)):
            for place in progress.paced(list(self._crowded.elements())):
                moves = self._best_moves(place)
                if moves and moves[0].kept_side in kept_sides:
                    others = [v for v in in_column[place[UPPER]] if v not in self._at[place]]
                    move = min(moves, key=lambda move: likeness(move.node, others))
                    self._at[place].remove(move.node)
                    self._crowded[place] -= 1
                    self.put(move.node, move.vacancy)
        for node in list(self._unplaced):
            blocks = [(side, of[node]) for side, of in enumerate(self._block_of) if node in of]
            if vacancies := [place for block in blocks for place in self._vacant_in(*block)]:
                self._unplaced.remove(node)
                self.put(node, max(vacancies, key=lambda at: likeness(node, in_column[at[UPPER]])))

    def put(self, node: int, place: Place) -> None:
        self.vacant[place] -= 1
        for side in (LOWER, UPPER):
            self._block_of[side][node] = place[side]

    def surplus(self) -> Iterator[tuple[list[int], int]]:
        """The nodes of each place that is still crowded, and how many of them are too many."""
        return ((self._at[place], count) for place, count in self._crowded.items() if count)

    def orphans(self, lost_side: int) -> Iterator[list[int]]:
        """Sets of unplaced nodes that between them lack a whole block on one side.

        When a rail's leaf is gone, most servers of its unit have one adapter without a leaf.
        """
        side = 1 - lost_side
        unit_of = self._units.block_of[side]
        by_unit: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for node in self._unplaced:
            if (block := self._block_of[side].get(node)) in unit_of:
                by_unit[unit_of[block]][block].append(node)
        sizes = Counter(unit_of.values())
        for unit, by_block in by_unit.items():
            while True:
                one_of_each = [nodes.pop() for nodes in by_block.values() if nodes]
                if len(one_of_each) < max(2, CLEAR_MAJORITY * sizes[unit]):
                    break
                yield one_of_each

    def _best_moves(self, place: Place) -> list[_Move]:
        """The equally good ways to move a node from a place to a vacancy in its row or column."""
        moves = [
            _Move(self._kept(node, place) - self._kept(node, vacancy), side, node, vacancy)
            for side in (LOWER, UPPER)
            for vacancy in self._vacant_in(side, place[side])
            for node in self._at[place]
        ]
        best = min(((move.cables_lost, move.kept_side) for move in moves), default=None)
        return [move for move in moves if (move.cables_lost, move.kept_side) == best]

    def _kept(self, node: int, place: Place) -> int:
        """How many of its neighbours a node would keep in a place."""
        below = self._below.kept_in(UPPER, node, place[LOWER])
        return below + self._above.kept_in(LOWER, node, place[UPPER])

    def _vacant_in(self, side: int, block: int) -> list[Place]:
        return [place for place in self._vacancies[side].get(block, ()) if self.vacant[place]]
