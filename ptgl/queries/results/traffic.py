"""The answers of `alltoall`, `allgather` and `diameter`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from ptgl import limits
from ptgl.algorithms.cut import Cut
from ptgl.backends.pictures.fullness import fullness, percentage
from ptgl.backends.pictures.marks import Marks
from ptgl.exact import Rational, counted, show, simplest
from ptgl.model.folding.fold import Strand
from ptgl.model.names import arrow, instance_name
from ptgl.model.template import Template
from ptgl.queries.results.base import Result
from ptgl.queries.results.flows import CutResult, EdgeRow, PathResult, edge_row, edge_rows
from ptgl.queries.results.grouping import ROWS_APART, limited_by, line_groups
from ptgl.queries.results.grouping import EdgeLine as EdgeLine
from ptgl.queries.results.quantities import brief as brief
from ptgl.queries.results.quantities import quantity, with_unit
from ptgl.queries.results.tables import Table

if TYPE_CHECKING:
    from ptgl.algorithms.traffic.allgather import Bound
    from ptgl.algorithms.traffic.diameter import Spread
    from ptgl.algorithms.traffic.throughput import Throughput

_OTHERS_SHOWN = 8
_WORTH_WIDENING = Fraction(99, 100)  # If other edges are fuller than this, little can be gained.


@dataclass(frozen=True)
class PricedRow(EdgeRow):
    price: Rational | None = None
    """The most that one more unit of weight on each of the row's edges can add to the rate."""

    def to_json(self) -> dict[str, Any]:
        return {k: value for k, value in super().to_json().items() if k != "price" or value}


class AllToAllResult(Result):
    """The answer to `alltoall`.

    `bottleneck` has the full edges that limit the rate, and `flow` every edge that is loaded. Both
    are empty if the rate is 0 or infinite. `evenest` says whether the best routing is proved to
    load the other edges as evenly as can be; it is None if there is no routing to choose.
    """

    def __init__(self, query: str, throughput: Throughput, sender: str = "sender") -> None:
        """`sender` is what the text calls one."""
        super().__init__(query, throughput.value)
        self.bounds, self._sender = (throughput.lower, throughput.upper), sender
        self._proved, self._template = throughput, throughput.orbits.pinning.template

    @property
    def evenest(self) -> bool | None:
        return self._throughput.routing.is_evenest

    @cached_property
    def bottleneck(self) -> list[PricedRow]:
        rows = edge_rows(self._template, [(strand, None) for strand, _ in self._limiting])
        pairs = zip(rows, self._limiting, strict=True)
        return [PricedRow(**vars(row), price=price) for row, (_, price) in pairs]

    @cached_property
    def flow(self) -> list[EdgeRow]:
        loads = list(islice(self._throughput.flow(), limits.FOLD_EDGES + 1))
        if len(loads) > limits.FOLD_EDGES:
            raise limits.exceeded(
                "rows in the flow", limits.FOLD_EDGES, "ask for the text, not for JSON"
            )
        return edge_rows(self._template, loads)

    @cached_property
    def _throughput(self) -> Throughput:
        """The loads are evened out when they are first read, since most callers want the rate."""
        return self._proved.evened()

    @cached_property
    def _limiting(self) -> list[tuple[Strand, Rational | None]]:
        return list(self._proved.bottleneck())

    def fields(self) -> dict[str, Any]:
        return {"bottleneck": self.bottleneck, "flow": self.flow, "evenest": self.evenest}

    def meaning(self) -> str:
        foremost = sorted(self._limiting, key=lambda limiting: -(limiting[1] or 0))
        edges = (strand.edge for strand, _ in foremost)
        return f" for each {self._sender}{limited_by(self._template, edges)}"

    def details(self, full: bool = False) -> list[str | Table]:
        if self._throughput.apart:
            start, end = (instance_name(self._template, end) for end in self._throughput.apart)
            return [f"no path leads from {start} to {end}"]
        if not self._throughput.loads:
            return ["all traffic runs over infinite edges"]
        parts: list[str | Table] = [self._bottleneck_table(full)]
        others = sorted(self._others(), key=lambda other: -other[0])
        parts += self._widening(others[0][0]) if others else []
        shown = others if full else others[:_OTHERS_SHOWN]
        if shown:
            header = ("other edges", "edges", "weight", "line", "fullest", "mean")
            parts.append(Table(header, [cells for _, cells in shown], "<>>>>>"))
        if hidden := others[len(shown) :]:
            rest = counted(len(hidden), "more line")
            parts.append(f"... and {rest}, at most {percentage(hidden[0][0])} full")
        if self.evenest is False and self.exact:
            parts.append(
                "evening out hit its work limit: other edges may be fuller than they need be"
            )
        if full:
            parts.append(self._flow_table())
        return parts

    def marks(self) -> Marks:
        loads = self._throughput.flow() if self._throughput.loads else None
        cut = [strand for strand, _ in self._limiting]
        return Marks(cut=cut, loads=loads, template=self._template)

    def _bottleneck_table(self, full: bool) -> Table:
        template = self._template
        is_short = full or len(self._limiting) <= ROWS_APART
        lines = [self._line(strand, arrow(template), is_short) for strand, _ in self._limiting]
        row_of = {line: line for line in lines} if full else line_groups(template, lines)
        counts: dict[EdgeLine, int] = defaultdict(int)
        gains: dict[EdgeLine, Rational] = defaultdict(int)
        for line, (strand, price) in zip(lines, self._limiting, strict=True):
            counts[row_of[line]] += strand.size
            gains[row_of[line]] += price or 0
        header = ("bottleneck", "edges", "weight", "line")
        if not self._proved.prices:
            return Table(header, [line.cells(count) for line, count in counts.items()], "<>>>")
        foremost = sorted(counts, key=lambda line: -gains[line])
        rows = [(*line.cells(counts[line]), brief(gains[line])) for line in foremost]
        return Table((*header, "gain"), rows, "<>>>>")

    def _line(self, strand: Strand, between: str, with_indices: bool) -> EdgeLine:
        line = EdgeLine.of(self._template, strand.edge)
        if not with_indices:
            return line
        row = edge_row(self._template, strand)
        return line._replace(text=f"{row.tail} {between} {row.head}")

    def _widening(self, share: Rational) -> list[str]:
        """How far widening the bottleneck is sure to pay, if the fullest other edge has this share.

        The same routing can then be sped up until that edge is full.
        """
        if share > _WORTH_WIDENING:
            return []
        if not share:
            return ["no other finite edge is in use, so the rate grows with these"]
        factor = quantity(1 / Fraction(share))
        rate = quantity(Fraction(self.value) / share, self.measured_in)
        return [f"with these {factor} times as wide, the rate is at least {rate}"]

    def _others(self) -> Iterator[tuple[Fraction, tuple[str, ...]]]:
        """For each line, how full its finite edges outside the bottleneck are."""
        template, orbits, loads = self._template, self._throughput.orbits, self._throughput.loads
        ways = 1 if template.directed else 2
        edges = dict.fromkeys(orbits.edges[orbit] for orbit in self._throughput.others)
        line_of = {edge: EdgeLine.of(template, edge) for edge in edges}
        row_of = line_groups(template, line_of.values())
        lines: dict[EdgeLine, list[int]] = defaultdict(list)
        for orbit in self._throughput.others:
            lines[row_of[line_of[orbits.edges[orbit]]]].append(orbit)
        for line, members in lines.items():
            size = sum(orbits.sizes[orbit] for orbit in members)
            carried = sum(loads[orbit] * orbits.sizes[orbit] for orbit in members)
            fullest = fullness(max(loads[orbit] for orbit in members), line.weight)
            mean = fullness(carried, line.weight) / size
            yield fullest, (*line.cells(size // ways), percentage(fullest), percentage(mean))

    def _flow_table(self) -> Table:
        rows = []
        for strand, load in self._throughput.flow():
            line = self._line(strand, "->", with_indices=True)
            share = percentage(fullness(load, line.weight))
            rows.append((*line.cells(strand.size), brief(load), share))
        return Table(("flow", "edges", "weight", "line", "load", "full"), rows, "<>>>>>")


class AllGatherResult(CutResult):
    """The answer to `allgather`.

    `value` is the bus bandwidth and `algbw` that of the algorithm. `cut` leaves `side`.
    """

    def __init__(self, query: str, template: Template, bound: Bound, member: str) -> None:
        """`member` is what the text calls one."""
        super().__init__(query, template, Cut(bound.value, bound.cut, bound.side))
        self._bound, self._member, self.algbw = bound, member, bound.value
        if not isinstance(bound.value, float):
            self.algbw = simplest(Fraction(bound.value * bound.members, bound.members - 1))

    def fields(self) -> dict[str, Any]:
        return {"algbw": self.algbw, **super().fields()}

    def meaning(self) -> str:
        return f" for each {self._member}{super().meaning()}"

    def details(self, full: bool = False) -> list[str | Table]:
        if isinstance(self.value, float):
            return ["every cut between members has an infinite edge"]
        inside, members = show(self._bound.inside), counted(self._bound.members, "member")
        algbw = with_unit(brief(self.algbw), self.measured_in)
        reason = f"algbw {algbw}; the data of {inside} of the {members} must cross"
        return [reason, *super().details(full)]


class DiameterResult(PathResult):
    """The answer to `diameter`.

    `pairs` maps each number of hops to the ordered pairs that far apart, and has the `mean`. Past
    `limits.LISTED_HOPS`, `pairs` and `witness` are None.
    """

    def __init__(self, query: str, template: Template, spread: Spread) -> None:
        super().__init__(query, spread.value, template, spread.path)
        self.mean, self.pairs = spread.mean, spread.pairs
        self._ends = [instance_name(template, end) for end in spread.ends]

    def fields(self) -> dict[str, Any]:
        pairs = None if self.pairs is None else {show(k): n for k, n in self.pairs.items()}
        return {"mean": self.mean, "pairs": pairs, **super().fields()}

    def details(self, full: bool = False) -> list[str | Table]:
        start, end = self._ends
        if isinstance(self.value, float):
            parts: list[str | Table] = [f"no path leads from {start} to {end}"]
        else:
            path = super().details(full) or [f"from {start} to {end}"]
            parts = [*path, f"the mean is {brief(self.mean)} hops"]
        if self.pairs is None:
            return [*parts, f"paths and pairs are not listed past {limits.LISTED_HOPS:,} hops"]
        rows = [(show(hops), show(count)) for hops, count in self.pairs.items()]
        return [*parts, Table(("hops", "pairs"), rows, ">>")]
