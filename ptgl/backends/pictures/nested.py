"""The template as nested boxes."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from ptgl.backends.pictures import fullness, style
from ptgl.backends.pictures.evidence import Evidence
from ptgl.backends.pictures.legends import legend
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.strokes import (
    Stroke,
    attribute_text,
    caption,
    change_notes,
    count_text,
    strokes,
)
from ptgl.backends.pictures.style import Attributes, Picture, PicturePart
from ptgl.model.model import Model
from ptgl.model.names import unused
from ptgl.model.template import ROOT, Template

_INCHES_PER_CHARACTER = 0.07
_ATTRIBUTES_SHOWN = 3
_FEW_STROKES = 24
"""More than these need wider gaps between the columns of nodes."""
_POINT = style.attributes(shape="point", width="0.01", height="0.01", style="invis")


class _Line(NamedTuple):
    """How a stroke is drawn."""

    captions: list[str]
    look: Attributes

    @property
    def labelled(self) -> Attributes:
        return style.label(*self.captions) | self.look


def template_picture(model: Model, marks: Marks, adds_points: bool = True) -> Picture:
    """The template as it is written, whatever pieces its subscripts and removals cut it into.

    Graphviz draws a node's loops through one another's labels. So where there are several, each
    runs out to an invisible point and back, if points may be added.
    """
    template, evidence, all_strokes = model.written, Evidence(model, marks), strokes(model)
    ids = style.identifiers([node.name for node in template.nodes])
    gap = "0.25" if len(all_strokes) <= _FEW_STROKES else "0.7"
    picture = Picture.blank(
        template.directed, rankdir="LR", newrank="true", ranksep=gap, nodesep="0.3"
    )
    picture.defaults["graph"] |= legend(marks)

    looks = _node_looks(model, evidence)
    members: list[list[tuple[str, Attributes]]] = [[] for _ in template.blocks]
    for node, block in enumerate(template.node_blocks):
        members[block].append((ids[node], looks[node]))

    rightwards = Counter[int]()  # How many more edges leave a node to the right than to the left.
    loops: dict[int, list[_Line]] = defaultdict(list)
    for stroke in all_strokes:
        edge, line = template.edges[stroke[0]], _line(model, stroke, evidence)
        if edge.tail == edge.head:
            loops[edge.tail].append(line)
            continue
        left, right = edge.tail, edge.head
        if not template.directed:  # Graphviz puts the tail first, and outer nodes belong first.
            left, right = sorted((left, right), key=lambda node: len(template.node_indices(node)))
        rightwards.update({left: 1, right: -1})
        picture.add_edge(ids[left], ids[right], line.labelled)

    for node, lines in loops.items():
        if adds_points and len(lines) > 1:
            for line in lines:
                point = unused(f"loop{len(picture.edges)}", template.node_ids)
                members[template.node_blocks[node]].append((point, _POINT))
                _add_loop(picture, ids[node], point, line, is_left=rightwards[node] > 0)
        else:
            # Graphviz leaves no room for a label that is wider than its node.
            longest = max(len(text) for line in lines for text in line.captions)
            looks[node] |= style.attributes(
                width=f"{max(longest * _INCHES_PER_CHARACTER, 0.4):.2f}"
            )
            for line in lines:
                picture.add_edge(ids[node], ids[node], line.labelled)
    _add_blocks(picture, template, members)
    return picture


def _node_looks(model: Model, evidence: Evidence) -> list[Attributes]:
    """A node shows its name, its first attributes, and what `remove` and `set` change."""
    looks, changes = [], change_notes(model)
    for number, node in enumerate(model.written.nodes):
        attributes = map(attribute_text, node.attributes[:_ATTRIBUTES_SHOWN])
        look = style.label(node.name, *attributes, *changes.get(number, ()))
        looks.append(look | style.node_mark("answer" if number in evidence.nodes else None))
    return looks


def _add_loop(picture: Picture, node: str, point: str, line: _Line, is_left: bool) -> None:
    """A loop as two edges between its node and a point, which is to the left or to the right."""
    left, right = (point, node) if is_left else (node, point)
    to_node = "forward" if is_left else "back"
    way_back = style.attributes(dir=to_node if picture.directed else "none")
    picture.add_edge(left, right, line.labelled | style.attributes(dir="none"))
    picture.add_edge(left, right, line.look | way_back)


def _line(model: Model, stroke: Stroke, evidence: Evidence) -> _Line:
    captions = [caption(model, stroke, evidence)]
    is_cut = not evidence.cut.keys().isdisjoint(stroke)
    look = style.link() if model.written.edges[stroke[0]].link else {}
    if evidence.is_flow:
        share = evidence.fullest(stroke)
        look |= fullness.colour(share) | style.attributes(fontcolor=style.INK)
        if share is not None and not is_cut:
            captions.append(f" up to {fullness.percentage(share)} full ")
    if is_cut or not evidence.walked.isdisjoint(stroke):
        look |= style.edge_mark("answer")
    return _Line(captions, look)


def _add_blocks(
    picture: Picture, template: Template, members: list[list[tuple[str, Attributes]]]
) -> None:
    """Each block is a cluster that opens, lists its nodes and the blocks inside, and closes."""
    pending = [(ROOT, False)]
    while pending:
        block, closing = pending.pop()
        depth = len(template.block_indices[block])
        if closing:
            picture.parts.append(PicturePart("close", depth - 1, "", {}))
            continue
        if block != ROOT:
            look = style.box(depth - 1, count_text(template.indices[template.blocks[block].over]))
            picture.parts.append(PicturePart("open", depth - 1, f"cluster_{block}", look))
            pending.append((block, True))
        for name, look in members[block]:
            picture.add_node(name, look, depth)
        pending += [(child, False) for child in reversed(template.children[block])]
