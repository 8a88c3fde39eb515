"""The statements that turn a regular template into the graph that was given.

A fabric with a missing cable is its regular fabric and a `remove`, and a model is its chain of
layers and a few `link`s to the first and the last. The two graphs are compared pair by pair, and
pairs that need the same statement are joined into ranges.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from ptgl import progress
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.exact import Weight
from ptgl.model.selection import Box, Instance, coalesce
from ptgl.model.template import Attribute, Template

Pair = tuple[Instance, Instance]
EdgeValue = tuple[Weight, tuple[Attribute, ...]]
"""An edge's weight and its kept attributes."""


class EdgeChange(NamedTuple):
    """What happens to the edges of a pair."""

    verb: Literal["link", "set", "remove"]
    value: EdgeValue | None = None
    edges: int | None = None
    """For `link` the number of parallel edges, and for `remove` the number if it is not all."""
    is_drawn: bool = False
    """Whether the parallel edges differ, so that only some seeds remove the right ones."""


class Amendment(NamedTuple):
    """The same change between each of the tails and each of the heads."""

    change: EdgeChange
    tails: list[Box]
    heads: list[Box]


def placed_edges(
    graph: FlatGraph, instances: Sequence[Instance]
) -> Iterator[tuple[Pair, EdgeValue]]:
    """The graph's edges, between the instances that their ends became."""
    for tail, head, weight, attributes, *_ in progress.paced(graph.flat.edges):
        pair = ordered(graph.flat, instances[tail], instances[head])
        yield pair, (weight, graph.kept(attributes))


def ordered(template: Template, tail: Instance, head: Instance) -> Pair:
    return (tail, head) if template.directed or tail <= head else (head, tail)


def amendments(
    template: Template,
    regular_edges: Iterable[tuple[Pair, EdgeValue]],
    wanted_edges: Iterable[tuple[Pair, EdgeValue]],
    missing: set[Instance],
) -> list[Amendment]:
    """What makes the regular edges the wanted ones, once the missing nodes are removed."""
    regular, wanted = _by_pair(regular_edges), _by_pair(wanted_edges)
    pairs_of: dict[EdgeChange, list[Pair]] = defaultdict(list)
    for pair in sorted(regular.keys() | wanted.keys()):
        if missing.isdisjoint(pair):
            for change in _changes(regular[pair], wanted[pair]):
                pairs_of[change].append(pair)
    return [
        amendment
        for change in sorted(pairs_of, key=lambda change: change.verb)
        for amendment in _joined(template, change, pairs_of[change])
    ]


def _by_pair(edges: Iterable[tuple[Pair, EdgeValue]]) -> dict[Pair, Counter[EdgeValue]]:
    found: dict[Pair, Counter[EdgeValue]] = defaultdict(Counter)
    for pair, value in edges:
        found[pair][value] += 1
    return found


def _changes(regular: Counter[EdgeValue], wanted: Counter[EdgeValue]) -> Iterator[EdgeChange]:
    """What makes the regular edges of one pair the wanted ones."""
    if regular == wanted:
        return
    if not wanted:
        yield EdgeChange("remove")
        return
    (value, _), *_ = wanted.items()
    has_same_attributes = all(attributes == value[1] for _, attributes in regular)
    if len(wanted) == 1 and regular.keys() - {value} and has_same_attributes:
        yield EdgeChange("set", (value[0], ()))
        regular = Counter({value: regular.total()})
    for value, count in (wanted - regular).items():
        yield EdgeChange("link", value, count)
    if surplus := (regular - wanted).total():
        yield EdgeChange("remove", None, surplus, is_drawn=len(regular | wanted) > 1)


def _joined(template: Template, change: EdgeChange, pairs: list[Pair]) -> Iterator[Amendment]:
    """Few amendments that between them make one change to just these pairs."""
    if change.verb == "remove" and change.edges:  # It would draw from all the pairs together.
        yield from (Amendment(change, [tail.box], [head.box]) for tail, head in pairs)
        return
    # On an index that both ends of a link have, ranges would mean that the ends agree.
    by_ranges: dict[bool, list[Pair]] = defaultdict(list)
    for tail, head in pairs:
        common = set(template.node_indices(tail.node)) & set(template.node_indices(head.node))
        by_ranges[change.verb != "link" or not common].append((tail, head))
    for has_ranges, alike in by_ranges.items():
        forwards = _products(alike, has_ranges)
        backwards = [ends[::-1] for ends in _products([pair[::-1] for pair in alike], has_ranges)]
        for tails, heads in min(forwards, backwards, key=len):
            yield Amendment(change, tails, heads)


def _products(pairs: list[Pair], has_ranges: bool) -> list[tuple[list[Box], list[Box]]]:
    """The pairs as lists of tails that each have the same list of heads."""
    heads_of: dict[Instance, list[Box]] = defaultdict(list)
    for tail, head in pairs:
        heads_of[tail].append(head.box)
    tails_of: dict[tuple[Box, ...], list[Box]] = defaultdict(list)
    for tail, heads in heads_of.items():
        tails_of[tuple(heads)].append(tail.box)
    join = coalesce if has_ranges else list
    return [(join(tails), join(heads)) for heads, tails in tails_of.items()]
