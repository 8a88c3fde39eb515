"""The complete bipartite blocks that a bipartite graph nearly is.

Between two tiers of a Clos network, the cables fall into blocks in which every lower node is
cabled to every upper one. A leaf-spine is one block. In a fat tree each pod is one, and so is each
plane above the pods.

Lower nodes with just the same neighbours are probably without fault, so each such set starts a
block, the largest first. Then the two sides take turns: every node joins the block that leaves it
with the fewest cables to add and to take away.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import count

from ptgl import progress
from ptgl.algorithms.audit.fabric import Pair, ordered
from ptgl.algorithms.audit.votes import CLEAR_MAJORITY, clear_majority, usual_count

LOWER, UPPER = 0, 1
"""The two sides. The other side of `side` is `1 - side`."""

Links = Mapping[int, Mapping[int, int]]
"""For each node of one side, how many cables go to each node of the other."""

_TURNS = 6
_MOSTLY = 0.6  # The share of its nodes or pairs from which a set counts as mostly free or cabled.
_TINY = 16  # With so few pairs a swap outvotes the rest, so a mostly cabled graph is one block.
_LEAST_MEANT = 4  # Fewer nodes or cables than this that deviate alike may well do so by chance.


class Blocks:
    """The blocks of a graph that is given by its lower side. A node without links is in none."""

    def __init__(self, upwards: Links) -> None:
        downwards: dict[int, dict[int, int]] = defaultdict(dict)
        for lower, around in progress.paced(upwards.items(), "finding the blocks"):
            for upper, cables in around.items():
                downwards[upper][lower] = cables
        self.links: tuple[Links, Links] = {v: up for v, up in upwards.items() if up}, {**downwards}
        self.block_of: tuple[dict[int, int], dict[int, int]] = {}, {}
        """For each side, the block of each node."""
        self.width = usual_count(cables for up in upwards.values() for cables in up.values())
        """The usual number of parallel cables."""
        self._numbers = count(1)
        self._start_blocks()
        for _ in range(_TURNS):
            if not self._vote(LOWER) + self._vote(UPPER):
                break
        self._drop_one_sided_blocks()

    def new_block(self) -> int:
        return next(self._numbers)

    def members(self, side: int) -> dict[int, list[int]]:
        """For each block, its nodes on one side."""
        found: dict[int, list[int]] = defaultdict(list)
        for node, block in self.block_of[side].items():
            found[block].append(node)
        return found

    def usual_size(self, side: int) -> int:
        """How many nodes most blocks have on one side."""
        return usual_count(Counter(self.block_of[side].values()).values())

    def sides(self) -> Iterator[tuple[list[int], list[int]]]:
        """The lower and the upper nodes of each block."""
        uppers = self.members(UPPER)
        return ((lowers, uppers[block]) for block, lowers in self.members(LOWER).items())

    def kept_in(self, side: int, node: int, block: int) -> int:
        """How many of a node's neighbours are on the other side of a block."""
        across = self.block_of[1 - side]
        return sum(across.get(other) == block for other in self.links[side].get(node, ()))

    def fits(self, side: int) -> dict[int, float]:
        """For each node of a side, the share of its block's other side that it is cabled to."""
        sizes = Counter(self.block_of[1 - side].values())
        return {
            node: self.kept_in(side, node, block) / max(sizes[block], 1)
            for node, block in self.block_of[side].items()
        }

    def cables(self) -> dict[Pair, int]:
        """The number of cables that there are between two nodes if all blocks are complete."""
        lower_widths, upper_widths = self._own_widths(LOWER), self._own_widths(UPPER)
        cables = {}
        for lowers, uppers in self.sides():
            for lower in progress.paced(lowers):
                width = lower_widths.get(lower, self.width)
                for upper in uppers:
                    cables[ordered(lower, upper)] = upper_widths.get(upper, width)
        return cables

    def are_incomplete_by_design(self) -> bool:
        """Whether nearly all nodes of the larger side have the same wrong number of cables.

        Eight uplinks over three spines are that, and so is a cube: every node lacks one cable.
        """
        side = LOWER if len(self.links[LOWER]) >= len(self.links[UPPER]) else UPPER
        sizes = Counter(self.block_of[1 - side].values())
        excess = [
            sum(self.links[side][node].values()) - self.width * sizes[block]
            for node, block in self.block_of[side].items()
            if node in self.links[side]
        ]
        usual = clear_majority(excess)
        return usual is not None and usual != 0 and excess.count(usual) >= _LEAST_MEANT

    def _own_widths(self, side: int) -> dict[int, int]:
        """The nodes that have an unusual number of parallel cables to nearly all neighbours."""
        widths = {}
        cables: Counter[int] = Counter()
        for node, around in self.links[side].items():
            unusual = sum(width != self.width for width in around.values())
            if unusual >= max(2, CLEAR_MAJORITY * len(around)) and (
                width := clear_majority(around.values())
            ):
                widths[node] = width
                cables[width] += len(around)
        # One leaf that has lost a cable to each of two spines is no design.
        return {node: width for node, width in widths.items() if cables[width] >= _LEAST_MEANT}

    def _start_blocks(self) -> None:
        """Give the upper nodes their first blocks, from the neighbourhoods of the lower ones."""
        upwards, claimed = self.links[LOWER].values(), self.block_of[UPPER]
        pairs = len(self.links[LOWER]) * len(self.links[UPPER])
        if pairs <= _TINY and sum(map(len, upwards)) >= _MOSTLY * pairs:
            claimed |= dict.fromkeys(self.links[UPPER], self.new_block())
            return
        twins = Counter(map(frozenset, upwards))
        usual = usual_count(map(len, upwards))
        ranked = sorted(twins, key=lambda uppers: (len(uppers) != usual, -twins[uppers]))
        for share_free in (1, _MOSTLY):
            for uppers in progress.paced(ranked):
                free = [upper for upper in uppers if upper not in claimed]
                if len(free) >= share_free * len(uppers):
                    claimed |= dict.fromkeys(free, self.new_block())

    def _vote(self, side: int) -> int:
        """Let each node of a side choose its block, and count those that move."""
        own, across = self.block_of[side], self.block_of[1 - side]
        sizes_across, own_sizes, moves = Counter(across.values()), Counter(own.values()), 0
        for node, around in progress.paced(self.links[side].items()):
            blocks = [across[other] for other in around if other in across]
            if not blocks:
                continue
            best, old = blocks[0], own.get(node, 0)
            own_sizes[old] -= 1
            if blocks.count(best) < len(blocks):
                # Joining keeps the cables into the block, and adds those to its other members.
                gains = {b: 2 * kept - sizes_across[b] for b, kept in Counter(blocks).items()}
                best = max(gains, key=lambda b: (gains[b], -own_sizes[b], b == old))
            moves += best != old
            own[node] = best
            own_sizes[best] += 1
        return moves

    def _drop_one_sided_blocks(self) -> None:
        for side in (LOWER, UPPER):
            alive = set(self.block_of[1 - side].values())
            for node in [v for v, block in self.block_of[side].items() if block not in alive]:
                del self.block_of[side][node]
