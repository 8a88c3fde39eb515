"""Discovery, for Python and for the command line."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ptgl import limits
from ptgl.api.compiling import collector_paused
from ptgl.api.graph import Graph, weighted_model
from ptgl.api.loading import loads
from ptgl.backends import escapes
from ptgl.backends.program import program_text
from ptgl.diagnostics import Error, did_you_mean
from ptgl.exact import counted
from ptgl.model.names import instance_name
from ptgl.model.template import Template
from ptgl.progress import Monitor

if TYPE_CHECKING:
    import networkx as nx

    from ptgl.algorithms.discovery.assembly import Found


class Discovery(NamedTuple):
    template: Graph
    mapping: dict[Hashable, str]
    """The instance that each node of the original graph became."""


def discover(graph: Graph | nx.Graph[Any], keep: Iterable[str] = ()) -> Discovery:
    """A small template that expands to the graph. Attributes in `keep` must match, and are kept."""
    return _discoveries(graph, keep, None, limits.DISCOVERED_TEMPLATES)[0]


def discover_all(
    graph: Graph | nx.Graph[Any],
    boundary: int,
    keep: Iterable[str] = (),
    limit: int = limits.DISCOVERED_TEMPLATES,
) -> list[Discovery]:
    """The paper's enumeration, with at most `boundary` boundary vertices in a block, by size."""
    return _discoveries(graph, keep, boundary, limit)


def flatten(graph: Graph | nx.Graph[Any]) -> Template:
    from ptgl.readers.objects import from_networkx

    if not isinstance(graph, Graph):
        return from_networkx(graph).template
    template = weighted_model(graph).template
    return template if len(template.blocks) == 1 else from_networkx(graph.to_networkx()).template


def search(
    flat: Template, keep: Sequence[str], boundary: int | None, limit: int, monitor: Monitor
) -> list[Found]:
    """One good template, or with a `boundary` all of them. Each has been verified."""
    from ptgl.algorithms.discovery.assembly import assemble
    from ptgl.algorithms.discovery.enumeration import all_nests
    from ptgl.algorithms.discovery.plain import Plain
    from ptgl.algorithms.discovery.search import find_nest

    if keep:
        _require_attributes(flat, keep)
    with collector_paused():
        graph = Plain(flat, list(dict.fromkeys(keep)))
        if boundary is None:
            return [assemble(graph, find_nest(graph, monitor))]
        return [assemble(graph, nest) for nest in all_nests(graph, boundary, limit, monitor)]


def _require_attributes(flat: Template, keys: Sequence[str]) -> None:
    known = {a.key for parts in (flat.nodes, flat.edges) for part in parts for a in part.attributes}
    for key in keys:
        if key not in known:
            hint = did_you_mean(key, known) or f"there are: {', '.join(sorted(known)) or 'none'}"
            raise Error.of("unknown-name", f"nothing has an attribute `{key}` to keep", hint=hint)


def summary(found: Found) -> str:
    template = found.model.template
    whole = f"{counted(template.node_total, 'node')} and {counted(template.edge_total, 'edge')}"
    if len(template.blocks) == 1:
        return f"nothing repeats: {whole} stay as they are"
    parts = f"{counted(len(template.nodes), 'node')} and {counted(len(template.edges), 'edge')}"
    saved = 100 - -(-100 * len(template.nodes) // template.node_total)
    blocks = counted(len(template.blocks) - 1, "block")
    return f"{whole} fold into {parts} in {blocks}: {saved}% fewer nodes"


def mapping_rows(flat: Template, found: Found) -> Iterator[str]:
    yield "original,instance\n"
    for node, instance in zip(flat.nodes, found.instances, strict=True):
        name = instance_name(found.model.template, instance)
        yield f"{escapes.csv(node.name)},{escapes.csv(name)}\n"


def _discoveries(
    graph: Graph | nx.Graph[Any], keep: Iterable[str], boundary: int | None, limit: int
) -> list[Discovery]:
    flat = flatten(graph)
    originals = list(flat.node_ids) if isinstance(graph, Graph) else list(graph)
    return [
        Discovery(
            loads(program_text(model)),
            {
                node: instance_name(model.template, at)
                for node, at in zip(originals, instances, strict=True)
            },
        )
        for model, instances in search(
            flat, [keep] if isinstance(keep, str) else list(keep), boundary, limit, Monitor()
        )
    ]
