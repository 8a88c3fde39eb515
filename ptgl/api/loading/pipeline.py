"""From text to a checked program, with all diagnostics of all stages."""

from __future__ import annotations

from typing import NamedTuple

from ptgl.api.loading.parts import read_part
from ptgl.checker.checking import check
from ptgl.checker.imports import Files, Module, load_imports
from ptgl.checker.program import Overrides, Program
from ptgl.diagnostics import Diagnostic, Source, in_order
from ptgl.memory import collector_paused
from ptgl.queries.questions import faults
from ptgl.syntax import ast
from ptgl.syntax.parser import parse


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
