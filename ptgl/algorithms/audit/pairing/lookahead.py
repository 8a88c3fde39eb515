"""Telling apart partners that have the same paired neighbours, by what lies further off.

In a torus, pair a node and its neighbour to the east. The other three neighbours look alike. But
those to the north and south reach the eastern one in two more steps, and the western one does not.

So a node and each candidate are searched from, breadth first, through the nodes that are not paired
yet. At each depth the search counts its shortest paths to every paired node, and the unusual nodes
that it meets. A candidate drops out once its counts are much further from the node's than the best
one's are. A fault changes few paths, where it would change every colour in colour refinement.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.audit.pairing.sides import NodePairing, Side

_STEPS = 150_000  # Cables followed for one decision.
_STEPS_EACH = 6_000  # And from one candidate, after which no further depth is begun.
_WORSE = 2  # A candidate that is this many times further off than the best drops out.

Counts = Mapping[Hashable, int]


class Shortlist(NamedTuple):
    partners: list[int]
    """The candidates that are left, the nearest first."""
    distance: float
    """How far the nearest one's counts are from the node's."""
    steps: int

    @property
    def is_certain(self) -> bool:
        """Whether one partner is left, and its counts are just the node's."""
        return len(self.partners) == 1 and self.distance == 0

    @property
    def doubt(self) -> tuple[int, float]:
        """A key that sorts the surer shortlists first."""
        return len(self.partners), self.distance


class Lookahead:
    """`labels` has each side's labels. The nodes with one in `counted` are the unusual ones."""

    def __init__(
        self, pairing: NodePairing, labels: Sequence[Mapping[int, int]], counted: set[int]
    ) -> None:
        self._pairing, self._labels, self._counted = pairing, labels, counted
        self._steps = 0

    def shortlist(self, node: int, candidates: Sequence[int]) -> Shortlist:
        pairing, self._steps = self._pairing, 0
        ours = self._depths(pairing.ours, self._labels[0], pairing.image, node)
        theirs = {
            partner: self._depths(pairing.theirs, self._labels[1], None, partner)
            for partner in candidates
        }
        distances = dict.fromkeys(candidates, 0.0)
        while len(distances) > 1 and self._steps < min(_STEPS, _STEPS_EACH * len(candidates)):
            progress.check()
            counts = next(ours, None)
            if counts is None:
                break
            for partner in distances:
                distances[partner] += _distance(counts, next(theirs[partner], {}))
            most = _WORSE * min(distances.values())
            distances = {partner: far for partner, far in distances.items() if far <= most}
        ranked = sorted(distances, key=distances.__getitem__)
        return Shortlist(ranked, distances[ranked[0]], self._steps)

    def _depths(
        self,
        side: Side,
        labels: Mapping[int, int],
        image: Mapping[int, int] | None,
        start: int,
    ) -> Iterator[Counts]:
        """The counts at each depth. A paired node stands in them under its number in the plan."""
        paired = self._pairing.source if image is None else image
        layer, seen = {start: 1}, {start}
        while layer:
            counts: dict[Hashable, int] = defaultdict(int)
            reached: dict[int, int] = defaultdict(int)
            for node, paths in layer.items():
                self._steps += len(side.links[node])
                for other in side.links[node]:
                    if other in paired:
                        counts[other if image is None else image[other]] += paths
                    elif other not in seen:
                        reached[other] += paths
            for node in reached:
                if labels[node] in self._counted:
                    counts["label", labels[node]] += 1
            yield counts
            layer = reached
            seen.update(reached)


def _distance(ours: Counts, theirs: Counts) -> float:
    """The chi-square distance, by which 23 is near 24 and 0 is far from 1."""
    pairs = ((ours.get(key, 0), theirs.get(key, 0)) for key in (*ours, *theirs))
    return sum((one - other) ** 2 / (one + other) for one, other in pairs if one != other)


def short_cycles(side: Side, one: int, other: int) -> int:
    """How many cycles of three or four links pass through a link. A stray cable is on few."""
    near, far = sorted((side.links[one].keys(), side.links[other].keys()), key=len)
    paths = (
        len(side.links[v].keys() & far) - 1 + (v in far) for v in near if v not in (one, other)
    )
    return sum(paths)


def cycle_profiles(side: Side) -> dict[int, tuple[int, ...]]:
    """For each node, the short cycles through each of its links. They tell apart the nodes of a
    random regular graph, which all have one colour."""
    return {
        node: tuple(sorted(short_cycles(side, node, other) for other in side.links[node]))
        for node in progress.paced(side.nodes)
    }
