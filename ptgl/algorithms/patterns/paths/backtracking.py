"""The exhaustive search for disjoint paths: extend one path by one instance, and undo on failure.

An instance is tried only if a walk of the right length leads from it to the target, and if enough
neighbours of both ends stay free for the other paths. The paths are interchangeable, so their first
instances are taken in rising order.

After their first instances, the paths can grow in two orders. *One after another* is quick where
there is room. The path that got stuck most often goes first, so that the variants of an innocent
one are not all tried before it. *Abreast*, each path gets its n-th instance before any gets the
next. An instance too far behind to be on any of the remaining stretches then makes no difference,
so a failure can be remembered without it. Four shortest paths across a 10 by 10 grid can start in
billions of ways, but their four heads have only a few thousand places.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import groupby, islice
from random import Random
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.patterns.attempts import Attempt
from ptgl.algorithms.patterns.lengths import Lengths, only, shortest, up_to
from ptgl.algorithms.patterns.paths.orbits import Orbit
from ptgl.algorithms.patterns.paths.request import Destination, Paths, Request
from ptgl.model.selection import Instance

_SORTED_AT_ONCE = 256
"""A hub may have millions of candidates, so they are put in order a batch at a time."""
_FAILURES_KEPT = 300_000
"""With more, all are forgotten, so that memory stays bounded."""


class PathBounds(NamedTuple):
    """What is known before the search starts."""

    firsts: set[Orbit] | None
    """The source's neighbours that a path could use, or None if there are plenty."""
    lasts: set[Orbit] | None
    lengths: Callable[[Instance], Lengths] | None = None
    """The lengths that the corridor allows for a path from an instance to the target."""
    partners: Mapping[Instance, list[Destination]] | None = None
    """For each first instance, the last ones that its path could have."""


class _Extension(NamedTuple):
    path: int
    options: Iterator[Instance]
    spare_firsts: int
    """How many of `PathBounds.firsts` are free."""
    spare_lasts: int
    situation: Hashable
    """The key under which to remember that all options failed, if there is one."""


class Backtracker:
    def __init__(
        self,
        request: Request,
        bounds: PathBounds,
        abreast: bool = False,
        lengths: Lengths | None = None,
        random: Random | None = None,
        blocked: Iterable[Instance] = (),
    ) -> None:
        """`lengths` replaces those asked for, `random` breaks ties, `blocked` is not to be used."""
        self._request, self._bounds, self._abreast, self._random = request, bounds, abreast, random
        self._lengths = lengths or request.lengths
        self._graph = request.new_graph(blocked)
        self._taken_before = len(self._graph.taken)
        self._paths = [[request.source] for _ in range(request.paths)]
        self._unfinished = set(range(request.paths))
        self._dead_ends = [0] * request.paths
        self._failures: set[Hashable] = set()

    def run(self) -> Attempt[Paths]:
        spare = map(self._count, (self._bounds.firsts, self._bounds.lasts))
        stack = [choice] if (choice := self._next_choice(*spare)) else []
        while stack:
            progress.step("searching")
            yield
            number, options, spare_firsts, spare_lasts, situation = stack[-1]
            if self._placed() == len(stack):  # The last option here has failed.
                self._retract(number)
            instance = next(options, None)
            if instance is None:
                self._remember(situation)
                self._dead_ends[number] += 1
                stack.pop()
                continue
            self._extend(number, instance)
            if not self._unfinished:
                return [[*path, self._request.target] for path in self._paths]
            orbit = self._request.orbits.of(instance)
            spare_firsts -= orbit in (self._bounds.firsts or ())
            spare_lasts -= orbit in (self._bounds.lasts or ())
            if choice := self._next_choice(spare_firsts, spare_lasts):
                stack.append(choice)
        return None

    def _placed(self) -> int:
        return len(self._graph.taken) - self._taken_before

    def _count(self, orbits: set[Orbit] | None) -> int:
        """The instances in some orbits. If there are plenty, one for each path is enough."""
        if orbits is None:
            return self._request.paths
        return sum(map(self._request.orbits.size, orbits))

    def _extend(self, number: int, instance: Instance) -> None:
        path, request = self._paths[number], self._request
        self._graph.take(instance)
        path.append(instance)
        if self._lengths & only(len(path)) and request.adjacency.adjacent(instance, request.target):
            self._unfinished.remove(number)

    def _retract(self, number: int) -> None:
        self._graph.release(self._paths[number].pop())
        self._unfinished.add(number)

    def _next_choice(self, spare_firsts: int, spare_lasts: int) -> _Extension | None:
        """Which path to extend and how, unless the paths so far are seen to be hopeless."""
        paths, unfinished = self._paths, self._unfinished
        unstarted = sum(len(paths[number]) == 1 for number in unfinished)
        if spare_firsts < unstarted or spare_lasts < len(unfinished):
            return None
        if self._abreast or unstarted:
            number = min(unfinished, key=lambda n: (len(paths[n]), n))
        else:
            number = max(unfinished, key=lambda n: (self._dead_ends[n], -n))
        situation = self._situation() if self._abreast and not unstarted else None
        if situation in self._failures:
            return None
        options = self._options(number)
        return _Extension(number, options, spare_firsts, spare_lasts, situation)

    def _situation(self) -> Hashable:
        """All that decides whether the paths can be finished.

        The number of instances is part of it because only paths without shortcuts are tried. Of
        two equal situations, one thus leads to a solution of least total length if the other does.
        """
        heads = frozenset((self._paths[n][-1], len(self._paths[n])) for n in self._unfinished)
        in_reach = up_to(self._request.longest - min(length for _, length in heads))
        taken = self._graph.taken
        in_the_way = frozenset(at for at in taken if self._request.to_target(at) & in_reach)
        return len(taken), heads, in_the_way

    def _remember(self, situation: Hashable) -> None:
        if len(self._failures) >= _FAILURES_KEPT:
            self._failures.clear()
        if situation:
            self._failures.add(situation)

    def _options(self, number: int) -> Iterator[Instance]:
        path, graph = self._paths[number], self._graph
        candidates = self._candidates(path)
        batch = list(islice(candidates, _SORTED_AT_ONCE))
        is_whole = len(batch) < _SORTED_AT_ONCE
        while batch:
            if self._random:
                self._random.shuffle(batch)
            if len(path) == 1 and self._request.paths > 1:
                options = sorted((option for _, option in batch), key=graph.rank)
                yield from self._in_rising_order(options, number, is_whole)
            else:
                batch.sort(key=lambda pair: pair[0])
                yield from (option for _, option in batch if not self._has_shortcut(path, option))
            batch = list(islice(candidates, _SORTED_AT_ONCE))

    def _candidates(self, path: list[Instance]) -> Iterator[tuple[int, Instance]]:
        """The instances that could come next, each with the fewest edges that it still needs."""
        request, graph, here = self._request, self._graph, path[-1]
        needed = self._lengths >> len(path)
        left = request.most_inner - self._placed()
        full_hubs = graph.full_hubs()
        successors = request.adjacency.around(here.node, forward=True)
        for node in sorted(node for node in successors if request.from_node(node) & needed):
            for instance in graph.neighbours(here, node, True, left):
                lengths = needed & request.to_target(instance, full_hubs) & ~only(0)
                if lengths and self._bounds.lengths:
                    lengths &= self._bounds.lengths(instance)
                if lengths and self._bounds.partners:
                    first = path[1] if len(path) > 1 else instance
                    lengths &= self._through(self._bounds.partners.get(first, []), instance)
                if lengths:
                    yield shortest(lengths), instance

    def _through(self, lasts: list[Destination], instance: Instance) -> Lengths:
        """The lengths of the walks to the target through any of some last instances, if free."""
        found = 0
        for last in lasts:
            if last.target not in self._graph.taken:
                found |= last.lengths(instance) << 1
        return found

    def _in_rising_order(self, options: list[Instance], number: int, whole: bool) -> list[Instance]:
        """The first instances that come after the last path's, and leave enough for the next."""
        graph, orbits = self._graph, self._request.orbits
        if whole and not graph.skips_values:
            # Count from the top. In an orbit of several instances, any might rank above an option.
            sizes = {option: orbits.size(orbits.of(option)) for option in options}
            above, kept = 0, []
            for _, group in groupby(reversed(options), key=lambda option: option.node):
                of_node = list(group)
                above += sum(sizes[option] for option in of_node if sizes[option] > 1)
                for option in of_node:
                    above += sizes[option] == 1
                    if above >= self._request.paths - number:
                        kept.append(option)
            options = kept[::-1]
        if number:
            previous = graph.rank(self._paths[number - 1][1])
            options = [option for option in options if graph.rank(option) >= previous]
        return options

    def _has_shortcut(self, path: list[Instance], option: Instance) -> bool:
        """If shorter paths will do, one that could skip an instance is never needed."""
        adjacent = self._request.adjacency.adjacent
        return not self._request.exact and any(adjacent(at, option) for at in path[:-1])
