"""A ring of rings, as a dragonfly is drawn: each group is a ring of routers, with hosts outside."""

from __future__ import annotations

from collections.abc import Sequence
from math import atan2, cos, dist, hypot, pi, sin, tau
from typing import NamedTuple

from ptgl.backends.pictures import style
from ptgl.backends.pictures.sketch import DrawnEdge, PageLayout, Point, arc, text_width
from ptgl.backends.pictures.style import Attributes
from ptgl.model.selection import Instance

_ROUTER_PITCH = 27
_HOST_DISTANCE = 24
_TEXT_DISTANCE = 10
_DARK_CLIQUE = 12
"""From this size on, the edges within a group are drawn paler."""
_RADIUS_IN_TYPE_SIZES = 36
_CIRCLE = style.attributes(
    shape="circle", style="filled", fixedsize="true", width="0.28", fontsize="9"
)


class RingMember(NamedTuple):
    """A router's place in its group."""

    slot: int
    router: Instance
    text: str
    """The few characters in the router's circle."""
    hosts: list[Instance]


class RingGroup(NamedTuple):
    title: str
    members: list[RingMember]


def ring_layout(groups: Sequence[RingGroup], host_pitch: float) -> PageLayout:
    """The groups stand clockwise from the top, each with its title on the outside."""
    members = [member for group in groups for member in group.members]
    slots, most_hosts = (
        max(member.slot for member in members) + 1,
        max(len(member.hosts) for member in members),
    )
    radius = max(_ROUTER_PITCH * slots / tau, _ROUTER_PITCH)
    rim = radius + (_HOST_DISTANCE if most_hosts else 0) + _ROUTER_PITCH / 2
    spread = min(host_pitch / (radius + _HOST_DISTANCE), tau / slots / (most_hosts + 1))
    outer_radius = max(1.1 * rim / sin(pi / max(len(groups), 2)), 2.5 * rim)
    type_size = max(outer_radius / _RADIUS_IN_TYPE_SIZES, style.TYPE_SIZE)
    layout, centre_of = PageLayout({}, type_size=type_size), dict[Instance, Point]()
    routers = {member.router for member in members}
    for number, group in enumerate(groups):
        centre = _turned(Point(0, 0), outer_radius, -tau * number / len(groups) + pi / 2)
        outward = atan2(centre.y, centre.x)
        gap = _TEXT_DISTANCE + text_width(group.title) / 2 * abs(cos(outward))
        distance = rim + gap * type_size / style.TYPE_SIZE
        layout.texts.append((_turned(centre, distance, outward), group.title))
        for member in group.members:
            angle = outward - tau * (member.slot + 0.5) / slots
            layout.points[member.router] = _turned(centre, radius, angle)
            layout.looks[member.router] = _CIRCLE | style.label(member.text)
            for k, host in enumerate(member.hosts):
                turn = angle + spread * (k - (len(member.hosts) - 1) / 2)
                layout.points[host] = _turned(centre, radius + _HOST_DISTANCE, turn)
            centre_of |= dict.fromkeys([member.router, *member.hosts], centre)

    grey = style.MUTED if slots < _DARK_CLIQUE else style.FAINT

    def route(edge: DrawnEdge) -> Attributes:
        """Edges within a group are grey, and those between groups bend towards the middle."""
        start, end = layout.points[edge.tail], layout.points[edge.head]
        length, centre = dist(start, end), centre_of[edge.tail]
        if centre != centre_of[edge.head]:
            middle = hypot(start.x + end.x, start.y + end.y) / 2
            return _bent(start, end, Point(0, 0), min(middle, length) / 5)
        look = style.attributes(color=grey, style="solid")
        if edge.mark and routers.issuperset(edge.ends) and 0 < length <= _ROUTER_PITCH:
            look |= _bent(start, end, centre, _ROUTER_PITCH)  # Its ends' circles would hide it.
        return look

    layout.route = route
    return layout


def _bent(start: Point, end: Point, towards: Point, bulge: float) -> Attributes:
    """A curve that swings to the side on which a point lies."""
    turn = (start.x - towards.x) * (end.y - towards.y) - (start.y - towards.y) * (end.x - towards.x)
    return arc(start, end, bulge if turn > 0 else -bulge)


def _turned(centre: Point, radius: float, angle: float) -> Point:
    return Point(centre.x + radius * cos(angle), centre.y + radius * sin(angle))
