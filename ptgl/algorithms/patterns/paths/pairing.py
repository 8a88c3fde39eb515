"""Which neighbour of the source could share a path with which neighbour of the target.

From `v[0,0]` to `v[4,4]` on a torus in 10 edges, a path that starts backwards, at `v[-1,0]`, has
used up its slack and cannot also arrive from behind, at `v[5,4]`. So the paths need a matching of
first with last instances. If there is none, there are no paths. If there is one, then routing its
pairs one by one seldom fails, since no path can take away another's way in or out.
"""

from __future__ import annotations

from random import Random

from ptgl import progress
from ptgl.algorithms.patterns.attempts import Attempt
from ptgl.algorithms.patterns.lengths import Lengths, only
from ptgl.algorithms.patterns.paths.backtracking import Backtracker, PathBounds
from ptgl.algorithms.patterns.paths.request import Demand, Destination, Paths, Request
from ptgl.model.selection import Instance

_MOST_NEIGHBOURS = 24
_MOST_WORK = 50_000
"""Last instances times template edges: each one costs a pass over the template."""


class NeighbourPairing:
    def __init__(self, request: Request, firsts: set[Instance], lasts: set[Instance]) -> None:
        self._request = request
        self._middle = Demand(1, request.longest - 2, request.exact)
        self._destinations = {
            last: Destination(request.adjacency, last, self._middle) for last in sorted(lasts)
        }
        self._partners = {
            first: [last for last in sorted(lasts) if self._lengths(first, last)]
            for first in sorted(firsts)
        }

    @classmethod
    def of(cls, request: Request, bounds: PathBounds) -> NeighbourPairing | None:
        """None unless the neighbours are few, and each is an orbit of its own."""
        firsts, lasts = bounds.firsts, bounds.lasts
        if firsts is None or lasts is None or max(len(firsts), len(lasts)) > _MOST_NEIGHBOURS:
            return None
        is_costly = len(lasts) * len(request.adjacency.template.edges) > _MOST_WORK
        if is_costly or any(request.orbits.size(orbit) > 1 for orbit in firsts | lasts):
            return None
        instance = request.orbits.first
        return cls(request, set(map(instance, firsts)), set(map(instance, lasts)))

    def narrow(self) -> dict[Instance, list[Destination]]:
        """Keep the pairs that leave a matching for the other paths, and return them."""
        for first, lasts in self._partners.items():
            others = {v: found for v, found in self._partners.items() if v != first}
            for last in list(lasts):
                rest = {v: [w for w in found if w != last] for v, found in others.items()}
                if len(_matching(rest)) < self._request.paths - 1:
                    lasts.remove(last)
        return {v: [self._destinations[w] for w in found] for v, found in self._partners.items()}

    def route(self, lengths: Lengths, random: Random) -> Attempt[Paths]:
        """Disjoint paths with some lengths along a random matching. None proves nothing."""
        request = self._request
        shuffled = random.sample(list(self._partners.items()), len(self._partners))
        matching = _matching({v: random.sample(found, len(found)) for v, found in shuffled})
        pairs = matching[: request.paths]
        taken = {request.source, request.target, *(end for pair in pairs for end in pair)}
        if len(taken) - 2 < sum(len(set(pair)) for pair in pairs):
            return None  # An instance is first on one path and last on another.
        paths = []
        for first, last in pairs:
            middle = yield from self._join(first, last, lengths >> 2, taken, random)
            if not middle:
                return None
            taken.update(middle)
            paths.append([request.source, *middle, request.target])
        return paths

    def _lengths(self, first: Instance, last: Instance) -> Lengths:
        progress.step("pairing")
        if first == last:
            return self._middle.lengths & only(0)
        return self._destinations[last].lengths(first) & self._middle.lengths

    def _join(
        self,
        first: Instance,
        last: Instance,
        lengths: Lengths,
        taken: set[Instance],
        random: Random,
    ) -> Attempt[list[Instance]]:
        if first == last:
            return [first]
        if lengths & only(1) and self._request.adjacency.adjacent(first, last):
            return [first, last]
        request = Request(first, self._destinations[last], self._middle)
        search = Backtracker(
            request, PathBounds(None, None), lengths=lengths, random=random, blocked=sorted(taken)
        )
        found = yield from search.run()
        return found[0] if found else None


def _matching(partners: dict[Instance, list[Instance]]) -> list[tuple[Instance, Instance]]:
    """As many disjoint pairs of a first and a last instance as possible, by augmenting paths."""
    first_of: dict[Instance, Instance] = {}

    def augment(first: Instance, tried: set[Instance]) -> bool:
        """Give it a partner that is free, or whose holder can be given another."""
        progress.step("pairing")
        for last in sorted(partners[first], key=first_of.__contains__):
            if last not in tried:
                tried.add(last)
                if last not in first_of or augment(first_of[last], tried):
                    first_of[last] = first
                    return True
        return False

    for first in partners:
        augment(first, set())
    return [(first, last) for last, first in first_of.items()]
