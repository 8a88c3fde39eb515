"""From text to a checked program, with all diagnostics of all stages."""

from __future__ import annotations

import gc
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ptgl.checker.program import Program, check
from ptgl.diagnostics import Diagnostic, Error, Source, in_order
from ptgl.exact import from_python, show
from ptgl.queries.binding import Binding
from ptgl.syntax import ast
from ptgl.syntax.parser import parse, parse_expression

Overrides = Mapping[str, ast.Expression]


class Compiled(NamedTuple):
    tree: ast.File
    program: Program
    diagnostics: list[Diagnostic]
    usable: bool
    """False if an error spoils the program, rather than just one of its queries."""


def compile_source(source: Source, overrides: Overrides | None = None) -> Compiled:
    with collector_paused():
        tree, errors = parse(source)
        return compile_tree(tree, overrides or {}, errors)


def compile_tree(tree: ast.File, overrides: Overrides, errors: list[Diagnostic]) -> Compiled:
    """`errors` are those that the parser found."""
    with collector_paused():
        program, found = check(tree, overrides)
    diagnostics = errors + found
    sound = usable = not any(diagnostic.severity == "error" for diagnostic in diagnostics)
    for query in program.queries:
        binding = Binding(program, query, sound)
        diagnostics += binding.errors
        usable &= not binding.malformed
    return Compiled(tree, program, in_order(diagnostics), usable)


def as_overrides(values: Mapping[str, object], origin: str = "parameter") -> Overrides:
    """Parameter values from outside: numbers, or expressions as text."""
    overrides = {}
    for name, value in values.items():
        if not isinstance(value, str):
            number = from_python(value)
            if number is None:
                message = f"`{name}` must be a number or an expression, not {value!r}"
                raise Error.of("bad-expression", message)
            value = show(number)
        source = Source(f"<{origin} {name}>", value)
        overrides[unicodedata.normalize("NFC", name)] = parse_expression(source)
    return overrides


@contextmanager
def collector_paused() -> Iterator[None]:
    """Trees and folds have no cycles, and looking for some doubles the time to build them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
