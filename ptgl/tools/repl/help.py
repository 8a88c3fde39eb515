"""What `:help` says."""

from __future__ import annotations

from ptgl.diagnostics import Error, did_you_mean, printable
from ptgl.queries.table import QUERIES
from ptgl.tools.editing.signatures import FUNCTIONS, documentation
from ptgl.tools.repl.workspace import Workspace

COMMANDS = {
    "help": ("[NAME]", "list the commands and queries, or explain a query or a component"),
    "load": ("FILE", "start from a .ptg, model or flat graph file"),
    "reload": ("", "read that file again"),
    "save": ("[FILE]", "write the program"),
    "show": ("", "print the program"),
    "check": ("", "answer the program's own queries and requirements"),
    "undo": ("", "take back the last change, also a :load"),
    "draw": ("[OUT] [QUERY]", "write a picture, with a query's cut or witness marked"),
    "quit": ("", "leave; so does Ctrl-D"),
}


def overview() -> str:
    commands = (f"  :{f'{name} {takes}':<20}{does}" for name, (takes, does) in COMMANDS.items())
    queries = (f"  {query.name:<21}{query.summary}" for query in QUERIES.values())
    opening = "Statements add to the program, `param N = 5` sets a value, and queries answer."
    return "\n".join([opening, *commands, "Queries:", *queries])


def explanation(workspace: Workspace, name: str) -> str:
    """Of a query, a function, or a component that the program can use."""
    components = workspace.components()
    if name in components:
        lines = documentation(components[name])
    elif name in QUERIES:
        query = QUERIES[name]
        lines = [query.signature, query.summary, f"For example: {query.example}"]
    elif name in FUNCTIONS:
        lines = list(FUNCTIONS[name])
    else:
        hint = did_you_mean(name, [*QUERIES, *FUNCTIONS, *components])
        raise Error.of("unknown-name", f"there is no query or component `{name}`", hint=hint)
    return "\n  ".join(map(printable, lines))
