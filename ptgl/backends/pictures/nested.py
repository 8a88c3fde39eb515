"""The template as nested boxes."""

from __future__ import annotations

from collections import defaultdict

from ptgl.backends import escapes
from ptgl.backends.pictures import fullness, style
from ptgl.backends.pictures.evidence import Evidence, captioned, edge_mark, node_mark
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.strokes import Stroke, caption, count_text, removal_notes, strokes
from ptgl.backends.pictures.style import Attributes, Picture
from ptgl.model.model import Model
from ptgl.model.template import ROOT, Template

_INCHES_PER_CHARACTER = 0.07
_ATTRIBUTES_SHOWN = 3


def template_picture(model: Model, marks: Marks, merge_loops: bool = True) -> Picture:
    """The template as it is written, whatever pieces its subscripts and removals cut it into."""
    template, evidence = model.written, Evidence(model, marks)
    ids = style.identifiers([node.name for node in template.nodes])
    layout = {"rankdir": "LR", "newrank": "true", "ranksep": "0.25", "nodesep": "0.3"}
    picture = captioned(template.directed, marks, **layout)

    looks, removed = [], removal_notes(model)
    for node, (name, _, attributes) in enumerate(template.nodes):
        pairs = (f"{a.key}={escapes.text(a.value)}" for a in attributes[:_ATTRIBUTES_SHOWN])
        look = style.label(name, *pairs, *removed.get(node, ()))
        looks.append(look | node_mark(node in evidence.nodes))
    _add_blocks(picture, template, ids, looks)

    for line in _lines(model, merge_loops):
        edge, edges = template.edges[line[0][0]], [edge for stroke in line for edge in stroke]
        captions = [caption(model, stroke, evidence) for stroke in line]
        is_cut = not evidence.cut.keys().isdisjoint(edges)
        look = style.link() if edge.link else {}
        if evidence.is_flow:
            share = evidence.fullest(edges)
            look |= fullness.colour(share)
            if share is not None and not is_cut:
                captions.append(f" up to {fullness.percentage(share)} full ")
        look |= edge_mark(is_cut or not evidence.walked.isdisjoint(edges))
        if edge.tail == edge.head:  # Graphviz leaves no room for a label wider than its node.
            inches = max(map(len, captions)) * _INCHES_PER_CHARACTER
            looks[edge.tail] |= style.plain(width=f"{max(inches, 0.4):.2f}")
        ends = [edge.tail, edge.head]
        if not template.directed:  # Graphviz puts the tail first, and outer nodes belong first.
            ends.sort(key=lambda node: len(template.node_indices(node)))
        picture.edges.append((ids[ends[0]], ids[ends[1]], style.label(*captions) | look))
    return picture


def _add_blocks(
    picture: Picture, template: Template, ids: list[str], looks: list[Attributes]
) -> None:
    """Each block is a cluster that opens, lists its nodes and the blocks inside, and closes."""
    pending = [(ROOT, False)]
    while pending:
        block, closing = pending.pop()
        depth = len(template.block_indices[block])
        if closing:
            picture.steps.append((depth - 1, "close", "", {}))
            continue
        if block != ROOT:
            look = style.box(depth - 1, count_text(template.indices[template.blocks[block].over]))
            picture.steps.append((depth - 1, "open", f"cluster_{block}", look))
            pending.append((block, True))
        picture.steps += [(depth, "node", ids[n], looks[n]) for n in template.members[block]]
        pending += [(child, False) for child in reversed(template.children[block])]


def _lines(model: Model, merge_loops: bool) -> list[list[Stroke]]:
    """The strokes of each drawn line. A node's loops would overlap, so they share one."""
    lines: dict[object, list[Stroke]] = defaultdict(list)
    for stroke in strokes(model):
        edge = model.written.edges[stroke[0]]
        is_merged = merge_loops and edge.tail == edge.head
        lines[(edge.tail, edge.link) if is_merged else stroke[0]].append(stroke)
    return list(lines.values())
