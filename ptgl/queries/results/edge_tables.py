"""The tables of edges in the text of an answer: cuts, bottlenecks, the other edges, and flows.

All begin with the same four columns, those of an `EdgeLine` and its number of edges. Unless a table
is `full`, as `--flow` asks, rows that look alike become one: see `grouping`.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ptgl import progress
from ptgl.backends.pictures.fullness import fullness, percentage
from ptgl.exact import Rational, Weight, counted, show, show_decimal
from ptgl.model.names import arrow
from ptgl.model.template import Template
from ptgl.queries.results.edge_rows import EdgeRow, Priced, cut_rows
from ptgl.queries.results.grouping import (
    EdgeLine,
    few_words,
    grouped_counts,
    line_groups,
    place_text,
)
from ptgl.queries.results.quantities import brief
from ptgl.queries.results.tables import Table

_OTHERS_SHOWN = 8


class LimitingEdges(NamedTuple):
    """Some edges of a bottleneck, with their dual value if the routing has one."""

    line: EdgeLine
    size: int
    price: Rational | None


class OtherEdges(NamedTuple):
    """Some edges outside the bottleneck."""

    line: EdgeLine
    size: Rational
    """How many they are. One direction of an undirected edge counts as a half."""
    peak: Rational
    """The load of the fullest."""
    mean: Rational | None = None
    """Their mean load, if it is known."""


class PriceColumn(NamedTuple):
    """How a bottleneck's dual values are shown."""

    title: str
    text: Callable[[Rational], str]


def cut_table(title: str, template: Template, rows: Sequence[EdgeRow], full: bool) -> str | Table:
    if not rows:
        return "no edge has to be cut"
    counts: Counter[EdgeLine] = Counter()
    for row in progress.paced(rows):
        counts[_line(row, arrow(template))] += row.count
    shown = counts if full else grouped_counts(template, counts)
    return _table(title, [_cells(line, count) for line, count in shown.items()])


def flow_table(rows: Iterable[EdgeRow]) -> Table:
    cells = []
    for row in rows:
        load = row.load or 0
        share = percentage(fullness(load, row.weight))
        cells.append((*_cells(_line(row, "->"), row.count), brief(load), share))
    return _table("flow", cells, "load", "full")


def limiting_strands(template: Template, bottleneck: Sequence[Priced]) -> list[LimitingEdges]:
    """A bottleneck in detail: each strand is named by its own two selections."""
    rows = cut_rows(template, (strand for strand, _ in bottleneck))
    return [
        LimitingEdges(_line(row, arrow(template)), row.count, price)
        for row, (_, price) in zip(rows, bottleneck, strict=True)
    ]


def bottleneck_words(bottleneck: Iterable[LimitingEdges]) -> str:
    """The kinds of edge in a bottleneck, in a few words. Those that matter most come first."""
    importance: dict[str, Weight] = defaultdict(int)
    for line, size, price in bottleneck:
        importance[line.text] += price * line.weight if price else size
    return few_words(sorted(importance, key=importance.__getitem__, reverse=True), "edge")


def bottleneck_table(
    template: Template, turns: Sequence[Sequence[LimitingEdges]], prices: PriceColumn, full: bool
) -> Table:
    """`turns` has the bottleneck of each traffic that runs after another.

    They may limit at the same edges, so a row has the most edges of any turn, and all their prices.
    """
    lines = [edges.line for turn in turns for edges in turn]
    row_of = {line: line for line in lines} if full else line_groups(template, lines)
    sizes: Counter[EdgeLine] = Counter()
    totals: dict[EdgeLine, Rational] = defaultdict(int)
    for turn in turns:
        own_sizes: Counter[EdgeLine] = Counter()
        for line, size, price in turn:
            own_sizes[row_of[line]] += size
            totals[row_of[line]] += price or 0
        sizes |= own_sizes
    if not any(totals.values()):
        return _table("bottleneck", [_cells(line, size) for line, size in sizes.items()])
    dearest_first = sorted(sizes, key=totals.__getitem__, reverse=True)
    rows = [(*_cells(line, sizes[line]), prices.text(totals[line])) for line in dearest_first]
    return _table("bottleneck", rows, prices.title)


def other_edges_table(
    template: Template, others: Sequence[OtherEdges], full: bool
) -> list[str | Table]:
    """How full the edges outside the bottleneck are, the fullest first."""
    row_of = line_groups(template, (edges.line for edges in others))
    groups: dict[EdgeLine, list[OtherEdges]] = defaultdict(list)
    for edges in progress.paced(others):
        groups[row_of[edges.line]].append(edges)
    peaks = {
        line: fullness(max(edges.peak for edges in group), line.weight)
        for line, group in groups.items()
    }
    fullest_first = sorted(peaks, key=peaks.__getitem__, reverse=True)
    shown = fullest_first if full else fullest_first[:_OTHERS_SHOWN]
    if not shown:
        return []

    has_means = others[0].mean is not None
    rows = []
    for line in shown:
        size = sum(edges.size for edges in groups[line])
        cells = [*_cells(line, size), percentage(peaks[line])]
        if has_means:
            carried = sum(edges.size * (edges.mean or 0) for edges in groups[line])
            cells.append(percentage(fullness(Fraction(carried, size), line.weight)))
        rows.append(cells)
    titles = ("fullest", "mean") if has_means else ("fullest",)
    parts: list[str | Table] = [_table("other edges", rows, *titles)]
    if hidden := fullest_first[len(shown) :]:
        rest = counted(len(hidden), "more line")
        parts.append(f"... and {rest}, at most {percentage(peaks[hidden[0]])} full")
    return parts


def _line(row: EdgeRow, between: str) -> EdgeLine:
    return EdgeLine(f"{row.tail} {between} {row.head}", row.weight, place_text(row.line, row.file))


def _cells(line: EdgeLine, size: Rational) -> tuple[str, ...]:
    return line.text, show(size), show_decimal(line.weight), line.place


def _table(title: str, rows: Sequence[Sequence[str]], *more_titles: str) -> Table:
    header = (title, "edges", "weight", "line", *more_titles)
    return Table(header, rows, "<" + ">" * (len(header) - 1))
