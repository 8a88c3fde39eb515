"""A sketch as a picture for Graphviz: its colours, and which weights are written where."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from ptgl.backends.pictures import fullness, style
from ptgl.backends.pictures.legends import legend
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.sketch import FEW_EDGES, DrawnEdge, PageLayout, Sketch
from ptgl.backends.pictures.style import Attributes, Picture
from ptgl.exact import Weight
from ptgl.model.model import Model
from ptgl.model.names import arrow
from ptgl.model.selection import Instance
from ptgl.units import Unit

_FILLS = ("#dbe9f7", "#fdebd3", "#d9f0e1", "#eadff7", "#fbf3c9", "#d7f0f2", "#e8e8e8", "#f3e1d7")
_ALL_LABELLED = 12
_SOME_EDGES, _MANY_EDGES = 80, 600
"""Past each of these, lines get thinner."""
_MOST_LAYERED = 400
"""Graphviz takes minutes to put many more edges into layers."""
_SPRING, _DENSEST = 72, 6
"""The shortest spring in points, and the edges for each node from which it grows no more."""
_FEW_MARKED = 16
_KINDS_LISTED, _WEIGHTS_LISTED = 6, 3
_SIDE_IN_TYPE_SIZES, _WIDTH_IN_TYPE_SIZES = 90, 55
"""The caption grows with the picture, so that it can be read where that is scaled down."""


def sketch_picture(
    model: Model, marks: Marks, sketch: Sketch, layout: PageLayout | None
) -> Picture:
    labels, weights_note = _edge_labels(model, sketch)
    picture = Picture.blank(sketch.directed, **_engine(sketch, layout))
    kinds = {*sketch.marked.values(), *(edge.mark for edge in sketch.edges if edge.mark)}
    picture.defaults["graph"] |= legend(marks, weights_note + sketch.notes, kinds)
    if layout:
        extent = layout.extent
        size = min(max(extent) / _SIDE_IN_TYPE_SIZES, extent.x / _WIDTH_IN_TYPE_SIZES)
        picture.defaults["graph"] |= style.type_size(size)
    else:
        picture.defaults["edge"] |= _spring(sketch, has_labels=any(labels))
    ids = _add_nodes(picture, sketch, layout)

    count = len(sketch.edges)
    many_marked = sum(edge.mark is not None for edge in sketch.edges) > _FEW_MARKED
    for edge, label in zip(sketch.edges, labels, strict=True):
        # Graphviz draws edges in the order of their tails, and the marked ones belong on top.
        if not sketch.directed and (ids[edge.tail] < ids[edge.head]) == bool(edge.mark or label):
            edge = edge._replace(tail=edge.head, head=edge.tail)
        look = _plain_look(edge, marks, count, is_dense=count > 2 * len(ids))
        if layout:
            look |= layout.route(edge)
        if edge.copies > 1:  # Graphviz ignores this. It is for those who process the DOT.
            look |= style.attributes(copies=str(edge.copies))
        if label and count > _ALL_LABELLED:  # It must be clear which line the label belongs to.
            look |= style.label_on_white(label) | style.attributes(color=style.INK, penwidth="1.3")
        elif label:
            look |= style.label(f" {label} ")
        if marks.loads is not None:
            look |= fullness.colour(edge.share, is_crowded=count > _MANY_EDGES)
        look |= style.edge_mark(edge.mark, is_crowded=many_marked)
        picture.add_edge(str(ids[edge.tail]), str(ids[edge.head]), look)
    return picture


def _add_nodes(picture: Picture, sketch: Sketch, layout: PageLayout | None) -> dict[Instance, int]:
    """Add the instances and the layout's own texts, and return the instances' numbers."""
    in_order = [at for at in (layout.points if layout else sketch.labels) if at in sketch.labels]
    for number, instance in enumerate(in_order):
        look = style.label(sketch.labels[instance])
        look |= style.attributes(fillcolor=_fill(sketch, instance))
        if layout:
            look |= style.attributes(pos=str(layout.points[instance]))
            look |= layout.looks.get(instance, {})
        picture.add_node(str(number), look | style.node_mark(sketch.marked.get(instance)))
    if layout:
        for number, (point, text) in enumerate(layout.texts, len(in_order)):
            look = style.attributes(pos=str(point), shape="plain", style="", fontcolor=style.MUTED)
            picture.add_node(
                str(number), style.label(text) | look | style.type_size(layout.type_size)
            )
    return {instance: number for number, instance in enumerate(in_order)}


def _fill(sketch: Sketch, instance: Instance) -> str:
    """The instances of a node have one colour. In a flat graph all hosts have one."""
    return _FILLS[(instance in sketch.hosts if sketch.is_flat else instance.node) % len(_FILLS)]


def _plain_look(edge: DrawnEdge, marks: Marks, count: int, is_dense: bool) -> Attributes:
    """How an edge looks, as one of `count`, before any answer or fault is marked on it."""
    is_blue = edge.is_link and marks.loads is None
    look = style.link(dashed=count <= FEW_EDGES) if is_blue else {}
    if count > _SOME_EDGES:
        look |= style.attributes(penwidth="0.7" if count <= _MANY_EDGES else "0.5")
    is_faint = marks.faulty_edges or (count > _SOME_EDGES and not is_blue and is_dense)
    return look | (style.attributes(color=style.FAINT) if is_faint else {})


class _LineWeight(NamedTuple):
    """What one line stands for: so many parallel edges of one weight."""

    copies: int = 1
    weight: Weight = 1

    def text(self, unit: Unit | None, with_copies: bool = False) -> str:
        weight = style.amount(self.weight, unit)
        return (
            f"{self.copies:,} {style.TIMES} {weight}" if with_copies or self.copies > 1 else weight
        )


def _edge_labels(model: Model, sketch: Sketch) -> tuple[list[str], list[str]]:
    """What stands beside each edge, and any note on the weights for the caption.

    Among many edges the note gives the usual weight of each kind, and only the others have a label.
    """
    kinds = [_kind(model, sketch, edge) for edge in sketch.edges]
    weights = [_LineWeight(edge.copies, edge.weight) for edge in sketch.edges]
    tallies: dict[str, Counter[_LineWeight]] = defaultdict(Counter)
    for kind, weight in zip(kinds, weights, strict=True):
        tallies[kind][weight] += 1
    is_small = len(sketch.edges) <= _ALL_LABELLED
    usual = {kind: tally.most_common(1)[0][0] for kind, tally in tallies.items()}

    labels = []
    for kind, weight in zip(kinds, weights, strict=True):
        is_implied = weight.text(model.unit) == "1" if is_small else weight == usual[kind]
        labels.append("" if is_implied else weight.text(model.unit, usual[kind].copies > 1))
    has_room = sum(map(bool, labels)) <= FEW_EDGES
    if sketch.has_faults or not has_room:
        labels = [""] * len(labels)
    if sum(bool(edge.note) for edge in sketch.edges) <= FEW_EDGES:
        labels = [edge.note or label for edge, label in zip(sketch.edges, labels, strict=True)]
    if is_small:
        return labels, []

    summaries = {kind: _summary(tally, model.unit, has_room) for kind, tally in tallies.items()}
    listed = [f"{summary} {kind}" for kind, summary in summaries.items() if summary]
    return labels, [f"Weights: {style.listing(listed, _KINDS_LISTED, '; ')}."] if listed else []


def _kind(model: Model, sketch: Sketch, edge: DrawnEdge) -> str:
    """The edges whose weights are summed up together, in words that can follow a weight."""
    if not sketch.is_flat:
        tail, head = (model.written.nodes[end.node].name for end in edge.ends)
        return f"for {tail} {arrow(model.written)} {head}"
    if not sketch.hosts:
        return "an edge"
    return "between switches" if sketch.hosts.isdisjoint(edge.ends) else "to each host"


def _summary(tally: Counter[_LineWeight], unit: Unit | None, others_are_labelled: bool) -> str:
    """The weights of one kind of edge in a few words. It is empty if there is nothing to say."""
    texts = [weight.text(unit) for weight, _ in tally.most_common(_WEIGHTS_LISTED)]
    if not others_are_labelled and 1 < len(tally) <= _WEIGHTS_LISTED:
        return " or ".join(texts)
    is_majority = 2 * max(tally.values()) > tally.total()
    if texts[0] == "1" or not (others_are_labelled or is_majority):
        return ""
    return texts[0] if len(tally) == 1 else f"mostly {texts[0]}"


def _spring(sketch: Sketch, has_labels: bool) -> Attributes:
    """The length of an edge among springs. Labels need room, and so do many edges at each node."""
    edges_per_node = len(sketch.edges) / max(len(sketch.labels), 1)
    length = _SPRING * (1 + min(edges_per_node, _DENSEST) / 2 + has_labels / 2)
    return style.attributes(len=style.inches(length))


def _engine(sketch: Sketch, layout: PageLayout | None) -> dict[str, str]:
    """With no layout, a sparse directed graph gets Graphviz's layers, and any other springs."""
    if layout:
        return {"layout": "nop2", "outputorder": "edgesfirst"}
    most_layered = min(_MOST_LAYERED, 3 * len(sketch.labels) + FEW_EDGES)
    if sketch.directed and len(sketch.edges) <= most_layered:
        return {"nodesep": "0.15"}
    return {"layout": "neato", "overlap": "vpsc", "sep": "+10", "outputorder": "edgesfirst"}
