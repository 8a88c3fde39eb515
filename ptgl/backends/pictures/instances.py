"""A picture of the expanded graph, or of as much of it as is readable on a page."""

from __future__ import annotations

from collections.abc import Iterator

from ptgl import limits
from ptgl.backends.pictures import dump_groups, dumps, sampling
from ptgl.backends.pictures.direct import DirectNetwork
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.sketch import PageLayout, Sketch
from ptgl.backends.pictures.sketch_picture import sketch_picture
from ptgl.backends.pictures.style import PAGE, Picture
from ptgl.backends.pictures.tiers import tier_layout
from ptgl.model.model import Model
from ptgl.model.template import Template

_EDGES_PER_NODE = 3
"""With more edges than this for each node that the limit allows, a graph is not drawn whole."""
_MOST_UNPLACED_NODES, _MOST_UNPLACED_EDGES = 200, 500
"""Graphviz's own layouts stay readable up to these."""
_LONGEST_SIDE = 1.45 * PAGE
"""A picture is scaled down to the page, and this leaves its type at 7 points."""
_FULL_SIZE = 0.8 * PAGE
_MOST_SHRUNK = 600
"""A sample, or a graph of more nodes than this, must fit with its captions at full size."""
_PARTS_OF_FLAT = (150, 80, 40, 20)
"""How many nodes to try of a flat graph that does not fit whole."""
_SAMPLE = sampling.SampleSize(instances=80, copies=8)


def expanded_picture(model: Model, marks: Marks, limit: int = limits.PICTURE_NODES) -> Picture:
    """With a higher limit than usual, that many nodes are drawn even if they come out small."""
    marks = marks._replace(loads=None if marks.loads is None else list(marks.loads))
    template = marks.template or model.template
    attempts = _flat_attempts if is_flat(model.written) else _attempts
    for sketch, placement in attempts(template, marks, limit):
        if limit > limits.PICTURE_NODES or _is_readable(sketch, placement):
            break
    return sketch_picture(model, marks, sketch, placement)


def is_flat(template: Template) -> bool:
    return len(template.blocks) == 1


def _is_readable(sketch: Sketch, placement: PageLayout | None) -> bool:
    if not placement:
        return (
            len(sketch.labels) <= _MOST_UNPLACED_NODES and len(sketch.edges) <= _MOST_UNPLACED_EDGES
        )
    may_shrink = not sketch.undrawn and len(sketch.labels) <= _MOST_SHRUNK
    return (
        placement.longer_side <= (_LONGEST_SIDE if may_shrink else _FULL_SIZE)
        and not placement.is_tangled
    )


def _attempts(
    template: Template, marks: Marks, limit: int
) -> Iterator[tuple[Sketch, PageLayout | None]]:
    """Ever smaller parts of the graph, with their layouts unless Graphviz is to find one."""
    written = template.written
    direct = DirectNetwork.of(written)

    def attempt(kept: sampling.Kept, most: int) -> tuple[Sketch, PageLayout | None]:
        sketch = sampling.trimmed(sampling.sketched(template, marks, kept), most)
        if not sketch.labels:
            return sketch, None
        return sketch, direct.layout(sketch) if direct else tier_layout(written, sketch)

    most_edges = _EDGES_PER_NODE * max(limit, limits.PICTURE_NODES)
    if template.node_total <= limit and template.edge_total <= most_edges:
        yield attempt(sampling.all_copies(template), limit)
    size = direct.sample_size() if direct else _SAMPLE
    if limit > limits.PICTURE_NODES or limit < size.instances:
        size = sampling.SampleSize(limit, limit)
    for divisor in (1, 2, 4):
        smaller = size._replace(instances=max(size.instances // divisor, 1))
        yield attempt(sampling.first_copies(template, marks, smaller), limit)


def _flat_attempts(
    template: Template, marks: Marks, limit: int
) -> Iterator[tuple[Sketch, PageLayout | None]]:
    sketch = sampling.sketched(template, marks, sampling.all_copies(template))
    if not template.directed:
        sketch = dumps.simplified(sketch, template)
        if limit < limits.PICTURE_NODES:
            sketch = sampling.trimmed(sketch, limit)
        if tiers := dumps.switch_tiers(sketch):
            sketch = sketch if limit > limits.PICTURE_NODES else dumps.within_page(sketch, tiers)
            yield sketch, dumps.dump_layout(sketch, tiers)
        elif groups := dump_groups.switch_groups(sketch):
            yield from dump_groups.group_layouts(sketch, groups)
    for most in (limit, *_PARTS_OF_FLAT):
        part = sampling.trimmed(sketch, min(most, limit))
        yield part, tier_layout(template.written, part) if part.labels else None
