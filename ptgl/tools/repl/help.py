"""What `:help` says."""

from __future__ import annotations

from ptgl.diagnostics import Error, did_you_mean, printable
from ptgl.queries.table import QUERIES
from ptgl.tools.editing.signatures import (
    FUNCTIONS_AND_READ,
    KEYWORDS,
    TRAFFIC,
    documentation,
    query_lines,
)
from ptgl.tools.repl.workspace import Workspace

COMMANDS = {
    "help": ("[NAME]", "list all this, or explain a statement, query, function or component"),
    "load": ("FILE", "start from a .ptg, model or flat graph file"),
    "reload": ("", "read that file again"),
    "save": ("[FILE]", "write the program"),
    "show": ("", "print the program"),
    "check": ("", "answer the program's own queries and requirements"),
    "undo": ("", "take back the last change, also a :load"),
    "draw": ("[OUT] [QUERY]", "write a picture, with a query's cut or witness marked"),
    "quit": ("", "leave; so does Ctrl-D"),
}
"""What each command takes, and what it does. `Session` has a method for each, such as `_load`."""


def overview() -> str:
    commands = (f"  :{f'{name} {takes}':<20}{does}" for name, (takes, does) in COMMANDS.items())
    queries = (f"  {query.name:<21}{query.summary}" for query in QUERIES.values())
    opening = "Statements add to the program, `param N = 5` sets a value, and queries answer."
    statements = [f"Statements: {', '.join(KEYWORDS)}", f"In a job: {', '.join(TRAFFIC)}"]
    return "\n".join([opening, *commands, "Queries:", *queries, *statements])


def topics(workspace: Workspace) -> dict[str, list[str]]:
    """The lines that explain each name. `alltoall` is both a query and a statement of jobs."""
    found = {name: builtin.lines for name, builtin in (KEYWORDS | FUNCTIONS_AND_READ).items()}
    for name, query in QUERIES.items():
        found[name] = [*query_lines(name), f"For example: {query.example}"]
    for name, statement in TRAFFIC.items():
        in_job = [f"In a job: {statement.signature}", statement.summary]
        found[name] = [*found.get(name, ()), *in_job]
    return found | {name: documentation(part) for name, part in workspace.components().items()}


def explanation(workspace: Workspace, name: str) -> str:
    known = topics(workspace)
    if name not in known:
        message = f"there is no statement, query, function or component `{name}`"
        raise Error.of("unknown-name", message, hint=did_you_mean(name, known))
    first, *rest = map(printable, known[name])
    return "\n".join([first, *(f"  {line}".rstrip() for line in rest)])
