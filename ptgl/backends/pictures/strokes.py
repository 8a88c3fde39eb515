"""The strokes of a template's picture, and what is written beside them.

A loop may write 10,000 links between the same two nodes. The author sees one statement, so the
picture shows one stroke, with the count.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from ptgl.backends.pictures import style
from ptgl.backends.pictures.evidence import Evidence
from ptgl.backends.pictures.style import TIMES
from ptgl.exact import Weight, counted
from ptgl.model.intervals import Interval
from ptgl.model.model import Model
from ptgl.model.names import arrow, box_text, relation_text
from ptgl.model.selection import Box
from ptgl.model.splitting.wiring import Removal, Setting, Subscripts
from ptgl.model.template import Attribute, Index, Template

Stroke = list[int]
"""Some written edges that have their ends, their relation and their place in common."""

_CHANGES_LISTED = 3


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
    text = ": ".join(filter(None, [what, _amounts(model, stroke, evidence)]))
    return text and f" {text} "


def change_notes(model: Model) -> dict[int, list[str]]:
    """For each node that a `remove` or a `set` starts with, the lines that go under its name."""
    changes: dict[int, list[Removal | Setting]] = defaultdict(list)
    listed: tuple[Removal | Setting, ...] = model.wiring.removals + model.wiring.settings
    for change in dict.fromkeys(listed):
        changes[change.tail.node].append(change)
    notes: dict[int, list[str]] = {}
    for node, own in changes.items():
        notes[node] = [_change_text(model, change) for change in own[:_CHANGES_LISTED]]
        if len(own) > _CHANGES_LISTED:
            notes[node].append(f"and {counted(len(own) - _CHANGES_LISTED, 'more change')}")
    return notes


def _change_text(model: Model, change: Removal | Setting) -> str:
    ends = (_end_text(model.written, *end) for end in (change.tail, change.head) if end)
    what = f" {arrow(model.written)} ".join(ends)
    if isinstance(change, Removal):
        return f"without {what}"
    weight = [] if change.weight is None else [style.amount(change.weight, model.unit)]
    return f"{what}: {', '.join([*weight, *map(attribute_text, change.attributes)])}"


def attribute_text(attribute: Attribute) -> str:
    value, unit = attribute.value, attribute.dimension.unit
    return f"{attribute.key}={value if isinstance(value, str) else style.amount(value, unit)}"


def count_text(index: Index) -> str:
    count = style.amount(index.size)
    written = f" ({index.expression})" if index.expression not in (None, count) else ""
    return f"{index.name or ''} {TIMES} {count}{written}".strip()


def _amounts(model: Model, stroke: Stroke, evidence: Evidence) -> str:
    """What is cut of a stroke, or else its weight as written unless that is a plain 1."""
    cut = Counter[Weight]()
    for edge in stroke:
        cut.update(evidence.cut.get(edge, {}))
    if len(cut) > 1:
        return f"cut {style.amount(cut.total())} of several weights"
    if cut:
        return f"cut {style.amount(cut.total())} {TIMES} {style.amount(min(cut), model.unit)}"
    weights = [model.written.edges[edge].weight for edge in stroke]
    most = style.amount(max(weights), model.unit)
    if min(weights) != max(weights):
        return f"{style.amount(min(weights))} to {most}"
    return "" if most == "1" else most


def _end_text(template: Template, node: int, subscripts: Subscripts) -> str:
    pairs = zip(subscripts, template.shape(node), strict=True)
    return box_text(template, Box(node, tuple(at or Interval(0, size) for at, size in pairs)))
