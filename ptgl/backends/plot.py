"""The curve of a formula in one parameter, as SVG, with its ranges shaded and labelled."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ptgl.backends import jinja
from ptgl.backends.axes import COLOURS, position, tick_text, ticks
from ptgl.diagnostics import printable
from ptgl.exact import Rational, Weight

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 720, 84, 696, 64, 340
_KEY_MARGIN, _CHARACTER_WIDTH = 40, 7
_SAMPLES = 40
_SHORTEST_AXIS = 10

_Point = tuple[Rational, Rational]


class Stretch(NamedTuple):
    """A range of the parameter in which the formula is one polynomial."""

    first: int
    last: Weight
    value: Callable[[Rational], Rational]
    texts: Sequence[str]
    """The range, the value and the bottleneck, in words."""


class Corner(NamedTuple):
    """A point at which the curve turns, which may lie between two whole numbers."""

    x: Rational
    y: Rational
    text: str


def plot(
    title: str, parameter: str, stretches: Sequence[Stretch], corners: Sequence[Corner] = ()
) -> str:
    low, last = stretches[0].first, stretches[-1]
    beyond = max(last.first + (last.first - low) // 2 + 1, low + _SHORTEST_AXIS)
    high = max(last.last, low + 1) if isinstance(last.last, int) else beyond
    corners = [corner for corner in corners if low <= corner.x <= high]
    turning = [(corner.x, corner.y) for corner in corners]
    samples: list[list[_Point]] = [
        [(x, stretch.value(x)) for x in _spread(stretch.first, int(min(stretch.last, high)))]
        for stretch in stretches
    ]
    heights = [y for points in (*samples, turning) for _, y in points]
    y_ticks = ticks(min(0, *heights), max(1, *heights), cover=True)

    def at_x(x: Rational) -> str:
        return position(x, low, high, _LEFT, _RIGHT)

    def at_y(y: Rational) -> str:
        return position(y, y_ticks[0], y_ticks[-1], _BOTTOM, _TOP)

    bands = []
    line: list[_Point] = []
    borders = _borders(stretches, samples, turning)
    for number, (stretch, points) in enumerate(zip(stretches, samples, strict=True)):
        left, right = borders[number]
        # The line runs on from the last stretch, unless values that are not valid lie between.
        joined = number > 0 and stretches[number - 1].last == stretch.first - 1
        line = line[-1:] if joined else []
        line += sorted({*points, *((x, y) for x, y in turning if left <= x <= right)})
        bands.append(
            {
                "left": at_x(left),
                "width": f"{float(at_x(right)) - float(at_x(left)):.1f}",
                "middle": at_x(Fraction(left + right, 2)),
                "colour": COLOURS[number % len(COLOURS)],
                "points": " ".join(f"{at_x(x)},{at_y(y)}" for x, y in line),
                "dots": [(at_x(x), at_y(y)) for x, y in points if high - low <= _SAMPLES],
                "texts": [printable(text) for text in stretch.texts],
            }
        )
    longest_key = max(sum(len(text) + 3 for text in stretch.texts) for stretch in stretches)
    return jinja.template("plot").render(
        title=printable(title),
        parameter=parameter,
        width=max(_WIDTH, _LEFT + _KEY_MARGIN + _CHARACTER_WIDTH * longest_key),
        left=_LEFT,
        right=_RIGHT,
        top=_TOP,
        bottom=_BOTTOM,
        bands=bands,
        corners=[(at_x(x), at_y(y), printable(text)) for x, y, text in corners],
        x_ticks=[
            (at_x(x), tick_text(x)) for x in ticks(low, high, cover=False) if x.denominator == 1
        ],
        y_ticks=[(at_y(y), tick_text(y)) for y in y_ticks],
    )


def _borders(
    stretches: Sequence[Stretch], samples: list[list[_Point]], turning: list[_Point]
) -> list[tuple[Rational, Rational]]:
    """Where each stretch's shading begins and ends.

    Two neighbours meet at the corner between them, or else halfway. If values that are not valid
    lie between, each reaches half a step into the gap.
    """
    lefts: list[Rational] = [stretches[0].first]
    rights: list[Rational] = []
    for points, following in zip(samples, stretches[1:], strict=False):
        end, start = points[-1][0], following.first
        if start > end + 1:
            rights.append(end + Fraction(1, 2))
            lefts.append(start - Fraction(1, 2))
        else:
            meeting = next((x for x, _ in turning if end <= x <= start), Fraction(end + start, 2))
            rights.append(meeting)
            lefts.append(meeting)
    rights.append(samples[-1][-1][0])
    return list(zip(lefts, rights, strict=True))


def _spread(first: int, last: int) -> list[int]:
    """Whole numbers that are spread evenly over a range, with both its ends."""
    return sorted({first + (last - first) * step // _SAMPLES for step in range(_SAMPLES + 1)})
