"""How many hops apart the pairs of a selection are.

One member of each class is pinned, and a breadth-first search on the fold finds its distance to
every class. Written-out wiring has a class for each member that has no twin, so the searches run
together: each class holds one bit for each of them, and one `|` along an arc advances them all. On
the path a -- b -- c, with the bits for a, b and c from the left:

    hops    new at a    new at b    new at c    pairs
    0         100         010         001
    1         010         101         010         4
    2         001                     100         2

Where a clique stands in for a ring of a torus, its one hop is replaced by the ring's distances.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from ptgl import limits, progress
from ptgl.algorithms.traffic.shrinking.twins import MergedFold
from ptgl.algorithms.traffic.symmetry.pinning import Pinning, first_instance
from ptgl.algorithms.traffic.symmetry.tori import Ring
from ptgl.algorithms.traversal import path_to, search_tree
from ptgl.exact import INF, Weight, simplest
from ptgl.model.selection import Instance, Selection
from ptgl.model.template import Template

_SEARCHES_AT_ONCE = 4096


class HopDistances(NamedTuple):
    value: Weight
    """The diameter."""
    mean: Weight
    pairs: dict[Weight, int] | None
    """The ordered pairs at each number of hops; None if there are too many numbers to list."""
    ends: tuple[Instance, Instance]
    """A pair that is `value` hops apart."""
    path: list[Instance] | None
    """A shortest path between them, unless there is none or it is too long to list."""


class _Distance(NamedTuple):
    """The hops in the fold between two instances, and the rings on which they differ."""

    hops: int
    rings: tuple[Ring, ...]

    @property
    def most(self) -> int:
        return self.hops + sum(ring.farthest - 1 for ring in self.rings)

    @property
    def mean(self) -> Fraction:
        return sum((ring.mean_distance - 1 for ring in self.rings), Fraction(self.hops))


def diameter(
    template: Template, members: Selection, through: Selection | None = None
) -> HopDistances:
    """The distances between the members, of which there must be two or more."""
    counter = _PairCounter(Pinning(template, members, through=through), members)
    farthest = max(counter.counts, key=lambda distance: distance.most, default=_Distance(0, ()))
    is_listed = farthest.most <= limits.LISTED_HOPS
    pairs = _histogram(counter.counts) if is_listed else None
    count, fold = counter.members, counter.pinning.fold
    if counter.apart:
        if pairs is not None:
            pairs[INF] = count * (count - 1) - sum(pairs.values())
        start, end = (first_instance(fold, number) for number in counter.apart)
        return HopDistances(INF, INF, pairs, (start, end), None)
    mean = sum(distance.mean * times for distance, times in counter.counts.items())
    walk = counter.walk(*counter.examples[farthest])
    ends = walk[0], _farthest_on_rings(counter.pinning, walk[-1])
    path = list(_along_rings(counter.pinning, walk)) if is_listed else None
    return HopDistances(
        farthest.most, simplest(Fraction(mean, count * (count - 1))), pairs, ends, path
    )


class _PairCounter:
    """`counts` has the pairs at each distance, and `examples` the classes of one such pair."""

    def __init__(self, pinning: Pinning, members: Selection) -> None:
        self.pinning, fold = pinning, pinning.fold
        classes, arcs = fold.classes(members), list(pinning.arcs())
        self._merged = merged = MergedFold(
            pinning, classes, ((tail, head, 0) for tail, head, *_ in arcs)
        )
        self._onward: list[dict[int, int]] = [{} for _ in range(fold.order)]
        """For each class: the classes that it leads to, each with a bundle that goes there."""
        for tail, head, bundle, _ in progress.paced(arcs):
            if tail in merged.sizes and head in merged.sizes:
                self._onward[tail][head] = bundle
        self._targets = {c: self._rings_left(c) for c in classes if c in merged.sizes}
        self.members = sum(merged.sizes[number] for number in self._targets)
        self.counts: Counter[_Distance] = Counter()
        self.examples: dict[_Distance, tuple[int, int]] = {}
        self.apart: tuple[int, int] | None = None

        starts = sorted(merged.pinned, key=merged.pinned.__getitem__)
        for first in range(0, len(starts), _SEARCHES_AT_ONCE):
            progress.report("measuring", first, len(starts))
            self._search(starts[first : first + _SEARCHES_AT_ONCE])

    def walk(self, start: int, end: int) -> list[Instance]:
        """A shortest path between two classes, in the graph that has cliques for rings."""
        onward, relays = self._onward, self.pinning.relays
        tree = search_tree([start], lambda c: onward[c] if relays[c] or c == start else ())
        classes = path_to(tree, end)
        bundles = [onward[here][there] for here, there in pairwise(classes)]
        return self.pinning.fold.lift(start, bundles)

    def _search(self, starts: Sequence[int]) -> None:
        """Bit k of a class's number says that the search from `starts[k]` has come there."""
        sizes, relays = self._merged.sizes, self.pinning.relays
        frontier = {start: 1 << k for k, start in enumerate(starts)}
        unseen = [(1 << len(starts)) - 1] * len(relays)
        standing_for: dict[int, int] = defaultdict(int)  # By a number of instances, those starts.
        for start, bit in frontier.items():
            unseen[start] ^= bit
            standing_for[self._merged.pinned[start]] |= bit
        hops = 0
        while frontier:
            hops += 1
            arriving: dict[int, int] = defaultdict(int)
            for here in progress.paced(frontier):
                for there in self._onward[here]:
                    arriving[there] |= frontier[here]
            frontier = {}
            for there, bits in arriving.items():
                if not (new := bits & unseen[there]):
                    continue
                unseen[there] ^= new
                if relays[there]:
                    frontier[there] = new
                if there in self._targets:
                    distance = _Distance(hops, self._targets[there])
                    starting = sum(
                        n * (new & those).bit_count() for n, those in standing_for.items()
                    )
                    self.counts[distance] += starting * sizes[there]
                    if distance not in self.examples:
                        self.examples[distance] = starts[new.bit_length() - 1], there
        if missed := [target for target in self._targets if unseen[target]]:
            self.apart = self.apart or (starts[unseen[missed[0]].bit_length() - 1], missed[0])

    def _rings_left(self, number: int) -> tuple[Ring, ...]:
        """The rings on which a class has left the value 0, where all pinned instances are."""
        rings = self.pinning.rings
        cells = self.pinning.fold.cells(number) if rings else {}
        return tuple(sorted(ring for index, ring in rings.items() if cells[index].first))


def _histogram(counts: Counter[_Distance]) -> dict[Weight, int]:
    """The number of pairs at each number of hops in the expanded graph."""
    found: Counter[int] = Counter()
    for (hops, rings), count in counts.items():
        extra = [1]  # How many positions on the rings need 0, 1, 2, ... more hops than the fold.
        for ring in rings:
            extra = _convolved(extra, ring)
        each = count // sum(extra)
        found.update({hops + more: each * positions for more, positions in enumerate(extra)})
    return dict(sorted(found.items()))


def _convolved(counts: list[int], ring: Ring) -> list[int]:
    """The convolution with a ring's distances less one. Each direction gives a run of them."""
    progress.check()
    runs = [ring.size - 1] if ring.directed else [ring.size // 2, (ring.size - 1) // 2]
    changes = [0] * (len(counts) + ring.farthest)
    for run in runs:
        for start, count in enumerate(counts):
            changes[start] += count
            changes[start + run] -= count
    return list(accumulate(changes[:-1]))


def _farthest_on_rings(pinning: Pinning, instance: Instance) -> Instance:
    """An instance with each ring's value, unless that is 0, as far from 0 as it can be."""
    pairs = zip(pinning.template.node_indices(instance.node), instance.position, strict=True)
    values = (pinning.rings[i].farthest if v and i in pinning.rings else v for i, v in pairs)
    return Instance(instance.node, tuple(values))


def _along_rings(pinning: Pinning, walk: list[Instance]) -> Iterator[Instance]:
    """A walk with each hop across a clique drawn out to the far side of its ring."""
    yield walk[0]
    for before, after in pairwise(walk):
        node, position = _farthest_on_rings(pinning, after)
        if node == before.node:
            for axis, index in enumerate(pinning.template.node_indices(node)):
                if index in pinning.rings and before.position[axis] != after.position[axis]:
                    for value in range(1, position[axis]):
                        yield Instance(node, (*position[:axis], value, *position[axis + 1 :]))
        yield Instance(node, position)
