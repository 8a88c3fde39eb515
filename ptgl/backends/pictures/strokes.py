"""The strokes of a template's picture, and what is written beside them.

A loop may write 10,000 links between the same two nodes. The author sees one statement, so the
picture shows one stroke, with the count.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from ptgl.backends.pictures import style
from ptgl.backends.pictures.evidence import Evidence
from ptgl.exact import counted
from ptgl.model.model import Model
from ptgl.model.names import arrow, box_text, relation_text
from ptgl.model.selection import Box, Interval
from ptgl.model.splitting.wiring import Subscripts
from ptgl.model.template import Index, Template

Stroke = list[int]
"""Some written edges that have their ends, their relation and their place in common."""

TIMES = "\N{MULTIPLICATION SIGN}"
_REMOVALS_LISTED = 3


def strokes(model: Model) -> list[Stroke]:
    found: dict[object, Stroke] = defaultdict(list)
    for number, edge in enumerate(model.written.edges):
        statement = edge.tail, edge.head, edge.link, edge.relation, edge.line, edge.file
        found[statement if model.is_composed else number].append(number)
    return list(found.values())


def caption(model: Model, stroke: Stroke, evidence: Evidence) -> str:
    """Such as `other slot: 200`, `leaf[:16] -- spine[0]` or `1056 links: cut 64 x 25`."""
    template, edge = model.written, model.written.edges[stroke[0]]
    which = ""
    if len(stroke) > 1:
        which = counted(len(stroke), "link" if edge.link else "edge")
    elif subscripts := model.wiring.subscripts.get(stroke[0]):
        tail, head = map(_end_text, (template,) * 2, (edge.tail, edge.head), subscripts)
        which = f"{tail} {arrow(template)} {head}"
    what = ", ".join(filter(None, [which, relation_text(template, edge)]))
    text = ": ".join(filter(None, [what, _amounts(template, stroke, evidence)]))
    return text and f" {text} "


def removal_notes(model: Model) -> dict[int, list[str]]:
    """For each node that a `remove` starts with, the lines that go under its name."""
    template, removals = model.written, defaultdict(list)
    for removal in dict.fromkeys(model.wiring.removals):
        removals[removal.tail.node].append(removal)
    notes: dict[int, list[str]] = {}
    for node, own in removals.items():
        ends = (filter(None, (removal.tail, removal.head)) for removal in own[:_REMOVALS_LISTED])
        texts = (
            f" {arrow(template)} ".join(_end_text(template, *end) for end in pair) for pair in ends
        )
        notes[node] = [f"without {text}" for text in texts]
        if len(own) > _REMOVALS_LISTED:
            notes[node].append(f"and {counted(len(own) - _REMOVALS_LISTED, 'more removal')}")
    return notes


def count_text(index: Index) -> str:
    count = style.amount(index.size)
    written = f" ({index.expression})" if index.expression not in (None, count) else ""
    return f"{index.name or ''} {TIMES} {count}{written}".strip()


def _amounts(template: Template, stroke: Stroke, evidence: Evidence) -> str:
    """What is cut of a stroke, or else its weight unless that is 1."""
    cut = Counter[str]()
    for edge in filter(evidence.cut.get, stroke):
        cut[style.amount(template.edges[edge].weight)] += evidence.cut[edge]
    if len(cut) > 1:
        return f"cut {style.amount(cut.total())} of several weights"
    if cut:
        return f"cut {style.amount(cut.total())} {TIMES} {next(iter(cut))}"
    weights = [template.edges[edge].weight for edge in stroke]
    least, most = style.amount(min(weights)), style.amount(max(weights))
    if least != most:
        return f"{least} to {most}"
    return "" if least == "1" else least


def _end_text(template: Template, node: int, subscripts: Subscripts) -> str:
    pairs = zip(subscripts, template.shape(node), strict=True)
    return box_text(template, Box(node, tuple(at or Interval(0, size) for at, size in pairs)))
