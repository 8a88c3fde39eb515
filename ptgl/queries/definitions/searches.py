"""`match`, `roots`, `paths` and `sources`: the searches for patterns and for disjoint paths."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from ptgl import limits
from ptgl.exact import Rational
from ptgl.model.selection import Selection
from ptgl.model.template import Template
from ptgl.queries.arguments import keyword, positional
from ptgl.queries.base import CheckedQuery, query, with_arguments
from ptgl.queries.results import Result
from ptgl.queries.results.searches import MatchResult, PathsResult, SearchResult

if TYPE_CHECKING:
    from ptgl.algorithms.patterns.colour_coding.problems import ColourMatcher, ColourPathFinder
    from ptgl.algorithms.patterns.paths.request import Demand
    from ptgl.algorithms.patterns.paths.search import PathFinder
    from ptgl.algorithms.patterns.subgraphs.matching import Matcher

_DEFAULT_ERROR = Fraction(1, 10**6)

_Answer = TypeVar("_Answer", bound=Result, covariant=True)


@with_arguments
class _SearchQuery(CheckedQuery[_Answer]):
    """The choice between the exact search and colour coding."""

    method: str = keyword("text", "exact", choices=("exact", "color"))
    seed: int | None = keyword("number")
    error: Rational | None = keyword("number")

    @property
    def error_bound(self) -> Rational | None:
        """The chance of a miss that colour coding may take, or None for the exact search."""
        return (self.error or _DEFAULT_ERROR) if self.method == "color" else None

    @property
    def size_limit(self) -> int:
        return self.context.limit or limits.PATTERN_NODES

    def validate(self) -> None:
        for name, value in (("seed", self.seed), ("error", self.error)):
            if value is not None and not self.error_bound:
                message = f'`{name}` goes with `method="color"`'
                raise self.fault(message, name, "the default is exact")
        if self.error is not None and not 0 < self.error < 1:
            raise self.fault("`error` must be a probability above 0 and below 1", "error")
        self.require_whole("seed", self.seed, 0)

    def validate_graph(self) -> None:
        if self.error_bound:
            from ptgl.algorithms.patterns.colour_coding.problems import require_template_acyclic

            require_template_acyclic(self.template)

    def _names(self, nodes: Iterable[int]) -> SearchResult:
        names = sorted({self.template.nodes[node].name for node in nodes})
        return SearchResult(self.text, names, self.error_bound)


@with_arguments
class _PatternQuery(_SearchQuery[_Answer]):
    pattern: Template = positional("pattern")

    def _matcher(self) -> Matcher | ColourMatcher:
        from ptgl.algorithms.patterns.colour_coding.problems import ColourMatcher
        from ptgl.algorithms.patterns.colour_coding.search import Odds
        from ptgl.algorithms.patterns.subgraphs.matching import Matcher
        from ptgl.algorithms.patterns.subgraphs.pattern import expand_pattern

        pattern = expand_pattern(self.pattern, self.size_limit)
        if self.error_bound:
            return ColourMatcher(self.template, pattern, Odds(self.error_bound, self.seed))
        return Matcher(self.template, pattern)


@with_arguments
class _PathQuery(_SearchQuery[_Answer]):
    relays_anywhere = True

    target: Selection = positional("instance")
    count: int = keyword("number", 1)
    length: int | None = keyword("number")
    max_length: int | None = keyword("number")

    def validate(self) -> None:
        super().validate()
        self.require_whole("count", self.count, 1)
        self.require_whole("length", self.length, 1)
        self.require_whole("max_length", self.max_length, 1)
        if (self.length is None) == (self.max_length is None):
            raise self.fault("give either `length` or `max_length`")

    def _demand(self) -> Demand:
        from ptgl.algorithms.patterns.paths.request import Demand

        length = self.length or self.max_length
        assert length
        return Demand(self.count, length, self.length is not None)

    def _finder(self) -> PathFinder | ColourPathFinder:
        from ptgl.algorithms.patterns.colour_coding.problems import ColourPathFinder
        from ptgl.algorithms.patterns.colour_coding.search import Odds
        from ptgl.algorithms.patterns.paths.search import PathFinder

        if self.error_bound:
            odds = Odds(self.error_bound, self.seed)
            return ColourPathFinder(self.template, self._demand(), odds)
        return PathFinder(self.template, self._demand(), self.size_limit)


@query("match", example="match(star, root=tor)")
class MatchQuery(_PatternQuery[MatchResult]):
    """Whether a pattern occurs as a subgraph, and where.

    Args:
        pattern: The name of one of the program's patterns.
        root: The instances at which the pattern's first node may lie; by default any.
        method: "exact", the default, or "color" for colour coding.
        seed: With colour coding, the seed of its random choices.
        error: With colour coding, the chance of a miss that is allowed; by default 1/10^6.

    Returns:
        A `MatchResult`, whose `witness` maps the pattern's instances to the graph's.

    Raises:
        Error: There is no such pattern, or it is too large.

    Example:
        >>> graph = ptgl.loads("node a, b; a -> b; pattern arc < node x, y; x -> y >")
        >>> graph.match("arc").witness
        {'x': 'a', 'y': 'b'}
    """

    root: Selection | None = keyword("selection")

    def solve(self) -> MatchResult:
        matcher = self._matcher()
        images = matcher.find(self.root)
        return MatchResult(self.text, self.template, matcher.pattern, images, self.error_bound)


@query("roots", example="roots(star)")
class RootsQuery(_PatternQuery[SearchResult]):
    """The nodes with an instance at which a pattern can be rooted.

    Args:
        pattern: The name of one of the program's patterns.
        method: "exact", the default, or "color" for colour coding.
        seed: With colour coding, the seed of its random choices.
        error: With colour coding, the chance of a miss that is allowed; by default 1/10^6.

    Returns:
        A `SearchResult`, whose value is a list of names.

    Raises:
        Error: There is no such pattern, or it is too large.

    Example:
        >>> graph = ptgl.loads("node a, b, c; a -> b -> c; pattern arc < node x, y; x -> y >")
        >>> graph.roots("arc").value
        ['a', 'b']
    """

    def solve(self) -> SearchResult:
        return self._names(self._matcher().roots())


@query("paths", example="paths(tor[0], tor[1], count=2, max_length=4)")
class PathsQuery(_PathQuery[PathsResult]):
    """Whether so many paths of a given length share only their two ends.

    Args:
        source: The one instance at which the paths start.
        target: The one instance at which they end.
        free: Counts to leave open. The answer then says whether any setting has such paths.
        count: How many paths there must be; by default 1.
        length: The number of edges on each.
        max_length: Or else the most edges on each.
        method: "exact", the default, or "color" for colour coding.
        seed: With colour coding, the seed of its random choices.
        error: With colour coding, the chance of a miss that is allowed; by default 1/10^6.

    Returns:
        A `PathsResult`, whose `witness` lists the paths. With `free` it has their `setting`.

    Raises:
        Error: An end is not one instance, the ends are the same, or not just one length is given.

    Example:
        >>> graph = ptgl.loads("node s, t; repeat 10^9 < node w; s -> w -> t >")
        >>> graph.paths("s", "t", count=2, length=2).witness
        [['s', 'w[0]', 't'], ['s', 'w[1]', 't']]
    """

    source: Selection = positional("instance")
    free: tuple[str, ...] = keyword("parameters", ())

    def validate(self) -> None:
        super().validate()
        if self.source and self.source == self.target:
            raise self.fault("the paths need two different ends", "target")

    def solve(self) -> PathsResult:
        found = self._finder().find(self.source[0].first, self.target[0].first)
        return PathsResult(self.text, self.template, found, self.error_bound)

    def formula(self) -> Result:
        from ptgl.queries.definitions.free_paths import ColourCoding, paths_at_any_setting

        coding = None
        if self.error_bound:
            coding = ColourCoding(self.on_split()._finder().find, self.error_bound)
        return paths_at_any_setting(self.context, self._demand(), self.size_limit, coding)


@query("sources", example="sources(storage, count=1, length=2)")
class SourcesQuery(_PathQuery[SearchResult]):
    """The nodes with an instance that has such paths to a target.

    Args:
        target: The one instance at which the paths end.
        count: How many paths there must be, sharing only their ends; by default 1.
        length: The number of edges on each.
        max_length: Or else the most edges on each.
        method: "exact", the default, or "color" for colour coding.
        seed: With colour coding, the seed of its random choices.
        error: With colour coding, the chance of a miss that is allowed; by default 1/10^6.

    Returns:
        A `SearchResult`, whose value is a list of names.

    Raises:
        Error: The target is not one instance, or not just one length is given.

    Example:
        >>> graph = ptgl.loads("node s, t; repeat 10^9 < node w; s -> w -> t >")
        >>> graph.sources("t", count=2, max_length=2).value
        ['s']
    """

    def solve(self) -> SearchResult:
        return self._names(self._finder().sources(self.target[0].first))
