"""Pictures of the expanded graph and of the template tree."""

from __future__ import annotations

from collections import defaultdict

from ptgl.backends.pictures import style
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.nested import count_text, edge_look, node_mark
from ptgl.backends.pictures.style import Picture
from ptgl.model.expansion import edge_positions, node_positions
from ptgl.model.names import instance_name
from ptgl.model.selection import Instance
from ptgl.model.template import ROOT, Template

_FILLS = ("#dbe9f7", "#fdebd3", "#d9f0e1", "#eadff7", "#fbf3c9", "#d7f0f2", "#e8e8e8", "#f3e1d7")
_WEIGHTS_SHOWN_UP_TO = 80
_EXACT_SPRINGS_UP_TO = 150
_FITS_IN_A_ROW = 30
_NAMES_LISTED = 8


def expanded_picture(template: Template, marks: Marks) -> Picture:
    """The instances of a node have one colour."""
    picture = Picture.blank(template.directed, marks.caption, **_layout(template))
    ids: dict[Instance, str] = {}
    marked = set(marks.instances)
    for node in range(len(template.nodes)):
        for position in node_positions(template, node):
            instance = Instance(node, position)
            ids[instance] = str(len(ids))
            look = style.label(instance_name(template, instance)) | style.plain(
                fillcolor=_FILLS[node % len(_FILLS)]
            )
            picture.steps.append((0, "node", ids[instance], look | node_mark(instance in marked)))

    cut, steps = defaultdict(list), set(marks.steps)
    for strand in marks.cut:
        cut[strand.edge].append(strand)
    for number, edge in enumerate(template.edges):
        for at, to in edge_positions(template, edge):
            ends = Instance(edge.tail, at), Instance(edge.head, to)
            is_marked = any(
                (tail, head) in steps
                or any(s.tail.contains(tail) and s.head.contains(head) for s in cut[number])
                for tail, head in ([ends] if template.directed else [ends, (ends[1], ends[0])])
            )
            shown = edge.weight != 1 and (is_marked or template.edge_total <= _WEIGHTS_SHOWN_UP_TO)
            look = style.label(f" {style.amount(edge.weight)}") if shown else {}
            picture.edges.append((ids[ends[0]], ids[ends[1]], look | edge_look(edge, is_marked)))
    return picture


def tree_picture(template: Template, marks: Marks) -> Picture:
    """One box for each block, with its own nodes, under the block that contains it."""
    picture = Picture.blank(True, marks.caption, ranksep="0.35")
    marked = {template.nodes[instance.node].block for instance in marks.instances}
    marked |= {template.deeper_block(template.edges[strand.edge]) for strand in marks.cut}
    for number, block in enumerate(template.blocks):
        names = [template.nodes[node].name for node in template.members[number]]
        names[_NAMES_LISTED:] = [f"and {len(names) - _NAMES_LISTED} more"] * (
            len(names) > _NAMES_LISTED
        )
        rows = (", ".join(names[start : start + 3]) for start in range(0, len(names), 3))
        look = style.label("top level" * (number == ROOT), *rows) | style.plain(
            fillcolor=style.shade(len(template.block_indices[number]))
        )
        picture.steps.append((0, "node", str(number), look | node_mark(number in marked)))
        if number != ROOT:
            count = style.label(f"  {count_text(template.indices[block.over])}")
            picture.edges.append((str(block.parent), str(number), count))
    return picture


def _layout(template: Template) -> dict[str, str]:
    """Layers for directed graphs, tiers joined by links, and small trees; else springs."""
    has_tiers = len(template.blocks) > 1 and not any(link.relation for link in template.links)
    if template.directed or (
        has_tiers and (template.links or template.node_total <= _FITS_IN_A_ROW)
    ):
        return {"nodesep": "0.15"}
    engine = "neato" if template.node_total <= _EXACT_SPRINGS_UP_TO else "sfdp"
    return {"layout": engine, "overlap": "scale", "sep": "+10", "outputorder": "edgesfirst"}
