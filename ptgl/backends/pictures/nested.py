"""The template as nested boxes."""

from __future__ import annotations

from collections import Counter

from ptgl.backends import escapes
from ptgl.backends.pictures import style
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.style import Attributes, Picture
from ptgl.model.selection import Instance
from ptgl.model.template import ROOT, Edge, Index, Template

TIMES = "\N{MULTIPLICATION SIGN}"


def template_picture(template: Template, marks: Marks | None = None) -> Picture:
    ids = style.identifiers([node.name for node in template.nodes])
    marks = marks or Marks()
    picture = Picture.blank(template.directed, marks.caption, ranksep="0.3", nodesep="0.35")
    marked = {instance.node for instance in marks.instances}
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
        for node in template.members[block]:
            name, _, attributes = template.nodes[node]
            look = style.label(name, *(f"{a.key}={escapes.text(a.value)}" for a in attributes[:3]))
            picture.steps.append((depth, "node", ids[node], look | node_mark(node in marked)))
        pending += [(child, False) for child in reversed(template.children[block])]

    cut: Counter[int] = Counter()
    for strand in marks.cut:
        cut[strand.edge] += strand.size
    for number, edge in enumerate(template.edges):
        used = any(joins(template, edge, *step) for step in marks.steps)
        note = f"cut: {style.amount(cut[number])} {TIMES}" if cut[number] else ""
        weight = style.amount(edge.weight) if edge.weight != 1 or note else ""
        lines = [f"{note} {weight}".strip(), _relation_text(template, edge)]
        look = style.label(*(f" {line} " for line in lines if line))
        picture.edges.append(
            (ids[edge.tail], ids[edge.head], look | edge_look(edge, used or bool(note)))
        )
    return picture


def count_text(index: Index) -> str:
    count = f"{TIMES} {style.amount(index.size, index.expression)}"
    return f"{index.name}: {count}" if index.name else count


def node_mark(marked: bool) -> Attributes:
    return style.plain(color=style.MARK, fillcolor="#fde8e7", penwidth="1.8") if marked else {}


def edge_look(edge: Edge, marked: bool) -> Attributes:
    look = style.plain(style="dashed", color=style.LINK, fontcolor=style.LINK) if edge.link else {}
    if marked:
        look |= style.plain(color=style.MARK, fontcolor=style.MARK, penwidth="2.2")
    return look


def joins(template: Template, edge: Edge, tail: Instance, head: Instance) -> bool:
    """Whether an instance of the edge leads from one instance to the other."""
    orders = [(tail, head)] if template.directed else [(tail, head), (head, tail)]
    return any(template.connects(edge, *first, *second) for first, second in orders)


def _relation_text(template: Template, edge: Edge) -> str:
    if not edge.relation:
        return ""
    kind, name = edge.relation.kind, template.indices[edge.relation.over].name
    return f"next {name} cyclic" if kind == "cyclic" else f"{kind} {name}"
