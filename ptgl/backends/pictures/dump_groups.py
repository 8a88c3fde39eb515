"""The groups of a flat dragonfly, such as a dump, found from its cables and drawn as rings.

The two ends of a cable within a group share the rest of the group as neighbours, and those of a
global cable share few or none. So a cable is taken as local if its ends share over half as many
neighbours as the best cable at either end, and the groups are what the local cables connect. A few
missing or misplaced cables do not change that.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sized
from dataclasses import replace
from itertools import takewhile
from string import digits
from typing import Any

from ptgl.algorithms import traversal
from ptgl.backends.pictures import style
from ptgl.backends.pictures.dumps import natural_order
from ptgl.backends.pictures.rings import RingGroup, RingMember, ring_layout
from ptgl.backends.pictures.sketch import PageLayout, Sketch
from ptgl.model.selection import Instance

_Groups = list[list[Instance]]

_SMALLEST_GROUP = _FEWEST_GROUPS = 3
_LARGEST_GROUP = 64
_LEAST_DENSITY = 0.6
"""This share of the pairs in each group must be joined, and of the pairs of groups."""
_LEAST_GROUPED = 0.9
_LONGEST_IN_A_CIRCLE = 3
_MOST_NAMED = 8
_HOST_PITCH = 15
_COUNT = style.attributes(shape="box", fixedsize="true", width="0.19", height="0.16", fontsize="8")


def switch_groups(sketch: Sketch) -> _Groups | None:
    """The groups, and then any switches that are in none. None if this is no dragonfly."""
    hosts = _hosts(sketch)
    near = {at: set(own) - hosts for at, own in sketch.neighbours().items() if at not in hosts}
    shared = {at: {other: len(own & near[other]) for other in own} for at, own in near.items()}
    best = {at: max(own.values(), default=0) for at, own in shared.items()}

    def local(at: Instance) -> list[Instance]:
        return [far for far, count in shared[at].items() if 2 * count > min(best[at], best[far])]

    def by_name(at: Instance) -> list[tuple[str, int, str]]:
        return natural_order(sketch.labels[at])

    switches = sorted(near, key=by_name)
    parts = (sorted(part, key=by_name) for part in traversal.components(switches, local))
    groups = [part for part in parts if len(part) >= _SMALLEST_GROUP]
    group_of = {at: number for number, group in enumerate(groups) for at in group}
    if len(groups) < _FEWEST_GROUPS or len(group_of) < _LEAST_GROUPED * len(near):
        return None
    between = {
        number: {group_of[far] for at in group for far in near[at] if far in group_of} - {number}
        for number, group in enumerate(groups)
    }
    within = ({at: near[at].intersection(group) for at in group} for group in groups)
    is_dense = _is_dense(between) and all(map(_is_dense, within))
    if max(map(len, groups)) > _LARGEST_GROUP or not is_dense:
        return None
    others = [at for at in switches if at not in group_of]
    return groups + _in_groups_of(others, max(map(len, groups)))


def _hosts(sketch: Sketch) -> set[Instance]:
    """Those that hang on a switch. If none are declared, these are the nodes with one neighbour."""
    neighbours = sketch.neighbours()
    hosts = sketch.hosts or sketch.dead_ends()
    return {at for at in hosts.intersection(neighbours) if not hosts.issuperset(neighbours[at])}


def _is_dense(neighbours: Mapping[Any, Sized]) -> bool:
    count = len(neighbours)
    return sum(map(len, neighbours.values())) >= _LEAST_DENSITY * count * (count - 1)


def _in_groups_of(switches: list[Instance], size: int) -> _Groups:
    return [switches[start : start + size] for start in range(0, len(switches), size)]


def group_layouts(sketch: Sketch, groups: _Groups) -> Iterator[tuple[Sketch, PageLayout]]:
    """All groups as a ring of rings, and then ever fewer, with the marked ones among them."""
    neighbours, special, unplaced = sketch.neighbours(), set(sketch.highlighted()), _hosts(sketch)
    rings, marked = [], []
    for group in groups:
        title, texts = _names([sketch.labels[at] for at in group])
        members = []
        for slot, (switch, text) in enumerate(zip(group, texts, strict=True)):
            hosts = [at for at in neighbours[switch] if at in unplaced]
            unplaced.difference_update(hosts)
            members.append(RingMember(slot, switch, text, hosts))
        rings.append(RingGroup(title, members))
        marked.append(
            any(not special.isdisjoint([member.router, *member.hosts]) for member in members)
        )

    by_interest = sorted(range(len(rings)), key=lambda number: not marked[number])
    count = len(rings)
    while count >= _FEWEST_GROUPS:
        yield _drawn(sketch, [rings[number] for number in sorted(by_interest[:count])], len(rings))
        count = count * 7 // 8


def _drawn(sketch: Sketch, rings: list[RingGroup], total: int) -> tuple[Sketch, PageLayout]:
    layout = ring_layout(rings, _HOST_PITCH)
    ring_of = {
        member.router: number for number, ring in enumerate(rings) for member in ring.members
    }
    hosts = layout.points.keys() - ring_of.keys()
    for host in hosts:
        layout.looks[host] = _COUNT | style.label(str(sketch.sizes.get(host, 1)))
    if len(rings) < total:
        sketch = sketch.only(layout.points, f"{len(rings)} of {total:,} groups are drawn.")
    # A program's global cables are links, and these are to have their colour.
    edges = [
        edge._replace(is_link=ring_of[edge.tail] != ring_of[edge.head])
        if edge.tail in ring_of and edge.head in ring_of
        else edge
        for edge in sketch.edges
    ]
    notes = ["A circle is a switch, and a box beside it counts its hosts."] if hosts else []
    if 0 < len(special := sketch.highlighted()) <= _MOST_NAMED:
        notes.append(f"The marks are at {', '.join(sketch.labels[at] for at in special)}.")
    return replace(sketch, edges=edges, notes=notes + sketch.notes), layout


def _names(labels: list[str]) -> tuple[str, list[str]]:
    """A group's title, and what stands in its circles: where the names differ, or 1, 2, ..."""
    start = _common_start(labels).rstrip(digits)
    rests = [label[len(start) :] for label in labels]
    end = _common_start([rest[::-1] for rest in rests])[::-1].lstrip(digits)
    middles = [rest.removesuffix(end) for rest in rests]
    if start and all(0 < len(middle) <= _LONGEST_IN_A_CIRCLE for middle in middles):
        return f"{start}*{end}", middles
    title = labels[0] if len(labels) == 1 else f"{labels[0]} to {labels[-1]}"
    return title, [str(number + 1) for number in range(len(labels))]


def _common_start(texts: list[str]) -> str:
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return "".join(letters[0] for letters in alike)
