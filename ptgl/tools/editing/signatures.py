"""How the editors and the REPL present a query, a function, a job's statement or a component."""

from __future__ import annotations

from itertools import takewhile
from typing import NamedTuple

from ptgl.api.loading.parts import READ_ARGUMENTS
from ptgl.checker.jobs.statements import STATEMENTS
from ptgl.checker.uses import signature
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast


class Builtin(NamedTuple):
    """Something that is called and is no query."""

    signature: str
    summary: str
    keywords: tuple[str, ...] = ()

    @property
    def lines(self) -> list[str]:
        return [self.signature, self.summary]


FUNCTIONS = {
    "floor": Builtin("floor(x)", "The greatest whole number that is not above x."),
    "ceil": Builtin("ceil(x)", "The least whole number that is not below x."),
    "abs": Builtin("abs(x)", "x without its sign."),
    "min": Builtin("min(x, y, ...)", "The least of the numbers."),
    "max": Builtin("max(x, y, ...)", "The greatest of the numbers."),
    "xor": Builtin("xor(x, y)", "The exclusive or of the bits of whole numbers."),
    "len": Builtin("len(index)", "The count of a named index."),
    "shuffle": Builtin(
        "shuffle(i, n, seed)", "The value at place i of a pseudo-random permutation of 0 to n - 1."
    ),
    "nodes": Builtin(
        'nodes("host*", kind="gpu")', "The instances whose name and attributes match."
    ),
}

READ = Builtin(
    'use read("FILE", names=, weight=, ...)',
    "Writes out the nodes and edges of a flat graph file here.",
    READ_ARGUMENTS,
)

FUNCTIONS_AND_READ = FUNCTIONS | {"read": READ}

TRAFFIC = {
    name: Builtin(s.signature, s.summary, READ.keywords if name == "demands" else s.keywords)
    for name, s in STATEMENTS.items()
}
"""The statements of a job."""


def query_lines(name: str) -> list[str]:
    """A query's signature, and what its docstring says of it and of its arguments."""
    return [QUERIES[name].signature, *QUERIES[name].description.splitlines()]


def documentation(component: ast.Component) -> list[str]:
    """Its heading, and the comment lines right above it."""
    source, start, _ = component.span
    *above, _ = map(str.strip, source.text[:start].split("\n"))
    comment = list(takewhile(lambda line: line.startswith("#"), reversed(above)))
    heading = f"component {signature(component)}"
    return [heading, *(line.removeprefix("#").removeprefix(" ") for line in reversed(comment))]
