"""What could be typed next, for the REPL and the language server."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from ptgl.diagnostics import Source
from ptgl.model.names import spell
from ptgl.queries.table import QUERIES
from ptgl.syntax.clauses import read_clause
from ptgl.syntax.grammar import Token
from ptgl.tools.symbols import Symbol

_STATEMENTS = ("node", "repeat", "link", "param", "index", "pattern")
_PARTIAL_WORD = re.compile(r'(?:\w*|"[^"\s,]*)\Z')


class Suggestion(NamedTuple):
    text: str
    kind: str
    detail: str = ""


def complete(before: str, known: Iterable[Symbol]) -> tuple[str, list[Suggestion]]:
    """The word that is being typed at the end of a text, and all that could stand in its place."""
    start = before.rfind("\n", 0, max(before.rfind("\n"), 0)) + 1  # A statement may go on a line.
    partial = _PARTIAL_WORD.search(before, max(start, len(before) - 200))
    word = partial[0] if partial else ""
    if word[:1] == '"' and before[start:].count('"') % 2 == 0:
        return "", []
    source = Source("", before[start : len(before) - len(word)])
    clause = read_clause(source, 0)
    while clause.end.kind != "EOF":
        clause = read_clause(source, clause.end.span.end)
    if clause.comments and clause.comments[-1].span.end == len(source.text):
        return word, []
    kinds, words = _expected(clause.tokens)
    symbols = (Suggestion(spell(s.name), s.kind) for s in dict.fromkeys(known) if s.kind in kinds)
    return word, [*words, *symbols]


def _expected(tokens: list[Token]) -> tuple[tuple[str, ...], list[Suggestion]]:
    """The kinds of declared names that fit after some tokens, and the other words that do."""
    texts, kinds = [token.text for token in tokens], [token.kind for token in tokens]
    if not tokens:
        queries = [Suggestion(name, "query", query.summary) for name, query in QUERIES.items()]
        return ("node",), [*_keywords(*_STATEMENTS), *queries]
    if texts[1:2] == ["("] and texts[0] in QUERIES:
        return _in_query(texts)
    if texts[0] == "link" and texts[-1] == "with":
        return (), _keywords("other", "next")
    if texts[0] == "link" and "with" in texts[-3:-1] and texts[-1] != ":":
        return (("index",), []) if texts[-2] == "with" else ((), _keywords("cyclic"))
    if texts[0] == "repeat" and not {"ARROW", "DASHES", "COMMA"} & set(kinds):
        return ("parameter", "index"), []
    if {"COLON", "EQUAL"} & set(kinds):
        return ("parameter",), []
    if kinds[-1] in ("ARROW", "DASHES", "LINK") or (
        kinds[-1] == "COMMA" and texts[0] not in ("node", "index")
    ):
        return ("node",), []
    return (), _keywords("with") if texts[0] == "link" else []


def _in_query(texts: list[str]) -> tuple[tuple[str, ...], list[Suggestion]]:
    arguments = {argument.name: argument for argument in QUERIES[texts[0]].arguments}
    position, depth, current = 0, 0, list[str]()
    for text in texts[2:]:
        depth += (text in ("[", "(")) - (text in ("]", ")"))
        position, current = (
            (position + 1, []) if text == "," and not depth else (position, [*current, text])
        )
    positional = [argument for argument in arguments.values() if argument.positional]
    argument = arguments.get(current[0]) if current[1:2] == ["="] else None
    argument = argument or next(iter(positional[position:]), None)
    if argument is None:
        return (), [Suggestion(f"{a.name}=", "key") for a in arguments.values() if not a.positional]
    if argument.kind == "text":
        return (), _keywords('"color"', '"exact"')
    opens_list = current[:1] == ["["] or current[1:3] == ["=", "["]
    if argument.kind in ("number", "parameters") or depth > opens_list:
        return ("parameter",), []
    return ("pattern" if argument.kind == "pattern" else "node",), []


def _keywords(*words: str) -> list[Suggestion]:
    return [Suggestion(word, "keyword") for word in words]
