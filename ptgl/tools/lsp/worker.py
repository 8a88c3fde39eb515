"""The process that answers a file's queries for the editor, the quickest first.

Nobody knows beforehand which queries are quick. So each gets a short turn, and those that did not
finish get a longer one in the next round. Twenty hard searches before a `size()` then delay it by
twenty short turns. Turns are measured in processor time, so a busy machine changes no outcome.

It reads one JSON object, with the file's `name` and the `texts` of the open files, and prints a
line for each answer and `null` after each round.
"""

from __future__ import annotations

import json
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ptgl.checker.program import Program
from ptgl.diagnostics import Error, Undecided
from ptgl.progress import Monitor
from ptgl.queries.questions import answer
from ptgl.queries.results.requirements import RequirementResult
from ptgl.syntax import ast
from ptgl.tools.editing.imports import Readings

_TURNS = (0.05, 0.2, 1)
"""The seconds that each query gets in each round."""
_TOTAL_SECONDS = 10
"""After this, no query gets a second or third turn."""
_REQUIREMENT_TURN = 10
"""A requirement gets a last, long turn: its failure is an error, where a value is a nicety."""


class Hint(NamedTuple):
    """What the editor shows behind a query or a requirement."""

    number: int
    """The position among the program's queries."""
    text: str
    failure: str | None = None
    """For a requirement that does not hold: why."""


def main() -> None:
    request = json.load(sys.stdin.buffer)
    _, compiled = Readings(request["texts"]).compile(request["name"])
    for found in answers(compiled.program):
        print(json.dumps(found), flush=True)


def answers(program: Program) -> Iterator[Hint | None]:
    """Each hint as it is found, and None at the end of each round."""
    waiting, deadline = dict(enumerate(program.queries)), time.process_time() + _TOTAL_SECONDS
    for seconds in _TURNS:
        for number in list(waiting):
            if seconds == _TURNS[0] or time.process_time() < deadline:
                yield from _turn(program, waiting, number, seconds)
        yield None
    for number, question in list(waiting.items()):
        if isinstance(question, ast.Require):
            yield from _turn(program, waiting, number, _REQUIREMENT_TURN)
            if number in waiting:
                yield Hint(number, "too slow to check here; use `ptgl run`")


def _turn(
    program: Program, waiting: dict[int, ast.Query | ast.Require], number: int, seconds: float
) -> Iterator[Hint]:
    """Try one question. It stays among the waiting only if its time runs out."""
    question, modules = waiting[number], len(sys.modules)
    deadline = time.process_time() + seconds
    try:
        with _monitor(seconds) as monitor:
            result = answer(program, question, monitor)
            value = result.short_value()
    except Error as error:
        if isinstance(error, Undecided) and time.process_time() > deadline:
            # A turn that went into loading a library does not count.
            if len(sys.modules) > modules:
                yield from _turn(program, waiting, number, seconds)
            return
        del waiting[number]
        if isinstance(question, ast.Require):
            yield Hint(number, f"cannot be checked: {error.diagnostics[0].message}")
        return
    del waiting[number]
    if isinstance(result, RequirementResult):
        compared = ", ".join(map(str, result.details()))
        hint = f"= {value}, with {compared}" if compared else f"= {value}"
        yield Hint(number, hint, None if result else result.reason())
    else:
        yield Hint(number, f"= {value}")


@contextmanager
def _monitor(seconds: float) -> Iterator[Monitor]:
    """A monitor that stops the work after some processor time.

    Work that reports no progress is stopped a little later, by a timer's signal.
    """
    deadline = time.process_time() + seconds

    def check(*_: object) -> None:
        if time.process_time() > deadline:
            raise Undecided.of("undecided", "the turn is over")

    has_timer = hasattr(signal, "setitimer")
    if has_timer:
        signal.signal(signal.SIGPROF, check)
        signal.setitimer(signal.ITIMER_PROF, seconds + _TURNS[-1])
    try:
        yield Monitor(listener=check)
    finally:
        if has_timer:
            signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    main()
