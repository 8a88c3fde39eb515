"""The answers of `alltoall`, `allgather` and `diameter`."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from ptgl import limits
from ptgl.algorithms.cut import Cut
from ptgl.backends.pictures.fullness import fullness
from ptgl.backends.pictures.marks import Marks
from ptgl.exact import counted, show, simplest
from ptgl.model.names import instance_name
from ptgl.model.template import Template
from ptgl.queries.results.base import Result
from ptgl.queries.results.edge_rows import (
    EdgeRow,
    Priced,
    PricedRow,
    flow_rows,
    listed_flow,
    priced_rows,
)
from ptgl.queries.results.edge_tables import (
    LimitingEdges,
    OtherEdges,
    PriceColumn,
    bottleneck_table,
    bottleneck_words,
    flow_table,
    limiting_strands,
    other_edges_table,
)
from ptgl.queries.results.flows import CutResult, PathResult
from ptgl.queries.results.grouping import ROWS_APART, limited_by, lines_of
from ptgl.queries.results.quantities import brief, quantity
from ptgl.queries.results.tables import Table

if TYPE_CHECKING:
    from ptgl.algorithms.traffic.allgather import GatherBound
    from ptgl.algorithms.traffic.diameter import HopDistances
    from ptgl.algorithms.traffic.throughput import Throughput

_WORTH_WIDENING = Fraction(99, 100)  # If other edges are fuller than this, little can be gained.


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
        self._throughput, self._template = throughput, throughput.orbits.pinning.template

    @property
    def evenest(self) -> bool | None:
        return self._evened.routing.is_evenest

    @cached_property
    def bottleneck(self) -> list[PricedRow]:
        return priced_rows(self._template, self._limiting)

    @cached_property
    def flow(self) -> list[EdgeRow]:
        return flow_rows(self._template, listed_flow(self._evened.flow()))

    def fields(self) -> dict[str, Any]:
        return {"bottleneck": self.bottleneck, "flow": self.flow, "evenest": self.evenest}

    def meaning(self) -> str:
        return f" for each {self._sender}{limited_by(bottleneck_words(self._limiting_lines))}"

    def details(self, full: bool = False) -> list[str | Table]:
        if self._evened.apart:
            start, end = (instance_name(self._template, end) for end in self._evened.apart)
            return [f"no path leads from {start} to {end}"]
        if not self._evened.loads:
            return ["all traffic runs over infinite edges"]
        others = self._other_edges()
        parts = [
            self._bottleneck_table(full),
            *self._widening(others),
            *other_edges_table(self._template, others, full),
        ]
        if self.evenest is False and self.exact:
            parts.append(
                "evening out hit its work limit: other edges may be fuller than they need be"
            )
        if full:
            parts.append(flow_table(self.flow))
        return parts

    def marks(self) -> Marks:
        loads = self._evened.flow() if self._evened.loads else None
        cut = [strand for strand, _ in self._limiting]
        return Marks(cut=cut, loads=loads, template=self._template)

    @cached_property
    def _evened(self) -> Throughput:
        """The loads are evened out when they are first read, since most callers want the rate."""
        return self._throughput.evened()

    @cached_property
    def _limiting(self) -> list[Priced]:
        return list(self._throughput.bottleneck())

    @cached_property
    def _limiting_lines(self) -> list[LimitingEdges]:
        """The bottleneck, named by the lines of the program and not by selections."""
        line_of = lines_of(self._template)
        return [
            LimitingEdges(line_of(strand.edge), strand.size, price)
            for strand, price in self._limiting
        ]

    def _bottleneck_table(self, full: bool) -> Table:
        if full or len(self._limiting) <= ROWS_APART:
            limiting = limiting_strands(self._template, self._limiting)
        else:
            limiting = self._limiting_lines
        title = f"+1 {self.unit or 'weight'} gains at most"
        gains = PriceColumn(title, partial(quantity, unit=self.measured_in))
        return bottleneck_table(self._template, [limiting], gains, full)

    def _other_edges(self) -> list[OtherEdges]:
        """The finite edges outside the bottleneck. An orbit is one direction of some edges."""
        orbits, loads = self._evened.orbits, self._evened.loads
        directions = 1 if self._template.directed else 2
        line_of = lines_of(self._template)
        return [
            OtherEdges(
                line_of(orbits.edges[orbit]),
                Fraction(orbits.sizes[orbit], directions),
                peak=loads[orbit],
                mean=loads[orbit],
            )
            for orbit in self._evened.others
        ]

    def _widening(self, others: list[OtherEdges]) -> list[str]:
        """How far widening the bottleneck is sure to pay.

        The same routing can then be sped up until the fullest of the other edges is full.
        """
        share = max((fullness(edges.peak, edges.line.weight) for edges in others), default=1)
        if share > _WORTH_WIDENING:
            return []
        if not share:
            return ["no other finite edge is in use, so the rate grows with these"]
        factor = quantity(1 / Fraction(share))
        rate = quantity(Fraction(self.value) / share, self.measured_in)
        return [f"with these {factor} times as wide, the rate is at least {rate}"]


class AllGatherResult(CutResult):
    """The answer to `allgather`.

    `value` is the bus bandwidth and `algbw` that of the algorithm. `cut` leaves `side`.
    """

    def __init__(self, query: str, template: Template, bound: GatherBound, member: str) -> None:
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
        if not self.cut:
            return [f"no edge leaves a part with {inside} of the {members}", self._side_line()]
        return [
            f"this is the bus bandwidth; algbw is {quantity(self.algbw, self.measured_in)}",
            f"the data of {inside} of the {members} must cross this cut:",
            *super().details(full),
        ]


class DiameterResult(PathResult):
    """The answer to `diameter`.

    `pairs` maps each number of hops to the ordered pairs that far apart, and `mean` is their mean
    distance. Past `limits.LISTED_HOPS`, `pairs` and `witness` are None.
    """

    def __init__(self, query: str, template: Template, distances: HopDistances) -> None:
        super().__init__(query, distances.value, template, distances.path)
        self.mean, self.pairs = distances.mean, distances.pairs
        self._ends = [instance_name(template, end) for end in distances.ends]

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
