"""A picture of the template tree: how the blocks nest."""

from __future__ import annotations

from collections import defaultdict

from ptgl.backends.pictures import fullness, style
from ptgl.backends.pictures.evidence import Evidence
from ptgl.backends.pictures.legends import legend
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.strokes import change_notes, count_text
from ptgl.backends.pictures.style import Picture
from ptgl.model.model import Model
from ptgl.model.template import ROOT

_NAMES_LISTED = 8
_NAMES_IN_A_ROW = 3


def tree_picture(model: Model, marks: Marks) -> Picture:
    """One box for each block, with its own nodes, under the block that contains it.

    An edge of the graph counts for the inner block of its ends. The line down to a block is as
    full as the fullest of those.
    """
    template, evidence = model.written, Evidence(model, marks)
    picture = Picture.blank(directed=True, ranksep="0.35")
    picture.defaults["graph"] |= legend(marks)
    changes = change_notes(model)
    edges_of = defaultdict(list)
    for number, edge in enumerate(template.edges):
        edges_of[template.deeper_block(edge)].append(number)
    marked = {template.nodes[node].block for node in evidence.nodes}
    cut = {template.deeper_block(template.edges[edge]) for edge in evidence.cut}
    for number, block in enumerate(template.blocks):
        share = evidence.fullest(edges_of[number])
        load = "" if share is None else f"up to {fullness.percentage(share)} full"
        rows = _rows([template.nodes[node].name for node in template.members[number]])
        rows += (note for node in template.members[number] for note in changes.get(node, ()))
        look = style.label(*(["top level", *rows, load] if number == ROOT else rows))
        look |= style.attributes(fillcolor=style.shade(len(template.block_indices[number])))
        look |= style.node_mark("answer" if number in marked or number in cut else None)
        picture.add_node(str(number), look)
        if number != ROOT:
            texts = filter(None, (count_text(template.indices[block.over]), load))
            look = style.label(*(f"  {text}" for text in texts))
            if evidence.is_flow and edges_of[number]:
                look |= fullness.colour(share)
            look |= style.edge_mark("answer" if number in cut else None)
            picture.add_edge(str(block.parent), str(number), look)
    return picture


def _rows(names: list[str]) -> list[str]:
    if len(names) > _NAMES_LISTED:
        names = [*names[:_NAMES_LISTED], f"and {len(names) - _NAMES_LISTED} more"]
    starts = range(0, len(names), _NAMES_IN_A_ROW)
    return [", ".join(names[start : start + _NAMES_IN_A_ROW]) for start in starts]
