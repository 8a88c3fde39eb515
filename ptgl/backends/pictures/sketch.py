"""What a picture of instances shows, and where, before any of it is spelt for Graphviz.

Instances are in the terms of the template as written. Lengths are in points.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import hypot
from typing import NamedTuple

from ptgl.backends.pictures import style
from ptgl.backends.pictures.marks import MarkKind
from ptgl.backends.pictures.style import Attributes
from ptgl.diagnostics import display_width
from ptgl.exact import Weight
from ptgl.model.selection import Instance

FEW_EDGES = 30
"""Up to this many, labels, dashes and parallel lines do not clutter a picture."""
_POINTS_PER_CHARACTER = 6.4
_MARGINS = 16
_NODE_HEIGHT = 22
_ARROW = 7


def text_width(text: str) -> float:
    """The width of a box round a text, near enough."""
    return _MARGINS + _POINTS_PER_CHARACTER * max(map(display_width, style.rows(text)), default=0)


class DrawnEdge(NamedTuple):
    tail: Instance
    head: Instance
    weight: Weight
    is_link: bool = False
    share: Fraction | None = None
    """How full a flow makes it; None if it is idle."""
    mark: MarkKind | None = None
    note: str = ""
    """What is written beside it in place of its weight."""
    copies: int = 1
    """How many parallel edges it stands for."""

    @property
    def ends(self) -> tuple[Instance, Instance]:
        return self.tail, self.head

    @property
    def is_fault(self) -> bool:
        return self.mark not in (None, "answer")


@dataclass
class Sketch:
    """The instances and the edges that are drawn, which may be a part of the graph."""

    labels: dict[Instance, str]
    edges: list[DrawnEdge]
    marked: dict[Instance, MarkKind]
    hosts: set[Instance]
    directed: bool
    is_flat: bool
    notes: list[str] = field(default_factory=list)
    """Sentences on what is not drawn."""
    undrawn: dict[int, int] = field(default_factory=dict)
    """For a node, how many of its instances are not drawn."""
    sizes: dict[Instance, int] = field(default_factory=dict)
    """For a box that gathers hosts, how many they are."""

    @property
    def has_faults(self) -> bool:
        return any(edge.is_fault for edge in self.edges)

    def width(self, instance: Instance) -> float:
        return text_width(self.labels[instance])

    def neighbours(self) -> dict[Instance, list[Instance]]:
        """For each instance the others that it is joined to in either direction, each once."""
        found: dict[Instance, dict[Instance, None]] = defaultdict(dict)
        for tail, head, *_ in self.edges:
            if tail != head:
                found[tail][head] = found[head][tail] = None
        return {instance: list(found[instance]) for instance in self.labels}

    def dead_ends(self) -> set[Instance]:
        """The instances with one neighbour, which itself has more."""
        neighbours = self.neighbours()
        return {at for at, own in neighbours.items() if len(own) == 1 < len(neighbours[own[0]])}

    def merged(self) -> Sketch:
        """The sketch with one edge, the fullest, for parallel ones of one weight and mark."""
        alike: dict[object, list[DrawnEdge]] = defaultdict(list)
        for edge in self.edges:
            ends = edge.ends if self.directed else frozenset(edge.ends)
            alike[ends, edge.weight, edge.mark, edge.note].append(edge)
        edges = []
        for parallel in alike.values():
            fullest = max(parallel, key=lambda edge: edge.share or 0)
            edges.append(fullest._replace(copies=sum(edge.copies for edge in parallel)))
        return replace(self, edges=edges)

    def only(self, kept: Collection[Instance], note: str) -> Sketch:
        """The part with some instances, and a note on what is left out."""
        labels = {instance: text for instance, text in self.labels.items() if instance in kept}
        edges = [edge for edge in self.edges if edge.tail in labels and edge.head in labels]
        return replace(self, labels=labels, edges=edges, notes=[*self.notes, note])

    def highlighted(self) -> list[Instance]:
        """The instances that are marked, or are at the end of a marked edge."""
        ends = (end for edge in self.edges if edge.mark for end in edge.ends)
        return [at for at in dict.fromkeys([*self.marked, *ends]) if at in self.labels]


class Point(NamedTuple):
    x: float
    y: float

    def __str__(self) -> str:
        return f"{self.x:.1f},{self.y:.1f}"


@dataclass
class PageLayout:
    """Where the instances of a sketch go."""

    points: dict[Instance, Point]
    route: Callable[[DrawnEdge], Attributes] = lambda edge: {}
    """Where an edge leaves its ends and how it runs, if that is not straight between centres."""
    looks: dict[Instance, Attributes] = field(default_factory=dict)
    """For instances that are drawn smaller than a box with the whole name."""
    texts: list[tuple[Point, str]] = field(default_factory=list)
    type_size: float = style.TYPE_SIZE
    """That of the `texts`, which stand by themselves."""
    is_tangled: bool = False
    """Whether edges hide one another so much that a smaller part would show more."""

    @property
    def extent(self) -> Point:
        """The width and the height between the centres of the outermost instances."""
        xs, ys = zip(*self.points.values(), strict=True)
        return Point(max(xs) - min(xs), max(ys) - min(ys))


def arc(start: Point, end: Point, bulge: float, head_width: float | None = None) -> Attributes:
    """A curve that swings so far to the left of the straight line, to pass the nodes on that.

    With the width of the head's box, it ends in an arrow at the rim of that box.
    """
    length = hypot(end.x - start.x, end.y - start.y)
    across = Point((start.y - end.y) / length, (end.x - start.x) / length)
    middle = _between(start, end, 1 / 2)
    control = Point(middle.x + 2 * bulge * across.x, middle.y + 2 * bulge * across.y)
    tip = ""
    if head_width is not None:
        reach = hypot(control.x - end.x, control.y - end.y)
        room = (head_width / 2, control.x - end.x), (_NODE_HEIGHT / 2, control.y - end.y)
        rim = min(half / abs(span) for half, span in room if span)
        tip = f"e,{_between(end, control, rim)} "
        end = _between(end, control, rim + _ARROW / reach)
    points = start, _between(start, control, 2 / 3), _between(end, control, 2 / 3), end
    curve = tip + " ".join(map(str, points))
    return style.attributes(pos=curve, lp=str(_between(middle, control, 1 / 2)))


def _between(start: Point, end: Point, share: float) -> Point:
    return Point(start.x + share * (end.x - start.x), start.y + share * (end.y - start.y))
