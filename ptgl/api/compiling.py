"""From text to a checked program, with all diagnostics of all stages."""

from __future__ import annotations

import gc
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ptgl.api.loading.parts import read_part
from ptgl.checker.checking import check
from ptgl.checker.imports import Files, Module, load_imports
from ptgl.checker.program import Overrides as Overrides
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, Error, Source, WrongType, in_order
from ptgl.exact import from_python, show
from ptgl.queries.questions import faults
from ptgl.syntax import ast
from ptgl.syntax.parser import parse, parse_expression
from ptgl.units import Measure


class Compiled(NamedTuple):
    tree: ast.File
    program: Program
    diagnostics: list[Diagnostic]
    usable: bool
    """False if an error spoils the program, rather than just one of its queries."""


def read_module(
    source: Source, files: Files, in_runs: bool = True
) -> tuple[Module, list[Diagnostic]]:
    """A text and its imports, parsed, and the errors so far."""
    with collector_paused():
        tree, errors = parse(source, in_runs=in_runs)
        module, more = load_imports(tree, files, read_part)
    return module, errors + more


def compile_module(module: Module, overrides: Overrides, errors: list[Diagnostic]) -> Compiled:
    """`errors` are those that reading the module has found."""
    with collector_paused():
        program, found = check(module, overrides)
        diagnostics = errors + found
        sound = usable = not any(diagnostic.severity == "error" for diagnostic in diagnostics)
        for question in program.queries:
            wrong, is_malformed = faults(program, question, sound)
            diagnostics += wrong
            usable &= not is_malformed
    return Compiled(module.tree, program, in_order(diagnostics), usable)


def as_overrides(values: Mapping[str, object], origin: str = "parameter") -> Overrides:
    """Parameter values from outside: numbers, or expressions as text."""
    overrides = {}
    for name, value in values.items():
        if isinstance(value, Measure):
            value = value.expression
        elif not isinstance(value, str):
            number = from_python(value)
            if number is None:
                message = f"`{name}` must be a number or an expression, not {value!r}"
                is_number = isinstance(value, float)  # Only its value is wrong.
                raise (Error if is_number else WrongType).of("bad-expression", message)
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
