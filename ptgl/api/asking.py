"""Every query as a Python method."""

# The table gives every query the same type, so each method here says which result it has.
# mypy: disable-error-code="no-any-return"

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

from ptgl.api import arguments
from ptgl.api.arguments import Names, Selector
from ptgl.api.compiling import collector_paused
from ptgl.checker.program import Program
from ptgl.diagnostics import WrongType, did_you_mean
from ptgl.progress import Monitor
from ptgl.queries.binding import answer
from ptgl.queries.evidence import CutResult, FlowResult, PathResult
from ptgl.queries.failures import WorstResult
from ptgl.queries.findings import MatchResult, PathsResult, SearchResult
from ptgl.queries.inventory import DegreeResult, TotalResult
from ptgl.queries.results import Result, SizeResult, TextResult
from ptgl.queries.table import QUERIES
from ptgl.syntax.parser import parse_query

if TYPE_CHECKING:
    from ptgl.queries.formulas.results import FormulaResult, SizeFormulaResult
    from ptgl.queries.traffic_results import AllGatherResult, AllToAllResult, DiameterResult

Seconds = float | None
"""How long a query may run before it raises `Undecided`."""


class SearchOptions(TypedDict, total=False):
    method: str
    seed: int
    error: float | Fraction
    timeout: float
    limit: int


class Questions:
    """The queries of a program. docs/queries.md says what each means and costs."""

    def __init__(self, program: Program) -> None:
        self._program = program

    def query(self, text: str, *, timeout: Seconds = None, limit: int | None = None) -> Result:
        """Answer a query as it is written in a file.

        It raises `Undecided` after `timeout` seconds. `limit` allows a larger pattern, or a larger
        linear program.
        """
        if not isinstance(text, str):
            raise WrongType.given("text", "a query in a string", text)
        monitor = Monitor(arguments.seconds(timeout))
        with collector_paused():
            return answer(self._program, parse_query(text), monitor, arguments.size_limit(limit))

    @overload
    def size(self, *, timeout: Seconds = None) -> SizeResult: ...
    @overload
    def size(self, *, free: Names, timeout: Seconds = None) -> SizeFormulaResult: ...
    def size(self, *, free: Names | None = None, timeout: Seconds = None) -> Result:
        """The numbers of nodes and edges."""
        return self._ask("size", free=free, timeout=timeout)

    def count(
        self, selection: Selector, *, free: Names | None = None, timeout: Seconds = None
    ) -> Result:
        """The number of instances in a selection."""
        return self._ask("count", selection, free=free, timeout=timeout)

    def degree(self, selection: Selector, *, timeout: Seconds = None) -> DegreeResult:
        """The most edge ends at one instance."""
        return self._ask("degree", selection, timeout=timeout)

    def total(
        self, attribute: str, *, free: Names | None = None, timeout: Seconds = None
    ) -> TotalResult:
        """The sum of a numeric attribute over all nodes and edges, with its parts."""
        return self._ask("total", attribute, free=free, timeout=timeout)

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
    def maxflow(
        self,
        source: Selector,
        sink: Selector,
        *,
        free: Names | None = None,
        through: Selector | None = None,
        timeout: Seconds = None,
    ) -> Result:
        """The maximum flow, with its bottleneck."""
        options = {"free": free, "through": through, "timeout": timeout}
        return self._ask("maxflow", source, sink, **options)

    @overload
    def mincut(self, *, timeout: Seconds = None) -> CutResult: ...
    @overload
    def mincut(self, *, free: Names, timeout: Seconds = None) -> FormulaResult: ...
    def mincut(self, *, free: Names | None = None, timeout: Seconds = None) -> Result:
        """The global minimum cut."""
        return self._ask("mincut", free=free, timeout=timeout)

    def distance(
        self,
        source: Selector,
        target: Selector,
        *,
        through: Selector | None = None,
        by: str | None = None,
        timeout: Seconds = None,
    ) -> PathResult:
        """The least weight of a path, or the least sum of the edge attribute `by`."""
        options = {"through": through, "by": by, "timeout": timeout}
        return self._ask("distance", source, target, **options)

    def hops(
        self,
        source: Selector,
        target: Selector,
        *,
        through: Selector | None = None,
        timeout: Seconds = None,
    ) -> PathResult:
        """The fewest edges on a path."""
        return self._ask("hops", source, target, through=through, timeout=timeout)

    def alltoall(
        self,
        senders: Selector,
        receivers: Selector | None = None,
        *,
        within: Names | None = None,
        through: Selector | None = None,
        routing: Literal["optimal", "ecmp"] | None = None,
        timeout: Seconds = None,
        limit: int | None = None,
    ) -> AllToAllResult:
        """The highest rate at which all senders can send at once, with its bottleneck.

        If it is stopped, the error has the bounds proved so far as `lower` and `upper`.
        """
        ends = [senders] if receivers is None else [senders, receivers]
        options = {"within": within, "through": through, "routing": routing}
        return self._ask("alltoall", *ends, **options, timeout=timeout, limit=limit)

    def allgather(self, members: Selector, *, timeout: Seconds = None) -> AllGatherResult:
        """The highest rate at which each member can receive the data of all the others."""
        return self._ask("allgather", members, timeout=timeout)

    def diameter(
        self,
        members: Selector | None = None,
        *,
        through: Selector | None = None,
        timeout: Seconds = None,
    ) -> DiameterResult:
        """The most hops from one member to another. By default all instances are members."""
        given = [] if members is None else [members]
        return self._ask("diameter", *given, through=through, timeout=timeout)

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
        """The worst value of a query, such as `"hops(a, b)"`, after so many edges or nodes fail."""
        options = {"edges": edges, "nodes": nodes, "among": among}
        return self._ask("worst", query, **options, timeout=timeout, limit=limit)

    def components(self, *, timeout: Seconds = None) -> Result:
        """The number of weakly connected components."""
        return self._ask("components", timeout=timeout)

    def acyclic(self, *, timeout: Seconds = None) -> Result:
        """Whether the expanded graph has no cycle."""
        return self._ask("acyclic", timeout=timeout)

    def template_acyclic(self, *, timeout: Seconds = None) -> Result:
        """Whether no walk in the template leaves a block's own nodes and returns to them."""
        return self._ask("template_acyclic", timeout=timeout)

    def match(
        self, pattern: str, root: Selector | None = None, **options: Unpack[SearchOptions]
    ) -> MatchResult:
        """Whether one of the program's patterns occurs, with its root in `root` if given."""
        return self._ask("match", pattern, root=root, **options)

    def roots(self, pattern: str, **options: Unpack[SearchOptions]) -> SearchResult:
        """The names of the nodes at which one of the program's patterns can be rooted."""
        return self._ask("roots", pattern, **options)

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
        """Whether `count` paths from one instance to another share only their ends."""
        lengths = {"count": count, "length": length, "max_length": max_length}
        return self._ask("paths", source, target, **lengths, free=free, **options)

    def sources(
        self,
        target: Selector,
        count: int = 1,
        length: int | None = None,
        max_length: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> SearchResult:
        """The names of the nodes with an instance that has such paths to the target."""
        lengths = {"count": count, "length": length, "max_length": max_length}
        return self._ask("sources", target, **lengths, **options)

    def reweight(self, *, timeout: Seconds = None) -> TextResult:
        """The paper's edge reweighting, as a program."""
        return self._ask("reweight", timeout=timeout)

    def partial(self, instance: Selector, *, timeout: Seconds = None) -> TextResult:
        """The paper's upwards partial instantiation, as a program."""
        return self._ask("partial", instance, timeout=timeout)

    def merge(self, node: Selector, *, timeout: Seconds = None) -> TextResult:
        """The paper's instance merging, as a program."""
        return self._ask("merge", node, timeout=timeout)

    def induced(self, node: Selector, *, timeout: Seconds = None) -> TextResult:
        """One instance of a node's block with its merged boundary, as a program."""
        return self._ask("induced", node, timeout=timeout)

    def _ask(self, name: str, /, *values: object, **options: Any) -> Any:
        """Write a query out and answer it. An option that is None is left out."""
        timeout, limit = options.pop("timeout", None), options.pop("limit", None)
        known = {argument.name: argument for argument in QUERIES[name].arguments}
        given = list(zip(known.values(), values, strict=False))
        for key, value in options.items():
            if key not in known:
                message = f"`{name}` has no argument `{key}`"
                raise WrongType.of("bad-query", message, hint=did_you_mean(key, known))
            if value is not None:
                given.append((known[key], value))
        template = self._program.model.written
        texts = (arguments.written(template, argument, value) for argument, value in given)
        return self.query(f"{name}({', '.join(texts)})", timeout=timeout, limit=limit)
