"""A model as the text of a .ptg program."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from ptgl import limits, progress
from ptgl.exact import Weight, fits, show_decimal, too_many_digits
from ptgl.model.model import Model
from ptgl.model.names import edge_text, quote, spell
from ptgl.model.template import ROOT, Attribute, Edge, Template

_WIDTH = 100


def program_text(model: Model, *, edges_last: bool = False) -> str:
    """Edges stand in the block that repeats them; `edges_last` keeps their order instead."""
    parameters = [
        f"param {name} = {_value(parameter.value, parameter.expression)}"
        for name, parameter in model.parameters.items()
    ]
    sections = [parameters, list(_graph(model.template, edges_last))]
    for name, pattern in model.patterns.items():
        body = (f"  {line}" for line in _graph(pattern, edges_last))
        sections.append([f"pattern {name} <", *body, ">"])
    sections.append(list(model.queries))
    text = "\n".join("\n".join(lines) + "\n" for lines in sections if lines)
    if len(text.encode()) > limits.SOURCE_BYTES:
        raise limits.exceeded("bytes in the program", limits.SOURCE_BYTES, "use shorter names")
    return text


def _graph(template: Template, edges_last: bool) -> Iterator[str]:
    """The lines of a template. Its nodes keep their order, so blocks stand between them."""
    for index in template.indices:
        if index.name is not None:
            yield f"index {index.name} = {_value(index.size, index.expression)}"
    edges: list[list[Edge]] = [[] for _ in template.blocks]
    for edge in template.edges:
        edges[ROOT if edges_last or edge.link else template.deeper_block(edge)].append(edge)
    first_nodes = _first_nodes(template)

    def block_lines(block: int, indent: str) -> Iterator[str]:
        inner = {
            first_nodes[child]: child for child in template.children[block] if child in first_nodes
        }
        in_order = sorted([*template.members[block], *inner])
        runs = [list(run) for _, run in groupby(in_order, inner.__contains__)]
        edge_lines = [indent + _edge(template, edge) for edge in edges[block]]
        for run in runs:
            if run[0] not in inner:
                yield from _declarations(template, run, indent)
                continue
            if run is runs[-1] and block != ROOT:  # The edges stay near the block's own nodes.
                yield from edge_lines
                edge_lines = []
            for child in map(inner.__getitem__, run):
                index = template.indices[template.blocks[child].over]
                yield f"{indent}repeat {index.name or _value(index.size, index.expression)} <"
                yield from block_lines(child, indent + "  ")
                yield f"{indent}>"
        yield from edge_lines

    yield from block_lines(ROOT, "")


def _first_nodes(template: Template) -> dict[int, int]:
    """For each block that has a node in it or below it, the first of those."""
    first_nodes: dict[int, int] = {}
    for node, block in enumerate(template.node_blocks):
        while block != ROOT and block not in first_nodes:
            first_nodes[block] = node
            block = template.blocks[block].parent
    return first_nodes


def _declarations(template: Template, nodes: list[int], indent: str) -> Iterator[str]:
    for attributes, run in groupby(nodes, lambda node: template.nodes[node].attributes):
        line, after = "", attributes_text(attributes)
        for node in run:
            name = spell(template.nodes[node].name)
            if line and len(line) + len(name) + len(after) + 2 > _WIDTH:
                yield line + after
                line = ""
            line = f"{line}, {name}" if line else f"{indent}node {name}"
        yield line + after


def _edge(template: Template, edge: Edge) -> str:
    progress.step("writing")
    plain = edge.weight == 1 and edge.expression is None
    weight = "" if plain else f" : {_value(edge.weight, edge.expression)}"
    return edge_text(template, edge) + weight + attributes_text(edge.attributes)


def attributes_text(attributes: tuple[Attribute, ...]) -> str:
    return f" [{', '.join(map(_attribute, attributes))}]" if attributes else ""


def _attribute(attribute: Attribute) -> str:
    value = attribute.value
    text = quote(value) if isinstance(value, str) else _value(value, attribute.expression)
    return f"{spell(attribute.key)}={text}"


def _value(value: Weight, expression: str | None) -> str:
    if not fits(value):
        raise too_many_digits()
    return expression or show_decimal(value)
