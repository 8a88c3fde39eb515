"""What could be typed next, for the REPL and the language server.

`expectations.py` says which kinds of names fit in a place. This finds the place, and the names.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ptgl.api.loading.imports import library_names
from ptgl.checker.uses import signature
from ptgl.diagnostics import Source
from ptgl.model.names import DottedName, spell
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast
from ptgl.syntax.clauses import read_clauses
from ptgl.tools.editing.expectations import Suggestion, expected
from ptgl.tools.editing.members import Members
from ptgl.tools.editing.scopes import LexicalScope, Scopes, Symbol
from ptgl.tools.editing.signatures import FUNCTIONS

_PARTIAL_WORD = re.compile(r"(?:[^\W\d]\w*\.)*\w*\Z")
_STRINGS = re.compile(r'"(?>[^"\\]|\\.)*+"')
_LONGEST_WORD = 200
_LINES_READ = 8
"""How far back the start of the statement is looked for."""
_GOES_ON = re.compile(r"^([^#\n]*(?:[,(\[]|\band|\bor))[^\S\n]*(?:#.*)?\n", re.MULTILINE)
"""A line that the next one continues. The parser would cut it off, as its bracket never closes."""


def complete_at(
    tree: ast.File,
    offset: int,
    scopes: Scopes,
    more: Iterable[Symbol] = (),
    *,
    at_prompt: bool = False,
) -> tuple[str, list[Suggestion]]:
    """`complete` at a place in a file, with the names that are visible there and some `more`."""
    scope, before = scopes.at(tree, offset), tree.span.source.text[:offset]
    known = [*_visible(scopes, scope, typed=_partial_word(before).lstrip('"')), *more]
    word, found = complete(before, known, scopes, at_prompt=at_prompt, in_job=bool(scope.job))
    return word, list(dict.fromkeys(found))


def complete(
    before: str,
    known: Iterable[Symbol],
    scopes: Scopes | None = None,
    *,
    at_prompt: bool = False,
    in_job: bool = False,
) -> tuple[str, list[Suggestion]]:
    """The word that is being typed at the end of a text, and all that could stand in its place.

    `scopes` knows the components' parameters. `at_prompt` says that arithmetic may stand alone, as
    in the REPL, and `in_job` that the text ends in a job's body.
    """
    word = _partial_word(before)
    if word[:1].isdigit() and (unit := word.lstrip("0123456789_")):  # As in `17G`.
        word = unit
    lines = before.removesuffix(word).rsplit("\n", _LINES_READ)[-_LINES_READ:]
    source = Source("", _GOES_ON.sub(r"\1 ", "\n".join(lines)))
    *earlier, clause = read_clauses(source)
    if clause.comments and clause.comments[-1].span.end == len(source.text):
        return word, []
    if earlier and earlier[-1].end.kind == "MORE" and not clause.tokens:
        return word, [Suggestion("else", "keyword")]
    symbols = list(dict.fromkeys(known))
    components = {s.name: c for s in symbols if scopes and (c := scopes.component(s))}
    fit = expected(clause.tokens, components, at_prompt, in_job)
    found = [*fit.words, *(_named(s, components) for s in symbols if s.kind in fit.kinds)]
    if "function" in fit.kinds:
        of_numbers = (name for name in FUNCTIONS if name != "nodes")
        found += (Suggestion(name, "function", FUNCTIONS[name].summary) for name in of_numbers)
    if "query" in fit.kinds:
        found += (Suggestion(name, "query", query.summary) for name, query in QUERIES.items())
    return word, found


def _visible(scopes: Scopes, scope: LexicalScope, typed: str) -> Iterator[Symbol]:
    """The names of all kinds that a scope can use. Dotted ones must go with what is `typed`."""
    for values in scopes.values(scope):
        for symbol in values.values():
            is_private = symbol.name.startswith("_") and symbol.home.path != scope.path
            if not is_private:
                yield symbol
    yield from Members(scopes).visible(scope, typed)
    for symbol in scopes.declarations:
        if symbol.kind in ("pattern", "job") and symbol.home == scope.home:
            yield symbol
    if scope.job:
        yield from scope.job.axes.values()
    yield from (Symbol("import", name) for name in library_names())


def _partial_word(before: str) -> str:
    """A name that may be dotted, or a string that is not closed yet."""
    line = before[before.rfind("\n") + 1 :]
    if (quote := _STRINGS.sub(lambda whole: " " * len(whole[0]), line).find('"')) >= 0:
        return line[quote:]
    partial = _PARTIAL_WORD.search(line[-_LONGEST_WORD:])
    return partial[0] if partial else ""


def _named(symbol: Symbol, components: dict[str, ast.Component]) -> Suggestion:
    is_known = symbol.kind == "component" and symbol.name in components
    detail = signature(components[symbol.name]) if is_known else ""
    return Suggestion(spell(DottedName(symbol.name)), symbol.kind, detail)
