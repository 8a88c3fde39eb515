"""Every query as a Python method."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, TypedDict, Unpack, cast, overload

from ptgl.api.compiling import collector_paused
from ptgl.checker.program import Program
from ptgl.exact import from_python, show
from ptgl.model.names import quote, spell, stem
from ptgl.progress import Monitor
from ptgl.queries.binding import answer
from ptgl.queries.evidence import CutResult, FlowResult, PathResult
from ptgl.queries.findings import MatchResult, PathsResult, SearchResult
from ptgl.queries.results import Result, SizeResult, TextResult
from ptgl.syntax.parser import parse_query

if TYPE_CHECKING:
    from ptgl.queries.formula_results import FormulaResult, SizeFormulaResult

Selector = str | int | Iterable["Selector"]
"""A selection as in a query, a node's name as it is, or a list of those."""


Free = str | Iterable[str]
"""The parameters to leave free."""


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

    def query(self, text: str, *, timeout: float | None = None, limit: int | None = None) -> Result:
        """Answer a query as it is written in a file.

        A search raises `Undecided` after `timeout` seconds. `limit` allows a larger pattern.
        """
        with collector_paused():
            return answer(self._program, parse_query(text), Monitor(timeout), limit)

    @overload
    def size(self) -> SizeResult: ...
    @overload
    def size(self, *, free: Free) -> SizeFormulaResult: ...
    def size(self, *, free: Free | None = None) -> Result:
        """The numbers of nodes and edges."""
        return self._ask("size", free=free)

    @overload
    def maxflow(self, source: Selector, sink: Selector) -> FlowResult: ...
    @overload
    def maxflow(self, source: Selector, sink: Selector, *, free: Free) -> FormulaResult: ...
    def maxflow(self, source: Selector, sink: Selector, *, free: Free | None = None) -> Result:
        """The maximum flow, with its bottleneck."""
        return self._ask("maxflow", source, sink, free=free)

    @overload
    def mincut(self) -> CutResult: ...
    @overload
    def mincut(self, *, free: Free) -> FormulaResult: ...
    def mincut(self, *, free: Free | None = None) -> Result:
        """The global minimum cut."""
        return self._ask("mincut", free=free)

    def distance(self, source: Selector, target: Selector) -> PathResult:
        """The least weight of a path."""
        return cast(PathResult, self._ask("distance", source, target))

    def hops(self, source: Selector, target: Selector) -> PathResult:
        """The fewest edges on a path."""
        return cast(PathResult, self._ask("hops", source, target))

    def components(self) -> Result:
        """The number of weakly connected components."""
        return self._ask("components")

    def acyclic(self) -> Result:
        """Whether the expanded graph has no cycle."""
        return self._ask("acyclic")

    def template_acyclic(self) -> Result:
        """Whether no walk in the template leaves a block's own nodes and returns to them."""
        return self._ask("template_acyclic")

    def match(
        self, pattern: str, root: Selector | None = None, **options: Unpack[SearchOptions]
    ) -> MatchResult:
        """Whether one of the program's patterns occurs, with its root in `root` if given."""
        rooted = None if root is None else self._selection(root)
        return cast(MatchResult, self._search("match", [pattern], options, root=rooted))

    def roots(self, pattern: str, **options: Unpack[SearchOptions]) -> SearchResult:
        """The names of the nodes at which one of the program's patterns can be rooted."""
        return cast(SearchResult, self._search("roots", [pattern], options))

    def paths(
        self,
        source: Selector,
        target: Selector,
        count: int = 1,
        length: int | None = None,
        max_length: int | None = None,
        free: Free | None = None,
        **options: Unpack[SearchOptions],
    ) -> PathsResult:
        """Whether `count` paths from one instance to another share only their ends."""
        ends = [self._selection(source), self._selection(target)]
        lengths = {"count": count, "length": length, "max_length": max_length}
        return cast(PathsResult, self._search("paths", ends, options, **lengths, free=free))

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
        return cast(
            SearchResult, self._search("sources", [self._selection(target)], options, **lengths)
        )

    def reweight(self) -> TextResult:
        """The paper's edge reweighting, as a program."""
        return cast(TextResult, self._ask("reweight"))

    def partial(self, instance: Selector) -> TextResult:
        """The paper's upwards partial instantiation, as a program."""
        return cast(TextResult, self._ask("partial", instance))

    def merge(self, node: Selector) -> TextResult:
        """The paper's instance merging, as a program."""
        return cast(TextResult, self._ask("merge", node))

    def induced(self, node: Selector) -> TextResult:
        """One instance of a node's block with its merged boundary, as a program."""
        return cast(TextResult, self._ask("induced", node))

    def _ask(self, name: str, *selections: Selector, **keywords: object) -> Result:
        return self.query(_call(name, map(self._selection, selections), keywords))

    def _search(
        self, name: str, arguments: list[str], options: SearchOptions, **keywords: object
    ) -> Result:
        keywords |= {key: v for key, v in options.items() if key not in ("timeout", "limit")}
        if "method" in options:
            keywords["method"] = quote(options["method"])
        text = _call(name, arguments, keywords)
        return self.query(text, timeout=options.get("timeout"), limit=options.get("limit"))

    def _selection(self, selector: Selector) -> str:
        text = str(selector)
        template = self._program.model.template
        node = template.node_ids.get(text)
        if node is not None and stem(template, node) == text:
            return spell(text)
        if isinstance(selector, Iterable) and not isinstance(selector, str):
            return f"[{', '.join(map(self._selection, selector))}]"
        return text


def _call(name: str, arguments: Iterable[str], keywords: dict[str, object]) -> str:
    given = (f"{key}={_option(value)}" for key, value in keywords.items() if value is not None)
    return f"{name}({', '.join([*arguments, *given])})"


def _option(value: object) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return f"[{', '.join(map(str, value))}]"
    number = from_python(value)
    return str(value) if number is None else show(number)
