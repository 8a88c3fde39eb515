"""How the editors and the REPL present a statement, a query, a function or a component."""

from __future__ import annotations

from itertools import takewhile
from typing import NamedTuple

from ptgl.api.loading.parts import READ_ARGUMENTS
from ptgl.checker.jobs.statements import STATEMENTS
from ptgl.checker.uses import signature
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast


class Builtin(NamedTuple):
    """The help for a part of the language that is no query. `keywords` name its arguments."""

    signature: str
    summary: str
    keywords: tuple[str, ...] = ()

    @property
    def lines(self) -> list[str]:
        return [self.signature, self.summary]


KEYWORDS = {
    "node": Builtin('node a, b [kind="host"]', "Declares nodes in this block."),
    "repeat": Builtin("repeat COUNT < ... >", "Makes copies of a block, at no cost for any count."),
    "link": Builtin(
        "link a -- b [with other i | with next i [cyclic]] : WEIGHT",
        "Joins the instances of two nodes that agree on the indices that they share.",
    ),
    "param": Builtin("param NAME = VALUE", "Names a value that -D or a sweep can set."),
    "index": Builtin("index i = COUNT", "Names an index that several blocks can share."),
    "pattern": Builtin("pattern NAME < ... >", "Declares a small graph for `match` to look for."),
    "let": Builtin("let NAME = VALUE", "Names a value for the rest of its block."),
    "for": Builtin("for i in START:STOP < ... >", "Writes its body out once for each value."),
    "if": Builtin("if (CONDITION) < ... > else < ... >", "Writes one of its branches in place."),
    "require": Builtin(
        'require (CONDITION) "MESSAGE"', "Is an error unless the condition holds, on answers too."
    ),
    "remove": Builtin(
        "remove a[0] | remove a[0] -- b | remove 3 of a -- b [seed=7]",
        "Takes instances or edges out of the finished graph: all of them, or some drawn at random.",
    ),
    "set": Builtin(
        "set a [price=4] | set a -- b : WEIGHT [price=1]",
        "Changes the attributes of instances, or the weights and attributes of edges.",
    ),
    "component": Builtin("component NAME(a, b = DEFAULT) < ... >", "Declares a part for `use`."),
    "use": Builtin("use NAME(ARGUMENTS) as PREFIX", "Writes a component's statements out here."),
    "import": Builtin(
        'import networks | import "FILE.ptg"', "Brings in the components of the library or a file."
    ),
    "job": Builtin(
        "job NAME on SELECTION as dp = 4, tp = 8 < allreduce(1 GB, over=tp) >",
        "Declares traffic on the graph. `time(NAME)` asks how long it takes.",
    ),
}
"""The statements that start with a keyword."""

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
