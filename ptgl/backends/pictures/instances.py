"""A picture of the expanded graph, or of as much of it as is readable on a page.

The whole graph is tried first, and then ever smaller parts, until one is readable.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ptgl import limits
from ptgl.backends.pictures import dump_groups, dump_tiers, dumps, sampling
from ptgl.backends.pictures.direct import DirectNetwork
from ptgl.backends.pictures.marks import Marks
from ptgl.backends.pictures.sketch import FEW_EDGES, PageLayout, Sketch
from ptgl.backends.pictures.sketch_picture import sketch_picture
from ptgl.backends.pictures.style import PAGE, SLIDE, Picture
from ptgl.backends.pictures.tiers import tier_layout
from ptgl.model.model import Model
from ptgl.model.template import Template

_Attempt = tuple[Sketch, PageLayout | None]
"""A part of the graph with its layout, unless Graphviz is to find one."""

_EDGES_PER_NODE = 3
"""With more edges than this for each node that the limit allows, a graph is not drawn whole."""
_MOST_UNPLACED_NODES, _MOST_UNPLACED_EDGES = 200, 500
"""Graphviz's own layouts stay readable up to these."""
_MOST_NODES_SCALED_DOWN = 600
_LONGEST_SCALED_DOWN = 1.45 * PAGE
"""A picture is scaled down to the page, and this leaves its type at 7 points."""
_LONGEST_AT_FULL_SIZE = 0.8 * PAGE
"""This leaves room on the page for the captions."""
_SAMPLE = sampling.SampleSize(instances=80, copies=8)
_SHARES_OF_A_SAMPLE = (1, 0.8, 0.65, 0.5, 0.35, 0.25)
_PARTS_OF_FLAT = (150, 80, 40, 20)
"""How many nodes to try of a flat graph that does not fit whole."""


def expanded_picture(model: Model, marks: Marks, limit: int = limits.PICTURE_NODES) -> Picture:
    """With a higher limit than usual, that many nodes are drawn even if they come out small."""
    marks = marks._replace(loads=None if marks.loads is None else list(marks.loads))
    template = marks.template or model.template
    attempts = _flat_attempts if is_flat(model.written) else _attempts
    for sketch, layout in attempts(template, marks, limit):
        if limit > limits.PICTURE_NODES or _is_readable(sketch, layout):
            break
    return sketch_picture(model, marks, sketch, layout)


def is_flat(template: Template) -> bool:
    return len(template.blocks) == 1


def _is_readable(sketch: Sketch, layout: PageLayout | None) -> bool:
    """A whole graph may fill the page. A sample can be any size, and so must suit a slide."""
    nodes, edges = len(sketch.labels), len(sketch.edges)
    if not layout:
        return nodes <= _MOST_UNPLACED_NODES and edges <= _MOST_UNPLACED_EDGES
    longest = _LONGEST_SCALED_DOWN if nodes <= _MOST_NODES_SCALED_DOWN else _LONGEST_AT_FULL_SIZE
    return max(layout.extent) <= (SLIDE if sketch.undrawn else longest) and not layout.is_tangled


def _attempts(template: Template, marks: Marks, limit: int) -> Iterator[_Attempt]:
    written = template.written
    direct = DirectNetwork.of(written)

    def attempt(kept: sampling.Kept) -> _Attempt:
        sketch = sampling.trimmed(sampling.sketched(template, marks, kept), limit)
        if len(sketch.edges) > FEW_EDGES:
            sketch = sketch.merged()
        if not sketch.labels:
            return sketch, None
        return sketch, direct.layout(sketch) if direct else tier_layout(written, sketch)

    most_edges = _EDGES_PER_NODE * max(limit, limits.PICTURE_NODES)
    if template.node_total <= limit and template.edge_total <= most_edges:
        yield attempt(sampling.all_copies(template))
    size = direct.sample_size() if direct else _SAMPLE
    if limit > limits.PICTURE_NODES or limit < size.instances:
        size = sampling.SampleSize(limit, limit)
    tried = None
    for share in _SHARES_OF_A_SAMPLE:
        smaller = size._replace(instances=max(int(share * size.instances), 1))
        if (kept := sampling.first_copies(template, marks, smaller)) != tried:
            yield attempt(tried := kept)


def _flat_attempts(template: Template, marks: Marks, limit: int) -> Iterator[_Attempt]:
    sketch = sampling.sketched(template, marks, sampling.all_copies(template))
    if not template.directed:
        declared_hosts = sketch.hosts
        sketch = dumps.simplified(sketch, template)
        if limit < limits.PICTURE_NODES:
            sketch = sampling.trimmed(sketch, limit)
        if tiers := dump_tiers.switch_tiers(sketch):
            if limit <= limits.PICTURE_NODES:
                sketch = dump_tiers.within_page(sketch, tiers)
            yield sketch, dump_tiers.dump_layout(sketch, tiers)
        elif groups := dump_groups.switch_groups(sketch):
            yield from dump_groups.group_layouts(sketch, groups)
        sketch = replace(sketch, hosts=declared_hosts)  # Nothing has borne out a guess at them.
    elif len(sketch.edges) > FEW_EDGES:
        sketch = sketch.merged()
    for most in (limit, *_PARTS_OF_FLAT):
        part = sampling.trimmed(sketch, min(most, limit))
        yield part, tier_layout(template.written, part) if part.labels else None
