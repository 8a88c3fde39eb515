"""`use read("fabric.out", names="description")`: a flat file as a part of a program.

The checker knows no file format. The files' contents and the function that reads them come with the
module, as its imports do. A job's `demands("FILE", ...)` gets its graph in the same way.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

from ptgl.checker.evaluation import plain_number
from ptgl.checker.imports import DataFile, Module
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Diagnostic, Error, Span, Undecided
from ptgl.model.model import Model
from ptgl.syntax import ast

_TRUTHS = {"true": 1, "false": 0, "True": 1, "False": 0}


class FlatPart(NamedTuple):
    """A flat graph, the name of its file, and the statement that reads it."""

    model: Model
    file: str
    span: Span


class FlatFiles:
    """The flat graphs that a program and its imports read."""

    def __init__(self, main: Module) -> None:
        self._modules = {module.source: module for module in main.closure()}

    def part(self, call: ast.Use | ast.Query, scope: Scope) -> FlatPart | None:
        """What a `use read(...)` or a `demands(...)` reads, or None after an error."""
        if call.name.text in scope.recovery.names:
            return None  # The user's own component of this name has an error.
        code = "bad-use" if isinstance(call, ast.Use) else "bad-job"
        path = call.arguments[0].value if call.arguments and not call.arguments[0].keyword else None
        if not isinstance(path, ast.String):
            message = f"`{call.name.text}` needs the path of a file, in double quotes"
            scope.error(code, message, call.span, f'write it like `{call.name.text}("net.csv")`')
            return None
        if (options := _options(call, scope, code)) is None:
            return None
        module = self._modules[call.span.source]
        try:
            file = _file(module, path.text)
            if (key := (file.name, *options.items())) not in module.flat_graphs:
                read = partial(_content, module)
                module.flat_graphs[key] = module.read_flat(file, options, read)
        except Undecided:
            raise
        except Error as error:
            for found in error.at(call.span).diagnostics:
                own_code = code if found.code == "usage" else found.code
                scope.report(_reworded(found._replace(code=own_code)))
            return None
        model, remarks = module.flat_graphs[key]
        scope.report(*map(_reworded, remarks))
        return FlatPart(model, file.name, call.span)


def _reworded(found: Diagnostic) -> Diagnostic:
    """A reader's finding, with a hint that names the arguments of `read` rather than flags."""
    in_pythons_words = found.hint  # The arguments are spelt as Python's keywords are.
    return found._replace(hint=in_pythons_words)


def _file(module: Module, path: str) -> DataFile:
    found = module.data[path]
    if isinstance(found, Error):
        raise Error(*found.diagnostics)
    return found


def _content(module: Module, path: str) -> bytes:
    return _file(module, path).content


def _options(call: ast.Use | ast.Query, scope: Scope, code: str) -> dict[str, Hashable] | None:
    """The arguments after the path. A bare name, such as `undirected`, is that flag switched on."""
    options: dict[str, Hashable] = {}
    for keyword, value, span in call.arguments[1:]:
        name = keyword or value
        if not isinstance(name, ast.Name):
            hint = f'write it like `{call.name.text}("net.csv", weight="speed")`'
            scope.error(code, "an argument after the path needs a name", span, hint)
            return None
        if name.text in options:
            scope.error(code, f"`{name.text}` is given twice", span)
            return None
        options[name.text] = _option(value, scope, code) if keyword else 1
    return None if None in options.values() else options


def _option(value: ast.Value, scope: Scope, code: str, may_be_list: bool = True) -> Hashable:
    """A text, a number or a tuple of those; None after an error."""
    if isinstance(value, ast.String):
        return value.text
    if isinstance(value, ast.Name) and value.text in _TRUTHS and not scope.find(value):
        return _TRUTHS[value.text]
    if isinstance(value, ast.Expression):
        return plain_number(scope, value, "this argument", 'text goes in double quotes: "{}"')
    if isinstance(value, ast.Values) and may_be_list:
        items = tuple(_option(item, scope, code, may_be_list=False) for item in value.items)
        return None if None in items else items
    scope.error(code, "this argument must be a text, a number or a list of them", value.span)
    return None
