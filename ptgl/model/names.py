"""How nodes, instances and selections are written, and how such names are found again."""

from __future__ import annotations

import json
import operator
import re
import unicodedata
from collections.abc import Container, Iterable, Mapping

from ptgl.exact import show
from ptgl.model.selection import Box, Instance, coalesce, written_box, written_instance
from ptgl.model.template import Edge, Template

_INSTANCE = re.compile(r"(.*)\[([0-9]{1,1000}(?:,[0-9]{1,1000})*)\]", re.DOTALL)
_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,99}")


class DottedName(str):
    """A name such as `net.host`, which `use ... as` has made. It is written without quotes."""

    __slots__ = ()


def quote(text: str) -> str:
    """A string literal on one line."""
    literal = json.dumps(text, ensure_ascii=False)
    if literal.isprintable():
        return literal
    return "".join(char if char.isprintable() else json.dumps(char)[1:-1] for char in literal)


def spell(name: str) -> str:
    """A name as a program must write it: bare if it can be, else quoted."""
    words = name.split(".") if isinstance(name, DottedName) else (name,)
    is_bare = all(map(str.isidentifier, words))
    is_bare &= name.isascii() or unicodedata.is_normalized("NFC", name)
    return name if is_bare else quote(name)


def unused(name: str, taken: Container[str]) -> str:
    """The name, with underscores added until it is not taken."""
    while name in taken:
        name += "_"
    return name


def subscript(values: Iterable[str]) -> str:
    """`[3,0]`, or nothing for a node at the top level."""
    text = ",".join(values)
    return f"[{text}]" if text else ""


def stem(template: Template, node: int) -> str:
    """What the names of a node's instances start with.

    That is its name, unless it is a top-level node called "a[0]" and `a` has such an instance.
    The name then keeps its quotes, so that no two instances are written alike.
    """
    if template.origin:
        return stem(template.origin.written, template.origin.nodes[node])
    name = template.node_columns.names[node]
    if name.endswith("]") and not template.node_indices(node):
        match = _INSTANCE.fullmatch(name)
        if match and _instance_at(template, template.node_ids.get(match[1]), match[2]):
            while name in template.node_ids:
                name = quote(name)
    return name


def find_node(node_ids: Mapping[str, int], name: str) -> int | None:
    """The node with a name. A flat file may spell an accent as a character of its own."""
    node = node_ids.get(name)
    if node is None:
        node = node_ids.get(unicodedata.normalize("NFC", name))
    if node is None:
        node = node_ids.get(unicodedata.normalize("NFD", name))
    return node


def find_instance(template: Template, name: str) -> Instance | None:
    """The instance with a name such as `core` or `host[3, 0]`, if there is one."""
    node = find_node(template.node_ids, name)
    if node is not None and not template.shape(node):
        return Instance(node)
    before, bracket, indices = name.rpartition("[")
    indices = ",".join(index.strip(" ") for index in indices.removesuffix("]").split(","))
    match = _INSTANCE.fullmatch(f"{before}{bracket}{indices}]") if name.endswith("]") else None
    return match and _instance_at(template, find_node(template.node_ids, match[1]), match[2])


def _instance_at(template: Template, node: int | None, indices: str) -> Instance | None:
    """The instance of a node with some indices, such as `3,0`, unless they do not fit it."""
    if node is None:
        return None
    position, shape = tuple(map(int, indices.split(","))), template.shape(node)
    is_within = len(position) == len(shape) and all(map(operator.lt, position, shape))
    return Instance(node, position) if is_within else None


def instance_name(template: Template, instance: Instance) -> str:
    """`host[3,0]`: the name of a node of the expanded graph."""
    position = written_instance(template, instance).position
    return stem(template, instance.node) + subscript(map(show, position))


def box_text(template: Template, box: Box) -> str:
    """The shortest selection for a box."""
    if template.origin:
        template, box = template.origin.written, written_box(template, box)
    parts = []
    for index, (start, stop) in zip(template.node_indices(box.node), box.intervals, strict=True):
        size = template.indices[index].size
        if stop - start == 1:
            parts.append(show(start))
        else:
            first = show(start) if start else ""
            parts.append(f"{first}:{show(stop) if stop < size else ''}")
    return selection_text(template.node_columns.names[box.node], parts)


def selection_text(name: str, parts: list[str]) -> str:
    """A node with its subscripts, of which a bare `:` at the end is left out."""
    while parts and parts[-1] == ":":
        parts = parts[:-1]
    if not parts and _WHOLE_NUMBER.fullmatch(name):
        return name
    return spell(name) + subscript(parts)


def selection_texts(template: Template, boxes: Iterable[Box]) -> list[str]:
    """Few selections for some disjoint boxes: neighbours are joined, also across pieces."""
    written = template.written
    return [box_text(written, box) for box in coalesce(written_box(template, b) for b in boxes)]


def arrow(template: Template) -> str:
    return "->" if template.directed else "--"


def edge_text(template: Template, edge: Edge) -> str:
    """An edge or link as a program writes it, without its weight and attributes."""
    tail, head = (spell(template.nodes[end].name) for end in (edge.tail, edge.head))
    text = f"{'link ' if edge.link else ''}{tail} {arrow(template)} {head}"
    return f"{text} with {relation_text(template, edge)}" if edge.relation else text


def relation_text(template: Template, edge: Edge) -> str:
    """What follows `with` in a link, if anything does."""
    relation = edge.relation
    return relation.text(template.indices[relation.over].name or "") if relation else ""
