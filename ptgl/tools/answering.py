"""Answering queries for a person or a script, one after another."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ptgl.api.compiling import collector_paused
from ptgl.checker.program import Program
from ptgl.diagnostics import Error, Source, Undecided
from ptgl.queries.binding import answer
from ptgl.queries.results import Result
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_queries
from ptgl.syntax.printer import query_text
from ptgl.tools.terminal import report, watching


class Answerer(NamedTuple):
    as_json: bool = False
    full: bool = False
    timeout: float | None = None
    limit: int | None = None

    def result(self, program: Program, query: ast.Query) -> Result:
        with watching(self.timeout) as monitor, collector_paused():
            return answer(program, query, monitor, self.limit)

    def print_all(
        self, program: Program, queries: Sequence[ast.Query | str]
    ) -> list[Result | None]:
        """Print each answer, or why there is none. Ctrl-C leaves the rest unasked."""
        results: list[Result | None] = []
        for query in _parsed(queries):
            results.append(None)
            if query is None:
                continue
            try:
                result = self.result(program, query)
                print(
                    json.dumps(result.to_json()) if self.as_json else result.to_text(self.full),
                    flush=True,
                )
                results[-1] = result
            except KeyboardInterrupt:
                self._undecided(
                    query, Undecided.of("undecided", "undecided: interrupted", query.span)
                )
                break
            except Undecided as error:
                self._undecided(query, error)
            except Error as error:
                report(error.at(query.span).diagnostics)
        return results

    def _undecided(self, query: ast.Query, error: Undecided) -> None:
        text = query_text(query)
        record = {"query": text, "value": "undecided"}
        print(json.dumps(record) if self.as_json else f"{text} = undecided")
        report(error.diagnostics)


def _parsed(queries: Sequence[ast.Query | str]) -> Iterator[ast.Query | None]:
    for query in queries:
        try:
            found = parse_queries(Source("<query>", query)) if isinstance(query, str) else [query]
        except Error as error:
            report(error.diagnostics)
            yield None
        else:
            yield from found
