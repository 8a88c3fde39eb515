"""Looking up the arguments that name what a program declares.

Each function reports its errors to the scope, and then returns None.
"""

from __future__ import annotations

from collections.abc import Callable

from ptgl.checker.program import Program
from ptgl.checker.scope import Scope
from ptgl.checker.selections import Item, select
from ptgl.model.jobs import Job
from ptgl.model.selection import Selection
from ptgl.model.template import Template
from ptgl.syntax import ast

NamedIndices = tuple[tuple[str, int], ...]
"""Each name with its index in the template as written, or -1 if no block repeats it."""


def instances(
    program: Program, scope: Scope, items: list[Item], value: ast.Value, may_be_empty: bool = False
) -> Selection | None:
    """What the removals leave of the selection `value`, in terms of the template as written."""
    boxes = select(program, scope, items)
    if boxes is None:
        return None
    remaining = program.model.remaining(boxes)
    if not remaining and not (items and may_be_empty):
        message = "all of this selection is removed" if items else "no node matches this"
        scope.error("bad-index", message, value.span)
        return None
    return remaining


def pattern(program: Program, scope: Scope, name: ast.Name) -> Template | None:
    patterns = program.model.patterns
    if name.text not in patterns:
        scope.unknown("pattern", name, patterns, f"declare it: `pattern {name.text} < ... >`")
    return patterns.get(name.text)


def parameters(program: Program, scope: Scope, names: list[ast.Name]) -> tuple[str, ...] | None:
    known = scope.parameters
    for name in names:
        found = scope.find(name)
        if found and found.kind == "index":
            hint = "give its count a name with `param`, and leave that free"
            scope.error("bad-index", f"`{name.text}` is an index, not a parameter", name.span, hint)
        elif found and found.kind == "let":
            hint = "declare it with `param`, or leave free the parameters that it is made of"
            scope.error("bad-query", f"`{name.text}` is no parameter", name.span, hint)
        elif name.text not in known:
            scope.unknown("parameter", name, known, None)
    wanted = tuple(dict.fromkeys(name.text for name in names))
    return wanted if all(name in known for name in wanted) else None


def indices(program: Program, scope: Scope, names: list[ast.Name]) -> NamedIndices | None:
    numbers = {}
    for name in names:
        found = scope.find(name)
        if program.text and found and found.kind == "index":
            numbers[name.text] = program.text.nesting.index_ids.get(found, -1)
        elif found:
            hint = f"declare `index i = {name.text}`, and write `repeat i`"
            scope.error("bad-query", f"`{name.text}` is not an index", name.span, hint)
        else:
            _refuse_index(program, scope, name)
    return tuple(numbers.items()) if all(name.text in numbers for name in names) else None


def _refuse_index(program: Program, scope: Scope, name: ast.Name) -> None:
    """The index may be a component's own, which has a name outside only if its `use` says `as`."""
    visible, hint = scope.visible("index"), f"declare it: `index {name.text} = ...`"
    if named := [known for known in visible if known.endswith(f".{name.text}")]:
        visible, hint = [], f"did you mean `{named[0]}`?"
    else:
        for index in program.text.nesting.index_ids if program.text else ():
            if index.name.text == name.text and (use := index.scope.namespace.use):
                visible = []
                hint = (
                    f"it is inside `{use.name.text}`: write `use {use.name.text}(...) as p`, "
                    f"and then `p.{name.text}`, with `p.` before the nodes too"
                )
                break
    scope.unknown("index", name, visible, hint)


def jobs(program: Program, scope: Scope, names: list[ast.Name]) -> tuple[Job, ...] | None:
    """A job that is named twice counts once."""
    known = program.model.jobs
    for name in names:
        if name.text not in known:
            scope.unknown("job", name, known, f"declare it: `job {name.text} on ... < ... >`")
    wanted = dict.fromkeys(name.text for name in names)
    return tuple(known[name] for name in wanted) if wanted.keys() <= known.keys() else None


LISTS: dict[str, Callable[[Program, Scope, list[ast.Name]], object]] = {
    "parameters": parameters,
    "indices": indices,
    "jobs": jobs,
}
"""For each kind of argument that is a name or a list of names, what looks them up."""
