"""A picture of a model, with the evidence of an answer marked in it."""

from __future__ import annotations

import os
from collections.abc import Callable
from numbers import Real
from pathlib import PurePath
from typing import Literal

from ptgl import limits
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.nested import template_picture
from ptgl.backends.pictures.rendering import FORMATS, render
from ptgl.backends.pictures.strokes import strokes
from ptgl.backends.pictures.style import Picture
from ptgl.backends.pictures.tree import tree_picture
from ptgl.backends.pictures.unfolded import expanded_picture
from ptgl.diagnostics import Error, WrongType
from ptgl.exact import show
from ptgl.files import PathLike
from ptgl.model.model import Model
from ptgl.queries.results import Result

View = Literal["template", "expand", "tree"]

_VIEWS: dict[View, Callable[[Model, Marks], Picture]] = {
    "template": template_picture,
    "expand": expanded_picture,
    "tree": tree_picture,
}
_EDGES_PER_NODE = 10


def picture_format(path: PathLike) -> str:
    ending = "svg" if path == "-" else PurePath(path).suffix[1:].lower()
    if ending not in FORMATS:
        message = f"cannot tell a picture format from `{os.fspath(path)}`"
        raise Error.of("usage", message, hint="end the name in .svg, .png or .pdf")
    return ending


def draw(model: Model, format: str, view: View, result: Result | None, limit: int) -> bytes:
    """The picture as SVG, PNG or PDF."""
    return render(_picture(model, view, result, limit), format)


def draw_dot(
    model: Model,
    view: View = "template",
    result: Result | None = None,
    limit: int = limits.PICTURE_NODES,
) -> str:
    """The picture as DOT, which needs no Graphviz here. Its `layout` attribute names the engine."""
    return _picture(model, view, result, limit).dot()


def _picture(model: Model, view: View, result: Result | None, limit: int) -> Picture:
    if not isinstance(view, str):
        raise WrongType.given("view", "a string", view)
    if view not in _VIEWS:
        raise Error.of("usage", f"there is no view `{view}`", hint=f"there are {', '.join(_VIEWS)}")
    if not isinstance(limit, Real):
        raise WrongType.given("limit", "a number", limit)
    model.require_weights()
    if view == "expand":
        nodes, edges = model.template.node_total, model.template.edge_total
    elif view == "tree":
        nodes, edges = len(model.written.blocks), 0
    else:
        nodes, edges = len(model.written.nodes), len(strokes(model))
    for what, size, most in (("nodes", nodes, limit), ("edges", edges, _EDGES_PER_NODE * limit)):
        if size > most:
            smaller = "set smaller parameters with -D" if view == "expand" else "try --tree"
            hint = f"there are {show(size)}; {smaller}, or raise --limit"
            raise limits.exceeded(f"{what} in a picture", most, hint)
    marks = Marks()
    if result is not None:
        marks = result.marks()._replace(caption=f"{result.query} = {result.headline()}")
    return _VIEWS[view](model, marks)
