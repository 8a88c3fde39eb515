"""The template as nested boxes."""

from __future__ import annotations

from collections import Counter

from ptgl.backends import escapes
from ptgl.backends.pictures import style
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.style import Attributes, Picture
from ptgl.model.names import relation_text
from ptgl.model.selection import Instance
from ptgl.model.template import ROOT, Edge, Index, Template

TIMES = "\N{MULTIPLICATION SIGN}"
_INCHES_PER_CHARACTER = 0.07


def template_picture(template: Template, marks: Marks, merge_loops: bool = True) -> Picture:
    """The loops of a node would lie on top of one another, so they are drawn as one."""
    ids = style.identifiers([node.name for node in template.nodes])
    picture = Picture.blank(
        template.directed,
        marks.caption,
        rankdir="LR",
        newrank="true",
        ranksep="0.25",
        nodesep="0.3",
    )
    marked = {instance.node for instance in marks.instances}
    cut: Counter[int] = Counter()
    for strand in marks.cut:
        cut[strand.edge] += strand.size
    looks: dict[int, Attributes] = {}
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
            looks[node] = look | node_mark(node in marked)
            picture.steps.append((depth, "node", ids[node], looks[node]))
        pending += [(child, False) for child in reversed(template.children[block])]

    for edges in _strokes(template, merge_loops):
        edge = template.edges[edges[0]]
        captions = [_caption(template, template.edges[n], cut[n]) for n in edges]
        used = (joins(template, template.edges[n], *step) for n in edges for step in marks.steps)
        look = style.label(*captions) | edge_look(edge, any(cut[n] for n in edges) or any(used))
        if edge.tail == edge.head:  # Graphviz leaves no room for a label wider than its node.
            inches = max(map(len, captions)) * _INCHES_PER_CHARACTER
            looks[edge.tail] |= style.plain(width=f"{max(inches, 0.4):.2f}")
        ends = [edge.tail, edge.head]
        if not template.directed:  # Graphviz puts the tail first, and outer nodes belong first.
            ends.sort(key=lambda node: len(template.node_indices(node)))
        picture.edges.append((ids[ends[0]], ids[ends[1]], look))
    return picture


def count_text(index: Index) -> str:
    count = style.amount(index.size)
    written = f" ({index.expression})" if index.expression not in (None, count) else ""
    return f"{index.name or ''} {TIMES} {count}{written}".strip()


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


def _strokes(template: Template, merge_loops: bool) -> list[list[int]]:
    """The edges that each drawn line stands for."""
    strokes: dict[object, list[int]] = {}
    for number, edge in enumerate(template.edges):
        is_merged = merge_loops and edge.tail == edge.head
        strokes.setdefault((edge.tail, edge.link) if is_merged else number, []).append(number)
    return list(strokes.values())


def _caption(template: Template, edge: Edge, cut: int) -> str:
    weight = style.amount(edge.weight)
    amount = f"cut {style.amount(cut)} {TIMES} {weight}" if cut else weight * (edge.weight != 1)
    text = ": ".join(filter(None, [relation_text(template, edge), amount]))
    return text and f" {text} "
