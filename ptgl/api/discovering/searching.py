"""The search for templates as Python and the command both run it, and what it tells the user."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ptgl.api.flattening import expanded
from ptgl.api.graph import Graph, program_of, weighted_model
from ptgl.api.loading import loads
from ptgl.backends import escapes
from ptgl.diagnostics import Diagnostic, Error, did_you_mean
from ptgl.exact import counted
from ptgl.memory import collector_paused
from ptgl.model.model import Model
from ptgl.model.names import instance_name
from ptgl.model.template import Template
from ptgl.units import PLAIN, RATE, Dimension

if TYPE_CHECKING:
    from ptgl.algorithms.discovery.assembly import FoundTemplate
    from ptgl.algorithms.discovery.flat_graph import FlatGraph

_SEEDS_TRIED = 1_000  # Most seeds are right, unless many of a pair's parallel edges differ.
_WORTH_ADVISING = Fraction(9, 10)
"""Links are advised if they leave at most this share of the nodes."""


class DiscoveredProgram(NamedTuple):
    found: FoundTemplate
    text: str
    """The program, which has been seen to expand to the graph."""


class SearchResult(NamedTuple):
    flat: Template
    templates: list[DiscoveredProgram]
    """The smallest comes first."""
    advice: str | None = None
    """What links would gain, if that was asked and they would."""


def flatten(graph: Graph) -> tuple[Model, list[Diagnostic]]:
    """A model with no block, whose nodes are the graph's instances under their own names.

    The layers of a neural model can be found although its tensors' sizes are open, with a warning.
    """
    model = program_of(graph).model
    if model.weight_fault and model.weight_fault.code == "unknown-size":
        message = "not every tensor has a size, so the edges are compared and written without any"
        warning = model.weight_fault._replace(message=message, severity="warning")
        return Model(model.template), [warning]
    return Model(expanded(weighted_model(graph).template), unit=model.unit), []


def search(flat: Model, keep: Sequence[str], links: bool, advise: bool = False) -> SearchResult:
    """One good template. With `advise`, the result says whether links would do better."""
    from ptgl.algorithms.discovery.assembly import assemble
    from ptgl.algorithms.discovery.search import find_links, find_nesting

    with collector_paused():
        template, dimension = _in_units(flat, may_convert=links)
        graph = _flat_graph(template, keep)
        found = assemble(graph, *(find_links(graph) if links else find_nesting(graph)))
        if links:
            from ptgl.algorithms.discovery.almost_regular import with_exceptions

            found = with_exceptions(graph, found)
        advice = _advice(graph, found) if advise and not links else None
        return SearchResult(template, [_written(graph, found, dimension, loops=links)], advice)


def search_all(flat: Model, keep: Sequence[str], boundary: int, limit: int) -> SearchResult:
    """Every template in pure nesting."""
    from ptgl.algorithms.discovery.assembly import assemble
    from ptgl.algorithms.discovery.budget import WorkBudget
    from ptgl.algorithms.discovery.enumeration import all_nests

    with collector_paused():
        template, dimension = _in_units(flat, may_convert=False)
        graph, budget = _flat_graph(template, keep), WorkBudget()
        nests = all_nests(graph, boundary, limit, budget)
        found = (assemble(graph, nest.layout(), budget.cut_short) for nest in nests)
        return SearchResult(
            template, [_written(graph, each, dimension, loops=False) for each in found]
        )


def _in_units(flat: Model, may_convert: bool) -> tuple[Template, Dimension]:
    """Rates keep their unit. A program's are in Gb/s, so other units change the numbers."""
    template, unit = flat.template, flat.unit
    if not unit or unit.dimension != RATE or (unit.size != 1 and not may_convert):
        return template, PLAIN
    edges = (edge._replace(weight=unit.to_standard(edge.weight)) for edge in template.edges)
    return template if unit.size == 1 else replace(template, edges=tuple(edges)), RATE


def _written(
    graph: FlatGraph, found: FoundTemplate, dimension: Dimension, loops: bool
) -> DiscoveredProgram:
    """The program. If it has exceptions, it is loaded and compared with the graph once more.

    Only a draw removes one of several parallel edges. Where those differ, seeds are tried in turn
    until the right one goes.
    """
    from ptgl.algorithms.discovery.assembly import differences, wrong_template
    from ptgl.backends.discovered import discovered_text, drawn_pairs

    seeds = dict.fromkeys(drawn_pairs(found), 0)
    for _ in range(_SEEDS_TRIED):
        text = discovered_text(found, dimension, loops, seeds)
        if not (found.missing or found.amendments):
            return DiscoveredProgram(found, text)
        wrong = differences(graph, weighted_model(loads(text)).template, found.instances)
        if not wrong:
            return DiscoveredProgram(found, text)
        if not wrong <= seeds.keys():
            break
        seeds |= {pair: seeds[pair] + 1 for pair in wrong}
    raise wrong_template()


def note(result: SearchResult) -> Diagnostic:
    """What was found, and what may have been missed."""
    smallest, count = result.templates[0].found, len(result.templates)
    message = f"{count} templates; in the smallest, " * (count > 1) + summary(result.flat, smallest)
    if smallest.cut_short:
        message += "; a work limit cut the search short, so a smaller template may exist"
    return Diagnostic("discovered", message, hint=result.advice, severity="note")


def _advice(graph: FlatGraph, found: FoundTemplate) -> str | None:
    from ptgl.algorithms.discovery.search import links_may_help, size_with_links

    template = found.model.template
    size = size_with_links(graph)
    if size is None and links_may_help(graph, template):
        return "much of it still looks alike; --links may find a smaller template"
    if size is not None and size <= _WORTH_ADVISING * len(template.nodes):
        return f"--links finds a template of {counted(size, 'node')}"
    return None


def _flat_graph(flat: Template, keep: Sequence[str]) -> FlatGraph:
    from ptgl.algorithms.discovery.flat_graph import FlatGraph

    if keep:
        _require_attributes(flat, keep)
    return FlatGraph(flat, list(dict.fromkeys([*_telling_attributes(flat), *keep])))


def _telling_attributes(flat: Template) -> Iterator[str]:
    """What is kept unasked: the `kind` in a fabric, and the `op` in a neural model."""
    pairs = {(a.key, a.value) for attributes in flat.node_columns.attributes for a in attributes}
    if ("kind", "host") in pairs or ("kind", "switch") in pairs:
        yield "kind"
    if ("op", "Input") in pairs:
        yield "op"


def _require_attributes(flat: Template, keys: Sequence[str]) -> None:
    known = {a.key for parts in (flat.nodes, flat.edges) for part in parts for a in part.attributes}
    for key in keys:
        if key not in known:
            hint = did_you_mean(key, known) or f"there are: {', '.join(sorted(known)) or 'none'}"
            raise Error.of("unknown-name", f"nothing has an attribute `{key}` to keep", hint=hint)


def summary(flat: Template, found: FoundTemplate) -> str:
    template = found.model.template
    whole = f"{counted(flat.node_total, 'node')} and {counted(flat.edge_total, 'edge')}"
    if len(template.blocks) == 1:
        return f"nothing repeats: {whole} stay as they are"
    parts = f"{counted(len(template.nodes), 'node')} and {counted(len(template.edges), 'edge')}"
    saved = 100 * (flat.node_total - len(template.nodes)) // flat.node_total
    blocks = counted(len(template.blocks) - 1, "block")
    if exceptions := len(found.amendments) + bool(found.missing):
        blocks += f", with {counted(exceptions, 'exception')}"
    return f"{whole} fold into {parts} in {blocks}: {saved}% fewer nodes"


def mapping_rows(flat: Template, found: FoundTemplate) -> Iterator[str]:
    yield "original,instance\n"
    for node, instance in zip(flat.nodes, found.instances, strict=True):
        name = instance_name(found.model.template, instance)
        yield f"{escapes.csv(node.name)},{escapes.csv(name)}\n"
