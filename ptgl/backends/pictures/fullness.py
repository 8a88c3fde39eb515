"""How full an edge is, the colour for that, and the legend of those colours."""

from __future__ import annotations

from fractions import Fraction

from ptgl.backends import escapes
from ptgl.backends.pictures import style
from ptgl.backends.pictures.style import Attributes
from ptgl.exact import Rational, Weight

# From cool to warm, and thicker on the way, so that the order survives a print in grey.
_SCALE = (
    ("idle", "#c3cad2", "0.8"),
    ("up to 25%", "#3b7dc4", "1.0"),
    ("up to 50%", "#1f9e89", "1.2"),
    ("up to 75%", "#d4ac0d", "1.4"),
    ("under 100%", "#f07f1a", "1.6"),
    ("full", "#7d1040", "1.8"),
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


def colour(share: Fraction | None) -> Attributes:
    """The look of an edge that is this full. None is for one that carries nothing."""
    if share is None:
        grade = 0
    elif share >= 1:
        grade = len(_SCALE) - 1
    else:
        grade = 1 + sum(share > Fraction(quarters, 4) for quarters in (1, 2, 3))
    _, stroke, width = _SCALE[grade]
    return style.plain(color=stroke, penwidth=width)


def legend(caption: str, has_cut: bool) -> Attributes:
    """A graph's label: the caption, and under it a swatch for each colour."""
    keys = [(text, stroke) for text, stroke, _ in _SCALE]
    if has_cut:
        keys.append(("bottleneck", style.MARK))
    swatches = "".join(
        f'<td><table border="0" cellpadding="0" cellspacing="0" fixedsize="true" width="20" '
        f'height="5" bgcolor="{stroke}"><tr><td></td></tr></table></td>'
        f'<td><font point-size="10">{text}   </font></td>'
        for text, stroke in keys
    )
    title = "<br/>".join(map(escapes.xml, style.rows(" ", caption)))
    rows = f'<tr><td colspan="{2 * len(keys)}">{title}</td></tr><tr>{swatches}</tr>'
    return {"label": f'<<table border="0" cellspacing="0">{rows}</table>>'}
