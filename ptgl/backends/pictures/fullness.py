"""How full an edge is, and the colour for that."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ptgl.backends.pictures import style
from ptgl.backends.pictures.style import Attributes
from ptgl.exact import Rational, Weight


class FullnessGrade(NamedTuple):
    text: str
    colour: str
    line_width: float


# Thicker on the way up, so that the order survives a print in grey. A dark theme turns lightness
# over and keeps hues, so each grade has a hue of its own, and none has the red of a bottleneck.
SCALE = (
    FullnessGrade("idle", "#a9b2bd", 0.8),
    FullnessGrade("up to 25%", "#3b7dc4", 1.0),
    FullnessGrade("up to 50%", "#1f9e89", 1.2),
    FullnessGrade("up to 75%", "#a8b014", 1.4),
    FullnessGrade("under 100%", "#f0961a", 1.6),
    FullnessGrade("full", "#8a3fd1", 1.8),
)


def fullness(load: Rational, weight: Weight) -> Fraction:
    """The share of its weight that an edge carries. No load fills an infinite edge at all."""
    return Fraction(0) if not load or isinstance(weight, float) else Fraction(load, weight)


def percentage(share: Fraction) -> str:
    """A whole percentage; `~` says that it is rounded. Only 0 and 1 come out as 0% and 100%."""
    percent = 100 * share
    if percent.denominator == 1:
        return f"{percent}%"
    return "<1%" if percent < 1 else f"~{min(round(percent), 99)}%"


def grade(share: Fraction | None) -> int:
    """The place on the scale of an edge that is this full. None is for one that carries nothing."""
    if share is None:
        return 0
    if share >= 1:
        return len(SCALE) - 1
    return 1 + sum(share > Fraction(quarters, 4) for quarters in (1, 2, 3))


def colour(share: Fraction | None, is_crowded: bool = False) -> Attributes:
    _, stroke, width = SCALE[grade(share)]
    return style.attributes(color=stroke, penwidth=f"{width / 2 if is_crowded else width:.1f}")
