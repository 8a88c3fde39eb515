"""Shortest paths between two selections: Dijkstra's search on the fold."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush

from ptgl.diagnostics import Error, did_you_mean
from ptgl.exact import INF, Rational, Weight, show_decimal, total
from ptgl.model.fold import Fold
from ptgl.model.names import edge_text, quote, spell
from ptgl.model.selection import Instance, Selection
from ptgl.model.template import Edge, Template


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


def attribute_lengths(template: Template, key: str) -> list[Weight]:
    """Each edge's value of an attribute. All must have it, as a number from 0."""
    lengths: list[Weight] = []
    for edge in template.edges:
        value = next((a.value for a in edge.attributes if a.key == key), None)
        if value is None or isinstance(value, str) or value < 0:
            raise _no_length(template, edge, key, value)
        lengths.append(value)
    return lengths


def _no_length(template: Template, edge: Edge, key: str, value: str | Rational | None) -> Error:
    if value is None:
        known = {attribute.key for other in template.edges for attribute in other.attributes}
        problem = f"has no `{key}`"
        hint = did_you_mean(key, known) if key not in known else None
        hint = hint or f"give every edge one, as in `[{spell(key)}=0]`"
    else:
        shown = quote(value) if isinstance(value, str) else show_decimal(value)
        problem, hint = f"has {shown} as its `{key}`", "a length is a number from 0"
    place = f" on line {edge.line}" * bool(edge.line) + f" of {edge.file}" * bool(edge.file)
    message = f"`{edge_text(template, edge)}`{place} {problem}"
    return Error.of("bad-query", message, hint=hint)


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
