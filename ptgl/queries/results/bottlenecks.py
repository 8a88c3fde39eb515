"""The tables of edges in the text of `time`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from ptgl import progress
from ptgl.backends.pictures.fullness import fullness, percentage
from ptgl.exact import INF, Rational, Weight, counted
from ptgl.model.folding.fold import Strand
from ptgl.model.names import arrow
from ptgl.model.template import Template
from ptgl.queries.results.flows import edge_row
from ptgl.queries.results.grouping import EdgeLine, few_words, line_groups
from ptgl.queries.results.quantities import brief
from ptgl.queries.results.tables import Table

if TYPE_CHECKING:
    from ptgl.algorithms.jobs.delivery import Delivery

_OTHERS_SHOWN = 8

Limit = tuple[EdgeLine, int, Rational | None]
"""Some edges of a bottleneck, their number and their price."""


def limits_by_line(template: Template, delivery: Delivery) -> list[Limit]:
    found = delivery.bottleneck_by_edge().items()
    return [(EdgeLine.of(template, edge), count, price) for edge, (count, price) in found]


def limits_by_strand(
    template: Template, strands: Iterable[tuple[Strand, Rational | None]]
) -> list[Limit]:
    return [(_named(template, own, arrow(template)), own.size, price) for own, price in strands]


def culprits(limits: Iterable[Limit]) -> str:
    """The kinds of edge in a bottleneck, in a few words. Those that cost the most time lead."""
    blame: dict[str, Weight] = defaultdict(int)
    for line, count, price in limits:
        blame[line.text] += price * line.weight if price else count
    return few_words(sorted(blame, key=lambda text: -blame[text]), "edge")


def bottleneck_table(template: Template, turns: Sequence[Sequence[Limit]], full: bool) -> Table:
    """It takes the limits of each delivery. Those that run in turn may have the same edges."""
    lines = [line for limits in turns for line, _, _ in limits]
    row_of = {line: line for line in lines} if full else line_groups(template, lines)
    counts: Counter[EdgeLine] = Counter()
    gains: dict[EdgeLine, Rational] = defaultdict(int)
    for limits in turns:
        own: Counter[EdgeLine] = Counter()
        for line, count, price in limits:
            own[row_of[line]] += count
            gains[row_of[line]] += price or 0
        counts |= own
    header = ("bottleneck", "edges", "weight", "line")
    if not any(gains.values()):
        return Table(header, [line.cells(count) for line, count in counts.items()], "<>>>")
    foremost = sorted(counts, key=lambda line: -gains[line])
    rows = [(*line.cells(counts[line]), brief(gains[line])) for line in foremost]
    return Table((*header, "gain (s)"), rows, "<>>>>")


def other_edges(
    template: Template, deliveries: Iterable[Delivery], limiting: set[EdgeLine], full: bool
) -> Iterator[str | Table]:
    """How full the fullest edge is on each line of finite edges that is not `limiting`."""
    peaks: dict[int, Rational] = defaultdict(int)
    for delivery in deliveries:
        for edge, load in zip(delivery.routing.orbits.edges, delivery.routing.loads, strict=True):
            peaks[edge] = max(peaks[edge], load)
    lines = {edge: EdgeLine.of(template, edge) for edge in progress.paced(peaks)}
    lines = {e: line for e, line in lines.items() if line.weight != INF and line not in limiting}
    row_of = line_groups(template, lines.values())
    counts: Counter[EdgeLine] = Counter()
    loads: dict[EdgeLine, Rational] = defaultdict(int)
    for edge, line in lines.items():
        counts[row_of[line]] += template.edge_counts[edge]
        loads[row_of[line]] = max(loads[row_of[line]], peaks[edge])
    shares = {line: fullness(load, line.weight) for line, load in loads.items()}
    fullest = sorted(shares, key=lambda line: -shares[line])
    if shown := fullest if full else fullest[:_OTHERS_SHOWN]:
        rows = [(*line.cells(counts[line]), percentage(shares[line])) for line in shown]
        yield Table(("other edges", "edges", "weight", "line", "fullest"), rows, "<>>>>")
    if hidden := fullest[len(shown) :]:
        rest = counted(len(hidden), "more line")
        yield f"... and {rest}, at most {percentage(shares[hidden[0]])} full"


def flow_table(template: Template, loads: Iterable[tuple[Strand, Rational]]) -> Table:
    rows = []
    for strand, load in loads:
        line = _named(template, strand, "->")
        share = percentage(fullness(load, line.weight))
        rows.append((*line.cells(strand.size), brief(load), share))
    return Table(("flow", "edges", "weight", "line", "load", "full"), rows, "<>>>>>")


def _named(template: Template, strand: Strand, between: str) -> EdgeLine:
    """A strand's line, with its own two selections as the text."""
    row = edge_row(template, strand)
    return EdgeLine.of(template, strand.edge)._replace(text=f"{row.tail} {between} {row.head}")
