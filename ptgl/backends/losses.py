"""What a format cannot hold of a graph. It is said before anything is written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from ptgl.backends import escapes
from ptgl.backends.formats import Format
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import show
from ptgl.model.names import edge_text, quote, spell, stem, unused
from ptgl.model.relations import Symmetry
from ptgl.model.template import Edge, Node, Template

_FULL_FORMATS = "`dot`, `graphml` and `node-link` hold everything"


def attribute_keys(parts: Sequence[Node | Edge], reserved: tuple[str, ...]) -> dict[str, str]:
    """Each attribute key and its name in the output, which differs if the key is reserved."""
    keys = {attribute.key: attribute.key for part in parts for attribute in part.attributes}
    for key in keys:
        if key.lower() in reserved:
            keys[key] = unused(key, keys.values())
    return keys


def review(template: Template, format: Format) -> list[Diagnostic]:
    """Warnings for what will be left out or changed; an error for what would come out wrong."""
    if format.name == "dimacs":
        _require_whole_weights(template)
    found = chain(_left_out(template, format), _renamed(template, format))
    return [Diagnostic("lossy", message, hint=hint, severity="warning") for message, hint in found]


def _require_whole_weights(template: Template) -> None:
    for edge in template.edges:
        if not isinstance(edge.weight, int):
            culprit = f"`{edge_text(template, edge)}` weighs {show(edge.weight)}"
            culprit += f" ({edge.file}:{edge.line})" if edge.file else ""
            message = f"DIMACS holds whole weights only, and {culprit}"
            raise Error.of("cannot-export", message, template.span_of(edge), _FULL_FORMATS)


def _left_out(template: Template, format: Format) -> Iterator[tuple[str, str]]:
    if not format.lists_nodes and (names := _isolated(template)):
        yield f"`{format.name}` leaves out the isolated instances of {_some(names)}", _FULL_FORMATS
    dropped: list[Node | Edge] = [] if format.holds_attributes else [*template.edges]
    if not (format.holds_attributes and format.lists_nodes):
        dropped += template.nodes
    if keys := attribute_keys(dropped, ()):
        yield f"`{format.name}` leaves out the attributes {_some(keys)}", _FULL_FORMATS


def _renamed(template: Template, format: Format) -> Iterator[tuple[str, str | None]]:
    for parts, reserved in ((template.nodes, format.node_keys), (template.edges, format.edge_keys)):
        for key, written in attribute_keys(parts, reserved).items():
            if key != written:
                yield (
                    f"the attribute `{key}` is written as `{written}`",
                    f"`{format.name}` uses that name",
                )
    names = {node.name: number for number, node in enumerate(template.nodes)}
    if clashing := [name for name, node in names.items() if stem(template, node) != name]:
        yield f"{_some(clashing)} keeps its quotes, since an instance has the same name", None
    if format.name == "edges" and (quoted := [n for n in names if escapes.tsv(n) != n]):
        yield f"{_some(quoted)} is written in quotes, as in CSV", "read it with a CSV reader"
    if format.name == "csv":
        attributes = (attribute for edge in template.edges for attribute in edge.attributes)
        texts = chain(names, (t for a in attributes for t in a[:2] if isinstance(t, str)))
        if formulas := dict.fromkeys(filter(escapes.FORMULA.match, texts)):
            hint = "a spreadsheet would run it as a formula; ptgl takes the `'` off when it reads"
            yield f"{_some(formulas)} is written after a `'`", hint


def _isolated(template: Template) -> list[str]:
    """The nodes that have an instance without an edge.

    An edge reaches all instances of its ends, but a chain misses the last tail and the first head.
    """
    covered: set[int] = set()
    roles: set[tuple[int, int, bool]] = set()
    for edge in filter(template.edge_instances, template.edges):
        # A relation with any symmetry treats all values alike, and so misses none.
        if not edge.relation or edge.relation.symmetry > Symmetry.NONE:
            covered |= {edge.tail, edge.head}
        else:
            roles |= {(edge.tail, edge.relation.over, False), (edge.head, edge.relation.over, True)}
    covered |= {node for node, index, is_head in roles if (node, index, not is_head) in roles}
    return [node.name for number, node in enumerate(template.nodes) if number not in covered]


def _some(names: Iterable[str]) -> str:
    """The first few names. The pieces of a split node share one, and it counts once."""
    listed = list(dict.fromkeys(names))
    shown = (
        f"`{spell(name)}`" if len(name) < 80 else quote(name[:80] + "...") for name in listed[:3]
    )
    return ", ".join(shown) + (f" and {len(listed) - 3} more" if len(listed) > 3 else "")
