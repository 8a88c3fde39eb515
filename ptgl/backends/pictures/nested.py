"""The template as nested boxes."""

from __future__ import annotations

from ptgl.backends import escapes
from ptgl.backends.pictures import fullness, style
from ptgl.backends.pictures.evidence import Evidence, captioned, edge_mark, node_mark
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.style import Attributes, Picture
from ptgl.model.model import Model
from ptgl.model.names import relation_text
from ptgl.model.template import ROOT, Edge, Index, Template

TIMES = "\N{MULTIPLICATION SIGN}"
_INCHES_PER_CHARACTER = 0.07


def template_picture(model: Model, marks: Marks, merge_loops: bool = True) -> Picture:
    """The loops of a node would lie on top of one another, so they are drawn as one."""
    template, evidence = model.written, Evidence(model.template, marks)
    ids = style.identifiers([node.name for node in template.nodes])
    layout = {"rankdir": "LR", "newrank": "true", "ranksep": "0.25", "nodesep": "0.3"}
    picture = captioned(template.directed, marks, **layout)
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
            looks[node] = look | node_mark(node in evidence.nodes)
            picture.steps.append((depth, "node", ids[node], looks[node]))
        pending += [(child, False) for child in reversed(template.children[block])]

    for edges in _strokes(template, merge_loops):
        edge = template.edges[edges[0]]
        captions = [_caption(template, template.edges[n], evidence.cut[n]) for n in edges]
        look = style.link() if edge.link else {}
        if evidence.is_flow:
            share = evidence.fullest(edges)
            look |= fullness.colour(share)
            if share is not None and not any(n in evidence.cut for n in edges):
                captions.append(f" up to {fullness.percentage(share)} full ")
        is_marked = any(n in evidence.cut or n in evidence.walked for n in edges)
        look = style.label(*captions) | look | edge_mark(is_marked)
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
