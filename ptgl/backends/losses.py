"""What a format cannot hold of a graph. It is said before anything is written.

What is left out or changed is a warning, and what would come out wrong is an error.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain

from ptgl.backends import escapes
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import show
from ptgl.model.names import edge_text, quote, spell, stem, subscript, unused
from ptgl.model.template import Edge, Node, Template

_FULL_FORMATS = "`dot`, `graphml` and `node-link` hold everything"
_NAMES_SHOWN = 3
_LONGEST_SHOWN = 80


def attribute_keys(parts: Sequence[Node | Edge], reserved: tuple[str, ...]) -> dict[str, str]:
    """Each attribute key and its name in the output, which differs if the key is reserved."""
    keys = {attribute.key: attribute.key for part in parts for attribute in part.attributes}
    for key in keys:
        if key.lower() in reserved:
            keys[key] = unused(key, keys.values())
    return keys


def loss(message: str, hint: str | None = None) -> Diagnostic:
    """A warning that something is left out or changed."""
    return Diagnostic("lossy", message, hint=hint, severity="warning")


def bad_edge(template: Template, edge: Edge, rule: str, fault: str, hint: str | None) -> Error:
    """The error "RULE, and `a -- b` FAULT", at the edge's line."""
    place = f" ({edge.file}:{edge.line})" if edge.file else ""
    message = f"{rule}, and `{edge_text(template, edge)}` {fault}{place}"
    return Error.of("cannot-export", message, template.span_of(edge), hint)


def isolated_nodes(template: Template, format: str) -> Iterator[Diagnostic]:
    if names := _isolated(template):
        yield loss(f"`{format}` leaves out the isolated instances of {some(names)}", _FULL_FORMATS)


def left_out(
    format: str, node_keys: Iterable[str], edge_keys: Iterable[str], speeds: bool = False
) -> Iterator[Diagnostic]:
    """One warning for the attributes that a format lacks, and for the `speeds` if it lacks them."""
    of_nodes, of_edges = list(node_keys), list(edge_keys)
    lacking = ["the cables' speeds"] if speeds else []
    if of_nodes and of_edges:
        lacking.append(f"the attributes {some(of_nodes + of_edges)}")
    elif of_nodes:
        lacking.append(f"the nodes' attributes {some(of_nodes)}")
    elif of_edges:
        lacking.append(f"the edges' attributes {some(of_edges)}")
    if lacking:
        hint = _FULL_FORMATS if of_nodes or of_edges else None
        yield loss(f"`{format}` leaves out {' and '.join(lacking)}", hint)


def keys_of(parts: Sequence[Node | Edge], but: Collection[str] = ()) -> list[str]:
    """The keys of the attributes of some nodes or edges, but for the given ones."""
    return [key for key in attribute_keys(parts, ()) if key not in but]


def renamed_attributes(
    parts: Sequence[Node | Edge], reserved: tuple[str, ...], format: str
) -> Iterator[Diagnostic]:
    for key, written in attribute_keys(parts, reserved).items():
        if key != written:
            message = f"the attribute `{key}` is written as `{written}`"
            yield loss(message, f"`{format}` uses that name")


def clashing_names(template: Template) -> Iterator[Diagnostic]:
    if clashing := [
        name for name, node in template.node_ids.items() if stem(template, node) != name
    ]:
        yield loss(f"{some(clashing)} keeps its quotes, since an instance has the same name")


def quoted_names(template: Template) -> Iterator[Diagnostic]:
    if quoted := [name for name in template.node_ids if escapes.tsv(name) != name]:
        yield loss(f"{some(quoted)} is written in quotes, as in CSV", "read it with a CSV reader")


def formulas(template: Template) -> Iterator[Diagnostic]:
    texts = chain(template.node_ids, _attribute_texts(template.edges))
    if found := dict.fromkeys(filter(escapes.FORMULA.match, texts)):
        hint = "a spreadsheet would run it as a formula; ptgl takes the `'` off when it reads"
        yield loss(f"{some(found)} is written after a `'`", hint)


def require_whole_weights(template: Template) -> Iterable[Diagnostic]:
    for number, edge in enumerate(template.edges):
        if not isinstance(edge.weight, int):
            is_set = edge.weight != template.written.edges[template.written_edge(number)].weight
            fault = f"weighs {show(edge.weight)}" + (" after a `set`" if is_set else "")
            raise bad_edge(template, edge, "DIMACS holds whole weights only", fault, _FULL_FORMATS)
    return ()


def require_dot_text(template: Template) -> Iterable[Diagnostic]:
    escape_everything(template, escapes.dot_name, escapes.dot)
    return ()


def require_xml_text(template: Template) -> Iterable[Diagnostic]:
    escape_everything(template, escapes.xml, escapes.xml)
    return ()


def escape_everything(
    template: Template, escape_name: Callable[[str], str], escape: Callable[[str], str]
) -> None:
    """Escape every text once, so that a refusal does not come halfway through a stream."""
    for text in set(_attribute_texts([*template.nodes, *template.edges])):
        escape(text)
    for node in template.node_ids.values():
        escape_name(stem(template, node) + subscript("0" * len(template.node_indices(node))))


def _attribute_texts(parts: Sequence[Node | Edge]) -> Iterator[str]:
    """The keys of the attributes, and the values that are no numbers."""
    for part in parts:
        for attribute in part.attributes:
            yield attribute.key
            if isinstance(attribute.value, str):
                yield attribute.value


def _isolated(template: Template) -> list[str]:
    """The nodes that have an instance without an edge.

    An edge reaches all instances of its ends, but a chain misses the last tail and the first head.
    """
    covered: set[int] = set()
    tails: set[tuple[int, int]] = set()  # Each is a node, and the index of a chain.
    heads: set[tuple[int, int]] = set()
    for edge in filter(template.edge_instances, template.edges):
        if edge.relation and edge.relation.runs_out:
            tails.add((edge.tail, edge.relation.over))
            heads.add((edge.head, edge.relation.over))
        else:
            covered |= {edge.tail, edge.head}
    covered |= {node for node, _ in tails & heads}
    return [node.name for number, node in enumerate(template.nodes) if number not in covered]


def some(names: Iterable[str]) -> str:
    """The first few names. The pieces of a split node share one, and it counts once."""
    listed = list(dict.fromkeys(names))
    shown = (
        f"`{spell(name)}`" if len(name) < _LONGEST_SHOWN else quote(name[:_LONGEST_SHOWN] + "...")
        for name in listed[:_NAMES_SHOWN]
    )
    more = len(listed) - _NAMES_SHOWN
    return ", ".join(shown) + (f" and {more} more" if more > 0 else "")
