"""The `model` format: the whole model as JSON. docs/model_files.md describes its fields."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ptgl.backends import jinja
from ptgl.backends.losses import loss
from ptgl.backends.model_formats import (
    COMPOSED,
    PLAIN,
    WORKLOADS,
    model_format,
    with_format_2_library,
)
from ptgl.backends.model_sources import relative_name, stored_files
from ptgl.backends.writing import ExportRequest, Output
from ptgl.checker.program import Overrides, Program
from ptgl.diagnostics import Diagnostic
from ptgl.exact import show
from ptgl.model.jobs import DemandFile, Job, JobStep
from ptgl.model.model import Model
from ptgl.model.splitting.wiring import Removal, Setting, Subscripts
from ptgl.model.template import Attribute, Edge, Template
from ptgl.syntax.printer import value_text
from ptgl.units import Dimension

_Record = dict[str, object]


def write(request: ExportRequest) -> Output:
    program = request.program
    version = model_format(program)
    return _left_out(program.model, version), map(str.encode, _text(program, version))


def _text(program: Program, version: int) -> Iterator[str]:
    model = program.model
    if version == COMPOSED:
        program = with_format_2_library(program)
    if version != PLAIN and program.text:
        tables = composed_tables(program, version) | stored_files(program.text.module)
        return jinja.template("composed-model").generate(version=version, tables=tables)
    return jinja.template("model").generate(
        version=PLAIN,
        parameters=_parameters(model, {}),
        template=_tables(model.written),
        patterns={name: _tables(pattern) for name, pattern in model.patterns.items()},
        queries=model.queries,
    )


def _left_out(model: Model, version: int) -> list[Diagnostic]:
    """A warning for what a flat file says beyond its graph, since format 1 has no place for it."""
    lost = [f"the weights' unit, {model.unit}"] if model.unit else []
    lost += ["which nodes pass traffic on"] if model.forwarders is not None else []
    if version != PLAIN or not lost:
        return []
    message = f"a flat graph's model file leaves out {' and '.join(lost)}"
    hint = 'to keep everything, compile a program with the one line `use read("FILE")`'
    return [loss(message, hint)]


def composed_tables(program: Program, version: int) -> dict[str, Any]:
    """What a file of format 2 or 3 says besides its sources: the template that they give."""
    assert program.text
    model, main = program.model, program.text.module.source
    written = model.written
    tables = _tables(written)
    for key in ("indices", "blocks", "nodes", "edges"):
        tables[key] = list(tables[key])
    records = tables["edges"]
    for record, edge in zip(records, written.edges, strict=True):
        record |= _record(file=edge.file and relative_name(edge.file, main))
    for number, (at_tail, at_head) in model.wiring.subscripts.items():
        records[number] |= _record(tail_at=_ranges(at_tail), head_at=_ranges(at_head))
    return {
        "parameters": _parameters(model, program.text.overrides),
        **tables,
        "removals": [_removal(written, removal) for removal in model.wiring.removals],
        **(_workload_tables(model) if version == WORKLOADS else {}),
        "queries": list(model.queries),
    }


def _workload_tables(model: Model) -> dict[str, Any]:
    return {
        **_record(unit=_unit(model.dimension)),
        "settings": [_setting(model.written, setting) for setting in model.wiring.settings],
        "jobs": [_job(job) for job in model.jobs.values()],
        "steps": [_step(job, step) for job in model.jobs.values() for step in job.steps],
    }


def _job(job: Job) -> _Record:
    if not job.placement:
        return _record(name=job.name)
    axes = {axis.name: show(axis.size) for axis in job.placement.axes if axis.name}
    return _record(name=job.name, ranks=show(job.placement.ranks), axes=axes or None)


def _step(job: Job, step: JobStep) -> _Record:
    size = None if isinstance(step.traffic, DemandFile) else show(step.size)
    return _record(job=job.name, statement=step.text, size=size, line=step.line)


def _unit(dimension: Dimension) -> str | None:
    return str(dimension.unit) if dimension else None


def _parameters(model: Model, overrides: Overrides) -> list[_Record]:
    return [
        _record(
            name=name,
            value=show(parameter.value),
            unit=_unit(parameter.dimension),
            expression=parameter.expression,
            set=value_text(overrides[name]) if name in overrides else None,
        )
        for name, parameter in model.parameters.items()
    ]


def _ranges(subscripts: Subscripts) -> list[list[str] | None] | None:
    return (
        [list(map(show, own)) if own else None for own in subscripts] if any(subscripts) else None
    )


def _removal(template: Template, removal: Removal) -> _Record:
    return _target(template, removal) | _record(edge=removal.edge)


def _setting(template: Template, setting: Setting) -> _Record:
    return _target(template, setting) | _record(
        weight=None if setting.weight is None else show(setting.weight),
        expression=setting.expression,
        attributes=_attributes(setting.attributes),
    )


def _target(template: Template, change: Removal | Setting) -> _Record:
    """The instances or the edges that a change is about."""
    (tail, at_tail), head = change.tail, change.head
    if not head:
        return _record(node=template.nodes[tail].name, at=_ranges(at_tail))
    return _record(
        tail=template.nodes[tail].name,
        head=template.nodes[head.node].name,
        tail_at=_ranges(at_tail),
        head_at=_ranges(head.subscripts),
        shared=change.shared or None,
    )


def _tables(template: Template) -> dict[str, Any]:
    """A template's tables. Their records are made as they are read, since there may be millions."""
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
    return {attribute.key: _attribute(attribute) for attribute in attributes} or None


def _attribute(attribute: Attribute) -> str | _Record:
    if isinstance(attribute.value, str):
        return attribute.value
    unit = _unit(attribute.dimension)
    return _record(value=show(attribute.value), unit=unit, expression=attribute.expression)


def _record(**fields: object) -> _Record:
    """A JSON object without the fields that are None."""
    return {key: value for key, value in fields.items() if value is not None}
