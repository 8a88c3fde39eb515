"""Python values as the arguments of a query.

Each function checks the type of one value and returns its text in the language. A string is parsed
as one value or spelt as one name first, so it cannot close the query or add an argument to it.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from numbers import Integral

from ptgl.diagnostics import Source, WrongType
from ptgl.exact import from_python, show
from ptgl.model.names import quote, spell, stem
from ptgl.model.template import Template
from ptgl.queries.spec import Argument
from ptgl.syntax.parser import parse_value
from ptgl.syntax.printer import value_text

Selector = str | int | Iterable["Selector"]
"""A selection as in a query, a node's name as it is, or a list of those."""

Names = str | Iterable[str]
"""One name, or several."""


def written(template: Template, argument: Argument, value: object) -> str:
    """A value as it stands in a query: after its keyword, unless the argument is positional."""
    if argument.kind in ("selection", "instance", "node"):
        text = selection(template, argument.name, value)
    else:
        text = _WRITERS[argument.kind](argument.name, value)
    return text if argument.positional else f"{argument.name}={text}"


def selection(template: Template, argument: str, value: object) -> str:
    """The template is the one as written, in which a name stands for one node."""
    text = str(value)
    node = template.node_ids.get(text)
    if node is not None and stem(template, node) == text:
        return spell(text)  # Any object can be a node of NetworkX, and its `str` is its name here.
    if isinstance(value, str):
        return _one_value(argument, value, "one selection")
    if isinstance(value, Integral) and not isinstance(value, bool):
        return text
    if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
        return f"[{', '.join(selection(template, argument, item) for item in value)}]"
    raise WrongType.given(argument, "a selection such as 'host[0]', or a list of them", value)


def name(argument: str, value: object) -> str:
    if not isinstance(value, str):
        raise WrongType.given(argument, "a name in a string", value)
    return _one_value(argument, value, "one name")


def names(argument: str, value: object) -> str:
    if isinstance(value, str):
        return name(argument, value)
    if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
        return f"[{', '.join(name(argument, item) for item in value)}]"
    raise WrongType.given(argument, "a name or a list of names", value)


def number(argument: str, value: object) -> str:
    """A string is an expression, which may use the program's parameters."""
    if isinstance(value, str):
        return _one_value(argument, value, "one number")
    exact = from_python(value)
    if exact is None:
        raise WrongType.given(argument, "a number", value)
    return show(exact)


def string(argument: str, value: object) -> str:
    if not isinstance(value, str):
        raise WrongType.given(argument, "a string", value)
    return quote(value)


def query(argument: str, value: object) -> str:
    if not isinstance(value, str):
        raise WrongType.given(argument, "a query in a string", value)
    return _one_value(argument, value, "one query")


_WRITERS = {
    "pattern": name,
    "parameters": names,
    "indices": names,
    "number": number,
    "text": string,
    "query": query,
}


def seconds(value: object) -> float | None:
    """A `timeout`."""
    if value is None:
        return None
    exact = from_python(value)
    if exact is None:
        raise WrongType.given("timeout", "a number of seconds", value)
    return float(min(exact, sys.float_info.max))


def size_limit(value: object) -> int | None:
    """A `limit`."""
    if value is None:
        return None
    exact = from_python(value)
    if not isinstance(exact, int):
        raise WrongType.given("limit", "a whole number", value)
    return exact


def _one_value(argument: str, text: str, wanted: str) -> str:
    return value_text(parse_value(Source(f"<{argument}>", text), wanted))
