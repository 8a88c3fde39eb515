"""Reading a `model` file of format 1.

The JSON becomes a program's text, which the checker then treats like any other. So a model file
obeys every rule of the language, and its parameters can be set and left free.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ptgl import limits
from ptgl.backends.program import program_text
from ptgl.diagnostics import Error, Source
from ptgl.model.model import Model, Parameter
from ptgl.model.records import ROOT_BLOCK
from ptgl.model.relations import KINDS
from ptgl.model.template import Block, Edge, Index, Node, Relation, Template
from ptgl.readers.model_files.fields import Field
from ptgl.syntax.parser import parse_queries
from ptgl.syntax.printer import query_text


def read_model(top: Field, name: str) -> tuple[Model, Source]:
    """The model as the file states it, and the program that stands for it."""
    parameters = {
        field.identifier("name"): Parameter(field.number("value"), field.expression())
        for field in top.records("parameters", [])
    }
    patterns = Field(top.get("patterns", dict, {}), "patterns.")
    listed = Field(dict(enumerate(top.get("queries", list, []))), "queries.")
    queries = (parse_queries(Source(name, listed.get(key, str))) for key in listed.values)
    model = Model(
        _template(top),
        parameters,
        {
            patterns.check_identifier(key, key): _template(patterns.child(key))
            for key in patterns.values
        },
        tuple(query_text(query) for found in queries for query in found),
    )
    return model, Source(f"{name} (as a program)", program_text(model, edges_last=True))


def require_same_values(stated: Model, checked: Model, name: str) -> None:
    """Refuse a file in which a value was edited but the expression that gives it was not."""

    def values(model: Model) -> list[object]:
        found: list[object] = [parameter.value for parameter in model.parameters.values()]
        for template in (model.template, *model.patterns.values()):
            parts: list[Node | Edge] = [
                *sorted(template.nodes, key=lambda n: n.name),
                *template.edges,
            ]
            found.append({n.name: template.shape(i) for i, n in enumerate(template.nodes)})
            found.append([edge.weight for edge in template.edges])
            found.append([attribute.value for part in parts for attribute in part.attributes])
        return found

    if values(stated) != values(checked):
        message = "a value in this model file is not what its `expression` gives"
        hint = (
            "set a parameter with -D, or remove the `expression` beside the value that you edited"
        )
        raise Error.of("bad-file", message, hint=hint).at(name)


def with_stated_lines(stated: Model, checked: Model) -> Model:
    """The checked model, with the lines of the program that the file was compiled from."""

    def relined(original: Template, template: Template) -> Template:
        pairs = zip(template.edges, original.edges, strict=True)
        return replace(
            template, edges=tuple(e._replace(line=o.line) for e, o in pairs), source=None
        )

    patterns = map(relined, stated.patterns.values(), checked.patterns.values())
    return replace(
        checked,
        written=relined(stated.template, checked.template),
        patterns=dict(zip(checked.patterns, patterns, strict=True)),
    )


def _template(top: Field) -> Template:
    indices = []
    for field in top.records("indices"):
        size = field.number("count")
        if not isinstance(size, int):
            raise field.fault("count", "must be a whole number")
        name = field.identifier("name") if "name" in field.values else None
        indices.append(Index(size, name, field.expression()))
    blocks, depths, anonymous = [ROOT_BLOCK], [0], set()
    for field in top.records("blocks")[1:]:
        block = Block(field.position("parent", len(blocks)), field.position("index", len(indices)))
        if block.over in anonymous:
            raise field.fault("index", "has no name, so only one block can use it")
        anonymous |= {block.over} if indices[block.over].name is None else set()
        blocks.append(block)
        depths.append(depths[block.parent] + 1)
    if max(depths) > limits.NESTING:
        raise limits.too_deep("blocks")
    nodes = [
        Node(field.get("name", str), field.position("block", len(blocks)), field.attributes())
        for field in top.records("nodes")
    ]
    ids = {node.name: number for number, node in enumerate(nodes)}
    edges = tuple(_edge(field, ids, indices) for field in top.records("edges"))
    return Template(tuple(nodes), edges, top.get("directed", bool), tuple(blocks), tuple(indices))


def _edge(field: Field, ids: dict[str, int], indices: list[Index]) -> Edge:
    for end in ("tail", "head"):
        if field.get(end, str) not in ids:
            raise field.fault(end, "is not among the nodes")
    relation = None
    if "relation" in field.values:
        inner = field.child("relation")
        kind: Any = inner.get("kind", str)
        relation = Relation(kind, inner.position("index", len(indices)))
        if kind not in KINDS or indices[relation.over].name is None:
            raise field.fault("relation", "needs a named index, and the kind other, next or cyclic")
    return Edge(
        ids[field.get("tail", str)],
        ids[field.get("head", str)],
        field.number("weight"),
        field.attributes(),
        field.get("link", bool, False),
        relation,
        field.expression(),
        field.get("line", int, None),
    )
