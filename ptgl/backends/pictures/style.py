"""The parts of a picture, and the look that all pictures share."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ptgl.backends import escapes, jinja
from ptgl.backends.pictures.marks import MarkKind
from ptgl.diagnostics import Error, printable
from ptgl.exact import Weight, needs_rounding, show_decimal, show_rounded
from ptgl.units import Unit

Attributes = dict[str, str]
"""Graphviz attributes, with each value already written as DOT."""

PAGE = 2376
"""The longest side of a picture, in points. That is 33 inches, a little under the width of A0."""
SLIDE = 1400
"""A picture with no longer side than this can still be read on a slide."""
TYPE_SIZE = 11
TIMES = "\N{MULTIPLICATION SIGN}"
FONT = "Helvetica"
INK, MUTED, LINK, MARK = "#1f2933", "#616e7c", "#1d6fb8", "#d1342f"
FAINT = "#b4bdc7"
MARK_COLOURS: dict[MarkKind, str] = {
    "answer": MARK,
    "missing": MARK,
    "extra": "#7a3fc4",
    "weight": "#e07b00",
}
_SHADES = ("#f3f6fa", "#e4ebf4", "#d5e0ee")
_SPOILS_SVG = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#?\w*;")
_WIDEST = 200
_MANY_ZEROS = 6
_LONGEST_FRACTION = 5
_POINTS_IN_AN_INCH = 72


class PicturePart(NamedTuple):
    """A node, or the start or the end of a cluster: a box round some nodes."""

    kind: Literal["node", "open", "close"]
    depth: int
    """How many clusters are around it."""
    name: str
    look: Attributes


@dataclass
class Picture:
    """A graph in Graphviz's terms. Names and values are already written as DOT."""

    directed: bool
    defaults: dict[str, Attributes] = field(default_factory=dict)
    """The attributes of the `graph`, and those that each `node` and `edge` starts with."""
    parts: list[PicturePart] = field(default_factory=list)
    edges: list[tuple[str, str, Attributes]] = field(default_factory=list)

    @classmethod
    def blank(cls, directed: bool, **layout: str) -> Picture:
        graph = attributes(
            fontname=FONT, fontsize="11", fontcolor=INK, pad="0.15", labelloc="b", **layout
        )
        node = attributes(shape="box", style="rounded,filled", fillcolor="white", color=INK)
        node |= attributes(fontname=FONT, fontsize="11", fontcolor=INK)
        node |= attributes(width="0.4", height="0.3", margin="0.1,0.04")
        edge = attributes(fontname=FONT, fontsize="10", color=MUTED, fontcolor=INK, arrowsize="0.7")
        return cls(directed, {"graph": graph, "node": node, "edge": edge})

    def add_node(self, name: str, look: Attributes, depth: int = 0) -> None:
        self.parts.append(PicturePart("node", depth, name, look))

    def add_edge(self, tail: str, head: str, look: Attributes) -> None:
        self.edges.append((tail, head, look))

    def on_a_page(self) -> Picture:
        """The same picture, which Graphviz now scales down if it is larger than a page."""
        self.defaults["graph"] |= attributes(size=f"{inches(PAGE)},{inches(PAGE)}")
        return self

    def dot(self) -> str:
        return jinja.template("picture").render(picture=self)


def attributes(**values: str) -> Attributes:
    """Attributes with these values. A user's text goes through `label` instead."""
    return {key: escapes.dot(value) for key, value in values.items()}


def inches(points: float) -> str:
    return f"{points / _POINTS_IN_AN_INCH:.2f}"


def type_size(points: float) -> Attributes:
    """Type of this size, if that is larger than usual."""
    return attributes(fontsize=f"{points:.0f}") if points > TYPE_SIZE else {}


def identifiers(names: list[str]) -> list[str]:
    """The names themselves, for those who process the DOT, or numbers if one would do harm.

    Graphviz copies an identifier into the SVG with its control characters, and with all that
    looks like an entity, such as `&x;`.
    """
    with suppress(Error):
        if not any(map(_SPOILS_SVG.search, names)):
            return list(map(escapes.dot_name, names))
    return list(map(str, range(len(names))))


def label(*lines: str) -> Attributes:
    """A label that shows users' text as it is."""
    return {"label": escapes.dot_label("\n".join(rows(*lines)))}


def label_on_white(text: str) -> Attributes:
    """As `label`, on a white patch that hides the lines which cross it."""
    cell = f'<td bgcolor="white">{"<br/>".join(map(escapes.xml, rows(text)))}</td>'
    return {"label": f'<<table border="0" cellspacing="0" cellpadding="1"><tr>{cell}</tr></table>>'}


def rows(*lines: str) -> list[str]:
    """The lines that are not empty, made printable. One too wide for Graphviz goes on below."""
    shown = map(printable, lines)
    return [line[at : at + _WIDEST] for line in shown for at in range(0, len(line), _WIDEST)]


def link(dashed: bool = True) -> Attributes:
    return attributes(style="dashed" if dashed else "solid", color=LINK, fontcolor=LINK)


def node_mark(kind: MarkKind | None) -> Attributes:
    if kind is None:
        return {}
    look = attributes(color=MARK_COLOURS[kind], fillcolor="#fde8e7", penwidth="1.8")
    return look | (attributes(style="rounded,filled,dashed") if kind == "missing" else {})


def edge_mark(kind: MarkKind | None, is_crowded: bool = False) -> Attributes:
    """Many marked edges are drawn thinner, or they would merge into one blot."""
    if kind is None:
        return {}
    colour, width = MARK_COLOURS[kind], "1.9" if is_crowded else "2.8"
    look = attributes(color=colour, fontcolor=colour, penwidth=width)
    return look | (attributes(style="dashed") if kind == "missing" else {})


def shade(depth: int) -> str:
    return _SHADES[min(depth, len(_SHADES) - 1)]


def box(depth: int, text: str) -> Attributes:
    look = attributes(style="rounded,filled", fillcolor=shade(depth), color="#9aa9bc", margin="10")
    return (
        label(text) | look | attributes(labelloc="t", labeljust="l", fontsize="10", fontcolor=MUTED)
    )


def amount(value: Weight, unit: Unit | None = None) -> str:
    """`40 Gb/s`, `3*10^30`, `1/3` or `~175,543 Gb/s`: a number that is short enough for a label."""
    text = show_decimal(value)
    stripped = text.rstrip("0")
    if isinstance(value, int) and len(text) - len(stripped) >= _MANY_ZEROS:
        text = f"{stripped}*10^{len(text) - len(stripped)}".removeprefix("1*")
    elif needs_rounding(value) and len(text) > _LONGEST_FRACTION:
        text = f"~{show_rounded(value)}"
    return f"{text} {unit}" if unit and not isinstance(value, float) else text


def listing(items: Sequence[str], most: int, separator: str = ", ") -> str:
    """The first few items, and dots if there are more."""
    return separator.join(items if len(items) <= most else [*items[:most], "..."])


def count(value: int) -> str:
    """`27,621`, or `about 3.33333e+29` where all the digits would be too many to read."""
    return f"{value:,}" if value < 10**15 else f"about {show_rounded(value)}"
