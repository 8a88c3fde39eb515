"""Moved to `ptgl.api.outputs.pictures`."""

from ptgl.api.outputs.pictures import (
    View,
    draw,
    draw_dot,
    draw_findings,
    fitting_svg,
    picture_format,
)

__all__ = ["View", "draw", "draw_dot", "draw_findings", "fitting_svg", "picture_format"]
