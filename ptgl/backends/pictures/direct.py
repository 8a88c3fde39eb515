"""Layouts for direct networks, in which the instances of one node are joined among themselves.

If a relation runs along each of that node's indices, as in a torus, a mesh or a HyperX, they stand
in a grid. The longest index runs across, the next down, and a third into the page; further ones put
such blocks side by side. Otherwise, as in a dragonfly, the last index makes a ring of each group,
and the groups stand in a ring. Either way a router's hosts are dots beside it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from ptgl.backends.pictures import style
from ptgl.backends.pictures.rings import RingGroup, RingMember, ring_layout
from ptgl.backends.pictures.sampling import SampleSize
from ptgl.backends.pictures.sketch import DrawnEdge, PageLayout, Point, Sketch, arc
from ptgl.backends.pictures.style import Attributes
from ptgl.model.names import stem, subscript
from ptgl.model.selection import Instance
from ptgl.model.template import Template

_DEPTH_STEP = Point(52, 46)
_GRID_GAP = Point(34, 64)
_DOT_PITCH = 7
_FIRST_DOT = Point(12, -28)
"""Where a router's first host stands in a grid, from the router's centre."""
_SAMPLED_SIDE, _SAMPLED_CLIQUE = 8, 5
_SAMPLED_HOSTS = 3
_SAMPLED_GROUP = 32
_SAMPLED_IN_A_GRID, _SAMPLED_IN_RINGS = 64, 270
_MOST_IN_A_GRID = 6
"""With more edges than this for each router, they cannot be followed through a grid."""
_MOST_BETWEEN_GROUPS = 250
"""More edges than this fill the middle of a ring of rings."""
_MOST_HOSTS = 8
"""More dots than this do not fit beside a router."""

_DOT = style.attributes(
    shape="point", width="0.07", height="0.07", fillcolor=style.MUTED, color=style.MUTED
)


class DirectNetwork(NamedTuple):
    template: Template
    """As written."""
    router: int
    axes: list[int]
    """Those of the router on which it has several values."""
    is_grid: bool

    @classmethod
    def of(cls, template: Template) -> DirectNetwork | None:
        """None unless every edge joins routers, or a router and a node in the router's block."""
        routers = {edge.tail for edge in template.edges if edge.tail == edge.head and edge.link}
        if len(routers) != 1:
            return None
        (router,) = routers
        indices = template.node_indices(router)
        axes = [axis for axis, size in enumerate(template.shape(router)) if size > 1]
        others = [edge for edge in template.edges if edge.tail != edge.head]
        if any(edge.link or router not in (edge.tail, edge.head) for edge in others):
            return None
        cables = Counter(edge.head if edge.tail == router else edge.tail for edge in others)
        is_direct = all(
            cables[node] == 1 and template.node_indices(node)[: len(indices)] == indices
            for node in range(len(template.nodes))
            if node != router
        )
        is_grid = {indices[axis] for axis in axes} <= {r.over for r in template.relations}
        if not is_direct or len(axes) < 2 or (template.directed and not is_grid):
            return None
        return cls(template, router, axes, is_grid)

    def sample_size(self) -> SampleSize:
        template, indices = self.template, self.template.node_indices(self.router)
        inner = set(range(len(template.indices))).difference(indices)
        fixed = {i: min(template.indices[i].size, _SAMPLED_HOSTS) for i in inner}
        nodes = map(template.node_indices, range(len(template.nodes)))
        per_router = sum(prod(fixed.get(index, 1) for index in own) for own in nodes)
        if self.is_grid:
            has_cliques = any(relation.is_mutual for relation in template.relations)
            side = _SAMPLED_CLIQUE if has_cliques else _SAMPLED_SIDE
            return SampleSize(_SAMPLED_IN_A_GRID * per_router, side, fixed)
        last = indices[self.axes[-1]]
        fixed[last] = min(template.indices[last].size, _SAMPLED_GROUP)
        return SampleSize(_SAMPLED_IN_RINGS * per_router, _SAMPLED_GROUP, fixed)

    def layout(self, sketch: Sketch) -> PageLayout | None:
        """A host keeps its place where its router is removed, so places are by position."""
        depth = len(self.template.node_indices(self.router))
        hosts: dict[tuple[int, ...], list[Instance]] = defaultdict(list)
        for instance in sketch.labels:
            own = hosts[instance.position[:depth]]
            if instance.node != self.router:
                own.append(instance)
        layout = (self._grid if self.is_grid else self._rings)(sketch, hosts)
        layout.looks |= {host: _DOT for own in hosts.values() for host in own}
        layout.is_tangled |= max(map(len, hosts.values())) > _MOST_HOSTS
        if names := sorted({stem(self.template, at.node) for own in hosts.values() for at in own}):
            sketch.notes.insert(0, f"A dot is an instance of {', '.join(names)}.")
        return layout

    def _grid(self, sketch: Sketch, hosts: dict[tuple[int, ...], list[Instance]]) -> PageLayout:
        values = {axis: sorted({position[axis] for position in hosts}) for axis in self.axes}
        axes = sorted(self.axes, key=lambda axis: (-len(values[axis]), -axis))
        routers = [instance for instance in sketch.labels if instance.node == self.router]
        width = max(map(sketch.width, routers), default=0)
        steps = _grid_steps([len(values[axis]) for axis in axes], width)
        points: dict[Instance, Point] = {}
        ranks: dict[Instance, list[int]] = {}
        for position, own in hosts.items():
            router = Instance(self.router, position)
            ranks[router] = [values[axis].index(position[axis]) for axis in axes]
            moves = list(zip(ranks[router], steps, strict=True))
            x = sum(rank * step.x for rank, step in moves)
            y = sum(rank * step.y for rank, step in moves)
            points[router] = Point(x, y)
            for number, host in enumerate(own):
                points[host] = Point(x + _FIRST_DOT.x + _DOT_PITCH * number, y + _FIRST_DOT.y)
        seen = Counter[frozenset[Instance]]()

        def route(edge: DrawnEdge) -> Attributes:
            """An edge that would run through other routers swings round them."""
            if edge.tail == edge.head or not (edge.tail in ranks and edge.head in ranks):
                return {}
            moves = [abs(a - b) for a, b in zip(ranks[edge.tail], ranks[edge.head], strict=True)]
            if max(moves) <= 1 and not any(moves[3:]):
                return {}
            start, end = points[edge.tail], points[edge.head]
            seen[frozenset(edge.ends)] += 1
            clearance = 12 if start.y == end.y else width / 2
            # Longer edges swing further out, as do the later of parallel ones.
            bulge = clearance + 3 * max(moves) + 5 * seen[frozenset(edge.ends)]
            head_width = sketch.width(edge.head) if self.template.directed else None
            return arc(start, end, bulge if start < end else -bulge, head_width)

        between = sum(edge.tail.node == edge.head.node for edge in sketch.edges)
        return PageLayout(
            points, route, is_tangled=between > _MOST_IN_A_GRID * max(len(routers), 1)
        )

    def _rings(self, sketch: Sketch, hosts: dict[tuple[int, ...], list[Instance]]) -> PageLayout:
        last = self.axes[-1]
        slots = sorted({position[last] for position in hosts})
        members: dict[tuple[int, ...], list[RingMember]] = defaultdict(list)
        for position, own in sorted(hosts.items()):
            router, value = Instance(self.router, position), position[last]
            member = RingMember(slots.index(value), router, style.amount(value), own)
            members[position[:last]].append(member)
        name = stem(self.template, self.router)
        groups = [
            RingGroup(name + subscript([*map(style.amount, group), ":"]), own)
            for group, own in members.items()
        ]
        layout = ring_layout(groups, _DOT_PITCH)
        between = sum(
            edge.tail.position[:last] != edge.head.position[:last] for edge in sketch.edges
        )
        layout.is_tangled = between > _MOST_BETWEEN_GROUPS
        return layout


def _grid_steps(sizes: Sequence[int], width: float) -> list[Point]:
    """How far one step along each axis moves. The axes come longest first."""
    layers = sizes[2] - 1 if len(sizes) > 2 else 0
    across = width + _GRID_GAP.x + layers * _DEPTH_STEP.x
    down = _GRID_GAP.y + layers * _DEPTH_STEP.y
    steps = [Point(across, 0), Point(0, -down), _DEPTH_STEP]
    block = Point(across * sizes[0] + _GRID_GAP.x, down * sizes[1] + _GRID_GAP.y)
    for size in sizes[3:]:
        if block.x <= 1.5 * block.y:
            steps.append(Point(block.x, 0))
            block = Point(block.x * size + _GRID_GAP.x, block.y)
        else:
            steps.append(Point(0, -block.y))
            block = Point(block.x, block.y * size + _GRID_GAP.y)
    return steps[: len(sizes)]
