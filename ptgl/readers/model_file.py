"""Reading the `model` format.

The JSON becomes a program's text, which the checker then treats like any other. So a model file
obeys every rule of the language, and its parameters can be set and left free.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypeVar

from ptgl import limits
from ptgl.backends.model_file import VERSION
from ptgl.backends.program import program_text
from ptgl.diagnostics import Error, Source
from ptgl.exact import Weight, parse_number
from ptgl.model.model import Model, Parameter
from ptgl.model.relations import KINDS
from ptgl.model.template import Attribute, Block, Edge, Index, Node, Relation, Template
from ptgl.readers.json_text import parse_json
from ptgl.syntax.parser import parse_expression, parse_queries
from ptgl.syntax.printer import expression_text, query_text

_T = TypeVar("_T")
_REQUIRED: Any = object()
_KINDS = {
    str: "a string",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


def read_model(source: Source) -> tuple[Model, Source]:
    """The model as the file states it, and the program that stands for it."""
    name, document = source.name, parse_json(source, numerals=False)
    try:
        top = _Field(document if isinstance(document, dict) else {}, "")
        version = top.get("format", int)
        if version != VERSION:
            message = f"this model file has format {version}, and this ptgl reads format {VERSION}"
            raise Error.of("bad-file", message, hint="upgrade ptgl")
        parameters = {
            field.identifier("name"): Parameter(field.number("value"), field.expression())
            for field in top.records("parameters", [])
        }
        patterns = _Field(top.get("patterns", dict, {}), "patterns.")
        listed = _Field(dict(enumerate(top.get("queries", list, []))), "queries.")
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
    except Error as error:
        raise error.at(name) from None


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


def _template(top: _Field) -> Template:
    indices = []
    for field in top.records("indices"):
        size = field.number("count")
        if not isinstance(size, int):
            raise field.fault("count", "must be a whole number")
        name = field.identifier("name") if "name" in field.values else None
        indices.append(Index(size, name, field.expression()))
    blocks, depths, anonymous = [Block(-1, -1)], [0], set()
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


def _edge(field: _Field, ids: dict[str, int], indices: list[Index]) -> Edge:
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


class _Field:
    """A JSON object, with the path that names it in an error."""

    def __init__(self, values: dict[Any, Any], path: str) -> None:
        self.values, self.path = values, path

    def fault(self, key: object, problem: str) -> Error:
        return Error.of("bad-file", f"in this model file, `{self.path}{key}` {problem}")

    def get(self, key: object, kind: type[_T], default: Any = _REQUIRED) -> _T:
        value = self.values.get(key, default)
        if key not in self.values and default is _REQUIRED:
            raise self.fault(key, "is missing")
        if key in self.values and (not isinstance(value, kind) or type(value) is bool is not kind):
            raise self.fault(key, f"must be {_KINDS[kind]}")
        return value  # type: ignore[no-any-return]

    def child(self, key: object) -> _Field:
        return _Field(self.get(key, dict), f"{self.path}{key}.")

    def records(self, key: str, default: Any = _REQUIRED) -> list[_Field]:
        items = _Field(dict(enumerate(self.get(key, list, default))), f"{self.path}{key}.")
        return [items.child(number) for number in items.values]

    def position(self, key: str, size: int) -> int:
        if not 0 <= self.get(key, int) < size:
            raise self.fault(key, f"must be at least 0 and less than {size}")
        return self.get(key, int)

    def number(self, key: str) -> Weight:
        value = parse_number(self.get(key, str))
        if value is None:
            raise self.fault(key, 'must be a number in a string, such as "12" or "7/2"')
        return value

    def identifier(self, key: str) -> str:
        return self.check_identifier(key, self.get(key, str))

    def check_identifier(self, key: str, name: str) -> str:
        if not name.isidentifier():
            raise self.fault(key, "must be an identifier")
        return name

    def expression(self) -> str | None:
        text = self.get("expression", str, "")
        try:
            return expression_text(parse_expression(Source("", text))) if text else None
        except Error:
            raise self.fault("expression", "is not an expression") from None

    def attributes(self) -> tuple[Attribute, ...]:
        listed = _Field(self.get("attributes", dict, {}), f"{self.path}attributes.")
        found = []
        for key, text in listed.values.items():
            field = None if type(text) is str else listed.child(key)
            value = field.number("value") if field else text
            if isinstance(value, float):
                raise listed.fault(key, "cannot be infinite")
            found.append(Attribute(key, value, field.expression() if field else None))
        return tuple(found)
