"""In which order the methods for disjoint paths are tried.

The problem is NP-hard, and no one method is quick on all the easy cases. So cheap ones come first:

1. Degrees, and the lengths that a walk between the ends can have. On an even torus no walk of 18
   edges joins two neighbours.
2. A little backtracking, which settles most queries.
3. Pairing the neighbours of the ends, and a little routing and reshaping along the pairs.
4. Counting in the corridor between the ends: is there a bottleneck, are there enough instances?
5. A race between backtracking in each of its two orders, and reshaping from ever new starts. The
   first two are exhaustive, so the answer is exact.
"""

from __future__ import annotations

from itertools import count, pairwise
from random import Random

from ptgl.algorithms.patterns.attempts import Attempt, advance, limited, race
from ptgl.algorithms.patterns.lengths import Lengths, left_of, only, padded, up_to
from ptgl.algorithms.patterns.paths import obstacles
from ptgl.algorithms.patterns.paths.backtracking import Backtracker, PathBounds
from ptgl.algorithms.patterns.paths.corridor import Corridor
from ptgl.algorithms.patterns.paths.pairing import NeighbourPairing
from ptgl.algorithms.patterns.paths.request import Paths, Request
from ptgl.algorithms.patterns.paths.reshaping import Reshaper
from ptgl.algorithms.patterns.paths.routing import shortest_walks

_STEPS_PER_INSTANCE, _MOST_FIRST_STEPS = 10, 5_000
"""The first backtracking gets so many for each instance that the paths could have, and in all."""
_RESHAPING_FACTOR = 10
"""Reshaping gets so many times as many steps, since each of them achieves less."""
_EXTRA_TURNS = 2
"""For backtracking, whose steps are the cheaper ones."""
_STARTS_PER_ROUND = 4
"""Each round of fresh starts gets more steps. All but the last of a round follow a pairing."""


class NeedsLongSearch(Exception):
    """Only the last step could tell whether the paths exist, and the caller wants to wait."""


def find_paths(request: Request, may_postpone: bool = False) -> Paths | None:
    """The paths, if there are any. With `may_postpone`, step 5 raises `NeedsLongSearch`."""
    if _has_no_walk(request):
        return None
    bounds, steps, random = _first_bounds(request), _first_steps(request), Random(0)
    ended, paths = advance(Backtracker(request, bounds).run(), steps)
    if ended:
        return paths

    pairing = NeighbourPairing.of(request, bounds)
    if pairing:
        partners = pairing.narrow()
        if not any(partners.values()):
            return None
        bounds = bounds._replace(partners=partners)
        attempt = _reshape_fresh_starts(request, bounds, pairing, random)
        _, paths = advance(attempt, steps * _RESHAPING_FACTOR)
        if paths:
            return paths

    corridor = Corridor(request)
    if _has_no_room(corridor):
        return None
    if may_postpone:
        raise NeedsLongSearch
    bounds = _corridor_bounds(corridor, bounds)
    exhaustive = [Backtracker(request, bounds, abreast=abreast).run() for abreast in (False, True)]
    return race(
        *exhaustive,
        _reshape_shortest_walks(corridor, random),
        _reshape_fresh_starts(request, bounds, pairing, random),
        *exhaustive * _EXTRA_TURNS,
    )


def is_ruled_out(request: Request) -> bool:
    """Whether the paths can be shown not to exist without a search."""
    return _has_no_walk(request) or _has_no_room(Corridor(request))


def _first_steps(request: Request) -> int:
    return min(_STEPS_PER_INSTANCE * request.most_inner, _MOST_FIRST_STEPS)


def _has_no_walk(request: Request) -> bool:
    return not request.to_target(request.source) & request.lengths or obstacles.lacks_hubs(request)


def _has_no_room(corridor: Corridor) -> bool:
    return obstacles.has_bottleneck(corridor) or obstacles.lacks_instances(corridor)


def _first_bounds(request: Request) -> PathBounds:
    after_one_edge = request.lengths >> 1
    return PathBounds(
        request.scarce_neighbours(request.source, lambda v: request.to_target(v) & after_one_edge),
        request.scarce_neighbours(request.target, lambda _: True),
    )


def _corridor_bounds(corridor: Corridor, bounds: PathBounds) -> PathBounds:
    if corridor.is_coarse:
        return bounds._replace(lengths=corridor.lengths)
    firsts, lasts = corridor.successors[corridor.source], corridor.predecessors()[corridor.target]
    return PathBounds(firsts, lasts, corridor.lengths, bounds.partners)


def _reshape_shortest_walks(corridor: Corridor, random: Random) -> Attempt[Paths]:
    """Start again and again from the walks of least total length, unless those are too long."""
    request = corridor.request
    walks = yield from shortest_walks(corridor)
    if sum(len(walk) - 1 for walk in walks) > request.paths * request.longest:
        return None
    start = _as_paths(corridor, walks)
    for effort in count(1):
        yield
        if start and (found := (yield from _reshape(request, start, random, effort))):
            return found
    return None


def _reshape_fresh_starts(
    request: Request, bounds: PathBounds, pairing: NeighbourPairing | None, random: Random
) -> Attempt[Paths]:
    """Start from one set of short paths after another, with more and more steps."""
    lengths = _mendable_lengths(request)
    for starts in count():
        effort = 1 + starts // _STARTS_PER_ROUND
        if pairing and (starts + 1) % _STARTS_PER_ROUND:
            search = pairing.route(lengths, random)
        else:
            search = Backtracker(request, bounds, lengths=lengths, random=random).run()
        start = yield from limited(search, _first_steps(request) * effort)
        if start and (found := (yield from _reshape(request, start, random, effort))):
            return found
    return None


def _reshape(request: Request, start: Paths, random: Random, effort: int) -> Attempt[Paths]:
    steps = _RESHAPING_FACTOR * _STEPS_PER_INSTANCE * request.most_inner * effort
    return limited(Reshaper(request, start, random).run(), steps)


def _mendable_lengths(request: Request) -> Lengths:
    """Those wanted, or too short by an even number of edges: detours seldom change the parity."""
    if not request.exact:
        return request.lengths
    shortfalls = padded(only(0), 2, request.longest)
    return left_of(request.longest, shortfalls) & ~up_to(1)


def _as_paths(corridor: Corridor, walks: Paths) -> Paths | None:
    """Walks through orbits as paths through their first instances, if those happen to be paths."""
    request = corridor.request
    if corridor.is_coarse:
        return None
    paths = [list(map(request.orbits.first, walk)) for walk in walks]
    inner = [instance for path in paths for instance in path[1:-1]]
    is_joined = all(request.adjacency.adjacent(*step) for path in paths for step in pairwise(path))
    return paths if is_joined and len(set(inner)) == len(inner) else None
