"""A picture of a model, with the evidence of an answer marked in it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from numbers import Real
from pathlib import PurePath
from typing import TYPE_CHECKING, Literal, get_args

from ptgl import limits
from ptgl.backends.pictures.dumps import is_fabric
from ptgl.backends.pictures.instances import expanded_picture, is_flat
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.nested import template_picture
from ptgl.backends.pictures.rendering import FORMATS, render
from ptgl.backends.pictures.strokes import strokes
from ptgl.backends.pictures.style import Picture
from ptgl.backends.pictures.tree import tree_picture
from ptgl.diagnostics import Error, WrongType
from ptgl.exact import show
from ptgl.files import PathLike
from ptgl.model.model import Model
from ptgl.queries.results import Result

if TYPE_CHECKING:
    from ptgl.algorithms.audit.findings import Finding

View = Literal["template", "expand", "tree"]

_EDGES_PER_NODE = 10
_READABLE_DEGREE = 4
_READABLE_TEMPLATE = 60
"""A template with more nodes than this is better shown by a part of its expansion."""


def picture_format(path: PathLike) -> str:
    ending = "svg" if path == "-" else PurePath(path).suffix[1:].lower()
    if ending not in FORMATS:
        message = f"cannot tell a picture format from `{os.fspath(path)}`"
        raise Error.of("usage", message, hint="end the name in .svg, .png or .pdf")
    return ending


def draw(model: Model, format: str, view: View, result: Result | None, limit: int) -> bytes:
    """The picture as SVG, PNG or PDF."""
    return render(_picture(model, view, result, limit).on_a_page(), format)


def draw_dot(
    model: Model,
    view: View = "template",
    result: Result | None = None,
    limit: int = limits.PICTURE_NODES,
) -> str:
    """The picture as DOT, which needs no Graphviz here. Its `layout` attribute names the engine."""
    return _picture(model, view, result, limit).on_a_page().dot()


def fitting_svg(model: Model, result: Result | None = None) -> str:
    """An `svg` element with a readable picture of any graph, for a web page."""
    nodes, lines = len(model.written.nodes), len(strokes(model))
    is_readable = nodes <= _READABLE_TEMPLATE and lines <= _READABLE_TEMPLATE * _READABLE_DEGREE
    view: View = "template" if is_readable else "expand"
    svg = draw(model, "svg", view, result, limits.PICTURE_NODES).decode()
    return svg[svg.index("<svg") :]


def draw_findings(fabric: Model, findings: Sequence[Finding], caption: str, format: str) -> bytes:
    """A flat fabric with an audit's findings marked, as SVG, PNG, PDF or DOT."""
    from ptgl.backends.pictures.findings import marked_fabric

    picture = expanded_picture(*marked_fabric(fabric, findings, caption)).on_a_page()
    return picture.dot().encode() if format == "dot" else render(picture, format)


def _picture(model: Model, view: View, result: Result | None, limit: int) -> Picture:
    if not isinstance(view, str):
        raise WrongType.given("view", "a string", view)
    if view not in get_args(View):
        hint = f"there are {', '.join(get_args(View))}"
        raise Error.of("usage", f"there is no view `{view}`", hint=hint)
    if not isinstance(limit, Real):
        raise WrongType.given("limit", "a number", limit)
    if not model.weight_fault or model.weight_fault.code != "unknown-size":
        model.require_weights()  # A model whose tensors have no known size still has a shape.
    marks = Marks()
    if result is not None:
        marks = result.marks()._replace(caption=f"{result.query} = {result.summary()}")
    if view == "tree":
        _require_few(len(model.written.blocks), 0, limit)
        return tree_picture(model, marks)
    if view == "expand" or _is_best_expanded(model):
        return expanded_picture(model, marks, max(int(min(limit, limits.TEMPLATE_NODES)), 1))
    _require_few(len(model.written.nodes), len(strokes(model)), limit)
    return template_picture(model, marks)


def _is_best_expanded(model: Model) -> bool:
    """A flat graph is its own expansion, whose picture suits a fabric or a large graph better."""
    template = model.written
    if not is_flat(template):
        return False
    most = _READABLE_TEMPLATE if template.directed else _READABLE_TEMPLATE // 2
    if len(template.nodes) > most or len(template.edges) > most * _READABLE_DEGREE:
        return True
    return is_fabric(template)


def _require_few(nodes: int, edges: int, limit: int) -> None:
    for what, size, most in (("nodes", nodes, limit), ("edges", edges, _EDGES_PER_NODE * limit)):
        if size > most:
            hint = f"there are {show(size)}; try --expand, or raise --limit"
            raise limits.exceeded(f"{what} in a picture", most, hint)
