"""Shortest paths between two selections: Dijkstra's search on the fold."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush

from ptgl.exact import INF, Rational, Weight, total
from ptgl.model.fold import Fold
from ptgl.model.selection import Instance, Selection
from ptgl.model.template import Template


def shortest_path(
    template: Template, sources: Selection, targets: Selection, weighted: bool
) -> tuple[Weight, list[Instance] | None]:
    """The least weight, or number of edges, from a source to a target, and such a path."""
    fold = Fold(template, sources + targets)
    weights = fold.weights() if weighted else [1] * len(fold.origins)
    lengths = [None if isinstance(weight, float) else weight for weight in weights]
    walk = shortest_walk(fold, fold.classes(sources), fold.classes(targets), lengths)
    if walk is None:
        return INF, None
    return total(weights[bundle] for bundle in walk[1]), fold.lift(*walk)


def shortest_walk(
    fold: Fold, starts: list[int], ends: list[int], lengths: Sequence[Rational | None]
) -> tuple[int, list[int]] | None:
    """The first class and the bundles of a shortest walk, over the bundles that have a length."""
    steps: list[list[tuple[int, int, Rational]]] = [[] for _ in range(fold.order)]
    for bundle, (tail, head, length) in enumerate(
        zip(fold.tails, fold.heads, lengths, strict=True)
    ):
        if length is not None:
            steps[tail].append((head, bundle, length))
            if not fold.template.directed:
                steps[head].append((tail, bundle, length))
    targets = set(ends)
    queue: list[tuple[Rational, int, int, int]] = [(0, start, -1, -1) for start in sorted(starts)]
    best: dict[int, Rational] = dict.fromkeys(starts, 0)
    arrival: dict[int, tuple[int, int]] = {}
    while queue:
        distance, here, previous, bundle = heappop(queue)
        if here in arrival:
            continue
        arrival[here] = previous, bundle
        if here in targets:
            bundles = []
            while arrival[here][0] >= 0:
                here, bundle = arrival[here]
                bundles.append(bundle)
            return here, bundles[::-1]
        for there, bundle, length in steps[here]:
            if there not in best or distance + length < best[there]:
                best[there] = distance + length
                heappush(queue, (best[there], there, here, bundle))
    return None
