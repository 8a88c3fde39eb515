"""The functions behind `match`, `roots`, `paths` and `sources`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ptgl import limits
from ptgl.checker.dependence import first_mention
from ptgl.checker.selections import select
from ptgl.diagnostics import Error
from ptgl.exact import Rational
from ptgl.model.selection import Instance
from ptgl.model.template import Template
from ptgl.queries.findings import MatchResult, PathsResult, SearchResult
from ptgl.queries.results import Result
from ptgl.queries.spec import Call
from ptgl.syntax import ast

if TYPE_CHECKING:
    from ptgl.algorithms.colour.problems import ColourMatcher, ColourPathFinder
    from ptgl.algorithms.patterns.matching import Matcher
    from ptgl.algorithms.patterns.paths import PathFinder
    from ptgl.algorithms.patterns.request import Demand

_DEFAULT_ERROR = Fraction(1, 10**6)


def validate(call: Call) -> None:
    values = call.values
    if values.get("method", "exact") not in ("exact", "color"):
        raise call.fault('`method` must be "exact" or "color"', "method")
    for name in ("seed", "error"):
        if name in values and _error_bound(call) is None:
            raise call.fault(f'`{name}` goes with `method="color"`', name, "the default is exact")
    if not 0 < values.get("error", _DEFAULT_ERROR) < 1:
        raise call.fault("`error` must be a probability above 0 and below 1", "error")
    for name, least in (("seed", 0), ("count", 1), ("length", 1), ("max_length", 1)):
        if not isinstance(values.get(name, least), int) or values.get(name, least) < least:
            raise call.fault(f"`{name}` must be a whole number from {least}", name)
    if "target" in values and ("length" in values) == ("max_length" in values):
        raise call.fault("give either `length` or `max_length`")
    if values.get("source") and values["source"] == values["target"]:
        raise _same_ends(call)
    if _error_bound(call):
        from ptgl.algorithms.colour.problems import require_template_acyclic

        require_template_acyclic(call.template)


def match(call: Call) -> Result:
    matcher = _matcher(call)
    embedding = matcher.find(call.values.get("root"))
    return MatchResult(call.text, call.template, matcher.pattern, embedding, _error_bound(call))


def roots(call: Call) -> Result:
    return _names(call, _matcher(call).roots())


def paths(call: Call) -> Result:
    if call.values.get("free"):
        return _paths_at_any_setting(call)
    found = _path_finder(call).find(call.values["source"], call.values["target"])
    return PathsResult(call.text, call.template, found, _error_bound(call))


def sources(call: Call) -> Result:
    return _names(call, _path_finder(call).sources(call.values["target"]))


def _names(call: Call, nodes: Iterable[int]) -> Result:
    names = sorted({call.template.nodes[node].name for node in nodes})
    return SearchResult(call.text, names, _error_bound(call))


def _error_bound(call: Call) -> Rational | None:
    is_colour = call.values.get("method") == "color"
    return call.values.get("error", _DEFAULT_ERROR) if is_colour else None


def _limit(call: Call) -> int:
    return call.limit or limits.PATTERN_NODES


def _matcher(call: Call) -> Matcher | ColourMatcher:
    from ptgl.algorithms.colour.problems import ColourMatcher
    from ptgl.algorithms.colour.search import Odds
    from ptgl.algorithms.patterns.matching import Matcher
    from ptgl.algorithms.patterns.pattern import expand_pattern

    pattern = expand_pattern(call.values["pattern"], _limit(call))
    if error := _error_bound(call):
        odds = Odds(error, call.values.get("seed"))
        return ColourMatcher(call.template, pattern, odds, call.monitor)
    return Matcher(call.template, pattern)


def _demand(call: Call) -> Demand:
    from ptgl.algorithms.patterns.request import Demand

    length = call.values.get("length") or call.values["max_length"]
    return Demand(call.values.get("count", 1), length, "length" in call.values)


def _path_finder(call: Call) -> PathFinder | ColourPathFinder:
    from ptgl.algorithms.colour.problems import ColourPathFinder
    from ptgl.algorithms.colour.search import Odds
    from ptgl.algorithms.patterns.paths import PathFinder

    if error := _error_bound(call):
        odds = Odds(error, call.values.get("seed"))
        return ColourPathFinder(call.template, _demand(call), odds, call.monitor)
    return PathFinder(call.template, _demand(call), _limit(call))


def _paths_at_any_setting(call: Call) -> Result:
    from ptgl.algorithms.patterns import settings

    free = _bare_counts(call)
    ample = settings.with_counts(call.template, free, dict.fromkeys(free, 10**limits.DIGITS))
    ends = _instance(call, ample, "source"), _instance(call, ample, "target")
    if ends[0] == ends[1]:
        raise _same_ends(call)
    if _error_bound(call):  # Where colour coding applies, the paths use no copy of anything.
        found = _path_finder(call).find(*ends)
        outcome = (settings.least_counts(ample, free, found), found) if found else None
    else:
        outcome = settings.find_setting(ample, free, ends, _demand(call), _limit(call))
    setting, found = outcome or ({}, None)
    return PathsResult(call.text, ample, found, _error_bound(call), setting)


def _instance(call: Call, template: Template, argument: str) -> Instance:
    program = replace(call.program, model=replace(call.program.model, written=template))
    scope = replace(program.scope, errors=[])
    selection = select(program, scope, call.items[argument])
    if selection is None:
        raise Error(*scope.errors)
    if [box.size for box in selection] != [1]:
        raise call.fault(f"`{argument}` must be one instance", argument, "give every index")
    return selection[0].first


def _bare_counts(call: Call) -> dict[str, list[int]]:
    """The indices that each free parameter counts. A use that could go wrong is refused."""
    free: dict[str, list[int]] = {name: [] for name in call.values["free"]}
    others = list(_numbers_in(call))
    others += filter(None, call.program.weights)
    others += (value for name, value in call.program.definitions.items() if name not in free)
    for index, count in enumerate(call.program.counts):
        if isinstance(count, ast.Name) and count.text in free:
            free[count.text].append(index)
        elif count:
            others.append(count)
    if mention := first_mention(call.program, others, set(free)):
        name, span = mention
        message = (
            f"`paths` can leave `{name}` free only where it is a whole count, as in `repeat {name}`"
        )
        raise Error.of("bad-query", message, span, f"take `{name}` out of `free`")
    return free


def _numbers_in(call: Call) -> Iterator[ast.Value]:
    """The expressions in a query: its ends' subscripts, and its other arguments but `free`."""
    for item in (*call.items["source"], *call.items["target"]):
        for part in item.subscripts:
            yield from filter(
                None, (part.start, part.stop) if isinstance(part, ast.Slice) else [part]
            )
    for keyword, value, _ in call.query.arguments:
        if keyword and keyword.text not in ("source", "target", "free"):
            yield value


def _same_ends(call: Call) -> Error:
    return call.fault("the paths need two different ends", "target")
