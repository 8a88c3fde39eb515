"""Discovery, for Python."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

from ptgl import limits
from ptgl.api.discovering.searching import SearchResult, flatten, note, search, search_all
from ptgl.api.graph import Graph
from ptgl.api.loading import loads
from ptgl.diagnostics import Diagnostic, Error, WrongType
from ptgl.model.model import Model
from ptgl.model.names import instance_name

if TYPE_CHECKING:
    import networkx as nx


class Discovery(NamedTuple):
    """A program that expands to a graph, and which node is which."""

    template: Graph
    mapping: dict[Hashable, str]
    """The instance that each node of the original graph became."""


def discover(
    graph: Graph | nx.Graph[Any],
    keep: Iterable[str] = (),
    *,
    links: bool = False,
    weight: str | None = None,
) -> Discovery:
    """Find a small program that expands to a graph.

    Args:
        graph: A loaded graph, or one of NetworkX.
        keep: Attributes that copies must agree in, and that the program keeps. A fabric's `kind`
            and a neural model's `op` are always kept.
        links: Whether the program may go beyond pure nesting, to named indices, cliques, rings,
            chains, loops for parallel edges, and a few exceptions.
        weight: The attribute that weighs the edges of a NetworkX graph.

    Returns:
        A `Discovery`, with the `template` and the `mapping` from the graph's nodes to instances.

    Raises:
        Error: Nothing has an attribute in `keep`, or a weight is not a number from 0.

    Example:
        >>> import networkx, ptgl
        >>> found = ptgl.discover(networkx.cycle_graph(12), links=True)
        >>> len(found.template.template.nodes), found.template.params
        (1, {'position_count': 12})
    """
    source = _source(graph, weight)
    return source.discoveries(search(source.flat, _keys(keep), links))[0]


def discover_all(
    graph: Graph | nx.Graph[Any],
    boundary: int,
    keep: Iterable[str] = (),
    limit: int = limits.DISCOVERED_TEMPLATES,
    *,
    weight: str | None = None,
) -> list[Discovery]:
    """List every template in pure nesting, as the paper's enumeration does. It suits small graphs.

    Args:
        graph: A loaded graph, or one of NetworkX.
        boundary: The most nodes of a block that may touch the blocks inside it.
        keep: Attributes that copies must agree in, and that the programs keep.
        limit: The most templates to list.
        weight: The attribute that weighs the edges of a NetworkX graph.

    Returns:
        A `Discovery` for each template, the smallest first.

    Raises:
        Error: There are more templates than `limit`, or too many sets of boundary nodes to try.

    Example:
        >>> import networkx, ptgl
        >>> found = ptgl.discover_all(networkx.star_graph(3), boundary=1)
        >>> [len(each.template.template.nodes) for each in found]
        [2, 4]
    """
    for name, value in (("boundary", boundary), ("limit", limit)):
        if not isinstance(value, Real):
            raise WrongType.given(name, "a whole number", value)
    source = _source(graph, weight)
    return source.discoveries(search_all(source.flat, _keys(keep), boundary, limit))


def _keys(keep: Iterable[str]) -> list[str]:
    if not isinstance(keep, Iterable):
        raise WrongType.given("keep", "an attribute's name or a list of them", keep)
    return [keep] if isinstance(keep, str) else list(keep)


class _Source(NamedTuple):
    flat: Model
    originals: list[Hashable]
    """What the caller calls each node."""
    warnings: list[Diagnostic]

    def discoveries(self, result: SearchResult) -> list[Discovery]:
        return [self._discovery(result._replace(templates=[each])) for each in result.templates]

    def _discovery(self, result: SearchResult) -> Discovery:
        ((found, text),) = result.templates
        names = (instance_name(found.model.template, instance) for instance in found.instances)
        template = loads(text)
        template.diagnostics += (*self.warnings, note(result))
        return Discovery(template, dict(zip(self.originals, names, strict=True)))


def _source(graph: Graph | nx.Graph[Any], weight: str | None) -> _Source:
    from ptgl.readers.objects import read_networkx

    if not isinstance(graph, Graph):
        model, warnings = read_networkx(graph, weight)
        return _Source(model, list(graph), warnings)
    if weight is not None:
        hint = "for a flat file, give it to `load`"
        raise Error.of("usage", "`weight` is for a NetworkX graph; this one has weights", hint=hint)
    flat, warnings = flatten(graph)
    return _Source(flat, [node.name for node in flat.template.nodes], warnings)
