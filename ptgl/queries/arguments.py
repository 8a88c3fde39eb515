"""How a query's class declares its arguments.

Each is a dataclass field, which `positional` or `keyword` marks with an `ArgumentSpec`:

    source: Selection = positional("selection")
    routing: str = keyword("text", "optimal", choices=("optimal", "ecmp"))

The binder, the Python methods and the editors all read those specs.
"""

from __future__ import annotations

import inspect
from dataclasses import field, fields
from typing import Any, Literal, NamedTuple

ArgumentKind = Literal[
    "selection",
    "instance",
    "node",
    "pattern",
    "jobs",
    "parameters",
    "indices",
    "number",
    "text",
    "query",
]
SELECTION_KINDS: tuple[ArgumentKind, ...] = ("selection", "instance", "node")
"""The kinds whose value is a `Selection`. The last two must be one instance, and one node."""


class ArgumentSpec(NamedTuple):
    name: str
    """That of the field. It is empty until `declared_arguments` has filled it in."""
    kind: ArgumentKind
    positional: bool = False
    """A positional argument must be given unless it is `optional`; the others go by keyword."""
    optional: bool = False
    may_be_empty: bool = False
    """Whether it may be a selection of which `remove` has left nothing."""
    choices: tuple[str, ...] = ()
    """For a text: the only ones that it may be."""


def positional(kind: ArgumentKind, *, optional: bool = False) -> Any:
    """Declare an argument that may go without its name. An optional one is None by default."""
    spec = ArgumentSpec("", kind, positional=True, optional=optional)
    return field(default=None, metadata={"spec": spec})


def keyword(
    kind: ArgumentKind,
    default: object = None,
    *,
    may_be_empty: bool = False,
    choices: tuple[str, ...] = (),
) -> Any:
    """Declare an argument that is given by name, or left out."""
    spec = ArgumentSpec("", kind, may_be_empty=may_be_empty, choices=choices)
    return field(default=default, metadata={"spec": spec})


def relays() -> Any:
    """Declare `through`. If it is left out, it is the model's forwarders, or None for all nodes."""
    return keyword("selection", may_be_empty=True)


def declared_arguments(kind: type[Any]) -> tuple[ArgumentSpec, ...]:
    """The positional arguments first, and a class's own before those that it inherits."""
    specs = {each.name: each.metadata["spec"] for each in fields(kind) if "spec" in each.metadata}
    names = dict.fromkeys(name for owner in kind.__mro__ for name in inspect.get_annotations(owner))
    found = [specs[name]._replace(name=name) for name in names if name in specs]
    return tuple(sorted(found, key=lambda argument: not argument.positional))
