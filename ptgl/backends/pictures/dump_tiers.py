"""The tiers of a flat fabric, such as a dump, found from its cables and laid out.

The tiers run from top to bottom while the names fit side by side, and otherwise from left to right,
where a switch needs only one line of text:

    spine1 ---- leaf1 ---- 18 hosts: gpu001, ...
            \\/
    spine2 -/\\- leaf2 ---- 17 hosts: gpu019, ...
                      `--- gpu036
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from statistics import fmean

from ptgl.algorithms import traversal
from ptgl.backends.pictures import style
from ptgl.backends.pictures.dumps import natural_order
from ptgl.backends.pictures.sketch import DrawnEdge, PageLayout, Point, Sketch, arc
from ptgl.backends.pictures.style import SLIDE, Attributes
from ptgl.backends.pictures.tiers import spaced
from ptgl.model.selection import Instance

_Neighbours = Mapping[Instance, list[Instance]]
_Tiers = list[list[Instance]]

_LINE_HEIGHT, _ROOMY_LINE_HEIGHT = 19, 44
_FEW_LINES = 16
_MOST_IN_A_TIER = 160
"""That many lines fit on the page with type of 7 points."""
_MOST_TIERS = 6
_SHARED_SPINES = 0.8
"""A switch without hosts is a leaf if it has more than this share of its spines with one."""
_SPACE = 12
_LEAST_DROP = 90
_HOST_DROP = 60
_BANDS = 8
_SLIM = style.attributes(height="0.22", margin="0.08,0.01", fontsize="10")


def switch_tiers(sketch: Sketch) -> _Tiers | None:
    """The switches from the leaves up, or None if a third of the cables would run within a tier."""
    near = {
        switch: [other for other in own if other not in sketch.hosts]
        for switch, own in sketch.neighbours().items()
        if switch not in sketch.hosts
    }
    leaves = _leaves(sketch, near)
    tier_of = dict.fromkeys(near, 0) | traversal.distances(leaves, near.__getitem__)
    is_within = [tier_of[switch] == tier_of[other] for switch in near for other in near[switch]]
    if not leaves or 3 * sum(is_within) > len(is_within) or max(tier_of.values()) >= _MOST_TIERS:
        return None
    tiers: _Tiers = [[] for _ in range(max(tier_of.values()) + 1)]
    for switch in sorted(near, key=lambda switch: natural_order(sketch.labels[switch])):
        tiers[tier_of[switch]].append(switch)

    # The leaves of one pod stand together, whatever they are called.
    pods = traversal.components(tiers[0], lambda at: [n for n in near[at] if tier_of[n] <= 1])
    pod_of = {switch: number for number, pod in enumerate(pods) for switch in pod}
    tiers[0].sort(key=pod_of.__getitem__)
    return tiers


def _leaves(sketch: Sketch, near: _Neighbours) -> list[Instance]:
    """The switches of the lowest tier. `near` has each switch's neighbours among the switches.

    A spine may have a few hosts too, so a switch next to one with twice as many is no leaf. And a
    leaf may have none, so a switch that has mostly the spines of a leaf is one.
    """
    host_counts = Counter[Instance]()
    for edge in sketch.edges:
        for host, switch in (edge.ends, edge.ends[::-1]):
            if host in sketch.hosts and switch in near:
                host_counts[switch] += sketch.sizes.get(host, 1)
    leaves = [
        switch
        for switch, count in host_counts.items()
        if all(host_counts[other] < 2 * count for other in near[switch])
    ]
    spine_sets = {frozenset(near[leaf]) for leaf in leaves}

    def is_like_a_leaf(switch: Instance) -> bool:
        own = near[switch]
        return any(
            len(spines.intersection(own)) > _SHARED_SPINES * max(len(spines), len(own))
            for spines in spine_sets
        )

    distances = traversal.distances(leaves, near.__getitem__)
    beyond_spines = (switch for switch, distance in distances.items() if distance == 2)
    return leaves + list(filter(is_like_a_leaf, beyond_spines))


def within_page(sketch: Sketch, tiers: _Tiers) -> Sketch:
    """The sketch with no more switches in a tier than fit, and with the marked ones among them."""
    neighbours, wanted = sketch.neighbours(), set(sketch.highlighted())
    wanted |= {switch for host in wanted & sketch.hosts for switch in neighbours[host]}

    def wanted_first(instances: list[Instance]) -> list[Instance]:
        return sorted(instances, key=lambda instance: instance not in wanted)

    kept: set[Instance] = set()
    for number, tier in enumerate(tiers):
        room = _MOST_IN_A_TIER
        joined = [at for at in tier if not number or not kept.isdisjoint(neighbours[at])]
        for switch in wanted_first(joined):
            hosts = [at for at in neighbours[switch] if at in sketch.hosts and at not in kept]
            if room > 0:
                kept |= {switch, *wanted_first(hosts)[:room]}
                room -= max(len(hosts), 1)
    on_no_switch = [at for at in sketch.labels if sketch.hosts.issuperset([at, *neighbours[at]])]
    kept.update(on_no_switch[: _MOST_IN_A_TIER // 4])
    if len(kept) == len(neighbours):
        return sketch
    switches = sum(switch not in kept for tier in tiers for switch in tier)
    note = f"{switches:,} more switches and their hosts are not drawn."
    return sketch.only(kept, note if switches else "Some more hosts are not drawn.")


def dump_layout(sketch: Sketch, tiers: _Tiers) -> PageLayout:
    """The hosts and each tier of switches are a row, which stands on end if it is too wide."""
    neighbours = sketch.neighbours()
    drawn_tiers = ([switch for switch in tier if switch in neighbours] for tier in tiers)
    rows = [[host for host in neighbours if host in sketch.hosts], *filter(None, drawn_tiers)]
    widths = [max(map(sketch.width, row), default=0) for row in rows]
    slots = _slots(rows, neighbours)
    slot_count = max(slots.values()) + 1
    pitches = [max(widths[:2]) + _SPACE] * 2 + [width + _SPACE for width in widths[2:]]
    counts = [slot_count, slot_count, *map(len, rows[2:])]
    is_top_down = all(count * pitch < SLIDE for count, pitch in zip(counts, pitches, strict=True))
    if not is_top_down:
        pitches = [_LINE_HEIGHT if max(counts) > _FEW_LINES else _ROOMY_LINE_HEIGHT] * len(rows)

    length = max(count * pitch for count, pitch in zip(counts, pitches, strict=True))
    along = {instance: length * slot / slot_count for instance, slot in slots.items()}
    for row, pitch in zip(rows[2:], pitches[2:], strict=True):
        along |= _over_neighbours(row, along, neighbours, pitch, length)

    drop = max(_LEAST_DROP, length / (6 if is_top_down else max(2, len(rows) - 1)))
    points, level = {}, 0.0
    for number, (row, width) in enumerate(zip(rows, widths, strict=True)):
        for at in row:
            points[at] = (
                Point(along[at], level) if is_top_down else Point(-level - width / 2, -along[at])
            )
        level += (0 if is_top_down else width) + (drop if number else _HOST_DROP)
    row_of = {instance: number for number, row in enumerate(rows) for instance in row}

    def route(edge: DrawnEdge) -> Attributes:
        """An edge leaves by the side that faces the other row, or swings round its own."""
        up, down = "ns" if is_top_down else "we"
        if rise := row_of[edge.head] - row_of[edge.tail]:
            tail_side, head_side = (up, down) if rise > 0 else (down, up)
            return style.attributes(tailport=tail_side, headport=head_side)
        start, end = points[edge.tail], points[edge.head]
        bulge = _HOST_DROP / 2 + (0 if is_top_down else widths[row_of[edge.tail]] / 2)
        return arc(start, end, bulge if start < end else -bulge) if start != end else {}

    if is_top_down:
        return PageLayout(points, route)
    looks = [_SLIM | style.attributes(width=style.inches(width)) for width in widths]
    return PageLayout(points, route, {instance: looks[row] for instance, row in row_of.items()})


def _slots(rows: _Tiers, neighbours: _Neighbours) -> dict[Instance, float]:
    """A place for each host, and for each leaf the middle of its own hosts' places."""
    hosts, slots, free = set(rows[0]), dict[Instance, float](), 0
    for leaf in rows[1]:
        own = [at for at in neighbours[leaf] if at in hosts and at not in slots]
        slots |= {host: free + place for place, host in enumerate(own)}
        slots[leaf] = free + max(len(own) - 1, 0) / 2
        free += max(len(own), 1)
    rest = [host for host in rows[0] if host not in slots]
    return slots | {host: free + place for place, host in enumerate(rest)}


def _over_neighbours(
    row: list[Instance],
    along: Mapping[Instance, float],
    neighbours: _Neighbours,
    pitch: float,
    length: float,
) -> dict[Instance, float]:
    """Places along a row that are near the middle of each switch's neighbours so far."""
    placed = {switch: [along[n] for n in neighbours[switch] if n in along] for switch in row}
    wanted = {switch: fmean(own) if own else 0 for switch, own in placed.items()}
    # A missing cable shifts the middle a little, so the order of the names holds within a band.
    row = sorted(row, key=lambda switch: round(wanted[switch] / length * _BANDS + 0.25))
    places = spaced([wanted[switch] for switch in row], pitch, length)
    return dict(zip(row, places, strict=True))
