"""The part of the expanded graph that a picture has room for: the first copies of each block.

Every index keeps its first value, and the indices then take turns to keep one more, the innermost
first, until the picture is full. Values at which an answer marks something are kept before those.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, count, islice, product
from math import prod
from types import MappingProxyType
from typing import Generic, NamedTuple, TypeVar

from ptgl import progress
from ptgl.algorithms import traversal
from ptgl.backends.pictures import fullness, style
from ptgl.backends.pictures.marks import MarkKind, Marks
from ptgl.backends.pictures.sketch import DrawnEdge, Sketch
from ptgl.model.folding.fold import Strand
from ptgl.model.names import instance_name, spell
from ptgl.model.selection import Box, Instance, written_instance
from ptgl.model.template import ROOT, Edge, Template, attribute

Kept = Sequence[Sequence[int]]
"""For each index of the template as written, the values that are drawn, in order."""

_MARKED_STRANDS = 4
_BLOCKS_LISTED = 6

_Value = TypeVar("_Value")


class SampleSize(NamedTuple):
    """How many instances a sample has at most, and how many values of an index."""

    instances: int
    copies: int
    fixed: Mapping[int, int] = MappingProxyType({})
    """For some indices, the number of values whatever the rest."""


def all_copies(template: Template) -> Kept:
    return [range(index.size) for index in template.written.indices]


def first_copies(template: Template, marks: Marks, size: SampleSize) -> Kept:
    """The values of a sample of at most this size."""
    written, most, fixed = template.written, size.instances, size.fixed
    kept = [set(range(fixed.get(index, 1))) for index in range(len(written.indices))]
    members = Counter(written.node_blocks)

    def instances(values: list[set[int]]) -> int:
        return sum(
            nodes * prod(len(values[index]) for index in written.block_indices[block])
            for block, nodes in members.items()
        )

    cut_ends = (box.first for s in marks.cut[:_MARKED_STRANDS] for box in (s.tail, s.head))
    for instance in islice(chain(marks.instances, cut_ends), most):
        node, position = written_instance(template, instance)
        wider = [set(values) for values in kept]
        for index, value in zip(written.node_indices(node), position, strict=True):
            wider[index].add(value)
        kept = wider if instances(wider) <= most else kept

    depths = {indices[-1]: len(indices) for indices in written.block_indices if indices}
    growing = sorted(depths.keys() - fixed.keys(), key=lambda index: -depths[index])
    while growing:
        index = min(growing, key=lambda index: len(kept[index]))
        value = next(value for value in count() if value not in kept[index])
        kept[index].add(value)
        if (
            value == written.indices[index].size
            or len(kept[index]) > size.copies
            or instances(kept) > most
        ):
            kept[index].remove(value)
            growing.remove(index)
    return list(map(sorted, kept))


def sketched(template: Template, marks: Marks, kept: Kept) -> Sketch:
    """The instances at the kept values, and the edges between them. The template may be split."""
    values = [_own_values(template, index, kept) for index in range(len(template.indices))]
    positions = [
        list(product(*(values[index] for index in template.node_indices(node))))
        for node in range(len(template.nodes))
    ]
    written = {
        instance: written_instance(template, instance)
        for node, own in enumerate(positions)
        for instance in (Instance(node, position) for position in own)
    }
    edges = list(_drawn_edges(template, marks, values, positions, written))
    in_order = sorted(written, key=written.__getitem__)
    labels = {written[at]: instance_name(template, at) for at in in_order}
    sketch = Sketch(labels, edges, {}, set(), template.directed, len(template.written.blocks) == 1)
    sketch.marked |= {written[at]: "answer" for at in marks.instances if at in written}
    sketch.marked |= {Instance(node): kind for node, kind in marks.faulty_nodes.items()}
    is_host = [attribute(node, "kind") == "host" for node in template.nodes]
    sketch.hosts = {written[at] for at in written if is_host[at.node]}
    undrawn = Counter[int]()
    for node, own in enumerate(positions):
        undrawn[template.written_node(node)] += template.node_instances(node) - len(own)
    sketch.undrawn, sketch.notes = +undrawn, _notes(template, kept, undrawn.total())
    return sketch


def _drawn_edges(
    template: Template,
    marks: Marks,
    values: list[list[int]],
    positions: list[list[tuple[int, ...]]],
    written: Mapping[Instance, Instance],
) -> Iterator[DrawnEdge]:
    """The edges among the kept `values` of each index, which give each node's `positions`."""
    cut = _StrandIndex(template, values, ((strand, True) for strand in marks.cut))
    loads = _StrandIndex(template, values, marks.loads or ())
    steps = {*marks.steps, *(() if template.directed else (step[::-1] for step in marks.steps))}
    for number, edge in enumerate(progress.paced(template.edges, "drawing")):
        if not positions[edge.head]:
            continue
        for tail, head in _instances(template, edge, positions[edge.tail], values):
            is_marked = (tail, head) in steps or any(cut.values(number, tail, head))
            mark: MarkKind | None = "answer" if is_marked else None
            mark, note = marks.faulty_edges.get(number, (mark, ""))
            load = max(loads.values(number, tail, head), default=0)
            share = fullness.fullness(load, edge.weight) if load else None
            yield DrawnEdge(written[tail], written[head], edge.weight, edge.link, share, mark, note)


def trimmed(sketch: Sketch, most: int) -> Sketch:
    """At most so many instances: the marked ones, or else the best connected, and those nearest."""
    if len(sketch.labels) <= most:
        return sketch
    neighbours = sketch.neighbours()
    by_degree = sorted(neighbours, key=lambda instance: -len(neighbours[instance]))
    starts = sketch.highlighted() or by_degree[:1]
    kept = dict.fromkeys(starts[:most])
    for start in chain([starts], ([instance] for instance in by_degree if instance not in kept)):
        for layer in traversal.layers(start, neighbours.__getitem__):
            kept |= dict.fromkeys(sorted(layer, key=lambda at: -len(neighbours[at])))
            if len(kept) >= most:
                break
        if len(kept) >= most:
            break
    around = "what is marked" if sketch.highlighted() else sketch.labels[starts[0]]
    note = f"This is the part around {around}: {len(neighbours) - most:,} more nodes are not drawn."
    return sketch.only(set(islice(kept, most)), note)


def _own_values(template: Template, index: int, kept: Kept) -> list[int]:
    """The kept values that lie in a piece of an index, counted from the start of the piece."""
    start = template.origin.starts[index] if template.origin else 0
    within = _between(
        kept[template.written_index(index)], start, start + template.indices[index].size
    )
    return [value - start for value in within]


def _between(values: Sequence[int], start: int, stop: int) -> Sequence[int]:
    if isinstance(values, range):  # All values, which may be too many to have a length.
        return range(start, stop)
    return values[bisect_left(values, start) : bisect_left(values, stop)]


def _instances(
    template: Template, edge: Edge, tails: list[tuple[int, ...]], values: list[list[int]]
) -> Iterator[tuple[Instance, Instance]]:
    """The ends of an edge's instances that leave some tails, and reach the kept values."""
    relation, head_indices = edge.relation, template.node_indices(edge.head)
    for at in tails:
        heads = {i: [value] for i, value in zip(template.node_indices(edge.tail), at, strict=True)}
        if relation:
            (own,), size = heads[relation.over], template.indices[relation.over].size
            heads[relation.over] = [
                value
                for value in values[relation.over]
                if relation.holds(own, value, size)
                and (value > own or not template.is_clique(edge))
            ]
        for to in product(*(heads.get(index, values[index]) for index in head_indices)):
            yield Instance(edge.tail, at), Instance(edge.head, to)


def _notes(template: Template, kept: Kept, undrawn: int) -> list[str]:
    if not undrawn:
        return []
    written, partial = template.written, Counter[str]()
    for index, name in _index_names(written).items():
        drawn, size = len(kept[index]), written.indices[index].size
        if drawn < size:
            ring = " in a ring" if index in written.rings else ""
            partial[f"{name} ({drawn} of {style.count(size)}{ring})"] += 1
    listed = [f"each {text}" if uses > 1 else text for text, uses in partial.items()]
    return [
        f"Blocks drawn in part: {style.listing(listed, _BLOCKS_LISTED)}.",
        f"{style.count(undrawn)} more nodes are not drawn.",
    ]


def _index_names(written: Template) -> dict[int, str]:
    """What to call each index that a node has: by its name, or else after a node in its block."""
    names: dict[int, str] = {}
    for number, block in enumerate(written.blocks):
        inner = (node for each in written.subtree(number) for node in written.members[each])
        if number != ROOT and (node := next(inner, None)) is not None:
            around = "" if written.members[number] else "around "
            name = written.indices[block.over].name or around + spell(written.nodes[node].name)
            names.setdefault(block.over, name)
    return names


class _StrandIndex(Generic[_Value]):
    """Values that belong to strands, to be looked up by an edge instance that lies in them."""

    def __init__(
        self, template: Template, kept: list[list[int]], strands: Iterable[tuple[Strand, _Value]]
    ) -> None:
        self._directed = template.directed
        self._leaving: dict[tuple[int, Instance], list[tuple[Box, _Value]]] = defaultdict(list)
        for (edge, tails, heads, _), value in strands:
            ranges = zip(template.node_indices(tails.node), tails.intervals, strict=True)
            for position in product(*(_between(kept[i], *interval) for i, interval in ranges)):
                self._leaving[edge, Instance(tails.node, position)].append((heads, value))

    def values(self, edge: int, tail: Instance, head: Instance) -> Iterator[_Value]:
        """For an undirected edge, those of both directions."""
        for start, end in [(tail, head)] if self._directed else [(tail, head), (head, tail)]:
            leaving = self._leaving.get((edge, start), ())
            yield from (value for heads, value in leaving if heads.contains(end))
