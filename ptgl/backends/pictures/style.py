"""The parts of a picture, and the look that all pictures share."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from ptgl.backends import escapes, jinja
from ptgl.diagnostics import Error, printable
from ptgl.exact import Weight, show_decimal

Attributes = dict[str, str]
"""Graphviz attributes, with each value already written as DOT."""

FONT = "Helvetica"
INK, MUTED, LINK, MARK = "#1f2933", "#616e7c", "#1d6fb8", "#d1342f"
_SHADES = ("#f3f6fa", "#e4ebf4", "#d5e0ee")
_SPOILS_SVG = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#?\w*;")
_WIDEST = 200


@dataclass
class Picture:
    directed: bool
    defaults: dict[str, Attributes] = field(default_factory=dict)
    steps: list[tuple[int, Literal["open", "node", "close"], str, Attributes]] = field(
        default_factory=list
    )
    """The nodes, and the starts and ends of the boxes round them, each with its depth."""
    edges: list[tuple[str, str, Attributes]] = field(default_factory=list)

    @classmethod
    def blank(cls, directed: bool, title: str = "", **layout: str) -> Picture:
        graph = plain(fontname=FONT, fontsize="11", fontcolor=INK, pad="0.15", **layout)
        if title:
            graph |= label(" ", title) | plain(labelloc="b")
        node = plain(shape="box", style="rounded,filled", fillcolor="white", color=INK)
        node |= plain(fontname=FONT, fontsize="11", fontcolor=INK)
        node |= plain(width="0.4", height="0.3", margin="0.1,0.04")
        edge = plain(fontname=FONT, fontsize="10", color=MUTED, fontcolor=INK, arrowsize="0.7")
        return cls(directed, {"graph": graph, "node": node, "edge": edge})

    def dot(self) -> str:
        return jinja.template("template-dot").render(picture=self)


def plain(**attributes: str) -> Attributes:
    return {key: escapes.dot(value) for key, value in attributes.items()}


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


def rows(*lines: str) -> list[str]:
    """The lines that are not empty, made printable. One too wide for Graphviz goes on below."""
    shown = map(printable, lines)
    return [line[at : at + _WIDEST] for line in shown for at in range(0, len(line), _WIDEST)]


def link(dashed: bool = True) -> Attributes:
    return plain(style="dashed" if dashed else "solid", color=LINK, fontcolor=LINK)


def shade(depth: int) -> str:
    return _SHADES[min(depth, len(_SHADES) - 1)]


def box(depth: int, text: str) -> Attributes:
    look = plain(style="rounded,filled", fillcolor=shade(depth), color="#9aa9bc", margin="10")
    return label(text) | look | plain(labelloc="t", labeljust="l", fontsize="10", fontcolor=MUTED)


def amount(value: Weight) -> str:
    """`40` or `3*10^30`: short enough for a label, and never rounded."""
    text = show_decimal(value)
    stripped = text.rstrip("0")
    if isinstance(value, int) and len(text) - len(stripped) >= 6:
        return f"{stripped}*10^{len(text) - len(stripped)}".removeprefix("1*")
    return text
