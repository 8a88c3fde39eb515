"""A layout of the expanded graph in tiers, as a network diagram has them.

Graphviz's own layers know nothing of blocks. To save a few crossings they shuffle the pods of a
fat tree, and they put 512 hosts in one row. Here the instances of a tier keep the order of their
indices, and a tier that is too wide is folded into columns, as servers stand in a rack:

              spine[0]      spine[1]               tier 0: spread out above its neighbours
        leaf[0]      leaf[1]      leaf[2]          tier 1: each above its own hosts
          host[0,0]    host[1,0]    host[2,0]      tier 2, the widest, is placed first:
          host[0,1]    host[1,1]    host[2,1]      a column for each copy of the block around it

Lengths are in points.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from math import ceil, sqrt
from statistics import fmean

from ptgl.algorithms import traversal
from ptgl.backends.pictures import style
from ptgl.backends.pictures.sketch import DrawnEdge, PageLayout, Point, Sketch, arc, text_width
from ptgl.backends.pictures.style import SLIDE, Attributes
from ptgl.model.selection import Instance
from ptgl.model.template import Template

_Pair = tuple[Instance, Instance]
_Column = list[Instance]

_FITS_IN_A_ROW = 32
_FITS_IN_A_COLUMN = 64
_ENOUGH_COLUMNS = 8
_ROW_HEIGHT = 26
_SPACE = 10
_LEAST_DROP = 80
_FITS_ON_A_PAGE = 28
"""More tiers than this wind up and down the page, closer together."""
_WINDING_DROP = 48


def tier_layout(template: Template, sketch: Sketch) -> PageLayout | None:
    """Where each instance of a template as written goes, or None if the graph has no tiers."""
    widths = {instance: sketch.width(instance) for instance in sketch.labels}
    pairs = [edge.ends for edge in sketch.edges]
    tier_of = _by_depth(list(widths), pairs) if template.directed else None
    tier_of = tier_of or _by_node(list(widths), pairs)
    if not tier_of:
        return None
    tiers: list[list[Instance]] = [[] for _ in range(max(tier_of.values()) + 1)]
    for instance in sorted(widths, key=lambda instance: _nesting(template, instance)):
        tiers[tier_of[instance]].append(instance)
    drops = {abs(tier_of[tail] - tier_of[head]) for tail, head in pairs if tail != head}
    has_blocks, is_wide = len(template.blocks) > 1, max(map(len, tiers)) > _FITS_IN_A_ROW
    # Graphviz bends an edge that skips a tier round the nodes, and finds an order where no
    # blocks give one. So those graphs are left to it for as long as they fit.
    is_deep = len(tiers) > _FITS_ON_A_PAGE and not is_wide
    if 0 in drops or not (is_wide or is_deep or (has_blocks and drops == {1})):
        return None

    neighbours = sketch.neighbours()
    xs, columns = _across(tiers, widths, neighbours, may_reorder=not has_blocks)
    if is_deep:
        return _winding(sketch, tier_of, xs, template.directed)
    points, stacked = _down(columns, xs, widths, neighbours)

    def route(edge: DrawnEdge) -> Attributes:
        """An edge meets a node in a column from the side, where the others there do not hide it."""
        ports = {}
        for port, (here, there) in (("tailport", edge.ends), ("headport", edge.ends[::-1])):
            rise = points[there].y - points[here].y
            if here in stacked:
                ports[port] = "w" if rise > 0 else "e"
            elif rise and there not in stacked:
                ports[port] = "n" if rise > 0 else "s"
        return style.attributes(**ports)

    # Between two folded tiers, edges can be followed only if they keep to their columns.
    is_tangled = has_blocks and any(
        t in stacked and h in stacked and abs(xs[t] - xs[h]) > 2 * widths[t] for t, h in pairs
    )
    texts = _undrawn_counts(template, sketch, tiers, points)
    return PageLayout(points, route, texts=texts, is_tangled=is_tangled)


def _down(
    columns: list[list[_Column]],
    xs: Mapping[Instance, float],
    widths: Mapping[Instance, float],
    neighbours: Mapping[Instance, list[Instance]],
) -> tuple[dict[Instance, Point], set[Instance]]:
    """The place of each instance, tier below tier, and the instances in folded tiers."""
    # A wide picture needs tiers far apart, or its edges run flat and cannot be told apart.
    drop = max(_LEAST_DROP, (max(xs.values()) - min(xs.values())) / max(8, 2 * len(columns)))
    points, stacked, top = dict[Instance, Point](), set[Instance](), 0.0
    for tier in columns:
        members = [instance for column in tier for instance in column]
        height, aside = max(map(len, tier)), 0.0
        are_leaves = all(len(neighbours[instance]) <= 1 for instance in members)
        are_racks = are_leaves and height > 1 and len(tier) >= _ENOUGH_COLUMNS
        top -= _LEAST_DROP / 2 if are_racks else drop
        if height > 1:  # A column stands aside, so that the edges from above come down on its left.
            aside = max(widths[instance] for instance in members) / 2 + _SPACE
            stacked.update(members)
        for column in tier:
            for row, instance in enumerate(column):
                points[instance] = Point(xs[instance] + aside, top - row * _ROW_HEIGHT)
        top -= (height - 1) * _ROW_HEIGHT
    return points, stacked


def _undrawn_counts(
    template: Template, sketch: Sketch, tiers: list[list[Instance]], points: dict[Instance, Point]
) -> list[tuple[Point, str]]:
    """How many instances are not drawn, beside the last tier in which a node has any."""
    last = {instance.node: tier for tier in tiers for instance in tier}
    right = max(point.x + sketch.width(instance) / 2 for instance, point in points.items())
    texts, lines = [], Counter[Instance]()
    for node, count in sketch.undrawn.items():
        if tier := last.get(node):
            text = f"and {style.count(count)} more of {template.nodes[node].name}"
            y = points[tier[0]].y - lines[tier[0]] * _ROW_HEIGHT
            texts.append((Point(right + _SPACE + text_width(text) / 2, y), text))
            lines[tier[0]] += 1
    return texts


def _winding(
    sketch: Sketch, tier_of: Mapping[Instance, int], xs: Mapping[Instance, float], directed: bool
) -> PageLayout:
    """A long chain of tiers runs down the page, up again beside itself, and so on."""
    widest = max(map(sketch.width, xs))
    lane = max(xs.values()) - min(xs.values()) + 1.6 * widest
    height = ceil(sqrt((max(tier_of.values()) + 1) * lane / _WINDING_DROP))
    points = {}
    for instance, tier in tier_of.items():
        turn, step = divmod(tier, height)
        row = height - 1 - step if turn % 2 else step
        points[instance] = Point(turn * lane + xs[instance], -row * _WINDING_DROP)

    def route(edge: DrawnEdge) -> Attributes:
        """An edge that skips tiers swings round them."""
        if abs(tier_of[edge.tail] - tier_of[edge.head]) <= 1:
            return {}
        head_width = sketch.width(edge.head) if directed else None
        return arc(points[edge.tail], points[edge.head], 0.7 * widest, head_width)

    return PageLayout(points, route)


def _by_depth(instances: list[Instance], pairs: Sequence[_Pair]) -> dict[Instance, int] | None:
    """In a directed graph without a cycle: the length of the longest path to each instance.

    A sample may have none of an instance's edges. It then goes with the first of its node that has.
    """
    before: dict[Instance, list[Instance]] = {instance: [] for instance in instances}
    for tail, head in pairs:
        if tail != head:
            before[head].append(tail)
    depth: dict[Instance, int] = {}
    try:
        for instance in TopologicalSorter(before).static_order():
            depth[instance] = max((depth[tail] + 1 for tail in before[instance]), default=0)
    except CycleError:
        return None
    joined, first_depths = {end for pair in pairs for end in pair}, dict[int, int]()
    for instance in filter(joined.__contains__, instances):
        first_depths.setdefault(instance.node, depth[instance])
    return {at: depth[at] if at in joined else first_depths.get(at.node, 0) for at in instances}


def _by_node(instances: list[Instance], pairs: Sequence[_Pair]) -> dict[Instance, int] | None:
    """Where directions give no order, the instances of one node share a tier.

    The node with the most instances is taken for the hosts. Of the nodes furthest from it,
    those in the fewest blocks are the top tier. Every other stands as far below as it is from them.
    """
    counts = Counter(instance.node for instance in instances)
    depths = {instance.node: len(instance.position) for instance in instances}
    if len(counts) == len(instances):  # Nothing repeats, so nothing tells the top from the rest.
        return None
    joined: dict[int, set[int]] = {node: set() for node in counts}
    for tail, head in pairs:
        joined[tail.node].add(head.node)
        joined[head.node].add(tail.node)
    tier: dict[int, int] = {}
    for part in traversal.components(joined, joined.__getitem__):
        hosts = max(part, key=lambda node: (counts[node], node))
        *_, furthest = traversal.layers([hosts], joined.__getitem__)
        least = min(depths[node] for node in furthest)
        top = [node for node in furthest if depths[node] == least]
        tier |= traversal.distances(top, joined.__getitem__)
    return {instance: tier[instance.node] for instance in instances}


def _nesting(template: Template, instance: Instance) -> tuple[list[tuple[int, int]], int]:
    """A key that keeps together what lies in one copy of a block."""
    blocks = template.ancestry(template.nodes[instance.node].block)
    return list(zip(blocks, instance.position, strict=True)), instance.node


def _across(
    tiers: list[list[Instance]],
    widths: Mapping[Instance, float],
    neighbours: Mapping[Instance, list[Instance]],
    may_reorder: bool,
) -> tuple[dict[Instance, float], list[list[_Column]]]:
    """The x of each instance, and the columns of each tier.

    The widest tier comes first. Going up and down from it, each column then stands as near as it
    can to the middle of the neighbours that are placed.
    """
    widest = max(range(len(tiers)), key=lambda number: len(tiers[number]))
    next_widest = max((len(tier) for tier in tiers if tier is not tiers[widest]), default=0)
    xs: dict[Instance, float] = {}
    columns: list[list[_Column]] = [[] for _ in tiers]
    breadth = 0.0

    def wanted(column: _Column) -> float:
        placed = [xs[other] for own in column for other in neighbours[own] if other in xs]
        return fmean(placed) if placed else breadth / 2

    for number in sorted(range(len(tiers)), key=lambda number: abs(number - widest)):
        tier = tiers[number]
        if may_reorder:
            tier = sorted(tier, key=lambda instance: wanted([instance]))
        width = max(widths[instance] for instance in tier)
        fits = len(tier) <= max(_FITS_IN_A_ROW, len(columns[widest]))
        if len(tier) >= 2 * next_widest and len(tier) * (width + _SPACE) > SLIDE:
            fits = False  # This tier alone would make the picture too wide.
        columns[number] = own = [[instance] for instance in tier] if fits else _folded(tier)
        pitch = width + _SPACE * (1 if fits else 2)
        if number == widest:
            breadth = pitch * (len(own) - 1)
            centres = [pitch * place for place in range(len(own))]
        else:
            centres = spaced(list(map(wanted, own)), pitch, breadth)
        for column, x in zip(own, centres, strict=True):
            xs |= dict.fromkeys(column, x)
    return xs, columns


def _folded(tier: list[Instance]) -> list[_Column]:
    """Columns that do not mix the copies of the block around, and one for each if they suit."""
    racks = [list(rack) for _, rack in groupby(tier, key=lambda instance: instance.position[:-1])]
    if len(racks) >= _ENOUGH_COLUMNS and max(map(len, racks)) <= _FITS_IN_A_COLUMN:
        return racks
    height = ceil((2 * len(tier)) ** 0.5)
    columns: list[_Column] = []
    for rack in racks:
        even = ceil(len(rack) / ceil(len(rack) / height))
        columns += (rack[start : start + even] for start in range(0, len(rack), even))
    return columns


def spaced(wanted: list[float], pitch: float, breadth: float) -> list[float]:
    """The places nearest to those wanted that keep their order and are a pitch apart.

    They also spread over most of `breadth`, so that spines with the same neighbours do not huddle.
    With k pitches taken off the k-th place they need only rise, which is isotonic regression:
    pool adjacent violators, and give each pool its mean.
    """
    pitch = max(pitch, 0.8 * breadth / len(wanted))
    pools: list[tuple[float, int]] = []  # The sum of each pool's values, and their number.
    for place, x in enumerate(wanted):
        total, count = x - place * pitch, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier_total, earlier_count = pools.pop()
            total, count = total + earlier_total, count + earlier_count
        pools.append((total, count))
    means = (total / count for total, count in pools for _ in range(count))
    return [mean + place * pitch for place, mean in enumerate(means)]
