"""How the editors and the REPL present a function or a component."""

from __future__ import annotations

from itertools import takewhile

from ptgl.checker.uses import signature
from ptgl.syntax import ast

FUNCTIONS = {
    "floor": ("floor(x)", "The greatest whole number that is not above x."),
    "ceil": ("ceil(x)", "The least whole number that is not below x."),
    "abs": ("abs(x)", "x without its sign."),
    "min": ("min(x, y, ...)", "The least of the numbers."),
    "max": ("max(x, y, ...)", "The greatest of the numbers."),
    "xor": ("xor(x, y)", "The exclusive or of the bits of whole numbers."),
    "len": ("len(index)", "The count of a named index."),
    "nodes": ('nodes("host*", kind="gpu")', "The instances whose name and attributes match."),
}
"""The signature and summary of each function."""


def documentation(component: ast.Component) -> list[str]:
    """Its heading, and the comment lines right above it."""
    source, start, _ = component.span
    above = map(str.strip, source.text[:start].split("\n")[-2::-1])
    comment = list(takewhile(lambda line: line.startswith("#"), above))
    heading = f"component {signature(component)}"
    return [heading, *(line.removeprefix("#").removeprefix(" ") for line in reversed(comment))]
