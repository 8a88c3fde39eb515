"""Local search: bend disjoint paths at random until each has a wanted length.

Backtracking is poor at long paths in a plane. An early path walls in a later one, and the search
then varies only the later one. It is easier to start from short disjoint paths and to keep them
disjoint, by replacing a few edges at a time with a detour through free instances:

                                     x - y
                                     |   |
    s - a - b - t    becomes     s - a   b - t

Every change that takes a path no further from its length is accepted, and a few others, so that
paths drift apart and make room for one another. This can find paths, but never rule them out.
"""

from __future__ import annotations

from itertools import islice
from random import Random

from ptgl import progress
from ptgl.algorithms.patterns.attempts import Attempt
from ptgl.algorithms.patterns.paths.request import Paths, Request
from ptgl.model.selection import Instance

_LONGEST_DETOUR = 4
"""In instances, both of the detour and of what it replaces. It suffices for hexagons."""
_NEIGHBOURS_SEEN = 32
"""A step is drawn from the first so many neighbours."""
_CHANCE_OF_SETBACK = 0.05


class Reshaper:
    def __init__(self, request: Request, paths: Paths, random: Random) -> None:
        self._request, self._random = request, random
        self._paths = [list(path) for path in paths]
        self._graph = request.new_graph(instance for path in paths for instance in path)

    def run(self) -> Attempt[Paths]:
        """It ends only with success."""
        while any(self._length_error(len(path) - 1) for path in self._paths):
            progress.step("reshaping paths")
            self._bend(self._random.choice(self._paths))
            yield
        return self._paths

    def _length_error(self, length: int) -> int:
        excess = length - self._request.longest
        return abs(excess) if self._request.exact else max(excess, 0)

    def _bend(self, path: list[Instance]) -> None:
        """Wander off from a random place on a path, and rejoin it further on if that is of use."""
        start = self._random.randrange(len(path) - 1)
        detour: list[Instance] = []
        while not self._rejoin(path, start, detour):
            here = detour[-1] if detour else path[start]
            instance = self._free_neighbour(here) if len(detour) < _LONGEST_DETOUR else None
            if instance is None:
                for instance in detour:
                    self._graph.release(instance)
                return
            self._graph.take(instance)
            detour.append(instance)

    def _rejoin(self, path: list[Instance], start: int, detour: list[Instance]) -> bool:
        """Put the detour in place of a stretch after `start` if one fits, and say if one did."""
        here = detour[-1] if detour else path[start]
        for stop in range(start + 1, min(start + _LONGEST_DETOUR + 2, len(path))):
            replaced = path[start + 1 : stop]
            length = len(path) - 1 - len(replaced) + len(detour)
            if length < 2 or not (detour or replaced):
                continue
            is_setback = self._length_error(length) > self._length_error(len(path) - 1)
            if is_setback and self._random.random() > _CHANCE_OF_SETBACK:
                continue
            if self._request.adjacency.adjacent(here, path[stop]):
                for instance in replaced:
                    self._graph.release(instance)
                path[start + 1 : stop] = detour
                return True
        return False

    def _free_neighbour(self, here: Instance) -> Instance | None:
        adjacency = self._request.adjacency
        successors = adjacency.around(here.node, forward=True)
        nodes = [node for node in successors if not adjacency.is_dead_end(node)]
        if not nodes:
            return None
        found = self._graph.neighbours(here, self._random.choice(nodes), True, _LONGEST_DETOUR)
        options = list(islice(found, _NEIGHBOURS_SEEN))
        return self._random.choice(options) if options else None
