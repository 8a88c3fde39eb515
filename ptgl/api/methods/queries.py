"""Every query as a Python method.

A method is only a typed signature. It takes its docstring from the query's class, and hands its
arguments on by name, as `locals()`.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack, overload

from ptgl.api.arguments import Names, Number, Selector
from ptgl.api.methods.base import Queryable, Seconds, asks
from ptgl.queries.definitions.bisection import BisectionQuery
from ptgl.queries.definitions.failures import WorstQuery
from ptgl.queries.definitions.flows import DistanceQuery, HopsQuery, MaxFlowQuery, MinCutQuery
from ptgl.queries.definitions.inventory import CountQuery, DegreeQuery, SizeQuery, TotalQuery
from ptgl.queries.definitions.jobs import TimeQuery
from ptgl.queries.definitions.searches import MatchQuery, PathsQuery, RootsQuery, SourcesQuery
from ptgl.queries.definitions.structure import AcyclicQuery, ComponentsQuery, TemplateAcyclicQuery
from ptgl.queries.definitions.traffic import AllGatherQuery, AllToAllQuery, DiameterQuery
from ptgl.queries.definitions.transforms import (
    InducedQuery,
    MergeQuery,
    PartialQuery,
    ReweightQuery,
)
from ptgl.queries.results import Result, SizeResult, TextResult
from ptgl.queries.results.failures import WorstResult
from ptgl.queries.results.flows import BisectionResult, CutResult, FlowResult, PathResult
from ptgl.queries.results.inventory import DegreeResult, TotalResult
from ptgl.queries.results.jobs import TimeResult
from ptgl.queries.results.searches import MatchResult, PathsResult, SearchResult
from ptgl.queries.results.traffic import AllGatherResult, AllToAllResult, DiameterResult

if TYPE_CHECKING:
    from ptgl.queries.formulas.results import FormulaResult, SizeFormulaResult

Lost = Literal["keep", "drop"] | None


class SearchOptions(TypedDict, total=False):
    method: str
    seed: int
    error: float | Fraction
    timeout: float
    limit: int


class QueryMethods(Queryable):
    """The queries of a program. docs/queries.md says what each means and costs."""

    @overload
    def size(self, *, timeout: Seconds = None) -> SizeResult: ...
    @overload
    def size(self, *, free: Names, timeout: Seconds = None) -> SizeFormulaResult: ...
    @asks(SizeQuery)
    def size(self, *, free: Names | None = None, timeout: Seconds = None) -> Result:
        return self._ask(SizeQuery, locals())

    @asks(CountQuery)
    def count(
        self, selection: Selector, *, free: Names | None = None, timeout: Seconds = None
    ) -> Result:
        return self._ask(CountQuery, locals())

    @asks(DegreeQuery)
    def degree(self, selection: Selector, *, timeout: Seconds = None) -> DegreeResult:
        return self._ask(DegreeQuery, locals())

    @asks(TotalQuery)
    def total(
        self, attribute: str, *, free: Names | None = None, timeout: Seconds = None
    ) -> TotalResult:
        return self._ask(TotalQuery, locals())

    @overload
    def maxflow(
        self,
        source: Selector,
        sink: Selector,
        *,
        through: Selector | None = None,
        timeout: Seconds = None,
    ) -> FlowResult: ...
    @overload
    def maxflow(
        self,
        source: Selector,
        sink: Selector,
        *,
        free: Names,
        through: Selector | None = None,
        timeout: Seconds = None,
    ) -> FormulaResult: ...
    @asks(MaxFlowQuery)
    def maxflow(
        self,
        source: Selector,
        sink: Selector,
        *,
        free: Names | None = None,
        through: Selector | None = None,
        timeout: Seconds = None,
    ) -> Result:
        return self._ask(MaxFlowQuery, locals())

    @overload
    def mincut(self, *, timeout: Seconds = None) -> CutResult: ...
    @overload
    def mincut(self, *, free: Names, timeout: Seconds = None) -> FormulaResult: ...
    @asks(MinCutQuery)
    def mincut(self, *, free: Names | None = None, timeout: Seconds = None) -> Result:
        return self._ask(MinCutQuery, locals())

    @asks(BisectionQuery)
    def bisection(
        self, members: Selector, *, tolerance: Number | None = None, timeout: Seconds = None
    ) -> BisectionResult:
        return self._ask(BisectionQuery, locals())

    @asks(DistanceQuery)
    def distance(
        self,
        source: Selector,
        target: Selector,
        *,
        through: Selector | None = None,
        by: str | None = None,
        timeout: Seconds = None,
    ) -> PathResult:
        return self._ask(DistanceQuery, locals())

    @asks(HopsQuery)
    def hops(
        self,
        source: Selector,
        target: Selector,
        *,
        through: Selector | None = None,
        timeout: Seconds = None,
    ) -> PathResult:
        return self._ask(HopsQuery, locals())

    @asks(AllToAllQuery)
    def alltoall(
        self,
        senders: Selector,
        receivers: Selector | None = None,
        *,
        within: Names | None = None,
        through: Selector | None = None,
        routing: Literal["optimal", "ecmp"] | None = None,
        lost: Lost = None,
        tolerance: Number | None = None,
        timeout: Seconds = None,
        limit: int | None = None,
    ) -> AllToAllResult:
        return self._ask(AllToAllQuery, locals())

    @asks(AllGatherQuery)
    def allgather(
        self, members: Selector, *, lost: Lost = None, timeout: Seconds = None
    ) -> AllGatherResult:
        return self._ask(AllGatherQuery, locals())

    @asks(DiameterQuery)
    def diameter(
        self,
        members: Selector | None = None,
        *,
        through: Selector | None = None,
        lost: Lost = None,
        timeout: Seconds = None,
    ) -> DiameterResult:
        return self._ask(DiameterQuery, locals())

    @asks(TimeQuery)
    def time(
        self,
        jobs: Names,
        *,
        through: Selector | None = None,
        routing: Literal["optimal", "ecmp"] | None = None,
        overlap: Literal["full", "none"] | None = None,
        tolerance: Number | None = None,
        timeout: Seconds = None,
        limit: int | None = None,
    ) -> TimeResult:
        return self._ask(TimeQuery, locals())

    @asks(WorstQuery)
    def worst(
        self,
        query: str,
        *,
        edges: int | None = None,
        nodes: int | None = None,
        among: Selector | None = None,
        timeout: Seconds = None,
        limit: int | None = None,
    ) -> WorstResult:
        return self._ask(WorstQuery, locals())

    @asks(ComponentsQuery)
    def components(self, *, timeout: Seconds = None) -> Result:
        return self._ask(ComponentsQuery, locals())

    @asks(AcyclicQuery)
    def acyclic(self, *, timeout: Seconds = None) -> Result:
        return self._ask(AcyclicQuery, locals())

    @asks(TemplateAcyclicQuery)
    def template_acyclic(self, *, timeout: Seconds = None) -> Result:
        return self._ask(TemplateAcyclicQuery, locals())

    @asks(MatchQuery)
    def match(
        self, pattern: str, root: Selector | None = None, **options: Unpack[SearchOptions]
    ) -> MatchResult:
        return self._ask(MatchQuery, locals())

    @asks(RootsQuery)
    def roots(self, pattern: str, **options: Unpack[SearchOptions]) -> SearchResult:
        return self._ask(RootsQuery, locals())

    @asks(PathsQuery)
    def paths(
        self,
        source: Selector,
        target: Selector,
        count: int = 1,
        length: int | None = None,
        max_length: int | None = None,
        free: Names | None = None,
        **options: Unpack[SearchOptions],
    ) -> PathsResult:
        return self._ask(PathsQuery, locals())

    @asks(SourcesQuery)
    def sources(
        self,
        target: Selector,
        count: int = 1,
        length: int | None = None,
        max_length: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> SearchResult:
        return self._ask(SourcesQuery, locals())

    @asks(ReweightQuery)
    def reweight(self, *, timeout: Seconds = None) -> TextResult:
        return self._ask(ReweightQuery, locals())

    @asks(PartialQuery)
    def partial(self, instance: Selector, *, timeout: Seconds = None) -> TextResult:
        return self._ask(PartialQuery, locals())

    @asks(MergeQuery)
    def merge(self, node: Selector, *, timeout: Seconds = None) -> TextResult:
        return self._ask(MergeQuery, locals())

    @asks(InducedQuery)
    def induced(self, node: Selector, *, timeout: Seconds = None) -> TextResult:
        return self._ask(InducedQuery, locals())
