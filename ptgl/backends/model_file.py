"""The `model` format: the whole model as JSON. docs/formats.md describes its fields."""

from __future__ import annotations

from collections.abc import Iterator

from ptgl.backends import jinja
from ptgl.exact import show
from ptgl.model.model import Model
from ptgl.model.template import Attribute, Edge, Template

VERSION = 1

_Record = dict[str, object]


def model_text(model: Model) -> Iterator[str]:
    return jinja.template("model").generate(
        version=VERSION,
        parameters=[
            _record(name=name, value=show(parameter.value), expression=parameter.expression)
            for name, parameter in model.parameters.items()
        ],
        template=_tables(model.template),
        patterns={name: _tables(pattern) for name, pattern in model.patterns.items()},
        queries=model.queries,
    )


def _tables(template: Template) -> _Record:
    return {
        "directed": template.directed,
        "indices": (
            _record(name=name, count=show(size), expression=expression)
            for size, name, expression in template.indices
        ),
        "blocks": (
            {"parent": parent, "index": index} if parent >= 0 else {}
            for parent, index in template.blocks
        ),
        "nodes": (
            _record(name=name, block=block, attributes=_attributes(attributes))
            for name, block, attributes in template.nodes
        ),
        "edges": (_edge(template, edge) for edge in template.edges),
    }


def _edge(template: Template, edge: Edge) -> _Record:
    return _record(
        tail=template.nodes[edge.tail].name,
        head=template.nodes[edge.head].name,
        weight=show(edge.weight),
        expression=edge.expression,
        link=edge.link or None,
        relation=edge.relation and {"kind": edge.relation.kind, "index": edge.relation.over},
        attributes=_attributes(edge.attributes),
        line=edge.line,
    )


def _attributes(attributes: tuple[Attribute, ...]) -> _Record | None:
    return {
        key: value if isinstance(value, str) else _record(value=show(value), expression=expression)
        for key, value, expression in attributes
    } or None


def _record(**fields: object) -> _Record:
    return {key: value for key, value in fields.items() if value is not None}
